"""The linear programme for the greatest load on an indeterminate truss."""

import numpy as np
from numpy.typing import NDArray

from nlshear.errors import NotApplicable
from nlshear.stm.core.demand import Demand, Fan
from nlshear.stm.core.linear import Columns, Unbounded, cheapest
from nlshear.stm.core.truss import Truss

Array = NDArray[np.float64]
_ZERO = 1e-8  # of the largest force
_BETWEEN = np.linspace(0, 1, 12)[:, None]  # the slopes at which tangents bound a fan's stress
_SHARED = 0.25  # of the way to those slopes: on a shared face the tangents hold only nearby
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
    for demand in sorted(demands, key=lambda one: -one.strength.value(factored)):
        weakest[demand[4:]] = demand
    linear = [demand for demand in weakest.values() if not demand.fan]
    rows = np.zeros((len(linear), len(forces) + 2))
    for row, demand in zip(rows, linear, strict=True):
        bound = demand.strength.value(factored) * (1 - _SPARE) - demand.permanent
        for index, weight in (*demand.weights, (-2, demand.per_load), (-1, bound)):
            row[index] += weight
    fans = [(k.fan, k.strength.value(factored) * (1 - _SPARE)) for k in weakest.values() if k.fan]
    return np.concatenate([rows, _tangents(fans, forces)]) if fans else rows


def _tangents(fans: list[tuple[Fan, float]], forces: Array) -> Array:
    """The stress under a resultant R is |R|² / Σ A R² / P, where a face of area A bears P in all.

    It is convex in R, so tangents at several slopes of R bound it. Arrays run over the fans, then
    over the members or the slopes, and then over the axes.
    """
    own, beside = rays = np.zeros((2, len(fans), len(forces), 3))
    for place, (fan, _) in enumerate(fans):
        for part, struts in zip(rays, (fan.rays, fan.beside), strict=True):
            for index, ray in struts:
                part[place, index] = ray
    np.abs(rays, out=rays)
    ends = [sorted((ray for _, ray in fan.rays), key=lambda ray: abs(ray[1])) for fan, _ in fans]
    flat, steep = np.abs([[[k[0]] for k in ends], [[k[-1]] for k in ends]])
    now, others = (forces @ rays)[:, :, None]
    slopes = (flat + _BETWEEN * (steep - flat)) * np.sqrt((now * now).sum(axis=2, keepdims=True))
    reach = np.array([[[_SHARED if fan.beside else 1.0]] for fan, _ in fans])
    points = np.concatenate([now, now + reach * (slopes - now)], axis=1)
    pressure, faces = points + others, np.array([[fan.faces] for fan, _ in fans])
    share = np.divide(points, pressure, out=np.ones_like(points), where=pressure > 0)
    seen = (share * points * faces).sum(axis=2, keepdims=True)
    pressed = (points * points).sum(axis=2, keepdims=True) / seen * faces * share
    rows = np.zeros((*points.shape[:2], len(forces) + 2))
    rows[..., :-2] = (2 * points - pressed * (2 - share)) @ own.swapaxes(1, 2)
    rows[..., :-2] += (pressed * share) @ beside.swapaxes(1, 2)
    rows *= np.array([[[fan.area]] for fan, _ in fans]) / seen
    rows[..., -1] = [[bound] for _, bound in fans]
    needed = np.zeros(points.shape[:2], bool)  # a lone strut has one slope
    needed[:, 0] = needed[[len(fan.rays) > 1 for fan, _ in fans]] = True
    found: Array = rows[needed]
    return found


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
