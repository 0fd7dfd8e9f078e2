"""What every table of a member file shares: quantities with units, known keys, stated defaults."""

import json
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from numbers import Real
from pathlib import Path
from typing import Annotated, Any, ClassVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo

from nlshear.body.shapes import SLACK
from nlshear.units import ANGLE, AREA, FORCE, LENGTH, RATIO, STRESS, Dimension, System, one


@dataclass
class Reading:
    """The context of one read: the file's units and folder, and the defaults taken so far."""

    units: System
    folder: Path
    assumptions: list[str] = field(default_factory=list)

    def assume(self, sentence: str) -> None:
        if sentence not in self.assumptions:
            self.assumptions.append(sentence)

    def length(self, value: float) -> str:
        return LENGTH.show(value, self.units)

    @property
    def unit_advice(self) -> str:
        usual, other = ("mm", '"1.7 m"') if self.units == "SI" else ("inches", '"6 ft"')
        return f"check the unit: a bare number is in {usual}, unlike {other}"

    def require_between(self, key: str, value: float, low: float, high: float, fault: str) -> None:
        if not low - SLACK <= value <= high + SLACK:
            limits = f"{self.length(low)} to {self.length(high)}"
            raise KeyProblem(key, f"= {self.length(value)} {fault}. Give a value from {limits}.")


def reading(info: ValidationInfo) -> Reading:
    """The read in progress; a table built directly in code is in SI units."""
    return info.context if isinstance(info.context, Reading) else Reading("SI", Path())


class KeyProblem(ValueError):
    """A fault in `key`, a dotted path below the table that raises it. The text follows the key."""

    def __init__(self, key: str, text: str) -> None:
        super().__init__(text)
        self.key = key


Ways = tuple[tuple[tuple[str, ...], ...], ...]


class Table(BaseModel):
    """An immutable table of a member file, held in N, mm and MPa."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,
    )

    alternatives: ClassVar[Ways] = ()
    """For each quantity, its ways of being given, each a group of keys. An override of a key in
    one way removes the keys of the others."""
    companions: ClassVar[tuple[str, ...]] = ()
    """Keys of `alternatives` that may stand beside any way, and so remove nothing."""

    def given(self, key: str) -> bool:
        """Whether the user wrote this key."""
        return key in self.__pydantic_fields_set__

    def _private(self, name: str) -> Any:
        """Ten times quicker than pydantic's own way to a private attribute."""
        return (self.__pydantic_private__ or {})[name]

    def fill(self, **values: Any) -> None:
        """Complete derived and default values. For validators only."""
        self.__dict__.update(values)

    def default(self, read: Reading, sentence: str, **values: Any) -> None:
        """Fill in those of these keys that the user left out, and say so."""
        for key in values.keys() - self.model_fields_set:
            self.fill(**{key: values[key]})
            read.assume(sentence)

    def state(self, read: Reading, key: str, sentence: str) -> None:
        """Say that a length was left at its default, which takes the place of {}."""
        if not self.given(key):
            read.assume(sentence.format(read.length(getattr(self, key))))


def as_typed(value: Any) -> str:
    """A value much as it stands in a file, cut short for a message."""
    if isinstance(value, float):
        return repr(float(value))
    try:
        text = json.dumps(value, ensure_ascii=False, default=str)
    except (ValueError, TypeError, RecursionError):
        return "…"
    return text if len(text) <= 60 else f"{text[:59]}…"


_ROUNDING = 1e-12  # keeps a value on a limit valid after a change of units
_NEAR_MISS = 1.5  # a value within this factor of a limit is likelier meant than a slip of unit
Hint = Callable[[float, System], str | None]


@dataclass(frozen=True)
class Measure(BeforeValidator):
    """The validator of a quantity."""

    dimension: Dimension = RATIO

    def __get_pydantic_json_schema__(self, *_: Any) -> dict[str, Any]:
        si, us = self.dimension.unit("SI"), self.dimension.unit("US")
        units = f"In {si}" + f" or {us}, as `units` says" * (si != us)
        text = f"{units}, or in quotes with its own unit." if si else 'A number, or as in "1.5 %".'
        return {"type": ["number", "string"], "description": text}


def quantity(
    dimension: Dimension,
    low: float,
    high: float,
    noun: str = "",
    hint: Hint | None = None,
    low_with_unit: float | None = None,
) -> BeforeValidator:
    """A validator that converts a number or a string with its unit, and checks its range.

    `low` and `high` are internal values. `hint` may recognise a slip of unit in a bare number
    and word the fix. `low_with_unit` replaces `low` where the unit is written, and so no slip.
    """

    def convert(value: Any, info: ValidationInfo) -> float:
        units = reading(info).units
        if isinstance(value, str):
            try:
                internal = dimension.parse(value, units)
            except ValueError as error:
                raise ValueError(f"= {as_typed(value)} {error}.") from None
        elif isinstance(value, int | float | Real) and not isinstance(value, bool):
            huge = isinstance(value, int) and abs(value) > 1e300
            internal = math.nan if huge else float(value) * dimension.size(units)
        else:
            raise ValueError(f"= {as_typed(value)} is not {one(dimension.name)}. Write a number.")
        if not math.isfinite(internal):
            raise ValueError(f"= {as_typed(value)} is not a finite number. Write the actual value.")
        bare = not isinstance(value, str) or value.strip()[-1].isdigit()
        least = low if bare or low_with_unit is None else low_with_unit
        if least - _ROUNDING * abs(least) <= internal <= high + _ROUNDING * abs(high):
            return internal
        fix = hint(internal / dimension.size(units), units) if hint and bare else None
        # A number nearer the range than this is likelier to be in inches, or meant as it stands.
        in_metres = internal < max(1, low / 10) and low <= 1000 * internal <= high
        if bare and dimension is LENGTH and units == "SI" and in_metres:
            fix = f'Write {1000 * internal:g} or "{internal:g} m".'
        unit = {"in": "inches"}.get(dimension.unit(units), dimension.unit(units))
        limits = f"from {dimension.show(low, units)} to {dimension.show(high, units)}"
        in_unit = f" in {unit}" if bare and unit else ""
        raise ValueError(
            f"= {as_typed(value)} is not {one(noun or dimension.name)}{in_unit}. "
            + (fix or f"Write a value {limits}.")
        )

    return Measure(convert, dimension=dimension)


def strength(low: float, high: float, noun: str) -> BeforeValidator:
    """A stress whose error names the unit in which the number would make sense."""

    def hint(value: float, units: System) -> str | None:
        if low / _NEAR_MISS < value * STRESS.size(units) < low:
            return None
        for unit in ("psi", "MPa", "ksi", "GPa"):
            internal = value * STRESS.sizes[unit.lower()]
            if low <= internal <= high:
                return f'Write {STRESS.show(internal, units).split()[0]} or "{value:g} {unit}".'
        return None

    return quantity(STRESS, low, high, noun, hint)


def steel_ratio(high: float) -> BeforeValidator:
    """A fraction whose error recognises a percentage typed bare."""

    def hint(value: float, _: System) -> str | None:
        if _NEAR_MISS * high <= value <= 100 * high:
            return f'Write {value / 100:g} or "{value:g} %".'
        return f"Write a fraction from 0 to the limit of {high:g}, which is {100 * high:g} %."

    return quantity(RATIO, 0, high, "steel ratio", hint)


def _not_a_truth_value(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"= {as_typed(value)} is not a count. Write a whole number.")
    return value


Size = Annotated[float, quantity(LENGTH, 1, 200_000, "size")]
Thickness = Annotated[float, quantity(LENGTH, 20, 50_000, "thickness", low_with_unit=8)]
"""The webs of scale models are under 20 mm, but a bare number so small is likelier in inches."""
Depth = Annotated[float, quantity(LENGTH, 50, 50_000, "depth")]
Gap = Annotated[float, quantity(LENGTH, 0, 200_000, "distance")]
Position = Annotated[float, quantity(LENGTH, -1e6, 1e6, "position")]
Diameter = Annotated[float, quantity(LENGTH, 2, 120, "bar diameter")]
SteelArea = Annotated[float, quantity(AREA, 1, 5e6, "steel area")]
Force = Annotated[float, quantity(FORCE, 1, 1e10)]
Angle = Annotated[float, quantity(ANGLE, -360, 360)]
FC_RANGE, FT_RANGE = (7.0, 200.0), (0.3, 15.0)
"""What a member file takes for its concrete's strengths, in MPa."""
FY_RANGE, FU_RANGE = (150.0, 2000.0), (150.0, 2500.0)
"""Likewise, for its steel's."""
YieldStress = Annotated[float, strength(*FY_RANGE, "yield stress")]
BarRatio = Annotated[float, steel_ratio(0.12)]
WebRatio = Annotated[float, steel_ratio(0.05)]
Share = Annotated[float, quantity(RATIO, 1e-6, 1e6, "relative size")]
Count = Annotated[int, Field(ge=1, le=1000), BeforeValidator(_not_a_truth_value)]
