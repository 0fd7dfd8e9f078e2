"""Bearing plates, and the steel that confines the concrete behind them."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, ClassVar, Literal, Self

from pydantic import model_validator

from nlshear.body.plane import Bearing, Hoops, Point
from nlshear.body.shapes import SLACK
from nlshear.member.materials import KeyedBars, Steel, WebSteel
from nlshear.member.schema import (
    Gap,
    KeyProblem,
    Position,
    Reading,
    Size,
    Table,
    Ways,
    WebRatio,
    quantity,
)
from nlshear.units import LENGTH

Settlement = Annotated[float, quantity(LENGTH, 0, 500, "downward settlement")]


class Confinement(Steel):
    """Steel that confines the node at a plate, in addition to the web steel.

    Each ratio is over the beam's whole width. Once read, `length` and `depth` are set.
    """

    amounts = ("vertical_ratio", "horizontal_ratio", "cross_ratio")

    vertical_ratio: WebRatio = 0.0
    horizontal_ratio: WebRatio = 0.0
    cross_ratio: WebRatio = 0.0
    """Of the ties through the thickness."""
    length: Size = 0.0
    """Extent along the span."""
    depth: Size = 0.0
    """Extent into the member from the plate."""
    offset: Position = 0.0
    """The x of the confined region's centre, less that of the plate."""

    @model_validator(mode="after")
    def _some_steel(self) -> Self:
        if not any(map(self.given, self.amounts)):
            raise KeyProblem(
                "", "gives no steel. Give vertical_ratio, horizontal_ratio or cross_ratio."
            )
        return self

    @property
    def hoops(self) -> Hoops:
        return Hoops(**{key: getattr(self, key) for key in Hoops.__annotations__})

    def resolve(self, plate: float, height: float, read: Reading) -> None:
        """Complete the extent, for a plate of this length on a member of this height."""
        past = "Confining steel runs a quarter of the height past each end of its plate."
        self.default(read, past, length=plate + height / 2)
        into = "Confining steel reaches half the height into the member."
        self.default(read, into, depth=height / 2)


class Pad(Table):
    """The size of a plate, wherever it lies. A round one is the square of equal area."""

    alternatives: ClassVar[Ways] = ((("plate", "plate_width", "plate_gap"), ("diameter",)),)
    companions: ClassVar[tuple[str, ...]] = ("plate_width", "plate_gap")

    plate: Size = 0.0
    diameter: Size | None = None
    plate_width: Size = 0.0
    confinement: Confinement | None = None

    @model_validator(mode="after")
    def _square(self) -> Self:
        if self.diameter:
            for key in filter(self.given, Pad.alternatives[0][0]):
                raise KeyProblem(key, "is given together with diameter. Give one or the other.")
            self.fill(plate=self.diameter * math.sqrt(math.pi) / 2)
        return self

    def fit(self, key: str, width: float, height: float, read: Reading, widest: float = 0) -> None:
        """Complete it on a member of this width and height, whose face may be `widest` across."""
        part, widest = "web" if widest else "concrete", widest or width
        if self.confinement:
            self.confinement.resolve(self.plate, height, read)
        if self.diameter:
            read.assume("A round column or pad is the square of equal area, cut to its face.")
            self.fill(plate_width=min(self.plate, widest))
            return
        gap = getattr(self, "plate_gap", 0.0)
        if gap and not self.given("plate_width"):
            raise KeyProblem(f"{key}.plate_width", "is missing. Give the total of both halves.")
        assumed = f"Plates without a plate_width are as wide as the {part}."
        self.default(read, assumed, plate_width=width)
        if self.plate_width + gap > widest + SLACK:
            most = read.length(widest) + ", plate_gap included" * bool(gap)
            raise KeyProblem(
                f"{key}.plate_width", f"is wider than the concrete. Give at most {most}."
            )

    def between(self, start: Point, end: Point) -> Bearing:
        hoops = self.confinement.hoops if self.confinement else None
        return Bearing(start, end, self.plate_width, hoops)


class Plate(Pad):
    """A level plate. Once read, `plate` and `plate_width` are set."""

    x: Position
    plate_gap: Gap = 0.0
    """If not zero, the plate is two halves this far apart across the width."""

    @model_validator(mode="after")
    def _has_length(self) -> Self:
        if not self.plate:
            raise KeyProblem("plate", "is missing. Give its length, or a round one's diameter.")
        return self

    @property
    def extent(self) -> tuple[float, float]:
        return self.x - self.plate / 2, self.x + self.plate / 2

    def bearing(self, y: float) -> Bearing:
        """The plate on a level face at this height."""
        left, right = self.extent
        return self.between((left, y), (right, y))

    def require_on(self, key: str, start: float, end: float, read: Reading) -> None:
        """Check that the plate lies on the face between two x."""
        if self.plate > end - start + SLACK:
            longest = read.length(end - start)
            raise KeyProblem(f"{key}.plate", f"is longer than its face. Give at most {longest}.")
        low, high = start + self.plate / 2, end - self.plate / 2
        read.require_between(f"{key}.x", self.x, low, high, "puts the plate off the concrete")


def require_apart(key: str, plates: Mapping[int, Plate], read: Reading) -> None:
    """Refuse plates of one face, given by their places in the list `key`, that overlap."""
    for one, two in pairwise(sorted(plates, key=lambda index: plates[index].x)):
        if plates[two].extent[0] < plates[one].extent[1] - SLACK:
            raise KeyProblem(
                f"{key}.{two}.x",
                f"= {read.length(plates[two].x)} makes its plate overlap that of {key}.{one}. "
                f"Move it, or {read.unit_advice}.",
            )


class ColumnBars(KeyedBars):
    """All of a column's bars; `anchorage` is that of their upper ends, in the beam."""

    cover: Size = 50.0
    """Clear, to the column's faces and to the beam's top."""

    @property
    def inset(self) -> float:
        return self.cover + self.diameter / 2


class Column(Table):
    """A column cast with the beam. Its section is its support's `plate` by `plate_width`."""

    height: Annotated[float, quantity(LENGTH, 100, 100_000, "column height")]
    """Clear, from its base to the soffit."""
    base: Literal["fixed", "pinned"] = "fixed"
    bars: ColumnBars
    ties: WebSteel | None = None


class Support(Plate):
    indirect: bool = False
    """The beam hangs from another member here, rather than bearing on a plate."""
    settlement: Settlement = 0.0
    column: Column | None = None

    @property
    def column_rows(self) -> tuple[tuple[float, float], ...]:
        """The x and the area of the column's bars: along each face, and the rest in the middle."""
        if self.column is None:
            return ()
        bars = self.column.bars
        spaces = bars.count * self.plate_width / (2 * (self.plate + self.plate_width))
        in_face = min(round(spaces) + 1, bars.count // 2)
        reach = self.plate / 2 - bars.inset
        rows = (-reach, in_face), (0.0, bars.count - 2 * in_face), (reach, in_face)
        return tuple((self.x + off, bars.area * count / bars.count) for off, count in rows if count)
