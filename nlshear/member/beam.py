"""A beam on supports. x runs along the span; depths are measured from the top."""

# ruff: noqa: SIM110 - every analysis asks these, and `any` takes three times as long as a loop

from itertools import pairwise
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from nlshear.body.plane import Point
from nlshear.body.shapes import SLACK
from nlshear.member.base import Member
from nlshear.member.corrosion import concrete_left
from nlshear.member.ledge import Ledge
from nlshear.member.loads import DistributedLoad, Load, Sized
from nlshear.member.materials import KeyedBars, PathBars, WebSteel, combined
from nlshear.member.openings import Opening
from nlshear.member.plates import Support
from nlshear.member.schema import Gap, KeyProblem, Size
from nlshear.member.section import (
    BarLayer,
    CrossSection,
    Development,
    ExtraStirrups,
    Section,
    SoffitPoint,
)

_CRUSHED_LENGTH = 0.25  # of the height: about the depth of a compression zone, or a strut's width


class LoadHangers(KeyedBars):
    """Upright bars that lift a hung load, in addition to [stirrups]; `count` is of all the legs.

    Once read, `length` is set.
    """

    length: Size = 0.0
    """Along the span, centred on the load."""


class PointLoad(Load):
    hung: bool = False
    """It pulls on the soffit, over the length of its plate."""
    hangers: LoadHangers | None = None

    @model_validator(mode="after")
    def _hangers_lift(self) -> Self:
        if self.hangers and not self.hung:
            raise KeyProblem("hangers", "lift a load from the soffit. Set hung = true on the load.")
        if self.hung and self.confinement:
            raise KeyProblem("confinement", "does not apply to a hung load. Remove it.")
        return self


class LineLoad(DistributedLoad):
    hung: bool = False
    """It pulls on the soffit, and the stirrups lift it."""


class Beam(Member):
    """Once read, supports and loads are in order of x, and both overhangs are set."""

    kind = "beam"
    load_keys = ("loads", "distributed_loads")
    alternatives = ((("overhang",), ("overhang_left", "overhang_right")),)
    companions = ("overhang_left", "overhang_right")

    section: Section
    soffit: Annotated[tuple[SoffitPoint, ...], Field(max_length=50)] = ()
    """Empty where it is level."""
    bars: Annotated[tuple[BarLayer, ...], Field(min_length=1, max_length=100)]
    stirrups: WebSteel | None = None
    extra_stirrups: Annotated[tuple[ExtraStirrups, ...], Field(max_length=50)] = ()
    web_bars: WebSteel | None = None
    supports: Annotated[tuple[Support, ...], Field(min_length=1, max_length=50)]
    loads: Annotated[tuple[PointLoad, ...], Field(max_length=200)] = ()
    distributed_loads: Annotated[tuple[LineLoad, ...], Field(max_length=50)] = ()
    self_weight: bool = False
    openings: Annotated[tuple[Opening, ...], Field(max_length=50)] = ()
    extra_bars: Annotated[tuple[PathBars, ...], Field(max_length=200)] = ()
    """Bars along any path, such as those that trim an opening."""
    ledge: Ledge | None = None
    overhang: Gap | None = None
    overhang_left: Gap = 0.0
    overhang_right: Gap = 0.0

    @property
    def applied_loads(self) -> tuple[Sized, ...]:
        return super().applied_loads if self.truss else self.loads + self.distributed_loads

    @property
    def start(self) -> float:
        return self.supports[0].x - self.overhang_left

    @property
    def end(self) -> float:
        return self.supports[-1].x + self.overhang_right

    @property
    def bottom_bars(self) -> tuple[BarLayer, ...]:
        return self.section_at().bottom_bars

    @property
    def top_bars(self) -> tuple[BarLayer, ...]:
        return self.section_at().top_bars

    @property
    def has_columns(self) -> bool:
        for support in self.supports:
            if support.column:
                return True
        return False

    @property
    def soffit_corners(self) -> list[float]:
        """The x of the beam's ends, and of each change in the soffit's slope."""
        return self.corners_between(self.start, self.end)

    def corners_between(self, low: float, high: float) -> list[float]:
        return [low, *(at.x for at in self.soffit if low + SLACK < at.x < high - SLACK), high]

    def height_at(self, x: float) -> float:
        if not self.soffit:
            return self.section.height
        return float(np.interp(x, [at.x for at in self.soffit], [at.height for at in self.soffit]))

    def soffit_at(self, x: float) -> float:
        """The soffit's y, which is zero where the beam is deepest."""
        return self.section.height - self.height_at(x)

    def base_below_axis(self, support: Support) -> float:
        """From half the section's height down to a column's base, or to a plate."""
        column = support.column.height if support.column else 0.0
        return self.section.height / 2 - self.soffit_at(support.x) + column

    def depth_of(self, bar: BarLayer, x: float) -> float:
        """Of a layer at x: bottom bars follow the soffit."""
        return bar.depth - (self.soffit_at(x) if bar.depth > self.section.height / 2 else 0.0)

    def path_of(self, bar: BarLayer) -> tuple[Point, ...]:
        """A layer's ends, and its points over the soffit's corners."""
        xs = self.corners_between(bar.start, bar.end)
        return tuple((x, self.section.height - self.depth_of(bar, x)) for x in xs)

    def section_at(
        self, x: float | None = None, development: Development | None = None
    ) -> CrossSection:
        """The concrete and the bars at x; with no x, the deepest section with every layer.

        Given their `development` lengths, the layers have only the area that is developed at x.
        """
        section, height, bars = self.section, self.section.height, self.bars
        if x is not None and (development or self.soffit or not _are_whole_at(bars, x)):
            x = min(max(x, self.start), self.end)
            height = self.height_at(x)
            bars = tuple(filter(None, (self._layer_at(bar, x, development) for bar in bars)))
        flange = section.flange_width, section.flange_thickness
        return CrossSection(section.width, height, bars, *flange)

    def _layer_at(self, bar: BarLayer, x: float, length: Development | None) -> BarLayer | None:
        share = bar.developed(x, length) if length else bar.there(x) * (bar.start <= x <= bar.end)
        depth = self.depth_of(bar, x) if self.soffit else bar.depth
        if share == 1 and depth == bar.depth:
            return bar
        return bar.model_copy(update={"depth": depth, "area": share * bar.area}) if share else None

    def stirrups_between(self, one: float, other: float) -> WebSteel | None:
        """The stirrups, extra ones included, where they are weakest between two positions."""
        if not (ends := self.stirrup_changes):
            return self.stirrups
        low, high = sorted((one, other))
        cuts = [low, *sorted(x for x in ends if low + SLACK < x < high - SLACK), high]
        stretches = (self._stirrups_at((left + right) / 2) for left, right in pairwise(cuts))
        return min(stretches, key=lambda steel: steel.ratio * steel.fy if steel else 0)

    @property
    def web_steel(self) -> tuple[WebSteel, ...]:
        return tuple(filter(None, (self.stirrups, *self.extra_stirrups, self.web_bars)))

    @property
    def has_rusted_web(self) -> bool:
        for steel in (self.stirrups, self.web_bars, *self.extra_stirrups):
            if steel and steel.loss:
                return True
        return False

    @property
    def stirrup_changes(self) -> set[float]:
        """The x at which extra stirrups, or corroded ones, start or end."""
        ends = set((self.stirrups and self.stirrups.stretch) or ())
        for extra in self.extra_stirrups:
            ends.update((extra.start, extra.end), extra.stretch or ())
        return ends

    def _stirrups_at(self, x: float) -> WebSteel | None:
        return combined(self._sets_at(x))

    def _sets_at(self, x: float) -> list[WebSteel]:
        extras = [extra for extra in self.extra_stirrups if extra.start <= x <= extra.end]
        return [steel.between(x, x) for steel in (*filter(None, [self.stirrups]), *extras)]

    def concrete_between(self, one: float, other: float) -> float:
        """The share of the web's width that the rust of its steel leaves to carry, between two
        positions: the least mean over a length in which concrete crushes."""
        if not self.has_rusted_web:
            return 1.0
        low, high = sorted((one, other))
        length = _CRUSHED_LENGTH * self.section.height
        if high - low < length:
            low, high = (low + high - length) / 2, (low + high + length) / 2
        ends = self.stirrup_changes | set((self.web_bars and self.web_bars.stretch) or ())
        cuts = np.array([low, *sorted(x for x in ends if low < x < high), high])
        left = [concrete_left(self._rust_at(x)) for x in (cuts[1:] + cuts[:-1]) / 2]
        starts = np.clip([*cuts, *(cuts - length)], low, high - length)[:, np.newaxis]
        return float((np.diff(np.clip(cuts, starts, starts + length)) @ left).min() / length)

    def _rust_at(self, x: float) -> float:
        level = self.web_bars.between(x, x).lost if self.web_bars else 0.0
        return level + sum(steel.lost for steel in self._sets_at(x))


def _are_whole_at(bars: tuple[BarLayer, ...], x: float) -> bool:
    for bar in bars:
        if bar.loss or not bar.start <= x <= bar.end:
            return False
    return True
