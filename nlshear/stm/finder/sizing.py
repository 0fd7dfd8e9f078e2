"""Move and size the nodes of a layout for the highest load, by sequential linear programming."""

from itertools import compress
from typing import NamedTuple

import numpy as np

from nlshear.stm.core.linear import Columns, cheapest
from nlshear.stm.finder import fit
from nlshear.stm.finder.domain import Domain
from nlshear.stm.finder.editing import tidied
from nlshear.stm.finder.geometry import Array
from nlshear.stm.finder.layout import Layout
from nlshear.stm.finder.state import State, Variables
from nlshear.stm.finder.strength import capacities
from nlshear.stm.finder.trial import Trial

_PROBE = 1e-7  # the step by which slopes are measured
_MISFIT, _IMBALANCE, _OVERLOAD = 400.0, 100.0, 30.0  # the prices of breaking a condition
_RESERVE, _RESERVE_PRICE = 0.25, 4e-3  # so that a check which need not govern does not
_MOVE_PRICE = 1e-4  # so that a node which gains nothing by moving stays
_MENDING = 100.0  # of the load: what mending a fault of one depth, or one load, may cost
_EXACT = 2e-5  # a fault that `balanced` removes without costing load
_STILL = 1e-3  # of the load: a round that changes it by less has found nothing further off
_STALLED = 3  # such rounds in a row, after which a layout under the load wanted is given up
_BALANCED = 1e-13  # and one that is rounding
_FORCE_STEP = 0.5  # of a force, in one round: the linearised checks hold no further
_IDLE, _PATIENCE = 0.002, 3  # a member with this part of the load, for so many rounds, is dropped
_LOAD_FALL = 0.12  # in one round, so that a misfit is mended by moving and not by unloading


class Sized(NamedTuple):
    layout: Layout
    fault: float
    """By how much it breaks its conditions, in depths and in loads."""

    @property
    def worth(self) -> float:
        """The load, less what mending the fault is likely to cost."""
        return self.layout.load * (1 - _MENDING * self.fault)


def size(
    domain: Domain, layout: Layout, step: float, rounds: int, hopeless: float, wanted: float = 0.0
) -> Sized:
    """`step` is the first limit on a move, in depths. It shrinks where a variable swings about.

    A member that falls idle would still hold its nodes apart and at an angle, so it is dropped.
    A layout is given up if it falls to `hopeless` times its first load, or stalls under `wanted`.
    """
    force, best = layout.load, Sized(layout, np.inf)
    limits = last = idle = np.zeros(0)
    count = still = 0
    for _ in range(2 * rounds):
        variables = Variables(layout, domain.depth, force)
        values, least, most, shape = variables.table
        if len(limits) != len(values):
            limits, last = np.full(len(values), step), np.zeros(len(values))
            idle, count = np.zeros(len(layout.links)), min(count, rounds // 3)
        limits = np.minimum(limits, step * (1 - count / rounds) ** 2 + 1e-4)
        reaches = np.where(shape, limits, _FORCE_STEP * np.maximum(values, 0.3))
        lower, upper = np.maximum(least - values, -reaches), np.minimum(most - values, reaches)
        lower[-1] = -_LOAD_FALL * values[-1]
        move, fault = _move(Trial(domain, layout), variables, lower, upper, 4 * limits.max())
        best = max(best, Sized(layout, fault), key=lambda sized: sized.worth)
        count, idle = count + 1, (idle + 1) * (layout.forces < _IDLE * layout.load)
        settled = abs(move[-1]) < 3e-4 * values[-1] and fault < _EXACT
        still = (still + 1) * (abs(move[-1]) < _STILL * values[-1])
        if values[-1] < hopeless or (still >= _STALLED and layout.load < wanted):
            return best
        ended = settled or count == rounds
        if (dropped := idle >= (1 if ended else _PATIENCE)).any():
            fewer = tidied(layout.keeping(compress(layout.links, ~dropped)))
            if fewer.is_strut.any():
                layout = fewer
                continue
        if ended:
            break
        layout = variables.layout_at(values + move)
        limits, last = limits * np.where((move * last < 0) | (still > 1), 0.5, 1.3), move
    return Sized(layout, fault) if settled and layout.load > 0.99 * best.layout.load else best


def balanced(domain: Domain, layout: Layout) -> Layout:
    """The nearest layout whose equations hold exactly, as a truss with no diagonals needs."""
    trial, variables = Trial(domain, layout), Variables(layout, domain.depth, layout.load)
    balance, places = fit.equilibrium(trial), fit.placement(trial)
    values, least, most, shape = variables.table
    free = np.flatnonzero(least < most)[:-1]
    ease = np.where(shape, 1e-2, np.minimum(values, 1))[free]

    def residuals(now: State) -> Array:
        return np.hstack([balance(now) / layout.load, places(now) / domain.depth])

    for _ in range(4):
        probed = residuals(_probed(variables, values, free))
        left, slopes = probed[0], _slopes(probed)
        if abs(left).max() < _BALANCED:
            break
        values = values.copy()
        values[free] -= ease * np.linalg.lstsq(slopes * ease, left, rcond=1e-9)[0]
    return variables.layout_at(values)


def _probed(variables: Variables, values: Array, free: Array) -> State:
    """The state as it is, and then with each free variable nudged."""
    trials = np.tile(values, (len(free) + 1, 1))
    trials[np.arange(len(free)) + 1, free] += _PROBE
    return variables.state(trials)


def _slopes(probed: Array) -> Array:
    """Of a rule's values, a row each, along the variables that were nudged."""
    changes = probed[1:] - probed[0]
    changes *= (abs(changes) > 1e-6 * _PROBE) / _PROBE
    slopes: Array = changes.T
    return slopes


def _move(
    trial: Trial, variables: Variables, lower: Array, upper: Array, margin: float
) -> tuple[Array, float]:
    """The best move of the linearised problem, and the worst breach before it."""
    depth, force, free = variables.depth, variables.force, np.flatnonzero(lower < upper)
    balance, places = fit.equilibrium(trial), fit.placement(trial)
    fits, strengths = fit.limits(trial, margin * depth), capacities(trial, margin * depth)
    probed, low, high = _probed(variables, variables.table[0], free), lower[free], upper[free]
    # The variables of shape come first, and the others move nothing that has to fit.
    moving = 1 + np.count_nonzero(variables.table[3][free])
    shapes = State(*(part[:moving] for part in probed))
    fitting = np.concatenate([rule(shapes) for rule in fits], axis=1)
    demands, limits = zip(*(rule(probed) for rule in strengths), strict=True)
    demand, limit = (np.concatenate(part, axis=1) / force for part in (demands, limits))
    blocks = [balance(probed) / force, places(shapes) / depth, fitting / depth, demand - limit]
    kind = np.repeat(np.arange(4), [block.shape[1] for block in blocks])
    values = np.concatenate([block[0] for block in blocks])
    slopes, reserve = np.zeros((len(kind), len(free))), np.zeros(len(kind))
    for index, block in enumerate(blocks):
        slopes[kind == index, : len(block) - 1] = _slopes(block)
    reserve[kind == 3] = np.maximum(demand[0], 0)
    fault = float(np.where(kind < 2, abs(values), values * np.where(kind == 3, 0.1, 1)).max())
    worst = values + slopes @ (high + low) / 2 + abs(slopes) @ (high - low) / 2 + _RESERVE * reserve
    rows = (kind < 2) | (worst > 0)
    values, slopes, kind, reserve = values[rows], slopes[rows], kind[rows], reserve[rows]

    # Columns: moves up, moves down, excess over each row, shortfall of each equation, reserves.
    equal, checked = kind < 2, kind == 3
    prices = np.array([_IMBALANCE, _MISFIT, _MISFIT, _OVERLOAD])[kind]
    gain = np.zeros(len(free))
    gain[-1] = 1.0
    matrix = _matrix(slopes, equal, checked, reserve)
    spare_price = -_RESERVE_PRICE * np.minimum(reserve[checked], 1) / checked.sum() ** 0.5
    cost = [_MOVE_PRICE - gain, _MOVE_PRICE + gain, prices, prices[equal], spare_price]
    most = [
        high,
        -low,
        np.full(len(values) + equal.sum(), np.inf),
        np.full(checked.sum(), _RESERVE),
    ]
    least = np.where(equal, -values, -np.inf)
    answer = cheapest(np.concatenate(cost), np.concatenate(most), matrix, least, -values)
    move = np.zeros(len(lower))
    if answer is not None:
        move[free] = answer[: len(free)] - answer[len(free) : 2 * len(free)]
    return move, fault


def _matrix(slopes: Array, equal: Array, checked: Array, reserve: Array) -> Columns:
    """Built from its parts, since stacking sparse blocks takes longer than solving the whole."""
    columns, rows = np.nonzero(slopes.T)
    moving, counts = slopes[rows, columns], np.bincount(columns, minlength=slopes.shape[1])
    single = np.concatenate([np.arange(len(equal)), np.flatnonzero(equal), np.flatnonzero(checked)])
    values = np.concatenate(
        [moving, -moving, -np.ones(len(equal)), np.ones(equal.sum()), reserve[checked]]
    )
    starts = np.cumsum(np.concatenate([[0], counts, counts, np.ones_like(single)]))
    places = np.concatenate([rows, rows, single])
    return Columns(starts, places, values)
