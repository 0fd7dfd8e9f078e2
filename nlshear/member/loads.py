"""The one model of loads, for every kind of member.

A file gives its loads as shares, or as dead and live sizes. Either way a back end reads two
numbers from each load: `held`, which stays, and `rising`, its part of what rises to failure.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, NamedTuple, Self

from pydantic import Field, PrivateAttr, ValidationInfo, model_validator

from nlshear.member.plates import Plate
from nlshear.member.schema import (
    KeyProblem,
    Measure,
    Position,
    Reading,
    Share,
    Table,
    Ways,
    as_typed,
    quantity,
    reading,
)
from nlshear.units import FORCE, LINE_LOAD, RATIO, System

_HEAVIEST = 2e8  # N; more than a tower's column carries, so likelier a size typed in N or lb
_HEAVIEST_PER_LENGTH = 2e4  # N/mm


@dataclass(frozen=True)
class PerLength:
    """A size in N/mm, until the load's length is known."""

    value: float


def _in_small_units(value: float, units: System) -> str | None:
    if not 0 < value * FORCE.size(units) < 1000 * _HEAVIEST:
        return None if value > 0 else "Give its size without a sign."
    return f'Write {value / 1000:g} or "{value:g} {"N" if units == "SI" else "lb"}".'


_TOTAL = quantity(FORCE, 0, _HEAVIEST, "load", _in_small_units)
_PER_LENGTH = quantity(LINE_LOAD, 0, _HEAVIEST_PER_LENGTH)


def _size(value: Any, info: ValidationInfo) -> Any:
    unit = value.strip().lower() if isinstance(value, str) else ""
    if unit.endswith(("lf", "sf")) or "/" in unit.lstrip("0123456789/ "):
        return PerLength(_PER_LENGTH.func(value, info))  # type: ignore[call-arg]
    return _TOTAL.func(value, info)  # type: ignore[call-arg]


LoadSize = Annotated[float | PerLength, Measure(_size, dimension=FORCE)]
LoadFactor = Annotated[float, quantity(RATIO, 0, 10, "load factor")]


class Sizes(NamedTuple):
    """Unfactored, in N: of one load, or of all together."""

    dead: float
    live: float


class Sized(Table):
    """The size of a load, whatever it stands on and whichever way it points."""

    dead: LoadSize | None = None
    live: LoadSize | None = None

    _held: float = PrivateAttr(default=0.0)
    _rising: float = PrivateAttr(default=1.0)

    @property
    def held(self) -> float:
        """The force in N that stays on it as the other loads rise."""
        held: float = (self.__pydantic_private__ or {})["_held"]
        return held

    @property
    def rising(self) -> float:
        """Its part of the load that rises to failure. A member's parts add up to 1."""
        rising: float = (self.__pydantic_private__ or {})["_rising"]
        return rising

    @property
    def is_sized(self) -> bool:
        return self.dead is not None or self.live is not None

    @property
    def sizes(self) -> Sizes:
        dead, live = self.dead, self.live
        return Sizes(
            dead if isinstance(dead, float) else 0.0, live if isinstance(live, float) else 0.0
        )

    @property
    def relative_size(self) -> float:
        """Beside the member's other loads, where none has a size."""
        return 1.0

    def spread_over(self, length: float) -> None:
        """Turn sizes per length into totals."""
        for key in Sizes._fields:
            if isinstance(size := getattr(self, key), PerLength):
                self.fill(**{key: size.value * length})


class Shared(Sized):
    """A load that may give its share of the total in place of a size."""

    alternatives: ClassVar[Ways] = ((("share",), ("dead", "live")),)

    share: Share = 1.0

    @property
    def relative_size(self) -> float:
        return self.share

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.is_sized and self.given("share"):
            raise KeyProblem(
                "share", "is given together with dead or live. Remove it: they give the size."
            )
        return self


class Load(Shared, Plate):
    """A downward load on a level plate."""

    alternatives = Shared.alternatives + Plate.alternatives


class DistributedLoad(Shared):
    """A uniform load on the top face. Once read, its sizes are totals."""

    start: Position
    end: Position

    @model_validator(mode="after")
    def _totals(self, info: ValidationInfo) -> Self:
        if any(self.sizes):
            unit = LINE_LOAD.unit(reading(info).units)
            reading(info).assume(
                f"A distributed load's size is its total, unless it has a unit such as {unit}."
            )
        self.spread_over(abs(self.end - self.start))
        return self


class Combination(Table):
    """Load factors. Once read, `dead_min`, for dead load that helps, is set."""

    name: Annotated[str, Field(min_length=1, max_length=100)]
    dead: LoadFactor
    live: LoadFactor = 0.0
    dead_min: LoadFactor = 0.0

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not self.given("dead_min"):
            self.fill(dead_min=self.dead)
        if self.dead_min > self.dead:
            raise KeyProblem(
                "dead_min", "is greater than dead. Give the lower factor, for load that helps."
            )
        if not self.dead and not self.live:
            raise KeyProblem(
                "", "has only factors of zero. Give dead or live, such as 1.2 and 1.6."
            )
        return self


def check_sizes(loads: Mapping[str, Sized], read: Reading) -> None:
    """Refuse loads, given by their keys, that cannot be analysed together."""
    sized = [key for key, load in loads.items() if load.is_sized]
    for key, load in loads.items():
        if sized and not load.is_sized:
            raise KeyProblem(
                key,
                f"has no size, and {sized[0]} has one. Give every load dead or live, in place of "
                "any share, or give none of them a size.",
            )
        for name in Sizes._fields:
            if isinstance(size := getattr(load, name), PerLength):
                raise KeyProblem(
                    f"{key}.{name}",
                    f"= {as_typed(LINE_LOAD.show(size.value, read.units))} is per length, and this "
                    f"load is not distributed. Give its force in {FORCE.unit(read.units)}.",
                )
    if sized and not any(any(load.sizes) for load in loads.values()):
        raise KeyProblem(sized[0], "is zero, as is every load. Give one a dead or a live size.")


def apportion(loads: Sequence[Sized]) -> None:
    """Settle what each of a member's loads holds, and its part of the load that rises.

    Dead loads rise too if there is no live load, or if they are in the live loads' proportions:
    the member then goes through the same states either way.
    """
    dead, live = [load.sizes.dead for load in loads], [load.sizes.live for load in loads]
    rising = live if any(live) else dead if any(dead) else [load.relative_size for load in loads]
    total, total_dead = sum(rising), sum(dead)
    alike = all(math.isclose(d, total_dead * r / total) for d, r in zip(dead, rising, strict=True))
    for load, size, part in zip(loads, dead, rising, strict=True):
        load._held, load._rising = 0.0 if alike else size, part / total
