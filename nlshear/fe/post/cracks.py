"""The width of a crack as a gauge would read it.

The model smears its cracks, so their width is the crack strain summed across them, over the
distance from one crack to the next. Steel nearby sets that distance. Without any there is a single
crack, which takes all of the opening.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from nlshear.fe.laws import STIFFENING_REACH
from nlshear.fe.mesh import shapes
from nlshear.fe.mesh.cells import OFF_CENTRE, TOUCHING, Floats, Ints
from nlshear.fe.mesh.layout import Layout
from nlshear.fe.model.assembly import Model
from nlshear.fe.model.threads import Call, Program
from nlshear_kernels import calls, gauge
from nlshear_kernels.calls import record
from nlshear_kernels.points import Singles

_COVER = 40.0  # mm; a member file rarely gives the cover at the side, where cracks are read
_BOND = 1.8  # times the tensile strength: Model Code 2010, Table 7.6-2
_SINGLE_CRACK = 0.8  # of the depth: the lever arm, which is the spacing in a web without steel
_BOX = 0.1  # of the depth: about an element of the default mesh
_FINE = 4  # cells in a box, from which a mesh is fine


def _closeness(ratio_per_diameter: Floats) -> Floats:
    """The inverse of the greatest spacing, 2 (c + φ / (4 × 1.8 ρ)): Model Code 2010, eq. 7.6-4."""
    bond = 4 * _BOND * ratio_per_diameter
    return bond / (2 * (_COVER * bond + 1))


class CrackGauge:
    """It reads a model's table of cells in single precision, and does not keep the model."""

    def __init__(self, model: Model) -> None:
        layout = model.layout
        centres = shapes.centres(layout.mesh)
        bars = _in_space(_main_bars(layout, model.bar_ratios, centres))
        # Bars hold their own spacing even in a member so slim that it exceeds the depth.
        near = np.linalg.norm(bars, axis=1)
        least = np.minimum(np.where(near > 0, near, np.inf), 1 / (_SINGLE_CRACK * layout.depth))
        sites = np.zeros((model.count, gauge.SITE_COLUMNS))
        sites[:, gauge.CENTRE : gauge.CENTRE + 3] = _in_space(centres)
        sites[:, gauge.WEBS : gauge.WEBS + 3] = _closeness(_web_steel(layout, model.volumes))
        sites[:, gauge.BARS : gauge.BARS + 3], sites[:, gauge.LEAST] = bars, least
        sites[layout.stubs, gauge.STUB] = 1.0
        self._law, self._mesh = record(model.law), (sites, *_neighbours(layout))

    def reading(self, cells: Singles, *groups: NDArray[Any]) -> Call:
        """`groups` are the kernel's last four arguments."""
        return gauge.read, self._law, cells, *self._mesh, *groups

    def widths(self, cells: Singles) -> Floats:
        """(cells,): zero where uncracked, and in stubs."""
        each, widths = np.arange(len(cells) + 1, dtype=np.uint32), np.zeros(len(cells))
        read, *arguments = self.reading(cells, each, each.copy(), each, widths)
        read(*arguments)
        return widths


class Watch:
    """The gauges that are read at every step: one in each group of cells, on the most cracked.

    In a fine mesh a group is a small box, or a gauge in every cell would outgrow the solver's work.
    The first groups are those of the cells that are `apart`.
    """

    def __init__(self, model: Model, crack_gauge: CrackGauge, apart: NDArray[np.bool_]) -> None:
        centres = shapes.centres(model.layout.mesh)
        boxes = ((centres - centres.min(axis=0)) / (_BOX * model.layout.depth) + OFF_CENTRE).astype(
            int
        )
        keys = np.ravel_multi_index((1 - apart, *boxes.T), (2, *boxes.max(axis=0) + 1))
        if len(keys) < _FINE * len(np.unique(keys)):
            keys = np.arange(len(keys)) + len(keys) * ~apart
        members = np.argsort(keys, kind="stable").astype(np.uint32)
        starts = np.flatnonzero(np.diff(keys[members], prepend=-1, append=-1)).astype(np.uint32)
        self.apart = members[(starts[:-1] + starts[1:]) // 2][apart[members[starts[:-1]]]]
        """A cell of each of those first groups."""
        self.cells = np.zeros(model.cells.shape, dtype=np.float32)
        self.chosen, self.widths = np.zeros(len(starts) - 1, np.uint32), np.zeros(len(starts) - 1)
        copies = [
            [(calls.copy, model.cells[a:b], 0, self.cells[a:b], 0, self.cells.shape[1])]
            for a, b in model.team.shares(model.count)
        ]
        readings = [
            [
                crack_gauge.reading(
                    self.cells, starts[a:], self.chosen[a:], members, self.widths[a:b]
                )
            ]
            for a, b in model.team.shares(len(self.widths))
        ]
        self.read = Program(model.team, copies, readings)
        """Renews `cells`, `chosen` and `widths` from the model's last committed state."""


def _in_space(vectors: Floats) -> Floats:
    return np.hstack([vectors, np.zeros((len(vectors), 3 - vectors.shape[1]))])


def _web_steel(layout: Layout, volumes: Floats) -> Floats:
    """(cells, 3): the ratio over the diameter along each axis. Web bars count as evenly spread."""
    steel = np.zeros((len(volumes), 3))
    for web in layout.webs:
        steel[:, web.axis] += web.ratio / web.diameter
    for bar in (bar for bar in layout.bars if not bar.main):
        along = np.abs(bar.points[-1] - bar.points[0])
        steel[:, : len(along)] += along * bar.area / bar.diameter / volumes.sum()
    return steel


def _main_bars(layout: Layout, ratios: list[float], centres: Floats) -> Floats:
    """For each cell, the direction of the nearest main bar within reach, times its closeness."""
    main = [(bar, ratio) for bar, ratio in zip(layout.bars, ratios, strict=True) if ratio]
    if not main:
        return np.zeros_like(centres)
    middles = np.concatenate([(bar.points[1:] + bar.points[:-1]) / 2 for bar, _ in main])
    along = np.concatenate([np.diff(bar.points, axis=0) for bar, _ in main])
    steel = np.concatenate([np.full(len(bar.cells), ratio / bar.diameter) for bar, ratio in main])
    along *= (_closeness(steel) / np.linalg.norm(along, axis=1))[:, None]
    distance, nearest = KDTree(middles).query(centres)
    near = distance < STIFFENING_REACH * layout.depth
    near[np.concatenate([bar.cells for bar, _ in main])] = True
    return np.asarray(along[nearest] * near[:, None])


def _neighbours(layout: Layout) -> tuple[Floats, Ints]:
    """The planes of each cell's faces and the cells beyond them, as the kernel takes them."""
    mesh, count = layout.mesh, len(layout.mesh.cells)
    faces, owner, other = shapes.faces(mesh)
    normals, middles = shapes.face_vectors(mesh.nodes, faces), mesh.nodes[faces].mean(axis=1)
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    planes = np.column_stack([_in_space(normals), (normals * middles).sum(axis=1)])
    inner, mirrored = other >= 0, (np.abs(middles[:, list(layout.mirrors)]) < TOUCHING).any(axis=1)
    past = np.where(inner, other, np.where(mirrored, owner, count))
    cells = np.append(owner, other[inner])
    order = np.argsort(cells, kind="stable")
    cells = cells[order]
    slots = np.arange(len(cells)) - np.searchsorted(cells, cells)
    table = np.zeros((count, slots.max() + 1, 4))
    beyond = np.zeros(table.shape[:2], dtype=np.uint32)
    table[cells, slots] = np.vstack([planes, -planes[inner]])[order]
    beyond[cells, slots] = np.append(past, owner[inner])[order]
    return table, beyond
