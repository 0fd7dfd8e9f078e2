"""The deflection of the whole beam, by virtual work on its springs.

Only the critical span fails. The rest of the beam unloads with it, which causes snap-back.
"""

from bisect import bisect
from collections.abc import Sequence

import numpy as np

from nlshear.kinematic.built import Built
from nlshear.kinematic.deformation import (
    Spring,
    continuity_springs,
    crack_springs,
    hinge_springs,
    numbers_of,
    open_cracks,
    works_of,
    yield_load,
)
from nlshear.kinematic.geometry import Array
from nlshear.kinematic.history import Course, History
from nlshear.member.statics import Actions
from nlshear_kernels import kinematic_beam


def deflections(history: History, course: Course, places: Sequence[float]) -> Array:
    """Of the full form: a row for each place, and a column for each of the course's loads.

    They are measured from the line through the two supports nearest to the place.
    """
    run, loading, span, load = history.final, history.loading, course.crack.span, course.load
    beam, proportional = run.beam, loading.is_proportional
    springs: list[Spring] = []
    twins = []  # mirror images of the critical span, which go up the same way
    for other in open_cracks(run.responses):
        if other.span is span or other.span.side == span.side:
            continue
        if proportional and other.is_like(course.crack):
            twins.append(other.span)
        else:
            springs += crack_springs(run.statics, other)
    peak_load = load.item(course.peak)
    for one in run.spans:
        if not proportional or yield_load(one) < peak_load:
            springs += hinge_springs(beam, run.statics, [one])
    if loading.redundants:
        springs += continuity_springs(beam, run.statics, run.spans)

    # The critical span follows its own rows. So does its action as a beam, which on the way up is
    # also among the beam's springs.
    virtual: list[Actions] = []
    works: list[float] = []
    for x in places:
        virtual.append(unit := _unit_load(beam, x))
        tie, second, slip = works_of(span, unit)
        turning = slipping = 0.0
        for twin in twins:
            theirs = works_of(twin, unit)
            turning, slipping = turning + theirs[0] + theirs[1], slipping + theirs[2]
        works += tie, tie + second, slip, -tie, turning, slipping

    cases, factors = loading.cases(), loading.factors(load)
    numbers, parts, curves = numbers_of(beam, span.section, springs, cases, virtual, places[:1])
    return kinematic_beam.deflections(
        np.array(numbers + works, float), parts, curves, factors, load, course.rows, course.peak
    )


def _unit_load(beam: Built, x: float) -> Actions:
    """A unit load at x, carried by the two supports nearest to it on a simple span."""
    supports = beam.xs
    bay = bisect(supports, x, 1, len(supports) - 1)
    left, right = supports[bay - 1], supports[bay]
    share, reactions = (x - left) / (right - left), [0.0] * len(supports)
    reactions[bay - 1], reactions[bay] = 1 - share, share
    return Actions(((x, -1.0), (left, 1 - share), (right, share)), (), tuple(reactions))
