"""The greatest load on an indeterminate truss, by successive linear programmes."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from nlshear.stm.core.checks import Checks
from nlshear.stm.core.demand import Demand
from nlshear.stm.core.simplex import OPEN, Corner, highest_corner
from nlshear.stm.core.statics import Array, NoEquilibrium, Statics

TRACE = 1e-9
"""Of a typical force. An idle member keeps this much, so that its checks stay in the programme."""
_ROUNDS = 12  # the tangents mostly settle in two, and strengths that follow the strains in four
_SETTLED = 2e-4  # of a utilisation, between a tangent and its check
_SOFTENING = 0.3  # about the share of a rise in load that softer struts take back
_SPARE = 1e-9  # of each strength, so that rounding leaves no check over it
_LENGTH_COST = 1e-4  # of the load's: breaks ties, and is too small to trade load away


class Source(NamedTuple):
    """The checks and the statics that a truss was solved by, from which a like one's search starts.

    The forces are those that the `demands` were made for, with the members in these `states`.
    """

    checks: Checks
    statics: Statics
    states: list[int]
    demands: list[Demand]
    forces: Sequence[float]
    load: float
    basis: Sequence[int] = ()
    limiting: Collection[str] = ()
    """The nodes with a check that limits the programme's load."""


class Optimum(NamedTuple):
    source: Source
    forces: Array
    by_strength: tuple[float, Array]
    """How the load and the forces change as all strengths rise by their own size."""


class Programme:
    """Its unknowns are the redundant members' forces and the load, over a typical force, and any
    further ones by which the members' forces `drift`.

    Its rows are the signs of the members' forces and of the load, and then the checks.
    """

    def __init__(self, checks: Checks, statics: Statics, drift: Array | None = None) -> None:
        truss, count, free = checks.truss, len(statics.table), statics.pivots.free.tolist()
        self.checks, self.statics, self.scale = checks, statics, truss.typical_force
        load = len(free)
        self.table = np.zeros((count + 2, load + 2 + (0 if drift is None else drift.shape[1])))
        """From the unknowns and 1, to the members' forces, the load and 1."""
        self.table[:count, : load + 1] = statics.table[:, :-1] * self.scale
        self.table[:count, -1] = statics.table[:, -1]
        self.table[count, load], self.table[-1, -1] = self.scale, 1.0
        if drift is not None:
            self.table[:count, load + 1 : -1] = drift
        # A determinate truss has no choice of signs.
        self.signs = self.table[0 if free else count : -1] / -self.scale
        self.idle = [*free, len(self.signs) - 1]
        """The basis in which no redundant member has a force, and there is no load."""
        # Of equally strong sets of forces, take the one with the least force times length.
        self.gain = -self.signs[-1, :-1]
        if free:
            self.gain += np.dot(truss.lengths, self.signs[:-1, :-1]) * (
                _LENGTH_COST / max(truss.lengths)
            )

    def corner(self, rows: list[Array], *starts: Sequence[int]) -> tuple[Corner | None, Array]:
        """The best, and the size by which each row was divided to find it."""
        matrix = np.concatenate([self.signs, *rows])
        sizes = np.maximum(np.abs(matrix[:, :-1]).max(axis=1), 1.0)
        matrix /= sizes[:, None]
        return highest_corner(matrix[:, :-1], -matrix[:, -1], self.gain, *starts), sizes

    def optimum(self, forces: Sequence[float], states: list[int], basis: Sequence[int]) -> Optimum:
        """A shared face or a fan is not linear, so each round takes its tangent.

        An earlier tangent stays for as long as it does not overstate its check.
        """
        checks, first, trace = self.checks, len(self.signs), TRACE * self.scale
        demands = checks.at(forces, zones := checks.zones(states))
        if not basis:  # of twins, the one that is left out starts with no force
            twins = [pair[::way] for pair in checks.truss.twins for way in (1, -1)]
            idle = {one: other for one, other in twins if not states[other]}
            basis = [idle.get(row, row) for row in self.idle]
        rows, kept, owners = self.rows(demands), self.signs[:0], list[int]()
        count, present = len(demands), np.array([*states, 1, 1], bool)
        for _ in range(_ROUNDS):
            corner, sizes = self.corner([rows, kept], basis, self.idle)
            if corner is None or corner.x[-1] < 1e-9:
                raise NoEquilibrium(
                    "The truss cannot carry its loads with its struts in compression and its ties "
                    "in tension, within their strengths."
                )
            if OPEN in corner.basis:
                raise NoEquilibrium("The truss has no capacity: nothing limits its load.")
            past = first + count
            basis = [k if k < past else first + owners[k - past] for k in corner.basis]
            limiting = [k - first for k in basis if k >= first]
            point = np.append(corner.x, 1.0)
            state = self.table.dot(point)
            *reached, load, _ = (np.maximum(state, trace) * present).tolist()
            if checks.edition.strain_based:  # or the load would swing to and fro
                damping = (sum(forces) / sum(reached)) ** _SOFTENING
                forces = [force * damping for force in reached]
            else:
                forces = reached
            assumed, demands = demands, checks.at(forces, zones)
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
        assert corner is not None
        is_strength = [k >= first and demands[k - first].most > 0 for k in basis]
        change = self.table[:-1, :-1] @ (corner.inverse @ (is_strength / sizes[corner.basis]))
        nodes = {demands[n].part for n in limiting}
        source = Source(checks, self.statics, states, demands, reached, load, basis, nodes)
        return Optimum(source, state[:-2], (float(change[-1]), change[:-1]))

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
