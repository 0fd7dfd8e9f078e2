"""How a model has moved since its load began to rise, and where each step starts from."""

import numpy as np

from nlshear.fe.model.matrix import aligned
from nlshear.fe.model.threads import Program
from nlshear.fe.solver.equilibrium import Equilibrium
from nlshear_kernels import steps as at
from nlshear_kernels.formulas import WIDTH

_PERSISTENCE = 0.7  # of a step's change of shape, expected of the next; takes the fewest iterations


class Movement:
    def __init__(self, state: Equilibrium) -> None:
        model, team, u = state.model, state.model.team, state.model.u.reshape(-1, WIDTH)
        self._state, moves = state, aligned((at.ROWS, *u.shape), np.float64)
        rows = moves.reshape(at.ROWS, -1)[:, : model.size]
        self.rest, self.gone, self._before, self._safe = rows
        """The displacements at the start, and their change since."""
        self.moved = self.start = 0.0
        """That change at the load: now, and before this step."""
        self._shares, self._works = np.zeros(3), np.zeros((2, team.parts, 2))
        shares = team.shares(len(u))
        self._extrapolate = Program(
            team, [[(at.extrapolate, moves, self._shares, u, *own)] for own in shares]
        )
        before, after = (
            Program(
                team,
                [
                    [(at.measure, moves, u, state.vectors, out, *own)]
                    for out, own in zip(works, shares, strict=True)
                ],
            )
            for works in self._works
        )
        self._measure = before.then(state.evaluate, after)

    def begin(self, first: float) -> None:
        """From here, with a first step that moves the load so far."""
        self.rest[:], self._before[:], self.start = self._state.u, 0.0, 0.0
        self._safe[:] = first * self._state.mode
        self.fall_back()

    def go_on(self, times: float) -> None:
        """The next step is to so many times the movement so far.

        The change of shape in the last step, which moves no load, is likely to go on.
        """
        self._shares[:] = times + _PERSISTENCE * self.start / self.moved, -_PERSISTENCE, times
        self._extrapolate()
        self.start = self.moved

    def retry(self, times: float) -> None:
        """This step again, to so many times its movement."""
        np.multiply(self.gone, times, out=self._safe)
        self.fall_back()

    def fall_back(self) -> None:
        """To this step's displacement of the load, in the shape of the last."""
        np.add(self.rest, self._safe, out=self._state.u)

    def return_to_last(self) -> None:
        np.add(self.rest, self._before, out=self._state.u)

    def shed(self) -> np.float64:
        """Renew the movement. Returns the load that the last softening has taken from it."""
        self._measure()
        before, after = self._works.tolist()
        self.moved = sum([part[0] for part in before])
        lost = sum([one[1] - other[1] for one, other in zip(before, after, strict=True)])
        return np.float64(lost) / self.moved
