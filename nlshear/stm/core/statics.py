"""Every set of forces that keeps a truss in equilibrium."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nlshear.errors import NotApplicable
from nlshear.stm.core.truss import Pivots, Truss

Array = NDArray[np.float64]
_ZERO = 1e-8  # of the largest force
_UNBALANCED = 1e-7  # of the largest load
_ILL = 1e4  # a force so many times its cause shows that another truss's pivots do not suit


class NoEquilibrium(NotApplicable):
    """The truss cannot carry its loads: a mechanism, a strut in tension or a tie in compression."""


class Statics(NamedTuple):
    """The forces are `table` · (the forces of the redundant members, the load, 1)."""

    table: Array
    pivots: Pivots


def statics(truss: Truss, like: Pivots | None = None) -> Statics:
    """The pivots of a `like` truss spare the search for this one's, if they suit it."""
    if like and like.shape == truss.equilibrium[0].shape:
        with suppress(np.linalg.LinAlgError, NoEquilibrium):
            if np.abs((found := _solved(truss, like)).table[:, :-1]).max() < _ILL:
                return found
    return _solved(truss, truss.pivots)


def _solved(truss: Truss, pivots: Pivots) -> Statics:
    (matrix, unit, permanent), (_, rows, held, free) = truss.equilibrium, pivots
    causes = np.concatenate([matrix[:, free], unit[:, None], permanent[:, None]], axis=1)
    table = np.zeros((matrix.shape[1], len(free) + 2))
    table[held] = -np.linalg.solve(matrix[rows[:, None], held], causes[rows])
    if len(rows) < len(matrix):
        left = np.abs(matrix @ table + causes).max(axis=0)
        if (left > _UNBALANCED * np.abs(causes).max(axis=0)).any():
            raise NoEquilibrium(_mechanism(truss))
    table[free, np.arange(len(free))] = 1.0
    return Statics(table, pivots)


def cleaned(forces: Array) -> list[float]:
    """With rounding errors set to zero."""
    values = forces.tolist()
    least = _ZERO * max(max(values), -min(values))
    return [value if abs(value) > least else 0.0 for value in values]


def _mechanism(truss: Truss) -> str:
    matrix, *loads = truss.equilibrium
    causes = np.array(loads).T
    residual = causes - matrix @ np.linalg.lstsq(matrix, causes, rcond=1e-10)[0]
    free = [
        node.name
        for node in truss.nodes
        for axis in range(len(node.at))
        if not (node.fixed and node.fixed[axis])
    ]
    size = np.abs(residual[: len(free)]).max(axis=1)
    names = dict.fromkeys(name for name, r in zip(free, size, strict=True) if r > size.max() / 3)
    return (
        f"The truss is a mechanism: no forces in its members balance the loads at "
        f"{', '.join(names)}. Add a strut, a tie or a support there, or move the nodes."
    )
