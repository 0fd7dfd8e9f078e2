"""The peak of a capacity that is the least of several smooth ones, in few evaluations.

Such a function is nearly concave. Secants on each side of a gap bound it from above, and meet at a
kink, where a golden section would crawl.
"""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

_CLOSE = 3e-4  # the search ends when no more than this can be gained
_EQUAL = 1e-7  # values this near differ by rounding alone
FIRST_LOOKS = (0.12, 0.3, 0.6)  # of the range; closer together near the low end, where peaks lie
_MOST_LOOKS = 14
_JUMP = 0.01  # of the value: more than a rough value is out by
_NARROW = 0.03  # of x: a kink in so short a stretch is looked at first
_STRIDE, _GROWTH = 0.1, 2.5  # a step outward: at least this much of x, and so many times the last
Points = list[tuple[float, float]]


class _Gap(NamedTuple):
    """The most that the function can reach in a stretch, and where to look for that."""

    ceiling: float
    x: float
    is_urgent: bool = False


def highest(
    function: Callable[[float], float],
    low: float,
    high: float,
    looks: Iterable[float] = (),
    beat: float = 0.0,
) -> float:
    """Its x; of equal values, the first. The search ends early once it cannot `beat` a value."""
    if high - low <= 1e-9 * high:
        return low
    points = [(x, function(x)) for x in sorted(looks or _across(low, high)[1:-1])]
    if not any(y for _, y in points):
        points = [(x, function(x)) for x in _across(low, high)]
    for _ in range(_MOST_LOOKS):
        best = _first_best(points)
        value = points[best][1]
        gaps = [_between(points, k) for k in (best - 1, best) if 0 <= k < len(points) - 1]
        gaps += [_beyond(points[0], points[1], low)] if best == 0 else []
        gaps += [_beyond(points[-1], points[-2], high)] if best == len(points) - 1 else []
        if not (gaps := [gap for gap in gaps if gap.ceiling > max(value * (1 + _CLOSE), beat)]):
            break
        x = max(gaps, key=lambda gap: (gap.is_urgent, round(gap.ceiling / (value or 1), 7))).x
        points = sorted([*points, (x, function(x))])
    return points[_first_best(points)][0]


def _across(low: float, high: float) -> list[float]:
    """First looks over a whole range, with its ends."""
    return [low, *(low + (high - low) * share for share in FIRST_LOOKS), high]


def _first_best(points: Points) -> int:
    most = max(y for _, y in points)
    return next(n for n, (_, y) in enumerate(points) if y >= most * (1 - _EQUAL))


def _slope(one: tuple[float, float], two: tuple[float, float]) -> float:
    return (two[1] - one[1]) / (two[0] - one[0])


def _beyond(last: tuple[float, float], before: tuple[float, float], end: float) -> _Gap:
    """From the outermost point to the end of the range."""
    x, y = last
    step = max(_GROWTH * abs(x - before[0]), _STRIDE * x)
    ahead = end if step >= abs(end - x) else x + math.copysign(step, end - x)
    return _Gap(y + _slope(before, last) * (end - x), ahead)


def _between(points: Points, left: int) -> _Gap:
    """From a point to the next."""
    (x1, y1), (x2, y2) = pair = points[left : left + 2]
    width, chord = x2 - x1, _slope(*pair)
    before, after = math.inf, -math.inf
    if left:
        before = _slope(points[left - 1], pair[0])
    if left + 2 < len(points):
        after = _slope(pair[1], points[left + 2])
    # A function that jumps here outruns the secant from its lower side, which then bounds nothing.
    if (chord - before) * width > _JUMP * y2 and -math.inf < after < 0 < chord:
        return _Gap(y2 - after * width, x1 + width / 2)
    if (after - chord) * width > _JUMP * y1 and chord < 0 < before < math.inf:
        return _Gap(y1 + before * width, x1 + width / 2)
    # With a secant on one side only, a look close to the other end tells whether that is the peak.
    if math.isinf(before):
        return _Gap(y2 - after * width, x1 + width / 8 if y1 > y2 else x1 + width / 2)
    if math.isinf(after):
        return _Gap(y1 + before * width, x2 - width / 8 if y2 > y1 else x1 + width / 2)
    if before <= after:
        return _Gap(max(y1, y2), x1 + width / 2)
    run = min(max((chord - after) * width / (before - after), 0.0), width)
    ceiling = min(y1 + before * run, y2 + after * (run - width))
    if before > -after > 0:  # a miss costs less on the gentle side of the kink
        run += min(_CLOSE / 3 * ceiling / -after, (width - run) / 4)
    return _Gap(ceiling, x1 + min(max(run, width / 50), width * 49 / 50), width < _NARROW * x1)
