"""Averaging strains over a band of concrete, so that softening does not depend on the mesh.

The average ē of a strain e solves ē − ∇·(ℓ² ∇ē) = e, by finite volumes on the cells. A crack of
width w then gives ē = w / √(4ℓ² + h²) in the cells of size h that hold it.
"""

import numpy as np

from nlshear.fe.mesh import shapes
from nlshear.fe.mesh.cells import TOUCHING, Floats, Mesh, Mirror
from nlshear.fe.mesh.search import lengths
from nlshear.fe.model.continuum import by_cell
from nlshear.fe.model.matrix import Matrix, aligned
from nlshear.fe.model.threads import Call, Program, Team
from nlshear_kernels import arrays
from nlshear_kernels.formulas import WIDTH
from nlshear_kernels.layout import Singles
from nlshear_kernels.softening import SOURCES

_SHEARS = {3: (0, 1), 4: (1, 2), 5: (2, 0)}  # the components that change sign in a mirror


class Averager:
    """`program` replaces each field of `table` by its average. The threads share the fields."""

    def __init__(
        self,
        mesh: Mesh,
        volumes: Floats,
        length: Floats,
        mirrors: tuple[Mirror, ...],
        table: Singles,
        team: Team,
    ):
        dimension, count = mesh.nodes.shape[1], len(mesh.cells)
        self.band = np.sqrt(4 * length**2 + volumes ** (2 / dimension))
        self.sizes, self._values = volumes, by_cell(table, count)
        (_, owner, beyond), (places, _, size) = shapes.faces(mesh), shapes.face_places(mesh)
        centres, inner = shapes.centres(mesh), beyond >= 0
        gap = np.where(inner, centres.T.take(beyond, axis=1), places.T) - centres.T.take(owner, 1)
        conductance = length[owner] * length[np.where(inner, beyond, owner)] * size / lengths(gap.T)
        pairs, between = np.array([owner[inner], beyond[inner]]), conductance[inner]
        diagonal = volumes + np.bincount(pairs.ravel(), np.append(between, between), count)

        matrix = Matrix([pairs.T], centres, np.ones(count, dtype=bool), Team(1))
        numbers, factorise = matrix.numbers, Program(team, *matrix.factorisation())
        on, off = matrix.slots(numbers, numbers), matrix.slots(*numbers.take(pairs))
        order, weights = np.zeros(matrix.height * WIDTH, np.uint32), aligned(matrix.height * WIDTH)
        order[numbers], weights[numbers] = np.arange(count), volumes
        back, ones = np.zeros(table[0].size, np.uint32), aligned(table[0].size)
        back[:count], ones[:count] = numbers, 1.0
        to_matrix = order.reshape(-1, WIDTH), weights.reshape(-1, WIDTH)
        to_table = back.reshape(-1, WIDTH), ones.reshape(-1, WIDTH)

        vectors = aligned((team.parts, matrix.height, WIDTH))
        factors: dict[tuple[Mirror, ...], Singles] = {}
        calls: list[list[Call]] = [[] for _ in vectors]
        for index, field in enumerate((0, 1, 3, 6) if dimension == 2 else range(SOURCES)):
            odd = tuple(mirror for mirror in mirrors if mirror in _SHEARS.get(field, ()))
            if odd not in factors:
                zero = sum(np.abs(places[:, axis]) < TOUCHING for axis in odd)
                matrix.entries.fill(0.0)
                matrix.entries[on] = diagonal + np.bincount(owner, conductance * zero, count)
                np.subtract.at(matrix.entries, off, between)
                factorise()
                factors[odd] = aligned(matrix.factor.shape)
                factors[odd][:] = matrix.factor
            x = vectors[index % team.parts]
            calls[index % team.parts] += [
                (arrays.take, table[field].reshape(-1), *to_matrix, x),
                *matrix.substitution(x, x, factors[odd])[0][0],
                (arrays.take, x.reshape(-1), *to_table, table[field]),
            ]
        self.program = Program(team, calls)

    def average(self, values: Floats) -> None:
        """Replace each column of (cells, fields) by its average, while the table is not in use."""
        self._values[:] = values
        self.program()
        values[:], self._values[:] = self._values, 0.0
