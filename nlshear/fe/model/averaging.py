"""Averaging strains over a band of concrete, so that softening does not depend on the mesh.

The average ē of a strain e solves ē − ∇·(ℓ² ∇ē) = e, by finite volumes on the cells. A crack of
width w then gives ē = w / √(4ℓ² + h²) in the cells of size h that hold it.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from nlshear.fe.mesh import shapes
from nlshear.fe.mesh.cells import TOUCHING, Floats, Mesh, Mirror
from nlshear.fe.mesh.layout import Layout
from nlshear_kernels.softening import SOURCES

_SHEARS = {3: (0, 1), 4: (1, 2), 5: (2, 0)}  # the components that change sign in a mirror


class Averager:
    def __init__(self, mesh: Mesh, volumes: Floats, length: Floats, mirrors: tuple[Mirror, ...]):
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
        across = sparse.coo_array((conductance[inner], (owner[inner], beyond[inner])), (count,) * 2)
        across = across + across.T
        diagonal = volumes + across.sum(axis=1)

        groups: dict[tuple[Mirror, ...], list[int]] = {}
        for column in (0, 1, 3, 6) if dimension == 2 else range(7):
            odd = tuple(mirror for mirror in mirrors if mirror in _SHEARS.get(column, ()))
            groups.setdefault(odd, []).append(column)
        self._solvers = []
        for odd, columns in groups.items():
            zero = sum(np.abs(places[:, axis]) < TOUCHING for axis in odd)
            sink = np.bincount(owner, conductance * zero, count)
            matrix = sparse.csc_array(sparse.diags_array(diagonal + sink) - across)
            factor = splu(matrix, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
            self._solvers.append((np.array(columns), factor))

    def average(self, strains: Floats) -> None:
        """Replace each column by its average."""
        strains *= self.sizes[:, None]
        for columns, factor in self._solvers:
            strains[:, columns] = factor.solve(strains[:, columns])


def bar_axes(layout: Layout, averager: Averager) -> Floats:
    """(cells, 3): an axis of the square grid that the steel near each cell mostly follows."""
    count, dimension = layout.steel_ratio.shape
    if dimension == 3:
        return np.tile((0.0, 1.0, 0.0), (count, 1))
    # Four times a bar's angle is the same for both directions of a grid.
    steel = np.zeros(count, dtype=complex)
    for bar in layout.bars:
        pieces = np.diff(bar.points, axis=0) @ (1, 1j)
        np.add.at(steel, bar.cells, bar.areas * pieces**4 / np.abs(pieces) ** 3)
    steel = steel / layout.thickness / averager.sizes + layout.steel_ratio.sum(axis=1)
    spread = np.zeros((count, SOURCES))
    spread[:, 0], spread[:, 3] = steel.real, steel.imag  # even and odd in a mirror
    averager.average(spread)
    angle = np.arctan2(spread[:, 3], spread[:, 0]) / 4
    return np.column_stack([-np.sin(angle), np.cos(angle), 0 * angle])
