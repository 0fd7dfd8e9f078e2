"""Where a knee joint's inner nodes give its truss the highest load."""

import math
from collections.abc import Callable
from functools import cache
from itertools import product

import numpy as np

from nlshear.stm.core.solve import Solution
from nlshear.stm.finder.geometry import Array
from nlshear.stm.finder.simplex import Simplex

Solver = Callable[..., Solution | None]
"""From a truss's sizes; None where they give none."""
_STARTS = (-0.5, 0, 0.5, 1), (-0.5, 0.5), (-1, 0)  # logarithms of each size over that by hand
_STEP, _SHORTEST, _PROBE = 0.5, 1e-3, 1e-5  # in those logarithms
_GAIN = 1e-5  # of the load: a step that promises less is not taken
_ROUNDS = 20


def best_inset(solved: Solver, most: float) -> float:
    """By ever finer scans, since the load jumps where a strut takes in bars or gets too flat."""

    @cache
    def load(step: int) -> float:
        solution = solved(inset(step))
        return round(solution.load, 3) if solution else 0.0

    def inset(step: int) -> float:
        return most * (0.01 + 0.99 * step / last)

    low, high = 0, (last := 24 * 4**4)
    for stride in (4**k for k in reversed(range(5))):
        best = max(range(low, high + 1, stride), key=load)
        low, high = max(best - stride, 0), min(best + stride, last)
    return inset(best)


def best_sizes(solved: Solver, by_hand: tuple[float, float, float]) -> tuple[float, float, float]:
    """From the best start for each count of panels, by easing the most used checks together."""
    scale = by_hand[0], by_hand[1], abs(by_hand[2] - 2 * by_hand[1])

    def sizes(logs: Array) -> tuple[float, float, float]:
        rise, outer, gap = (np.exp(logs) * scale).tolist()
        return rise, outer, 2 * outer + gap

    def uses(logs: Array) -> Array:
        """The logarithm of each check's utilisation for a unit load."""
        solution = solved(*sizes(logs))
        return (
            np.log(np.maximum(solution.uses, 1e-3) / solution.load)
            if solution
            else np.full(1, math.inf)
        )

    starts = [(logs, uses(logs)) for logs in map(np.array, product(*_STARTS))]
    starts.sort(key=lambda start: round(start[1].max(), 7))
    # Higher nodes may call for a panel more, which is another truss with other checks.
    firsts = {len(start[1]): start for start in reversed(starts)}
    ends = [_climbed(uses, *start) for start in firsts.values()]
    least = min(use for _, use in ends)
    return sizes(next(logs for logs, use in ends if use <= least + 10 * _GAIN))


def _climbed(uses: Callable[[Array], Array], logs: Array, now: Array) -> tuple[Array, float]:
    """By sequential linear programming, to where the greatest of the uses is least."""
    steps, simplex = np.full(3, _STEP), Simplex()
    for _ in range(_ROUNDS if np.isfinite(now).all() else 0):
        probed = [uses(logs + nudge) for nudge in _PROBE * np.eye(3)]
        slopes = np.array([(k - now) / _PROBE if len(k) == len(now) else 0 * now for k in probed]).T
        while True:
            move, gain = _easing(simplex, now, slopes, steps)
            if gain < _GAIN or steps.max() < _SHORTEST:
                return logs, now.max()
            then = uses(logs + move)
            if len(then) == len(now) and (got := now.max() - then.max()) > 0:
                break
            steps = np.minimum(steps, abs(move).max()) / 3
        logs, now = logs + move, then
        steps = np.minimum(steps * (2 if got > 0.7 * gain else 0.5), _STEP)
    return logs, now.max()


def _easing(simplex: Simplex, uses: Array, slopes: Array, steps: Array) -> tuple[Array, float]:
    """The move that lowers the greatest of the uses most, and by how much."""
    matrix = np.hstack([slopes, -slopes, np.ones((len(uses), 1))]).T
    columns, rows = np.nonzero(matrix)
    bounds = np.full(len(uses), -np.inf), uses.max() - uses
    simplex.constrain(np.bincount(columns, minlength=7), rows, matrix[columns, rows], *bounds)
    found = simplex.cheapest(np.array([*[_GAIN] * 6, -1]), np.array([*steps, *steps, 1]))
    return found[:3] - found[3:6], found[6]
