"""Reactions, shear and moment of a beam. Sagging moment is positive."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from nlshear.body.shapes import SLACK
from nlshear.errors import NotApplicable
from nlshear.member.beam import Beam
from nlshear.member.frame import Actions as Actions
from nlshear.member.frame import elastic_reactions
from nlshear.member.loads import Sized
from nlshear.result import Span

_NO_SHEAR = 1e-4  # of the greatest shear; less is the rounding of a model's reactions
_TAPER_STRIPS = 8  # of uniform weight; they put a taper's moment within 1 % of the exact one


def applied(beam: Beam) -> Actions:
    """The loads that rise, and their reactions, for a rising load of 1."""
    return _supported(beam, _loads(beam, lambda load: load.rising))


def permanent(beam: Beam) -> Actions:
    """What stays as they rise, in N, with its reactions: held loads, self-weight, settlement."""
    return at_load(beam, 0.0)


def at_load(
    beam: Beam,
    rising: float,
    reactions: Sequence[float] | None = None,
    couples: Sequence[float] | None = None,
) -> Actions:
    """All the forces in N when the rising load has this size.

    `reactions` are a model's own, in the order of the supports, and so are the clockwise `couples`
    of its columns. They are adjusted to balance exactly. Without them, the frame is elastic.
    """
    loads = _carried(beam, rising)
    if reactions is None:
        return _supported(beam, loads, settled=True)
    if beam.has_columns:
        return _on_columns(beam, loads, reactions, couples)
    return _on_plates(beam, loads, reactions[1:-1])


def settlement(beam: Beam) -> Actions:
    """The reactions in N that the settlements alone cause in the uncracked beam."""
    return _supported(beam, Actions((), ()), settled=True)


def self_weight(beam: Beam) -> Actions:
    """The beam's own weight and its reactions in N; zero unless the beam asks for it."""
    if not beam.self_weight and not beam.has_columns:
        return _with(beam, Actions((), ()), [0.0] * len(beam.supports))
    return _supported(beam, _weight(beam))


def alone(beam: Beam, one: Sized) -> Actions:
    """One of the beam's loads at a size of 1, and its reactions."""
    return _supported(beam, _loads(beam, lambda load: load is one))


def _loads(beam: Beam, size: Callable[[Sized], float]) -> Actions:
    points, lines = [], []
    for load in beam.loads:
        points.append((load.x, -size(load)))
    for line in beam.distributed_loads:
        lines.append((line.start, line.end, -size(line)))
    return Actions(tuple(points), tuple(lines))


def _carried(beam: Beam, rising: float) -> Actions:
    loads = _loads(beam, lambda load: load.held + rising * load.rising)
    return Actions(loads.points, loads.lines + _weight(beam).lines) if beam.self_weight else loads


def _weight(beam: Beam) -> Actions:
    if not (weight := beam.counted_unit_weight):
        return Actions((), ())
    prisms = []
    for low, high in pairwise(beam.soffit_corners):
        strips = 1 if beam.height_at(low) == beam.height_at(high) else _TAPER_STRIPS
        cuts = [low + (high - low) * strip / strips for strip in range(strips)] + [high]
        prisms += [(x1, x2, beam.section_at((x1 + x2) / 2).area) for x1, x2 in pairwise(cuts)]
    if ledge := beam.ledge:
        prisms.append((ledge.start, ledge.end, 2 * ledge.width * ledge.height))
    return Actions((), tuple((x1, x2, -weight * area * (x2 - x1)) for x1, x2, area in prisms))


def spans(beam: Beam, actions: Actions, weight: Actions | None = None) -> tuple[Span, ...]:
    """The shear spans from left to right, cut at the supports and the point loads.

    A stretch whose only shear is that of the self-weight is left out. `weight` is
    `self_weight(beam)`, from a caller that has it.
    """
    weight = weight or self_weight(beam)
    cuts, lines = [plate.x for plate in beam.supports + beam.loads], beam.distributed_loads
    if lines:
        ends = [x for line in lines for x in (line.start, line.end)]
        cuts += min(cuts + ends), max(cuts + ends)
    cuts.sort()
    found, most = [], 0.0
    for start, end in pairwise(cuts):
        if end - start > 2 * SLACK:
            # Lines only push down, so the shear is greatest at one end or the other.
            first, last = start + SLACK / 2, end - SLACK / 2
            left = actions.shear(first)
            right = actions.shear(last) if actions.lines else left
            shear = from_loads = abs(left if left > -right else right)
            if weight.lines:
                from_loads = max(abs(left - weight.shear(first)), abs(right - weight.shear(last)))
            found.append((Span(start, end, shear), from_loads))
            most = max(most, from_loads)
    return tuple([span for span, shear in found if shear >= _NO_SHEAR * most])


def unit_spans(beam: Beam) -> tuple[Span, ...]:
    """The shear spans under a rising load of 1, without what is held."""
    return spans(beam, applied(beam), Actions((), ()))


def span_at(among: Sequence[Span], x: float, reach: float = 0.0) -> Span:
    """The span in which a failure at x lies: of those within `reach`, the one with most shear.

    Where none is that near, as between two equal loads, it is one of those on either side.
    """
    reach += SLACK
    near = [span for span in among if span.start - reach <= x <= span.end + reach]
    if len(near) == 1:
        return near[0]
    before = [span for span in among if span.end < x][-1:]
    after = [span for span in among if span.start > x][:1]
    most = max(span.shear for span in near or before + after)
    return next(span for span in near or before + after if span.shear >= most * (1 - _NO_SHEAR))


def _supported(beam: Beam, loads: Actions, settled: bool = False) -> Actions:
    """The loads with their elastic reactions."""
    if len(beam.supports) == 2 and not beam.has_columns:
        return _on_plates(beam, loads, ())
    forces, thrusts, couples = elastic_reactions(beam, loads, settled)
    if not beam.has_columns:
        return _with(beam, loads, forces)
    return replace(_with(beam, loads, forces, couples), thrusts=tuple(thrusts))


def _on_plates(beam: Beam, loads: Actions, inner: Sequence[float]) -> Actions:
    """The loads with these inner reactions, and the outer two that balance them."""
    supports = beam.supports
    first, last = supports[0].x, supports[-1].x
    known = _with(beam, loads, [0.0, *inner, 0.0]) if len(inner) else loads
    force = moment = 0.0
    for x, size in known.points:
        force += size
        moment += size * (last - x)
    for start, end, size in known.lines:
        force += size
        moment += size * (last - (start + end) / 2)
    left = -moment / (last - first)
    return _with(beam, loads, [left, *inner, -force - left])


def _on_columns(
    beam: Beam, loads: Actions, forces: Sequence[float], couples: Sequence[float] | None
) -> Actions:
    """The loads with these reactions. The columns share whatever is out of balance."""
    past = beam.end + SLACK
    shares = np.array([float(support.column is not None) for support in beam.supports])
    shares /= shares.sum()
    if couples is None:
        couples = [couple for _, couple in _supported(beam, loads, settled=True).couples]
    forces = (forces - shares * _with(beam, loads, forces).shear(past)).tolist()
    turning = _with(beam, loads, forces, couples).moment(past)
    return _with(beam, loads, forces, (couples - shares * turning).tolist())


def _with(
    beam: Beam, loads: Actions, forces: Sequence[float], couples: Sequence[float] = ()
) -> Actions:
    points, reactions, turning = [*loads.points], [], []
    for index, support in enumerate(beam.supports):
        reactions.append(force := float(forces[index]))
        points.append((support.x, force))
        if len(couples):
            turning.append((support.x, couples[index]))
    return Actions(tuple(points), loads.lines, tuple(reactions), tuple(turning))


def lift_off(beam: Beam) -> float:
    """The rising load at which the beam first lifts off a plate; infinite if it never does."""
    held = _supported(beam, _carried(beam, 0.0)).reactions
    each = zip(beam.supports, held, applied(beam).reactions, strict=True)
    lifts = (max(down, 0.0) / -up for at, down, up in each if up < -1e-9 and not at.column)
    return min(lifts, default=math.inf)


def require_bearing(beam: Beam) -> None:
    """Refuse a beam that would lift off a support, unless dead loads hold it down for a while."""
    rising = lift_off(beam)
    if rising < math.inf and not (beam.held_load and rising):
        raise NotApplicable(
            "The loads lift the beam off a support, which can only push. Check their places, or "
            "add a load that holds the beam down."
        )
