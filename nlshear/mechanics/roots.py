"""Roots of a function. scipy.optimize takes longer to import than a hundred analyses by 2PKT."""

from collections.abc import Callable

_HALVINGS = 44  # leave 6e-14 of the interval
_TOLERANCE = 1e-9
_LEAST_STEP = 1e-3  # of the interval, so that a huge value at one end cannot stall the search


def last_where(holds: Callable[[float], bool], start: float, end: float) -> float:
    """The value, on the way from `start` to `end`, at which `holds` stops being true."""
    for _ in range(_HALVINGS):
        middle = (start + end) / 2
        start, end = (middle, end) if holds(middle) else (start, middle)
    return (start + end) / 2


def root(excess: Callable[[float], float], low: float, high: float) -> float:
    """Where a continuous, relative excess rises through zero, or the end that is nearest to it."""
    under, over = excess(low), excess(high)
    if under >= 0 or over <= 0:
        return low if under >= 0 else high
    return sum(_narrowed(excess, low, high, under, over)) / 2


def crossing(excess: Callable[[float], float], low: float, high: float) -> tuple[float, float]:
    """Narrow an interval over which a costly function rises through zero.

    The two ends come back equal at a root, and on either side of a jump.
    """
    return _narrowed(excess, low, high, excess(low), excess(high))


def _narrowed(
    excess: Callable[[float], float], low: float, high: float, under: float, over: float
) -> tuple[float, float]:
    """The Illinois method, from the excess at both ends."""
    side = 0
    while high - low > _TOLERANCE * abs(high):
        margin = _LEAST_STEP * (high - low)
        x = (low * over - high * under) / (over - under)
        x = low + margin if x < low + margin else high - margin if x > high - margin else x
        value = excess(x)
        if abs(value) < _TOLERANCE:
            return x, x
        if value < 0:
            low, under, over, side = x, value, over / 2 if side < 0 else over, -1
        else:
            high, over, under, side = x, value, under / 2 if side > 0 else under, 1
    return low, high
