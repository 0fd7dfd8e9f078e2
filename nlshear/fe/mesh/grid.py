"""Structured meshes of bodies whose faces follow the axes. No mesher is needed for these."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray

from nlshear.body.plane import Ring
from nlshear.body.shapes import anticlockwise, rectangle
from nlshear.fe.mesh.cells import OFF_CENTRE, Floats, Mesh, Mirror
from nlshear.fe.mesh.shapes import CORNERS

SAME_LINE = 0.05  # mm; keys that are closer share one grid line
_FINEST = 0.5  # of the element size, at a fine point
_SPARE = 0.2501  # of an element, shared out in place of one more; off 0.25, which round sizes hit
_REACH = 0.25  # of the depth: the distance at which elements are back to full size
_SAMPLES = np.arange(129.0)  # between two keys, at which the wanted size is summed

Places = Sequence[Sequence[float]]


def grid_lines(
    keys: Places, fine: Places, size: float, depth: float, mirrors: tuple[Mirror, ...]
) -> list[Floats]:
    """For each axis, lines through every key point, closer together near the `fine` points.

    One always halves the length, so that a nearly symmetric body has the grid of a symmetric one.
    """
    lines = []
    for axis, values in enumerate(zip(*keys, strict=True)):
        if axis == 0:
            values += ((min(values) + max(values)) / 2,)
        most = 0.0 if axis in mirrors else math.inf
        ordered = sorted({min(value, most) for value in values})
        kept = [one for one, two in pairwise([*ordered, math.inf]) if two - one > SAME_LINE]
        near = sorted([-math.inf, *(point[axis] for point in fine), math.inf])
        lines.append(_axis(np.array(kept, dtype=float), np.array(near), size, _REACH * depth))
    return lines


def _axis(keys: Floats, fine: Floats, size: float, reach: float) -> Floats:
    """Both are in order, and `fine` runs from one infinity to the other."""
    low, high = keys[:-1, None], keys[1:, None]
    x = low + _SAMPLES * ((high - low) / _SAMPLES[-1])
    after = fine.searchsorted(x)
    away = np.minimum(x - fine[after - 1], fine[after] - x)
    density = 1 / (size * np.minimum(_FINEST + (1 - _FINEST) * away / reach, 1))
    counts = np.zeros(x.shape)
    counts[:, 1:] = ((x[:, 1:] - x[:, :-1]) * (density[:, 1:] + density[:, :-1]) / 2).cumsum(axis=1)
    lines = [keys[:1]]
    for k, total in enumerate(counts[:, -1].tolist()):
        cells = max(math.ceil(total - _SPARE), 1)
        lines += np.interp(np.arange(1, cells) * (total / cells), counts[k], x[k]), high[k]
    return np.concatenate(lines)


def grid_mesh(lines: Sequence[Floats], concrete: Callable[[Floats], NDArray[np.bool_]]) -> Mesh:
    """The cells of the grid whose centres are inside the body."""
    shape, dimension = [len(line) for line in lines], len(lines)
    numbers = np.arange(math.prod(shape)).reshape(shape)
    first = numbers[(slice(-1),) * dimension].ravel()
    kept = concrete(_points([(line[1:] + line[:-1]) / 2 for line in lines]))
    cells = first[kept][:, None] + (CORNERS[dimension] > 0).dot(numbers.strides) // numbers.itemsize
    if len(cells) == len(first):
        return Mesh(_points(lines), cells)
    used = np.zeros(numbers.size, dtype=bool)
    used[cells] = True
    return Mesh(_points(lines).compress(used, axis=0), (used.cumsum() - 1)[cells])


def _points(lines: Sequence[Floats]) -> Floats:
    """Where the lines cross, with the last axis running fastest."""
    points = np.empty((*map(len, lines), len(lines)))
    for axis, line in enumerate(lines):
        points[..., axis] = line.reshape(-1, *[1] * (len(lines) - 1 - axis))
    return points.reshape(-1, len(lines))


def with_holes(mesh: Mesh, lines: Sequence[Floats], holes: Sequence[Ring]) -> Mesh:
    """A plane grid less its holes. Their corners are among its nodes, so cut cells are convex."""

    def on_grid(value: float, line: Floats) -> float:
        nearest = float(line[np.abs(line - value).argmin()])
        return nearest if abs(nearest - value) <= 2 * SAME_LINE else value

    rings = [[tuple(map(on_grid, corner, lines)) for corner in hole] for hole in holes]
    voids = shapely.union_all(shapely.make_valid([shapely.Polygon(ring) for ring in rings]))
    boxes = shapely.polygons(mesh.nodes[mesh.cells])
    cut = shapely.intersects(boxes, voids)
    nodes, cells = mesh.nodes.tolist(), mesh.cells[~cut].tolist()
    numbers = {_spot(node): number for number, node in enumerate(nodes)}
    for piece in shapely.get_parts(shapely.difference(boxes[cut], voids)):
        corners = anticlockwise(piece.exterior.coords) if piece.area else ()
        for corner in corners:
            if numbers.setdefault(_spot(corner), len(nodes)) == len(nodes):
                nodes.append(corner)
        ring = list(dict.fromkeys(numbers[_spot(corner)] for corner in corners))
        for k in range(1, len(ring) - 1, 2):
            cells.append([ring[0], ring[k], ring[k + 1], ring[min(k + 2, len(ring) - 1)]])
    used, renumbered = np.unique(cells, return_inverse=True)
    return Mesh(np.array(nodes)[used], renumbered.reshape(-1, 4))


def _spot(point: Sequence[float]) -> tuple[int, ...]:
    """The same for points that differ by round-off."""
    return tuple(math.floor(1e3 * value + OFF_CENTRE) for value in point)


def inside(ring: Ring, points: Floats) -> NDArray[np.bool_]:
    (left, bottom), (right, top) = min(ring), max(ring)
    if len(ring) == 4 and set(ring) == set(rectangle(left, bottom, right, top)):
        x, y = points.T
        return np.asarray((left <= x) & (x <= right) & (bottom <= y) & (y <= top))
    return np.asarray(shapely.intersects_xy(shapely.Polygon(ring), points))
