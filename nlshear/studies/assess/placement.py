"""Placing a reading on a response: how far the member has come, and what it can still carry."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nlshear.result import Result

Array = NDArray[np.float64]
Gauge = Literal["deflection", "crack_width", "crack_slip"]
GAUGES: tuple[Gauge, ...] = ("deflection", "crack_width", "crack_slip")

_ELASTIC_UP_TO = 0.9  # of the peak; the secant there sets the most that unloading recovers
_LATER = 1 + 1e-9


class Place(NamedTuple):
    """Shears are shares of the capacity."""

    reached: float
    left: float
    past_peak: bool
    beyond_curve: bool = False
    deflection: float | None = None
    """Where on the response the member rests, under load."""


@dataclass(frozen=True, eq=False)
class GaugeCurve:
    """A response, with what one gauge would read at each of its points."""

    deflection: Array
    shear: Array
    readings: Array
    dead_shear: float = 0.0
    """What stays on after unloading."""

    @property
    def peak(self) -> int:
        return int(self.shear.argmax())

    def unloaded(self, kept: float) -> "GaugeCurve":
        """The readings after unloading from each point, which keeps a share of the elastic part."""
        reference = int(np.argmax(self.shear >= _ELASTIC_UP_TO * self.shear.max()))
        elastic = (
            np.maximum(self.shear - self.dead_shear, 0)
            * self.readings[reference]
            / self.shear[reference]
        )
        dead = _first_reaching(self.shear, self.dead_shear)
        stays = list(_up_to(self.readings, dead))[-1] if dead else 0.0
        recovered = (1 - kept) * np.minimum(elastic, np.maximum(self.readings - stays, 0))
        return GaugeCurve(self.deflection, self.shear, self.readings - recovered)

    def place(self, reading: float) -> Place:
        """The first point of the response that gives this reading."""
        capacity = float(self.shear.max())
        at = _first_reaching(self.readings, reading)
        if at is None:
            return Place(1.0, 0.0, past_peak=True, beyond_curve=True)
        if at <= self.peak:
            reached, rest = max(_up_to(self.shear, at)), max(_up_to(self.deflection, at))
            return Place(reached / capacity, 1.0, past_peak=False, deflection=rest)
        # A member cannot rest within a snap-back: it jumps on until its deflection grows again.
        furthest = max(_up_to(self.deflection, at)) * _LATER
        landing = _first_reaching(self.deflection, furthest)
        if landing is None:
            return Place(1.0, 0.0, past_peak=True, beyond_curve=True)
        left = min(_up_to(self.shear[self.peak :], landing - self.peak))
        return Place(1.0, max(left, 0.0) / capacity, past_peak=True, deflection=furthest)

    def unseen(self) -> float:
        """The share of the capacity that the member carries before the gauge shows anything."""
        rising = slice(self.peak + 1)
        return float(
            self.shear[rising][self.readings[rising] <= 0].max(initial=0) / self.shear.max()
        )


def gauge_curve(result: Result, gauge: Gauge, dead_load: float = 0.0) -> GaugeCurve | None:
    """None where the method has no curve, or none that this gauge can be read against."""
    curve = result.curve
    if curve is None and result.peak_shear and result.deflection_at_peak:
        return _straight_line(result, gauge)
    if curve is None or len(curve.shear) < 2 or not curve.shear.max() > 0:
        return None
    if curve.deflection[curve.shear.argmax()] <= 0:
        return None
    values = curve.deflection
    if gauge != "deflection":
        values = result.details.get("along_curve", {}).get(gauge)
        if values is None:
            return None
    readings = np.nan_to_num(np.array(values, dtype=float))
    at = _first_reaching(curve.load, dead_load) if dead_load else None
    dead_shear = 0.0 if at is None else list(_up_to(curve.shear, at))[-1]
    return GaugeCurve(curve.deflection, curve.shear, readings, dead_shear)


def _straight_line(result: Result, gauge: Gauge) -> GaugeCurve | None:
    """A straight line to the point of failure, for a method that gives only that point."""
    peak = {"deflection": result.deflection_at_peak, **result.details.get("at_peak", {})}
    if not peak.get(gauge) or peak["deflection"] <= 0:
        return None
    ends = (peak["deflection"], result.peak_shear, peak[gauge])
    deflection, shear, readings = (np.array([0.0, end]) for end in ends)
    return GaugeCurve(deflection, shear, readings)


def _first_reaching(values: Array, level: float) -> float | None:
    """The fractional index at which the values first reach a level."""
    after = int(np.argmax(values >= level))
    if values[after] < level:
        return None
    if after == 0:
        return 0.0
    return after - float((values[after] - level) / (values[after] - values[after - 1]))


def _up_to(values: Array, index: float) -> Iterator[float]:
    yield from values[: int(index) + 1].tolist()
    yield float(np.interp(index, np.arange(len(values)), values))
