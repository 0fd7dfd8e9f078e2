"""The width of a crack as a gauge would read it.

The model smears its cracks, so their width is the crack strain summed across them, over the
distance from one crack to the next. Steel nearby sets that distance. Without any there is a single
crack, which takes all of the opening.
"""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nlshear.fe.laws import STIFFENING_REACH
from nlshear.fe.mesh import shapes
from nlshear.fe.mesh.cells import OFF_CENTRE, TOUCHING, Floats, Ints
from nlshear.fe.mesh.layout import Layout
from nlshear.fe.mesh.search import nearest
from nlshear.fe.model.assembly import Model
from nlshear.fe.model.steel import Steel
from nlshear.fe.post.state import table_of
from nlshear.member.beam import Beam
from nlshear_kernels import gauge
from nlshear_kernels.calls import record
from nlshear_kernels.layout import Singles

_COVER = 40.0  # mm; a member file rarely gives the cover at the side, where cracks are read
_BOND = 1.8  # times the tensile strength: Model Code 2010, Table 7.6-2
_SINGLE_CRACK = 0.8  # of the depth: the lever arm, which is the spacing in a web without steel
_BOX = 0.1  # of the depth: about an element of the default mesh
_FINE = 4  # cells in a box, from which a mesh is fine
_WEB = 1 / 6  # of the height, on each side of its middle: where a diagonal crack is read
_UNREAD = 50e6  # bytes of cells' values; a run of up to about 8,000 elements stays under it
_IN_PLANE = np.array([[0], [1], [3]])  # the components xx, yy and xy


def _closeness(ratio_per_diameter: Floats) -> Floats:
    """The inverse of the greatest spacing, 2 (c + φ / (4 × 1.8 ρ)): Model Code 2010, eq. 7.6-4."""
    bond = 4 * _BOND * ratio_per_diameter
    return bond / (2 * (_COVER * bond + 1))


class _Groups(NamedTuple):
    """Cells that share a gauge, which goes on the most cracked of them."""

    members: NDArray[np.uint32]
    starts: NDArray[np.uint32]


class Cracks:
    """The widths in a run's states, which are read when first asked for. It keeps no model."""

    def __init__(self, model: Model, beam: Beam | None) -> None:
        self.layout, self._law, self._beam = model.layout, model.law, beam
        self._volumes, self._ratios = model.volumes, model.bar_ratios
        self._unread: list[tuple[Singles, Singles]] = []
        self._widest: list[float] = []
        self._in_the_web: list[Floats] = []

    def add(self, values: Singles, strains: Singles) -> None:
        """A state's `values`, and (components, cells) its averaged crack strains up to xy."""
        self._unread.append((values, strains))
        if len(self._unread) * values.nbytes > _UNREAD:
            self.read()

    def read(self) -> tuple[list[float], list[Floats]]:
        """At each point, the widest crack, and (web cells, 4): each crack's strains xx, yy and xy,
        and its width."""
        count = len(self.web)
        while self._unread:
            values, strains = self._unread[0]
            chosen, widths = self._gauged(table_of(values), self._watched[0])
            self._widest.append(float(widths.max()))
            self._in_the_web.append(
                np.vstack([strains[_IN_PLANE, chosen[:count]], widths[:count]]).T
            )
            del self._unread[0]
        return self._widest, self._in_the_web

    def widths(self, table: Singles) -> Floats:
        """(cells,): zero where uncracked, and in stubs."""
        each = np.arange(len(table) + 1, dtype=np.uint32)
        return self._gauged(table, _Groups(each, each))[1]

    @property
    def web(self) -> NDArray[np.uint32]:
        """A beam's cells near mid-depth, or in a fine mesh one for each group of them."""
        return self._watched[1]

    def _gauged(self, table: Singles, groups: _Groups) -> tuple[NDArray[np.uint32], Floats]:
        """The cell that each group's gauge is on, and its reading."""
        count, (law, sites, planes, beyond) = len(groups.starts) - 1, self._sites
        chosen, widths = np.zeros(count, dtype=np.uint32), np.zeros(count)
        gauge.read(law, table, sites, planes, beyond, groups.starts, chosen, groups.members, widths)
        return chosen, widths

    @cached_property
    def _sites(self) -> tuple[Any, Floats, Floats, Any]:
        """The law and the mesh, as the kernel takes them."""
        layout = self.layout
        centres = shapes.centres(layout.mesh)
        bars = _in_space(_main_bars(layout, self._ratios, centres))
        # Bars hold their own spacing even in a member so slim that it exceeds the depth.
        near = np.linalg.norm(bars, axis=1)
        least = np.minimum(np.where(near > 0, near, np.inf), 1 / (_SINGLE_CRACK * layout.depth))
        sites = np.zeros((len(centres), gauge.SITE_COLUMNS))
        sites[:, gauge.CENTRE : gauge.CENTRE + 3] = _in_space(centres)
        sites[:, gauge.WEBS : gauge.WEBS + 3] = _closeness(_web_steel(layout, self._volumes))
        sites[:, gauge.BARS : gauge.BARS + 3], sites[:, gauge.LEAST] = bars, least
        sites[layout.stubs, gauge.STUB] = 1.0
        return record(self._law), sites, *_neighbours(layout)

    @cached_property
    def _watched(self) -> tuple[_Groups, NDArray[np.uint32]]:
        """The groups that are read at every point, those of the web first; and `web`.

        In a fine mesh a group is a small box, or a gauge in every cell would outgrow the solver's
        work.
        """
        layout, beam = self.layout, self._beam
        centres = shapes.centres(layout.mesh)
        web = np.zeros(len(centres), dtype=bool)
        if beam:
            x, y = layout.frame.to_member(centres).T[:2]
            soffit = soffits(beam, x)
            level = np.abs((y - soffit) / (beam.section.height - soffit) - 0.5)
            web = level <= max(_WEB, level.min()) + TOUCHING
        boxes = ((centres - centres.min(axis=0)) / (_BOX * layout.depth) + OFF_CENTRE).astype(int)
        keys = np.ravel_multi_index((1 - web, *boxes.T), (2, *boxes.max(axis=0) + 1))
        if len(keys) < _FINE * len(np.unique(keys)):
            keys = np.arange(len(keys)) + len(keys) * ~web
        members = np.argsort(keys, kind="stable").astype(np.uint32)
        starts = np.flatnonzero(np.diff(keys[members], prepend=-1, append=-1)).astype(np.uint32)
        middles = members[(starts[:-1] + starts[1:]) // 2]
        return _Groups(members, starts), middles[web[middles]]


def soffits(beam: Beam, x: Floats) -> Floats:
    """The soffit's y at each x. It is straight between its corners."""
    corners = beam.soffit_corners
    return np.asarray(np.interp(x, corners, [beam.soffit_at(at) for at in corners]))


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
    steel = Steel.of(layout)
    amounts = np.divide(ratios, [bar.diameter for bar in layout.bars])
    main = amounts[steel.bars].nonzero()[0]
    if not len(main):
        return np.zeros_like(centres)
    along = steel.along * (_closeness(amounts)[steel.bars] / steel.lengths)[:, None]
    distance, piece = nearest(centres, steel.middles[main])
    near = distance < STIFFENING_REACH * layout.depth
    near[steel.cells[main]] = True
    return np.asarray(along[main[piece]] * near[:, None])


def _neighbours(layout: Layout) -> tuple[Floats, Ints]:
    """The planes of each cell's faces and the cells beyond them, as the kernel takes them."""
    mesh, count = layout.mesh, len(layout.mesh.cells)
    (_, owner, other), (middles, vectors, sizes) = shapes.faces(mesh), shapes.face_places(mesh)
    normals = vectors / sizes[:, None]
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
