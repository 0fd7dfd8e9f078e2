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
from nlshear.member.materials import WebSteel

Function = TypeVar("Function", bound=Callable[..., Any])
Shares = tuple[float, ...]
"""A share of each of the beam's layers."""


class Built:
    """The member's own tables are several times slower to read."""

    def __init__(self, member: Beam) -> None:
        self.supports, self.is_weighed = member.supports, member.self_weight
        self.xs = [support.x for support in self.supports]
        """Of the supports."""
        self._take_loads(member)
        self.start, self.end = start, end = member.start, member.end
        self.section = section = member.section_at()
        self.width, self.fc = section.width, member.concrete.fc
        self.height = height = section.height
        self.every: Shares = (1.0,) * len(section.bars)
        self.all_developed = True
        """Whether every layer has the same force to give at every x."""
        self.layers: tuple[list[tuple[float, float, float]], ...] = [], []
        """In hogging and in sagging, as are the next two: each one's depth from the compressed
        face, area and yield stress."""
        top = bottom = cast(Shares, ())
        for bar in section.bars:
            if bar.ends != ((start, "full"), (end, "full")) or (bar.loss and bar.stretch):
                self.all_developed = False
            depth, area, fy = bar.depth, bar.area, bar.fy
            self.layers[0].append((height - depth, area, fy))
            self.layers[1].append((depth, area, fy))
            top += (1.0 if depth < height / 2 else 0.0,)
            bottom += (1.0 if depth > height / 2 else 0.0,)
        self.stretched = top, bottom
        """1 for each layer in the tension half, and 0 for the others."""
        self.has_tie = 1.0 in top, 1.0 in bottom
        self.stirrups = _numbers(member.stirrups)
        self.stirrup_changes = sorted(changes) if (changes := member.stirrup_changes) else []
        self.has_rusted_web = member.has_rusted_web
        self.kept: dict[tuple[str, tuple[Any, ...]], Any] = {}

    def loaded_as(self, member: Beam) -> "Built":
        """The same beam, with the loads of this copy of its member."""
        other = copy(self)
        other._take_loads(member)
        return other

    def _take_loads(self, member: Beam) -> None:
        self.member, self.loads, self.lines = member, member.loads, member.distributed_loads
        self.places = {plate.x for plate in self.supports + self.loads}
        """Of the supports and the point loads."""

    def concrete_between(self, one: float, other: float) -> float:
        return _concrete_between(self, one, other) if self.has_rusted_web else 1.0

    def stirrups_between(self, one: float, other: float) -> tuple[float, float]:
        """Their ratio and yield stress where they are weakest."""
        if not (changes := self.stirrup_changes):
            return self.stirrups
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
    changes = beam.stirrup_changes
    edges = [changes[0] - 1, *changes, changes[-1] + 1]
    return _numbers(beam.member.stirrups_between(edges[first], edges[last + 1]))


def _numbers(steel: WebSteel | None) -> tuple[float, float]:
    return (steel.ratio, steel.fy) if steel else (0.0, 1.0)  # any stress: it acts on no area
