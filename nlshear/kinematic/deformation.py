"""A cracked beam as a set of springs, whose deformations add up by virtual work.

The beam bends and shears as if it had no diagonal cracks. Each crack adds its Δc and what its two
chords stretch beyond that bending, and each hinge adds its rotation.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from nlshear.kinematic.anchorage import all_developed, developed
from nlshear.kinematic.beam_action import curvature, shear_strain, span_deflection
from nlshear.kinematic.geometry import Array
from nlshear.kinematic.limits import cut_offs
from nlshear.kinematic.loading import Effect, reactions_of
from nlshear.kinematic.proportional import weakest
from nlshear.kinematic.published import SpanResponse
from nlshear.kinematic.section import (
    HARDENING,
    Bending,
    Shares,
    TiedSection,
    bending,
    has_tie,
    section_of,
    ties_of,
)
from nlshear.kinematic.spans import CrackSpan, Statics
from nlshear.member.beam import Beam
from nlshear.member.statics import Actions
from nlshear_kernels.kinematic import OFFSET, PLASTIC, SHEAR

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(8)  # in each stretch between forces
_LIFTED = 1e5  # a pulled support's flexibility, over that of the whole uncracked beam


class Spring(NamedTuple):
    """One spring, or an array of like ones."""

    force: Effect
    law: Callable[[Array], Array]
    """The deformation at each force."""
    work: Effect
    """Of a set of virtual forces, per unit of deformation."""
    strength: float = math.inf


def bending_springs(beam: Beam, fallback: TiedSection, cuts: Iterable[float] = ()) -> list[Spring]:
    """The beam without diagonal cracks, at Gauss points between its forces and `cuts`."""
    edges = {*cuts, *(plate.x for plate in (*beam.supports, *beam.loads))}
    if beam.distributed_loads:
        edges |= {x for line in beam.distributed_loads for x in (line.start, line.end)}
        edges |= {(left.x + right.x) / 2 for left, right in pairwise(beam.supports)}
    ends = np.array(sorted(edges))[:, np.newaxis]
    halves = (ends[1:] - ends[:-1]) / 2
    x, lengths = (ends[:-1] + halves * (1 + _POINTS)).ravel(), (halves * _WEIGHTS).ravel()

    def section(sagging: bool, shares: Shares) -> TiedSection:
        ties = ties_of(beam, sagging, shares)
        return section_of(beam, sagging, tie=ties[-1]) if ties else fallback

    def bent(shares: Shares, moment: Array) -> Array:
        sagged = curvature(section(True, shares), moment)
        if moment.min() >= 0:
            return sagged
        return np.where(moment < 0, curvature(section(False, shares), moment), sagged)

    def spring(
        of: Callable[..., Array], law: Callable[[Array], Array], at: slice | list[int]
    ) -> Spring:
        return Spring(partial(of, x=x[at]), law, lambda unit: lengths[at] * of(unit, x[at]))

    alike: dict[Shares, list[int]] = {}
    if all_developed(beam):
        springs = [spring(_moments, partial(bent, (1.0,) * len(beam.bars)), slice(None))]
    else:
        for index, place in enumerate(x.tolist()):
            alike.setdefault(developed(beam, place), []).append(index)
        springs = [spring(_moments, partial(bent, shares), at) for shares, at in alike.items()]
    return [*springs, spring(_shears, partial(np.multiply, shear_strain(fallback)), slice(None))]


def _moments(actions: Actions, x: Array) -> Array:
    places, forces = np.array(actions.points).T
    total: Array = np.maximum(x[:, np.newaxis] - places, 0.0) @ forces
    for start, end, force in actions.lines:
        squares = np.maximum(x - start, 0.0) ** 2 - np.maximum(x - end, 0.0) ** 2
        total += force / (end - start) * squares / 2
    return total


def _shears(actions: Actions, x: Array) -> Array:
    places, forces = np.array(actions.points).T
    total: Array = (x[:, np.newaxis] > places) @ forces
    for start, end, force in actions.lines:
        total += force * np.clip((x - start) / (end - start), 0.0, 1.0)
    return total


def open_cracks(responses: list[SpanResponse]) -> list[SpanResponse]:
    """The crack that deforms each side of each support, which is its weakest."""
    sides: dict[tuple[float, bool], list[SpanResponse]] = {}
    for response in responses:
        sides.setdefault(response.span.side, []).append(response)
    return [weakest(cracks) if len(cracks) > 1 else cracks[0] for cracks in sides.values()]


def added_rotation(crack: SpanResponse) -> Array:
    """In each row, what the elastic tie turns the span by, beyond its action as a beam."""
    span, cot = crack.span, crack.geometry.cot
    elastic = crack.mean_strain - crack.rows[:, PLASTIC] / max(cot, 1.0)
    return elastic * cot - span_deflection(span, span.exposure * crack.rows[:, SHEAR]) / span.length


def slip_work(span: CrackSpan, virtual: Actions) -> float:
    """Per unit of Δc."""
    return (virtual.moment(span.load_x) - virtual.moment(span.support_x)) / span.length


def chords(span: CrackSpan) -> Iterator[tuple[bool, float]]:
    """Whether each chord is the one that sagging stretches, and its strain over the tie's."""
    yield span.sagging, 1.0
    if span.second_chord:
        yield not span.sagging, span.second_chord


def chord_work(span: CrackSpan, sagging: bool, virtual: Actions) -> float:
    """Per unit of the rotation that one chord gives."""
    return virtual.moment(span.load_x) if sagging else -virtual.moment(span.support_x)


def crack_springs(statics: Statics, crack: SpanResponse) -> Iterator[Spring]:
    """Δc follows the crack's shear, and each chord its end's moment. None grows past the peak."""
    span, shear = crack.span, crack.rows[: crack.peak + 1, SHEAR]
    first = np.flatnonzero(np.append(True, shear[1:] > np.maximum.accumulate(shear)[:-1]))
    loads = (shear[first] - span.permanent_shear) / span.shear

    def spring(force: Effect, values: Array, work: Effect) -> Spring:
        forces = force(statics.permanent) + loads * force(statics.applied)
        grown = np.maximum.accumulate(values[first])  # so that only one set of forces fits
        return Spring(force, lambda now: np.interp(now, forces, grown), work, forces[-1])

    yield spring(partial(crack_shear, span), crack.rows[:, OFFSET], partial(slip_work, span))
    rotation = added_rotation(crack)
    for sagging, share in chords(span):
        moment, work = partial(_end_moment, span, sagging), partial(chord_work, span, sagging)
        yield spring(moment, share * rotation, work)._replace(strength=math.inf)


def crack_shear(span: CrackSpan, actions: Actions) -> float:
    """The shear that crosses the crack toward its support."""
    return math.copysign(1, span.end_x - span.support_x) * actions.shear(span.failure_x)


def _end_moment(span: CrackSpan, sagging: bool, actions: Actions) -> float:
    return actions.moment(span.end_x) if sagging else -actions.moment(span.support_x)


def yield_load(span: CrackSpan) -> float:
    """The total load at which its hinge forms; infinite where none does."""
    if span.gap:
        return math.inf
    return (bending(span.section).first_yield - span.permanent_moment) / span.peak_moment


def hinge_springs(beam: Beam, statics: Statics, spans: list[CrackSpan]) -> Iterator[Spring]:
    """A hinge's plastic strain spreads over one height, or the whole span, on each side of it."""
    for span in spans:
        if not span.outermost or (load := yield_load(span)) == math.inf:
            continue
        moment = partial(_peak_moment, beam, span)
        at_yield = moment(statics.permanent) + load * moment(statics.applied)
        length = min(max(span.reach, 0.0) / span.section.height, 1.0)
        work = partial(_end_moment, span, span.sagging)
        yield _hinge(moment, work, at_yield, bending(span.section), length)


def continuity_springs(beam: Beam, statics: Statics, spans: list[CrackSpan]) -> Iterator[Spring]:
    """What a continuous beam can do and go on: yield where bars end, and leave a support."""
    for cut in cut_offs(beam, statics, spans):
        at_yield = cut.moment(statics.permanent) + cut.yield_load * cut.moment(statics.applied)
        yield _hinge(cut.moment, cut.work, at_yield, cut.bending, 1.0)
    section = section_of(beam, has_tie(beam, True))
    flexibility = _LIFTED * (beam.end - beam.start) ** 3 / (section.modulus * section.inertia)
    yield Spring(reactions_of, lambda forces: flexibility * np.minimum(forces, 0.0), reactions_of)


def _hinge(moment: Effect, work: Effect, at_yield: float, steel: Bending, length: float) -> Spring:
    """`length` is over the height."""
    per_moment = length / (HARDENING * steel.first_yield)
    strength = at_yield + steel.ultimate - steel.first_yield
    return Spring(moment, lambda now: per_moment * np.maximum(now - at_yield, 0.0), work, strength)


def _peak_moment(beam: Beam, span: CrackSpan, actions: Actions) -> float:
    """With the force at the hinge spread over its plate."""
    plates = beam.loads if span.sagging else beam.supports
    moment = actions.moment(span.peak_x)
    if plate := next((at.plate for at in plates if at.x == span.hinge_x), 0.0):
        force = sum(force for x, force in actions.points if x == span.hinge_x)
        moment += force * (plate / 2 - abs(span.peak_x - span.hinge_x)) ** 2 / (2 * plate)
    return moment if span.sagging else -moment
