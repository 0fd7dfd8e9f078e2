"""Finding equilibrium while the strengths are held constant.

That is a convex minimisation. It is solved by BFGS updates on a factorised stiffness, which is
renewed when the updates run out.
"""

import math
import operator

import numpy as np

from nlshear.fe.model.assembly import Model
from nlshear.fe.model.matrix import aligned
from nlshear.fe.model.threads import Program, copying
from nlshear_kernels import updates
from nlshear_kernels.simd import WIDTH

TOLERANCE = 2e-3
"""On the norm of the unbalanced nodal forces, and on their sum, as shares of the load."""
_NO_LOAD = 1e-30  # N; keeps a share of no load from being a division by zero
_ITERATIONS = 600  # forty times what a step usually takes
_UPDATES = 8, 24  # for each factorisation: in a small model, and at most
_WORK_PER_UPDATE = 20  # operations for each entry of the factor; a dearer factor gets more updates
_OVERSHOOT = 0.3  # of the first slope; a search that ends less steeply uphill is good enough
_SHORTEST = 0.1  # of the last trial's length, as a kink can mislead the secant
_RESEATINGS = 100  # changes of bearing in one solution: two for each of the most supports
_TRIALS = 8  # in one search; the next iteration mends what is left


class Equilibrium:
    """The displacements `u` under the `constant` forces and `load` times the `pattern`.

    `held` is the applied load that `constant` stands for. Both loads are on the full body.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        matrix, team = model.matrix, model.team
        self._vectors = vectors = aligned((updates.VECTORS, matrix.length))
        rows = updates.U, updates.FORCE, updates.MODE
        self.u, self.force, self.mode = (vectors[row, : model.size] for row in rows)
        vectors[updates.VERTICAL, model.node_dofs[:, 1]] = 1.0
        self.pattern, self.constant = model.pattern, model.weight
        self.load = self.held = self.residual = self.flexibility = 0.0
        self.iterations = self.factorisations = self._age = 0
        self._free, self._copies = True, model.layout.copies

        dearness = int(matrix.operations / matrix.factor.size / _WORK_PER_UPDATE)
        self._memory = memory = min(_UPDATES[0] + dearness, _UPDATES[1])
        basis = aligned((memory, matrix.length), np.float32)
        small = np.zeros((updates.UPDATES + memory, memory))
        self._sums = sums = np.zeros((2, updates.PRODUCTS + memory + WIDTH))
        self._totals = sums[:, : updates.DRIFT]
        self._state = state = np.zeros(updates.STATE)
        shares = list(enumerate(team.shares(matrix.length, WIDTH)))
        spare, answer = matrix.count, aligned(matrix.length, np.float32)
        advance = [[(updates.advance, vectors, state, *own)] for _, own in shares]
        gather = [
            [(updates.gather, vectors, model.forces, sums[k], spare, *own)] for k, own in shares
        ]
        self._balance = Program(
            team, [[(updates.unbalance, vectors, sums, k, *own)] for k, own in shares]
        )
        direct = (
            *matrix.substitution(vectors[updates.GRADIENT], answer, matrix.factor),
            [[(updates.extend, vectors, answer, basis, state, sums[k], *own)] for k, own in shares],
            [[(updates.update, small, state, sums)]],
            [[(updates.direct, vectors, basis, small, state, sums, *own)] for _, own in shares],
        )
        place = [[copying(vectors[updates.U, a:b], model.u[a:b])] for _, (a, b) in shares]
        self._evaluate = Program(team, place).then(
            model.evaluate, Program(team, gather), self._balance
        )
        self._advance = Program(team, advance).then(self._evaluate)
        self._descend = Program(team, *direct).then(self._advance)

    def factorise(self) -> bool:
        """Renew the stiffness, and `mode`: the displacements that the load pattern causes."""
        model = self.model
        model.assemble()
        self.factorisations += 1
        self._age = 0
        if not model.matrix.factorise():
            return False
        self.mode[:] = self.pattern
        model.matrix.solve(self.mode)
        model.free_motions.remove(self.mode)
        self.flexibility = float(self.mode @ self.pattern)
        self.mode *= self._free / self.flexibility
        return True

    def settle(self, least_load: float) -> bool:
        """Equilibrium under the constant forces alone, which is load control."""
        self._free = False
        self.model.internal_forces(self.u, self.force)
        settled = self.factorise() and self.solve(least_load)
        self._free = True
        return settled and self.factorise()

    def solve(self, least_load: float) -> bool:
        """Iterate from `u`, keeping the load's displacement.

        The residual is measured against the load, or against `least_load` if that is greater.
        """
        for _ in range(_RESEATINGS):
            if not self._iterate(least_load):
                return False
            if not self.model.supports.reseat(TOLERANCE * self._scale(least_load), not self._free):
                return True
            self.model.internal_forces(self.u, self.force)
            if not self.factorise():
                return False
        return False

    def _scale(self, least_load: float) -> float:
        return max(abs(self.load), least_load, _NO_LOAD) / self._copies

    def _iterate(self, least_load: float) -> bool:
        vectors, size = self._vectors, self.model.size
        vectors[updates.PATTERN, :size] = self.pattern
        vectors[updates.CONSTANT, :size] = self.constant
        self._state[updates.ROWS] = 0
        norm, _, upward = self._unbalance(self._evaluate)
        for _ in range(_ITERATIONS):
            residual = max(norm, abs(upward)) / self._scale(least_load)
            if residual <= TOLERANCE:
                self.residual = residual
                self.model.free_motions.remove(self.u)
                return True
            if not math.isfinite(norm):
                return False
            if self._age >= self._memory:
                if not self.factorise():
                    return False
                self._state[updates.ROWS] = 0
                self._sums[:, updates.LOAD] = (self.force - self.constant) @ self.mode, 0.0
                self._balance()
            self._age += 1
            norm, upward = self._search()
        return False

    def _unbalance(self, program: Program) -> tuple[float, float, float]:
        """After it: the unbalanced forces' norm, work along the direction, and upward sum."""
        self.iterations += 1
        program()
        one, other = self._totals.tolist()
        square, slope, upward, self.load = map(operator.add, one, other)
        return math.sqrt(square), slope, upward

    def _search(self) -> tuple[float, float]:
        """Move along the next direction, and come back if that overshoots the minimum by much."""
        norm, slope, upward = self._unbalance(self._descend)
        state = self._state
        length, first = state.item(updates.LENGTH), state.item(updates.FIRST_SLOPE)
        for _ in range(_TRIALS):
            if not slope > -_OVERSHOOT * first > 0:
                break
            shorter = length * max(first / (first - slope), _SHORTEST)
            state[updates.MOVE], length = shorter - length, shorter
            norm, slope, upward = self._unbalance(self._advance)
        state[updates.LENGTH] = length
        return norm, upward
