"""Cutting a meshed body into sections across its main bars, whatever its shape.

Each direction of long main bars has a row of stations. At a station the body is cut into one
section, or into several where it has an opening or more than one limb. s runs along the bars and
t across them. A solid is seen along z.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from nlshear.fe.mesh.cells import OFF_CENTRE, TOUCHING, Floats, Ints
from nlshear.fe.mesh.layout import Layout
from nlshear_kernels import critical_crack as at

_SAME_WAY = math.radians(3)  # bars that differ by less share their sections
_ALONG = 0.75  # the squared cosine from which a bar counts as longitudinal: within 30°
_STATIONS = 24  # in the length of the body's depth, where the nodes stand in no rows
_LEVELS = (np.arange(9) + OFF_CENTRE) / 9  # of a section's height, at which its width is read
_LEG_REACH = 0.45  # of the depth, on each side: legs d apart serve the whole width (ACI 318-19)
_ALONG_THE_SPAN = 0.25  # a strut reaches four times as far that way, over the length of a crack
_STEEPEST_FACE = 0.5  # a steeper face is a corner, and no chord


@dataclass(frozen=True, eq=False)
class Steel:
    """Every piece of bar, in the order of the model's links."""

    ends: Floats
    """(pieces, 2, 2): x and y of both ends."""
    lengths: Floats
    areas: Floats
    forces: Floats
    """At yield."""
    cells: Ints
    bars: Ints
    """The number of the bar, or -1 for a web bar."""

    @classmethod
    def of(cls, layout: Layout) -> "Steel":
        bars = layout.bars
        counts = [len(bar.cells) for bar in bars]
        ends = np.concatenate([np.stack([bar.points[:-1], bar.points[1:]], 1) for bar in bars])
        return cls(
            ends[..., :2],
            np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1),
            np.concatenate([bar.areas for bar in bars]),
            np.concatenate([bar.areas * bar.fy for bar in bars]),
            np.concatenate([bar.cells for bar in bars]),
            np.repeat([k if bar.main else -1 for k, bar in enumerate(bars)], counts),
        )


def directions(steel: Steel, least: float) -> list[float]:
    """The angles from x along which some main bar runs for at least this length."""
    run = (steel.ends[:, 1] - steel.ends[:, 0]) @ (1, 1j)
    lengths = np.abs(run) * (steel.bars >= 0)
    found = []
    while lengths.sum() >= least:
        lead = run[lengths.argmax()]
        same = np.abs(np.angle((run / lead) ** 2)) < 2 * _SAME_WAY
        if np.bincount(steel.bars[same] + 1, lengths[same]).max() >= least:
            found.append(round(float(np.angle((run[same] ** 2).sum())) / 2, 9))
        lengths[same] = 0.0
    return found


class Sections:
    """Those across one direction, laid out for the kernel."""

    def __init__(self, layout: Layout, volumes: Floats, steel: Steel, angle: float) -> None:
        self.along = np.array([math.cos(angle), math.sin(angle)])
        turn = np.column_stack([self.along, self.along[::-1] * (-1, 1)])
        self.corners = layout.mesh.nodes[layout.mesh.cells[:, :4], :2] @ turn
        """(cells, 4, 2): s and t."""
        s, t = np.moveaxis(self.corners, 2, 0)
        edges = _edges(s, layout.depth)
        self.lengths, self.places = np.diff(edges), (edges[1:] + edges[:-1]) / 2
        cells, stations = _spanned(s.min(axis=1), s.max(axis=1), self.places)
        levels, slopes = _chords(self.corners[cells], self.places[stations])

        # On one line with the stations far apart, a gap in the concrete starts a section.
        apart = 2 * np.ptp(t)
        order = np.argsort(stations * apart + levels[:, 0])
        cells, stations = cells[order], stations[order]
        levels, slopes = levels[order], slopes[order]
        low, high = (stations * apart + levels[:, side] for side in (0, 1))
        starts = np.append(True, low[1:] > np.maximum.accumulate(high)[:-1] + 1e3 * TOUCHING)
        first, owners = np.flatnonzero(starts), np.cumsum(starts) - 1
        last = np.append(first[1:], len(cells)) - 1
        self.stations = stations[first]
        self.firsts = np.searchsorted(self.stations, np.arange(len(edges)))
        self.table = table = np.zeros((len(first), at.SECTION_COLUMNS))
        table[:, at.FACE], table[:, at.FACE + 1] = levels[first, 0], levels[last, 1]
        faces = np.column_stack([slopes[first, 0], slopes[last, 1]])
        table[:, at.SLOPE : at.SLOPE + 2] = faces * (np.abs(faces) < _STEEPEST_FACE)
        table[owners[np.isin(cells, layout.stubs)], at.STUB] = 1.0
        middle, height = table[:, :2].mean(axis=1), table[:, 1] - table[:, 0]

        plan = (s * np.roll(t, -1, axis=1) - t * np.roll(s, -1, axis=1)).sum(axis=1) / 2
        thickness = (volumes / np.abs(plan))[cells]
        areas = thickness * (levels[:, 1] - levels[:, 0])
        read = table[owners, :1] + height[owners, None] * _LEVELS
        widths = np.add.reduceat(
            thickness[:, None] * ((levels[:, :1] <= read) & (read < levels[:, 1:])), first
        )
        table[:, at.WIDTH] = widths.min(axis=1)
        table[:, at.FACE_WIDTH : at.FACE_WIDTH + 2] = widths[:, (0, -1)]
        levers = levels.mean(axis=1) - middle[owners]
        self.cuts = np.column_stack([owners, cells]), np.column_stack([areas, levers])
        """Which section cuts which cell; and the area and the lever arm of each cut."""

        ends = steel.ends @ turn
        run = ends[:, 1] - ends[:, 0]
        pieces, crossed = _spanned(ends[..., 0].min(axis=1), ends[..., 0].max(axis=1), self.places)
        start, way = ends[pieces, 0], run[pieces]
        level = start[:, 1] + (self.places[crossed] - start[:, 0]) * way[:, 1] / way[:, 0]
        holder = np.searchsorted(low[first] - 1e3 * TOUCHING, crossed * apart + level) - 1
        cosine = np.abs(way[:, 0]) / steel.lengths[pieces]
        crossing = np.column_stack([steel.areas[pieces] * cosine, level - middle[holder]])
        self.crossings = np.column_stack([holder, pieces]), crossing
        """Likewise for the bars."""

        across = steel.forces * run[:, 1] ** 2 / steel.lengths
        web = np.bincount(steel.cells, across, len(volumes)) / volumes
        web = web[cells]
        if layout.mesh.nodes.shape[1] == 3:
            central = areas * (levels[:, 0] <= middle[owners]) * (middle[owners] < levels[:, 1])
            tied = _near_a_leg(layout, steel, across)[cells]
            web *= (np.bincount(owners, central * tied) / np.bincount(owners, central))[owners]
        web += layout.steel_force[cells, :2] @ turn[:, 1] ** 2
        table[:, at.WEB_FORCE] = np.bincount(owners, areas * web) / height
        clamping = np.bincount(owners, areas * (layout.steel_force[cells, :2] @ self.along**2))
        table[:, at.CLAMPING] = clamping + np.bincount(
            holder, steel.forces[pieces] * cosine, len(table)
        )
        smeared = areas * (layout.steel_ratio[cells, :2] @ self.along**2)
        self._add_ties(
            np.append(owners, holder),
            np.append(smeared, crossing[:, 0] * (cosine**2 > _ALONG)),
            np.append(levers, crossing[:, 1]),
        )
        carrying = areas * np.broadcast_to(layout.left, len(volumes))[cells]
        table[:, at.WIDTH] *= np.bincount(owners, carrying) / np.bincount(owners, areas)

    def _add_ties(self, owners: Ints, areas: Floats, levers: Floats) -> None:
        """The longitudinal steel toward each face, and that in the web between."""
        table = self.table
        height = table[:, at.FACE + 1] - table[:, at.FACE]

        def total(values: Floats) -> Floats:
            return np.asarray(np.bincount(owners, values, len(table)), dtype=float)

        for face, sign in enumerate((-1, 1)):
            arms = (sign * levers).clip(min=0)
            depths = height[owners] / 2 + arms
            moment = total(areas * arms)
            depth = np.maximum(total(areas * arms * depths) / moment.clip(min=TOUCHING), height / 2)
            table[:, at.TIE_DEPTH + face] = depth
            table[:, at.TIE_AREA + face] = total(areas * depths * (arms > 0)) / depth
        inner = np.clip(3 - 10 * np.abs(levers) / height[owners], 0, 1)  # fades toward the ties
        table[:, at.WEB_RATIO] = total(areas * inner) / (table[:, at.WIDTH] * height / 2)


def _near_a_leg(layout: Layout, steel: Steel, across: Floats) -> Floats:
    """(cells,): the share of each brick whose struts reach a bar that crosses the section's depth.

    Legs that stand further apart than d leave the middle of a wide beam without stirrups, and work
    only for the concrete beside them.
    """
    legs = across > steel.forces * steel.lengths * _ALONG
    if not legs.any():
        return np.ones(len(layout.mesh.cells))
    places = np.concatenate([(bar.points[1:] + bar.points[:-1]) / 2 for bar in layout.bars])
    corners = layout.mesh.nodes[layout.mesh.cells]
    scale = (_ALONG_THE_SPAN, 0.0, 1.0)
    gaps = KDTree(places[legs] * scale).query(corners.mean(axis=1) * scale, p=np.inf)[0]
    widths = np.ptp(corners[..., 2], axis=1)
    return np.asarray(np.clip((_LEG_REACH * layout.depth - gaps) / widths + 0.5, 0, 1))


def _edges(s: Floats, depth: float) -> Floats:
    """Between the stations: at the rows of nodes, or evenly where there are none."""
    ordered = np.unique(s)
    rows = ordered[np.append(True, np.diff(ordered) > 1e3 * TOUCHING)]
    count = math.ceil(_STATIONS * np.ptp(rows) / depth)
    return rows if len(rows) <= 2 * count else np.linspace(rows[0], rows[-1], count + 1)


def _spanned(low: Floats, high: Floats, places: Floats) -> tuple[Ints, Ints]:
    """Every pair of an interval and a place within it."""
    first, counts = np.searchsorted(places, low), np.searchsorted(places, high)
    counts -= first
    owners = np.repeat(np.arange(len(low)), counts)
    return owners, np.arange(len(owners)) + (first + counts - np.cumsum(counts))[owners]


def _chords(corners: Floats, places: Floats) -> tuple[Floats, Floats]:
    """(quads, 2) twice: where a cut at s enters and leaves each quad, and those sides' slopes."""
    s, t = corners[..., 0] - places[:, None], corners[..., 1]
    next_s, next_t = np.roll(s, -1, axis=1), np.roll(t, -1, axis=1)
    cut = (s > 0) != (next_s > 0)
    slopes = (next_t - t) / np.where(cut, next_s - s, 1.0)
    levels = t - s * slopes
    sides = np.where(cut, levels, np.inf).argmin(1), np.where(cut, levels, -np.inf).argmax(1)
    chosen = np.arange(len(s))[:, None], np.column_stack(sides)
    return levels[chosen], slopes[chosen]
