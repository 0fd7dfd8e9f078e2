"""The cracks of one stretch in the full form: their steel, and the search for the weakest."""

import math

from nlshear.kinematic.constants import Constants
from nlshear.kinematic.full import shear_strength
from nlshear.kinematic.spans import CrackSpan
from nlshear.kinematic.steel import with_its_steel, with_stirrups
from nlshear.kinematic.stretches import Stretch
from nlshear_kernels.kinematic_span import LONGEST_PLATE

_LEAST_EXPOSURE = 0.1  # no crack is ten times as weak as the one at its span's other end
_STEEPEST = 0.5  # of the height, from a support to the top of its crack; nearer, the web crushes
_STEP = 0.8  # of the height, between the first cracks that are tried
_MOST_STEPS = 8  # in a longer stretch the steps grow
_HALVINGS = 4  # of the step, round the weakest crack; its load is then within about 1 %


def with_chords(stretch: Stretch, constants: Constants) -> list[CrackSpan]:
    """The stretch's spans, with their steel. A small moment on a bare face is left to bending."""
    beam, statics = stretch.side.beam, stretch.side.statics
    spans = stretch.spans()
    if len(spans) == 1 and not spans[0].reverse_moment:
        return [with_its_steel(beam, statics, spans[0], constants)]
    spans = [with_its_steel(beam, statics, span, constants) for span in spans]
    spans = [span for span in spans if not span.is_bare or span.exposure == 1]
    return [_with_second_chord(span, spans) for span in spans]


def _with_second_chord(span: CrackSpan, ends: list[CrackSpan]) -> CrackSpan:
    """Each chord's force is its end's moment over its lever arm. Without bars of its own, the
    second chord is taken to be like the first."""
    if not span.reverse_moment:
        return span
    own = span.section
    other = next((end.section for end in ends if end.sagging != span.sagging and not end.gap), own)
    softer = own.tie_stiffness * own.lever_arm / (other.tie_stiffness * other.lever_arm)
    return span.but(second_chord=softer * span.reverse_moment / span.moment)


def governing(stretch: Stretch, ends: list[CrackSpan], constants: Constants) -> list[CrackSpan]:
    """For each of the stretch's spans `ends` that can fail, its weakest crack."""
    cracks = []
    for span in ends:
        if not span.gap:
            crack = _weakest(stretch, span, ends, constants) if stretch.side.beam.lines else span
            if crack and crack.exposure > _LEAST_EXPOSURE:
                cracks.append(crack)
    return cracks


def _weakest(
    stretch: Stretch, whole: CrackSpan, ends: list[CrackSpan], constants: Constants
) -> CrackSpan | None:
    """A flatter crack is weaker, but passes under more of the distributed load."""
    beam, height = stretch.side.beam, whole.section.height
    longest = abs(stretch.end - stretch.start) - sum(load.plate / 2 for load in stretch.points[:1])
    longest = max(longest, 0.0) if stretch.has_line_load else 0.0
    clear = _STEEPEST * height - stretch.side.distance(stretch.start)
    shortest = 0.0 if whole.sagging else min(max(clear, 0.0), longest)
    cracks: dict[float, CrackSpan] = {}
    loads: dict[float, float] = {}

    def load_of(run: float) -> float:
        if run not in loads:
            start = stretch.start + stretch.side.direction * run
            crack, loads[run] = (
                stretch.crack(start, whole.sagging, LONGEST_PLATE * height),
                math.inf,
            )
            if crack and crack.exposure > _LEAST_EXPOSURE:
                crack = with_stirrups(beam, crack.but(section=whole.section, searched=True))
                crack = cracks[run] = _with_second_chord(crack, ends)
                strength = (
                    shear_strength(crack, beam.member.kinematic, constants) if longest else 0.0
                )
                loads[run] = crack.load_at(strength / crack.exposure)
        return loads[run]

    step = max(_STEP * height, longest / _MOST_STEPS)
    runs = (min(shortest + index * step, longest) for index in range(_MOST_STEPS + 1))
    best = min(runs, key=load_of)
    for _ in range(_HALVINGS):
        step /= 2
        best = min((best, max(best - step, shortest), min(best + step, longest)), key=load_of)
    return cracks.get(best)
