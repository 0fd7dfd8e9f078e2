"""What an inspection gives."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Literal

from nlshear.errors import InputError
from nlshear.units import FORCE, LENGTH, Dimension, System

Amount = float | str
"""A number in the member's units, or text with its own: "0.4 in"."""
Gauge = Literal["deflection", "crack_width", "crack_slip"]
GAUGES: tuple[Gauge, ...] = ("deflection", "crack_width", "crack_slip")
AMOUNTS: dict[str, Dimension] = {
    **dict.fromkeys(GAUGES, LENGTH),
    "load": FORCE,
    "at": LENGTH,
    "clz_size": LENGTH,
    "demand": FORCE,
}


@dataclass(frozen=True)
class Site:
    """In the member's units."""

    readings: Mapping[Gauge, float]
    unloaded: bool = False
    load: float | None = None
    """The total load that acted when the readings were taken."""
    at: float | None = None
    clz_size: float | None = None
    demand: float | None = None


def site_data(units: System, unloaded: bool, given: Mapping[str, Amount | None]) -> Site:
    """`given` has some of `AMOUNTS`. One that is None is left out."""
    read = {name: _amount(name, value, units) for name, value in given.items() if value is not None}
    readings = {gauge: read.pop(gauge) for gauge in GAUGES if gauge in read}
    if not readings:
        raise InputError(
            "Give at least one reading: the deflection, the crack width or the crack slip."
        )
    return Site(readings, unloaded, **read)


def spoken(name: str) -> str:
    return name.replace("_", " ").replace("clz", "CLZ")


def _amount(name: str, value: Amount, units: System) -> float:
    """A finite value in the member's units. Only a place may be negative."""
    dimension = AMOUNTS[name]
    said = f"{'place of the crack, at' if name == 'at' else spoken(name)} = {str(value)[:60]}"
    if isinstance(value, str):
        try:
            number = dimension.parse(value, units) / dimension.size(units)
        except ValueError as error:
            raise InputError(f"The {said} {error}.") from None
    elif isinstance(value, Real) and not isinstance(value, bool):
        number = float(value)
    else:
        number = math.nan
    if not math.isfinite(number) or (number < 0 and name != "at"):
        fix = "Give its x in {}." if name == "at" else "Give its size in {}, without a sign."
        raise InputError(f"The {said} cannot be used. {fix.format(dimension.unit(units))}")
    return float(f"{number:.12g}")
