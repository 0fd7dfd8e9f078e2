"""A beam's cross-section: its tables, and the concrete and the steel that they give at any x."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Annotated, NamedTuple, Self

from pydantic import model_validator

from nlshear.body.plane import Anchorage
from nlshear.member.materials import BarGroup, WebSteel
from nlshear.member.schema import BarRatio, KeyProblem, Position, Size, Table, quantity
from nlshear.units import LENGTH


class Section(Table):
    width: Annotated[float, quantity(LENGTH, 20, 50_000, "section width")]
    height: Annotated[float, quantity(LENGTH, 50, 50_000, "section height")]
    """Where the beam is deepest."""
    flange_width: Size = 0.0
    """Of a top flange, the web included; zero where there is none."""
    flange_thickness: Size = 0.0

    @model_validator(mode="after")
    def _flange(self) -> Self:
        if bool(self.flange_width) != bool(self.flange_thickness):
            missing = "flange_thickness" if self.flange_width else "flange_width"
            raise KeyProblem(missing, "is missing. A flange needs its width and its thickness.")
        if 0 < self.flange_width < self.width:
            raise KeyProblem(
                "flange_width", "is under the web's width. Give the whole width, the web included."
            )
        if self.flange_thickness >= self.height:
            raise KeyProblem("flange_thickness", "leaves no web. Give less than the height.")
        return self


class SoffitPoint(Table):
    """The beam's height at one x. The soffit is straight between points, and level past them."""

    x: Position
    height: Size


class BarLayer(BarGroup):
    """Longitudinal bars. Once read, their amount, both ends and each end's anchorage are set."""

    amounts = ("area", "ratio")

    depth: Size
    """From the top, where the beam is deepest."""
    ratio: BarRatio = 0.0
    start: Position = 0.0
    end: Position = 0.0
    anchorage_start: Anchorage = "full"
    anchorage_end: Anchorage = "full"

    @property
    def ends(self) -> tuple[tuple[float, Anchorage], tuple[float, Anchorage]]:
        """The x and the anchorage of the left end, and of the right."""
        return (self.start, self.anchorage_start), (self.end, self.anchorage_end)

    def developed(self, x: float, length: "Development") -> float:
        """The share of the yield force that the bars can have at x, growing from each end."""
        if not self.start <= x <= self.end:
            return 0.0
        shares = (
            abs(x - at) * self.grip(at, x) / length(self, how)
            for at, how in self.ends
            if how != "full"
        )
        return min([self.there(x), *shares])

    def there(self, x: float) -> float:
        """The area at x over `area`: over 1 beside a corroded stretch."""
        return self.between(x, x).area / self.area if self.loss else 1.0

    def grip(self, end: float, x: float) -> float:
        """The force that bond gives the bars from an end to x, over what it would give sound bars
        of `area`."""
        if not self.loss or x == end:
            return 1.0
        low, high = sorted((end, x))
        start, stop = self.stretch or (low, high)
        corroded = max(min(high, stop) - max(low, start), 0.0) / (high - low)
        return corroded * self.bond + (1 - corroded) / self.left

    @property
    def radius(self) -> float:
        """Of one bar where the user gave its size; otherwise zero, as the real bars are unknown."""
        return self.diameter / 2 if self.given("diameter") or self.given("size") else 0.0


Development = Callable[[BarLayer, Anchorage], float]
"""A back end's development length, for a layer that ends in this way."""


class ExtraStirrups(WebSteel):
    """Stirrups over one stretch of the beam, in addition to [stirrups]."""

    start: Position
    end: Position


class Layer(NamedTuple):
    """Bars at one level, as a calculation of bending sees them."""

    depth: float
    """From the compressed face."""
    area: float
    fy: float


def lumped(layers: Iterable[tuple[float, float, float]]) -> Layer:
    """Layers as one of the same area and yield force, at the centroid of their area."""
    total = moment = force = 0.0
    for depth, area, fy in layers:
        total += area
        moment += area * depth
        force += area * fy
    return Layer(moment / total, total, force / total)


@dataclass(slots=True, unsafe_hash=True)
class CrossSection:
    """The concrete and the longitudinal bars at one x. Depths are measured from the top."""

    width: float
    height: float
    bars: tuple[BarLayer, ...]
    flange_width: float = 0.0
    flange_thickness: float = 0.0

    @property
    def area(self) -> float:
        return self.block(self.height)[0]

    @property
    def inertia(self) -> float:
        """Of the concrete alone, about its centroid."""
        if not self.flange_width:
            return self.width * self.height**3 / 12
        area, centroid = self.block(self.height)
        about_top = self.width * self.height**3 + self._outstands * self.flange_thickness**3
        return about_top / 3 - area * centroid**2

    @property
    def _outstands(self) -> float:
        return max(self.flange_width - self.width, 0.0)

    def block(self, depth: float, sagging: bool = True) -> tuple[float, float]:
        """The concrete within this depth of the compressed face: its area and its centroid."""
        near = 0.0 if sagging else self.height - self.flange_thickness
        inside = min(max(depth - near, 0.0), self.flange_thickness)
        web, flange = self.width * depth, self._outstands * inside
        if not flange:
            return web, depth / 2
        return web + flange, (web * depth / 2 + flange * (near + inside / 2)) / (web + flange)

    @property
    def bottom_bars(self) -> tuple[BarLayer, ...]:
        return tuple(bar for bar in self.bars if bar.depth > self.height / 2)

    @property
    def top_bars(self) -> tuple[BarLayer, ...]:
        return tuple(bar for bar in self.bars if bar.depth <= self.height / 2)

    def layers(self, sagging: bool = True) -> tuple[Layer, ...]:
        """The bars, measured from the face that a moment of this sign compresses."""
        if sagging:
            return tuple([Layer(bar.depth, bar.area, bar.fy) for bar in self.bars])
        return tuple([Layer(self.height - bar.depth, bar.area, bar.fy) for bar in self.bars])

    def tie(self, sagging: bool = True) -> Layer | None:
        """All the bars in the half that such a moment stretches, as one layer."""
        stretched = []
        for bar in self.bars:
            if (depth := bar.depth if sagging else self.height - bar.depth) > self.height / 2:
                stretched.append((depth, bar.area, bar.fy))
        return lumped(stretched) if stretched else None
