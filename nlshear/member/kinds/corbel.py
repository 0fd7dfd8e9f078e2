"""A corbel on a column. x runs outward from the column's face; depths are from the corbel's top."""

from typing import Annotated, Self

from pydantic import Field, ValidationInfo, model_validator

from nlshear.body.plane import Bearing, PlaneBody, Push, Restraint, SmearedSteel
from nlshear.body.shapes import SLACK, anticlockwise, rectangle
from nlshear.member import plane_parts as parts
from nlshear.member.base import Member
from nlshear.member.likeness import Family, Likeness
from nlshear.member.loads import Sized
from nlshear.member.materials import BarGroup, WebSteel, resolve_web_steel
from nlshear.member.plates import Plate
from nlshear.member.schema import Depth, Gap, KeyProblem, Size, Table, Thickness, quantity, reading
from nlshear.units import RATIO

_COLUMN_STEEL = ((90.0, 0.02), (0.0, 0.005))  # angle and ratio: enough that the corbel governs


class CorbelShape(Table):
    """Once read, `tip_height` and `column_depth` are set."""

    width: Thickness
    length: Size
    """From the column's face to the tip."""
    height: Depth
    """At the column's face."""
    tip_height: Size = 0.0
    column_depth: Size = 0.0
    end_cover: Gap = 25.0
    """From the tip to the ends of the bars."""


class Layer(BarGroup):
    depth: Size


class PulledPlate(Sized, Plate):
    horizontal: Annotated[float, quantity(RATIO, -4, 4, "multiple of the vertical force")] = 0.0
    """The force that pulls the plate toward the tip, over the vertical force. Its limit is more
    than a bearing can pass on, but short of a usual pull typed in per cent."""


class Corbel(Member):
    """The body's origin is where the corbel's underside meets the column."""

    kind = "corbel"
    load_keys = ("load",)

    corbel: CorbelShape
    bars: Annotated[tuple[Layer, ...], Field(min_length=1, max_length=100)]
    """Horizontal; `anchorage` is that of their end at the tip."""
    stirrups: WebSteel | None = None
    web_bars: WebSteel | None = None
    """The horizontal closed ties."""
    load: PulledPlate

    @model_validator(mode="after")
    def _complete(self, info: ValidationInfo) -> Self:
        read, shape = reading(info), self.corbel
        shape.default(
            read, "The corbel is as high at its tip as at the column.", tip_height=shape.height
        )
        if shape.tip_height > shape.height + SLACK:
            raise KeyProblem("corbel.tip_height", "is over the height at the column. Swap them.")
        shape.default(
            read, "The column is as deep as the corbel is high.", column_depth=shape.height
        )
        shape.state(read, "end_cover", "The bars end {} from the tip.")
        self.load.fit("load", shape.width, shape.height, read)
        self.load.require_on("load", 0, shape.length, read)
        if shape.length - shape.end_cover <= self.load.x:
            raise KeyProblem("corbel.end_cover", "stops the bars short of the load. Reduce it.")
        if not self.load.given("horizontal"):
            read.assume(
                "No horizontal force acts on the corbel; the codes ask for 0.2 of the load. Give "
                "it as load.horizontal."
            )
        for index, bars in enumerate(self.bars):
            bars.require_within(f"bars.{index}.depth", bars.depth, shape.tip_height, read)
            bars.require_room(f"bars.{index}", shape.width * shape.height)
        resolve_web_steel(self, shape.width, info)
        read.assume(
            "The column is not checked: it does not bend, it anchors the corbel's bars, and it has "
            "2 % of vertical and 0.5 % of horizontal steel."
        )
        return self

    def likeness(self, rising: float) -> Likeness:
        """The tie is the bars in the upper half, or failing those the highest layer."""
        shape = self.corbel
        upper = [bars for bars in self.bars if bars.depth <= shape.height / 2]
        tie = upper or [min(self.bars, key=lambda bars: bars.depth)]
        area = sum(bars.area for bars in tie)
        depth = shape.height - sum(bars.area * bars.depth for bars in tie) / area
        return Family.CORBEL, {
            "d": depth,
            "rho_l": area / (shape.width * depth),
            "a_d": self.load.x / depth,
            "rho_v": self.stirrups.ratio if self.stirrups else 0.0,
            "rho_h": self.web_bars.ratio * shape.height / depth if self.web_bars else 0.0,
            "pull": self.load.horizontal,
        }

    def plane_body(self) -> PlaneBody:
        shape, load = self.corbel, self.load
        width, top, tip, back = shape.width, shape.height, shape.length, -shape.column_depth
        base, head = -top / 2, 1.5 * top
        bracket = ((0.0, 0.0), (tip, top - shape.tip_height), (tip, top), (0.0, top))
        column = rectangle(back, base, 0.0, head)
        ends = (tip - shape.end_cover, back)
        return PlaneBody(
            outline=anticlockwise((*column[:2], *bracket, *column[2:])),
            thickness=width,
            rebars=tuple(
                parts.rebar(f"bars.{index}", bars, *((x, top - bars.depth) for x in ends))
                for index, bars in enumerate(self.bars)
            ),
            restraints=(
                Restraint(Bearing(column[0], column[1], width), False, True, clamped=True),
                Restraint(Bearing(column[0], column[3], width), True, False, clamped=True),
            ),
            pushes=(Push(load.bearing(top), (load.horizontal, -1.0)),),
            shear_per_load=1.0,
            depth=top,
            smeared=(
                *parts.smeared([(90, self.stirrups)], width, bracket),
                *parts.smeared([(0, self.web_bars)], width, rectangle(back, 0.0, tip, top)),
                *(
                    SmearedSteel(angle, ratio * width, max(bars.fy for bars in self.bars), column)
                    for angle, ratio in _COLUMN_STEEL
                ),
            ),
            stubs=(rectangle(back, base, back / 2, head), rectangle(back, base, 0.0, base / 2)),
        )
