"""Cutting bars into pieces that each lie in one cell, whatever the mesh."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from nlshear.body.plane import Rebar
from nlshear.body.solid import Rebar3
from nlshear.fe.mesh import shapes
from nlshear.fe.mesh.cells import TOUCHING, Floats, Ints, Mesh, Mirror
from nlshear.fe.mesh.layout import Bar

_CLIPPED = 0.01  # of the thinnest cell on a bar's way; a shorter piece only clips a corner
_JOINED = 5 * _CLIPPED  # of a cell's size: a gap in a bar that such dropped pieces explain
_GRAZING = 0.25  # of a cell's size: how far a bar may stray from a mesh that rounds the body off


class Embedder:
    """Finds the cells along paths through a mesh of convex cells with flat faces."""

    def __init__(self, mesh: Mesh, mirrors: tuple[Mirror, ...]) -> None:
        self._mirrors = mirrors
        dimension = mesh.nodes.shape[1]
        corners = mesh.nodes[mesh.cells]
        faces = mesh.cells[:, shapes.FACES[dimension]]
        normals = shapes.face_vectors(mesh.nodes, faces.reshape(-1, faces.shape[2]))
        normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-30)
        self._normals = normals.reshape(*faces.shape[:2], dimension)
        self._offsets = (self._normals * mesh.nodes[faces[:, :, 0]]).sum(axis=2)
        self._low, self._high = corners.min(axis=1), corners.max(axis=1)
        heights = (self._offsets[:, :, None] - self._normals @ corners.swapaxes(1, 2)).max(axis=2)
        self._thinness = np.where(heights > 0, heights, np.inf).min(axis=1)
        self.size = float(np.median(self._thinness))

    def bars(self, bar: Rebar | Rebar3, main: bool) -> Iterator[Bar]:
        """The bar's stretches within the mesh. One that lies in a mirror is shared with its image.

        A bar slips where its anchorage matters: when an end is not "full", or it has a bend.
        """
        path = np.array(bar.path, dtype=float)
        shared = sum(np.abs(path[:, axis]).max() < TOUCHING for axis in self._mirrors)
        slips = bar.ends != ("full", "full") or (main and len(path) > 2)
        for points, cells in self._runs(path):
            first, last = (
                "full" if self._in_mirror(points[k], path) else bar.ends[k] for k in (0, -1)
            )
            area = bar.area / 2 ** int(shared)
            ends, state = (first, last), (bar.ductility, bar.corrosion)
            yield Bar(points, cells, area, bar.diameter, bar.fy, ends, slips, main, *state)

    def _in_mirror(self, point: Floats, path: Floats) -> bool:
        """Whether a mirror cuts the path at this point."""
        near = _JOINED * self.size
        return any(abs(point[axis]) < near < path[:, axis].max() for axis in self._mirrors)

    def _runs(self, path: Floats) -> Iterator[tuple[Floats, Ints]]:
        """Each unbroken stretch of the path within the mesh: its points, and each piece's cell."""
        points: list[Floats] = []
        cells: list[int] = []
        for start, end in pairwise(path):
            for enter, leave, cell in self._pieces(start, end):
                if points and np.linalg.norm(enter - points[-1]) > _JOINED * self.size:
                    yield np.array(points), np.array(cells)
                    points, cells = [], []
                points += [leave] if points else [enter, leave]
                cells.append(cell)
        if points:
            yield np.array(points), np.array(cells)

    def _pieces(self, start: Floats, end: Floats) -> Iterator[tuple[Floats, Floats, int]]:
        """A piece in every cell on the way, however thin. One just off the mesh joins a cell."""
        along = end - start
        length, reach = float(np.linalg.norm(along)), _GRAZING * self.size
        near = np.flatnonzero(
            (self._low <= np.maximum(start, end) + reach).all(axis=1)
            & (self._high >= np.minimum(start, end) - reach).all(axis=1)
        )
        room = self._offsets[near] - self._normals[near] @ start
        rate = self._normals[near] @ along
        enter, leave = _crossings(room + reach, rate)
        near, room, rate = near[enter < leave], room[enter < leave], rate[enter < leave]
        if not len(near):
            return
        limits = np.divide(room, rate, out=np.zeros_like(room), where=np.abs(rate) > 1e-9)
        shortest = min(_CLIPPED * self._thinness[near].min() / length, 0.5)
        # The bar can change cells only where it crosses the plane of a face.
        cuts = np.unique(np.append(limits.clip(0, 1), (0, 1)).round(12))
        middles = (cuts[1:] + cuts[:-1]) / 2
        outside = np.array([(at * rate - room).max(axis=1) for at in middles]).clip(min=1e-6)
        cells = np.where(outside.min(axis=1) < reach, near[outside.argmin(axis=1)], -1)
        for axis in self._mirrors:
            cells[start[axis] + middles * along[axis] > TOUCHING] = -1
        for first, last in pairwise(np.flatnonzero(np.diff(cells, prepend=-2, append=-2))):
            if cells[first] >= 0 and cuts[last] - cuts[first] > shortest:
                yield start + cuts[first] * along, start + cuts[last] * along, int(cells[first])


def _crossings(room: Floats, rate: Floats) -> tuple[Floats, Floats]:
    """The shares of a segment at which it enters and leaves each cell; it misses if not in order.

    `room` is how far its start lies inside each face, and `rate` how much of that it uses up.
    """
    parallel = np.abs(rate) < 1e-9
    limit = room / np.where(parallel, 1, rate)
    enter = np.where(~parallel & (rate < 0), limit, 0).max(axis=1, initial=0)
    leave = np.where(~parallel & (rate > 0), limit, 1).min(axis=1, initial=1)
    return np.where((parallel & (room < 0)).any(axis=1), 1, enter), leave
