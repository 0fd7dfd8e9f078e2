"""Cutting a meshed body into sections across its main bars, whatever its shape.

Each direction of long main bars has a row of stations. At a station the body is cut into one
section, or into several where it has an opening or more than one limb. s runs along the bars and
t across them. A solid is seen along z.
"""

import cmath
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nlshear.fe.mesh import shapes
from nlshear.fe.mesh.cells import OFF_CENTRE, TOUCHING, Floats, Ints
from nlshear.fe.mesh.layout import Layout
from nlshear.fe.mesh.search import as_complex, batches, changes, spanned
from nlshear.fe.model.steel import Steel
from nlshear_kernels import critical_crack as at

_SAME_WAY = math.radians(3)  # bars that differ by less share their sections
_ALONG = 0.75  # the squared cosine from which a bar counts as longitudinal: within 30°
_STATIONS = 24  # in the length of the body's depth, where the nodes stand in no rows
_LEVELS = (np.arange(9)[:, None] + OFF_CENTRE) / 9  # of a section's height: where its width is read
_LEG_REACH = 0.45  # of the depth, on each side: legs d apart serve the whole width (ACI 318-19)
_ALONG_THE_SPAN = 0.25  # a strut reaches four times as far that way, over the length of a crack
_STEEPEST_FACE = 0.5  # a steeper face is a corner, and no chord
_NEXT = np.array([1, 2, 3, 0])  # a quad's corners


def directions(steel: Steel, least: float) -> list[float]:
    """The angles from x along which some main bar runs for at least this length."""
    run = steel.along[:, 0] + 1j * steel.along[:, 1]
    lengths, doubled = np.abs(run) * steel.main, run * run
    found = []
    while lengths.sum() >= least:
        turned = doubled / doubled[lengths.argmax()]
        same = np.abs(np.arctan2(turned.imag, turned.real)) < 2 * _SAME_WAY
        if np.bincount(steel.bars, lengths * same).max() >= least:
            found.append(round(cmath.phase(doubled[same].sum()) / 2, 9))
        lengths[same] = 0.0
    return found


class Sections:
    """Those across one direction, laid out for the kernel."""

    def __init__(self, layout: Layout, volumes: Floats, steel: Steel, angle: float) -> None:
        cosine, sine = math.cos(angle), math.sin(angle)
        turn = np.array([(cosine, sine), (-sine, cosine)])
        self.along = turn[0]
        corners = (turn @ layout.mesh.nodes.T[:2]).take(layout.mesh.cells.T[:4], axis=1)
        self.corners = corners.T
        """(cells, 4, 2): s and t."""
        s, t = corners
        edges = _edges(layout.mesh.nodes[:, :2] @ self.along, layout.depth)
        self.lengths, self.places = edges[1:] - edges[:-1], (edges[1:] + edges[:-1]) / 2
        cells, stations = spanned(s.min(axis=0), s.max(axis=0), self.places)
        levels, slopes = _chords(corners.take(cells, axis=2), self.places[stations])

        # On one line with the stations far apart, a gap in the concrete starts a section.
        apart = 2 * (t.max() - t.min())
        order = (stations * apart + levels[0]).argsort(kind="stable")
        cells, stations, levels = cells[order], stations[order], levels.take(order, axis=1)
        low, high = stations * apart + levels
        starts = np.ones(len(cells) + 1, dtype=bool)
        starts[1:-1] = low[1:] > np.maximum.accumulate(high)[:-1] + 1e3 * TOUCHING
        bounds, owners = starts.nonzero()[0], starts[:-1].cumsum() - 1
        first, last, count = bounds[:-1], bounds[1:] - 1, len(bounds) - 1
        self.stations = stations[first]
        self.table = np.zeros((count, at.SECTION_COLUMNS))
        table, bottom, top = self.table.T, levels[0, first], levels[1, last]
        table[at.FACE], table[at.FACE + 1] = bottom, top
        faces = np.array([slopes[0, order[first]], slopes[1, order[last]]])
        table[at.SLOPE : at.SLOPE + 2] = faces * (np.abs(faces) < _STEEPEST_FACE)
        table[at.STUB, owners[layout.is_stub[cells]]] = 1.0
        middle, height = (bottom + top) / 2, top - bottom

        plan = (s[2] - s[0]) * (t[3] - t[1]) - (t[2] - t[0]) * (s[3] - s[1])
        thickness = (2 * volumes / np.abs(plan))[cells]
        areas = thickness * (levels[1] - levels[0])
        read = (bottom + height * _LEVELS).take(owners, axis=1)
        widths = np.add.reduceat(thickness * ((levels[0] <= read) & (read < levels[1])), first, 1)
        table[at.WIDTH] = widths.min(axis=0)
        table[at.FACE_WIDTH], table[at.FACE_WIDTH + 1] = widths[0], widths[-1]
        levers = (levels[0] + levels[1]) / 2 - middle[owners]
        self.cuts = _paired(owners, cells), _paired(areas, levers)
        """Which section cuts which cell; and the area and the lever arm of each cut."""

        start, end = turn @ steel.starts.T[:2], turn @ steel.ends.T[:2]
        run = end - start
        reach = np.minimum(start[0], end[0]), np.maximum(start[0], end[0])
        pieces, crossed = spanned(*reach, self.places)
        start, way = start.take(pieces, axis=1), run.take(pieces, axis=1)
        level = start[1] + (self.places[crossed] - start[0]) * way[1] / way[0]
        holder = (low[first] - 1e3 * TOUCHING).searchsorted(crossed * apart + level) - 1
        cosines = np.abs(way[0]) / steel.lengths[pieces]
        crossing, arms = steel.areas[pieces] * cosines, level - middle[holder]
        self.crossings = _paired(holder, pieces), _paired(crossing, arms)
        """Likewise for the bars."""

        across = steel.areas * steel.fy * run[1] ** 2 / steel.lengths
        web = (np.bincount(steel.cells, across, len(volumes)) / volumes)[cells]
        if layout.mesh.nodes.shape[1] == 3:
            central = areas * (levels[0] <= middle[owners]) * (middle[owners] < levels[1])
            tied = _near_a_leg(layout, steel, across)[cells]
            web *= (np.bincount(owners, central * tied) / np.bincount(owners, central))[owners]
        squares = turn * turn
        forces = (squares @ layout.steel_force.T[:2]).take(cells, axis=1)
        table[at.WEB_FORCE] = np.bincount(owners, areas * (web + forces[1])) / height
        clamping = np.bincount(holder, crossing * steel.fy[pieces], count)
        table[at.CLAMPING] = np.bincount(owners, areas * forces[0]) + clamping
        smeared = areas * (squares[0] @ layout.steel_ratio.T[:2])[cells]
        self._add_ties(
            np.concatenate([owners, holder]),
            np.concatenate([smeared, crossing * (cosines**2 > _ALONG)]),
            np.concatenate([levers, arms]),
        )
        carrying = areas * (np.ones(len(volumes)) * layout.left)[cells]
        table[at.WIDTH] *= np.bincount(owners, carrying) / np.bincount(owners, areas)

    def _add_ties(self, owners: Ints, areas: Floats, levers: Floats) -> None:
        """The longitudinal steel toward each face, and that in the web between."""
        table, count = self.table.T, len(self.table)
        height = table[at.FACE + 1] - table[at.FACE]
        heights, arms = height[owners], np.abs(levers)
        sides = owners + count * (levers > 0)

        def total(values: Floats) -> Floats:
            """(faces, sections)"""
            return np.asarray(np.bincount(sides, values, 2 * count), dtype=float).reshape(2, count)

        reaching = areas * (heights / 2 + arms)
        depth = total(reaching * arms) / np.maximum(total(areas * arms), TOUCHING)
        table[at.TIE_DEPTH : at.TIE_DEPTH + 2] = depth = np.maximum(depth, height / 2)
        table[at.TIE_AREA : at.TIE_AREA + 2] = total(reaching * (arms > 0)) / depth
        inner = (3 - 10 * arms / heights).clip(0, 1)  # fades toward the ties
        table[at.WEB_RATIO] = np.bincount(owners, areas * inner) / (table[at.WIDTH] * height / 2)


def _paired(one: NDArray[Any], other: NDArray[Any]) -> NDArray[Any]:
    pairs = np.empty((len(one), 2), dtype=one.dtype)
    pairs[:, 0], pairs[:, 1] = one, other
    return pairs


def _near_a_leg(layout: Layout, steel: Steel, across: Floats) -> Floats:
    """(cells,): the share of each brick whose struts reach a bar that crosses the section's depth.

    Legs that stand further apart than d leave the middle of a wide beam without stirrups, and work
    only for the concrete beside them.
    """
    legs = steel.middles[across > steel.areas * steel.fy * steel.lengths * _ALONG]
    if not len(legs):
        return np.ones(len(layout.mesh.cells))
    legs = np.unique(as_complex(legs[:, ::2]))[:, None]
    places, own = np.unique(as_complex(shapes.centres(layout.mesh)[:, ::2]), return_inverse=True)
    apart = (places[some] - legs for some in batches(len(places), len(legs)))
    gaps = [np.maximum(_ALONG_THE_SPAN * abs(at.real), abs(at.imag)).min(axis=0) for at in apart]
    low, high = shapes.boxes(layout.mesh)
    room = _LEG_REACH * layout.depth - np.concatenate(gaps)[own]
    return np.asarray(np.clip(room / (high[2] - low[2]) + 0.5, 0, 1))


def _edges(s: Floats, depth: float) -> Floats:
    """Between the stations: at the rows of nodes, or evenly where there are none."""
    ordered = np.sort(s)
    rows = ordered[changes(ordered, 1e3 * TOUCHING)]
    count = math.ceil(_STATIONS * (rows[-1] - rows[0]) / depth)
    return rows if len(rows) <= 2 * count else np.linspace(rows[0], rows[-1], count + 1)


def _chords(corners: Floats, places: Floats) -> tuple[Floats, Floats]:
    """(2, quads) twice: where a cut at s enters and leaves each quad, and those sides' slopes."""
    s, t = corners[0] - places, corners[1]
    next_s = s[_NEXT]
    cut = (s > 0) != (next_s > 0)
    slopes = (t[_NEXT] - t) / np.where(cut, next_s - s, 1.0)
    levels = t - s * slopes
    # The corners run one way round, so one side is cut on the way along s and one on the way back.
    sides = np.array([cut & (s <= 0), cut & (s > 0)])
    levels, slopes = (levels * sides).sum(axis=1), (slopes * sides).sum(axis=1)
    upright = levels[0] <= levels[1]
    return np.where(upright, levels, levels[::-1]), np.where(upright, slopes, slopes[::-1])
