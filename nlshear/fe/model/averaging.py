"""Averaging strains over a band of concrete, so that softening does not depend on the mesh.

The average ē of a strain e solves ē − ∇·(ℓ² ∇ē) = e, by finite volumes on the cells. A crack of
width w then gives ē = w / √(4ℓ² + h²) in the cells of size h that hold it.
"""

import numpy as np
from numpy.typing import NDArray

from nlshear.fe.mesh import shapes
from nlshear.fe.mesh.cells import TOUCHING, Floats, Mesh, Mirror
from nlshear.fe.model.matrix import Matrix, aligned
from nlshear.fe.model.threads import Program, Stage, Team
from nlshear_kernels.softening import SOURCES

_SHEARS = {3: (0, 1), 4: (1, 2), 5: (2, 0)}  # the components that change sign in a mirror


class Averager:
    def __init__(
        self, mesh: Mesh, volumes: Floats, length: Floats, mirrors: tuple[Mirror, ...], team: Team
    ):
        dimension, count = mesh.nodes.shape[1], len(mesh.cells)
        self.band = np.sqrt(4 * length**2 + volumes ** (2 / dimension))
        self.sizes = volumes
        faces, owner, beyond = shapes.faces(mesh)
        centres, places = shapes.centres(mesh), mesh.nodes[faces].mean(axis=1)
        inner = beyond >= 0
        gap = np.where(inner[:, None], centres[beyond], places) - centres[owner]
        size = np.linalg.norm(shapes.face_vectors(mesh.nodes, faces), axis=1)
        conductance = (
            length[owner]
            * length[np.where(inner, beyond, owner)]
            * size
            / np.linalg.norm(gap, axis=1)
        )
        pairs, each = np.column_stack([owner, beyond])[inner], np.arange(count)[:, None]
        matrix = Matrix([each, pairs], centres, np.ones(count, dtype=bool), team)
        columns = np.array((0, 1, 3, 6) if dimension == 2 else range(SOURCES))
        self._given = aligned((len(columns), matrix.length))
        self._answers = aligned(self._given.shape, np.float32)
        factors: dict[tuple[Mirror, ...], NDArray[np.float32]] = {}
        every: list[list[Stage]] = []
        for column, given, answer in zip(columns, self._given, self._answers, strict=True):
            odd = tuple(mirror for mirror in mirrors if mirror in _SHEARS.get(column, ()))
            if odd not in factors:
                zero = sum(np.abs(places[:, axis]) < TOUCHING for axis in odd)
                sink = np.bincount(owner, conductance * zero, count)
                matrix.entries[0, matrix.numbers] = volumes + sink
                np.add.at(matrix.entries[0], matrix.slots[1], conductance[inner, None] * (1, -1, 1))
                matrix.factorise()
                factors[odd] = aligned(matrix.factor.size, np.float32)
                factors[odd][:] = matrix.factor
            every.append(matrix.substitution(given, answer, factors[odd]))
        self._solve = Program(team, *(stage for stages in every for stage in stages))
        order = np.zeros(matrix.length, dtype=int)
        order[matrix.numbers] = np.arange(count)
        self._sources = order * SOURCES + columns[:, None]
        self._weights = volumes[order] * (np.arange(matrix.length) < count)
        self._columns, self._numbers = columns, matrix.numbers

    def average(self, strains: Floats) -> None:
        """Replace each column by its average."""
        np.multiply(strains.take(self._sources), self._weights, out=self._given)
        self._solve()
        strains.T[self._columns] = self._answers.take(self._numbers, axis=1)
