"""The states of a member that fit an inspection, and what the member keeps in them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from nlshear.studies.assess.placement import Array, Course, Place, Shares, first_reaching
from nlshear.studies.assess.prediction import Prediction
from nlshear.studies.assess.scatter import (
    DEFORMATION_ERROR,
    KEPT,
    KEPT_RANGE,
    RESOLUTION,
    Range,
    least_left,
    strength_factor,
)
from nlshear.studies.assess.site import Gauge
from nlshear.units import LENGTH


class Spread(NamedTuple):
    """Shares of the predicted capacity."""

    best: Shares
    low: Shares
    high: Shares


@dataclass(frozen=True)
class Estimate:
    gauge: Gauge
    """That of the reading which puts the member furthest on."""
    fits: bool
    """Whether one state gives every reading, and carries the load."""
    place: Place
    strength_factor: float
    reached: Spread
    left: Spread | None
    """None if the response does not tell."""
    share_range: Range
    """What the worst and the best state leave of the load, without the scatter of strength."""
    past_peak_range: tuple[bool, bool]
    may_have_peaked: bool
    """Whether a state that fits has reached the peak, or lies past it."""
    low_is_unknown: bool
    """Whether a state that fits lies where the response does not tell what is left."""


class _Scenario(NamedTuple):
    """One way in which the member may differ from its prediction."""

    course: Course
    load: float | None
    """The load now, as a share of this member's own peak; None if it is the greatest so far."""
    shown: Mapping[Gauge, Array]


class _Fit(NamedTuple):
    """The first and the last state that fit."""

    course: Course
    first: float
    last: float
    toughest: float
    """The most that may be left past the peak, if it falls inversely as the readings grow."""


class Reader:
    """Turns readings into estimates, for one prediction and one condition of load."""

    def __init__(self, prediction: Prediction, unloaded: bool, load: float | None) -> None:
        course, peak = prediction.course, prediction.expected.peak_load
        assert course is not None and peak is not None
        self._units = prediction.expected.units
        self._strengths = low, high = prediction.strength_range
        self._service = prediction.service_load / peak
        self._load = None if load is None else load / peak
        now = prediction.dead_load / peak if unloaded and load is None else self._load
        self.expected = _scenario(course, now, KEPT)
        loads = [now] if not self._load else [self._load / by for by in (low, 1.0, high)]
        self._scenarios = [
            _scenario(other, share, kept)
            for other in prediction.courses
            for share in loads
            for kept in ((KEPT,) if now is None else (KEPT, *KEPT_RANGE))
        ]

    def __call__(self, readings: Mapping[Gauge, float]) -> Estimate:
        course = self.expected.course
        states = {gauge: self._state(gauge, value) for gauge, value in readings.items()}
        gauge = max(states, key=lambda gauge: (states[gauge], gauge in course.to_collapse))
        state, fits = states[gauge], list(self._fitting(readings, self._load))
        consistent = bool(fits)
        if not consistent:  # the worst reading then stands alone
            fits = list(self._fitting({gauge: readings[gauge]}, None))
        elif own := [fit for fit in fits if fit.course is course]:
            state = min(state, max(fit.last for fit in own))
        if self._load is not None:
            state = max(state, course.first_under(self._load))
        return self._estimate(gauge, course.place(state, gauge), fits, consistent)

    def _state(self, gauge: Gauge, reading: float) -> float:
        """Where the expected response first gives a reading, or ends within its scatter."""
        course, shown = self.expected.course, self.expected.shown[gauge]
        state = first_reaching(shown, reading)
        near = reading <= shown.max() * DEFORMATION_ERROR[gauge] and gauge in course.to_collapse
        return len(shown) - 1 if state == math.inf and near else state

    def _fitting(self, readings: Mapping[Gauge, float], load: float | None) -> Iterator[_Fit]:
        for course, share, shown in self._scenarios:
            first, last, toughest = 0.0, math.inf, 1.0
            if load and share is not None:
                if share > 1 + 1e-9:
                    continue
                first, last = course.first_under(share), course.last_under(share)
            if not all(gauge in shown for gauge in readings):
                continue
            for gauge, reading in readings.items():
                error, step = DEFORMATION_ERROR[gauge], RESOLUTION[gauge] / LENGTH.size(self._units)
                least, most = min(reading / error, reading - step), reading * error
                first = max(first, first_reaching(shown[gauge], least))
                last = min(last, first_reaching(shown[gauge], max(most, reading + step)))
                if least > 0:
                    toughest = min(toughest, shown[gauge][: course.peak + 1].max() / least)
            if first <= last:
                yield _Fit(course, first, last, float(toughest))

    def _estimate(self, gauge: Gauge, best: Place, fits: list[_Fit], consistent: bool) -> Estimate:
        low, high = self._strengths
        factor, carried = 1.0, Shares(0.0, 0.0)
        if self._load is not None:
            factor = strength_factor(best.reached.load, self._load, low, self._service)
            if consistent:  # a member has at least the strength for the load that is on it
                carried = Shares(self._load, self.expected.course.shear_under(self._load))
        firsts = [fit.course.place(fit.first, gauge) for fit in fits]
        lasts = [fit.course.place(fit.last, gauge) for fit in fits]
        places = [best, *firsts, *lasts]

        def spread(best: Shares, shares: list[Shares]) -> Spread:
            def scaled(by: float, values: Shares) -> Shares:
                pairs = zip(values, carried, strict=True)
                return Shares(*(max(factor * by * value, least) for value, least in pairs))

            least, most = (Shares(*map(end, zip(*shares, strict=True))) for end in (min, max))
            return Spread(scaled(1.0, best), scaled(low, least), scaled(high, most))

        lefts = [Shares(*map(least_left, place.left or (0.0, 0.0))) for place in places]
        lefts += [place.left for place in places if place.left]
        lefts += [Shares(fit.toughest, fit.toughest) for fit in fits if fit.toughest < 1]
        return Estimate(
            gauge,
            consistent,
            best,
            factor,
            reached=spread(best.reached, [place.reached for place in places]),
            left=best.left and spread(best.left, lefts),
            share_range=(factor * min(lefts).load, factor * max(lefts).load),
            past_peak_range=(all(p.past_peak for p in places), any(p.past_peak for p in places)),
            may_have_peaked=any(place.reached.load >= 1 for place in lasts),
            low_is_unknown=any(place.left is None for place in places),
        )


def _scenario(course: Course, load: float | None, kept: float) -> _Scenario:
    return _Scenario(course, load, {g: course.shown(g, load, kept) for g in course.gauges})
