"""The steel that can form ties: lines of bars, and sheets of web steel."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import pairwise
from statistics import fmean
from typing import Any, NamedTuple

import shapely

from nlshear.body.plane import Anchorage, PlaneBody, Rebar
from nlshear.codes.parts import Bend, Grid
from nlshear.stm.finder.geometry import NEAR, Outline, cross, dot, unit

_LAYER_GAP = 0.17  # of the depth: layers closer than this act as one tie
_SAME_END = 0.43  # of the depth: if they also end as near as this to one another
IDLE = 0.005  # of a leg: a tie that counts less than this does not use it
_KINK = 0.8  # the cosine of the sharpest turn that bond carries on round
_BACKING = 0.3  # of the depth: more concrete than this is no mere cover
_ENDLESS = 1e5  # mm: more than any bar needs to yield
_BOND_ZONE = 6  # bar diameters of concrete that a tie gathers on each side


class Kink(NamedTuple):
    """A bend at a leg's end."""

    beyond: float = 0.0
    """The length by which the bar runs on; zero where the bar ends."""
    backed: bool = False
    """Whether it is shallow, and a pull presses the bar on the concrete, not out of its cover."""


@dataclass(frozen=True, eq=False)
class Leg:
    """A straight leg of a bar, from `low` to `high` along its line."""

    low: float
    high: float
    offset: float
    """To the left of the line through the origin."""
    area: float
    diameter: float
    fy: float
    ends: tuple[Anchorage, Anchorage]
    bends: tuple[Bend | None, Bend | None]
    kinks: tuple[Kink, Kink]
    bar: int
    key: str
    """The bar's table in the member file."""

    @property
    def force(self) -> float:
        return self.area * self.fy


@dataclass(frozen=True, eq=False)
class Line:
    """Bars that act as one tie. It starts out at their centroid, and sizing may shift it."""

    along: complex
    legs: tuple[Leg, ...]

    @cached_property
    def force(self) -> float:
        return sum(leg.force for leg in self.legs)

    @cached_property
    def origin(self) -> complex:
        return 1j * self.along * sum(s.offset * s.force for s in self.legs) / self.force

    @cached_property
    def width(self) -> float:
        """The most concrete across the bars that a node on them may take in."""
        offsets = [leg.offset for leg in self.legs]
        return max(offsets) - min(offsets) + 2 * _BOND_ZONE * max(s.diameter for s in self.legs)

    @cached_property
    def extent(self) -> tuple[float, float]:
        return min(s.low for s in self.legs), max(s.high for s in self.legs)

    @cached_property
    def ends(self) -> tuple[complex, complex]:
        low, high = self.extent
        return self.origin + low * self.along, self.origin + high * self.along

    def place(self, point: Any) -> Any:
        return dot(self.along, point)

    def passes(self, point: Any) -> Any:
        low, high = self.extent
        on = abs(cross(self.along, point - self.origin)) < NEAR
        return on & (self.place(point) > low - NEAR) & (self.place(point) < high + NEAR)

    def between(self, one: complex, two: complex) -> tuple[Leg, ...]:
        """The bars that run all the way from one point to the other."""
        low, high = sorted((self.place(one), self.place(two)))
        return tuple(s for s in self.legs if s.low < low + NEAR and s.high > high - NEAR)


@dataclass(frozen=True, eq=False)
class Sheet:
    """Where the upright or the level web steel is at least this strong."""

    along: complex
    area_per_length: float
    fy: float
    spacing: float | None
    outline: Outline

    @property
    def force_per_length(self) -> float:
        return self.area_per_length * self.fy

    def grid(self, thickness: float) -> Grid:
        return Grid(self.area_per_length / thickness * (1 + 1e-8), self.fy, self.spacing)


def bar_lines(body: PlaneBody, concrete: Outline) -> tuple[Line, ...]:
    """`body` is canonical, so each bar's path runs through its corners."""
    lines: list[Line] = []
    legs = [
        leg
        for index, bar in enumerate(body.rebars)
        for leg in _legs(bar, index, concrete, body.depth)
    ]
    for along, leg in sorted(legs, key=lambda leg: leg[1].offset):
        for index, line in enumerate(lines):
            if abs(line.along - along) < 1e-6 and _beside(line, leg, body.depth):
                lines[index] = Line(line.along, (*line.legs, leg))
                break
        else:
            lines.append(Line(along, (leg,)))
    return tuple(_with_common_corners(line) for line in lines)


def _legs(bar: Rebar, index: int, concrete: Outline, depth: float) -> Iterator[tuple[complex, Leg]]:
    points = [complex(*point) for point in bar.path]
    ways = [unit(two - one) for one, two in pairwise(points)]
    straight = [k + 1 for k, (one, two) in enumerate(pairwise(ways)) if abs(one - two) < 1e-6]
    points = [point for k, point in enumerate(points) if k not in straight]
    ways = [unit(two - one) for one, two in pairwise(points)]
    bend = Bend(bar.bend_radius, bar.diameter, bar.side_cover, bar.bundled)
    lengths = [abs(two - one) for one, two in pairwise(points)]

    def end(k: int, outward: int) -> tuple[complex, Anchorage, Bend | None, Kink]:
        at = k + (outward > 0)
        if at in (0, len(ways)):
            return points[at], bar.ends[outward > 0], None, Kink()
        back, tail = -outward * ways[k], points[at + outward] - points[at]
        rest = sum(lengths[at:] if outward > 0 else lengths[:at])
        rest += _ENDLESS * (bar.ends[outward > 0] == "full")
        inside = points[at] + _BACKING * depth * unit(back + unit(tail))
        shallow = dot(back, unit(tail)) < -_KINK
        kink = Kink(rest, bool(shallow and concrete.holds(inside)))
        return points[at], _hooked(back, tail, bar.diameter), bend, kink

    for k, way in enumerate(ways):
        sense = -1 if (round(way.real, 9), way.imag) < (0, 0) else 1
        along, one, two = sense * way, end(k, -sense), end(k, sense)
        places = dot(along, one[0]), dot(along, two[0]), cross(along, one[0])
        ends = (one[1], two[1]), (one[2], two[2]), (one[3], two[3])
        yield along, Leg(*places, bar.area, bar.diameter, bar.fy, *ends, index, bar.key)


def _hooked(back: complex, tail: complex, diameter: float) -> Anchorage:
    """How a bend anchors the leg that runs `back` from it, where no tie follows it round."""
    return "hook" if dot(back, unit(tail)) > -0.1 and abs(tail) >= 12 * diameter else "straight"


def _beside(line: Line, leg: Leg, depth: float) -> bool:
    """Whether the leg belongs to the line: at its very level, or as a further layer."""
    if all(abs(other.offset - leg.offset) < NEAR for other in line.legs):
        return True
    first, last = line.legs[0], line.legs[-1]
    return (
        leg.offset - last.offset < _LAYER_GAP * depth
        and leg.offset - first.offset < 2 * _LAYER_GAP * depth
        and all(
            max(abs(other.low - leg.low), abs(other.high - leg.high)) < _SAME_END * depth
            for other in line.legs
        )
        and all(min(s.high, leg.high) > max(s.low, leg.low) for s in line.legs)
    )


def _with_common_corners(line: Line) -> Line:
    """Layers that all bend at one end do so at their mean corner."""
    legs, forces = line.legs, [leg.force for leg in line.legs]
    if len(levels(legs)) > 1:
        if all(s.bends[0] for s in legs):
            low = fmean([s.low for s in legs], forces)
            legs = tuple(replace(s, low=low) for s in legs)
        if all(s.bends[1] for s in legs):
            high = fmean([s.high for s in legs], forces)
            legs = tuple(replace(s, high=high) for s in legs)
    return Line(line.along, legs)


@lru_cache(maxsize=256)
def levels(legs: tuple[Leg, ...]) -> list[float]:
    """The offsets of the layers, in order."""
    offsets = sorted(leg.offset for leg in legs)
    return offsets[:1] + [two for one, two in pairwise(offsets) if two - one > NEAR]


def counted(legs: Sequence[Leg], forces: Sequence[float], offset: float) -> list[float]:
    """The part of each leg's force that a tie at `offset` can use.

    The layers must balance about the tie, so the furthest on the heavier side give up the excess.
    """
    layers = levels(tuple(legs))
    arms = [leg.offset - min(max(offset, layers[0]), layers[-1]) for leg in legs]
    moments = [force * arm * (abs(arm) > NEAR) for force, arm in zip(forces, arms, strict=True)]
    excess, parts = sum(moments), [1.0] * len(legs)
    for k in sorted(range(len(legs)), key=lambda k: -abs(arms[k])):
        if moments[k] * excess > 0:
            shed = min(excess / moments[k], 1.0)
            parts[k], excess = 1 - shed, excess - shed * moments[k]
    return parts


def sheets(body: PlaneBody, concrete: Any) -> tuple[Sheet, ...]:
    """The strongest first. Steel at other angles forms no ties."""
    return (*_sheets(body, concrete, 90, 1j), *_sheets(body, concrete, 0, 1 + 0j))


def _sheets(body: PlaneBody, concrete: Any, angle: float, along: complex) -> Iterator[Sheet]:
    cells: list[tuple[Any, float, float, float]] = [(concrete, 0.0, 0.0, 0.0)]
    for steel in body.smeared:
        if steel.angle != angle:
            continue
        region = shapely.Polygon(steel.outline) if steel.outline else concrete
        more = steel.area_per_length
        parts = []
        for shape, area, force, spacing in cells:
            widest = max(spacing, steel.spacing or 0.0)
            parts.append((shape.intersection(region), area + more, force + more * steel.fy, widest))
            parts.append((shape.difference(region), area, force, spacing))
        cells = [part for part in parts if part[0].area > 1]
    for force in sorted({cell[2] for cell in cells if cell[2] > 0}, reverse=True):
        strong: Sequence[tuple[Any, float, float, float]] = [c for c in cells if c[2] >= force]
        area = min(cell[1] for cell in strong if cell[2] == force)
        spacing = max(cell[3] for cell in strong if cell[2] == force)
        shape = shapely.union_all([cell[0].buffer(0) for cell in strong])
        yield Sheet(along, area, force / area, spacing or None, Outline(shape))
