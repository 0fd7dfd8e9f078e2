"""Concrete and reinforcement, as every kind of member describes them."""

import math
import re
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import BeforeValidator, Field, PrivateAttr, ValidationInfo, model_validator

from nlshear.body.plane import WEB_DIAMETER, Anchorage, Corrosion, Ductility
from nlshear.body.shapes import SLACK
from nlshear.member.corrosion import LEAST_LEFT, bond_left, ductility_left
from nlshear.member.schema import (
    FC_RANGE,
    FT_RANGE,
    FU_RANGE,
    Count,
    Diameter,
    KeyProblem,
    Position,
    Reading,
    Size,
    SteelArea,
    Table,
    WebRatio,
    YieldStress,
    as_typed,
    quantity,
    reading,
    strength,
)
from nlshear.units import INCH, LENGTH, RATIO, UNIT_WEIGHT

STEEL_MODULUS = 200_000.0
_MOST_STEEL = 0.12  # of a section; more cannot be placed, so it is a slip

_GRADES = (  # yield stress, the tensile strength over it, and the strain at that strength
    (420.0, 1.25, 0.09),  # ASTM A706 Grade 60, by ACI 318-19, Tables 20.2.1.3(b) and (c)
    (500.0, 1.08, 0.05),  # class B of EN 1992-1-1:2004, Table C.1
    (600.0, 1.08, 0.05),  # the highest grade of that table
    (1000.0, 1.05, 0.025),  # its class A, for cold-worked steel
)
_SHORTEST_STRETCH = 10.0  # mm; a shorter one is likelier to be in metres or feet
_OPEN_END = 1e7  # mm; beyond any position
_DIGITS = 6  # of a ductility, so that a change of units leaves it as it is

_US_BARS = {  # ASTM A615: diameter in inches, area in square inches
    2: (0.250, 0.05), 3: (0.375, 0.11), 4: (0.500, 0.20), 5: (0.625, 0.31), 6: (0.750, 0.44),
    7: (0.875, 0.60), 8: (1.000, 0.79), 9: (1.128, 1.00), 10: (1.270, 1.27), 11: (1.410, 1.56),
    14: (1.693, 2.25), 18: (2.257, 4.00),
}  # fmt: skip
BAR_SIZES = {f"#{n}": (d * INCH, a * INCH**2) for n, (d, a) in _US_BARS.items()} | {
    # CSA G30.18
    "10M": (11.3, 100.0), "15M": (16.0, 200.0), "20M": (19.5, 300.0), "25M": (25.2, 500.0),
    "30M": (29.9, 700.0), "35M": (35.7, 1000.0), "45M": (43.7, 1500.0), "55M": (56.4, 2500.0),
}  # fmt: skip
"""Diameter and area of one bar, by its designation."""


def one_bar(size: str | None, diameter: float | None) -> tuple[float, float]:
    """Diameter and area of a bar given by its designation or its diameter."""
    if size is None:
        if not diameter:
            raise KeyProblem("diameter", "is missing. Give a diameter or a size.")
        return diameter, math.pi * diameter**2 / 4
    try:
        return BAR_SIZES[re.sub(r"^NO\.?", "#", size.replace(" ", "").upper())]
    except KeyError:
        known = ", ".join(BAR_SIZES)
        raise KeyProblem(
            "size",
            f"= {as_typed(size)} is not a bar size. Give a diameter instead, or one of {known}.",
        ) from None


class Concrete(Table):
    """`ft` and `modulus` are None unless measured; each back end then uses its own law."""

    fc: Annotated[float, strength(*FC_RANGE, "concrete strength")]
    aggregate_size: Annotated[float, quantity(LENGTH, 1, 150, "size of aggregate")] = 15.0
    ft: Annotated[float, strength(*FT_RANGE, "tensile strength")] | None = None
    modulus: Annotated[float, strength(5000, 70_000, "concrete modulus")] | None = None
    unit_weight: Annotated[float, quantity(UNIT_WEIGHT, 1e-5, 6e-5)] = 2.4e-5

    @model_validator(mode="after")
    def _complete(self, info: ValidationInfo) -> Self:
        self.state(reading(info), "aggregate_size", "concrete.aggregate_size is {}.")
        if self.ft is not None and self.ft > self.fc / 4:
            raise KeyProblem("ft", "is over a quarter of fc. Give the tensile strength.")
        return self


def _strain_hint(value: float, _: object) -> str | None:
    return f'Write {value / 100:g} or "{value:g} %".' if 0.5 <= value <= 30 else None


def _loss_hint(value: float, _: object) -> str:
    if 1 < value <= 100:
        return f'Write {value / 100:g} or "{value:g} %".'
    return "Write the share that is lost, from 0 to 1."


class Steel(Table):
    """Reinforcement of any form. `fu` and `rupture_strain` are None unless given.

    Once read, its `amounts` and its `ductility` are those that `loss` leaves. Code that knows
    nothing of the stretch therefore takes the loss everywhere; `between` gives the steel elsewhere.
    """

    amounts: ClassVar[tuple[str, ...]] = ()
    """The keys that hold an area or a ratio."""
    takes_a_stretch: ClassVar[bool] = False
    """Whether any method can tell its corroded stretch from the rest."""

    fy: YieldStress
    fu: Annotated[float, strength(*FU_RANGE, "tensile strength")] | None = None
    rupture_strain: Annotated[float, quantity(RATIO, 0.002, 0.3, "strain", _strain_hint)] | None = (
        None
    )
    """Of a bare bar at its greatest force."""
    loss: Annotated[float, quantity(RATIO, 0, 1, "share of the area", _loss_hint)] = 0.0
    """The share of the area that is lost to corrosion, at the weakest section."""
    loss_start: Position | None = None
    loss_end: Position | None = None
    """The x between which it is lost; by default, all along."""

    @property
    def left(self) -> float:
        """The share of the area."""
        return max(1 - self.loss, LEAST_LEFT)

    @property
    def sound(self) -> Self:
        """The steel as it was built."""
        if not self.loss:
            return self
        amounts = {key: getattr(self, key) / self.left for key in self.amounts}
        return self.model_copy(update={"loss": 0.0, **amounts})

    @property
    def stretch(self) -> tuple[float, float] | None:
        """The x between which it has corroded, if that is not all along."""
        if not self.loss or not self.takes_a_stretch:
            return None
        start, end = self.loss_start, self.loss_end
        if start is None and end is None:
            return None
        return -_OPEN_END if start is None else start, _OPEN_END if end is None else end

    @property
    def corrosion(self) -> Corrosion | None:
        return Corrosion(self.left, self.ductility, self.bond, self.stretch) if self.loss else None

    @property
    def bond(self) -> float:
        """The share of its bond strength. Only bars that end rely on it."""
        return 1.0

    def between(self, one: float, other: float) -> Self:
        """The steel where it is weakest between two x."""
        corrosion = self.corrosion
        return self.sound if corrosion and not corrosion.reaches(one, other) else self

    def fill_sound(self, **amounts: float) -> None:
        """Set its amounts from those that it had as built. For validators only."""
        self.fill(**{key: self.left * amount for key, amount in amounts.items()})

    @property
    def ductility(self) -> Ductility:
        """As given, or else by the grade. Between two grades it is interpolated."""
        grades, ratios, strains = zip(*_GRADES, strict=True)
        ratio, usual = (float(np.interp(self.fy, grades, column)) for column in (ratios, strains))
        strain = self.rupture_strain or usual
        # A bar that breaks early has had less strain in which to harden.
        ratio = self.fu / self.fy if self.fu else 1 + (ratio - 1) * min(strain / usual, 1)
        found = Ductility(max(ratio, 1.0), strain)
        if self.loss:
            found = ductility_left(found, self.fy / STEEL_MODULUS, self.loss)
        return Ductility(*(round(value, _DIGITS) for value in found))

    @model_validator(mode="after")
    def _corroded(self, info: ValidationInfo) -> Self:
        read, start, end = reading(info), self.loss_start, self.loss_end
        if start is not None and end is not None and end - start < _SHORTEST_STRETCH - 1e-6:
            raise KeyProblem(
                "loss_end",
                f"= {read.length(end)} is not {read.length(_SHORTEST_STRETCH)} or more past "
                f"loss_start. Give both as an x of the member, or {read.unit_advice}.",
            )
        if (start is not None or end is not None) and not self.given("loss"):
            raise KeyProblem("loss", "is missing. Give the share lost in the stretch, such as 0.2.")
        self.fill_sound(**{key: getattr(self, key) for key in self.amounts})
        return self

    @model_validator(mode="after")
    def _yields_first(self) -> Self:
        if self.fu and round(self.fu / self.fy, _DIGITS) < 1:
            raise KeyProblem("fu", "is less than fy. Give the tensile strength, or leave it out.")
        if self.rupture_strain and self.rupture_strain <= (least := self.fy / STEEL_MODULUS):
            raise KeyProblem(
                "rupture_strain",
                f"is not past the yield strain of {least:.4f}. Give the whole strain at fu.",
            )
        return self


class BarGroup(Steel):
    """Equal bars side by side. Once read, `area` (the total) and `diameter` are both set."""

    alternatives = ((("diameter",), ("size",), ("area",), ("ratio",)),)
    amounts: ClassVar[tuple[str, ...]] = ("area",)
    takes_a_stretch = True

    count: Count
    diameter: Diameter = 0.0
    size: str | None = None
    area: SteelArea = 0.0
    anchorage: Anchorage = "full"

    _in_links: bool = PrivateAttr(default=True)

    @property
    def bond(self) -> float:
        return bond_left(self.diameter, self.loss, self._in_links) if self.loss else 1.0

    @model_validator(mode="after")
    def _amount(self) -> Self:
        ways = [k for k in ("diameter", "size", "area", "ratio") if k in type(self).model_fields]
        used = [key for key in ways if self.given(key)]
        if len(used) != 1:
            found = f"has {' and '.join(used)}" if used else "gives no amount of steel"
            raise KeyProblem("", f"{found}. Give exactly one of {', '.join(ways)}.")
        if used == ["area"]:
            self.fill_area(self.sound.area)
        elif used != ["ratio"]:
            diameter, area = one_bar(self.size, self.diameter)
            self.fill(diameter=diameter)
            self.fill_sound(area=area * self.count)
        return self

    def fill_area(self, area: float) -> None:
        self.fill(diameter=math.sqrt(4 * area / (math.pi * self.count)))
        self.fill_sound(area=area)

    def require_room(self, key: str, section: float) -> None:
        if self.area / self.left > _MOST_STEEL * section:
            raise KeyProblem(key, "is over 12 % of the section. Check its size and count.")

    def require_within(self, key: str, at: float, height: float, read: Reading) -> None:
        """Check that bars this far from one face lie between it and the opposite one."""
        radius = self.diameter / 2
        read.require_between(key, at, radius, height - radius, "puts the bars outside the concrete")


class KeyedBars(BarGroup):
    """The bars of a support or a load. These are put in order of x, so they keep their key."""

    _key: str = PrivateAttr(default="")

    @property
    def key(self) -> str:
        return self._key

    def place(self, key: str, section: float) -> None:
        self._key = key
        self.require_room(key, section)


def _pair(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError("is not a point. Write [x, y].")
    return value


Place = Annotated[tuple[Position, Position], BeforeValidator(_pair)]


class PathBars(BarGroup):
    """Bars along a path of points. Once read, both ends' anchorage is set."""

    path: Annotated[tuple[Place, ...], Field(min_length=2, max_length=200)]
    """Along the bars' centre, through the corners that they would have if unrounded."""
    bend_radius: Size | None = None
    """To the inside of the bars, at every corner."""
    anchorage_start: Anchorage = "full"
    anchorage_end: Anchorage = "full"
    side_cover: Size | None = None
    bundled: bool = False

    @model_validator(mode="after")
    def _ends(self) -> Self:
        for index, (one, two) in enumerate(pairwise(self.path)):
            if one == two:
                raise KeyProblem(f"path.{index + 1}", "repeats the point before it. Remove it.")
        for key in ("anchorage_start", "anchorage_end"):
            if not self.given(key):
                self.fill(**{key: self.anchorage})
        return self


class WebSteel(Steel):
    """Stirrups or horizontal web bars. Once `resolve` has run, `ratio` is set."""

    alternatives = (
        (("ratio",), ("legs", "size", "diameter", "spacing")),
        (("size",), ("diameter",)),
    )
    companions = ("spacing",)
    amounts = ("ratio",)
    takes_a_stretch = True

    ratio: WebRatio = 0.0
    legs: Count | None = None
    size: str | None = None
    diameter: Diameter | None = None
    spacing: Size | None = None
    leg_spacing: Size | None = None
    """The widest distance between legs across the width."""

    @model_validator(mode="before")
    @classmethod
    def _none_needs_no_strength(cls, data: Any) -> Any:
        if isinstance(data, dict) and _is_zero(data.get("ratio")) and _is_zero(data.get("fy", 0)):
            return {**data, "fy": "400 MPa", "fu": None}  # any valid stress: it acts on no area
        return data

    @property
    def bar_diameter(self) -> float:
        """As given, or else the one that is assumed."""
        return self.diameter or WEB_DIAMETER

    @property
    def lost(self) -> float:
        """The ratio that has turned to rust."""
        return self.sound.ratio - self.ratio

    def runs(self, start: float, end: float) -> list[tuple[Self, float, float]]:
        """The steel from `start` to `end`, as the parts in which it is corroded or sound."""
        cuts = [start, *(x for x in self.stretch or () if start + SLACK < x < end - SLACK), end]
        return [(self.between(*run), *run) for run in pairwise(cuts)]

    def resolve(self, key: str, width: float, info: ValidationInfo) -> None:
        """Derive the ratio for a web of this width. `key` names this table in errors."""
        bars = [name for name in ("legs", "size", "diameter") if self.given(name)]
        if self.given("ratio"):
            if bars:
                raise KeyProblem(key, f"has ratio and {bars[0]}. Give the ratio or the bars.")
            if self.spacing is None and self.ratio > 0:
                reading(info).assume(
                    f"With no {key}.spacing given, spacing limits are taken as met."
                )
            elif self.ratio > 0:
                reading(info).assume(
                    f"The steel is that of {key}.ratio; the spacing given does not change it."
                )
            return
        if (
            self.legs is None
            or self.spacing is None
            or self.given("size") == self.given("diameter")
        ):
            raise KeyProblem(
                key, "is incomplete. Give ratio, or legs, size or diameter, and spacing."
            )
        try:
            diameter, area = one_bar(self.size, self.diameter)
        except KeyProblem as problem:
            raise KeyProblem(f"{key}.{problem.key}", str(problem)) from None
        ratio = self.legs * area / (width * self.spacing)
        if ratio > 0.05:
            raise KeyProblem(f"{key}.spacing", f"gives {ratio:.1%} of steel. Check its unit.")
        if self.spacing < diameter:
            raise KeyProblem(f"{key}.spacing", "is less than the bars' diameter. Check its unit.")
        self.fill(diameter=diameter)
        self.fill_sound(ratio=ratio)


def resolve_web_steel(table: Table, width: float, info: ValidationInfo, path: str = "") -> None:
    """Derive the ratios of a table's `stirrups` and `web_bars`. `path` leads to it, for errors."""
    for key in ("stirrups", "web_bars"):
        if steel := getattr(table, key):
            steel.resolve(path + key, width, info)


def require_cover(key: str, cover: float, diameter: float, room: float, read: Reading) -> None:
    if cover + diameter >= room:
        raise KeyProblem(
            f"{key}.cover",
            f"= {read.length(cover)} leaves no room for the bars. Cover and diameter together "
            f"must be under {read.length(room)}.",
        )


def combined(sets: list[WebSteel]) -> WebSteel | None:
    """Sets of web steel as one, of the same area and yield force, detailed like the heaviest."""
    ratio = sum(steel.ratio for steel in sets)
    if ratio == 0:
        return None
    fy = sum(steel.ratio * steel.fy for steel in sets) / ratio
    heaviest = max(sets, key=lambda steel: steel.ratio)
    fu = heaviest.fu and heaviest.fu * fy / heaviest.fy
    return heaviest.model_copy(update={"ratio": ratio, "fy": fy, "fu": fu})


def _is_zero(value: Any) -> bool:
    if isinstance(value, str):
        return re.fullmatch(r"\s*0+([.,]0*)?\s*[%A-Za-z]*", value) is not None
    return value is not False and value == 0
