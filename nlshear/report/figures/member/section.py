"""A cross-section of a plane member, with each bar that it cuts."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import NamedTuple, TypeVar

import numpy as np
import shapely
from shapely import LineString, Point, Polygon

from nlshear.body.plane import PlaneBody, Ring
from nlshear.body.polygons import concrete
from nlshear.body.solid import spread
from nlshear.member.materials import BarGroup, WebSteel
from nlshear.report.figures.member.elevation import MOST_NAMED, Elevation
from nlshear.report.figures.member.pen import STIRRUP, STIRRUP_TEXT, Pen
from nlshear.report.figures.style import BLUE, INK

AnySteel = TypeVar("AnySteel", BarGroup, WebSteel)
_MOST_DOTS = 200  # in a row or up a face; more could not be told apart


class Band(NamedTuple):
    """Concrete of one width, between two levels."""

    bottom: float
    top: float
    width: float


@dataclass(frozen=True)
class Cut:
    """Where a member is cut: at an x, or if it is `level`, at a y."""

    at: float
    stirrups: WebSteel | None
    web_bars: WebSteel | None
    width_key: str = ""
    legs: Sequence[float] = ()
    """The z of the stirrups' legs, where the member's own rule places them."""
    level: bool = False
    stirrups_key: str = "stirrups"
    extras: Callable[[Pen], None] | None = None
    """Draws what only this kind of member has."""


class Views(NamedTuple):
    """What a kind of plane member has to draw."""

    elevation: Elevation
    dimensions: Callable[[], None]
    cuts: list[Cut]


class CrossSection:
    def __init__(self, body: PlaneBody, groups: Mapping[str, BarGroup], cut: Cut) -> None:
        self.body, self.groups, self.cut = _turned(body) if cut.level else body, groups, cut
        self.bands = _bands(self.body, cut.at)
        self.shape = shapely.union_all(
            [shapely.box(-k.width / 2, k.bottom, k.width / 2, k.top) for k in self.bands]
        )
        self.bars = sorted(
            ((y, bar.key) for bar in self.body.rebars for y in _crossings(bar.path, cut.at)),
            key=lambda bar: -bar[0],
        )
        """The level and the key of each group that is cut, from the top down."""

    def mark(self, pen: Pen, name: str) -> None:
        """The cut's place on the elevation."""
        order, point = -1 if self.cut.level else 1, pen.sheet.point
        for y, way in ((self.bands[0].bottom, -1), (self.bands[-1].top, 1)):
            ends = np.array([(self.cut.at, y + way * k * point) for k in (2, 13)])[:, ::order]
            pen.sheet.lines([ends], True, color=INK, lw=1.6, zorder=6)
        pen.sheet.label(name, ends[1], np.array([0, 1])[::order], weight="bold")

    def draw(self, pen: Pen) -> None:
        parts = shapely.get_parts(self.shape)
        pen.concrete(*(part.exterior.coords for part in parts))
        web = min(self.bands, key=lambda band: band.width).width
        _, bottom, _, top = self.shape.bounds
        inset = self._inset(web, bottom, top)
        for part in parts:
            self._web_steel(pen, web / 2 - inset, part.bounds[1] + inset, part.bounds[3] - inset)
        rows = []
        for _, level in groupby(self.bars, key=lambda bar: round(bar[0])):
            levels, keys = zip(*level, strict=True)
            rows.append((keys, self._row(pen, levels[0], keys, web / 2 - inset)))
        edge = self.shape.bounds[2]
        for keys, at in rows if len(rows) <= MOST_NAMED else ():
            depth = at[1] - bottom if self.cut.level else top - at[1]
            bars = " + ".join(pen.words.bars(self._here(self.groups[key])) for key in keys[:4])
            text = f"{bars}{' + …' * (len(keys) > 4)}, d = {pen.words.length(depth)}"
            pen.note_beside(text, ", ".join(keys[:4]), at, edge, BLUE)
        if (steel := self.cut.stirrups) and steel.ratio:
            at = (self.cut.legs[-1] if self.cut.legs else web / 2 - inset, (bottom + top) / 2)
            pen.note_beside(
                pen.words.web(self._here(steel)), self.cut.stirrups_key, at, edge, STIRRUP_TEXT
            )
        if self.cut.extras:
            self.cut.extras(pen)
        low, high = self.bands[0], self.bands[-1]
        if low.width == web or not pen.keys:
            ends = [(side * low.width / 2, bottom) for side in (-1, 1)]
            pen.dimension(ends[0], ends[1], "below", self.cut.width_key)
        if high.width != low.width or low.width != web:
            key = self.cut.width_key if high.width == web else ""
            pen.dimension((-high.width / 2, top), (high.width / 2, top), "above", key)
        for band in self.bands if 1 < len(self.bands) < 5 else ():
            pen.dimension((-band.width / 2, band.bottom), (-band.width / 2, band.top), "left")
        pen.dimension((-low.width / 2, bottom), (-high.width / 2, top), "left")

    def _here(self, steel: AnySteel) -> AnySteel:
        """Sound, unless it has corroded where it is cut."""
        there = steel if self.cut.level else steel.between(self.cut.at, self.cut.at)
        return there.model_copy(update={"loss_start": None, "loss_end": None})

    def _inset(self, web: float, bottom: float, top: float) -> float:
        """To the centre of stirrups that wrap the outermost bars, with that cover at the sides."""
        hoop = self.cut.stirrups.diameter or 0.0 if self.cut.stirrups else 0.0
        clear = (
            min(y - bottom, top - y) - (self.groups[key].diameter + hoop) / 2
            for y, key in self.bars
        )
        return min(max(min(clear, default=40.0), 10.0), 60.0, web / 4, (top - bottom) / 4)

    def _web_steel(self, pen: Pen, reach: float, bottom: float, top: float) -> None:
        hoops, skin = self.cut.stirrups, self.cut.web_bars
        if hoops and hoops.ratio:
            legs = self.cut.legs or spread(min(hoops.legs or 2, _MOST_DOTS), reach)
            paths = [[(z, bottom), (z, top)] for z in legs]
            paths += [[(legs[0], y), (legs[-1], y)] for y in (bottom, top)]
            dashes = "-" if hoops.legs else (0, (4, 2))
            pen.sheet.lines(paths, color=STIRRUP, lw=0.9, linestyle=dashes, zorder=3)
        if skin and skin.legs and skin.spacing and skin.diameter:
            count = min(int((top - bottom) / skin.spacing - 0.5), _MOST_DOTS)
            levels = np.add((top + bottom) / 2, spread(count, (count - 1) * skin.spacing / 2))
            across = spread(min(skin.legs, _MOST_DOTS), reach - skin.diameter)
            pen.cut_bars([(z, y) for y in levels for z in across], skin.diameter, STIRRUP_TEXT)

    def _row(self, pen: Pen, y: float, keys: Sequence[str], reach: float) -> tuple[float, float]:
        """Groups at one level share its width. Returns the last bar."""
        counts = [min(self.groups[key].count, _MOST_DOTS) for key in keys]
        order = sorted(
            ((n + 0.5) / count, at) for at, count in enumerate(counts) for n in range(count)
        )
        hoop = self.cut.stirrups.diameter or 0.0 if self.cut.stirrups else 0.0
        thickest = max(self.groups[key].diameter for key in keys)
        places = spread(len(order), max(reach - (hoop + thickest) / 2, 0.0))
        for at, key in enumerate(keys):
            own = [(z, y) for z, (_, group) in zip(places, order, strict=True) if group == at]
            pen.cut_bars(own, self.groups[key].diameter)
        return places[-1], y


def busiest(body: PlaneBody) -> float:
    """The x at which a cut meets the most bars, in the longest stretch that has as many."""
    rings = [body.outline, *body.holes, *(zone.outline for zone in body.zones)]
    left, _, right, _ = concrete(body).bounds
    xs = {x for ring in (*rings, *(bar.path for bar in body.rebars)) for x, _ in ring}
    stretches = sorted(pairwise(sorted(x for x in xs if left <= x <= right)), key=np.ptp)[::-1]
    middles = [(one + two) / 2 for one, two in stretches[:30]]
    return max(middles, key=lambda x: sum(len(_crossings(bar.path, x)) for bar in body.rebars))


def _crossings(path: Ring, x: float) -> list[float]:
    return [
        y1 + (y2 - y1) * (x - x1) / (x2 - x1)
        for (x1, y1), (x2, y2) in pairwise(path)
        if min(x1, x2) <= x < max(x1, x2)
    ]


def _bands(body: PlaneBody, x: float) -> list[Band]:
    shape, zones = concrete(body), [(Polygon(k.outline), k.thickness) for k in body.zones]
    line = LineString([(x, shape.bounds[1] - 1), (x, shape.bounds[3] + 1)])
    met = shapely.intersection(line, [shape, *(zone for zone, _ in zones)])
    bands: list[Band] = []
    for bottom, top in pairwise(np.unique(shapely.get_coordinates(met)[:, 1].round(3))):
        middle = Point(x, (bottom + top) / 2)
        if shape.covers(middle):
            width = next((k for zone, k in zones[::-1] if zone.covers(middle)), body.thickness)
            joins = bands and bands[-1][1:] == (bottom, width)
            bands.append(Band(bands.pop().bottom if joins else bottom, top, width))
    return bands


def _turned(body: PlaneBody) -> PlaneBody:
    """With x and y swapped, so that a level cut is an upright one."""

    def swapped(ring: Ring) -> Ring:
        return tuple((y, x) for x, y in ring)

    return replace(
        body,
        outline=swapped(body.outline),
        holes=tuple(map(swapped, body.holes)),
        zones=tuple(replace(zone, outline=swapped(zone.outline)) for zone in body.zones),
        rebars=tuple(replace(bar, path=swapped(bar.path)) for bar in body.rebars),
    )
