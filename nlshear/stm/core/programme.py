"""The linear programme for the greatest load on an indeterminate truss."""

import math

import numpy as np
from numpy.typing import NDArray

from nlshear.errors import NotApplicable
from nlshear.stm.core.demand import Demand, Fan
from nlshear.stm.core.linear import Columns, Unbounded, cheapest
from nlshear.stm.core.truss import Truss

Array = NDArray[np.float64]
_ZERO = 1e-8  # of the largest force
_BETWEEN = np.linspace(0, 1, 12)[:, None]  # the slopes at which tangents bound a fan's stress
_SPARE = 1e-9  # of each strength, so that rounding leaves no check over it
_LENGTH_COST = 1e-4  # of the load's: breaks ties, and is too small to trade load away


class NoEquilibrium(NotApplicable):
    """The truss cannot carry its loads: a mechanism, a strut in tension or a tie in compression."""


def cleaned(forces: Array) -> Array:
    """With rounding errors set to zero."""
    sizes = np.abs(forces)
    return np.where(sizes > _ZERO * sizes.max(), forces, 0.0)


def constraints(demands: list[Demand], forces: Array, factored: bool) -> Array:
    """Rows of coefficients on the forces and the load, then the bound, near the given forces."""
    # A strut and its interface have one demand, so only the weaker needs rows.
    weakest: dict[object, Demand] = {}
    for demand in sorted(demands, key=lambda one: -one.strength[factored]):
        weakest[demand[4:]] = demand
    counts = [1 + len(_BETWEEN) * bool(k.fan and k.fan.rays[1:]) for k in weakest.values()]
    rows, first = np.zeros((sum(counts), len(forces) + 2)), 0
    for demand, count in zip(weakest.values(), counts, strict=True):
        bound = demand.strength[factored] * (1 - _SPARE) - demand.permanent
        if demand.fan:
            _tangents(demand.fan, forces, rows[first : first + count])
            rows[first : first + count, -1] = bound
        else:
            for index, weight in (*demand.weights, (-2, demand.per_load), (-1, bound)):
                rows[first, index] += weight
        first += count
    return rows


def _tangents(fan: Fan, forces: Array, rows: Array) -> None:
    """The stress under a resultant R is |R|² / Σ A R² / P, where a face of area A bears P in all.

    It is convex in R, so tangents at several slopes of R bound it.
    """
    own, both = len(fan.rays), fan.rays + fan.beside
    members, rays = [index for index, _ in both], np.abs([ray for _, ray in both])
    parts, faces = forces[members, None] * rays, np.array(fan.faces)
    points = parts[:own].sum(axis=0, keepdims=True)
    if own > 1:
        rises, size = [abs(ray[1]) for _, ray in fan.rays], math.hypot(*points[0])
        steep, flat = rays[rises.index(max(rises))], rays[rises.index(min(rises))]
        slopes = flat * size + _BETWEEN * ((steep - flat) * size)
        if fan.beside:  # on a shared face the tangents hold only nearby
            slopes = slopes * 0.25 + points * 0.75
        points = np.concatenate([points, slopes])
    share: Array | float = 1.0
    if fan.beside:
        pressure = points + parts[own:].sum(axis=0)
        share = np.where(pressure > 0, points, 1.0) / np.where(pressure > 0, pressure, 1.0)
    seen = (share * points) @ faces[:, None]
    pressed = (points * points).sum(axis=1, keepdims=True) / seen * faces * share
    rows[:, members[:own]] = (2 * points - pressed * (2 - share)) * (fan.area / seen) @ rays[:own].T
    if fan.beside:
        rows[:, members[own:]] = pressed * share * (fan.area / seen) @ rays[own:].T


def optimum(
    truss: Truss, rows: Array, unit: Array, permanent: Array, scale: float
) -> tuple[float, Array]:
    """The greatest multiple of the loads `unit`, and its forces. `scale` is a typical force."""
    balance, lengths = truss.equilibrium[0], np.array(truss.lengths)
    # Of equally strong sets of forces, take the one with the least force times length.
    cost = np.concatenate([_LENGTH_COST / max(truss.lengths) * lengths, [-1.0]])
    lower = np.concatenate([-permanent / scale, np.full(len(rows), -np.inf)])
    upper = np.concatenate([-permanent, rows[:, -1]]) / scale
    balance = np.concatenate([balance, unit[:, None]], axis=1)
    matrix = Columns.of(np.concatenate([balance, rows[:, :-1]]))
    try:
        answer = cheapest(cost, np.full(len(cost), np.inf), matrix, lower, upper)
    except Unbounded:
        raise NoEquilibrium("The truss has no capacity: nothing limits its load.") from None
    if answer is None or answer[-1] < 1e-9:
        raise NoEquilibrium(
            "The truss cannot carry its loads with its struts in compression and its ties in "
            "tension, within their strengths."
        )
    return float(answer[-1]) * scale, cleaned(answer[:-1]) * scale
