"""The integration points of a model's cells, laid out for the kernels."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nlshear.fe.mesh.cells import Floats, Ints
from nlshear.fe.mesh.layout import Layout
from nlshear.fe.model.matrix import Matrix, aligned
from nlshear.fe.model.threads import Call, Team
from nlshear.member.materials import STEEL_MODULUS
from nlshear_kernels import calls, elements, plane, solid
from nlshear_kernels import layout as at
from nlshear_kernels.layout import LANES
from nlshear_kernels.points import Singles

_BATCH = 1536  # points, which stay in the processor's cache from their strains to their forces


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
        self.points = _point_blocks(_unstrained(layout, modulus, volumes))
        self._dofs = _blocks(dofs, matrix.count).astype(np.uint32)
        self._slots = _blocks(matrix.slots[0], matrix.entries.shape[1] - 1)
        self._gradients = _point_blocks(slopes.reshape(*slopes.shape[:2], -1))
        batch = _BATCH // (self.points.shape[1] * LANES)
        self.shares = [slice(*share) for share in team.shares(len(self.points))]
        """Each thread's blocks."""
        self._batches = [
            [
                slice(first, min(first + batch, own.stop))
                for first in range(own.start, own.stop, batch)
            ]
            for own in self.shares
        ]
        size = (9 if self._plane else 36) * LANES
        self._moduli = aligned((team.parts, batch, self.points.shape[1], size), np.float32)
        self._work = aligned((team.parts, 80 * LANES), np.float32)
        self._doubles = aligned((team.parts, 80 * LANES))

    def add_forces(self, part: int, u: Floats, force: Floats) -> Iterator[Call]:
        """Bring a part's points to the displacements `u`, and add their forces to `force`."""
        for batch in self._batches[part]:
            data = self._dofs[batch], self._gradients[batch], self.points[batch], self._work[part]
            yield elements.strains, self._components, u, *data
            yield plane.stresses if self._plane else solid.stresses, self.points[batch], LANES
            yield elements.add_forces, self._components, force, *data

    def add_stiffness(self, part: int, entries: Floats) -> Iterator[Call]:
        """At the last displacements."""
        moduli = self._moduli[part]
        for batch in self._batches[part]:
            if self._plane:
                yield plane.tangents, self.points[batch], moduli, LANES
            else:
                yield solid.tangents, self.points[batch], moduli, self._work[part], LANES
            data = self._slots[batch], self._gradients[batch], moduli, self._doubles[part]
            yield elements.add_stiffness, self._components, entries, *data

    def commit(self, part: int) -> Call:
        """Makes a part's last state part of its history."""
        rows = self.points[self.shares[part]].reshape(-1, self.points.shape[2])
        return calls.copy, rows, at.TENSION_SECANT + at.HISTORY, rows, at.TENSION_SECANT, at.HISTORY

    def field(self, field: int) -> Singles:
        """(blocks, lanes): a field of `layout` at the first point of every cell."""
        return self.points[:, 0, field : field + LANES]


def _unstrained(layout: Layout, modulus: float, volumes: Floats) -> Floats:
    """(cells, points, fields), all elastic: `soften` sets the concrete's strengths."""
    count, dimension = layout.steel_ratio.shape
    row = at.PLANE_ROW if dimension == 2 else at.SOLID_ROW
    fields = np.zeros((-len(volumes) // LANES * -LANES, volumes.shape[1], row // LANES))
    fields[: len(volumes), :, at.VOLUME // LANES] = volumes
    for field in (at.MODULUS, at.TENSION_SECANT, at.COMPRESSION_SECANT):
        fields[:count, :, field // LANES] = modulus
        fields[count:, :, field // LANES] = STEEL_MODULUS
    fields[:, :, (at.TENSILE // LANES, at.COMPRESSIVE // LANES)] = 1e12  # never reached
    fields[:, :, at.PEAK_STRAIN // LANES] = 1e3  # likewise
    ratio, strength = at.STEEL_RATIO // LANES, at.STEEL_YIELD // LANES
    fields[:, :, strength : strength + 3] = 1.0
    fields[:count, :, ratio : ratio + dimension] = layout.steel_ratio[:, None]
    fields[:count, :, strength : strength + dimension] = np.maximum(
        layout.steel_force / np.maximum(layout.steel_ratio, 1e-30), 1.0
    )[:, None]
    return fields


def _blocks(rows: NDArray[Any], padding: float) -> NDArray[Any]:
    """(cells, fields) as (blocks, fields × lanes)."""
    rows = np.pad(rows, ((0, -len(rows) % LANES), (0, 0)), constant_values=padding)
    blocks = rows.reshape(-1, LANES, rows.shape[1]).swapaxes(1, 2)
    return np.ascontiguousarray(blocks).reshape(len(blocks), -1)


def _point_blocks(fields: Floats) -> Singles:
    """(cells, points, fields) as (blocks, points, fields × lanes), aligned for vector loads."""
    flat = _blocks(fields.reshape(len(fields), -1), 0.0)
    blocks = aligned(flat.shape, np.float32)
    blocks[:] = flat
    return blocks.reshape(len(flat), fields.shape[1], -1)
