"""A plane body as the truss models see it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import compress
from typing import Any

import numpy as np
import shapely

from nlshear.body.plane import PlaneBody
from nlshear.body.polygons import concrete
from nlshear.codes.base import Bar, Edition
from nlshear.codes.parts import Grid, Web
from nlshear.stm.finder.frame import Frame, canonical, rounded
from nlshear.stm.finder.geometry import Array, Outline, box, pairs
from nlshear.stm.finder.plates import Cut, Plate, cuts, plates
from nlshear.stm.finder.steel import Leg, Line, Sheet, bar_lines, sheets

_FLATTEST = math.atan(1 / 2.5)  # where the edition sets no angle, the flattest strut of its webs
STUB = 0.5  # of a beam's depth: enough of its column for the forces to turn upright
_TOP_BAR = 300.0  # mm of concrete below a bar that weaken its bond


def least_angle(edition: Edition) -> float:
    """Between a strut and a tie, in radians."""
    return edition.min_angle or (0.0 if edition.options.waive_angle_limit else _FLATTEST)


@dataclass(frozen=True, eq=False)
class Layer:
    """Where the concrete is at least this thick. It runs on past the cuts."""

    thickness: float
    outline: Outline


@dataclass(frozen=True, eq=False)
class Domain:
    """In the axes of `frame`."""

    frame: Frame
    edition: Edition
    fc: float
    depth: float
    effective_depth: float
    concrete: Outline
    layers: tuple[Layer, ...]
    """The thinnest first, which is all of the concrete."""
    lines: tuple[Line, ...]
    sheets: tuple[Sheet, ...]
    plates: tuple[Plate, ...]
    cuts: tuple[Cut, ...]
    confining: bool = True
    """Whether narrow plates lie in the middle of the width, with concrete on both sides."""
    spans_along_x: bool = False
    """Whether this is a beam, in which bars that are not level are shear reinforcement."""
    factored: bool = False
    """Whether trusses are sized for the factored resistances."""

    @property
    def splits_nodes(self) -> bool:
        asked = self.edition.options.split_nodes
        return self.edition.splits_nodes if asked is None else asked

    @property
    def room(self) -> Outline:
        return self.layers[0].outline

    @property
    def least_angle(self) -> float:
        return least_angle(self.edition)

    @cached_property
    def other(self) -> "Domain":
        """For the factored resistances if this is for the nominal ones, and the reverse."""
        return replace(self, factored=not self.factored)

    def with_unchecked_cuts(self) -> "Domain":
        return replace(self, cuts=tuple(replace(cut, real=False) for cut in self.cuts))

    def is_transverse(self, steel: Line | Sheet) -> bool:
        """Editions may count less of the yield stress of such steel."""
        return isinstance(steel, Sheet) or (self.spans_along_x and steel.along != 1)

    @cached_property
    def anchorages(self) -> dict[Leg, list[tuple[Bar, float]]]:
        """Each end of each leg, with the length that it needs to yield."""
        found = {}
        for line in self.lines:
            for leg in line.legs:
                middle = line.along * complex((leg.low + leg.high) / 2, leg.offset)
                count = leg.area / (math.pi * leg.diameter**2 / 4)
                cover = min(
                    *(self.concrete.run(middle, side * line.along) for side in (1j, -1j)),
                    self.layers[0].thickness / (2 * count),
                )
                top = abs(line.along.imag) < 0.5 and self.concrete.run(middle, -1j) > _TOP_BAR
                cover = max(cover, leg.diameter / 2)
                bars = [Bar(leg.diameter, leg.fy, self.fc, e, cover, top) for e in leg.ends]
                found[leg] = [
                    (bar, 0.0 if bar.end == "full" else self.edition.development(bar).nominal)
                    for bar in bars
                ]
        return found

    def layers_of(self, shapes: Any) -> list[int]:
        """For each shape, the index of the thickest layer that holds it."""
        found = np.zeros(len(shapes), int)
        for index, layer in enumerate(self.layers[1:], 1):
            found[layer.outline.covers(shapes)] = index
        return list(found.tolist())

    @cached_property
    def _controlled(self) -> dict[Sheet, Outline | None]:
        """Where each sheet controls cracks, if not everywhere. A strut may dip into a column."""
        stubs = [
            box(
                (cut.start + cut.end) / 2,
                1 + 0j,
                abs(cut.end - cut.start),
                2 * STUB * self.depth + 1,
            )
            for cut in self.cuts
            if cut.slides and self.spans_along_x
        ]
        areas = {k: Outline(shapely.union_all([k.outline.shape, *stubs])) for k in self.sheets}
        return {k: None if area.covers(self.concrete.shape) else area for k, area in areas.items()}

    def webs(self, shapes: Any, layers: list[int]) -> list[Web]:
        """For each strut's axis in its layer, the steel that it can count on all the way."""
        thickness = [self.layers[index].thickness for index in layers]
        depths = self._depths(shapes).tolist()
        areas = self._controlled.values()
        covered = [area.covers(shapes).tolist() if area else [True] * len(shapes) for area in areas]
        return [self._web(*row) for row in zip(thickness, depths, *covered, strict=True)]

    @cached_property
    def _web(self) -> Callable[..., Web]:
        """From a strut's thickness and depth, and whether each sheet covers it."""
        sheets = self.sheets

        @cache
        def web(thickness: float, depth: float, *covered: bool) -> Web:
            grids = {k.along: k.grid(thickness) for k in [*compress(sheets, covered)][::-1]}
            return Web(thickness, depth, grids.get(1j, Grid()), grids.get(1, Grid()))

        return web

    def _depths(self, shapes: Any) -> Array:
        """A strut that passes over or under a hole has only the depth of that chord."""
        depths = np.full(len(shapes), self.effective_depth)
        for middle, above, below in self._holes:
            left, low, right, high = shapely.bounds(shapes).T
            passing = (left < middle.real) & (middle.real < right)
            chord = np.where(low + high > 2 * middle.imag, above, below)
            depths = np.where(passing, np.minimum(depths, chord), depths)
        return depths

    @cached_property
    def _holes(self) -> list[tuple[complex, float, float]]:
        """The middle of each, and the depth of the concrete above it and below it."""
        found = []
        for hole in self.concrete.rings[1:]:
            x, top, bottom = hole.real.mean(), hole.imag.max(), hole.imag.min()
            above = self.concrete.run(complex(x, top + 0.1), 1j)
            below = self.concrete.run(complex(x, bottom - 0.1), -1j)
            found.append((complex(x, (top + bottom) / 2), above, below))
        return found


def domain_of(body: PlaneBody, fc: float, effective_depth: float, edition: Edition) -> Domain:
    body, frame = canonical(body)
    shape = concrete(body)
    inside = Outline(shape)
    sections = cuts(body, inside)
    return Domain(
        frame,
        edition,
        rounded(fc),
        body.depth,
        rounded(effective_depth),
        inside,
        _layers(body, shape, sections),
        bar_lines(body, inside),
        sheets(body, shape),
        plates(body, inside),
        sections,
    )


def _layers(body: PlaneBody, shape: Any, sections: tuple[Cut, ...]) -> tuple[Layer, ...]:
    parts = [(body.thickness, shape)]
    for zone in body.zones:
        area = shape.intersection(shapely.Polygon(zone.outline))
        parts = [(thickness, part.difference(area)) for thickness, part in parts]
        parts.append((zone.thickness, area))
    parts = [(thickness, part.buffer(0)) for thickness, part in parts if part.area > 1]
    layers = []
    for least in sorted({thickness for thickness, _ in parts}):
        thick = shapely.union_all([part for thickness, part in parts if thickness >= least])
        beyond = [piece for cut in sections for piece in _beyond(thick, cut, body.depth)]
        layers.append(Layer(least, Outline(shapely.union_all([thick, *beyond]))))
    return tuple(layers)


def _beyond(shape: Any, cut: Cut, depth: float) -> list[Any]:
    """The concrete that continues a shape past a cut."""
    line = shapely.LineString(pairs([cut.start + 1e-4 * cut.inward, cut.end + 1e-4 * cut.inward]))
    pieces = []
    for part in shapely.get_parts(line.intersection(shape.buffer(1e-5, join_style="mitre"))):
        if part.length > 1:
            one, two = complex(*part.coords[0]), complex(*part.coords[-1])
            out = -depth * cut.inward
            pieces.append(shapely.Polygon(pairs([one, two, two + out, one + out])))
    return pieces
