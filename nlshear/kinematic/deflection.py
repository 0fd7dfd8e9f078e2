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
)
from nlshear.kinematic.geometry import Array
from nlshear.kinematic.history import Course, History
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
            total += deformed.reshape(len(rising), -1) @ work.reshape(len(places), -1).T
        return total

    springs = bending_springs(run.beam, span.section, places[:1])
    for other in open_cracks(run.responses):
        if other.span.side != span.side:
            springs += crack_springs(run.statics, other)
    lasting = list(hinge_springs(run.beam, run.statics, run.spans))
    if history.loading.redundants:
        lasting += continuity_springs(run.beam, run.statics, run.spans)
    hinges = moved(lasting)

    # The critical span follows its own rows, in its action as a beam too.
    added = course.along(added_rotation(critical))
    as_a_beam = (course.mean_strain - course.rows[:, PLASTIC] / max(cot, 1.0)) * cot - added
    works = [
        (
            chord_work(span, span.sagging, virtual),
            sum(share * chord_work(span, sagging, virtual) for sagging, share in chords(span)),
            slip_work(span, virtual),
        )
        for virtual in virtuals
    ]
    per_turn = np.transpose(works)
    own = np.column_stack([as_a_beam, added, course.rows[:, OFFSET]]) @ per_turn
    rest = moved(springs) - np.outer(np.maximum.accumulate(as_a_beam[: peak + 1]), per_turn[0])
    unloading = rest[0] + np.outer(load[peak + 1 :] / load[peak], rest[-1] - rest[0]) + hinges[-1]
    found: Array = own + np.vstack([rest + hinges, unloading])
    return found


def _unit_load(beam: Beam, x: float) -> Actions:
    """A unit load at x, carried by the two supports nearest to it on a simple span."""
    bays = list(pairwise(support.x for support in beam.supports))
    left, right = next((bay for bay in bays if x < bay[1]), bays[-1])
    share = (x - left) / (right - left)
    forces = {left: 1 - share, right: share}
    reactions = tuple(forces.get(support.x, 0.0) for support in beam.supports)
    return Actions(((x, -1.0), *forces.items()), (), reactions)
