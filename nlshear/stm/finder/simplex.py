"""Linear programmes, by HiGHS. SciPy's way to it takes longer than it does to solve one of ours."""

import highspy
import numpy as np

from nlshear.stm.finder.geometry import Array

_OPTIONS: dict[str, bool | str | float] = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "threads": 1,
    "simplex_scale_strategy": 0,  # ours are in depths and loads already
    "simplex_dual_edge_weight_strategy": 1,  # Devex, which is the quickest on small programmes
    "dual_simplex_cost_perturbation_multiplier": 0.0,
    "primal_simplex_bound_perturbation_multiplier": 0.0,
}
_DUAL, _PRIMAL = 1, 4
_BY_COLUMNS, _MINIMISE = int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize)


class Simplex:
    """Finds the x from 0 to `most` of least cost · x, with matrix · x from `lower` to `upper`.

    The primal method suits a programme that x = 0 satisfies.
    """

    def __init__(self, primal: bool = False) -> None:
        self._solver = highspy.Highs()
        for option in (*_OPTIONS.items(), ("simplex_strategy", _PRIMAL if primal else _DUAL)):
            self._solver.setOptionValue(*option)

    def constrain(
        self, counts: Array, rows: Array, values: Array, lower: Array, upper: Array
    ) -> None:
        """By a new matrix: the count of entries in each column, and their rows and values."""
        count, starts = len(counts), np.append(0, np.cumsum(counts))
        sizes, none = (count, len(lower), len(values), _BY_COLUMNS, _MINIMISE, 0.0), np.zeros(count)
        matrix = starts, rows, values, np.zeros(count, np.int32)
        self._solver.passModel(*sizes, none, none, none, lower, upper, *matrix)

    def cheapest(self, cost: Array, most: Array) -> Array:
        """Zero if there is no such x. It starts from the last solution for the same matrix."""
        solver, columns = self._solver, np.arange(len(cost), dtype=np.int32)
        solver.changeColsCost(len(cost), columns, cost)
        solver.changeColsBounds(len(cost), columns, np.zeros(len(cost)), most)
        solver.run()
        if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return np.zeros(len(cost))
        return np.array(solver.getSolution().col_value)
