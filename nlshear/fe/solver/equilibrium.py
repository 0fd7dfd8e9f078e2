"""Finding equilibrium while the strengths are held constant.

That is a convex minimisation. It is solved by BFGS updates on a factorised stiffness, which is
renewed when the updates run out.
"""

import math

import numpy as np

from nlshear.fe.mesh.cells import Floats
from nlshear.fe.model.assembly import Model
from nlshear.fe.model.matrix import aligned
from nlshear.fe.model.threads import Program
from nlshear.fe.solver.relaxation import Relaxation
from nlshear_kernels import updates as at
from nlshear_kernels.formulas import WIDTH

_NO_LOAD = 1e-30  # N; keeps a share of no load from being a division by zero
_UPDATES = 11, 24  # for each factorisation: in a small model, and at most
_WORK_PER_UPDATE = 20  # operations for each entry of the factor; a dearer factor gets more updates
_RELAXED = 1500  # cells, from which relaxing saves more than it costs
_RESEATINGS = 100  # changes of bearing in one solution: two for each of the most supports


class Equilibrium:
    """The model's displacements `u` under the `constant` forces and `load` times the `pattern`.

    `held` is the applied load that `constant` stands for. Both loads are on the full body.
    """

    def __init__(self, model: Model) -> None:
        self.model, self.u = model, model.u[: model.size]
        matrix, team = model.matrix, model.team
        dearness = int(matrix.operations / matrix.factor.size / _WORK_PER_UPDATE)
        memory = min(_UPDATES[0] + dearness, _UPDATES[1])
        relaxes = model.count >= _RELAXED
        size = memory * (1 + relaxes)
        self.vectors = vectors = aligned((at.BASIS + size, matrix.height, WIDTH))
        self._rows = rows = vectors.reshape(len(vectors), -1)[:, : model.size]
        self.force, self.mode = rows[at.FORCE], rows[at.MODE]
        rows[at.VERTICAL, model.node_dofs[:, 1]] = rows[at.UNKNOWN, :-1] = 1.0
        self.pattern, self.constant = model.pattern, model.weight
        self.load = self.held = self.residual = 0.0

        small = np.zeros((at.UPDATES + size, size))
        sums = np.zeros((2, at.PRODUCTS + size + WIDTH))
        self._state = state = np.zeros(at.STATE)
        state[[at.FREE, at.COPIES, at.MEMORY]] = 1.0, model.layout.copies, memory
        state[at.RELAXES] = relaxes
        u, forces = model.u.reshape(-1, WIDTH), model.forces.reshape(team.parts, -1, WIDTH)
        shares = list(enumerate(team.shares(matrix.height)))
        balance = Program(
            team, [[(at.unbalance, vectors, sums[k], sums[1 - k], *own)] for k, own in shares]
        )
        gather = Program(team, [[(at.gather, vectors, forces, sums[k], *own)] for k, own in shares])
        self.evaluate = model.evaluate.then(gather, balance)
        """Brings the model to `u`, and renews `force`."""
        answer = vectors[at.ANSWER]
        mode = Program(
            team,
            *matrix.substitution(vectors[at.PATTERN], answer, matrix.factor),
            [[(at.take_mode, vectors, state, sums.reshape(-1))]],
        )
        self._renew = model.factorise.then(mode, balance)
        advance = Program(team, [[(at.advance, vectors, state, u, *own)] for _, own in shares])
        direct = Program(
            team,
            *matrix.substitution(vectors[at.GRADIENT], answer, matrix.factor),
            [[(at.extend, vectors, state, sums[k], *own)] for k, own in shares],
            [[(at.update, small, state, sums)]],
            [[(at.direct, vectors, small[0], state, sums[0], *own)] for _, own in shares],
        )
        retreat = advance.then(self.evaluate)
        relax = Program(team)
        if relaxes:
            relax = Relaxation(model, vectors, sums).program.then(gather, balance)
        self._programs = self.evaluate, relax, self._renew, direct.then(retreat), retreat
        stages = tuple(program.stages for program in self._programs)
        self._iterate = Program(team, [[(at.iterate, team.board, stages, state, sums.ravel())]])

    @property
    def pattern(self) -> Floats:
        return self._pattern

    @pattern.setter
    def pattern(self, forces: Floats) -> None:
        self._pattern = self._rows[at.PATTERN] = forces

    @property
    def constant(self) -> Floats:
        return self._constant

    @constant.setter
    def constant(self, forces: Floats) -> None:
        self._constant = self._rows[at.CONSTANT] = forces

    @property
    def flexibility(self) -> float:
        return self._state.item(at.FLEXIBILITY)

    @property
    def iterations(self) -> int:
        return int(self._state[at.EVALUATIONS])

    @property
    def factorisations(self) -> int:
        return int(self._state[at.FACTORISATIONS])

    def factorise(self) -> bool:
        """Renew the stiffness at `u`, and `mode`: the displacements that the pattern causes."""
        self._rows[[at.DIRECTION, at.RELAXED]] = 0.0  # a failed search may have left NaN there
        self.evaluate()
        self._renew()
        self.model.free_motions.remove(self.mode)
        return math.isfinite(self.flexibility)

    def settle(self, least_load: float) -> bool:
        """Equilibrium under the constant forces alone, which is load control."""
        self._state[at.FREE] = 0.0
        settled = self.factorise() and self.solve(least_load)
        self._state[at.FREE] = 1.0
        return settled and self.factorise()

    def solve(self, least_load: float) -> bool:
        """Iterate from `u`, keeping the load's displacement.

        The residual is measured against the load, or against `least_load` if that is greater.
        """
        model, state, least_load = self.model, self._state, max(least_load, _NO_LOAD)
        state[at.LEAST_LOAD] = least_load
        for _ in range(_RESEATINGS):
            self._iterate()
            if not state.item(at.RESIDUAL) <= at.TOLERANCE:
                return False
            self.load, self.residual = state.item(at.CARRIED), state.item(at.RESIDUAL)
            model.free_motions.remove(self.u)
            pull = at.TOLERANCE * max(abs(self.load), least_load) / state.item(at.COPIES)
            if not model.supports.reseat(pull, not state.item(at.FREE)):
                return True
            if not self.factorise():
                return False
        return False
