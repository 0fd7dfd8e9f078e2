"""One way of writing a body, so that moving, mirroring or reordering it changes no number.

A mesh and a nonlinear run amplify the last digit of their input into a per cent of the peak.
A body that is written the same way as its mirror image is symmetric.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import repeat
from typing import Any, TypeVar

import numpy as np
from shapely import Polygon

from nlshear.body.plane import Bearing, PlaneBody, Point, Push, Rebar, Ring
from nlshear.body.shapes import anticlockwise
from nlshear.body.solid import Box, Rebar3, SolidBody
from nlshear.fe.mesh.cells import OFF_CENTRE, Floats, Mirror

_STEPS_PER_MM = 1e4  # finer than any drawing, and coarser than the round-off of a change of units
_DIGITS = ".7g"  # likewise

Part = TypeVar("Part")
AnyBar = TypeVar("AnyBar", Rebar, Rebar3)


@dataclass(frozen=True)
class Frame:
    """Where a model's origin lies in the member, and whether its x runs the same way."""

    x: float = 0.0
    y: float = 0.0
    sign: float = 1.0
    sign_z: float = 1.0
    """Reversed only to look for symmetry."""

    def to_model(self, point: Iterable[float]) -> Any:
        x, y, *z = point
        moved = _on_grid(self.sign * (x - self.x)), _on_grid(y - self.y)
        return (*moved, _on_grid(self.sign_z * z[0])) if z else moved

    def to_member(self, points: Floats) -> Floats:
        return np.asarray(self.turned(points) + (self.x, self.y, 0.0)[: points.shape[-1]])

    def turned(self, vectors: Floats) -> Floats:
        return np.asarray(vectors * (self.sign, 1.0, 1.0)[: vectors.shape[-1]])


def standard_plane(body: PlaneBody) -> tuple[PlaneBody, Frame, bool]:
    """Centred on x = 0 and standing on y = 0, with the loads' centre on the left.

    The last value is whether it equals its mirror image.
    """
    if body.mesh is not None:
        return body, Frame(), False
    frame, turned = _frames(body.outline)
    moved = _plane(body, frame)
    levers = ((push.force, push.bearing.start[0] + push.bearing.end[0]) for push in moved.pushes)
    moment = round(sum(math.hypot(*force) * lever for force, lever in levers), 3)
    if moment < 0:
        return moved, frame, False
    image = _plane(body, turned)
    if moved == image or (not moment and repr(moved) <= repr(image)):
        return moved, frame, moved == image
    return image, turned, False


def standard_solid(body: SolidBody) -> tuple[SolidBody, Frame]:
    def rank(option: tuple[SolidBody, Frame]) -> tuple[float, str]:
        moment = sum(p.share * (p.plate.low[0] + p.plate.high[0]) for p in option[0].pushes)
        return round(moment, 3), repr(option[0])

    corners = [corner[:2] for box in body.boxes for corner in (box.low, box.high)]
    return min(((_solid(body, frame), frame) for frame in _frames(corners)), key=rank)


def is_symmetric(body: PlaneBody) -> bool:
    """About x = 0."""
    return _plane(body, Frame()) == _plane(body, Frame(sign=-1.0))


def plane_mirrors(body: PlaneBody) -> tuple[Mirror, ...]:
    """Of a symmetric body."""
    skew = any(steel.angle % 90 for steel in body.smeared)
    return (0,) if _is_free_to_spread(body) and not skew else ()


def solid_mirrors(body: SolidBody) -> tuple[Mirror, ...]:
    """Of a standard body. It does not matter at which corner a closed stirrup starts."""

    def image(frame: Frame) -> tuple[SolidBody, tuple[Any, ...]]:
        moved = _solid(body, frame)
        bars = (replace(bar, path=tuple(sorted(set(bar.path)))) for bar in moved.rebars)
        ends = [bar for bar in moved.rebars if bar.ends != ("full", "full")]
        return replace(moved, rebars=()), _ordered([*bars, *ends])

    frames, own = {0: Frame(sign=-1.0), 2: Frame(sign_z=-1.0)}, image(Frame())
    return tuple(axis for axis in frames if image(frames[axis]) == own)


def _is_free_to_spread(body: PlaneBody) -> bool:
    """Whether it stands on one pin at most and on rollers, under vertical loads."""
    return (
        sum(held.fix_x for held in body.restraints) <= 1
        and all(held.fix_y and not held.clamped for held in body.restraints)
        and not any(push.force[0] or push.held[0] for push in body.pushes)
    )


def settled_supports(body: SolidBody) -> Iterable[tuple[Box, float]]:
    return zip(body.supports, body.settlements or repeat(0.0), strict=False)


def rounded(value: float) -> float:
    """Without the last digits, which a change of units alters."""
    return float(format(value * (1 + 1e-12), _DIGITS)) + 0.0


def _on_grid(value: float) -> float:
    steps = math.floor(abs(value) * _STEPS_PER_MM + OFF_CENTRE)
    return math.copysign(steps, value) / _STEPS_PER_MM + 0.0


def _frames(corners: Iterable[tuple[float, float]]) -> list[Frame]:
    xs, ys = zip(*corners, strict=True)
    return [Frame((min(xs) + max(xs)) / 2, min(ys), sign) for sign in (1.0, -1.0)]


def _with(part: Any, **changes: Any) -> Any:
    """The part with these changes, and its other numbers rounded."""
    numbers = {name: rounded(v) for name, v in vars(part).items() if isinstance(v, float)}
    return replace(part, **numbers | changes)


def _ordered(parts: Iterable[Part]) -> tuple[Part, ...]:
    every = tuple(parts)
    return tuple(sorted(every, key=repr)) if len(every) > 1 else every


def _bar(bar: AnyBar, frame: Frame, **changes: Any) -> AnyBar:
    path = tuple(map(frame.to_model, bar.path))
    path, ends = min((path, bar.ends), (path[::-1], bar.ends[::-1]))
    if corrosion := bar.corrosion:
        low, high = sorted(frame.to_model((x, 0.0))[0] for x in corrosion.stretch or (0.0, 0.0))
        left, bond = rounded(corrosion.left), rounded(corrosion.bond)
        changes["corrosion"] = corrosion._replace(
            left=left, bond=bond, stretch=corrosion.stretch and (low, high)
        )
    moved: AnyBar = _with(bar, path=path, ends=ends, **changes)
    return moved


def _plane(body: PlaneBody, frame: Frame) -> PlaneBody:
    def ring(corners: Ring) -> Ring:
        moved = anticlockwise([frame.to_model(corner) for corner in corners])
        first = moved.index(min(moved))
        return moved[first:] + moved[:first]

    def bearing(old: Bearing) -> Bearing:
        # Its confining steel is among the smeared steel.
        start, end = sorted(map(frame.to_model, (old.start, old.end)))
        return Bearing(start, end, rounded(old.width))

    def bar(old: Rebar) -> Rebar:
        corners = tuple(map(frame.to_model, old.corners))
        return _bar(old, frame, corners=min(corners, corners[::-1]), side_cover=None, key="")

    def force(old: Point) -> Point:
        return rounded(frame.sign * old[0]), rounded(old[1])

    restraints = _ordered(_with(held, bearing=bearing(held.bearing)) for held in body.restraints)
    if _is_free_to_spread(body):  # then the pin carries nothing, wherever it is
        restraints = tuple(replace(held, fix_x=not k) for k, held in enumerate(restraints))
    zones = tuple(_with(zone, outline=ring(zone.outline)) for zone in body.zones)
    areas = [Polygon(zone.outline) for zone in zones]
    overlap = any(one.intersection(two).area for k, one in enumerate(areas) for two in areas[:k])
    moved: PlaneBody = _with(
        body,
        outline=ring(body.outline),
        holes=_ordered(map(ring, body.holes)),
        stubs=_ordered(map(ring, body.stubs)),
        zones=zones if overlap else _ordered(zones),
        rebars=_ordered(map(bar, body.rebars)),
        restraints=restraints,
        pushes=_ordered(
            Push(bearing(push.bearing), force(push.force), push.plate, force(push.held))
            for push in body.pushes
        ),
        smeared=_ordered(
            _with(
                steel,
                angle=rounded(frame.sign * steel.angle % 180),
                outline=steel.outline and ring(steel.outline),
            )
            for steel in body.smeared
        ),
    )
    return moved


def _solid(body: SolidBody, frame: Frame) -> SolidBody:
    def box(old: Box) -> Box:
        low, high = frame.to_model(old.low), frame.to_model(old.high)
        return Box(*zip(*map(sorted, zip(low, high, strict=True)), strict=True))

    supports = _ordered((box(plate), rounded(by)) for plate, by in settled_supports(body))
    moved: SolidBody = _with(
        body,
        boxes=_ordered(map(box, body.boxes)),
        voids=_ordered(map(box, body.voids)),
        supports=tuple(plate for plate, _ in supports),
        settlements=tuple(by for _, by in supports),
        rebars=_ordered(_bar(bar, frame) for bar in body.rebars),
        pushes=_ordered(_with(push, plate=box(push.plate)) for push in body.pushes),
        smeared=_ordered(_with(steel, box=box(steel.box)) for steel in body.smeared),
    )
    return moved
