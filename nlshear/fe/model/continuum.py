"""The integration points of a model's cells, laid out for the kernels.

Only materials and histories are kept. Strains and stresses stay in the processor's registers, since
a large model's speed is that of its memory.
"""

from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from nlshear.fe.mesh.cells import Floats
from nlshear.fe.mesh.layout import Layout
from nlshear.fe.model.matrix import Matrix, aligned
from nlshear.fe.model.threads import Call, Stage, Team
from nlshear.member.materials import STEEL_MODULUS
from nlshear_kernels import arrays, elements
from nlshear_kernels import layout as at
from nlshear_kernels.formulas import WIDTH
from nlshear_kernels.layout import Singles


def blocks_for(count: int) -> int:
    return -(-count // WIDTH)


def by_cell(table: NDArray[Any], count: int) -> NDArray[Any]:
    """A view of a table of (fields, blocks, lanes), as (cells, fields)."""
    return table.reshape(len(table), table[0].size).T[:count]


class Continuum:
    """The layout's concrete cells, and from the next block on the elastic cells of its plates."""

    def __init__(
        self,
        layout: Layout,
        modulus: float,
        dofs: NDArray[np.int32],
        slopes: Floats,
        volumes: Floats,
        materials: Singles,
        matrix: Matrix,
        team: Team,
    ) -> None:
        (count, dimension), points = layout.steel_ratio.shape, volumes.shape[1]
        self.axes, self._matrix, self._team = tuple(range(dimension)), matrix, team
        self.shares = team.shares(blocks_for(count))
        """Each thread's blocks of concrete."""
        _fill(materials, layout, modulus)
        fields = np.dstack([volumes, slopes[:, :, 1:].reshape(*volumes.shape, -1)])
        geometry = _blocks(fields, count, 0.0, np.float32)
        self._histories = histories = aligned(
            (len(geometry), points, at.PLASTIC + dimension, WIDTH)
        )
        histories[:, :, : at.PLASTIC] = materials[at.MODULUS, :, None, None]
        self._saved = np.empty_like(histories)
        self._dofs = _blocks(dofs, count, matrix.count, np.uint32)
        self.cells = self._dofs, geometry, materials, histories

    def add_forces(self, u: Floats, forces: Singles) -> list[Call]:
        """For each thread, which has its own row of `forces`."""
        shares = np.array(self._team.shares(len(self._dofs)), dtype=np.uint32)
        return [
            (elements.add_forces, self.axes, self.cells, blocks, u, force)
            for blocks, force in zip(shares, forces, strict=True)
        ]

    def add_stiffness(self, u: Floats) -> tuple[Stage, list[Call]]:
        """What the threads can add at the same time, as it has no entry in common, and the rest."""
        matrix, dofs, size = self._matrix, self._dofs, len(self.axes)
        pairs = [
            (a * size + i, b * size + k)
            for a in range(1 << size)
            for b, i, k in product(range(a + 1), self.axes, self.axes)
        ]
        slots = matrix.slots(*(dofs.take(own, axis=1) for own in zip(*pairs, strict=True)))
        work = aligned((self._team.parts, 1 << size, elements.WORK, WIDTH), np.float64)

        def adding(chosen: ArrayLike, part: int) -> list[Call]:
            blocks = np.flatnonzero(chosen).astype(np.uint32)
            data = u, work[part], slots.reshape(-1, WIDTH), matrix.entries
            return [(elements.add_stiffness, self.axes, self.cells, blocks, *data)]

        if self._team.parts == 1:
            return [[]], adding(np.ones(len(dofs), dtype=bool), 0)
        dofs = dofs.reshape(len(dofs), -1)
        in_second = (matrix.halves[0] <= dofs) & (dofs < matrix.halves[1])
        first, second = ~in_second.any(axis=1), (in_second | (dofs == matrix.count)).all(axis=1)
        return [adding(first, 0), adding(second & ~first, 1)], adding(~first & ~second, 0)

    def commit(self, part: int, u: Floats, cells: Singles, sources: Singles) -> list[Call]:
        """Make the state at `u` part of the history, and measure it."""
        blocks = slice(*self.shares[part])
        one, other = (each[blocks].reshape(1, -1, WIDTH) for each in (self._histories, self._saved))
        return [
            (arrays.copy, one, other, 0, one.shape[1]),
            (elements.commit, self.axes, self.cells, *self.shares[part], u, cells, sources),
        ]

    def undo(self) -> None:
        end = self.shares[-1][1]
        self._histories[:end] = self._saved[:end]


def _fill(materials: Singles, layout: Layout, modulus: float) -> None:
    """All elastic: `soften` sets the concrete's strengths."""
    count, dimension = layout.steel_ratio.shape
    materials[at.MODULUS] = STEEL_MODULUS
    materials[at.MODULUS, : blocks_for(count)] = modulus
    materials[at.TENSILE] = materials[at.COMPRESSIVE] = 1e12  # never reached
    materials[at.PEAK_STRAIN] = 1e3  # likewise
    materials[at.STEEL_YIELD : at.STEEL_YIELD + 3] = 1.0
    concrete = by_cell(materials, count)
    concrete[:, at.STEEL_RATIO : at.STEEL_RATIO + dimension] = layout.steel_ratio
    concrete[:, at.STEEL_YIELD : at.STEEL_YIELD + dimension] = np.maximum(
        layout.steel_force / np.maximum(layout.steel_ratio, 1e-30), 1.0
    )


def _blocks(rows: NDArray[Any], count: int, padding: float, kind: DTypeLike) -> NDArray[Any]:
    """(cells, …) as (blocks, …, lanes). The cells after the first `count` start a block.

    At least the last lane is left empty.
    """
    start = blocks_for(count) * WIDTH
    padded = np.full(
        (start + blocks_for(len(rows) - count + 1) * WIDTH, rows[0].size), padding, kind
    )
    padded[:count] = rows[:count].reshape(count, -1)
    padded[start : start + len(rows) - count] = rows[count:].reshape(-1, rows[0].size)
    blocks = aligned((len(padded) // WIDTH, rows[0].size, WIDTH), kind)
    blocks[:] = padded.reshape(len(blocks), WIDTH, -1).swapaxes(1, 2)
    return blocks.reshape(len(blocks), *rows.shape[1:], WIDTH)
