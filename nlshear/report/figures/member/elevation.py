"""What the elevation of any plane member has: concrete, steel, supports and loads."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely import LineString, Point, Polygon

from nlshear.body.plane import Bearing, PlaneBody, Push, Rebar, Restraint, Ring
from nlshear.body.polygons import concrete
from nlshear.member.loads import Load, Sized
from nlshear.member.materials import BarGroup, WebSteel
from nlshear.report.figures.member.pen import ARROW, STIRRUP, STIRRUP_TEXT, Pen, unit
from nlshear.report.figures.sheet import Array, signed
from nlshear.report.figures.style import BLUE, CONCRETE, INK, PURPLE, RED

MOST_NAMED = 16  # of the bars, loads or supports; more labels would hide the drawing
_RUST = "#b4500f"
_NOMINAL_PITCH = 9.0  # points between the lines of steel that has a ratio and no spacing
_LEAST_PITCH = 1.2  # points; closer lines would be a blot


class Callout(NamedTuple):
    """The arguments of `Pen.note`."""

    text: str
    key: str
    at: Any
    toward: Any = (0.0, 1.0)
    colour: str = INK
    gap: float = 0.0


class Spread(NamedTuple):
    """Evenly spaced bars at an angle from x, within an outline or everywhere."""

    key: str
    steel: WebSteel | None
    angle: float
    outline: Ring | None = None
    colour: str = STIRRUP
    named: bool = True
    """False where a dimension line names it."""


@dataclass(frozen=True)
class Elevation:
    pen: Pen
    body: PlaneBody
    groups: Mapping[str, BarGroup]
    """By the key of each of the body's bars."""
    spreads: Sequence[Spread]
    loads: Sequence[tuple[str, Sized]]
    """The key and the table of each of the body's pushes."""
    supports: Sequence[Any] = ()
    """The table of each of the body's restraints, where it has them."""

    def draw(self) -> list[Callout]:
        """Everything but the dimensions. Returns the labels that are placed after those."""
        shape = concrete(self.body)
        notes = list(self._concrete())
        for spread in self.spreads:
            notes += self._spread(spread, shape)
        self._corrosion(shape)
        bars, confined = list(self._bars()), list(self._confinement(shape))
        for plates in (list(self._supports(shape)), list(self._loads(shape))):
            for note in plates if len(plates) <= MOST_NAMED else ():
                self.pen.note(*note)
        return [*bars[:MOST_NAMED], *notes[:MOST_NAMED], *confined[:MOST_NAMED]]

    def _concrete(self) -> Iterator[Callout]:
        body, pen = self.body, self.pen
        pen.sheet.shapes([body.outline], color=CONCRETE, lw=0, zorder=0)
        others = sorted({zone.thickness for zone in body.zones} - {body.thickness})
        greys = {one: str(0.85 - 0.2 * rank / len(others)) for rank, one in enumerate(others)}
        for zone in body.zones:
            inside = _polygons(Polygon(zone.outline).intersection(Polygon(body.outline)))
            rings = [part.exterior.coords for part in inside]
            pen.sheet.shapes(rings, color=greys.get(zone.thickness, CONCRETE), lw=0, zorder=0)
            if inside and zone.thickness in others:
                others.remove(zone.thickness)
                text = f"{pen.words.length(zone.thickness)} thick"
                yield Callout(text, "", inside[0].representative_point().coords[0])
        pen.concrete(body.outline, colour="none")
        pen.concrete(*body.holes, colour="white")

    def _spread(self, spread: Spread, shape: Polygon) -> Iterator[Callout]:
        """Solid lines at the true spacing, or dashed ones where there is none to draw."""
        steel, pen = spread.steel, self.pen
        if steel is None or not steel.ratio:
            return
        cover = min(3 * pen.sheet.point, 0.04 * self.body.depth)
        area = shape.buffer(-cover, join_style="mitre")
        area = area.intersection(Polygon(spread.outline)) if spread.outline else area
        if area.is_empty:
            return
        true = steel.spacing is not None and steel.spacing > _LEAST_PITCH * pen.sheet.point
        pitch = steel.spacing if steel.spacing and true else _NOMINAL_PITCH * pen.sheet.point
        turn = np.radians(spread.angle)
        along, across = np.array([[np.cos(turn), np.sin(turn)], [np.sin(turn), -np.cos(turn)]])
        corners = shapely.get_coordinates(area)
        low, high = (corners @ across).min(), (corners @ across).max()
        count = int((high - low) / pitch - 1e-6) + 1
        offsets = (low + high) / 2 + pitch * (np.arange(count) - (count - 1) / 2)
        reach = np.outer([(corners @ along).min(), (corners @ along).max()], along)
        lines = shapely.linestrings(np.outer(offsets, across)[:, None] + reach)
        parts = shapely.get_parts(shapely.intersection(lines, area))
        paths = [np.array(part.coords) for part in parts if part.length]
        dashes = "-" if true else (0, (5, 3))
        pen.sheet.lines(paths, color=spread.colour, lw=0.5, linestyle=dashes, alpha=0.8, zorder=2)
        if paths and spread.named:
            start, end = paths[len(paths) * 3 // 5][[0, -1]]
            name = spread.key.rstrip(".0123456789").rpartition(".")[2].replace("_", " ")
            text = f"{name} {pen.words.web(steel)}"
            yield Callout(text, spread.key, 0.3 * start + 0.7 * end, across, STIRRUP_TEXT, 6)

    def _corrosion(self, shape: Polygon) -> None:
        """A rusty tint where web steel has corroded, and a rusty band along bars that have."""
        webs = [Polygon(k.outline or self.body.outline) for k in self.body.smeared if k.lost]
        rings = [part.exterior.coords for part in _polygons(shapely.union_all(webs) & shape)]
        self.pen.sheet.shapes(rings, color=_RUST, alpha=0.16, lw=0, zorder=0.5)
        left, bottom, right, top = shape.bounds
        for bar in self.body.rebars:
            if bar.corrosion:
                start, end = bar.corrosion.stretch or (left, right)
                within = LineString(bar.path) & shapely.box(start, bottom - 1, end, top + 1)
                paths = [part.coords for part in shapely.get_parts(within) if part.length]
                self.pen.sheet.lines(paths, color=_RUST, alpha=0.55, lw=4.5, zorder=3)

    def _bars(self) -> Iterator[Callout]:
        first: dict[str, Rebar] = {}
        for bar in self.body.rebars:
            self.pen.bar(bar.path)
            self.pen.bar_end(bar.path[0], bar.path[1], bar.ends[0])
            self.pen.bar_end(bar.path[-1], bar.path[-2], bar.ends[1])
            first.setdefault(bar.key, bar)
        for index, (key, bar) in enumerate(first.items()):
            # Layers lie close together, so each is named at another place along it.
            share = (0.22, 0.72, 0.38, 0.86, 0.1, 0.58)[index % 6]
            at = np.array(LineString(bar.path).interpolate(share, normalized=True).coords[0])
            run = np.subtract(bar.path[1], bar.path[0])
            inward = np.sign(self.pen.sheet.middle - at) * (np.abs(run) < np.abs(run).max())
            yield Callout(self.pen.words.bars(self.groups[key]), key, at, inward, BLUE, 7)

    def _supports(self, shape: Polygon) -> Iterator[Callout]:
        tables = self.supports or [None] * len(self.body.restraints)
        for table, held in zip(tables, self.body.restraints, strict=True):
            ends, outward = placed(held.bearing, shape)
            if held.clamped:
                self.pen.clamp(ends, outward)
                at = ends.mean(axis=0) + 4 * self.pen.sheet.point * outward
            else:
                tip = self.pen.plate(ends, outward)
                at = self.pen.support(tip, outward, not (held.fix_x and held.fix_y))
            if table is not None:
                yield Callout("\n".join(self._support_words(table, held)), "", at, outward)

    def _support_words(self, table: Any, held: Restraint) -> Iterator[str]:
        name = "column" if getattr(table, "column", None) else "fixed" if held.clamped else "plate"
        yield f"{name} {self._plate(table)}"
        if held.settlement:
            yield f"settles {self.pen.words.length(held.settlement)}"
        if getattr(table, "indirect", False):
            yield "indirect"

    def _plate(self, table: Any) -> str:
        length = self.pen.words.length
        if table.diameter:
            return f"Ø{length(table.diameter)}"
        return f"{length(table.plate)} × {length(table.plate_width)}"

    def _loads(self, shape: Polygon) -> Iterator[Callout]:
        pen = self.pen
        for (key, load), push in zip(self.loads, self.body.pushes, strict=True):
            ends, outward = placed(push.bearing, shape)
            way, length = way_of(push), float(np.hypot(*(ends[1] - ends[0])))
            if push.plate or isinstance(load, Load):
                (at,) = pen.force(pen.plate(ends, outward), way, outward, ARROW)
                plate = f"plate {self._plate(load)}"
                if shape.contains(Point(push.bearing.middle).buffer(1)):  # on a ledge
                    plate = f"on two pads, {pen.words.length(length)} long"
                text = f"{pen.words.load(load)}\n{plate}"
                if pull := getattr(load, "horizontal", 0.0):
                    text += f"\nhorizontal {pull:g}"
                    key += ".horizontal"
                if (angle := getattr(load, "angle", -90.0)) != -90:
                    text += f"\nat {signed(f'{angle:g}')}° from x"
                yield Callout(text, key, at, outward, RED)
            else:
                outer = pen.spread_force(ends, way, outward)
                at = 0.18 * outer[0] + 0.82 * outer[-1]
                yield Callout(pen.words.load(load, length), key, at, outward, RED)

    def _confinement(self, shape: Polygon) -> Iterator[Callout]:
        for bearing in bearings(self.body):
            if hoops := bearing.confinement:
                ends, outward = placed(bearing, shape)
                along = np.abs(unit(ends[1] - ends[0]))
                face = bearing.middle + np.outer(
                    hoops.offset + np.array([-0.5, 0.5]) * hoops.length, along
                )
                box = Polygon([*face, *(face[::-1] - hoops.depth * outward)]).intersection(shape)
                for part in _polygons(box):
                    ring = part.exterior.coords
                    self.pen.sheet.lines([ring], color=PURPLE, lw=0.9, linestyle="--", zorder=3)
                ratios = hoops.vertical_ratio, hoops.horizontal_ratio, hoops.cross_ratio
                text = f"confined {' / '.join(f'{100 * ratio:.2g}' for ratio in ratios)} %"
                at = face.mean(axis=0) - hoops.depth * outward
                yield Callout(text, "confinement", at, -outward, PURPLE)


def placed(bearing: Bearing, shape: Polygon) -> tuple[Array, Array]:
    """A bearing's ends, and the way out of the concrete. On a ledge, which is within it: up."""
    ends = np.array([bearing.start, bearing.end])
    normal = unit(ends[1] - ends[0])[::-1] * [1, -1]
    return ends, -normal if shape.contains(Point(ends.mean(axis=0) + normal)) else normal


def bearings(body: PlaneBody) -> list[Bearing]:
    return [held.bearing for held in body.restraints] + [push.bearing for push in body.pushes]


def way_of(push: Push) -> Array:
    return unit(push.force if any(push.force) else push.held if any(push.held) else (0, -1))


def keyed(name: str, tables: Iterable[Any]) -> dict[str, Any]:
    return {f"{name}.{index}": table for index, table in enumerate(tables)}


def _polygons(shape: shapely.Geometry) -> list[Polygon]:
    return [part for part in shapely.get_parts(shape) if part.area]
