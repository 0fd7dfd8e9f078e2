"""A beam's shear spans under a solved truss, and the one in which its governing check lies."""

from typing import NamedTuple

from nlshear.member import statics
from nlshear.member.beam import Beam
from nlshear.stm.core.rules import Failure
from nlshear.stm.core.solve import Solution
from nlshear.stm.core.truss import Check, Truss
from nlshear.stm.models.beams.stations import elastic_actions

_SAME_RESULTANT = 0.02  # of the load, and of the beam's length: a hand model rounds its loads
_INSIDE = 0.49  # of a member's length each way, which stops short of the spans that it only touches


def failure(beam: Beam, solution: Solution) -> Failure:
    """Where several checks of the governing kind are exhausted, the one with most shear counts."""
    truss, held = solution.truss, [0.0] * len(beam.supports)
    for name, force in solution.reactions.items():
        if (index := _support_under(beam, truss.named[name].at[0])) is not None:
            held[index] += force[1]
    actions = statics.at_load(beam, solution.load, held)
    spans = statics.spans(beam, actions, elastic_actions(beam)[1])
    checks = [check for check in solution.exhausted if check.mode == solution.governing.mode]
    places = [place for check in checks if (place := _place(truss, check))]
    # A web member lies in one span, where a node or a chord may lie between two.
    places = [place for place in places if place.in_web] or places
    found = []
    for x, reach, _ in places or [_Place(0.0, float("inf"), False)]:
        span = statics.span_at(spans, x, reach)
        middle = (span.start + span.end) / 2
        found.append((span, min(max(middle, x - reach), x + reach)))
    critical, x = max(found, key=lambda pair: (round(pair[0].shear / solution.load, 6), -pair[1]))
    return Failure(spans, critical, x, actions.reactions)


def is_loaded_like(beam: Beam, truss: Truss) -> bool:
    """Whether a truss stands on the beam's supports, under loads with the beam's resultant."""
    held = [node.at[0] for node in truss.nodes if node.fixed and node.fixed[1]]
    if {_support_under(beam, x) for x in held} != set(range(len(beam.supports))):
        return False
    loads = [(node.at[0], -node.load[1]) for node in truss.nodes if node.load]
    reactions = zip(beam.supports, statics.applied(beam).reactions, strict=True)
    centre = sum(support.x * reaction for support, reaction in reactions)
    offset = sum(force * (x - centre) for x, force in loads) / (beam.end - beam.start)
    return max(abs(sum(force for _, force in loads) - 1), abs(offset)) < _SAME_RESULTANT


def _support_under(beam: Beam, x: float) -> int | None:
    under = (n for n, plate in enumerate(beam.supports) if abs(plate.x - x) <= plate.plate / 2)
    return next(under, None)


class _Place(NamedTuple):
    x: float
    reach: float
    in_web: bool


def _place(truss: Truss, check: Check) -> _Place | None:
    limit = next((k for k in truss.limits if k.element == check.element), None)
    if limit and limit.at is not None:
        return _Place(limit.at, 0.0, True)
    members = [truss.position[name] for name in check.parts if name in truss.position]
    sloping = [index for index in members if truss.slopes[index]]
    nodes = [truss.named[name] for name in check.parts if name in truss.named]
    if nodes and not sloping:
        return _Place(nodes[0].at[0], nodes[0].size[0] / 2 if nodes[0].size else 0.0, False)
    ends = [(truss.members[k].start, truss.members[k].end) for k in sloping or members]
    if not (xs := [truss.named[name].at[0] for pair in ends for name in pair]):
        return None
    return _Place((min(xs) + max(xs)) / 2, _INSIDE * (max(xs) - min(xs)), bool(sloping))
