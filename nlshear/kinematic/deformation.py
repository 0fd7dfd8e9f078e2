"""A cracked beam as a set of springs, whose deformations add up by virtual work.

The beam bends and shears as if it had no diagonal cracks. Each crack adds its Δc and what its two
chords stretch beyond that bending, and each hinge adds its rotation.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise, product

import numpy as np

from nlshear.kinematic.anchorage import developed
from nlshear.kinematic.built import Built, Shares
from nlshear.kinematic.geometry import Array
from nlshear.kinematic.limits import cut_offs
from nlshear.kinematic.loading import Effect
from nlshear.kinematic.proportional import weakest
from nlshear.kinematic.published import SpanResponse
from nlshear.kinematic.section import Bending, TiedSection, bending, section_of, ties_of
from nlshear.kinematic.spans import CrackSpan, Statics
from nlshear.member.statics import Actions
from nlshear_kernels.kinematic_beam import (
    GAUSS_POINTS,
    OPENS,
    YIELDS,
    Parts,
    crack_curve,
)
from nlshear_kernels.kinematic_span import HARDENING

_LIFTED = 1e5  # a pulled support's flexibility, over that of the whole uncracked beam
_NO_CURVE = np.zeros((0, 3))
_OFFSET, _TURN = 1.0, 2.0  # columns of a crack's curve


@dataclass(slots=True)
class Spring:
    force: Effect
    law: tuple[float, float, float, float]
    """Its kind and its first three numbers, as the kernel's table has them."""
    work: Effect
    """Of a set of virtual forces, per unit of deformation."""
    strength: float = math.inf
    curve: Array | None = None


def numbers_of(
    beam: Built,
    fallback: TiedSection,
    springs: Iterable[Spring],
    real: list[Actions],
    virtual: Sequence[Actions],
    cuts: Iterable[float] = (),
) -> tuple[list[float], Parts, Array]:
    """For the kernel, with the cracks' curves: the beam without diagonal cracks, at Gauss points
    between its forces and `cuts`, and the `springs`."""
    ends = beam.places.union(cuts)
    if beam.lines:
        ends |= {x for line in beam.lines for x in (line.start, line.end)}
        ends |= {(left + right) / 2 for left, right in pairwise(beam.xs)}
    edges = sorted(ends)
    numbers, hogs = edges.copy(), beam.is_weighed or [edges[0], edges[-1]] != beam.xs
    for case, actions in enumerate((*real, *virtual)):
        for x, force in actions.points:
            numbers += case, x, x, force
        for line in actions.lines:
            numbers += case, *line
    loaded = len(numbers)
    numbers.append(fallback.shear_strain)
    if beam.all_developed:
        numbers += _flexibility(beam, beam.every, fallback, hogs)
    else:
        for (left, right), point in product(pairwise(edges), GAUSS_POINTS):
            shares = developed(beam, left + (right - left) / 2 * (1 + point))
            numbers += _flexibility(beam, shares, fallback, hogs)
    curves, count, given = [], 0, len(numbers)
    for spring in springs:
        numbers += *spring.law, 0.0, count
        if spring.curve is not None:
            curves.append(spring.curve)
            count += len(spring.curve)
        numbers += count, *map(spring.force, real), *map(spring.work, virtual)
    parts = len(edges), loaded, given, len(numbers), len(real), len(virtual)
    return numbers, parts, np.concatenate(curves) if curves else _NO_CURVE


def _flexibility(beam: Built, shares: Shares, fallback: TiedSection, hogs: bool) -> Shares:
    """In sagging and in hogging, which needs no section of its own unless the beam `hogs`."""
    sagging = _bent(beam, True, shares, fallback)
    return sagging + (_bent(beam, False, shares, fallback) if hogs else sagging)


def _bent(beam: Built, sagging: bool, shares: Shares, fallback: TiedSection) -> Shares:
    ties = ties_of(beam, sagging, shares)
    return (section_of(beam, sagging, None, ties[-1]) if ties else fallback).flexibility


def open_cracks(responses: list[SpanResponse]) -> list[SpanResponse]:
    """The crack that deforms each side of each support, which is its weakest."""
    sides: dict[tuple[float, bool], list[SpanResponse]] = {}
    for response in responses:
        sides.setdefault(response.span.side, []).append(response)
    return responses if len(sides) == len(responses) else [*map(weakest, sides.values())]


def works_of(span: CrackSpan, virtual: Actions) -> tuple[float, float, float]:
    """That of the tie and of the second chord, per unit of the tie's turn; and per unit of Δc."""
    sagging, hogging = virtual.moment(span.load_x), -virtual.moment(span.support_x)
    tie, second = (sagging, hogging) if span.sagging else (hogging, sagging)
    return tie, span.second_chord * second, (sagging + hogging) / span.length


def crack_springs(statics: Statics, crack: SpanResponse) -> list[Spring]:
    """Δc follows the crack's shear, and each chord its end's moment. None grows past the peak."""
    span, curve = crack.span, crack_curve(crack.rows, crack.peak)

    def spring(force: Effect, column: float, work: int) -> Spring:
        permanent, applied = force(statics.permanent), force(statics.applied)
        rate = span.shear / applied
        law = OPENS, column, span.permanent_shear - rate * permanent, rate
        strength = permanent + crack.peak_load * applied if column == _OFFSET else math.inf
        return Spring(force, law, lambda unit: works_of(span, unit)[work], strength, curve)

    chords = enumerate([span.sagging, not span.sagging] if span.second_chord else [span.sagging])
    turns = [spring(partial(_end_moment, span, sagging), _TURN, work) for work, sagging in chords]
    return [spring(partial(crack_shear, span), _OFFSET, 2), *turns]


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


def hinge_springs(beam: Built, statics: Statics, spans: list[CrackSpan]) -> Iterator[Spring]:
    """A hinge's plastic strain spreads over one height, or the whole span, on each side of it."""
    for span in spans:
        if not span.outermost or (load := yield_load(span)) == math.inf:
            continue
        moment = partial(_peak_moment, beam, span)
        at_yield = moment(statics.permanent) + load * moment(statics.applied)
        length = min(max(span.reach, 0.0) / span.section.height, 1.0)
        work = partial(_end_moment, span, span.sagging)
        yield _hinge(moment, work, at_yield, bending(span.section), length)


def continuity_springs(beam: Built, statics: Statics, spans: list[CrackSpan]) -> Iterator[Spring]:
    """What a continuous beam can do and go on: yield where bars end, and leave a support."""
    for cut in cut_offs(beam, statics, spans):
        at_yield = cut.moment(statics.permanent) + cut.yield_load * cut.moment(statics.applied)
        yield _hinge(cut.moment, cut.work, at_yield, cut.bending, 1.0)
    section = section_of(beam, beam.has_tie[True])
    flexibility = _LIFTED * (beam.end - beam.start) ** 3 / (section.modulus * section.inertia)
    for index in range(len(beam.supports)):
        pull = partial(_pull, index)
        yield Spring(pull, (YIELDS, 0.0, flexibility, 0.0), pull)


def _pull(index: int, actions: Actions) -> float:
    return -actions.reactions[index]


def _hinge(moment: Effect, work: Effect, at_yield: float, steel: Bending, length: float) -> Spring:
    """`length` is over the height."""
    per_moment = length / (HARDENING * steel.first_yield)
    strength = at_yield + steel.ultimate - steel.first_yield
    return Spring(moment, (YIELDS, at_yield, per_moment, 0.0), work, strength)


def _peak_moment(beam: Built, span: CrackSpan, actions: Actions) -> float:
    """With the force at the hinge spread over its plate."""
    plates = beam.loads if span.sagging else beam.supports
    moment = actions.moment(span.peak_x)
    if plate := next((at.plate for at in plates if at.x == span.hinge_x), 0.0):
        force = sum(force for x, force in actions.points if x == span.hinge_x)
        moment += force * (plate / 2 - abs(span.peak_x - span.hinge_x)) ** 2 / (2 * plate)
    return moment if span.sagging else -moment
