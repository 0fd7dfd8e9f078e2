"""Drawings to scale, whose labels are measured and placed so that none covers another.

A sheet's scale is fixed before anything is drawn, and its paper grows to hold what is. So the room
that a label takes is known as it is placed, and the figure needs no layout pass.
Places are in mm. Sizes on the paper, such as a gap or a symbol, are in points.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import count
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike, NDArray

from nlshear.formats.output import printable
from nlshear.report.figures.style import GREY, INK, SLATE, blank_figure

Array = NDArray[np.float64]
Side = Literal["below", "above", "left", "right"]
UP, DOWN, LEFT, RIGHT = (0.0, 1.0), (0.0, -1.0), (-1.0, 0.0), (1.0, 0.0)

POINTS_PER_INCH = 72
FONT = 8.0
_WIDEST_ROW = 640.0  # of sheets side by side; printed on A4, the text is then still 6.5 points
_GUTTER = 8.0
_LINE_HEIGHT = 1.25  # of the font's size
_DIMENSION_PITCH = 15.0
_GAPS = np.array([2.0, 7, 13, 20, 29, 40, 54, 72, 95, 125])  # from a label to what it names
_TURNS = np.linspace(0, 2 * np.pi, 16, endpoint=False)
_RAYS = np.column_stack([np.cos(_TURNS), np.sin(_TURNS)])
_SAMPLE = 3.0  # the pitch of the points that stand for a line which labels should keep off
# A place for a label costs its gap, and these, in points of gap.
_COST_OF_COVERING, _COST_OF_TURNING, _COST_OF_CROSSING = 5.0, 9.0, 40.0


@lru_cache(maxsize=4096)
def _line_width(line: str, bold: bool) -> float:
    font = FontProperties(size=10, weight="bold" if bold else "normal")
    return float(text_to_path.get_text_width_height_descent(line, font, False)[0]) / 10


def text_size(text: str, size: float = FONT, bold: bool = False) -> Array:
    """Width and height in points, with a margin for the way that glyphs are fitted to pixels."""
    lines = [printable(line) for line in text.split("\n")]
    width = max(_line_width(line, bold) for line in lines)
    return np.array([1.04 * size * width + 2.5, _LINE_HEIGHT * size * len(lines) + 0.5])


class Sheet:
    """One view. `scale` is in points for each mm, and the axes count in lengths of `unit` mm."""

    def __init__(self, axes: Axes, points: ArrayLike, room: Sequence[float], unit: float) -> None:
        """The scale is the greatest at which `points` fit in `room`."""
        corners = np.reshape(points, (-1, 2))
        self.axes, self.unit = axes, unit
        self.scale = float(np.min(room / np.maximum(np.ptp(corners, axis=0), 1e-9)))
        self.low, self.high = corners.min(axis=0) * self.scale, corners.max(axis=0) * self.scale
        self.middle: Array = (self.low + self.high) / 2 / self.scale
        self._labels, self._busy = np.zeros((0, 2, 2)), np.zeros((0, 2))
        self._thin: list[Array] = []
        self._measured: list[Array] = []
        self._leaders: list[tuple[Array, str]] = []
        self._backing: list[Array] = []
        self._texts: list[Text] = []
        self._undimensioned: Array | None = None
        self._dimensions: dict[tuple[Side, int], list[tuple[float, float]]] = {}
        axes.set_axis_off()
        axes.set_autoscale_on(False)

    @property
    def point(self) -> float:
        """The mm in one point of the paper."""
        return 1 / self.scale

    def lines(self, paths: Iterable[ArrayLike], clear: bool = False, **style: Any) -> None:
        """Labels keep off lines that are to stay `clear`, where they can."""
        paths_ = [np.asarray(path, dtype=float) for path in paths]
        if paths_:
            lines = LineCollection([path / self.unit for path in paths_], clip_on=False, **style)
            self.axes.add_collection(lines, autolim=False)
            self._hold(np.vstack(paths_) * self.scale)
        if clear:
            self.keep_clear(paths_)

    def shapes(self, rings: Iterable[ArrayLike], clear: bool = False, **style: Any) -> None:
        rings_ = [np.asarray(ring, dtype=float) for ring in rings]
        if rings_:
            corners: Any = [ring / self.unit for ring in rings_]
            if len(set(map(len, rings_))) == 1:
                corners = np.array(corners)  # which matplotlib takes much faster
            shapes = PolyCollection(corners, clip_on=False, **style)
            self.axes.add_collection(shapes, autolim=False)
            self._hold(np.vstack(rings_) * self.scale)
        if clear:
            self.keep_clear(np.vstack([ring, ring[:1]]) for ring in rings_)

    def discs(self, centres: ArrayLike, radius: float, **style: Any) -> None:
        turns = np.linspace(0, 2 * np.pi, 48 if radius * self.scale > 4 else 12, endpoint=False)
        ring = radius * np.column_stack([np.cos(turns), np.sin(turns)])
        self.shapes(np.reshape(centres, (-1, 1, 2)) + ring, **style)

    def arrows(self, tails: ArrayLike, tips: ArrayLike, colour: str, width: float = 1.3) -> None:
        tails, tips = np.reshape(tails, (-1, 2)), np.reshape(tips, (-1, 2))
        back = (tails - tips) / np.hypot(*(tails - tips).T)[:, None] * (2 + 3 * width) * self.point
        neck, wing = tips + back, 0.36 * back[:, ::-1] * [1, -1]
        self.lines(np.stack([tails, neck], axis=1), True, color=colour, lw=width, zorder=6)
        heads = np.stack([tips, neck + wing, neck - wing], axis=1)
        self.shapes(heads, True, color=colour, lw=0, zorder=6)

    def keep_clear(self, paths: Iterable[ArrayLike]) -> None:
        found = [self._busy]
        for path in paths:
            paper = np.asarray(path) * self.scale
            along = np.append(0, np.cumsum(np.hypot(*np.diff(paper, axis=0).T)))
            at = np.linspace(0, along[-1], int(along[-1] / _SAMPLE) + 2)
            found.append(np.column_stack([np.interp(at, along, part) for part in paper.T]))
        self._busy = np.vstack(found)

    def label(
        self, text: str, at: ArrayLike, toward: ArrayLike = UP, gap: float = 0.0, **style: Any
    ) -> None:
        """Name a place from the nearest free spot, at least `gap` off and `toward` if it can be.

        A line leads to a label that is not right beside its place.
        """
        point, half = np.asarray(at) * self.scale, self._size(text, style) / 2
        gaps = np.repeat(_GAPS + gap, len(_RAYS))
        rays = np.tile(_RAYS, (len(_GAPS), 1))
        to_edge = np.min(half / np.maximum(np.abs(rays), 1e-9), axis=1)
        spots = point + rays * (gaps + to_edge)[:, None]
        near = self._busy[(np.abs(self._busy - point) < gaps[-1] + 2 * half).all(axis=1)]
        covered = (np.abs(spots[:, :1] - near[:, 0]) < half[0]) & (
            np.abs(spots[:, 1:] - near[:, 1]) < half[1]
        )
        grows = np.maximum(self.low - spots + half, 0) + np.maximum(spots + half - self.high, 0)
        cost = gaps + _COST_OF_COVERING * covered.sum(axis=1) + 0.2 * grows.sum(axis=1)
        cost += _COST_OF_TURNING * (1 - rays @ np.asarray(toward))
        for share in (0.3, 0.6, 0.9):
            cost += _COST_OF_CROSSING * self._taken(point + share * rays * gaps[:, None], 0 * half)
        cost[self._taken(spots, half)] = np.inf
        best = int(np.argmin(cost))
        spot = spots[best] if cost[best] < np.inf else np.array([point[0], self.high[1] + half[1]])
        if gaps[best] > _GAPS[0] or cost[best] == np.inf:
            self._lead(point, np.clip(point, spot - half, spot + half), style)
        self._write(text, spot, style)

    def label_beside(self, text: str, at: ArrayLike, x: float, **style: Any) -> None:
        """Name a place from a column that starts at x, as nearly level with it as there is room."""
        point, half = np.asarray(at) * self.scale, self._size(text, style) / 2
        left = x * self.scale
        rises = (step // 2 * (-1) ** step * 2.0 for step in count(1))
        spots = (np.array([left + half[0], point[1] + rise]) for rise in rises)
        spot = next(spot for spot in spots if not self._taken(spot[None], half)[0])
        self._lead(point, np.array([left, spot[1]]), style)
        self._write(text, spot, style)

    def label_on(self, text: str, places: ArrayLike, **style: Any) -> bool:
        """Centre a label on the first of some places that is free. False if none is."""
        spots = np.reshape(places, (-1, 2)) * self.scale
        free = np.flatnonzero(~self._taken(spots, self._size(text, style) / 2))
        if len(free):
            self._write(text, spots[free[0]], style)
        return bool(len(free))

    def dimension(
        self, one: ArrayLike, two: ArrayLike, side: Side, text: str, **style: Any
    ) -> None:
        """A dimension line beyond all that was drawn before the first of them.

        It takes the nearest row in which it and its text have room.
        """
        along, out = (0, 1) if side in ("below", "above") else (1, 0)
        sign = -1 if side in ("below", "left") else 1
        ends = np.array(sorted([np.asarray(one), np.asarray(two)], key=lambda end: end[along]))
        ends = ends * self.scale
        start, end = ends[:, along]
        if end - start < 1e-6:
            return
        if self._undimensioned is None:
            self._undimensioned = np.array([self.low, self.high])
        edge = self._undimensioned[int(sign > 0), out]
        style |= {"rotation": 90 * along}
        half = self._size(text, style) / 2
        beside = [start - half[along] - 2, end + half[along] + 2]
        # A short text goes outward, to leave its row to a chain; a long one would widen the paper.
        in_low_half = start + end < 2 * self.middle[along] * self.scale
        beside = beside[:: 1 if in_low_half == (half[along] < _DIMENSION_PITCH) else -1]
        centres = [(start + end) / 2] if end - start > 2 * half[along] - 1 else beside
        row, spot = -1, np.zeros(2)
        free = False
        while not free:
            row += 1
            level = edge + sign * _DIMENSION_PITCH * (row + (1.0 if (sign < 0) == out else 0.6))
            spot[out] = level + (half[out] + 0.5) * (1 if out else -1)
            others = self._dimensions.setdefault((side, row), [])
            for spot[along] in centres:
                low = min(start, spot[along] - half[along] + 1)
                high = max(end, spot[along] + half[along] - 1)
                apart = all(high < a + 0.1 or low > b - 0.1 for a, b in others)
                if free := apart and not self._taken(spot[None], half)[0]:
                    break
        others.append((low, high))
        feet, line = ends.copy(), ends.copy()
        feet[:, out], line[:, out], line[:, along] = level, level, (low, high)
        past = np.eye(2)[out] * sign * 2.5
        drawn = [line, *np.stack([ends + past, feet + past], axis=1)]
        self._thin += drawn
        self.keep_clear(path / self.scale for path in drawn)
        self._measured += [feet, *(feet[:, None] + [[-2.2, -2.2], [2.2, 2.2]])]
        self._write(text, spot, style)

    def ruler(self, start: float, end: float, size: float, name: str) -> None:
        """A scale of x under the drawing, at round numbers of a unit of `size` mm."""
        most = int(np.clip((end - start) * self.scale / 55, 2, 8))
        locator = MaxNLocator(most, steps=[1, 2, 2.5, 5, 10])
        ticks = np.asarray(locator.tick_values(start / size, end / size))
        y = self.low[1] - 4
        self._thin.append(np.array([[start * self.scale, y], [end * self.scale, y]]))
        for tick in ticks[(ticks * size > start - 1) & (ticks * size < end + 1)]:
            x = tick * size * self.scale
            self._thin.append(np.array([[x, y], [x, y - 2.5]]))
            self.label_on(signed(f"{tick + 0:g}"), np.array([x, y - 9]) * self.point, color=SLATE)
        right = max(end * self.scale, self._labels[:, 1, 0].max(initial=-np.inf))
        spot = np.array([right + 3 + text_size(name)[0] / 2, y - 9])
        self._write(name, spot, {"color": SLATE})

    def colour_bar(self, colours: ScalarMappable, ticks: Iterable[float], name: str) -> None:
        """A key to the colours, under the drawing."""
        length, (least, most) = 150.0, colours.get_clim()
        left, top = (
            self.middle[0] * self.scale - length / 2 + text_size(name)[0] / 2,
            self.low[1] - 6,
        )
        edges = left + np.linspace(0, length, 41)
        xs = np.stack([edges[:-1], edges[1:], edges[1:], edges[:-1]], axis=1)
        bands = np.stack([xs, 0 * xs + top - np.array([0, 0, 6, 6])], axis=2)
        shades = colours.to_rgba(np.linspace(least, most, len(bands)))
        self.shapes(bands * self.point, color=shades, lw=0.3)
        self._write(name, np.array([left - 12 - text_size(name)[0] / 2, top - 3]), {})
        for tick in (tick for tick in ticks if least <= tick <= most * (1 + 1e-9)):
            x = left + length * (tick - least) / (most - least)
            self._thin.append(np.array([[x, top - 6], [x, top - 8]]))
            self.label_on(signed(f"{tick + 0:g}"), np.array([x, top - 14]) * self.point)

    def key(self, colours: Mapping[str, str]) -> None:
        """Names for some lines' colours, in rows under the drawing."""
        left, right = self.low[0], self.high[0]
        x, y = left, self.low[1] - 9
        for name, colour in colours.items():
            width = 18 + text_size(name)[0]
            if x > left and x + width > right:
                x, y = left, y - 12
            self.lines([np.array([(x, y), (x + 15, y)]) * self.point], color=colour, lw=1.8)
            self._write(name, np.array([x + 9 + width / 2, y]), {})
            x += width + 12

    @staticmethod
    def align(sheets: Sequence["Sheet"]) -> None:
        """Give sheets of one scale the same width, so that an x lies over the same x."""
        left, right = min(k.low[0] for k in sheets), max(k.high[0] for k in sheets)
        for sheet in sheets:
            sheet.low[0], sheet.high[0] = left, right

    def title(self, text: str) -> None:
        style = {"size": 9.5, "weight": "bold"}
        above = self.high[1] + 3 + self._size(text, style)[1] / 2
        self._write(text, np.array([self.middle[0] * self.scale, above]), style)

    def close(self) -> Array:
        """Set the axes' limits to all that is drawn, and return their size in points."""
        self.lines([path / self.scale for path in self._thin], color=GREY, lw=0.45, zorder=7)
        self.lines([path / self.scale for path in self._measured], color=INK, lw=0.75, zorder=7)
        if self._leaders:
            # Lists, since matplotlib 3.8 reads a tuple of two as a colour and its opacity.
            leaders, colours = map(list, zip(*self._leaders, strict=True))
            self.lines(leaders, colors=colours, lw=0.6, zorder=7.5)
            self.discs(
                [line[0] for line in leaders], 1.2 * self.point, fc=colours, lw=0, zorder=7.5
            )
        backing = [box / self.scale for box in self._backing]
        self.shapes(backing, color="white", lw=0, zorder=8)
        low, high = (
            (self.low - 3) / self.scale / self.unit,
            (self.high + 3) / self.scale / self.unit,
        )
        self.axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
        return np.asarray(self.high - self.low + 6)

    def fit(self) -> None:
        """Close a sheet on axes whose size is given, by scaling its text along with the rest."""
        needed = self.close()
        figure = self.axes.get_figure()
        assert figure is not None
        room = (
            np.multiply(self.axes.get_position(original=True).size, figure.bbox.size) / figure.dpi
        )
        share = min(room * POINTS_PER_INCH / needed)
        for text in self._texts:
            text.set_fontsize(share * float(text.get_fontsize()))

    def _lead(self, point: Array, end: Array, style: dict[str, Any]) -> None:
        leader = np.array([point, end]) * self.point
        self._leaders.append((leader, style.get("color", INK)))
        self.keep_clear([leader])

    @staticmethod
    def _size(text: str, style: dict[str, Any]) -> Array:
        size = text_size(text, style.get("size", FONT), style.get("weight") == "bold")
        return size[::-1] if style.get("rotation") else size

    def _taken(self, spots: Array, half: Array) -> NDArray[np.bool_]:
        low, high = (spots - half)[:, None], (spots + half)[:, None]
        meets = (low < self._labels[:, 1]) & (high > self._labels[:, 0])
        return np.asarray(np.any(np.all(meets, axis=2), axis=1))

    def _write(self, text: str, spot: Array, style: dict[str, Any]) -> None:
        half = self._size(text, style) / 2
        box = np.array([spot - half, spot + half])
        self._labels = np.concatenate([self._labels, box[None]])
        corners = box[[[0, 0], [1, 0], [1, 1], [0, 1]], [0, 1]]
        self._backing.append(corners + 0.6 * np.sign(spot - corners))
        self._hold(box)
        x, y = spot / self.scale / self.unit
        style = {"size": FONT, "color": INK, "ha": "center", "va": "center", "zorder": 9, **style}
        self._texts.append(self.axes.text(x, y, printable(text), parse_math=False, **style))

    def _hold(self, paper: Array) -> None:
        self.low = np.minimum(self.low, paper.min(axis=0))
        self.high = np.maximum(self.high, paper.max(axis=0))


class Board:
    """A figure of sheets, which follow one another in rows as words do in lines."""

    def __init__(self) -> None:
        self.figure = blank_figure()
        self._sheets: list[tuple[Sheet, bool]] = []

    def sheet(
        self, points: ArrayLike, room: Sequence[float], unit: float = 1.0, new_row: bool = False
    ) -> Sheet:
        sheet = Sheet(self.figure.add_axes((0, 0, 1, 1)), points, room, unit)
        self._sheets.append((sheet, new_row))
        return sheet

    def finish(self, caption: str) -> Figure:
        rows: list[list[tuple[Sheet, Array]]] = []
        for sheet, new_row in self._sheets:
            size = sheet.close()
            if new_row or not rows or _extent([*rows[-1], (sheet, size)])[0] > _WIDEST_ROW:
                rows.append([])
            rows[-1].append((sheet, size))
        extents = np.array([_extent(row) for row in rows])
        whole = np.array([extents[:, 0].max(), extents[:, 1].sum()])
        self.figure.set_size_inches(*whole / POINTS_PER_INCH)
        top = whole[1]
        for row, (width, height) in zip(rows, extents, strict=True):
            left = (whole[0] - width + _GUTTER) / 2
            for sheet, size in row:
                corner = np.array([left, top - _GUTTER / 2 - size[1]])
                sheet.axes.set_position((*corner / whole, *size / whole))
                left += size[0] + _GUTTER
            top -= height
        self.figure.set_label(caption)
        return self.figure


def _extent(row: list[tuple[Sheet, Array]]) -> tuple[float, float]:
    return sum(size[0] + _GUTTER for _, size in row), max(size[1] for _, size in row) + _GUTTER


def signed(number: str) -> str:
    """With a true minus sign."""
    return number.replace("-", "−")
