"""The deflection of the whole beam, by virtual work on its springs.

Only the critical span fails. The rest of the beam unloads with it, which causes snap-back.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from nlshear.kinematic.deformation import (
    Spring,
    added_rotation,
    bending_springs,
    chord_work,
    chords,
    continuity_springs,
    crack_springs,
    hinge_springs,
    open_cracks,
    slip_work,
    yield_load,
)
from nlshear.kinematic.geometry import Array
from nlshear.kinematic.history import Course, History
from nlshear.kinematic.spans import CrackSpan
from nlshear.member.beam import Beam
from nlshear.member.statics import Actions
from nlshear_kernels.kinematic import OFFSET, PLASTIC


def deflections(history: History, course: Course, places: Sequence[float]) -> Array:
    """A column for each place, and a row for each of the course's loads.

    They are measured from the line through the two supports nearest to the place.
    """
    run, critical, load, peak = history.final, course.crack, course.load, course.peak
    span, cot = critical.span, critical.geometry.cot
    virtuals = [_unit_load(run.beam, x) for x in places]
    rising = np.maximum.accumulate(load[: peak + 1])

    def moved(springs: list[Spring]) -> Array:
        total = np.zeros((len(rising), len(places)))
        for spring in springs:
            deformed = spring.law(history.loading.with_weight(spring.force, rising))
            work = np.array([spring.work(virtual) for virtual in virtuals])
            total += deformed @ work.T if deformed.ndim > 1 else deformed[:, np.newaxis] * work
        return total

    springs = bending_springs(run.beam, span.section, places[:1])
    twins = []  # mirror images of the critical span, which go up the same way
    for other in open_cracks(run.responses):
        if other.span.side == span.side:
            continue
        if history.loading.is_proportional and other.span.likeness == span.likeness:
            twins.append(other.span)
        else:
            springs += crack_springs(run.statics, other)
    yielding = run.spans
    if history.loading.is_proportional:
        yielding = [one for one in run.spans if yield_load(one) < rising[-1]]
    lasting = list(hinge_springs(run.beam, run.statics, yielding))
    if history.loading.redundants:
        lasting += continuity_springs(run.beam, run.statics, run.spans)
    hinges = moved(lasting)

    # The critical span follows its own rows, in its action as a beam too.
    added = course.along(added_rotation(critical))
    as_a_beam = (course.mean_strain - course.rows[:, PLASTIC] / max(cot, 1.0)) * cot - added
    turns = np.array([as_a_beam, added, course.rows[:, OFFSET]]).T

    def works(one: CrackSpan) -> Array:
        """A row for each of `turns`, and a column for each place."""
        each = [
            (
                chord_work(one, one.sagging, virtual),
                sum(share * chord_work(one, sagging, virtual) for sagging, share in chords(one)),
                slip_work(one, virtual),
            )
            for virtual in virtuals
        ]
        return np.array(each).T

    per_turn = works(span)
    own = turns @ per_turn
    reached = np.maximum.accumulate(turns[: peak + 1])
    rest = moved(springs) - reached[:, :1] * per_turn[0]
    for twin in twins:
        rest += reached[:, 1:] @ works(twin)[1:]
    unloading = (
        rest[0] + load[peak + 1 :, np.newaxis] / load[peak] * (rest[-1] - rest[0]) + hinges[-1]
    )
    found: Array = own + np.concatenate([rest + hinges, unloading])
    return found


def _unit_load(beam: Beam, x: float) -> Actions:
    """A unit load at x, carried by the two supports nearest to it on a simple span."""
    bays = list(pairwise(support.x for support in beam.supports))
    left, right = next((bay for bay in bays if x < bay[1]), bays[-1])
    share = (x - left) / (right - left)
    forces = {left: 1 - share, right: share}
    reactions = tuple(forces.get(support.x, 0.0) for support in beam.supports)
    return Actions(((x, -1.0), *forces.items()), (), reactions)
