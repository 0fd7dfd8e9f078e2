"""Shape functions and geometry of lines, quads and bricks."""

from functools import lru_cache

import numpy as np

from nlshear.fe.mesh.cells import Floats, Ints, Mesh

_QUAD = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
CORNERS = {
    1: np.array([(-1,), (1,)], dtype=float),
    2: np.array(_QUAD, dtype=float),
    3: np.array([(*corner, z) for z in (-1, 1) for corner in _QUAD], dtype=float),
}
FACES = {  # each runs anticlockwise, seen from outside
    2: np.array([(0, 1), (1, 2), (2, 3), (3, 0)]),
    3: np.array(
        [(0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)]
    ),
}
_STATION = 0.3 / np.sqrt(3)
"""The natural coordinates of the integration points. At Gauss's 1/√3 a cell resists a crack that
crosses it askew, and a coarse mesh is too strong; at the centre it would have no bending stiffness.
"""


def values(natural: Floats) -> Floats:
    """(points, corners), at points given in natural coordinates."""
    corners = CORNERS[natural.shape[1]]
    return np.asarray(np.prod(0.5 + 0.5 * natural[:, None, :] * corners, axis=2))


def slopes(natural: Floats) -> Floats:
    """(points, corners, dimension): derivatives by the natural coordinates."""
    corners = CORNERS[natural.shape[1]]
    factors = 0.5 + 0.5 * natural[:, None, :] * corners
    others = [np.delete(factors, axis, 2).prod(axis=2) for axis in range(natural.shape[1])]
    return np.asarray(0.5 * corners * np.stack(others, axis=2))


def gradients(mesh: Mesh) -> tuple[Floats, Floats]:
    """At the integration points: gradients (cells, points, corners, dimension), and volumes."""
    result, volumes = _gradients(mesh, _STATION)
    if mesh.nodes.shape[1] == 3:
        # Our points miss a distorted brick's volume and mean strain, which Gauss's give exactly.
        exact, sizes = _gradients(mesh, 1 / np.sqrt(3))
        total = sizes.sum(axis=1, keepdims=True)
        volumes *= total / volumes.sum(axis=1, keepdims=True)
        missed = np.einsum("cp,cpai->cai", sizes / total, exact)
        result += (missed - np.einsum("cp,cpai->cai", volumes / total, result))[:, None]
    # A triangle's doubled node gets one shape function, so that it is assembled once.
    triangles = mesh.cells[:, -1] == mesh.cells[:, -2]
    result[triangles, :, -2] += result[triangles, :, -1]
    result[triangles, :, -1] = 0.0
    return result, volumes


def _gradients(mesh: Mesh, station: float) -> tuple[Floats, Floats]:
    natural = slopes(CORNERS[mesh.nodes.shape[1]] * station)
    jacobian = natural.transpose(0, 2, 1) @ mesh.nodes[mesh.cells][:, None]
    # In closed form, as LAPACK takes ten times as long over such small matrices.
    if jacobian.shape[2] == 2:
        cofactors = jacobian[:, :, ::-1, ::-1] * ((1, -1), (-1, 1))
    else:
        cofactors = np.cross(np.roll(jacobian, -1, axis=2), np.roll(jacobian, -2, axis=2))
    sizes = np.einsum("cpi,cpi->cp", jacobian[:, :, 0], cofactors[:, :, 0])
    return natural @ (cofactors / sizes[:, :, None, None]), sizes


def node_dofs(nodes: Ints, dimension: int) -> Ints:
    """For each row of nodes, their unknowns before renumbering."""
    return (nodes[:, :, None] * dimension + np.arange(dimension)).reshape(len(nodes), -1)


@lru_cache(maxsize=1)
def centres(mesh: Mesh) -> Floats:
    return np.asarray(mesh.nodes[mesh.cells].mean(axis=1))


def natural_coordinates(corners: Floats, points: Floats) -> Floats:
    """Invert the mapping of cells with these corners, a cell for each point."""
    natural = np.zeros_like(points)
    ridge = 1e-9 * np.eye(points.shape[1])  # a triangle's mapping is singular at its doubled node
    for _ in range(20):
        miss = points - np.einsum("pa,pai->pi", values(natural), corners)
        if np.abs(miss).max(initial=0) < 1e-7:
            break
        jacobian = corners.swapaxes(1, 2) @ slopes(natural)
        step = np.linalg.solve(jacobian + ridge, miss[..., None])[..., 0]
        natural = np.clip(natural + step, -3, 3)
    return natural


def face_vectors(nodes: Floats, faces: Ints) -> Floats:
    """Each face's outward normal times its size."""
    corners = nodes[faces]
    if nodes.shape[1] == 2:
        return np.asarray((corners[:, 1] - corners[:, 0])[:, ::-1] * (1, -1))
    return np.asarray(0.5 * np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]))


@lru_cache(maxsize=1)
def faces(mesh: Mesh) -> tuple[Ints, Ints, Ints]:
    """Every face once, with the cell that it bounds and the cell beyond, or -1 at the surface."""
    local = FACES[mesh.nodes.shape[1]]
    every = mesh.cells[:, local].reshape(-1, local.shape[1])
    owner = np.repeat(np.arange(len(mesh.cells)), len(local))
    real = every[:, 0] != every[:, 1]
    every, owner = every[real], owner[real]
    keys = np.sort(every, axis=1)
    order = np.lexsort(keys.T)
    twin = (keys[order[1:]] == keys[order[:-1]]).all(axis=1)
    beyond = np.where(np.append(twin, False), np.roll(owner[order], -1), -1)
    first = np.insert(~twin, 0, True)
    return every[order[first]], owner[order[first]], beyond[first]
