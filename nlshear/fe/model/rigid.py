"""The rigid motions that no support resists and no load excites, as of a solid on rollers."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from nlshear.fe.mesh.cells import Floats
from nlshear.fe.model.links import Links

_ROUND_OFF = 1e-12  # on the square of a restraint's or a load's work, for sizes of 1


class FreeMotions:
    """Springs at the `pins`, in the matrix alone, hold them and take no force.

    `springs` are the supports, before renumbering, and `loads` are vectors of unknowns.
    """

    def __init__(
        self, nodes: Floats, node_dofs: NDArray[np.int32], springs: Sequence[Links], loads: Floats
    ) -> None:
        dimension, size, dofs = nodes.shape[1], len(loads[0]), node_dofs.ravel()
        arms = (nodes - nodes.sum(axis=0) / len(nodes)) / (nodes.max() - nodes.min())
        motions = np.zeros((*nodes.shape, dimension * (dimension + 1) // 2))
        for axis in range(dimension):
            motions[:, axis, axis] = 1.0
        for turn, (i, j) in enumerate(combinations(range(dimension), 2), dimension):
            motions[:, j, turn], motions[:, i, turn] = arms[:, i], -arms[:, j]
        every = motions.reshape(nodes.size, -1)
        totals = np.maximum(np.abs(loads).sum(axis=1, keepdims=True), 1e-30)
        works = np.concatenate(
            [
                every.compress(dofs == size - 1, axis=0),
                *(spring.weights @ every[spring.dofs[0]] for spring in springs),
                loads.take(dofs, axis=1) @ every / totals,
            ]
        )
        squares, shares = np.linalg.eigh(works.T @ works)
        free = every @ shares[:, squares < _ROUND_OFF * squares.max(initial=1)]
        self._motions = np.zeros((free.shape[1], size))
        self.pins: list[int] = []
        if free.size:
            self._motions[:, dofs] = np.linalg.qr(free)[0].T
            self._motions[:, -1] = 0.0
        left = self._motions
        for _ in self._motions:
            self.pins.append(int((left**2).sum(axis=0).argmax()))
            held = left[:, self.pins[-1]]
            left = left - np.outer(held, held @ left) / (held @ held)

    def remove(self, u: Floats) -> None:
        """Leave the body where it was on average."""
        if self.pins:
            u -= (self._motions @ u) @ self._motions
