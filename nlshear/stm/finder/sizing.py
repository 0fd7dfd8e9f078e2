"""Move and size the nodes of a layout for the highest load, by sequential linear programming."""

from collections.abc import Callable
from enum import Enum, auto
from itertools import compress
from typing import NamedTuple

import numpy as np

from nlshear.stm.finder import fit
from nlshear.stm.finder.domain import Domain
from nlshear.stm.finder.editing import tidied
from nlshear.stm.finder.geometry import Array
from nlshear.stm.finder.layout import Layout
from nlshear.stm.finder.simplex import Simplex
from nlshear.stm.finder.strength import capacities
from nlshear.stm.finder.trial import Trial
from nlshear.stm.finder.variables import Conditions, Kind, Linear, Variables

_PRICES = np.array([100.0, 400.0, 400.0, 30.0])  # of breaking a condition, by its kind
_GRAVITY = np.array([1, 1, 1, 0.1])  # and how much of that is a fault: an overload only costs load
_RESERVE, _RESERVE_PRICE = 0.25, 4e-3  # so that a check which need not govern does not
_MOVE_PRICE = 1e-4  # so that a node which gains nothing by moving stays
_MENDING = 100.0  # of the load: what mending a fault of one depth, or one load, may cost
_EXACT = 2e-5  # a fault that `balanced` removes without costing load
_STILL = 1e-3  # of the load: a round that changes it by less has found nothing further off
_SLOW, _AHEAD = 0.01, 5  # of the load: a round that gains less leaves at most so many of its gains
_STALLED = 2  # such rounds in a row, after which a layout that stays useless is given up
_MARGIN = 3  # times the longest move: parts that lie further apart are not held apart
_LONGER, _LONGEST = 1.6, 2  # the growth of a move that keeps its way, and its most, in first steps
_SHORTER, _CALMED = 0.5, 0.25  # likewise for one that swings about, and for all once none gains
_GAIN = 0.03  # of the load: a move that gains more stands, whatever it overloads
_JUMP = 5e-3  # a fault that comes of a change in the checks, and not of their curvature
_BALANCED = 1e-13  # a fault that is rounding
_FORCE_STEP = 0.5  # of a force, in one round: the linearised checks hold no further
_IDLE, _PATIENCE = 0.002, 3  # a member with this part of the load, for so many rounds, is dropped
_LOAD_FALL = 0.12  # in one round, so that a misfit is mended by moving and not by unloading


class Outcome(Enum):
    SETTLED = auto()
    UNFINISHED = auto()
    GIVEN_UP = auto()


class Sized(NamedTuple):
    layout: Layout
    fault: float
    """By how much it breaks its conditions, in depths and in loads."""
    outcome: Outcome = Outcome.UNFINISHED

    @property
    def worth(self) -> float:
        """The load, less what mending the fault is likely to cost."""
        return self.layout.load * (1 - _MENDING * self.fault)


class _Point(NamedTuple):
    """A vector of a layout's variables, with the conditions there."""

    values: Array
    layout: Layout
    conditions: Linear
    fault: float
    worst: int
    """The condition with that fault."""


def size(
    domain: Domain,
    layout: Layout,
    step: float,
    rounds: int,
    hopeless: float,
    is_useless: Callable[[float], bool] = lambda _: False,
) -> Sized:
    """`step` is the first limit on a move, in depths.

    A member that falls idle would still hold its nodes apart and at an angle, so it is dropped.
    A layout is given up if it falls to `hopeless` times its first load, or stalls at a useless one.
    """
    force, best = layout.load, Sized(layout, np.inf)
    variables, simplex, count, still, stalled = None, Simplex(), 0, 0, 0
    for _ in range(2 * rounds):
        if variables is None:
            variables, before = Variables(layout, domain.depth, force), None
            values, least, most = variables.start(), variables.least, variables.most
            limits, last = step * (variables.is_shape & (least < most)), np.zeros(len(values))
            idle, count = np.zeros(len(layout.links)), min(count, rounds // 3)
        limits = np.minimum(limits, _LONGEST * step * (1 - count / rounds) ** 2 + 1e-4)
        now = _point(domain, variables, values, _MARGIN * limits.max())
        best = max(best, Sized(now.layout, now.fault), key=lambda sized: sized.worth)
        if before and _has_jumped(before, now):
            blamed = variables.free[now.conditions.columns[now.conditions.rows == now.worst]]
            limits[blamed] = _CALMED * np.minimum(limits, abs(last) + 1e-4)[blamed]
            now = before
        values, layout, conditions, fault, _ = before = now
        reaches = np.where(variables.is_shape, limits, _FORCE_STEP * np.maximum(values, 0.3))
        lower, upper = np.maximum(least - values, -reaches), np.minimum(most - values, reaches)
        lower[-1] = -_LOAD_FALL * values[-1]
        move, free = np.zeros(len(values)), variables.free
        move[free] = _move(simplex, conditions, lower[free], upper[free])
        count, idle = count + 1, (idle + 1) * (layout.forces < _IDLE * layout.load)
        settled = abs(move[-1]) < 3e-4 * values[-1] and fault < _EXACT
        still = (still + 1) * (abs(move[-1]) < _STILL * values[-1])
        gain = abs(move[-1] / values[-1])
        useless = is_useless(layout.load) and is_useless(layout.load * (1 + _AHEAD * gain))
        if (stalled := (stalled + 1) * (gain < _SLOW and useless)) >= _STALLED:
            return best._replace(outcome=Outcome.GIVEN_UP)
        if values[-1] + move[-1] < hopeless:
            return best
        ended = settled or count == rounds
        if (dropped := idle >= (1 if ended else _PATIENCE)).any():
            fewer = tidied(layout.keeping(compress(layout.links, ~dropped)))
            if fewer.is_strut.any():
                layout, variables = fewer, None
                continue
        if ended:
            break
        if still > 1:
            limits *= _CALMED if fault < _JUMP else _SHORTER
        else:
            pressed = (abs(move) > 0.99 * limits) | (limits < step)
            limits *= np.where(move * last < 0, _SHORTER, np.where(pressed, _LONGER, 1))
        values, last = np.clip(values + move, least, most), move
    is_best = settled and layout.load > 0.99 * best.layout.load
    return Sized(layout, fault, Outcome.SETTLED) if is_best else best


def _point(domain: Domain, variables: Variables, values: Array, margin: float) -> _Point:
    rows = Conditions(variables, values, margin * domain.depth)
    trial = Trial(domain, rows.layout)
    for rule in (fit.equations, fit.limits, capacities):
        rule(trial, rows)
    found = rows.linear()
    faults = np.where(found.kinds <= Kind.PLACE, abs(found.values), found.values)
    faults *= _GRAVITY[found.kinds]
    return _Point(values, rows.layout, found, float(faults.max()), int(faults.argmax()))


def _has_jumped(before: _Point, now: _Point) -> bool:
    """Whether a move that gained little met an overload that no slope foretold.

    That happens where a strut leaves its face, or comes to pass a corner.
    """
    overloaded = now.conditions.kinds[now.worst] == Kind.STRENGTH
    gained = now.layout.load > (1 + _GAIN) * before.layout.load
    return bool(overloaded) and not gained and now.fault > max(_JUMP, 10 * before.fault)


def balanced(domain: Domain, layout: Layout) -> Layout:
    """The nearest layout whose equations hold exactly, as a truss with no diagonals needs."""
    variables = Variables(layout, domain.depth, layout.load)
    values, free = variables.start(), variables.free[:-1]
    ease = np.where(variables.is_shape, 1e-2, np.minimum(values, 1))[free]
    for _ in range(4):
        rows = Conditions(variables, values, 0.0)
        fit.equations(Trial(domain, rows.layout), rows)
        left = (linear := rows.linear()).values
        if abs(left).max() < _BALANCED:
            return rows.layout
        slopes = linear.slopes(np.ones(len(left), bool), len(free) + 1)[:-1].T
        values[free] -= ease * np.linalg.lstsq(slopes * ease, left, rcond=1e-9)[0]
    return variables.layout_at(values)


def _move(simplex: Simplex, conditions: Linear, low: Array, high: Array) -> Array:
    """The best move of the linearised problem."""
    kinds, values, demands, rows, columns, parts = conditions
    equal, reserves = kinds <= Kind.PLACE, np.maximum(demands, 0)
    rises = np.bincount(rows, np.maximum(parts * high[columns], parts * low[columns]), len(kinds))
    near = equal | (values + rises + _RESERVE * reserves > 0)
    kinds, values, reserves, equal = kinds[near], values[near], reserves[near], equal[near]
    slopes = conditions.slopes(near, len(low))
    columns, rows = np.nonzero(abs(slopes) > 1e-7)
    slopes, counts = slopes[columns, rows], np.bincount(columns, minlength=len(low))

    # Columns: moves up, moves down, excess over each row, shortfall of each equation, reserves.
    equations, checks = np.flatnonzero(equal), np.flatnonzero(kinds == Kind.STRENGTH)
    signs, reserves = np.repeat([-1.0, 1.0], [len(kinds), len(equations)]), reserves[checks]
    simplex.constrain(
        np.concatenate([counts, counts, np.ones(len(signs) + len(checks), int)]),
        np.concatenate([rows, rows, np.arange(len(kinds)), equations, checks]),
        np.concatenate([slopes, -slopes, signs, reserves]),
        np.where(equal, -values, -np.inf),
        -values,
    )
    moves, prices = np.full(2 * len(low), _MOVE_PRICE), _PRICES[kinds]
    moves[len(low) - 1] -= 1  # the load
    moves[-1] += 1
    spare = -_RESERVE_PRICE * np.minimum(reserves, 1) / len(checks) ** 0.5
    most = [high, -low, np.full(len(signs), np.inf), np.full(len(checks), _RESERVE)]
    cost = np.concatenate([moves, prices, prices[equations], spare])
    answer = simplex.cheapest(cost, np.concatenate(most))
    return answer[: len(low)] - answer[len(low) : len(moves)]
