"""The conditions on a layout's shape: equilibrium, and that every part fits where it belongs.

Each rule takes many trial states and gives a column for each condition: zero for an equation,
and zero or less for a limit.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from nlshear.stm.finder.geometry import Array, Outline, cross, dot, reach, unit
from nlshear.stm.finder.state import State, state_of
from nlshear.stm.finder.steel import Line, Sheet, levels
from nlshear.stm.finder.trial import Trial

Rule = Callable[[State], Array]
Boxes = tuple[Array, Array, Array, Array]
"""Centres, axes, lengths and heights."""
ALIGNED = 1e-4  # the sine between two directions that count as one
_TURNS = np.array([[1], [1j], [-1], [-1j]])
_SHORTEST = 0.01  # of the depth: a member, so that its ends cannot swap
_SPARE_ANGLE = 3e-4  # radians over the least angle, for what sizing leaves inexact


def equilibrium(trial: Trial) -> Rule:
    layout = trial.layout
    incidence = np.zeros((len(layout.links), len(layout.joints)))
    pull, links = np.where(layout.is_strut, -1, 1), np.arange(len(layout.links))
    incidence[links, layout.starts], incidence[links, layout.ends] = pull, -pull
    free = ~np.array([joint.cut.fixed if joint.cut else (False, False) for joint in layout.joints])

    def rule(now: State) -> Array:
        left = (now.forces * now.ways) @ incidence + now.outside
        return np.hstack([left.real[:, free[:, 0]], left.imag[:, free[:, 1]]])

    return rule


def placement(trial: Trial) -> Rule:
    """Nodes stay on their bars, cuts and lines of action, and what is square stays square."""
    layout = trial.layout
    rails = {(k, j.cut.start, j.cut.along) for k, j in enumerate(layout.joints) if j.cut}
    square = []
    for index, link in enumerate(layout.links):
        ends = link.start, link.end
        if isinstance(link.steel, Line) and len(layers := levels(link.legs)) == 1:
            rails |= {(end, 1j * link.steel.along * layers[0], link.steel.along) for end in ends}
        elif isinstance(link.steel, Line) and any(trial.turn(index, end) for end in ends):
            rails |= {(end, link.steel.origin, link.steel.along) for end in ends}
        elif link.steel is not None:
            square.append((link.start, link.end, link.steel.along))
        else:
            axes = [layout.axes[end] * turn for end in ends for turn in (1, 1j)]
            aligned = [axis for axis in axes if abs(cross(axis, layout.ways[index])) < ALIGNED]
            square += [(link.start, link.end, axis) for axis in aligned[:1]]
    on, origins, alongs = _columns(sorted(rails, key=repr), int, complex, complex)
    starts, stops, ways = _columns(square, int, int, complex)
    seats = [
        (k, j.plate.centre, j.plate.inward, j.side * j.plate.along * j.plate.length / 2)
        for k, j in enumerate(layout.joints)
        if j.plate
    ]
    seated, centres, inwards, edges = _columns(seats, int, complex, complex, complex)

    def rule(now: State) -> Array:
        pushes = now.pushes[:, seated]
        sunk = now.heights[:, seated] / 2 * pushes / dot(pushes, inwards)
        off = now.points[:, seated] - centres - edges * (1 - now.shares[:, seated]) - sunk
        railed = cross(alongs, now.points[:, on] - origins)
        skew = cross(ways, now.points[:, stops] - now.points[:, starts])
        return np.hstack([off.real, off.imag, railed, skew])

    return rule


def limits(trial: Trial, margin: float) -> list[Rule]:
    """In mm. Parts that are more than `margin` apart are left out."""
    return [_extents(trial), _node_sizes(trial), _angles(trial), *_separations(trial, margin)]


def _columns(rows: Sequence[Sequence[Any]], *types: type) -> list[Array]:
    return [np.array([row[k] for row in rows], kind) for k, kind in enumerate(types)]


def _extents(trial: Trial) -> Rule:
    """Members keep their sense, and nodes stay within their bars and cuts."""
    layout, spans = trial.layout, []
    for link in layout.links:
        if isinstance(link.steel, Line):
            low, high = max(s.low for s in link.legs), min(s.high for s in link.legs)
            spans += [(end, link.steel.along, low, high) for end in (link.start, link.end)]
            if len(layers := levels(link.legs)) > 1:
                spans.append((link.start, 1j * link.steel.along, layers[0], layers[-1]))
    for index, joint in enumerate(layout.joints):
        if cut := joint.cut:
            spans.append((index, cut.along, dot(cut.along, cut.start), dot(cut.along, cut.end)))
    on, alongs, lows, highs = _columns(spans, int, complex, float, float)

    def rule(now: State) -> Array:
        places = dot(alongs, now.points[:, on])
        lengths = dot(layout.ways, now.points[:, layout.ends] - now.points[:, layout.starts])
        return np.hstack([lows - places, places - highs, _SHORTEST * trial.domain.depth - lengths])

    return rule


def _node_sizes(trial: Trial) -> Rule:
    """A node is no longer than its plate, no wider than its bars reach, and holds its bands."""
    layout, bars, bands = trial.layout, [], []
    for index, link in enumerate(layout.links):
        for end in (link.start, link.end):
            plate = layout.joints[end].plate
            if isinstance(link.steel, Sheet) and layout.zoned[end]:
                bands.append((end, 1j * link.steel.along, index))
            elif isinstance(link.steel, Line) and not (
                plate and abs(dot(plate.along, link.steel.along)) > 0.5
            ):
                bars.append((end, 1j * link.steel.along, link.steel.width))
    plates = [(k, joint.plate.length) for k, joint in enumerate(layout.joints) if joint.plate]
    seated, most = _columns(plates, int, float)
    barred, across_bars, widths = _columns(bars, int, complex, float)
    banded, across_bands, links = _columns(bands, int, complex, int)

    def size(now: State, joints: Array, across: Array) -> Array:
        box = layout.axes[joints], now.lengths[:, joints], now.heights[:, joints]
        sizes: Array = 2 * reach(*box, across)
        return sizes

    return lambda now: np.hstack(
        [
            now.lengths[:, seated] - now.shares[:, seated] * most,
            size(now, barred, across_bars) - widths,
            now.bands[:, links] - size(now, banded, across_bands),
        ]
    )


def _angles(trial: Trial) -> Rule:
    layout, rows = trial.layout, []
    for rays in layout.rays:
        for strut in (k for k, _ in rays if layout.is_strut[k]):
            for tie in (k for k, _ in rays if not layout.is_strut[k]):
                sine = cross(layout.ways[tie], layout.ways[strut])
                if ALIGNED < abs(sine) < 0.8:
                    rows.append((strut, tie, math.copysign(1, sine)))
    struts, ties, signs = _columns(rows, int, int, float)
    least = math.sin(trial.domain.least_angle + _SPARE_ANGLE)
    return lambda now: (
        trial.domain.depth * (least - signs * cross(now.ways[:, ties], now.ways[:, struts]))
    )


def _separations(trial: Trial, margin: float) -> Iterator[Rule]:
    """Nodes keep apart and inside the concrete; bands keep apart and inside their steel."""
    layout = trial.layout

    def nodes(chosen: Array) -> Callable[[State], Boxes]:
        axes = layout.axes[None, chosen]
        return lambda s: (s.points[:, chosen], axes, s.lengths[:, chosen], s.heights[:, chosen])

    def bands(chosen: list[int], along: complex) -> Callable[[State], Boxes]:
        def boxes(now: State) -> Boxes:
            one, two = now.points[:, layout.starts[chosen]], now.points[:, layout.ends[chosen]]
            axes = np.full((1, len(chosen)), along)
            return (one + two) / 2, axes, abs(dot(along, two - one)), now.bands[:, chosen]

        return boxes

    now = state_of(layout)
    zoned = nodes(np.flatnonzero(layout.zoned))
    yield _apart(zoned, zoned, now, margin)
    for index, layer in enumerate(trial.domain.layers):
        inside = nodes(np.flatnonzero(layout.zoned & (trial.joint_layers == index)))
        yield _apart(inside, _walls(layer.outline), now, margin)
    steel = [
        (k, link.steel) for k, link in enumerate(layout.links) if isinstance(link.steel, Sheet)
    ]
    for along in (1 + 0j, 1j):
        if len(chosen := [k for k, sheet in steel if sheet.along == along]) > 1:
            parallel = bands(chosen, along)
            yield _apart(parallel, parallel, now, margin)
    for sheet in dict.fromkeys(sheet for _, sheet in steel):
        own = bands([k for k, other in steel if other is sheet], sheet.along)
        yield _apart(own, _walls(sheet.outline), now, margin)


@lru_cache(maxsize=16)
def _walls(outline: Outline) -> Callable[[State], Boxes]:
    starts, ends = (points[None] for points in outline.edges)
    sides = ends - starts
    boxes = (starts + ends) / 2, unit(sides), abs(sides), np.zeros(sides.shape)
    return lambda _: boxes


def _gap(one: Boxes, two: Boxes, normal: Array) -> Array:
    gap: Array = dot(normal, two[0] - one[0]) - reach(*one[1:], normal) - reach(*two[1:], normal)
    return gap


def _apart(
    these: Callable[[State], Boxes], those: Callable[[State], Boxes], now: State, margin: float
) -> Rule:
    """Two boxes are apart if a side of either divides them: hold the side that now does so best."""
    one, two = these(now), those(now)
    first, second = np.indices((one[0].shape[1], two[0].shape[1])).reshape(2, -1)
    if these is those:
        first, second = first[first < second], second[first < second]
    if not len(first):
        return lambda state: state.points.real[:, :0]

    def picked(boxes: Boxes, index: Array) -> Boxes:
        return boxes[0][:, index], boxes[1][:, index], boxes[2][:, index], boxes[3][:, index]

    one, two = picked(one, first), picked(two, second)
    sides = np.concatenate([_TURNS * one[1], _TURNS * two[1]])
    gaps = _gap(one, two, sides)
    near = gaps.max(axis=0) < margin
    normals = sides[gaps.argmax(axis=0), np.arange(len(first))][near]
    first, second = first[near], second[near]
    return lambda s: -_gap(picked(these(s), first), picked(those(s), second), normals)
