"""The strongest of a family of trusses with a few free dimensions, in few trials.

Two trials tell how each check's strength changes with a dimension. The truss's own programme, with
the dimensions as further unknowns, then shows where the checks cross: that is the next trial.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from nlshear.stm.core.demand import Demand, utilisations
from nlshear.stm.core.programme import Programme, Source
from nlshear.stm.core.solve import Solution
from nlshear.stm.core.statics import Array

Point = tuple[float, ...]
_CLOSE = 8e-4  # the search ends when no more than this can be gained
_EQUAL = 1e-7  # loads this near differ by rounding alone
_AT_THE_CAP = 1e-5  # of a load that no shape can pass
_AT_A_WALL = 0.999  # of the way to a weaker trial
_MOST_TRIALS = 16  # three or four mostly do; the rest are for closing in on a jump
PROBE = 0.12
"""Of a dimension's range: the first step along it."""
_TOWARD = 0.4  # of the way to a weaker trial, where the slopes point past that
_LOADED = 0.01  # the utilisation from which a check tells how it changes
_ASKEW = 0.3  # the sine of the least angle at which a trial tells of a further direction
_STEEPEST = 4.0  # the most that a strength is taken to change between two trials


@dataclass
class Slopes:
    """Along each dimension. They serve later searches of like trusses too."""

    members: dict[str, int] = field(default_factory=dict)
    probed: int = 0
    """How many of the dimensions they are known for."""
    drift: Array = field(default_factory=lambda: np.zeros(0))
    """Of each member's force, over the load, with the redundants held."""
    table: Array = field(default_factory=lambda: np.zeros(0))
    """Of each check's strength, over its size."""
    keys: list[object] = field(default_factory=list)
    """Which check each row is for."""

    def of(self, keys: list[object]) -> Array:
        if keys == self.keys:
            return self.table
        rows, none = dict(zip(self.keys, self.table, strict=True)), np.zeros(self.drift.shape[1])
        return np.array([rows.get(key, none) for key in keys])


def strongest(
    solved: Callable[[Point], Solution | None],
    starts: Sequence[Point],
    bounds: tuple[Point, Point],
    slopes: Slopes,
    worth: tuple[float, float] = (0.0, math.inf),
    room: float = math.inf,
) -> Point:
    """The best that was tried, from the best of the `starts`, one of which must stand.

    The search is `worth` going on with while it may beat one load, and has not reached another.
    The dimensions may together be no more than `room`.
    """
    low, high = np.array(bounds)
    size = float((high - low).max())
    tried = [(np.array(start), solved(start)) for start in starts]
    most = max(found.load for _, found in tried if found) * (1 - _EQUAL)
    here, best = next((at, found) for at, found in tried if found and found.load >= most)
    if size <= 1e-9 * high.max():
        return tuple(here.tolist())
    if slopes.members != best.truss.position:
        slopes.members, slopes.probed, slopes.keys = best.truss.position, 0, []
        slopes.drift, slopes.table = np.zeros((len(best.forces), len(low))), np.zeros(0)
    weaker = [(at, found) for at, found in tried if at is not here]
    slopes.probed = max(slopes.probed, int(any(found for _, found in weaker)))
    axis = len(low)
    for _ in range(_MOST_TRIALS):
        if slopes.probed:
            # What a probe of a further dimension did not foresee is put down to that dimension.
            known = list(np.eye(len(low))[:axis]) if 0 < axis < len(low) else []
            _learn(slopes, best.source, here, weaker[-1:] if known else weaker, known)
        if best.load > worth[1] * (1 - _AT_THE_CAP):
            break
        gain, step = 0.0, np.zeros(len(low))
        if slopes.probed:
            spare = low - here, high - here, min(room - here.sum(), len(low) * size)
            gain, step = _planned(
                best.source, slopes, *spare, [at - here for at, _ in weaker], size
            )
        if (axis := slopes.probed) < len(low):
            span = (high - low)[axis]
            probe = max(PROBE * span, min(_ASKEW * abs(step).max(), span / 2))
            is_full = here[axis] + probe > high[axis] or (here + step).sum() + probe > room
            step[axis] = -probe if is_full and here[axis] > low[axis] else probe
            step[:axis] -= max((here + step).sum() - room, 0.0)
            slopes.probed += 1
        elif gain < _CLOSE or best.load * (1 + gain) < worth[0] or abs(step).max() < 1e-5 * size:
            break
        there = np.clip(here + step, low, high)
        if not (step := there - here).any():
            continue
        other = solved(tuple(there.tolist()))
        if other and other.load > best.load * (1 + _EQUAL):
            if other.truss.position != slopes.members:
                return strongest(solved, [tuple(there.tolist())], bounds, slopes, worth, room)
            here, there, best, other = there, here, other, best
        elif not other and slopes.probed > axis and len(weaker) < 2:
            slopes.probed, high = axis, np.where(step > 0, there, high)
        weaker.append((there, other))
    return tuple(here.tolist())


def _keys(demands: Sequence[Demand]) -> list[object]:
    """What makes a check the same one in a like truss."""
    keys: dict[object, None] = {}
    for demand in demands:
        key: object = demand.part, demand.weights[0][0] if demand.weights else -1
        while key in keys:
            key = (key,)
        keys[key] = None
    return list(keys)


def _learn(
    slopes: Slopes,
    best: Source,
    here: Array,
    others: list[tuple[Array, Solution | None]],
    known: list[Array],
) -> None:
    """From the same forces in the nearest other trusses, one for each dimension.

    Along the `known` directions, and across those to the other trusses, the slopes stay.
    """
    forces, load, keys = best.forces, best.load, _keys(best.demands)
    table, own, least = slopes.of(keys), list[float](), _ASKEW / (4 if known else 1)
    steps = [
        (at - here, found.source)
        for at, found in others
        if found and found.truss.position == slopes.members
    ]
    for step, other in sorted(steps, key=lambda pair: pair[0].dot(pair[0])):
        across = step - sum(way * way.dot(step) / way.dot(way) for way in known)
        if across.dot(across) < least**2 * step.dot(step):
            continue
        known.append(across)
        along = across / across.dot(across)
        demands = other.checks.at(forces, other.checks.zones(best.states))
        own, theirs = (
            own or utilisations(best.demands, forces, load),
            utilisations(demands, forces, load),
        )
        if len(theirs) != len(own):
            theirs = list(map(dict(zip(_keys(demands), theirs, strict=True)).get, keys, own))
        pairs = zip(own, theirs, strict=True)
        ratios = np.array([a / b if a > _LOADED < b else 1.0 for a, b in pairs])
        table += (ratios.clip(1 / _STEEPEST, _STEEPEST) - 1 - table.dot(step))[:, None] * along
        unknowns = [*[forces[index] for index in other.statics.pivots.free.tolist()], load, 1.0]
        drift = (other.statics.table.dot(unknowns) - forces) / load
        slopes.drift += (drift - slopes.drift.dot(step))[:, None] * along
        if len(known) == len(here):
            break
    slopes.table, slopes.keys = table, keys


def _planned(
    source: Source,
    slopes: Slopes,
    low: Array,
    high: Array,
    most: float,
    ways: list[Array],
    size: float,
) -> tuple[float, Array]:
    """The share that the load may gain, and the step to that.

    It lies from `low` to `high`, and adds up to no more than `most`. Each weaker trial is a wall
    across the way to it.
    """
    programme = Programme(source.checks, source.statics, slopes.drift * (source.load * size))
    rows, count = programme.rows(source.demands), len(low)
    rows[:, -1 - count : -1] -= slopes.table * size
    each, walls = np.eye(count), np.array([way / way.dot(way) for way in ways]).reshape(-1, count)
    bounds = np.zeros((2 * count + 1 + len(walls), rows.shape[1]))
    bounds[:, -1 - count : -1] = np.concatenate([-each, each, [[1.0] * count], walls * size])
    bounds[:, -1] = np.concatenate([low, -high, [-most] + [-size] * len(walls)]) / size
    first = len(programme.signs) + len(rows)
    fixed = list(range(first, first + count))
    starts = [[*source.basis, *fixed]] if source.basis else []
    corner, _ = programme.corner([rows, bounds], *starts, programme.idle + fixed)
    if corner is None:
        return 0.0, np.zeros(count)
    step = corner.x[-count:] * size
    step[slopes.probed :] = 0.0
    gain = corner.x[-1 - count] * programme.scale / source.load - 1
    if met := [way.dot(way) for way in ways if way.dot(step) > _AT_A_WALL * way.dot(way)]:
        share = _TOWARD * math.sqrt(min(met) / step.dot(step))
        return share * gain, share * step
    return gain, step
