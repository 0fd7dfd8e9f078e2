"""The greatest load on an indeterminate truss, by successive linear programmes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nlshear.stm.core.checks import Checks
from nlshear.stm.core.demand import Demand
from nlshear.stm.core.nodes import Zone
from nlshear.stm.core.simplex import OPEN, highest_corner
from nlshear.stm.core.statics import Array, NoEquilibrium, Statics

TRACE = 1e-9
"""Of a typical force. An idle member keeps this much, so that its checks stay in the programme."""
_ROUNDS = 12  # the tangents mostly settle in two, and strengths that follow the strains in six
_SETTLED = 2e-4  # of a utilisation, between a tangent and its check
_SPARE = 1e-9  # of each strength, so that rounding leaves no check over it
_LENGTH_COST = 1e-4  # of the load's: breaks ties, and is too small to trade load away


class Optimum(NamedTuple):
    load: float
    forces: Array
    by_strength: tuple[float, Array]
    """How the load and the forces change as all strengths rise by their own size."""
    limiting: list[Demand]
    basis: list[int]


class Programme:
    """Its unknowns are the redundant members' forces and the load, over a typical force.

    Its rows are the members' signs, the load's, the checks, and then any earlier tangents.
    """

    def __init__(self, checks: Checks, statics: Statics, basis: list[int]) -> None:
        truss, count = checks.truss, len(statics.table)
        self.checks, self.basis, self.scale = checks, basis, truss.typical_force
        self.table = np.zeros((count + 2, statics.table.shape[1]))
        """From the unknowns and 1, to the members' forces, the load and 1."""
        self.table[:count] = statics.table
        self.table[count, -2] = self.table[count + 1, -1] = 1.0
        self.table[:, :-1] *= self.scale
        self.signs = self.table[:-1] / -self.scale
        # Of equally strong sets of forces, take the one with the least force times length.
        cost = _LENGTH_COST / max(truss.lengths)
        self.gain = np.array([*[cost * k for k in truss.lengths], -1.0]) @ self.signs[:, :-1]
        self.idle = [*statics.pivots.free.tolist(), count]

    def optimum(self, forces: Sequence[float], zones: list[Zone]) -> Optimum:
        """In these zones. A shared face or a fan is not linear, so each round takes its tangent.

        An earlier tangent stays for as long as it does not overstate its check.
        """
        first, trace = len(self.signs), TRACE * self.scale
        demands = self.checks.at(forces, zones)
        rows, kept, owners = self.rows(demands), self.signs[:0], list[int]()
        for _ in range(_ROUNDS):
            matrix, count = np.concatenate([self.signs, rows, kept]), len(demands)
            sizes = np.maximum(np.abs(matrix[:, :-1]).max(axis=1), 1.0)
            matrix /= sizes[:, None]
            starts = [self.basis, self.idle] if self.basis else [self.idle]
            corner = highest_corner(matrix[:, :-1], -matrix[:, -1], self.gain, *starts)
            if corner is None or corner.x[-1] < 1e-9:
                raise NoEquilibrium(
                    "The truss cannot carry its loads with its struts in compression and its ties "
                    "in tension, within their strengths."
                )
            if OPEN in corner.basis:
                raise NoEquilibrium("The truss has no capacity: nothing limits its load.")
            past = first + count
            self.basis = [k if k < past else first + owners[k - past] for k in corner.basis]
            limiting = [k - first for k in self.basis if k >= first]
            point = np.append(corner.x, 1.0)
            state = self.table.dot(point)
            assumed, demands = (
                demands,
                self.checks.at(np.maximum(state, trace).tolist()[:-2], zones),
            )
            moved = [n for n in range(count) if demands[n] is not assumed[n]]
            if not moved:
                break
            tangents = self.rows([demands[n] for n in moved])
            excess = np.zeros(count)
            excess[moved] = tangents.dot(point)
            if excess.max() < _SETTLED and excess[limiting].min(initial=0) > -_SETTLED:
                break
            kept, owners = np.concatenate([kept, rows[moved]]), owners + moved
            stays = np.flatnonzero(kept.dot(point) < excess[owners] + _SPARE)
            kept, owners, rows[moved] = kept[stays], [owners[n] for n in stays], tangents
        is_strength = [k >= first and demands[k - first].most > 0 for k in self.basis]
        change = self.table[:-1, :-1] @ (corner.inverse @ (is_strength / sizes[corner.basis]))
        slope = float(change[-1]), change[:-1]
        held = [demands[n] for n in limiting]
        return Optimum(float(state[-2]), state[:-2], slope, held, self.basis)

    def rows(self, demands: Sequence[Demand]) -> Array:
        """Coefficients on the unknowns and 1, for each utilisation less 1."""
        width = len(self.table)
        places, values, end = [], [], 0
        for demand in demands:
            start, end, most = end, end + width, demand.most
            share = 1 / most if most > 0 else 1 / self.scale
            for index, weight in demand.weights:
                places.append(start + index)
                values.append(weight * share)
            places.append(end - 1)
            values.append(demand.permanent * share - (1 - _SPARE if most > 0 else 0.0))
            if demand.per_load:
                places.append(end - 2)
                values.append(demand.per_load * share)
        dense = np.zeros(end)
        dense[places] = values
        return dense.reshape(-1, width) @ self.table
