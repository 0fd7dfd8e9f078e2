"""The conventions of a member's drawing: its dimensions, symbols and wording."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from nlshear.member.loads import Sized
from nlshear.member.materials import BarGroup, Steel, WebSteel
from nlshear.report.figures.sheet import UP, Array, Sheet, Side, signed
from nlshear.report.figures.style import BLUE, CONCRETE, INK, RED, SLATE
from nlshear.units import AREA, FORCE, LENGTH, LINE_LOAD, System

STIRRUP, STIRRUP_TEXT = "#3f9b7d", "#1b6b50"
ARROW = 24.0  # points
_PLATE, _TRIANGLE = 3.0, 9.0


@dataclass(frozen=True)
class Words:
    """Values as a drawing gives them, with lengths in the unit that its caption names."""

    units: System

    def length(self, value: float) -> str:
        figures = 2 if self.units == "US" else 1 if abs(value) < 100 else 0
        return signed(f"{round(value / LENGTH.size(self.units), figures) + 0:g}")

    def bar(self, size: str | None, diameter: float | None) -> str:
        return size[:8] if size else f"Ø{self.length(diameter or 0.0)}"

    def bars(self, group: BarGroup) -> str:
        if group.given("size") or group.given("diameter"):
            return f"{group.count} {self.bar(group.size, group.diameter)}{self.lost(group)}"
        count = f"{group.count} bars, " * (group.count > 1)
        return f"{count}{AREA.show(group.sound.area, self.units)[:-1]}²{self.lost(group)}"

    def web(self, steel: WebSteel) -> str:
        rest = (f" at {self.length(steel.spacing)}" if steel.spacing else "") + self.lost(steel)
        if steel.legs is None:
            return f"{100 * steel.sound.ratio:.3g} %{rest}"
        return f"{steel.legs} × {self.bar(steel.size, steel.diameter)}{rest}"

    def lost(self, steel: Steel) -> str:
        """To corrosion, as the end of a label."""
        ends = (("from", steel.loss_start), ("to", steel.loss_end)) if steel.stretch else ()
        where = "".join(f" {word} {self.length(x)}" for word, x in ends if x is not None)
        return f" ({100 * steel.loss:.3g} % lost{where})" if steel.loss else ""

    def load(self, load: Sized, length: float = 0.0) -> str:
        """Dead and live, along `length` if it is distributed; or its share of the total, P."""
        if not load.is_sized:
            return ("P" if load.rising > 0.9999 else f"{load.rising:.3g} P") + " in all" * bool(
                length
            )
        dimension = LINE_LOAD if length else FORCE
        sizes = (size / (length or 1) / dimension.size(self.units) for size in load.sizes)
        parts = [f"{name} {size:.5g}" for name, size in zip("DL", sizes, strict=True) if size]
        return f"{' + '.join(parts) or 0} {dimension.unit(self.units)}"


@dataclass(frozen=True)
class Pen:
    """Draws on a sheet. With `keys`, it writes the member file's keys in place of the values."""

    sheet: Sheet
    words: Words
    keys: bool

    def dimension(self, one: ArrayLike, two: ArrayLike, side: Side, key: str = "") -> None:
        length = abs(np.subtract(two, one)[0 if side in ("below", "above") else 1])
        if text := key if self.keys else self.words.length(length):
            self.sheet.dimension(one, two, side, text)

    def key(self, one: ArrayLike, two: ArrayLike, side: Side, key: str) -> None:
        """A dimension that only the sketch of the keys has."""
        if self.keys:
            self.sheet.dimension(one, two, side, key)

    def note(
        self,
        text: str,
        key: str,
        at: ArrayLike,
        toward: ArrayLike = UP,
        colour: str = INK,
        gap: float = 0.0,
    ) -> None:
        if shown := key if self.keys else text:
            self.sheet.label(shown, at, toward, gap, color=colour)

    def note_beside(self, text: str, key: str, at: ArrayLike, edge: float, colour: str) -> None:
        """To the right of the concrete's `edge`."""
        if shown := key if self.keys else text:
            self.sheet.label_beside(shown, at, edge + 9 * self.sheet.point, color=colour)

    def origin(self, up: str = "y") -> None:
        """The sketch of the keys shows where coordinates start."""
        if self.keys:
            tips = 20 * self.sheet.point * np.eye(2)
            self.sheet.arrows(0 * tips, tips, INK, 0.8)
            for name, tip, toward in zip(("x", up), tips, np.eye(2), strict=True):
                self.sheet.label(name, tip, toward, style="italic")

    def concrete(self, *rings: ArrayLike, colour: str = CONCRETE) -> None:
        self.sheet.shapes(rings, True, facecolor=colour, edgecolor=INK, lw=1.0, zorder=1)

    def bar(self, *paths: ArrayLike) -> None:
        self.sheet.lines(paths, True, color=BLUE, lw=1.4, zorder=4)

    def cut_bars(self, centres: ArrayLike, diameter: float, colour: str = BLUE) -> None:
        radius = max(diameter / 2, 0.9 * self.sheet.point)
        self.sheet.discs(centres, radius, color=colour, lw=0, zorder=4)

    def bar_end(self, end: ArrayLike, before: ArrayLike, anchorage: str) -> None:
        """A hook turns inward, a head is a block, and a straight end a slash."""
        end = np.asarray(end, dtype=float)
        along = unit(np.subtract(end, before)) * self.sheet.point
        across = along[::-1] * [1, -1]
        across *= 1 if across @ (self.sheet.middle - end) >= 0 else -1
        if anchorage == "hook":
            self.bar([end, end + 9 * across])
        elif anchorage == "straight":
            self.bar([end, end + 3.5 * (across - along)])
        elif anchorage == "head":
            self.sheet.lines([[end - 3 * across, end + 3 * across]], color=BLUE, lw=3, zorder=4)

    def plate(self, ends: Array, outward: Array) -> Array:
        """Returns the middle of its outer face."""
        outer = ends + _PLATE * self.sheet.point * outward
        self.sheet.shapes([[*ends, *outer[::-1]]], True, color=SLATE, lw=0.3, zorder=5)
        return np.asarray(outer.mean(axis=0))

    def support(self, tip: ArrayLike, outward: ArrayLike, slides: bool) -> Array:
        """A triangle, on a second line if it slides. Returns the middle of its base."""
        tip = np.asarray(tip, dtype=float)
        out = np.asarray(outward) * _TRIANGLE * self.sheet.point
        base = tip + out + np.outer([-0.6, 0.6], out[::-1] * [1, -1])
        self.sheet.shapes([[tip, *base]], True, facecolor="white", edgecolor=INK, lw=0.9, zorder=5)
        self.sheet.lines([base + 0.28 * out] * slides, True, color=INK, lw=0.9)
        return np.asarray(tip + 1.3 * out)

    def clamp(self, ends: Array, outward: Array) -> None:
        along, point = unit(ends[1] - ends[0]), self.sheet.point
        feet = np.linspace(
            ends[0], ends[1], max(int(np.hypot(*(ends[1] - ends[0])) / point / 4), 3)
        )
        hatch = np.stack([feet, feet + 4 * point * (outward + along)], axis=1)
        self.sheet.lines(hatch, True, color=INK, lw=0.6)

    def force(self, at: ArrayLike, way: ArrayLike, outward: ArrayLike, length: float) -> Array:
        """Arrows onto points that are pressed, or off those pulled. Returns their outer ends."""
        inner, pulls = np.reshape(at, (-1, 2)), np.dot(way, outward) > 0
        outer = inner + unit(way) * length * self.sheet.point * (1 if pulls else -1)
        tails, tips = (inner, outer) if pulls else (outer, inner)
        self.sheet.arrows(tails, tips, RED, 1.4 if length >= ARROW else 0.7)
        return np.asarray(outer)

    def spread_force(self, ends: Array, way: ArrayLike, outward: ArrayLike) -> Array:
        count = max(round(np.hypot(*(ends[1] - ends[0])) * self.sheet.scale / 12), 2)
        outer = self.force(np.linspace(ends[0], ends[1], count), way, outward, 0.42 * ARROW)
        self.sheet.lines([outer[[0, -1]]], True, color=RED, lw=0.7)
        return outer


NewPen = Callable[[ArrayLike, tuple[float, float]], Pen]
"""Starts a view of some points, in this much room on the paper."""


def unit(vector: ArrayLike) -> Array:
    return np.asarray(np.asarray(vector) / (np.linalg.norm(vector) or 1.0))
