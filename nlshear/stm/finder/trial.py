"""A trial truss: a layout in its domain, with what the checks need to know of it there."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import shapely

from nlshear.codes.base import Crossing, Site
from nlshear.codes.checks import Resistance
from nlshear.codes.parts import StrutKind, Web
from nlshear.member.materials import STEEL_MODULUS
from nlshear.stm.core.bearings import spread
from nlshear.stm.finder.domain import Domain
from nlshear.stm.finder.geometry import Array, box, cross, dot, pairs, reach, segments, unit
from nlshear.stm.finder.layout import Layout
from nlshear.stm.finder.plates import Plate
from nlshear.stm.finder.steel import Leg, Line, Sheet, counted

IN_LINE = math.cos(math.radians(10))  # members within 10° of each other run one way
_BY_A_FACE = 0.15  # of the depth: a strut this near a face and along it cannot spread
_AT_A_BEND = 1.0  # mm: a node this near a bar's corner is a curved-bar node
_CORE = 0.9  # of a node's box: sizing may briefly push the rest over the edge of its zone


class Turn(NamedTuple):
    """A tie at a curved-bar node."""

    onward: int
    """The tie on the other side of the bend."""
    bearing: Resistance
    bond: Resistance | None
    """For the tension by which it exceeds the onward tie."""


class Obstacle(NamedTuple):
    """A point that a strut passes: a re-entrant corner, or a corner of another node's box."""

    strut: int
    side: int
    """1 if it lies to the strut's left, or else -1."""
    joint: int
    """-1 for a corner of the concrete."""
    point: complex
    """For a joint, the corner as ±1 ± i in the axes of its box."""
    distance: float

    @property
    def alone(self) -> "Neck":
        return Neck((self,), max(2 * float(self.distance), 0.0), (1.0,))


class Neck(NamedTuple):
    """An obstacle as a strut passes it, with the struts from the same node that pass nearer."""

    passing: tuple[Obstacle, ...]
    """The strut itself first."""
    width: float
    """Twice the distance from their resultant."""
    cosines: tuple[float, ...]
    """Between each strut and the resultant."""

    @property
    def struts(self) -> tuple[int, ...]:
        return tuple(one.strut for one in self.passing)


def along_a_face(domain: Domain, starts: Array, ends: Array, slack: Array) -> Array:
    """Which struts run beside a face. `slack` is the further distance that each is allowed."""
    first, last = domain.room.edges
    ways, faces = unit(ends - starts)[:, None], unit(last - first)
    near = abs(dot(ways, faces)) > IN_LINE
    for points in (starts[:, None], ends[:, None]):
        gap = cross(faces, points - first)
        near &= (gap > 0) & (gap < _BY_A_FACE * domain.depth + slack[:, None])
    place = dot(faces, (starts + ends)[:, None] / 2 - first)
    found: Array = (near & (place > 0) & (place < abs(last - first))).any(axis=1)
    return found


def plate_spread(domain: Domain, plate: Plate, thickness: float) -> float:
    if not (domain.confining and plate.rigid) or plate.width >= thickness:
        return 1.0
    under = plate.centre + 0.1 * plate.inward
    ends = [domain.room.run(under, side * plate.along) - plate.length / 2 for side in (1, -1)]
    gaps = [
        (abs(other.centre - plate.centre) - (other.length + plate.length) / 2) / 2
        for other in domain.plates
        if other is not plate and other.rigid
    ]
    gain = spread(plate.length, plate.width, min((thickness - plate.width) / 2, *ends, *gaps))
    return min(gain, thickness / plate.width)


@dataclass(frozen=True, eq=False)
class Trial:
    domain: Domain
    layout: Layout

    @cached_property
    def axes(self) -> Array:
        points = self.layout.points
        lines: Array = segments(points[self.layout.starts], points[self.layout.ends])
        return lines

    @cached_property
    def link_layers(self) -> Array:
        return self.domain.layers_of(self.axes)

    @cached_property
    def joint_layers(self) -> Array:
        """A node under a plate is as thick as its concrete; any other, as its thinnest strut."""
        layout, struts = self.layout, self.layout.is_strut
        if len(self.domain.layers) == 1:
            return np.zeros(len(layout.joints), int)
        found = self.domain.layers_of(shapely.points(pairs(layout.points)))
        for ends in (layout.starts, layout.ends):
            np.minimum.at(found, ends[struts], self.link_layers[struts])
        for k, joint in enumerate(layout.joints):
            if joint.plate:
                core = box(joint.at, joint.axis, _CORE * joint.length, _CORE * joint.height)
                found[k] = max(found[k], *self.domain.layers_of([core]))
        return found

    def counted(self, tie: int, forces: Sequence[float]) -> list[float]:
        """The part of each of these forces in its legs that a tie can use where it lies."""
        link = self.layout.links[tie]
        assert link.steel is not None
        return counted(link.legs, forces, cross(link.steel.along, self.layout.points[link.end]))

    def steel(self, tie: int) -> tuple[float, float]:
        """A tie's area and yield stress."""
        link = self.layout.links[tie]
        if isinstance(link.steel, Sheet):
            return link.band * link.steel.area_per_length, link.steel.fy
        forces = [leg.force for leg in link.legs]
        parts = np.array(self.counted(tie, forces))
        area = float(parts @ [leg.area for leg in link.legs])
        return area, float(parts @ forces) / area

    @cached_property
    def strains(self) -> dict[int, float]:
        """Of each tie."""
        ties = np.flatnonzero(~self.layout.is_strut).tolist()
        return {k: self.layout.forces[k] / (self.steel(k)[0] * STEEL_MODULUS) for k in ties}

    @cached_property
    def breadths(self) -> list[float]:
        return [
            min(self.domain.layers[layer].thickness, joint.plate.width if joint.plate else math.inf)
            for joint, layer in zip(self.layout.joints, self.joint_layers, strict=True)
        ]

    @cached_property
    def widths(self) -> Array:
        """Each link's start and end: the node's box as seen along the link."""
        layout, (lengths, heights) = self.layout, self.layout.sizes
        ends = np.stack([layout.starts, layout.ends], axis=1)
        across = 1j * layout.ways[:, None]
        widths: Array = 2 * reach(layout.axes[ends], lengths[ends], heights[ends], across)
        return widths

    @cached_property
    def kinds(self) -> list[StrutKind]:
        layout = self.layout
        ends = layout.points[layout.starts], layout.points[layout.ends]
        beside = along_a_face(self.domain, *ends, self.widths.min(axis=1) / 2)
        return [
            "boundary" if link.prismatic or by_a_face else "interior"
            for link, by_a_face in zip(layout.links, beside, strict=True)
        ]

    @cached_property
    def webs(self) -> list[Web]:
        return self.domain.webs(self.axes)

    @cached_property
    def web(self) -> Web:
        """That of the least reinforced strut, which the nodes are rated by."""
        struts = np.flatnonzero(self.layout.is_strut)
        spreading = [k for k in struts if self.kinds[k] == "interior"] or struts
        weakest = min(
            (self.webs[k] for k in spreading),
            key=lambda web: sorted((web.vertical.ratio, web.horizontal.ratio)),
        )
        return weakest._replace(depth=self.domain.effective_depth)

    @cached_property
    def sites(self) -> list[Site]:
        domain, layout, sites = self.domain, self.layout, []
        for index, joint in enumerate(layout.joints):
            ties = [(k, ray) for k, ray in layout.rays[index] if not layout.is_strut[k]]
            lines = sum(
                all(abs(dot(ray, other)) <= IN_LINE for _, other in ties[:place])
                for place, (_, ray) in enumerate(ties)
            )
            headed = any(
                leg.ends[self.end_of(k, index)] == "head"
                for k, _ in ties
                for leg in layout.links[k].legs
            )
            thickness = domain.layers[self.joint_layers[index]].thickness
            gain = plate_spread(domain, joint.plate, thickness) if joint.plate else 1.0
            sites.append(Site(domain.fc, self.web, lines, gain, headed))
        return sites

    def strut_site(self, strut: int, joint: int | None, area: float, turn: complex = 1) -> Site:
        """At one of its nodes, or along it. `turn` swings it, to see how its strength varies."""
        layout, link = self.layout, self.layout.links[strut]
        ends = (link.start, link.end) if joint is None else (joint,)
        site = Site(self.domain.fc, self.web) if joint is None else self.sites[joint]
        return site._replace(
            web=self.webs[strut],
            kind=self.kinds[strut],
            slope=math.asin(min(abs((layout.ways[strut] * turn).imag), 1)),
            area=area,
            length=abs(layout.points[link.end] - layout.points[link.start]),
            crossings=tuple(c for end in ends for c in self._crossings(strut, end, turn)),
        )

    def _crossings(self, strut: int, joint: int, turn: complex) -> Iterator[Crossing]:
        if not self.domain.edition.strain_based:
            return
        layout = self.layout
        along = dict(layout.rays[joint])[strut] * turn
        ties = [(ray, self.strains[k]) for k, ray in layout.rays[joint] if k in self.strains]
        for ray, strain in ties:
            beyond = max((e for other, e in ties if dot(ray, other) < -IN_LINE), default=0.0)
            if abs(dot(along, ray)) < 1 - 1e-5:
                yield Crossing(math.acos(max(dot(along, ray), 0)), strain, (strain + beyond) / 2)

    def end_of(self, tie: int, joint: int) -> int:
        """0 if the joint is the tie's lower end along its steel, or else 1."""
        link = self.layout.links[tie]
        assert link.steel is not None
        run = self.layout.joints[link.end].at - self.layout.joints[link.start].at
        return int((dot(link.steel.along, run) > 0) == (joint == link.end))

    def turn(self, tie: int, joint: int) -> Turn | None:
        """None unless the tie's bars go round a bend here into another tie."""
        if (tie, joint) not in self._turns:
            self._turns[tie, joint] = self._turn(tie, joint)
        return self._turns[tie, joint]

    @cached_property
    def _turns(self) -> dict[tuple[int, int], Turn | None]:
        return {}

    def _turn(self, tie: int, joint: int) -> Turn | None:
        domain, layout, end = self.domain, self.layout, self.end_of(tie, joint)
        link = layout.links[tie]
        assert isinstance(link.steel, Line)
        if not all(leg.bends[end] for leg in link.legs):
            return None
        onward = {
            leg.bar: k
            for k, _ in layout.rays[joint]
            if layout.links[k].steel is not link.steel
            for leg in layout.links[k].legs
        }
        place, bends = link.steel.place(layout.points[joint]), []
        for leg in link.legs:
            bend, corner = leg.bends[end], (leg.low, leg.high)[end]
            if bend is None or leg.bar not in onward or abs(place - corner) > _AT_A_BEND:
                return None
            bends.append(bend)
        site, breadth = Site(domain.fc, self.web, 2), self.breadths[joint]
        bearings = [domain.edition.bend(site, bend, breadth, *self.steel(tie)) for bend in bends]
        bars = [domain.anchorages[leg][end][0] for leg in link.legs]
        tightest = min(bends, key=lambda bend: bend.arc)
        straight = max(domain.edition.development(k._replace(end="straight")).nominal for k in bars)
        return Turn(
            onward[link.legs[0].bar],
            min(bearings, key=lambda limit: limit.nominal),
            domain.edition.bend_bond(tightest, straight, *self.steel(tie)),
        )

    @cached_property
    def beyond(self) -> dict[tuple[Leg, int], float]:
        """By a leg and its end, the bar past a kink that concrete backs or that ties go round."""
        found = {}
        for tie, link in enumerate(self.layout.links):
            for joint, leg in product((link.start, link.end), link.legs):
                kink = leg.kinks[end := self.end_of(tie, joint)]
                if kink.beyond and (kink.backed or self.turn(tie, joint)):
                    found[leg, end] = kink.beyond
        return found

    @cached_property
    def zones(self) -> dict[int, Any]:
        """The box of each joint that struts meet."""
        joints = enumerate(self.layout.joints)
        return {k: box(j.at, j.axis, j.length, j.height) for k, j in joints if self.layout.zoned[k]}

    def body(self, ends: tuple[int, int], neck: float | None) -> Any:
        """A strut between its nodes' boxes, cut down to its neck if it has one."""
        start, end = (self.layout.points[k] for k in ends)
        hull = shapely.union(self.zones[ends[0]], self.zones[ends[1]]).convex_hull
        width = 2 * hull.length if neck is None else max(neck, 1e-3)
        return hull.intersection(box((start + end) / 2, unit(end - start), abs(end - start), width))

    def necks(self, margin: float) -> list[Neck]:
        """Those whose obstacle lies within `margin` of the widest that a strut could be."""
        groups, necks = defaultdict(list), []
        for one in self._obstacles(margin):
            groups[one.point if one.joint < 0 else None, one.joint].append(one)
        for group in groups.values():
            for one in group:
                nearer = [k for k in group if k.distance < one.distance and self._abreast(one, k)]
                passing = (one, *nearer)
                necks.append(self._neck(passing) if nearer else one.alone)
        return necks

    def _neck(self, passing: tuple[Obstacle, ...]) -> Neck:
        struts = [one.strut for one in passing]
        forces = np.maximum(self.layout.forces[struts], 1e-9)
        ways = self.layout.ways[struts] * [one.side for one in passing]
        resultant, moment = forces @ ways, forces @ [one.distance for one in passing]
        cosines = tuple(dot(ways, unit(resultant)).tolist())
        return Neck(passing, max(float(2 * moment / abs(resultant)), 0.0), cosines)

    def neck_site(self, neck: Neck) -> Site:
        strut = neck.struts[0]
        return self.strut_site(strut, None, max(neck.width, 1) * self.webs[strut].thickness)

    def _abreast(self, one: Obstacle, two: Obstacle) -> bool:
        """Whether two struts leave one node side by side, on the same side of an obstacle."""
        first, second = self.layout.links[one.strut], self.layout.links[two.strut]
        if not {first.start, first.end} & {second.start, second.end}:
            return False
        sense = 1 if first.start == second.start or first.end == second.end else -1
        ways = self.layout.ways
        return one.side == sense * two.side and sense * dot(ways[one.strut], ways[two.strut]) > 0.7

    def _obstacles(self, margin: float) -> list[Obstacle]:
        """Arrays have a row for each strut, and a column for each corner and then each joint."""
        layout, layers, (lengths, heights) = self.layout, self.domain.layers, self.layout.sizes
        struts = np.flatnonzero(layout.is_strut)[:, None]
        ways, firsts, lasts = layout.ways[struts], layout.starts[struts], layout.ends[struts]
        starts, ends = layout.points[firsts], layout.points[lasts]
        corners = np.concatenate([layer.outline.corners for layer in layers])
        owners = np.repeat(range(len(layers)), [len(k.outline.corners) for k in layers])
        plates = np.array([id(joint.plate or joint) for joint in layout.joints])
        others = layout.zoned & (plates != plates[firsts]) & (plates != plates[lasts])
        sides = np.where(cross(ways, np.append(corners, layout.points) - starts) < 0, -1, 1)
        ahead = ((starts + ends) / 2 - layout.points) / layout.axes
        toward = -sides[:, len(corners) :] * 1j * ways / layout.axes + 1e-6 * unit(ahead + 1e-9)
        signs = np.copysign(1, toward.real) + 1j * np.copysign(1, toward.imag)
        offsets = layout.axes * (signs.real * lengths + 1j * signs.imag * heights) / 2
        fixed = np.broadcast_to(corners, (len(struts), len(corners)))
        points = np.hstack([fixed, layout.points + offsets])
        place, apart = dot(ways, points - starts), sides * cross(ways, points - starts)
        near = np.hstack([owners == self.link_layers[struts], others])
        near &= apart < self.widths.max(axis=1)[struts] / 2 + margin
        # A strut's edge runs from a corner of one node's box, which may lie behind its centre.
        back, on = np.zeros((2, *place.shape))
        for part, joint in ((back, firsts), (on, lasts)):
            out = 1j * sides[:, : len(corners)] * ways / layout.axes[joint]
            edge = np.sign(out.real) * lengths[joint] + 1j * np.sign(out.imag) * heights[joint]
            part[:, : len(corners)] = dot(ways, layout.axes[joint] * edge / 2)
        near &= (place > np.minimum(back, 0)) & (place < abs(ends - starts) + np.maximum(on, 0))
        rows, columns = at = np.nonzero(near)
        joints, given = np.maximum(columns - len(corners), -1), np.hstack([fixed, signs])
        parts = struts[rows, 0], sides[at], joints, given[at], apart[at]
        return [Obstacle(*row) for row in zip(*(part.tolist() for part in parts), strict=True)]
