"""Shape functions and geometry of lines, quads and bricks."""

from functools import cache, lru_cache

import numpy as np

from nlshear.fe.mesh.cells import Floats, Ints, Mesh
from nlshear.fe.mesh.search import changes, lengths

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
_SIGNS = np.array([(1.0, -1.0), (-1.0, 1.0)])[:, :, None]  # of the cofactors in a plane
_NEXT, _LAST = np.array([1, 2, 0]), np.array([2, 0, 1])  # the axes in a cross product
_STATION = 0.3 / np.sqrt(3)
"""The natural coordinates of the integration points. At Gauss's 1/√3 a cell resists a crack that
crosses it askew, and a coarse mesh is too strong; at the centre it would have no bending stiffness.
"""


def values(natural: Floats) -> Floats:
    """(points, corners), at points given in natural coordinates."""
    factors = 0.5 + 0.5 * natural.T[:, :, None] * CORNERS[natural.shape[1]].T[:, None]
    return np.asarray(factors.prod(axis=0))


def slopes(natural: Floats) -> Floats:
    """(points, corners, dimension): derivatives by the natural coordinates."""
    corners = CORNERS[natural.shape[1]]
    factors = 0.5 + 0.5 * natural[:, None, :] * corners
    others = [np.delete(factors, axis, 2).prod(axis=2) for axis in range(natural.shape[1])]
    return np.asarray(0.5 * corners * np.stack(others, axis=2))


def gradients(mesh: Mesh) -> tuple[Floats, Floats]:
    """At the integration points: gradients (cells, points, corners, dimension), and volumes.

    Both are views of arrays in which the cells come last.
    """
    places = mesh.nodes.T.take(mesh.cells.T, axis=1)
    result, volumes = _gradients(places, _STATION)
    if len(places) == 3:
        # Our points miss a distorted brick's volume and mean strain, which Gauss's give exactly.
        exact, sizes = _gradients(places, 1 / np.sqrt(3))
        total = sizes.sum(axis=0)
        volumes *= total / volumes.sum(axis=0)
        missed = np.einsum("pc,paic->aic", sizes / total, exact)
        result += missed - np.einsum("pc,paic->aic", volumes / total, result)
    # A triangle's doubled node gets one shape function, so that it is assembled once.
    if len(triangles := (mesh.cells[:, -1] == mesh.cells[:, -2]).nonzero()[0]):
        result[:, -2, :, triangles] += result[:, -1, :, triangles]
        result[:, -1, :, triangles] = 0.0
    return result.transpose(3, 0, 1, 2), volumes.T


@cache
def _slopes_at(dimension: int, station: float) -> Floats:
    return slopes(CORNERS[dimension] * station)


def _gradients(places: Floats, station: float) -> tuple[Floats, Floats]:
    """(points, corners, dimension, cells) and (points, cells), for these `corners`."""
    dimension, count, cells = places.shape
    natural = _slopes_at(dimension, station)
    jacobian = natural.transpose(0, 2, 1) @ places.transpose(1, 0, 2).reshape(count, -1)
    jacobian = jacobian.reshape(count, dimension, dimension, cells)
    # In closed form, as LAPACK takes ten times as long over such small matrices.
    if dimension == 2:
        cofactors = jacobian[:, ::-1, ::-1] * _SIGNS
    else:
        one, two = jacobian[:, _NEXT], jacobian[:, _LAST]
        cofactors = one[:, :, _NEXT] * two[:, :, _LAST] - one[:, :, _LAST] * two[:, :, _NEXT]
    sizes = (jacobian[:, 0] * cofactors[:, 0]).sum(axis=1)
    cofactors /= sizes[:, None, None]
    result = natural @ cofactors.reshape(count, dimension, -1)
    return result.reshape(count, count, dimension, cells), sizes


def node_dofs(nodes: Ints, dimension: int) -> Ints:
    """For each row of nodes, their unknowns before renumbering."""
    dofs = np.empty((*nodes.shape, dimension), dtype=np.int64)
    for axis in range(dimension):
        dofs[:, :, axis] = nodes * dimension + axis
    return dofs.reshape(len(nodes), -1)


@lru_cache(maxsize=1)
def corners(mesh: Mesh) -> Floats:
    """(dimension, corners, cells): sums over the first axes are many times faster."""
    return mesh.nodes.T.take(mesh.cells.T, axis=1)


@lru_cache(maxsize=1)
def boxes(mesh: Mesh) -> tuple[Floats, Floats]:
    """(dimension, cells) twice: the least and the greatest coordinates."""
    return corners(mesh).min(axis=1), corners(mesh).max(axis=1)


@lru_cache(maxsize=1)
def centres(mesh: Mesh) -> Floats:
    return np.ascontiguousarray(corners(mesh).sum(axis=1).T / mesh.cells.shape[1])


def projected(corners: Floats, points: Floats) -> Floats:
    """The natural coordinates of a point for each cell or face, if that is a rectangle or a box."""
    count = corners.shape[1]
    away = corners - points[:, None]
    axes = CORNERS[count.bit_length() - 1].T @ away
    return np.asarray(-(axes @ away.sum(axis=1)[:, :, None])[:, :, 0] / (axes * axes).sum(axis=2))


def located(corners: Floats, points: Floats) -> tuple[Floats, Floats]:
    """Invert the mapping of cells with these corners, a cell for each point.

    Returns the natural coordinates, and the `values` there.
    """
    natural = projected(corners, points)
    for _ in range(20):
        weights = values(natural)
        miss = points - (weights[:, None] @ corners)[:, 0]
        if np.abs(miss).max(initial=0) < 1e-7:
            break
        # A triangle's mapping is singular at its doubled node.
        jacobian = corners.swapaxes(1, 2) @ slopes(natural) + 1e-9 * np.eye(points.shape[1])
        natural = np.clip(natural + np.linalg.solve(jacobian, miss[..., None])[..., 0], -3, 3)
    return natural, weights


def outward(corners: Floats) -> Floats:
    """Each face's outward normal times its size, from its corners (dimension, corners, ...)."""
    if len(corners) == 2:
        return np.array([corners[1, 1] - corners[1, 0], corners[0, 0] - corners[0, 1]])
    one, two = corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]
    return np.asarray(0.5 * (one[_NEXT] * two[_LAST] - one[_LAST] * two[_NEXT]))


def face_vectors(nodes: Floats, faces: Ints) -> Floats:
    """(faces, dimension): `outward`, for these faces."""
    return outward(nodes.T.take(faces.T, axis=1)).T


@lru_cache(maxsize=1)
def faces(mesh: Mesh) -> tuple[Ints, Ints, Ints]:
    """Every face once, with the cell that it bounds and the cell beyond, or -1 at the surface."""
    local, count = FACES[mesh.nodes.shape[1]], len(mesh.nodes)
    every = mesh.cells.take(local, axis=1).reshape(-1, local.shape[1])
    if len(local) == 4:
        one, two = every.T
        real = (one != two).nonzero()[0]
        keys = np.maximum(one, two) * count + np.minimum(one, two)
        order = real[keys[real].argsort(kind="stable")]
    else:  # three corners tell a face
        keys = np.sort(every, axis=1)[:, 1:] @ (1, count, count * count)
        order = keys.argsort(kind="stable")
    first, owners = changes(keys[order]), order // len(local)
    last = np.concatenate([first[1:], [len(order)]]) - 1
    return every.take(order[first], axis=0), owners[first], np.where(last > first, owners[last], -1)


@lru_cache(maxsize=1)
def face_places(mesh: Mesh) -> tuple[Floats, Floats, Floats]:
    """Of each of its `faces`: the middle, the `face_vectors`, and the size."""
    corners = mesh.nodes.T.take(faces(mesh)[0].T, axis=1)
    vectors = outward(corners).T
    return corners.sum(axis=1).T / corners.shape[1], vectors, lengths(vectors)
