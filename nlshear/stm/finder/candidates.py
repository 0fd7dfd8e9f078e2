"""The ground structure: every node, strut and tie that the search may choose from."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from nlshear.stm.finder.domain import Domain
from nlshear.stm.finder.geometry import NEAR, Array, box, cross, dot, meeting, segments, unit
from nlshear.stm.finder.layout import Joint, Layout, Link
from nlshear.stm.finder.plates import Plate
from nlshear.stm.finder.steel import Line

CHORD = 0.1
"""Of the depth: how far under a face a compression chord starts out."""
_NODE = 0.15  # of the depth: half the side of the largest node that the choice counts on
DEEPEST_TIE = 0.37  # of the depth: under a plate, for its node to sit on the tie
_SAME = 0.03  # of the depth: between two candidate nodes
_BESIDE = 0.7  # of the depth: how far a chord runs on past its face
_GLANCING = 0.2  # the sine under which two rails cross at no useful point
_LONGEST = 3.0  # of the depth: a strut, unless it joins two plates


class Rail(NamedTuple):
    """A stretch of line on which nodes may lie. `band` is the width of web steel along it."""

    start: complex
    end: complex
    kind: str
    band: float = 0.0


def depth_under(plate: Plate, start: complex, end: complex) -> float:
    """Where the plate's force crosses a tie that passes under it; infinite if it does not."""
    along = unit(end - start)
    if abs(dot(along, plate.along)) < 0.6 or abs(cross(plate.way, along)) < 0.1:
        return math.inf
    point = meeting(plate.centre, plate.way, start, along)
    depth: float = dot(plate.inward, point - plate.centre)
    within = -NEAR < dot(along, point - start) < abs(end - start) + NEAR
    return depth if within and depth > 0 else math.inf


def seat(domain: Domain, plate: Plate, rails: Sequence[Rail] = ()) -> Joint:
    """The node under a plate: on the nearest bars, or else band, or else at a chord's depth."""
    ties = [
        (rail.kind != "bar", depth)
        for rail in rails
        if rail.kind == "bar" or (rail.band and not (plate.load and domain.lines))
        if (depth := depth_under(plate, rail.start, rail.end)) < DEEPEST_TIE * domain.depth
    ]
    depth = min(CHORD * domain.depth, domain.room.run(plate.centre, plate.inward) / 4)
    depth = min(ties)[1] if ties else depth
    way = plate.way / dot(plate.way, plate.inward)
    return Joint(plate.centre + way * depth, plate.length, 2 * depth, plate.along, plate)


def free_joint(domain: Domain, at: complex, band: complex = 0j) -> Joint:
    """A node with the largest box that fits. `band` holds the widths of web steel along x and y."""
    halves, at = [], complex(at)
    for way, width in ((1 + 0j, band.real), (1j, band.imag)):
        room = min(domain.room.run(at, way), domain.room.run(at, -way))
        bars = [
            line.width / 2
            for line in domain.lines
            if abs(dot(line.along, way)) < 0.5 and line.passes(at)
        ]
        halves.append(min(room, max(_NODE * domain.depth, width / 2), *bars))
    cut = next((cut for cut in domain.cuts if cut.passes(at)), None)
    return Joint(at, 2 * halves[0], 2 * halves[1], cut=cut)


@lru_cache(maxsize=4)
def ground(domain: Domain, pitch: float, webs: tuple[complex, ...]) -> Layout:
    """`webs` are the directions of web steel to use, in bands up to `pitch` depths wide."""
    rails = [*bar_rails(domain), *chords(domain)]
    for plate in (plate for plate in domain.plates if abs(dot(plate.way, plate.along)) > 1e-6):
        rails.append(Rail(plate.centre, plate.centre + domain.depth * plate.way, "station"))
    for along in (1j, 1 + 0j):
        rails += _stations(domain, along, pitch, along in webs)
    return on_rails(domain, rails)


def on_rails(domain: Domain, rails: Sequence[Rail]) -> Layout:
    joints = [seat(domain, plate, rails) for plate in domain.plates]
    for at, band, fixed in _crossings(domain, rails):
        nearest = min(abs(joint.at - at) for joint in joints)
        if nearest > (1.0 if fixed else _SAME * domain.depth):
            joints.append(free_joint(domain, at, band))
    joints = [joint for joint in joints if min(joint.length, joint.height) > 1]
    points = np.array([joint.at for joint in joints])
    links = [tie for line in domain.lines for tie in bar_ties(line, points)]
    links += [tie for rail in rails if rail.band for tie in web_ties(domain, rail, points)]
    return Layout(tuple(joints), (*_struts(domain, joints, points), *links))


def bar_ties(line: Line, points: Array) -> Iterator[Link]:
    on = sorted(np.flatnonzero(line.passes(points)).tolist(), key=lambda k: line.place(points[k]))
    for one, two in pairwise(on):
        if legs := line.between(points[one], points[two]):
            yield Link(one, two, line, legs=legs)


def web_ties(domain: Domain, rail: Rail, points: Array) -> Iterator[Link]:
    along = unit(rail.end - rail.start)
    on = np.flatnonzero(abs(cross(along, points - rail.start)) < NEAR).tolist()
    for one, two in pairwise(sorted(on, key=lambda k: dot(along, points[k]))):
        middle, length = (points[one] + points[two]) / 2, abs(points[two] - points[one])
        fitting = (
            Link(one, two, sheet, band=band)
            for band in (rail.band, rail.band / 2)
            for sheet in domain.sheets
            if abs(sheet.along - along) < 1e-9
            and sheet.outline.covers(box(middle, along, length, band))
        )
        if tie := next(fitting, None):
            yield tie


def _struts(domain: Domain, joints: Sequence[Joint], points: Array) -> list[Link]:
    starts, ends = np.triu_indices(len(points), 1)
    plated = np.array([bool(joint.plate or joint.cut) for joint in joints])
    cut = np.array([bool(joint.cut) for joint in joints])
    lengths = abs(points[ends] - points[starts])
    keep = (lengths < _LONGEST * domain.depth) | (plated[starts] & plated[ends])
    keep &= (lengths > _SAME * domain.depth) & ~(cut[starts] & cut[ends])
    starts, ends = starts[keep], ends[keep]
    keep = domain.concrete.covers(segments(points[starts], points[ends]))
    # A column with no shear has only upright struts, which are its compression zone.
    sliding = np.array([bool(joint.cut and joint.cut.slides) for joint in joints])
    in_column = sliding[starts] | sliding[ends]
    keep &= ~in_column | (abs((points[ends] - points[starts]).real) < NEAR)
    rows = zip(*(part[keep].tolist() for part in (starts, ends, in_column)), strict=True)
    return [Link(start, end, prismatic=upright) for start, end, upright in rows]


def bar_rails(domain: Domain) -> list[Rail]:
    """The bars, and the cuts."""
    bars = [Rail(*line.ends, "bar") for line in domain.lines]
    return bars + [Rail(cut.start, cut.end, "cut") for cut in domain.cuts]


def _faces(domain: Domain) -> Iterator[tuple[complex, complex]]:
    """The long edges, with the concrete on their left; a round hole counts as its square."""
    for ring in domain.concrete.rings:
        sides = abs(np.roll(ring, -1) - ring)
        hole = cross(ring, np.roll(ring, -1)).sum() < 0
        if hole and len(ring) > 8 and sides.max() < 0.3 * domain.depth:
            (left, right), (low, high) = ((p.min(), p.max()) for p in (ring.real, ring.imag))
            ring = np.array([left, left, right, right]) + 1j * np.array([low, high, high, low])
        for start, end in zip(ring.tolist(), np.roll(ring, -1).tolist(), strict=True):
            if hole or abs(end - start) > 0.1 * domain.depth:
                yield start, end


def chords(domain: Domain) -> Iterator[Rail]:
    for start, end in _faces(domain):
        along, middle = unit(end - start), (start + end) / 2
        if any(cut.passes(middle) for cut in domain.cuts):
            continue
        room = domain.concrete.run(middle + 0.1j * along, 1j * along)
        offset, beyond = 1j * along * min(CHORD * domain.depth, room / 4), _BESIDE * domain.depth
        yield Rail(start + offset - beyond * along, end + offset + beyond * along, "chord")


def _stations(domain: Domain, along: complex, pitch: float, tied: bool) -> Iterator[Rail]:
    """Lines right across the body, which divide the stretches between its plates and faces."""
    across, outline = along.conjugate() * 1j, domain.concrete.edges[0]
    low, high = (float(k(dot(along, outline))) * along for k in (np.min, np.max))
    marks = [dot(across, end) for face in _faces(domain) for end in face]
    marks += [float(k(dot(across, outline))) for k in (np.min, np.max)]
    facing = [plate for plate in domain.plates if abs(dot(plate.inward, along)) > 0.9]
    seats = [(dot(across, plate.centre), plate.length / 2) for plate in facing]
    for line in domain.lines if along == 1j else ():
        kink, end = line.legs[0].kinks[1], line.legs[0].ends[1]
        if kink.beyond and end == "straight" and not kink.backed:  # stirrups must hold it
            seats.append((line.ends[1].real, _NODE * domain.depth))
    marks += [middle + side * half for middle, half in seats for side in (-1, 1)]
    bands = [(middle, 2 * half) for middle, half in dict.fromkeys(seats)]
    for one, two in pairwise(sorted(marks)):
        clear = all(abs((one + two) / 2 - middle) > half for middle, half in seats)
        if clear and two - one > 2 * _SAME * domain.depth:
            count = math.ceil((two - one) / (pitch * domain.depth))
            width = (two - one) / count
            bands += [(one + (k + 0.5) * width, width) for k in range(count)]
    tied = tied and any(sheet.along == along for sheet in domain.sheets)
    spans = list(_direct_spans(domain)) if domain.edition.fewest_panels else []
    for place, width in bands:
        needless = along == 1j and any(one < place < two for one, two in spans)
        band = width if tied and not needless else 0.0
        yield Rail(low + place * across, high + place * across, "station", band)


def _direct_spans(domain: Domain) -> Iterator[tuple[float, float]]:
    """Stretches of x where a load has a clear and steep strut to a support on a level tie."""
    loads = [seat(domain, plate) for plate in domain.plates if plate.load]
    for plate in (plate for plate in domain.plates if not plate.load):
        foot = seat(domain, plate, bar_rails(domain))
        for side in (-1, 1):
            beside = [load for load in loads if side * (load.at - foot.at).real > 0]
            head = min(beside, key=lambda load: abs(load.at - foot.at), default=None)
            if head is None or len(loads) > 4:
                continue
            boxes = [box(end.at, end.axis, end.length, end.height) for end in (foot, head)]
            tied = any(line.along == 1 and line.passes(foot.at) for line in domain.lines)
            steep = unit(head.at - foot.at).imag > math.sin(domain.least_angle)
            if tied and steep and domain.concrete.covers(boxes[0].union(boxes[1]).convex_hull):
                low, high = sorted((foot.at.real, head.at.real))
                yield low - 1, high + 1


def _crossings(domain: Domain, rails: Sequence[Rail]) -> list[tuple[complex, complex, bool]]:
    """Points with the bands through them, and whether each is needed however near the others."""
    found = []
    for (one, first), (two, second) in combinations([(k, unit(k.end - k.start)) for k in rails], 2):
        ways = first, second
        gap = min(abs(one.end - two.start), abs(two.end - one.start))
        kinked = one.kind == two.kind == "bar" and gap < _SAME * domain.depth
        if abs(cross(*ways)) < (1e-4 if kinked else _GLANCING):
            continue
        at, kinds = meeting(one.start, ways[0], two.start, ways[1]), {one.kind, two.kind}
        within = all(
            -NEAR < dot(way, at - rail.start) < abs(rail.end - rail.start) + NEAR
            for rail, way in zip((one, two), ways, strict=True)
        )
        if within and _useful(domain, one, two, at) and domain.concrete.holds(at):
            band = sum(
                rail.band * (1 if abs(way.imag) > 0.5 else 1j)
                for rail, way in zip((one, two), ways, strict=True)
            )
            fixed = kinds <= {"bar", "cut"}
            rank = (not fixed, "bar" not in kinds, not band)
            found.append((rank, at, complex(band), fixed))
    return [point[1:] for point in sorted(found, key=lambda point: point[0])]


def _useful(domain: Domain, one: Rail, two: Rail, at: complex) -> bool:
    """A node needs a tie or a cut, or else a corner or a load to turn a strut at."""
    if {one.kind, two.kind} & {"bar", "cut"} or (one.band and two.band):
        return True
    by_a_corner = any(abs(corner - at) < 0.5 * domain.depth for corner, _ in domain.concrete.bends)
    if one.band or two.band:
        return "chord" in (one.kind, two.kind) or by_a_corner
    loads = [plate for plate in domain.plates if plate.load]
    under = len(loads) > 2 and any(abs(cross(p.way, at - p.centre)) < NEAR for p in loads)
    return under or (by_a_corner and one.kind == two.kind == "chord")
