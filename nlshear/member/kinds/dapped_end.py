"""The dapped end of a beam. x runs from the nib's tip into the span; depths are from the top."""

import math
from dataclasses import replace
from typing import Annotated, Self

from pydantic import Field, ValidationInfo, model_validator

from nlshear.body.plane import Bearing, PlaneBody, Point, Push, Rebar, Restraint
from nlshear.body.shapes import SLACK, rectangle
from nlshear.member import plane_parts as parts
from nlshear.member.base import Member
from nlshear.member.kinds.corbel import Layer, PulledPlate
from nlshear.member.likeness import Family
from nlshear.member.materials import BarGroup, WebSteel, resolve_web_steel
from nlshear.member.schema import (
    Depth,
    Gap,
    KeyProblem,
    Reading,
    Size,
    Table,
    Thickness,
    quantity,
    reading,
)
from nlshear.units import ANGLE

_JOINT = 0.75
"""Of the height: how far behind the dap a crack at 45° from its foot meets the compression zone."""


class DappedShape(Table):
    """Once read, `length` is set."""

    width: Thickness
    height: Depth
    nib_length: Size
    nib_height: Depth
    length: Size = 0.0
    """From the tip to the section where the end is cut from its beam."""
    end_cover: Gap = 25.0
    """From a face to the ends of the bars that run toward it."""


class NibBars(Layer):
    """Once read, `length` is set."""

    length: Size = 0.0
    """From the tip to the bars' inner end, which is straight."""


class Hanger(BarGroup):
    """Vertical bars behind the dap; `count` is the number of legs."""

    x: Size


class DiagonalBars(BarGroup):
    """Bars that fall from the nib's top into the span, crossing the nib's soffit level at `x`."""

    x: Size
    angle: Annotated[float, quantity(ANGLE, 20, 70, "slope")] = 45.0


class DappedEnd(Member):
    """The load is the support's reaction. The body's origin is under the tip, at the soffit."""

    kind = "dapped end"
    family = Family.HALF_JOINT
    load_keys = ("support",)

    dapped_end: DappedShape
    bars: Annotated[tuple[Layer, ...], Field(min_length=1, max_length=100)]
    """The beam's own bars: from the dap's face if they lie below the nib, or else from the tip."""
    nib_bars: Annotated[tuple[NibBars, ...], Field(max_length=20)] = ()
    hangers: Annotated[tuple[Hanger, ...], Field(max_length=20)] = ()
    diagonal_bars: DiagonalBars | None = None
    stirrups: WebSteel | None = None
    web_bars: WebSteel | None = None
    support: PulledPlate

    @model_validator(mode="after")
    def _complete(self, info: ValidationInfo) -> Self:
        read, shape = reading(info), self.dapped_end
        if shape.nib_height >= shape.height:
            raise KeyProblem("dapped_end.nib_height", "leaves no dap. Give less than the height.")
        assumed = "The end is cut from its beam at twice the height from the dap."
        shape.default(read, assumed, length=shape.nib_length + 2 * shape.height)
        if shape.length < shape.nib_length + shape.height - SLACK:
            least = read.length(shape.nib_length + shape.height)
            raise KeyProblem(
                "dapped_end.length",
                f"is too short to hold the whole disturbed region. Give at least {least}.",
            )
        shape.state(read, "end_cover", "The bars end {} from the faces.")
        self.support.fit("support", shape.width, shape.nib_height, read)
        self.support.require_on("support", 0, shape.nib_length, read)
        if shape.end_cover >= min(self.support.x, shape.nib_height / 2):
            raise KeyProblem("dapped_end.end_cover", "keeps the bars from the support. Reduce it.")
        if not self.support.given("horizontal"):
            read.assume(
                "No horizontal force acts on the nib; the codes ask for 0.2 of the load. Give it "
                "as support.horizontal."
            )
        self._complete_bars(read)
        resolve_web_steel(self, shape.width, info)
        return self

    def _complete_bars(self, read: Reading) -> None:
        shape = self.dapped_end
        section = shape.width * shape.height
        for index, bars in enumerate(self.bars):
            bars.require_within(f"bars.{index}.depth", bars.depth, shape.height, read)
            bars.require_room(f"bars.{index}", section)
        if all(bars.depth <= shape.nib_height for bars in self.bars):
            raise KeyProblem("bars", "has no layer below the nib. Add the beam's bottom bars.")
        for name, given in (("nib bars", self.nib_bars), ("hangers", self.hangers)):
            if not given:
                read.assume(f"The end has no {name}.")
        for index, nib in enumerate(self.nib_bars):
            nib.require_within(f"nib_bars.{index}.depth", nib.depth, shape.nib_height, read)
            nib.require_room(f"nib_bars.{index}", section)
            assumed = "Nib bars without a length run on into the span."
            nib.default(read, assumed, length=shape.length)
            if nib.length <= shape.nib_length:
                raise KeyProblem(
                    f"nib_bars.{index}.length", "ends within the nib. Measure it from the tip."
                )
        for index, hanger in enumerate(self.hangers):
            hanger.require_room(f"hangers.{index}", section)
            self._require_behind_dap(f"hangers.{index}.x", hanger.x, read)
        if self.diagonal_bars is not None:
            self.diagonal_bars.require_room("diagonal_bars", section)
            self._require_behind_dap("diagonal_bars.x", self.diagonal_bars.x, read)

    def _require_behind_dap(self, key: str, x: float, read: Reading) -> None:
        low, high = self.dapped_end.nib_length, self.dapped_end.length
        if not low < x < high:
            raise KeyProblem(
                key,
                f"= {read.length(x)} is not behind the dap. Measure it from the tip, between "
                f"{read.length(low)} and {read.length(high)}.",
            )

    def plane_body(self) -> PlaneBody:
        shape, support = self.dapped_end, self.support
        top, dap, cut = shape.height, shape.nib_length, shape.length
        seat = top - shape.nib_height
        outline = (dap, 0.0), (cut, 0.0), (cut, top), (0.0, top), (0.0, seat), (dap, seat)
        webs = (90, self.stirrups), (0, self.web_bars)
        return PlaneBody(
            outline=outline,
            thickness=shape.width,
            rebars=self._rebars(),
            restraints=(
                Restraint(Bearing((cut, 0.0), (cut, top), shape.width), True, True, clamped=True),
            ),
            pushes=(Push(support.bearing(seat), (-support.horizontal, 1.0)),),
            shear_per_load=1.0,
            depth=(top + shape.nib_height) / 2,
            smeared=parts.smeared(webs, shape.width, outline, whole=True),
            stubs=(rectangle(dap + _JOINT * top, 0.0, cut, top),),
        )

    def _rebars(self) -> tuple[Rebar, ...]:
        shape = self.dapped_end
        top, cut, cover = shape.height, shape.length, shape.end_cover
        rebars = []
        for index, bars in enumerate(self.bars):
            start = cover + (shape.nib_length if bars.depth > shape.nib_height else 0)
            y = top - bars.depth
            rebars.append(parts.rebar(f"bars.{index}", bars, (start, y), (cut, y)))
        for index, nib in enumerate(self.nib_bars):
            y = top - nib.depth
            bar = parts.rebar(f"nib_bars.{index}", nib, (cover, y), (min(nib.length, cut), y))
            stops = nib.length < cut - SLACK
            rebars.append(replace(bar, ends=(nib.anchorage, "straight")) if stops else bar)
        lowest = min(cover, *(top - bars.depth for bars in self.bars))
        for index, hanger in enumerate(self.hangers):
            path = (hanger.x, top - cover), (hanger.x, lowest)
            bar = parts.rebar(f"hangers.{index}", hanger, *path)
            rebars.append(replace(bar, ends=(hanger.anchorage, hanger.anchorage)))
        if (diagonal := self.diagonal_bars) is not None:
            rebars.append(parts.rebar("diagonal_bars", diagonal, *self._diagonal(diagonal)))
        return tuple(rebars)

    def _diagonal(self, bars: DiagonalBars) -> tuple[Point, Point]:
        """From the cover of the nib down to the level of the lowest bars."""
        shape = self.dapped_end
        slope, seat = math.tan(math.radians(bars.angle)), shape.height - shape.nib_height
        drop = max(layer.depth for layer in self.bars) - shape.nib_height
        back = min(bars.x - shape.end_cover, (shape.nib_height - shape.end_cover) / slope)
        ahead = min(shape.length - bars.x, drop / slope)
        return (bars.x - back, seat + back * slope), (bars.x + ahead, seat - ahead * slope)
