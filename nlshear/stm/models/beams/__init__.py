"""Strut-and-tie models of a beam without openings: a truss where it is deep, sections elsewhere."""

import math
from functools import partial

from nlshear.codes.base import Edition
from nlshear.errors import NotApplicable
from nlshear.member.beam import Beam, PointLoad
from nlshear.member.parameters import AS_BUILT, Feature, refuse_features
from nlshear.stm.core.dead_loads import remembered
from nlshear.stm.core.proposal import LEAST_GAIN, Proposal
from nlshear.stm.core.truss import Limit, Truss
from nlshear.stm.models.beams.capacity import (
    best_trusses,
    first_truss,
    most_in_bending,
    with_plans_of,
)
from nlshear.stm.models.beams.hangers import require_hangers, sharing_stirrups
from nlshear.stm.models.beams.notes import notes, simple_spans_warning
from nlshear.stm.models.beams.search import Amendment, Brief, Found, load_of
from nlshear.stm.models.beams.spans import Spans
from nlshear.stm.models.beams.stations import require_no_lift

_HOPELESS = 0.7  # of the best nominal load: other factors and other bars gain less than the rest
_NEARLY = 0.97  # likewise, where the plans are already those that suit the beam
_TAKES = set(AS_BUILT) - {Feature.TAPER, Feature.COLUMN}


def proposals(beam: Beam, edition: Edition, amend: Amendment | None = None) -> list[Proposal]:
    """For the nominal load first. `amend` changes each truss before it is solved."""
    refuse_features(beam, "The standard truss", _TAKES)
    require_no_lift(beam)
    require_hangers(beam)
    brief = remembered(Brief, Brief.of(edition))

    def propose(carried: Beam, limits: list[Limit]) -> list[Proposal]:
        change = partial(Truss.with_limits, limits=limits) if limits else amend
        return _proposals(carried, brief._replace(edition=edition, amend=change))

    return sharing_stirrups(_on_the_web(beam), edition, propose)


def _on_the_web(beam: Beam) -> Beam:
    """With each load's plate as its top node takes it: on the web, or the hangers' stretch."""
    width = beam.section.width

    def seated(load: PointLoad) -> PointLoad:
        if load.hangers:
            return load.model_copy(
                update={"plate": load.hangers.length, "plate_width": width, "plate_gap": 0.0}
            )
        if load.plate_gap >= width:
            raise NotApplicable(
                "A load bears on the flange alone, and no truss takes it to the web. Move its "
                "plate over the web, or use fe3d."
            )
        return load.model_copy(
            update={"plate_width": min(load.plate_width, width - load.plate_gap)}
        )

    if beam.section.flange_width or any(load.hung for load in beam.loads):
        return beam.model_copy(update={"loads": tuple(map(seated, beam.loads))})
    return beam


def _proposals(beam: Beam, brief: Brief) -> list[Proposal]:
    try:
        found = best_trusses(first_truss(beam, brief))
    except NotApplicable:
        hinged = _as_simple_spans(beam, brief, None)
        if not (hinged and _is_all_deep(hinged)):
            raise
        found = []
    else:
        hinged = _as_simple_spans(beam, brief, found[0])
    gain = load_of(hinged) / found[0].solution.load if found else math.inf
    if hinged and _is_all_deep(hinged) and gain > _HOPELESS:
        found += filter(_is_all_deep, best_trusses(hinged))
    elif gain > 1 + LEAST_GAIN:
        warning = simple_spans_warning(brief.edition, load_of(hinged))
        found = [one._replace(warnings=(warning,)) for one in found]
    return [
        Proposal("beam", one.solution, partial(notes, beam, one), beam=beam, factored=one.factored)
        for one in found
    ]


def _as_simple_spans(beam: Beam, brief: Brief, best: Found | None) -> Found | None:
    """A continuous beam without its top bars, which leaves its compression chord free.

    None where it cannot better the `best` truss that has them.
    """
    if len(beam.supports) == 2 or not (beam.top_bars and beam.bottom_bars):
        return None
    hinged = beam.model_copy(update={"bars": beam.bottom_bars})
    if beam.is_factored and not Spans.of(hinged, brief.edition).are_all_deep:
        return None  # it could only give a warning, which a design check does without
    # A truss that is deep throughout may already leave its top bars idle.
    free = best and _is_all_deep(best) and not best.solution.is_void
    enough = load_of(best) * (_NEARLY if free else _HOPELESS)
    if best and most_in_bending(hinged) < enough:
        return None
    if best and free and 0 < load_of(with_plans_of(best, hinged, enough)) < enough:
        return None
    try:
        return first_truss(hinged, brief)
    except NotApplicable:
        return None


def _is_all_deep(found: Found) -> bool:
    """Only a truss may share a load between supports by strength alone."""
    pairs = zip(found.search.zones, found.model.plans, strict=True)
    return all(plan.near >= zone.main for zone, plan in pairs)
