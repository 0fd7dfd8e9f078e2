"""A beam's shear and moment under one load, and the capacities to draw over them. N and mm.

A truss has no sectional capacity. Its capacity here is the shear, or the moment, at which a part
of it is exhausted: the demand over that part's utilisation.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nlshear.body.shapes import SLACK
from nlshear.member import statics
from nlshear.member.beam import Beam
from nlshear.methods import is_code
from nlshear.notes import Mode
from nlshear.result import Result
from nlshear.stm.core import modes
from nlshear.stm.core.solve import Solution
from nlshear.stm.core.truss import Check, Tie, Truss
from nlshear.units import FORCE, LENGTH

BY_TRUSS = (
    "The reactions are the truss's. Its capacity is the shear at which a span's struts, nodes or "
    "stirrups are exhausted, and the moment at which a chord is; a dotted line is off the scale."
)
ELASTIC = "The reactions are those of the uncracked beam."
BY_SPAN = "A line in one span alone is the shear there when that method fails, in whatever way."
Array = NDArray[np.float64]
_SAMPLES = 240
_STEEPEST_CHORD = 0.5  # radians; a steeper tie lifts shear
_WORTH_A_MARK = 0.5  # of the greatest utilisation, for a check of bending at one section
_SMALL = 0.25  # of the greatest moment of one sign; with less, shear sets the force in a chord
_SLIGHT = 0.03  # of the greatest; a smaller moment is not worth a capacity


class Capacity(NamedTuple):
    """Over a stretch of the beam, with the sign of the demand there."""

    method: str
    start: float
    end: float
    value: float


class Diagram(NamedTuple):
    x: Array
    demand: Array
    capacities: list[Capacity]

    def greatest(self, start: float, end: float) -> float:
        """The demand of greatest size in a stretch, with its sign."""
        return float(max(self.demand[(self.x > start) & (self.x < end)], key=abs, default=0.0))

    def ruling(self, start: float, end: float) -> float:
        """The same, or zero if that is slight, or small beside the greatest of its sign."""
        most = self.greatest(start, end)
        slight = abs(most) < _SLIGHT * np.abs(self.demand).max()
        return 0.0 if slight or most**2 < _SMALL * (most * self.demand).max() else most

    def of_one_sign(self, start: float, end: float) -> list[tuple[float, float]]:
        inside = (self.x > start) & (self.x < end)
        turns = self.x[inside][1:][np.diff(self.demand[inside] > 0)]
        return list(pairwise([start, *turns, end]))


class Diagrams(NamedTuple):
    beam: Beam
    shear: Diagram
    moment: Diagram

    def add_shear(self, result: Result, safety: float | None = None) -> None:
        """A method's shear in the span that fails: over `safety`, or factored in a design check."""
        factored = self.beam.is_factored and is_code(result.method)
        if span := result.factored_span if factored else result.critical_span:
            start, end = (x * LENGTH.size(result.units) for x in (span.start, span.end))
            sign = np.sign(self.shear.greatest(start, end)) or 1.0
            shear = sign * span.shear * FORCE.size(result.units) / (safety or 1.0)
            self.shear.capacities.append(Capacity(result.method, start, end, shear))


def elastic(beam: Beam, load: float) -> Diagrams:
    """Under a total applied load, with the reactions of the uncracked beam."""
    return _sampled(beam, statics.at_load(beam, load - beam.held_load))


def of_truss(beam: Beam, method: str, solution: Solution) -> Diagrams:
    """Under the truss's load and reactions, with its capacity in each span and along each chord."""
    truss = solution.truss
    actions = statics.at_load(beam, solution.load - beam.held_load, *_reactions(beam, solution))
    found = _sampled(beam, actions)
    uses = [(check, check.utilisation(solution.factored)) for check in solution.checks]
    most, web = max(used for _, used in uses), []
    for check, used in (pair for pair in uses if pair[1] > 0):
        extent = _extent(truss, check) or (beam.start, beam.end)
        stretches, is_short = _bent_by(found, truss, check, extent)
        if not stretches:
            web.append((*extent, used))
        elif not is_short or used > _WORTH_A_MARK * most:
            found.moment.capacities.extend(
                Capacity(method, a, b, k / used) for a, b, k in stretches
            )
    for span in statics.spans(beam, actions):
        for start, end in found.shear.of_one_sign(span.start, span.end):
            inside = (used for low, high, used in web if low < end - SLACK and high > start + SLACK)
            if (used := max(inside, default=0.0)) and (shear := found.shear.greatest(start, end)):
                found.shear.capacities.append(Capacity(method, start, end, shear / used))
    return found


def _sampled(beam: Beam, actions: statics.Actions) -> Diagrams:
    kinks = np.array([x for x, _ in actions.points] + [x for k in actions.lines for x in k[:2]])
    even = np.linspace(beam.start, beam.end, _SAMPLES)
    x = np.unique(np.clip([*even, *(kinks - SLACK), *(kinks + SLACK)], beam.start, beam.end))
    shear, moment = np.array([(actions.shear(at), actions.moment(at)) for at in x.tolist()]).T
    return Diagrams(beam, Diagram(x, shear, []), Diagram(x, moment, []))


def _reactions(beam: Beam, solution: Solution) -> tuple[list[float], list[float]]:
    """Each support's upward force, and its clockwise couple about the beam's axis."""
    forces, couples = [0.0] * len(beam.supports), [0.0] * len(beam.supports)
    for name, (thrust, upward, *_) in solution.reactions.items():
        x, y, *_ = solution.truss.named[name].at
        index = int(np.argmin([abs(support.x - x) for support in beam.supports]))
        forces[index] += upward
        if beam.supports[index].column:
            arms = beam.supports[index].x - x, y - beam.section.height / 2
            couples[index] += upward * arms[0] + thrust * arms[1]
    return forces, couples


def _is_chord(truss: Truss, tie: Tie) -> bool:
    ends = [truss.named[name].at for name in (tie.start, tie.end)]
    return ends[0][0] != ends[1][0] and truss.slopes[truss.position[tie.name]] < _STEEPEST_CHORD


def _extent(truss: Truss, check: Check) -> tuple[float, float] | None:
    """The stretch that a check belongs to. A node's touches the spans on both its sides."""
    limit = next((k for k in truss.limits if k.element == check.element), None)
    if limit and limit.at is not None:
        return limit.at - 2 * SLACK, limit.at + 2 * SLACK
    members = [truss.members[truss.position[k]] for k in check.parts if k in truss.position]
    ends = [truss.named[name].at[0] for member in members for name in (member.start, member.end)]
    if ends:
        middle, reach = (min(ends) + max(ends)) / 2, (max(ends) - min(ends)) / 4 + 2 * SLACK
        return middle - reach, middle + reach  # clear of the spans that it only touches
    for node in (truss.named[name] for name in check.parts if name in truss.named):
        reach = (node.size[0] / 2 if node.size else 0.0) + 2 * SLACK
        return node.at[0] - reach, node.at[0] + reach
    return None


def _bent_by(
    found: Diagrams, truss: Truss, check: Check, extent: tuple[float, float]
) -> tuple[list[tuple[float, float, float]], bool]:
    """The stretches whose moment a check resists, with that moment, and whether they are short.

    There is none for a check of the web. Nor is there where the moment is small or of the other
    sign, as by a point of contraflexure: a chord's force is then mostly that from the shear.
    """
    ties = [tie for tie in truss.ties if tie.name in check.parts]
    chords = [tie for tie in ties if _is_chord(truss, tie)]
    in_chord = check.mode in (modes.TIE, modes.BACK_FACE, modes.BOUNDARY_STRUT)
    if not in_chord and check.mode.mode not in (Mode.FLEXURE, Mode.CRACKING, Mode.ANCHORAGE):
        return [], False
    if ties:
        return [stretch for tie in chords for stretch in _along_chord(found, truss, tie)], False
    x, reach = sum(extent) / 2, found.beam.section.height / 5
    moment = found.moment.ruling(x - reach, x + reach)
    return [(x - reach, x + reach, moment)] * bool(moment), True


def _along_chord(found: Diagrams, truss: Truss, tie: Tie) -> Iterator[tuple[float, float, float]]:
    """A tie that passes over a framed column has another moment on each side of it."""
    (start, low, *_), (end, high, *_) = sorted(truss.named[k].at for k in (tie.start, tie.end))
    beam = found.beam
    middle = beam.section.height - beam.height_at((start + end) / 2) / 2
    columns = [at.x for at in beam.supports if at.column and start < at.x < end]
    for left, right in pairwise([start, *columns, end]):
        moment = found.moment.ruling(left, right)
        if moment and (moment > 0) == ((low + high) / 2 < middle):
            yield left, right, moment
