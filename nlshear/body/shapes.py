"""Rings and bar paths from their dimensions."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from nlshear.body.plane import Point, Rebar, Ring

SLACK = 1e-6
"""mm; keeps a part flush with an edge valid after a change of units."""
NEAR = 0.5
"""mm; how far a typed point may miss the edge or corner that it is meant to lie on."""
_CHORD_ANGLE = math.radians(15)


def rectangle(left: float, bottom: float, right: float, top: float) -> Ring:
    return (left, bottom), (right, bottom), (right, top), (left, top)


def circle(centre: Point, radius: float) -> Ring:
    return _arc(centre, radius, 0, 2 * math.pi)[:-1]


def edges(ring: Ring) -> list[tuple[Point, Point]]:
    return list(pairwise((*ring, ring[0])))


def anticlockwise(ring: Sequence[Point]) -> Ring:
    """The ring without repeated corners, running anticlockwise."""
    corners = tuple(one for one, two in edges(tuple(ring)) if one != two) or (ring[0],)
    area = sum(x1 * y2 - x2 * y1 for (x1, y1), (x2, y2) in edges(corners))
    return corners if area >= 0 else corners[::-1]


def plain_ring(ring: Sequence[Point], shortest: float = NEAR) -> Ring:
    """The ring without corners that lie on a straight edge, or within `shortest` of the next.

    Of two that nearly meet, the one stays that leaves the more edges level or upright.
    """
    corners = list(anticlockwise(ring))

    def cost(index: int) -> tuple[bool, float]:
        """Whether the edge that replaces a corner slopes, and how far it passes from it."""
        before, at, after = (complex(*corners[(index + k) % len(corners)]) for k in (-1, 0, 1))
        chord = after - before
        along = min(max(((at - before) / chord).real, 0), 1) if chord else 0
        miss = abs(at - before - along * chord)
        if miss >= NEAR and min(abs(at - before), abs(after - at)) >= shortest:
            return True, math.inf
        return min(abs(chord.real), abs(chord.imag)) > 1e-6, miss

    costs = [cost(index) for index in range(len(corners))]
    while len(corners) > 3 and min(costs)[1] < math.inf:
        index = costs.index(min(costs))
        del corners[index], costs[index]
        for beside in (index - 1, index % len(corners)):
            costs[beside] = cost(beside)
    return tuple(corners)


def bent(bar: Rebar, radius: float) -> Rebar:
    """The bar with each corner bent to this inside radius. ValueError if a bend won't fit."""
    path = _rounded(bar.path, radius + bar.diameter / 2)
    return replace(bar, path=path, corners=bar.path, bend_radius=radius)


def smoothed(bar: Rebar, longest: float) -> Rebar:
    """The bar with the chords of its bends divided, so that none is longer than this."""
    radius, points = bar.bend_radius + bar.diameter / 2, [complex(*at) for at in bar.path]
    path = points[:2]
    for before, start, end, after in zip(points, points[1:], points[2:], points[3:], strict=False):
        chord = end - start
        turns = (chord / (start - before)).imag, ((after - end) / chord).imag
        is_bend = turns[0] * turns[1] > 0 and abs(chord) < radius * _CHORD_ANGLE
        parts = math.ceil(abs(chord) / longest) if is_bend else 1
        bulge = -1j * math.copysign(abs(chord) / (2 * radius), turns[0])
        shares = (part / parts for part in range(1, parts))
        path += [*(start + chord * share * (1 + bulge * (1 - share)) for share in shares), end]
    return replace(bar, path=tuple((at.real, at.imag) for at in (*path, *points[2:][-1:])))


def _rounded(path: Sequence[Point], radius: float) -> tuple[Point, ...]:
    headings = [math.atan2(y2 - y1, x2 - x1) for (x1, y1), (x2, y2) in pairwise(path)]
    turns = [math.remainder(two - one, 2 * math.pi) for one, two in pairwise(headings)]
    setbacks = [0.0, *(radius * math.tan(abs(turn) / 2) for turn in turns), 0.0]
    for leg, taken in zip(pairwise(path), pairwise(setbacks), strict=True):
        if sum(taken) > math.dist(*leg) * (1 + 1e-9):
            raise ValueError("the bends take up more than a leg")
    points = [path[0]]
    for (x, y), heading, turn, back in zip(path[1:], headings, turns, setbacks[1:], strict=False):
        outward = heading - math.copysign(math.pi / 2, turn)
        centre = (
            x - back * math.cos(heading) - radius * math.cos(outward),
            y - back * math.sin(heading) - radius * math.sin(outward),
        )
        points += _arc(centre, radius, outward, turn)
    points.append(path[-1])
    return (points[0], *(two for one, two in pairwise(points) if math.dist(one, two) > 1e-6))


def _arc(centre: Point, radius: float, start: float, sweep: float) -> tuple[Point, ...]:
    chords = max(math.ceil(abs(sweep) / _CHORD_ANGLE - 1e-6), 1)
    angles = (start + sweep * index / chords for index in range(chords + 1))
    return tuple(
        (centre[0] + radius * math.cos(angle), centre[1] + radius * math.sin(angle))
        for angle in angles
    )
