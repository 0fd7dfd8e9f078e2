"""The width of a crack as a gauge would read it.

The model smears its cracks, so their width is the crack strain summed across them, over the
distance from one crack to the next. Steel nearby sets that distance. Without any there is a single
crack, which takes all of the opening.
"""

import numpy as np
from scipy.spatial import KDTree

from nlshear.fe.laws import STIFFENING_REACH
from nlshear.fe.mesh import shapes
from nlshear.fe.mesh.cells import TOUCHING, Floats, Ints
from nlshear.fe.mesh.layout import Layout
from nlshear.fe.model.assembly import Model
from nlshear_kernels import gauge
from nlshear_kernels.softening import NORMAL

_COVER = 40.0  # mm; a member file rarely gives the cover at the side, where cracks are read
_BOND = 1.8  # times the tensile strength: Model Code 2010, Table 7.6-2
_SINGLE_CRACK = 0.8  # of the depth: the lever arm, which is the spacing in a web without steel


def _closeness(ratio_per_diameter: Floats) -> Floats:
    """The inverse of the greatest spacing, 2 (c + φ / (4 × 1.8 ρ)): Model Code 2010, eq. 7.6-4."""
    bond = 4 * _BOND * ratio_per_diameter
    return bond / (2 * (_COVER * bond + 1))


class CrackGauge:
    def __init__(self, model: Model) -> None:
        self._model, layout = model, model.layout
        centres = shapes.centres(layout.mesh)
        self._centres = _in_space(centres)
        self._planes, self._beyond = _neighbours(layout)
        self._webs = _closeness(_web_steel(layout, model.volumes))
        self._bars = _in_space(_main_bars(layout, model.bar_ratios, centres))
        # Bars hold their own spacing even in a member so slim that it exceeds the depth.
        near = np.linalg.norm(self._bars, axis=1)
        self._least = np.minimum(
            np.where(near > 0, near, np.inf), 1 / (_SINGLE_CRACK * layout.depth)
        )

    def widths(self) -> Floats:
        """(cells,) in the model's last committed state; zero where uncracked, and in stubs."""
        model = self._model
        normal = model.cells[:, NORMAL : NORMAL + 3]
        # Steel in several directions adds up as in EN 1992-1-1:2004, eq. 7.15.
        closeness = np.einsum("ci,ci->c", np.abs(normal), self._webs)
        closeness += np.abs(np.einsum("ci,ci->c", normal, self._bars))
        spacing, widths = 1 / np.maximum(closeness, self._least), np.empty(model.count)
        mesh = self._centres, self._planes, self._beyond
        gauge.read(model.cells, model.law.modulus, spacing, *mesh, widths)
        widths[model.layout.stubs] = 0.0
        return widths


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
