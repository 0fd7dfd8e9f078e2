"""A trial truss: a layout in its domain, with what the checks need to know of it there."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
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
from nlshear.stm.finder.geometry import (
    Array,
    box,
    corners,
    cross,
    dot,
    pairs,
    reach,
    segments,
    unit,
)
from nlshear.stm.finder.layout import Joint, Layout
from nlshear.stm.finder.plates import Plate
from nlshear.stm.finder.steel import Leg, Line, Sheet, counted

IN_LINE = math.cos(math.radians(10))  # members within 10° of each other run one way
_BY_A_FACE = 0.15  # of the depth: a strut this near a face and along it cannot spread
_AT_A_BEND = 1.0  # mm: a node this near a bar's corner is a curved-bar node
AT_REST = 0.55  # of the margin between two parts that move: that between one and the concrete
_ABREAST = 0.7  # the cosine within which two struts from one node pass an obstacle together
_HAIR = 0.05  # mm: what sizing leaves inexact between a node and the corner that it touches
_FACING = 0.9  # the cosine within which a curve runs along a strut, and so may come nearest to it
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
    place: float
    """Along the strut, from its start."""


class Neck(NamedTuple):
    """An obstacle as a strut passes it, with the struts from the same node that pass nearer."""

    passing: tuple[Obstacle, ...]
    """The strut itself first."""
    width: float
    """Twice the distance from their resultant; negative if that passes on the wrong side."""
    resultant: complex
    """With the obstacle on its left."""

    @property
    def struts(self) -> tuple[int, ...]:
        return tuple([one.strut for one in self.passing])


def along_a_face(domain: Domain, starts: Array, ends: Array, slack: Array) -> Array:
    """Which struts run beside a face. `slack` is the further distance that each is allowed."""
    first, last = domain.room.edges
    lengths = abs(last - first)
    one, two = (np.array([starts, ends])[..., None] - first) * (lengths / (last - first))
    near = (np.minimum(one.imag, two.imag) > 0) & (abs(one.real + two.real - lengths) < lengths)
    near &= np.maximum(one.imag, two.imag) < _BY_A_FACE * domain.depth + slack[:, None]
    near &= abs(two.real - one.real) > IN_LINE * abs(ends - starts)[:, None]
    found: Array = near.any(axis=1)
    return found


@lru_cache(maxsize=64)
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
    def link_layers(self) -> list[int]:
        return self.domain.layers_of(self.axes)

    @cached_property
    def joint_layers(self) -> list[int]:
        """A node under a plate is as thick as its concrete; any other, as its thinnest strut."""
        layout, domain = self.layout, self.domain
        if len(domain.layers) == 1:
            return [0] * len(layout.joints)
        found = domain.layers_of(shapely.points(pairs(layout.points)))
        for link, layer in zip(layout.links, self.link_layers, strict=True):
            for end in () if link.steel else (link.start, link.end):
                found[end] = min(found[end], layer)
        for k, joint in enumerate(layout.joints):
            if (
                joint.plate
                and found[k] + 1 < len(domain.layers)
                and domain.layers[1].outline.holds(joint.at)
            ):
                core = box(joint.at, joint.axis, _CORE * joint.length, _CORE * joint.height)
                found[k] = max(found[k], *domain.layers_of([core]))
        return found

    def counted(self, tie: int, forces: Sequence[float]) -> list[float]:
        """The part of each of these forces in its legs that a tie can use where it lies."""
        link = self.layout.links[tie]
        assert link.steel is not None
        return counted(link.legs, forces, cross(link.steel.along, self.layout.joints[link.end].at))

    def steel(self, tie: int) -> tuple[float, float]:
        """A tie's area and yield stress."""
        link = self.layout.links[tie]
        if isinstance(link.steel, Sheet):
            return link.band * link.steel.area_per_length, link.steel.fy
        forces = [leg.force for leg in link.legs]
        parts = self.counted(tie, forces)
        area = sum([part * leg.area for part, leg in zip(parts, link.legs, strict=True)])
        return area, sum([part * force for part, force in zip(parts, forces, strict=True)]) / area

    @cached_property
    def strains(self) -> dict[int, float]:
        """Of each tie."""
        ties = [(k, link.force) for k, link in enumerate(self.layout.links) if link.steel]
        return {k: force / (self.steel(k)[0] * STEEL_MODULUS) for k, force in ties}

    @cached_property
    def breadths(self) -> list[float]:
        return [
            min(self.domain.layers[layer].thickness, joint.plate.width if joint.plate else math.inf)
            for joint, layer in zip(self.layout.joints, self.joint_layers, strict=True)
        ]

    @cached_property
    def widths(self) -> list[list[float]]:
        """At each link's two ends, the node's box as seen along the link."""
        widths: list[list[float]] = [[] for _ in self.layout.links]
        for joint, rays in zip(self.layout.joints, self.layout.rays, strict=True):
            for k, ray in rays:
                seen = ray / joint.axis
                widths[k].append(joint.length * abs(seen.imag) + joint.height * abs(seen.real))
        return widths

    @cached_property
    def kinds(self) -> list[StrutKind]:
        layout = self.layout
        ends = layout.points[layout.starts], layout.points[layout.ends]
        beside = along_a_face(
            self.domain, *ends, np.array([min(k) / 2 for k in self.widths])
        ).tolist()
        return [
            "boundary" if link.prismatic or by_a_face else "interior"
            for link, by_a_face in zip(layout.links, beside, strict=True)
        ]

    @cached_property
    def webs(self) -> list[Web]:
        return self.domain.webs(self.axes, self.link_layers)

    @cached_property
    def web(self) -> Web:
        """That of the least reinforced strut, which the nodes are rated by."""
        struts = [k for k, link in enumerate(self.layout.links) if link.steel is None]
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
            ties = [(k, ray) for k, ray in layout.rays[index] if layout.links[k].steel]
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
        """At one of its nodes, or along it. `turn` swings it, to see how its strength varies.

        A strut that is level but for rounding counts as level, which may be weaker.
        """
        layout, link = self.layout, self.layout.links[strut]
        ends = (link.start, link.end) if joint is None else (joint,)
        site = Site(self.domain.fc, self.web) if joint is None else self.sites[joint]
        return site._replace(
            web=self.webs[strut],
            kind=self.kinds[strut],
            slope=math.asin(min(round(abs((layout.directions[strut] * turn).imag), 7), 1)),
            area=area,
            length=abs(layout.joints[link.end].at - layout.joints[link.start].at),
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

    def onward(self, tie: int, joint: int) -> int | None:
        """The tie into which this one's bars go round a bend here, if they do."""
        layout, link, end = self.layout, self.layout.links[tie], self.end_of(tie, joint)
        assert isinstance(link.steel, Line)
        place = link.steel.place(layout.joints[joint].at)
        for leg in link.legs:
            if not leg.bends[end] or abs(place - (leg.high if end else leg.low)) > _AT_A_BEND:
                return None
        others = [k for k, _ in layout.rays[joint] if layout.links[k].steel is not link.steel]
        ties = {leg.bar: k for k in others for leg in layout.links[k].legs}
        return ties[link.legs[0].bar] if all(leg.bar in ties for leg in link.legs) else None

    def turn(self, tie: int, joint: int) -> Turn | None:
        if (onward := self.onward(tie, joint)) is None:
            return None
        bars = self.layout.links[tie].legs, self.end_of(tie, joint), self.steel(tie)
        return Turn(onward, *_bend(self.domain, self.web, self.breadths[joint], *bars))

    @cached_property
    def beyond(self) -> dict[tuple[Leg, int], float]:
        """By a leg and its end, the bar past a kink that concrete backs or that ties go round."""
        found = {}
        for tie, link in enumerate(self.layout.links):
            for leg, joint in product(link.legs, (link.start, link.end)) if link.legs else ():
                kink = leg.kinks[end := self.end_of(tie, joint)]
                if kink.beyond and (kink.backed or self.onward(tie, joint) is not None):
                    found[leg, end] = kink.beyond
        return found

    def anchored_lengths(self, tie: int, index: int) -> list[float]:
        """For each of a tie's bars, from its end to where it leaves a node."""
        link, joint, end = (
            self.layout.links[tie],
            self.layout.joints[index],
            self.end_of(tie, index),
        )
        assert link.steel is not None
        place = dot(link.steel.along, joint.at)
        half = reach(joint.axis, joint.length, joint.height, link.steel.along)
        return [
            (leg.high - place if end else place - leg.low) + half + self.beyond.get((leg, end), 0.0)
            for leg in link.legs
        ]

    @cached_property
    def zones(self) -> dict[int, Any]:
        """The box of each joint that struts meet."""
        layout = self.layout
        zoned = np.flatnonzero(layout.zoned)
        boxes = box(*(part[zoned] for part in (layout.points, layout.axes, *layout.sizes)))
        return dict(zip(zoned.tolist(), boxes, strict=True))

    def bodies(self, ends: Sequence[Sequence[int]], necks: Sequence[float | None]) -> Array:
        """Struts between the boxes of their ends, each cut down to its neck if it has one."""
        layout, (starts, stops), widths = self.layout, np.array(ends).T, np.array(necks, float)
        runs = layout.points[stops] - layout.points[starts]
        points = corners(layout.points, layout.axes, *layout.sizes)
        hulls = shapely.convex_hull(shapely.linestrings(np.hstack([points[starts], points[stops]])))
        widths = np.where(np.isnan(widths), 2 * shapely.length(hulls), np.maximum(widths, 1e-3))
        strips = box(layout.points[starts] + runs / 2, unit(runs), abs(runs), widths)
        bodies: Array = shapely.intersection(hulls, strips)
        return bodies

    def necks(self, margin: float, every: bool = True) -> list[Neck]:
        """Those whose obstacle lies within `margin` of the widest that a strut could be.

        Without `every`, only the part of a round hole that faces the strut counts.
        """
        links, groups, necks = self.layout.links, defaultdict(list), []
        for one in self._obstacles(margin, every):
            groups[one.point if one.joint < 0 else None, one.joint].append(one)
        for group in groups.values():
            for one in group:
                nearer = [k for k in group if k.distance < one.distance and self._abreast(one, k)]
                resultant, moment = 0j, 0.0
                for strut, side, _, _, distance, _ in (one, *nearer):
                    force = max(links[strut].force, 1e-9)
                    resultant += side * force * self.layout.directions[strut]
                    moment += force * distance
                necks.append(Neck((one, *nearer), 2 * moment / abs(resultant), resultant))
        return necks

    def neck_site(self, neck: Neck) -> Site:
        strut = neck.struts[0]
        return self.strut_site(strut, None, max(neck.width, 1) * self.webs[strut].thickness)

    def _abreast(self, one: Obstacle, two: Obstacle) -> bool:
        """Whether two struts leave one node side by side, on the same side of an obstacle."""
        first, second = self.layout.links[one.strut], self.layout.links[two.strut]
        if not {first.start, first.end} & {second.start, second.end}:
            return False
        sense = 1 if first.start == second.start or first.end == second.end else -1
        ways = self.layout.directions
        return (
            one.side == sense * two.side
            and sense * dot(ways[one.strut], ways[two.strut]) > _ABREAST
        )

    def _obstacles(self, margin: float, every: bool) -> Iterator[Obstacle]:
        joints, links, rays = self.layout.joints, self.layout.links, self.layout.rays
        boxes = [
            (k, joint, math.hypot(joint.length, joint.height) / 2)
            for k, joint in enumerate(joints)
            if self.layout.zoned[k]
        ]
        for strut, link in enumerate(self.layout.links):
            if link.steel:
                continue
            first, last, way = joints[link.start], joints[link.end], self.layout.directions[strut]
            start, length = first.at, abs(last.at - first.at)
            widest = max(self.widths[strut]) / 2
            for end, out in ((link.start, way), (link.end, -way)):  # it may lie outside others
                for k, ray in rays[end]:
                    if k != strut and not links[k].steel and (ray / out).real > _ABREAST:
                        widest += max(self.widths[k])
            near = widest + margin
            for corner, tangent in self.domain.layers[self.link_layers[strut]].outline.bends:
                seen = (corner - start) / way
                if abs(seen.imag) > widest + AT_REST * margin:
                    continue
                side, place = -1 if seen.imag < 0 else 1, seen.real
                if not every and tangent and side * (tangent / way).real > -_FACING:
                    continue
                if 0 < place < length or _overhangs(first, last, way, side, place):
                    yield Obstacle(strut, side, -1, corner, abs(seen.imag), place)
            for k, joint, radius in boxes:
                seen = (joint.at - start) / way
                if abs(seen.imag) > near + radius or not -radius < seen.real < length + radius:
                    continue
                if k in (link.start, link.end) or (joint.plate or k) in (first.plate, last.plate):
                    continue
                side, turn = -1 if seen.imag < 0 else 1, joint.axis / way
                toward = (-side * 1j + 1e-6 * unit(length / 2 - seen + 1e-9)) / turn
                corner = complex(math.copysign(1, toward.real), math.copysign(1, toward.imag))
                seen += turn * complex(corner.real * joint.length, corner.imag * joint.height) / 2
                if side * seen.imag < near and 0 < seen.real < length:
                    yield Obstacle(strut, side, k, corner, side * seen.imag, seen.real)


def _overhangs(first: Joint, last: Joint, way: complex, side: int, place: float) -> bool:
    """Whether a strut's edge gets this far past an end: it runs from a corner of the node's box."""
    joint, past = (first, place) if place <= 0 else (last, place - abs(last.at - first.at))
    out = 1j * side * way / joint.axis
    x, y = ((part > 0) - (part < 0) for part in (out.real, out.imag))
    edge = dot(way, joint.axis * complex(x * joint.length, y * joint.height)) / 2
    return bool(edge + _HAIR < past if place <= 0 else past < edge - _HAIR)


@lru_cache(maxsize=64)
def _bend(
    domain: Domain,
    web: Web,
    breadth: float,
    legs: tuple[Leg, ...],
    end: int,
    steel: tuple[float, float],
) -> tuple[Resistance, Resistance | None]:
    """Its bearing and its bond."""
    edition, site = domain.edition, Site(domain.fc, web, 2)
    bends = [bend for leg in legs if (bend := leg.bends[end])]
    bearings = [edition.bend(site, bend, breadth, *steel) for bend in bends]
    bars = [domain.anchorages[leg][end][0]._replace(end="straight") for leg in legs]
    straight = max(edition.development(bar).nominal for bar in bars)
    bond = edition.bend_bond(min(bends, key=lambda bend: bend.arc), straight, *steel)
    return min(bearings, key=lambda limit: limit.nominal), bond
