"""How far a member may be from its prediction. docs/assess.md gives the basis of each figure."""

import math

from nlshear.result import Scatter
from nlshear.studies.assess.site import Gauge

Range = tuple[float, float]

FRACTILE = 1.645  # standard deviations to the 95th percentile
UNMEASURED_ERROR = (0.7, 1.4)
"""Test/predicted for a method that has no validated scatter."""
DEFORMATION_ERROR: dict[Gauge, float] = {"deflection": 1.25, "crack_width": 1.5, "crack_slip": 1.5}
"""The factor by which a predicted deformation may be too large or too small."""
RESOLUTION: dict[Gauge, float] = {"deflection": 0.2, "crack_width": 0.05, "crack_slip": 0.1}
"""How closely each can be read on site, in mm."""
KEPT = 0.3
"""The share of an elastic deformation that unloading leaves. Assumed, as is its range."""
KEPT_RANGE = (0.1, 0.5)
EARLIER_LOAD = 0.3
"""Of the capacity: the standard deviation of an earlier load's excess over the present one."""
OVERLOAD = 3
"""How many times an excess over the dead and live loads counts: such a load is less likely."""


def strength_error(scatter: Scatter | None) -> Range:
    """The 5th and 95th percentiles of test/predicted; the upper one is lognormal."""
    if scatter is None:
        return UNMEASURED_ERROR
    spread = math.sqrt(math.log(1 + scatter.cov**2))
    upper = scatter.mean * math.exp(FRACTILE * spread - spread**2 / 2)
    return min(scatter.p05, 1.0), max(upper, 1.0)


def strength_factor(reached: float, load: float, least: float, service: float = math.inf) -> float:
    """The likeliest strength of a member that looks as if it had carried more than its load.

    All are shares of the predicted capacity, and `least` is the low end of its range. A member of
    strength s has reached s × `reached`, so a weaker member and an earlier load each explain the
    gap. Least squares divides it between the two in the ratio of their variances.
    """
    variance = ((1 - least) / FRACTILE) ** 2
    gap = max(reached - load, 0.0) + (OVERLOAD - 1) * max(reached - max(load, service), 0.0)
    return max(1 - gap * reached * variance / (reached**2 * variance + EARLIER_LOAD**2), least)


def least_left(left: float) -> float:
    """The low end of a share that is left past the peak: its loss, suffered twice."""
    return left**2
