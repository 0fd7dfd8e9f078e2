"""A beam as one analysis reads it, with a memory for what follows from its concrete and steel.

An analysis asks for the same sections many times, and of copies of the beam under other loads.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from copy import copy
from functools import wraps
from typing import Any, TypeVar, cast

from nlshear.body.shapes import SLACK
from nlshear.member.beam import Beam

Function = TypeVar("Function", bound=Callable[..., Any])
Shares = tuple[float, ...]
"""A share of each of the beam's layers."""


class Built:
    """The member's own tables are several times slower to read."""

    def __init__(self, member: Beam) -> None:
        self.member = member
        self.supports, self.loads = member.supports, member.loads
        self.lines = member.distributed_loads
        self.start, self.end = start, end = member.start, member.end
        self.section = section = member.section_at()
        self.width, self.height, self.fc = section.width, section.height, member.concrete.fc
        self.every: Shares = (1.0,) * len(section.bars)
        self.all_developed = True
        """Whether every layer has the same force to give at every x."""
        self.has_tie = [False, False]
        """In hogging, and in sagging."""
        for bar in section.bars:
            if bar.ends != ((start, "full"), (end, "full")) or bar.stretch:
                self.all_developed = False
            if below := bar.depth - self.height / 2:
                self.has_tie[below > 0] = True
        self.stirrup_changes = sorted(member.stirrup_changes)
        self.has_rusted_web = member.has_rusted_web
        self.kept: dict[tuple[str, tuple[Any, ...]], Any] = {}

    def loaded_as(self, member: Beam) -> "Built":
        """The same beam, with the loads of this copy of its member."""
        other = copy(self)
        other.member, other.loads, other.lines = member, member.loads, member.distributed_loads
        return other

    def concrete_between(self, one: float, other: float) -> float:
        return _concrete_between(self, one, other) if self.has_rusted_web else 1.0

    def stirrups_between(self, one: float, other: float) -> tuple[float, float]:
        """Their ratio and yield stress where they are weakest."""
        if not (changes := self.stirrup_changes):
            return _stirrups(self, 0, 0)
        first = bisect_right(changes, min(one, other) + SLACK)
        return _stirrups(self, first, max(bisect_left(changes, max(one, other) - SLACK), first))


def remembered(function: Function) -> Function:
    """For a function of a `Built` that does not read its loads. Never change what it gives."""
    name = function.__name__

    @wraps(function)
    def asked(beam: Built, *values: Any) -> Any:
        if (found := beam.kept.get(key := (name, values))) is None:
            found = beam.kept[key] = function(beam, *values)
        return found

    return cast(Function, asked)


@remembered
def _concrete_between(beam: Built, one: float, other: float) -> float:
    return beam.member.concrete_between(one, other)


@remembered
def _stirrups(beam: Built, first: int, last: int) -> tuple[float, float]:
    """From one to another of the stretches between the changes."""
    steel = beam.member.stirrups
    if changes := beam.stirrup_changes:
        edges = [changes[0] - 1, *changes, changes[-1] + 1]
        steel = beam.member.stirrups_between(edges[first], edges[last + 1])
    return (steel.ratio, steel.fy) if steel else (0.0, 1.0)  # any stress: it acts on no area
