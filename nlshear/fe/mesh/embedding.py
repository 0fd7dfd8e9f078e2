"""Cutting bars into pieces that each lie in one cell, whatever the mesh."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from nlshear.body.plane import Rebar
from nlshear.body.solid import Rebar3
from nlshear.fe.mesh import shapes
from nlshear.fe.mesh.cells import TOUCHING, Floats, Ints, Mesh, Mirror
from nlshear.fe.mesh.layout import Bar
from nlshear.fe.mesh.search import batches, changes, lengths, spanned

_CLIPPED = 0.01  # of the thinnest cell on a bar's way; a shorter piece only clips a corner
_JOINED = 5 * _CLIPPED  # of a cell's size: a gap in a bar that such dropped pieces explain
_GRAZING = 0.25  # of a cell's size: how far a bar may stray from a mesh that rounds the body off
_TICKS = 10**12  # along a segment; cuts that are closer are one


class Embedder:
    """Finds the cells along paths through a mesh of convex cells with flat faces."""

    def __init__(self, mesh: Mesh, mirrors: tuple[Mirror, ...]) -> None:
        self._mesh, self._mirrors = mesh, mirrors
        corners = shapes.corners(mesh)
        faces = corners[:, shapes.FACES[len(corners)].T]
        normals = shapes.outward(faces)
        normals /= np.maximum(np.sqrt((normals * normals).sum(axis=0)), 1e-30)
        self._normals, self._offsets = normals, (normals * faces[:, 0]).sum(axis=0)
        """(dimension, faces, cells) and (faces, cells)"""
        heights = self._offsets - np.einsum("ifc,iac->afc", normals, corners).min(axis=0)
        self._thinness = np.where(heights > 0, heights, np.inf).min(axis=0)
        ordered = np.sort(self._thinness)
        self.size = float(ordered[len(ordered) // 2] + ordered[(len(ordered) - 1) // 2]) / 2

    def bars(self, bars: Sequence[tuple[Rebar | Rebar3, bool]]) -> Iterator[Bar]:
        """The stretches within the mesh of these bars, each given with whether it is a main one.

        One that lies in a mirror is shared with its image. A bar slips where its anchorage
        matters: when an end is not "full", or it has a bend.
        """
        for number, points, cells in self._runs([bar.path for bar, _ in bars]):
            bar, main = bars[number]
            sides = {axis: [point[axis] for point in bar.path] for axis in self._mirrors}
            shared = sum(max(map(abs, side)) < TOUCHING for side in sides.values())
            slips = bar.ends != ("full", "full") or (main and len(bar.path) > 2)
            first, last = (
                "full" if self._is_cut(points[k], sides) else bar.ends[k] for k in (0, -1)
            )
            area, ends, state = bar.area / 2**shared, (first, last), (bar.ductility, bar.corrosion)
            yield Bar(points, cells, area, bar.diameter, bar.fy, ends, slips, main, *state)

    def _is_cut(self, point: Floats, sides: dict[Mirror, list[float]]) -> bool:
        """Whether a mirror cuts a path at this point. `sides` are its distances from each."""
        near = _JOINED * self.size
        return any(abs(point[axis]) < near < max(side) for axis, side in sides.items())

    def _runs(self, paths: list[Sequence[Sequence[float]]]) -> Iterator[tuple[int, Floats, Ints]]:
        """Each unbroken stretch of a path within the mesh: the path's number, the points, and each
        piece's cell."""
        if not paths:
            return
        ends = np.array([segment for path in paths for segment in pairwise(path)], dtype=float)
        numbers = np.array([k for k, path in enumerate(paths) for _ in path[1:]])
        segments, enter, leave, cells = self._pieces(ends[:, 0], ends[:, 1])
        numbers = numbers[segments]
        starts = np.ones(len(cells) + 1, dtype=bool)
        gaps = lengths(enter[1:] - leave[:-1]) > _JOINED * self.size
        starts[1:-1] = gaps | (numbers[1:] != numbers[:-1])
        for first, last in pairwise(starts.nonzero()[0].tolist()):
            points = np.concatenate([enter[first : first + 1], leave[first:last]])
            yield int(numbers[first]), points, cells[first:last]

    def _pieces(self, starts: Floats, ends: Floats) -> tuple[Ints, Floats, Floats, Ints]:
        """A piece in every cell on the way, however thin. One just off the mesh joins a cell.

        Returns each one's segment, its two ends, and its cell.
        """
        along, reach = ends - starts, _GRAZING * self.size
        segments, near = self._boxed(starts, ends, reach)
        normals = self._normals.take(near, axis=2)
        start, way = (each.T.take(segments, axis=1)[:, None] for each in (starts, along))
        room = self._offsets.take(near, axis=1) - (normals * start).sum(axis=0)
        rate = (normals * way).sum(axis=0)
        enter, leave = _crossings(room + reach, rate)
        met = (enter < leave).nonzero()[0]
        segments, near, enter, leave = segments[met], near[met], enter[met], leave[met]
        room, rate = room.take(met, axis=1), rate.take(met, axis=1)

        # A bar can change cells only where it crosses the plane of a face. The cuts of all the
        # segments stand on one line, with a gap between each and the next.
        limits = np.minimum(np.maximum(room / np.where(np.abs(rate) > 1e-9, rate, np.inf), 0), 1)
        ticks = (np.rint(limits * _TICKS).astype(np.int64) + 2 * _TICKS * segments).ravel()
        ticks = np.sort(np.concatenate([ticks, _TICKS * np.arange(2 * len(starts))]))
        owners, cuts = np.divmod(ticks[changes(ticks)], 2 * _TICKS)
        cuts = cuts / _TICKS
        middles = np.where(cuts[:-1] < 1, (cuts[1:] + cuts[:-1]) / 2, 1.5)
        pairs, at = spanned(enter + 2 * segments, leave + 2 * segments, middles + 2 * owners[:-1])
        outside = middles[at] * rate.take(pairs, axis=1) - room.take(pairs, axis=1)
        order = np.lexsort((np.maximum(outside.max(axis=0), 1e-6), at))
        best = order[changes(at[order])]
        cells = np.full(len(cuts), -1)
        cells[at[best]] = near[pairs[best]]
        for axis in self._mirrors:
            beyond = starts[owners[:-1], axis] + middles * along[owners[:-1], axis] > TOUCHING
            cells[:-1][beyond] = -1

        thinnest = np.full(len(starts), np.inf)
        np.minimum.at(thinnest, segments, self._thinness[near])
        shortest = np.minimum(_CLIPPED * thinnest / np.maximum(lengths(along), 1e-30), 0.5)
        edges = changes(cells)
        first, last = edges[:-1], edges[1:]
        kept = (cells[first] >= 0) & (cuts[last] - cuts[first] > shortest[owners[first]])
        first, last = first[kept], last[kept]
        start, way = starts.take(owners[first], axis=0), along.take(owners[first], axis=0)
        enter, leave = (start + cuts[each][:, None] * way for each in (first, last))
        return owners[first], enter, leave, cells[first]

    def _boxed(self, starts: Floats, ends: Floats, reach: float) -> tuple[Ints, Ints]:
        """Every pair of a segment and a cell whose boxes come within reach of each other."""
        low, high = shapes.boxes(self._mesh)
        least, most = np.minimum(starts, ends) - reach, np.maximum(starts, ends) + reach
        count, found = low.shape[1], []
        for some in batches(len(starts), count):
            meet = ((low <= most[some, :, None]) & (high >= least[some, :, None])).all(axis=1)
            found.append(meet.ravel().nonzero()[0] + some.start * count)
        return np.divmod(np.concatenate(found), count)


def _crossings(room: Floats, rate: Floats) -> tuple[Floats, Floats]:
    """The shares of a segment at which it enters and leaves each cell; it misses if not in order.

    `room` is how far its start lies inside each face, and `rate` how much of that it uses up.
    """
    # Along a face it leaves at once, or never.
    rate = np.where(np.abs(rate) < 1e-9, 1e-30, rate)
    limit, leaves = room / rate, rate > 0
    enter = np.where(leaves, 0, limit).max(axis=0, initial=0)
    return enter, np.where(leaves, limit, 1).min(axis=0, initial=1)
