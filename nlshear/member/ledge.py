"""The [ledge] table: the flanges of an inverted-T beam, on which its point loads stand."""

from typing import Self

from pydantic import model_validator

from nlshear.body.shapes import SLACK
from nlshear.member.materials import Steel, one_bar
from nlshear.member.schema import Count, Diameter, KeyProblem, Position, Size, Table


class SpacedBars(Steel):
    """Equal bars at an even spacing. Once read, `diameter` is set."""

    alternatives = ((("size",), ("diameter",)),)

    size: str | None = None
    diameter: Diameter = 0.0
    spacing: Size
    cover: Size = 50.0
    """Clear, to the nearest face."""

    @property
    def bar_area(self) -> float:
        """What is left of it."""
        return self.left * one_bar(self.size, self.diameter)[1]

    @property
    def area_per_length(self) -> float:
        return self.bar_area / self.spacing

    @property
    def lost(self) -> float:
        """The area for each mm that has turned to rust."""
        return self.sound.area_per_length - self.area_per_length

    @property
    def inset(self) -> float:
        """From the face to the bars' centres."""
        return self.cover + self.diameter / 2

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        if self.given("size") and self.given("diameter"):
            raise KeyProblem("", "has size and diameter. Give one of them.")
        self.fill(diameter=one_bar(self.size, self.diameter)[0])
        if self.spacing < self.diameter:
            raise KeyProblem("spacing", "is less than the bars' diameter. Check its unit.")
        return self


class Hangers(SpacedBars):
    """Stirrups that lift the ledges' load to the top of the web, in addition to [stirrups]."""

    legs: Count = 2

    @property
    def area_per_length(self) -> float:
        return self.legs * self.bar_area / self.spacing


class Ledge(Table):
    """A ledge on each side of the web, level with the soffit. Each load stands on two pads.

    Once read, `start` and `end` are set.
    """

    width: Size
    """Projection from each face of the web."""
    height: Size
    start: Position = 0.0
    end: Position = 0.0
    pad_width: Size
    pad_centre: Size
    """From the face of the web."""
    bars: SpacedBars
    """The top legs of the loops that run across both ledges."""
    hangers: Hangers

    def holds(self, left: float, right: float) -> bool:
        return self.start - SLACK <= left and right <= self.end + SLACK
