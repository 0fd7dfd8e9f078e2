"""Linear programmes, by HiGHS. SciPy's way to it takes longer than it does to solve one of ours."""

import threading
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
_OPTIONS = {"output_flag": False, "presolve": "off", "solver": "simplex", "threads": 1}
_BY_COLUMNS, _MINIMISE = int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize)
_own = threading.local()


class Unbounded(Exception):
    """Nothing limits how low the cost can go."""


class Columns(NamedTuple):
    """A sparse matrix: where each column starts, and then the row and the value of each entry."""

    starts: NDArray[Any]
    rows: NDArray[Any]
    values: Array

    @classmethod
    def of(cls, dense: Array) -> "Columns":
        columns, rows = np.nonzero(dense.T)
        return cls(
            np.searchsorted(columns, np.arange(dense.shape[1] + 1)), rows, dense[rows, columns]
        )


def cheapest(cost: Array, most: Array, matrix: Columns, lower: Array, upper: Array) -> Array | None:
    """The x from 0 to `most` of least cost · x, with matrix · x from `lower` to `upper`.

    None if there is no such x. A solution does not depend on those before it.
    """
    if not hasattr(_own, "solver"):
        _own.solver = highspy.Highs()
        for option in _OPTIONS.items():
            _own.solver.setOptionValue(*option)
    solver, count = _own.solver, len(cost)
    sizes = count, len(lower), len(matrix.values), _BY_COLUMNS, _MINIMISE, 0.0
    bounds = np.zeros(count), most, lower, upper
    solver.passModel(*sizes, cost, *bounds, *matrix, np.zeros(count, np.int32))
    solver.run()
    status = solver.getModelStatus()
    if status == highspy.HighsModelStatus.kUnbounded:
        raise Unbounded
    if status != highspy.HighsModelStatus.kOptimal:
        return None
    return np.array(solver.getSolution().col_value)
