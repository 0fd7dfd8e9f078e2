"""The linear programme on a ground structure, with rough strengths: it only chooses members."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from nlshear.codes.base import Crossing, Site
from nlshear.codes.parts import StrutKind, Web
from nlshear.stm.finder.candidates import CHORD
from nlshear.stm.finder.domain import Domain
from nlshear.stm.finder.geometry import Array, cross, dot, reach, segments
from nlshear.stm.finder.layout import Layout, Link
from nlshear.stm.finder.simplex import Simplex
from nlshear.stm.finder.steel import Line, Sheet
from nlshear.stm.finder.strength import strut_stress
from nlshear.stm.finder.trial import along_a_face, plate_spread

_PRICE = 0.012  # of load, for a unit force carried the length of the body
_JOINT_COST = 0.3  # of the depth, added to every strut so that few long ones win
_SPARSE = 0.6  # of a model's links: fewer are solved sooner by a new model than by its next steps
_ENDLESS = 1e3  # of the scale of forces: more than any load or reaction
_STRAIN = 0.001  # in a tie that meets a strut


class Flow(NamedTuple):
    load: float
    forces: Array
    reactions: Array
    """On each joint."""


class _Model(NamedTuple):
    """The programme for some of the links, which keeps its last solution as a start."""

    links: Array
    columns: Array
    simplex: Simplex


class Programme:
    """Rows: equilibrium of each node, then the use of each quarter of its box."""

    def __init__(self, domain: Domain, ground: Layout) -> None:
        self.domain, self.ground = domain, ground
        self.scale = 0.1 * domain.fc * domain.layers[0].thickness * domain.depth
        count, links = len(ground.joints), np.arange(len(ground.links))
        points, struts = ground.points, ground.is_strut
        starts, ends = points[ground.starts], points[ground.ends]
        strength = _strengths(domain, ground) / self.scale
        self.most = np.where(struts, strength * _clear_widths(domain, ground), 0.0)
        self.most[~struts] = [
            tie_force(domain, link, points) / self.scale for link in ground.links if link.steel
        ]
        rows, columns, values = [], [], []
        lengths, heights = _boxes(domain, ground)
        for joints, rays in ((ground.starts, ground.ways), (ground.ends, -ground.ways)):
            pull = np.where(struts, -rays, rays)
            local = rays / ground.axes[joints]
            width = 2 * reach(1 + 0j, lengths[joints], heights[joints], 1j * local)
            rows += [2 * joints, 2 * joints + 1]
            columns += [links, links]
            values += [pull.real, pull.imag]
            for quarter, (x, y) in enumerate(((1, 1), (-1, 1), (-1, -1), (1, -1))):
                inside = struts & (x * local.real > -1e-6) & (y * local.imag > -1e-6)
                rows.append(2 * count + 4 * joints[inside] + quarter)
                columns.append(links[inside])
                values.append(1 / (width * strength)[inside])
        self.pushes = [
            (k, joint.plate.way + tilt * joint.plate.along)
            for k, joint in enumerate(ground.joints)
            if joint.plate and not joint.plate.load
            for tilt in ((-0.9, 0.9) if joint.plate.pinned else (0,))
        ]
        outside = [(k, len(links) + n, way) for n, (k, way) in enumerate(self.pushes)]
        last = len(links) + len(self.pushes)
        outside += [(k, last, j.plate.load) for k, j in enumerate(ground.joints) if j.plate]
        for joint, column, way in outside:
            rows.append(np.array([2 * joint, 2 * joint + 1]))
            columns.append(np.array([column, column]))
            values.append(np.array([way.real, way.imag]))
        places = np.concatenate(rows), np.concatenate(columns)
        order = np.lexsort(places)
        order = order[abs(np.concatenate(values)[order]) > 1e-7]
        self.rows, self.columns = places[0][order], places[1][order]
        self.values = np.concatenate(values)[order]
        """With `rows` and `columns`, the matrix's entries, column by column."""
        held = np.array([j.cut.fixed if j.cut else (False, False) for j in ground.joints]).ravel()
        self.lower = np.append(np.where(held, -np.inf, 0), np.full(4 * count, -np.inf))
        self.upper = np.append(np.where(held, np.inf, 0), np.ones(4 * count))
        banded = np.array([isinstance(link.steel, Sheet) for link in ground.links])
        self.barred = ~struts & ~banded
        extent = abs(points[:, None] - points).max()
        cost = abs(ends - starts) * (1 + banded) + _JOINT_COST * domain.depth * struts
        self.cost = np.concatenate([_PRICE * cost / extent, np.zeros(len(self.pushes)), [-1.0]])
        self._models: list[_Model] = []
        """Each for fewer links than the one before."""

    def solve(self, allowed: Array, target: float = math.inf, prices: Array | None = None) -> Flow:
        """The cheapest flow under the greatest load up to `target`. `prices` scale the costs."""
        models, count = self._models, len(allowed)
        while models and (allowed > models[-1].links).any():
            models.pop()
        if not models or allowed.sum() < _SPARSE * models[-1].links.sum():
            models.append(self._model(allowed))
        _, columns, simplex = models[-1]
        cost, found = self.cost.copy(), np.zeros(len(self.cost))
        cost[:count] *= 1 if prices is None else prices
        found[columns] = self.scale * simplex.cheapest(
            cost[columns], self._most(allowed, target)[columns]
        )
        forces, reactions = found[:count], np.zeros(len(self.ground.joints), complex)
        for (joint, way), push in zip(self.pushes, found[count:], strict=False):
            reactions[joint] += way * push
        load = float(found[-1]) if found[-1] > 1e-5 * self.scale else 0.0
        return Flow(load, np.where(forces > 1e-6 * load, forces, 0.0) * (load > 0), reactions)

    def _most(self, allowed: Array, target: float) -> Array:
        outside = [_ENDLESS] * len(self.pushes) + [min(target / self.scale, _ENDLESS)]
        return np.concatenate([self.most * allowed, outside])

    def _model(self, allowed: Array) -> _Model:
        """Without the links that nothing can balance, and the boxes that cannot be filled."""
        most, count = self._most(allowed, math.inf), len(self.lower)
        rows, columns, values = self.rows, self.columns, self.values
        taken, equal = most > 0, self.lower == self.upper
        while True:
            rows, columns, values = (part[taken[columns]] for part in (rows, columns, values))
            one_way = abs(np.bincount(rows, np.sign(values), count)) == np.bincount(
                rows, None, count
            )
            if not len(idle := columns[(one_way & equal)[rows]]):
                break
            taken[idle] = False
        fullest = np.bincount(rows, abs(values) * most[columns], count)
        needed = fullest > self.upper
        kept, simplex = needed[rows], Simplex(primal=True)
        counts = np.bincount(columns[kept], minlength=len(most))[taken]
        places = (np.cumsum(needed) - 1)[rows[kept]]
        simplex.constrain(counts, places, values[kept], self.lower[needed], self.upper[needed])
        return _Model(allowed, np.flatnonzero(taken), simplex)


def _boxes(domain: Domain, ground: Layout) -> tuple[Array, Array]:
    """Sizing may yet deepen a load's node; and a narrow plate is weaker, but confined."""
    lengths, heights = (sizes.copy() for sizes in ground.sizes)
    thickness = domain.layers[0].thickness
    for k, joint in enumerate(ground.joints):
        if plate := joint.plate:
            gain = min(plate_spread(domain, plate, thickness), 2) * min(plate.width / thickness, 1)
            lengths[k] *= gain
            heights[k] = gain * max(heights[k], 2 * CHORD * domain.depth * bool(plate.load))
    return lengths, heights


def _strengths(domain: Domain, ground: Layout) -> Array:
    """The force on each mm of a strut's width."""

    @cache
    def strength(web: Web, kind: StrutKind, tens: int) -> float:
        slope = math.radians(10 * tens)
        crossing = Crossing(max(slope, 0.3), _STRAIN, _STRAIN / 2)
        site = Site(domain.fc, web, kind=kind, slope=slope, area=web.thickness * domain.depth / 4)
        site = site._replace(crossings=(crossing,) if kind == "interior" else ())
        return strut_stress(domain.edition, site).nominal * web.thickness

    starts, ends = ground.points[ground.starts], ground.points[ground.ends]
    beside = along_a_face(domain, starts, ends, np.zeros(len(starts)))
    beside |= [link.prismatic for link in ground.links]
    slopes = np.degrees(np.arcsin(np.minimum(abs(ground.ways.imag), 1))) / 10
    axes = segments(starts, ends)
    rows = zip(
        domain.webs(axes, domain.layers_of(axes)),
        beside.tolist(),
        slopes.round().tolist(),
        strict=True,
    )
    return np.array([strength(w, "boundary" if edge else "interior", s) for w, edge, s in rows])


def _clear_widths(domain: Domain, ground: Layout) -> Array:
    starts, ways = ground.points[ground.starts, None], ground.ways[:, None]
    offsets, lengths = domain.room.corners - starts, abs(ground.points[ground.ends, None] - starts)
    passed = (dot(ways, offsets) > 0) & (dot(ways, offsets) < lengths)
    apart = np.where(passed, abs(cross(ways, offsets)), np.inf)
    widths: Array = 2 * apart.min(axis=1, initial=domain.depth)
    return widths


def tie_force(domain: Domain, link: Link, points: Array) -> float:
    if not isinstance(link.steel, Line):
        assert link.steel is not None
        return link.band * link.steel.force_per_length
    places = sorted(link.steel.place(points[end]) for end in (link.start, link.end))
    site, forces = Site(domain.fc, Web(domain.layers[0].thickness, domain.depth), 2), [0.0, 0.0]
    for leg in link.legs:
        for end, length in enumerate((places[0] - leg.low, leg.high - places[1])):
            bend, needed = leg.bends[end], domain.anchorages[leg][end][1]
            share = (
                min((length + leg.kinks[end].beyond + link.steel.width / 2) / needed, 1)
                if needed
                else 1.0
            )
            if bend and length < 1:
                area = link.steel.force / leg.fy
                most = domain.edition.bend(site, bend, site.web.thickness, area, leg.fy).nominal
                share = min(most / link.steel.force, 1)
            forces[end] += share * leg.force
    return min(forces)
