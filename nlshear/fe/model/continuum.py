"""The integration points of a model's cells, laid out for the kernels.

Only materials and histories are kept. Strains and stresses are found a batch at a time, in rows
that stay in the processor's cache, since a large model's speed is that of its memory.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from nlshear.fe.mesh.cells import Floats, Ints
from nlshear.fe.mesh.layout import Layout
from nlshear.fe.model.matrix import Matrix, aligned
from nlshear.fe.model.threads import Call, Team
from nlshear.member.materials import STEEL_MODULUS
from nlshear_kernels import calls, elements, plane, softening, solid
from nlshear_kernels import layout as at
from nlshear_kernels.layout import LANES
from nlshear_kernels.points import Singles

_BATCH = 1024  # points


class Continuum:
    """The layout's concrete cells, and after them the elastic cells of its plates."""

    def __init__(
        self,
        layout: Layout,
        modulus: float,
        dofs: Ints,
        slopes: Floats,
        volumes: Floats,
        matrix: Matrix,
        team: Team,
    ) -> None:
        self._plane = layout.mesh.nodes.shape[1] == 2
        self._components = at.PLANE if self._plane else at.SOLID
        self.materials = _point_blocks(_materials(layout, modulus, len(volumes)))
        """(blocks, 1, fields × lanes)"""
        self.histories = _point_blocks(_unstrained(layout, modulus, volumes))
        """(blocks, points, fields × lanes), from VOLUME on."""
        self._dofs = _blocks(dofs, matrix.count, np.uint32)
        self._slots = _blocks(matrix.slots[0], matrix.entries.shape[1] - 1, np.uint32)
        self._gradients = _point_blocks(slopes.reshape(*slopes.shape[:2], -1))
        batch = min(_BATCH // (volumes.shape[1] * LANES), len(self.materials))
        self.shares = [slice(*share) for share in team.shares(len(self.materials))]
        """Each thread's blocks."""
        self._batches = [
            [
                slice(first, min(first + batch, own.stop))
                for first in range(own.start, own.stop, batch)
            ]
            for own in self.shares
        ]
        shape = team.parts, batch, volumes.shape[1]
        self._points = aligned((*shape, at.ROW), np.float32)
        self._moduli = aligned((*shape, (9 if self._plane else 36) * LANES), np.float32)
        self._work = aligned((team.parts, 80 * LANES), np.float32)
        self._doubles = aligned((team.parts, 80 * LANES))
        self._stresses = plane.stresses if self._plane else solid.stresses

    def _strained(self, part: int, u: Floats) -> Iterator[tuple[slice, Singles, list[Call]]]:
        """Each batch of a part, its points, and the calls that give those their strains."""
        for batch in self._batches[part]:
            points = self._points[part, : batch.stop - batch.start]
            data = self._dofs[batch], self._gradients[batch], points, self._work[part]
            unpack = elements.unpack, self.materials[batch], self.histories[batch], points
            yield batch, points, [unpack, (elements.strains, self._components, u, *data)]

    def add_forces(self, part: int, u: Floats, force: Floats) -> Iterator[Call]:
        for batch, points, straining in self._strained(part, u):
            yield from straining
            yield self._stresses, points, LANES
            data = self._dofs[batch], self._gradients[batch], points, self._work[part]
            yield elements.add_forces, self._components, force, *data

    def add_stiffness(self, part: int, u: Floats, entries: Floats) -> Iterator[Call]:
        moduli = self._moduli[part]
        for batch, points, straining in self._strained(part, u):
            yield from straining
            if self._plane:
                yield plane.tangents, points, moduli, LANES
            else:
                yield solid.tangents, points, moduli, self._work[part], LANES
            data = self._slots[batch], self._gradients[batch], moduli, self._doubles[part]
            yield elements.add_stiffness, self._components, entries, *data

    def commit(self, part: int, u: Floats, cells: Floats, sources: Floats) -> Iterator[Call]:
        """Make the state at `u` part of the history, and measure it."""
        for batch, points, straining in self._strained(part, u):
            yield from straining
            yield self._stresses, points, LANES
            rows, kept = (a.reshape(-1, a.shape[2]) for a in (points, self.histories[batch]))
            trial, history = at.TENSION_SECANT + at.HISTORY, at.TENSION_SECANT - at.VOLUME
            yield calls.copy, rows, trial, kept, history, at.HISTORY
            yield softening.measure, points, cells[cells_of(batch)], sources[cells_of(batch)]


def cells_of(blocks: slice) -> slice:
    return slice(blocks.start * LANES, blocks.stop * LANES)


def _materials(layout: Layout, modulus: float, cells: int) -> Floats:
    """(cells, 1, fields), all elastic: `soften` sets the concrete's strengths."""
    count, dimension = layout.steel_ratio.shape
    row = at.PLANE_MATERIAL if dimension == 2 else at.SOLID_MATERIAL
    fields = np.zeros((-cells // LANES * -LANES, row // LANES))
    fields[:count, at.MODULUS // LANES] = modulus
    fields[count:, at.MODULUS // LANES] = STEEL_MODULUS
    fields[:, (at.TENSILE // LANES, at.COMPRESSIVE // LANES)] = 1e12  # never reached
    fields[:, at.PEAK_STRAIN // LANES] = 1e3  # likewise
    ratio, strength = at.STEEL_RATIO // LANES, at.STEEL_YIELD // LANES
    fields[:, strength : strength + 3] = 1.0
    fields[:count, ratio : ratio + dimension] = layout.steel_ratio
    fields[:count, strength : strength + dimension] = np.maximum(
        layout.steel_force / np.maximum(layout.steel_ratio, 1e-30), 1.0
    )
    return fields[:, None]


def _unstrained(layout: Layout, modulus: float, volumes: Floats) -> Floats:
    """(cells, points, fields), from VOLUME on."""
    fields = np.zeros((*volumes.shape, 1 + at.HISTORY // LANES))
    fields[:, :, 0] = volumes
    for field in (at.TENSION_SECANT, at.COMPRESSION_SECANT):
        secants = fields[:, :, (field - at.VOLUME) // LANES]
        secants[: len(layout.thickness)], secants[len(layout.thickness) :] = modulus, STEEL_MODULUS
    return fields


def _blocks(rows: NDArray[Any], padding: float, kind: DTypeLike) -> NDArray[Any]:
    """(cells, fields) as (blocks, fields × lanes), aligned for vector loads."""
    (whole, rest), fields = divmod(len(rows), LANES), rows.shape[1]
    blocks = aligned((whole + (rest > 0), fields, LANES), kind)
    blocks[:whole] = rows[: whole * LANES].reshape(whole, LANES, fields).swapaxes(1, 2)
    blocks[whole:] = padding
    blocks[whole:, :, :rest] = rows[whole * LANES :].T
    return blocks.reshape(len(blocks), -1)


def _point_blocks(fields: Floats) -> Singles:
    """(cells, points, fields) as (blocks, points, fields × lanes)."""
    blocks = _blocks(fields.reshape(len(fields), -1), 0.0, np.float32)
    return blocks.reshape(len(blocks), fields.shape[1], -1)
