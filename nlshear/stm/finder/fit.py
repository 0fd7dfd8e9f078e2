"""The conditions on a layout's shape: equilibrium, and that every part fits where it belongs."""

import math
from collections.abc import Callable
from functools import lru_cache, partial
from itertools import combinations
from typing import NamedTuple

from nlshear.stm.finder.geometry import Outline, cross, dot, shadow
from nlshear.stm.finder.steel import Line, Sheet, levels
from nlshear.stm.finder.trial import AT_REST, Trial
from nlshear.stm.finder.variables import Conditions, Kind, Slopes

ALIGNED = 1e-4  # the sine between two directions that count as one
_SHORTEST = 0.01  # of the depth: a member, so that its ends cannot swap
_SPARE_ANGLE = 3e-4  # radians over the least angle, for what sizing leaves inexact


def equations(trial: Trial, rows: Conditions) -> None:
    _equilibrium(trial, rows)
    _seats(trial, rows)
    _rails(trial, rows)


def limits(trial: Trial, rows: Conditions) -> None:
    _extents(trial, rows)
    _node_sizes(trial, rows)
    _angles(trial, rows)
    _separations(trial, rows)


def _equilibrium(trial: Trial, rows: Conditions) -> None:
    at, links = rows.at, trial.layout.links
    for joint, rays in zip(trial.layout.joints, trial.layout.rays, strict=True):
        pulls = [(k, ray if links[k].steel else -ray) for k, ray in rays]
        left = sum([links[k].force * ray for k, ray in pulls], joint.share * joint.reaction)
        for way, held in zip((1, 1j), joint.cut.fixed if joint.cut else (0, 0), strict=True):
            slopes = [(at.link + k, ray.conjugate() * way) for k, ray in pulls]
            if plate := joint.plate:
                index, push = at.plates[plate], dot(plate.way, joint.reaction)
                tilted = plate.way + rows.tilts[index] * plate.along
                by_share = -joint.side * dot(way, joint.reaction)
                by_tilt, by_push = (joint.share * dot(way, k) for k in (push * plate.along, tilted))
                slopes += (at.seat + index, complex(by_share, by_tilt)), (at.push + index, by_push)
                slopes.append((at.load, by_push * abs(plate.load)))
            if not held:
                rows.add(Kind.BALANCE, dot(way, left), slopes)


def _seats(trial: Trial, rows: Conditions) -> None:
    """A plate's node touches it, and lies on the line of its force."""
    at = rows.at
    for k, joint in enumerate(trial.layout.joints):
        if plate := joint.plate:
            index, slant = at.plates[plate], 2 * dot(plate.way, plate.inward)
            sunk = (plate.way + rows.tilts[index] * plate.along) / slant
            edge = joint.side * plate.along * plate.length / 2
            off = joint.at - plate.centre - edge * (1 - joint.share) - joint.height * sunk
            for way in (1, 1j):
                by_tilt = joint.height * dot(way, plate.along) / slant
                seat = at.seat + index, -complex(joint.side * dot(way, edge), by_tilt)
                slopes = [(k, way), (at.size + k, -1j * dot(way, sunk)), seat]
                rows.add(Kind.PLACE, dot(way, off), slopes)


def _rails(trial: Trial, rows: Conditions) -> None:
    """Nodes stay on their bars and cuts, and what is square stays square."""
    joints = trial.layout.joints
    rails = [(k, joint.cut.start, joint.cut.along) for k, joint in enumerate(joints) if joint.cut]
    for index, (link, way) in enumerate(
        zip(trial.layout.links, trial.layout.directions, strict=True)
    ):
        ends, steel, square = (link.start, link.end), link.steel, []
        if steel is None:
            axes = [joints[end].axis * turn for end in ends for turn in (1, 1j)]
            square = [axis for axis in axes if abs((way / axis).imag) < ALIGNED]
        elif isinstance(steel, Line) and len(layers := levels(link.legs)) == 1:
            rails += [(end, 1j * steel.along * layers[0], steel.along) for end in ends]
        elif isinstance(steel, Line) and any(trial.onward(index, end) is not None for end in ends):
            rails += [(end, steel.origin, steel.along) for end in ends]
        else:
            square = [steel.along]
        for along in square[:1]:
            skew = cross(along, joints[link.end].at - joints[link.start].at)
            rows.add(Kind.PLACE, skew, [(link.end, 1j * along), (link.start, -1j * along)])
    for k, origin, along in dict.fromkeys(rails):
        rows.add(Kind.PLACE, cross(along, joints[k].at - origin), [(k, 1j * along)])


def _extents(trial: Trial, rows: Conditions) -> None:
    """Members keep their sense, and nodes stay within their bars and cuts."""
    joints, shortest, spans = trial.layout.joints, _SHORTEST * trial.domain.depth, []
    for link, way in zip(trial.layout.links, trial.layout.directions, strict=True):
        length = abs(joints[link.end].at - joints[link.start].at)
        rows.fit(shortest - length, [(link.start, way), (link.end, -way)])
        if isinstance(link.steel, Line):
            low, high = max([s.low for s in link.legs]), min([s.high for s in link.legs])
            spans += [(end, link.steel.along, low, high) for end in (link.start, link.end)]
            if len(layers := levels(link.legs)) > 1:
                spans.append((link.start, 1j * link.steel.along, layers[0], layers[-1]))
    for k, joint in enumerate(joints):
        if cut := joint.cut:
            spans.append((k, cut.along, dot(cut.along, cut.start), dot(cut.along, cut.end)))
    for k, along, low, high in spans:
        place = dot(along, joints[k].at)
        rows.fit(low - place, [(k, -along)])
        rows.fit(place - high, [(k, along)])


def _node_sizes(trial: Trial, rows: Conditions) -> None:
    """A node is no longer than its plate, no wider than its bars reach, and holds its bands."""
    at, layout = rows.at, trial.layout
    for k, (joint, rays) in enumerate(zip(layout.joints, layout.rays, strict=True)):
        if plate := joint.plate:
            seat = at.seat + at.plates[plate], joint.side * plate.length
            rows.fit(joint.length - joint.share * plate.length, [(at.size + k, 1), seat])
        for index, _ in rays:
            if steel := layout.links[index].steel:
                across = shadow(joint.axis, 1j * steel.along)
                width = joint.length * across.real + joint.height * across.imag
                if isinstance(steel, Sheet):
                    if layout.zoned[k]:
                        slopes = [(at.band + index, 1), (at.size + k, -across)]
                        rows.fit(layout.links[index].band - width, slopes)
                elif not (plate and abs(dot(plate.along, steel.along)) > 0.5):
                    rows.fit(width - steel.width, [(at.size + k, across)])


def _angles(trial: Trial, rows: Conditions) -> None:
    links, first, depth = trial.layout.links, rows.at.link, trial.domain.depth
    least = math.sin(trial.domain.least_angle + _SPARE_ANGLE)
    for rays in trial.layout.rays:
        for tie, along in rays:
            for strut, ray in rays if links[tie].steel else ():
                seen = ray / along
                if not links[strut].steel and ALIGNED < abs(seen.imag) < 0.8:
                    opening = 1j * depth * seen.real * math.copysign(1, seen.imag)
                    slopes = [(first + tie, opening / links[tie].force)]
                    slopes.append((first + strut, -opening / links[strut].force))
                    rows.add(Kind.FIT, depth * (least - abs(seen.imag)), slopes)


class _Box(NamedTuple):
    centre: complex
    axis: complex
    half_length: float
    half_height: float
    front: Callable[[complex], Slopes]
    """The slopes of how far it reaches in a direction."""


def _separations(trial: Trial, rows: Conditions) -> None:
    """Nodes keep apart and inside the concrete; bands keep apart and inside their steel."""
    at, layout, joints = rows.at, trial.layout, trial.layout.joints

    def node_front(k: int, way: complex) -> Slopes:
        return [(k, way), (at.size + k, shadow(joints[k].axis, way) / 2)]

    def band_front(k: int, way: complex) -> Slopes:
        link, seen = layout.links[k], way / trial.layout.directions[k]
        ahead = abs(seen.real) * trial.layout.directions[k]
        slopes = [(link.start, (way - ahead) / 2), (link.end, (way + ahead) / 2)]
        return [*slopes, (at.band + k, abs(seen.imag) / 2)]

    groups: dict[complex | None, list[_Box]] = {None: [], 1: [], 1j: []}
    for k, (j, layer) in enumerate(zip(joints, trial.joint_layers, strict=True)):
        if layout.zoned[k]:
            groups[None].append(
                _Box(j.at, j.axis, j.length / 2, j.height / 2, partial(node_front, k))
            )
            _inside(rows, groups[None][-1], trial.domain.layers[layer].outline)
    for k, link in enumerate(layout.links):
        if isinstance(sheet := link.steel, Sheet):
            one, two = joints[link.start].at, joints[link.end].at
            sides = abs(dot(sheet.along, two - one)) / 2, link.band / 2
            groups[sheet.along].append(
                _Box((one + two) / 2, sheet.along, *sides, partial(band_front, k))
            )
            _inside(rows, groups[sheet.along][-1], sheet.outline)
    for boxes in groups.values():
        for first, second in combinations(boxes, 2):
            _apart(rows, first, second, rows.margin)


@lru_cache(maxsize=16)
def _walls(outline: Outline) -> list[_Box]:
    halves = [(start, along, length / 2) for start, along, length in outline.sides]
    return [_Box(at + half * along, along, half, 0.0, lambda _: []) for at, along, half in halves]


def _inside(rows: Conditions, box: _Box, outline: Outline) -> None:
    margin, centre = AT_REST * rows.margin, box.centre
    behind = math.hypot(box.half_length, box.half_height)
    ahead = behind + margin
    for wall in _walls(outline):
        seen = (centre - wall.centre) / wall.axis
        if -behind < seen.imag < ahead and abs(seen.real) < ahead + wall.half_length:
            _apart(rows, box, wall, margin)


def _apart(rows: Conditions, one: _Box, two: _Box, margin: float) -> None:
    """Two boxes are apart if a side of either divides them: hold the side that now does so best."""
    (here, axis, long, high, front), (there, other, longer, higher, back) = one, two
    turn, ours, theirs = other / axis, (there - here) / axis, (there - here) / other
    cosine, sine = abs(turn.real), abs(turn.imag)
    gaps = [
        abs(ours.real) - long - longer * cosine - higher * sine,
        abs(ours.imag) - high - longer * sine - higher * cosine,
        abs(theirs.real) - longer - long * cosine - high * sine,
        abs(theirs.imag) - higher - long * sine - high * cosine,
    ]
    if (gap := max(gaps)) < margin:
        # At a re-entrant corner two sides do as well: past the wall's end leaves a node more room.
        best = 2 if gaps[2] > gap - 1e-6 else gaps.index(gap)
        normal = (axis, 1j * axis, other, 1j * other)[best]
        normal *= math.copysign(1, dot(normal, there - here))
        rows.add(Kind.FIT, -gap, front(normal) + back(-normal))
