"""A response as a line of states: what each shows on site, and what the member keeps there.

A state is a fractional index into the response's points. It is infinite beyond their end.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nlshear.studies.assess.site import Gauge

Array = NDArray[np.float64]

_ELASTIC_UP_TO = 0.9  # of the peak; the secant there sets the most that unloading recovers
_ROUND_OFF = 1e-9


class Shares(NamedTuple):
    """The total load and the span's shear, each as a share of its value at the peak."""

    load: float
    shear: float


WHOLE, NOTHING = Shares(1.0, 1.0), Shares(0.0, 0.0)


class Place(NamedTuple):
    reached: Shares
    left: Shares | None
    """None where the response does not tell."""
    past_peak: bool
    beyond_curve: bool = False
    deflection: float | None = None
    """Where on the response the member rests, under load."""


@dataclass(frozen=True, eq=False)
class Course:
    """The load and the shear are shares of their values at the peak."""

    load: Array
    shear: Array
    deflection: Array
    gauges: Mapping[Gauge, Array]
    """What each would read at each point."""
    peak: int
    to_collapse: frozenset[Gauge] = frozenset()
    """The gauges that follow the failure until nothing is left."""

    def shown(self, gauge: Gauge, load: float | None, kept: float) -> Array:
        """What a gauge reads after each point, once the load has gone back to `load`.

        Unloading keeps a share of the elastic deformation, and all the rest. None is no unloading.
        """
        readings = self.gauges[gauge]
        if load is None:
            return readings
        reference = int(np.argmax(self.load >= _ELASTIC_UP_TO))
        elastic = np.maximum(self.load - load, 0) * readings[reference] / self.load[reference]
        stays = _up_to(readings, self.first_under(load))[-1]
        recovered = (1 - kept) * np.minimum(elastic, np.maximum(readings - stays, 0))
        shown: Array = readings - recovered
        return shown

    def first_under(self, load: float) -> float:
        """The state in which the member first carries a load, or else the peak."""
        return min(first_reaching(self.load, load), self.peak)

    def last_under(self, load: float) -> float:
        """The last state in which the member can rest with a load on it."""
        if load <= 0:
            return math.inf
        falls = self.peak + first_reaching(-self.load[self.peak :], -load)
        if falls == math.inf:
            return len(self.load) - 1 if self.to_collapse else math.inf
        if self._landing(falls) == falls:
            return falls
        # It falls to that load within a snap-back, where it cannot rest.
        return max(int(_up_to(self.deflection, falls).argmax()), self.peak)

    def shear_under(self, load: float) -> float:
        """On the way up. Above the peak, it rises in step with the load."""
        return float(_up_to(self.shear, self.first_under(load))[-1]) * max(load, 1.0)

    def place(self, state: float, gauge: Gauge) -> Place:
        """What the member has carried, and still can, in a state that this gauge led to."""
        if state <= self.peak:
            load, shear, rest = (
                float(_up_to(values, state).max())
                for values in (self.load, self.shear, self.deflection)
            )
            return Place(Shares(load, min(shear, 1.0)), WHOLE, past_peak=False, deflection=rest)
        landing = self._landing(state)
        if landing == math.inf:
            left = NOTHING if gauge in self.to_collapse else None
            return Place(WHOLE, left, past_peak=True, beyond_curve=True)
        load, shear = (  # a later rise is not credited
            max(float(_up_to(values, landing)[self.peak :].min()), 0.0)
            for values in (self.load, self.shear)
        )
        rest = float(_up_to(self.deflection, landing)[-1])
        return Place(WHOLE, Shares(load, shear), past_peak=True, deflection=rest)

    def _landing(self, state: float) -> float:
        """A member cannot rest within a snap-back: it jumps on until its deflection is regained."""
        if state == math.inf:
            return state
        so_far = _up_to(self.deflection, state)
        furthest = float(so_far.max())
        if so_far[-1] >= furthest * (1 - _ROUND_OFF):
            return state
        return first_reaching(self.deflection, furthest * (1 + _ROUND_OFF))


def first_reaching(values: Array, level: float) -> float:
    """The fractional index at which the values first reach a level; infinite if they never do."""
    after = int(np.argmax(values >= level))
    if values[after] < level:
        return math.inf
    if after == 0:
        return 0.0
    return after - float((values[after] - level) / (values[after] - values[after - 1]))


def _up_to(values: Array, index: float) -> Array:
    whole = int(index)
    step = values[whole + 1] - values[whole] if index > whole else 0.0
    return np.append(values[: whole + 1], values[whole] + (index - whole) * step)
