"""The deflection of the whole beam, by virtual work on its springs.

Only the critical span fails. The rest of the beam unloads with it, which causes snap-back.
"""

from bisect import bisect
from collections.abc import Sequence
from operator import neg

import numpy as np

from nlshear.kinematic.built import Built
from nlshear.kinematic.deformation import (
    Spring,
    chord_work,
    chords,
    continuity_springs,
    crack_springs,
    hinge_springs,
    open_cracks,
    slip_work,
    table_of,
    yield_load,
)
from nlshear.kinematic.geometry import Array
from nlshear.kinematic.history import Course, History
from nlshear.kinematic.spans import CrackSpan
from nlshear.member.statics import Actions
from nlshear_kernels.kinematic import ADDED_TURN, BEAM_TURN, OFFSET
from nlshear_kernels.kinematic_beam import FOLLOWS, FOLLOWS_UP, FORCES, movements


def deflections(history: History, course: Course, places: Sequence[float]) -> Array:
    """A row for each place, and a column for each of the course's loads.

    They are measured from the line through the two supports nearest to the place.
    """
    run, loading, span, load = history.final, history.loading, course.crack.span, course.load
    beam, proportional, side = run.beam, loading.is_proportional, span.side
    springs: list[Spring] = []
    twins = []  # mirror images of the critical span, which go up the same way
    for other in open_cracks(run.responses):
        if other.span.side == side:
            continue
        if proportional and other.span.is_like(span):
            twins.append(other.span)
        else:
            springs += crack_springs(run.statics, other)
    peak_load = load.item(course.peak)
    if yielding := [one for one in run.spans if not proportional or yield_load(one) < peak_load]:
        springs += hinge_springs(beam, run.statics, yielding)
    if loading.redundants:
        springs += continuity_springs(beam, run.statics, run.spans)

    # The critical span follows its own rows. So does its action as a beam, which on the way up is
    # also among the beam's springs.
    real, virtual = loading.cases(), [_unit_load(beam, x) for x in places]
    blank = [0.0] * (FORCES - 2 + len(real))
    as_a_beam = [chord_work(span, span.sagging, unit) for unit in virtual]
    rest = [FOLLOWS, BEAM_TURN, *blank, *as_a_beam]
    rest += FOLLOWS_UP, BEAM_TURN, *blank, *map(neg, as_a_beam)
    for one in (span, *twins):
        kind = FOLLOWS if one is span else FOLLOWS_UP
        rest += kind, ADDED_TURN, *blank, *[_turn_work(one, unit) for unit in virtual]
        rest += kind, OFFSET, *blank, *[slip_work(one, unit) for unit in virtual]

    table, curves = table_of(beam, span.section, springs, real, virtual, places[:1], rest)
    factors = loading.factors(np.maximum.accumulate(load[: course.peak + 1]))
    moved = movements(table, curves, factors, load, course.rows)
    found: Array = table[:, -len(places) :].T.dot(moved)
    return found


def _turn_work(span: CrackSpan, virtual: Actions) -> float:
    work = 0.0
    for sagging, share in chords(span):
        work += share * chord_work(span, sagging, virtual)
    return work


def _unit_load(beam: Built, x: float) -> Actions:
    """A unit load at x, carried by the two supports nearest to it on a simple span."""
    supports = [support.x for support in beam.supports]
    bay = bisect(supports, x, 1, len(supports) - 1)
    left, right = supports[bay - 1], supports[bay]
    share, reactions = (x - left) / (right - left), [0.0] * len(supports)
    reactions[bay - 1], reactions[bay] = 1 - share, share
    return Actions(((x, -1.0), (left, 1 - share), (right, share)), (), tuple(reactions))
