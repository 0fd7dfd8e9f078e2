"""The family of tests that a member belongs to, and the numbers by which it is set beside them."""

from dataclasses import dataclass

from nlshear.member.base import Member
from nlshear.member.beam import Beam
from nlshear.member.likeness import Family, Likeness, Numbers
from nlshear.member.parameters import Feature, features_of
from nlshear.member.statics import unit_spans
from nlshear.result import Span
from nlshear.units import LENGTH, STRESS, System

LABELS = {"a_d": "a/d", "d": "d", "fc": "f'c", "rho_l": "ρl", "rho_v": "ρv", "rho_h": "ρh"}
RANGED = LABELS | {
    "pull": "H/V",
    "axial": "the axial load over f'c and the web's area",
    "loss": "the greatest loss",
    "bar_loss": "the greatest loss of the bars",
}
"""With the numbers that only one family has."""
DIMENSIONS = {"d": LENGTH, "fc": STRESS}
_LONGEST_DEEP_SPAN = 2.5 * (1 + 1e-3)  # a/d, with room for a change of units


@dataclass(slots=True)
class Parameters:
    kind: str
    family: Family | None
    numbers: Numbers
    features: tuple[Feature, ...] = ()


def parameters_of(
    member: Member,
    shear_per_load: float | None = None,
    span: Span | None = None,
    load: float = 0.0,
) -> Parameters:
    """A beam's a/d and ρv are those of `span`, or else of the span whose V per total load is
    nearest the one given, or the largest. A wall's axial load is that at the total `load`."""
    features = features_of(member)
    if isinstance(member, Beam):
        span = span or _span_with(member, shear_per_load or 1.0)
        family, numbers = _of_beam(member, span, features)
    else:
        family, numbers = member.likeness(max(load - member.held_load, 0.0))
    numbers = {"fc": member.concrete.fc, **numbers}
    return Parameters(member.kind, family, numbers, features)


def shown(key: str, value: float, units: System) -> str:
    """One of the numbers as text with its unit."""
    if key in DIMENSIONS:
        return DIMENSIONS[key].show(value, units)
    return (
        f"{100 * value:.3g} %" if key.startswith("rho") or key.endswith("loss") else f"{value:.3g}"
    )


def _span_with(beam: Beam, shear_per_load: float) -> Span:
    def distance(span: Span) -> tuple[float, float]:
        return round(abs(span.shear - shear_per_load), 6), -span.length

    return min(unit_spans(beam), key=distance)


def _of_beam(beam: Beam, span: Span, features: tuple[Feature, ...]) -> Likeness:
    numbers = {}
    if tie := beam.section_at((span.start + span.end) / 2).tie(len(beam.supports) > 1):
        # Between two supports, under a distributed load alone, each half is a shear span.
        halves = 2 if {span.start, span.end} <= {support.x for support in beam.supports} else 1
        numbers["d"] = tie.depth
        numbers["rho_l"] = tie.area / (beam.section.width * tie.depth)
        numbers["a_d"] = span.length / halves / tie.depth
    stirrups = beam.stirrups_between(span.start, span.end)
    numbers["rho_v"] = stirrups.ratio if stirrups else 0.0
    numbers["rho_h"] = beam.web_bars.ratio if beam.web_bars else 0.0
    if beam.ledge:
        return Family.LEDGE, numbers
    if features and Feature.CORROSION in features:
        numbers["loss"] = max(steel.loss for steel in beam.corroded.values())
        numbers["bar_loss"] = max(bars.loss for bars in (*beam.bars, *beam.extra_bars))
        return Family.CORRODED, numbers
    if numbers.get("a_d", 0.0) <= _LONGEST_DEEP_SPAN:
        return Family.DEEP, numbers
    return Family.SLENDER_WITH_STIRRUPS if numbers["rho_v"] else Family.SLENDER, numbers
