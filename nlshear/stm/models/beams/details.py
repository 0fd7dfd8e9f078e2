"""What a beam adds to a result's `details`: its spans' models, its chords, and first cracking."""

from typing import TypedDict

from nlshear.codes.american import root
from nlshear.codes.checks import Resistance, Term, product
from nlshear.member.beam import Beam
from nlshear.notes import Quantity
from nlshear.stm.core.details import Row
from nlshear.stm.core.solve import Solution
from nlshear.stm.models.beams.failure import failure
from nlshear.stm.models.beams.model import Model
from nlshear.stm.models.beams.plans import span_to
from nlshear.stm.models.beams.stations import SLACK
from nlshear.units import FORCE, KSI, LENGTH

_NAMES = {
    "direct": "direct strut",
    "two-panel": "two-panel truss",
    "combined": "direct strut with a two-panel truss",
    "sectional": "sectional shear",
}


class BeamDetails(TypedDict):
    model: str
    spans: list[Row]
    critical_span: str
    lever_arm: Quantity
    top_node_height: Quantity
    bottom_node_height: Quantity
    diagonal_cracking: Row | None


def details(beam: Beam, model: Model, solution: Solution) -> BeamDetails:
    zones, failed = model.loading.zones, failure(beam, solution).critical
    shears = [
        sum(solution.force(k) * sine for k, sine in model.upward(zone.name, zone.side).items())
        for zone in zones
    ]

    def rank(index: int) -> tuple[bool, float]:
        """Of the zones that reach into the critical span, the one with most shear."""
        low, high = sorted((zones[index].support.x, zones[index].stations[-1].x))
        return low < failed.end - SLACK and failed.start + SLACK < high, round(shears[index], 3)

    critical = max(range(len(zones)), key=rank)
    models = [_NAMES[_model_of(model, solution, index)] for index in range(len(zones))]
    spans = [
        {
            "span": zone.label,
            "model": name,
            "length": Quantity(span_to(beam, zone, zone.stations[-1], model.depth).length, LENGTH),
            "shear": Quantity(shear, FORCE),
        }
        for zone, name, shear in zip(zones, models, shears, strict=True)
    ]
    return {
        "model": models[critical],
        "spans": spans,
        "critical_span": zones[critical].label,
        "lever_arm": Quantity(model.lever, LENGTH),
        "top_node_height": Quantity(model.top.height, LENGTH),
        "bottom_node_height": Quantity(model.bottom.height, LENGTH),
        "diagonal_cracking": _first_crack(model),
    }


def _model_of(model: Model, solution: Solution, index: int) -> str:
    """The plan's model, or what is left of it where one of two paths carries nothing."""
    zone, plan = model.loading.zones[index], model.plans[index]
    if plan.model != "combined":
        return plan.model
    if not solution.force(model.stirrups[index].name):
        return "direct"
    paths = {m in model.heads for m in model.upward(zone.name, zone.side) if solution.force(m)}
    return "combined" if len(paths) == 2 else "two-panel"


def _first_crack(model: Model) -> Row | None:
    beam, found = model.beam, []
    for zone in (zone for zone in model.loading.zones if zone.load > 1e-9):
        first = next((s for s in zone.stations if s.plate), zone.stations[-1])
        shear = _cracking_shear(beam, model.depth, span_to(beam, zone, first, model.depth).length)
        found.append((max(shear.nominal - zone.weight, 0) / zone.load, zone.label, shear))
    if not found:
        return None
    load, label, shear = min(found, key=lambda span: span[0])
    return {
        "span": label,
        "load": Quantity(load, FORCE),
        "shear": Quantity(shear.nominal, FORCE),
        "formula": shear.symbols(),
        "numbers": shear.numbers(beam.units),
        "clause": shear.clause,
    }


def _cracking_shear(beam: Beam, depth: float, span: float) -> Resistance:
    """A low estimate, in ksi: (0.2 − 0.1 a/d) √f'c bw d, the bracket kept from 0.0632 to 0.158."""
    factor = Term("(0.2 − 0.1 a/d)", min(max(0.2 - 0.1 * span / depth, 0.0632), 0.158))
    sides = Term("bw", beam.section.width, LENGTH), Term("d", depth, LENGTH)
    strength = root(beam.concrete.fc, unit=KSI)
    return product("AASHTO LRFD 2020 Eq. C5.8.2.2-1", 1.0, factor, strength, *sides)
