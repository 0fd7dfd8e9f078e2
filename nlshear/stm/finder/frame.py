"""One form for a body, its mirror image and its copy in other units.

The search makes discrete choices, so it gives the same truss only for the very same numbers.
"""

from dataclasses import dataclass, replace
from statistics import fmean
from typing import Any, TypeVar

from nlshear.body.plane import (
    Bearing,
    PlaneBody,
    Point,
    Push,
    Rebar,
    Restraint,
    Ring,
    SmearedSteel,
    Zone,
)
from nlshear.body.shapes import anticlockwise

_Part = TypeVar("_Part", Rebar, SmearedSteel, Zone)


@dataclass(frozen=True)
class Frame:
    """Axes at `origin`, with x reversed if `sign` is -1."""

    origin: complex
    sign: int

    def inward(self, point: Point) -> Point:
        x, y = self.sign * (point[0] - self.origin.real), point[1] - self.origin.imag
        return round(x, 6) + 0.0, round(y, 6) + 0.0

    def placed(self, point: complex) -> complex:
        return complex(*self.inward((point.real, point.imag)))

    def outward(self, point: complex) -> complex:
        return self.origin + self.turned(point)

    def turned(self, vector: complex) -> complex:
        return complex(self.sign * vector.real, vector.imag)


def rounded(value: float) -> float:
    return float(f"{value:.9g}") + 0.0


def canonical(body: PlaneBody) -> tuple[PlaneBody, Frame]:
    xs, ys = zip(*body.outline, strict=True)
    origin = complex((min(xs) + max(xs)) / 2, min(ys))
    frames = Frame(origin, 1), Frame(origin, -1)
    return min(((_seen(body, frame), frame) for frame in frames), key=lambda pair: _order(pair[0]))


def _order(body: PlaneBody) -> tuple[float, str]:
    """First by the side that the body leans to, which a small change seldom turns over."""
    plates = [part.bearing for part in body.pushes] + [part.bearing for part in body.restraints]
    rings = body.outline, *body.holes, [end for k in plates for end in (k.start, k.end)]
    lean = sum(fmean(x for x, _ in ring) for ring in rings)
    unnamed = tuple(replace(bar, key="") for bar in body.rebars)
    return round(lean, 3), repr(replace(body, rebars=unnamed))


def _seen(body: PlaneBody, frame: Frame) -> PlaneBody:
    def ring(points: Ring) -> Ring:
        corners = anticlockwise([frame.inward(point) for point in points])
        first = corners.index(min(corners))
        return corners[first:] + corners[:first]

    def bearing(plate: Bearing) -> Bearing:
        start, end = sorted((frame.inward(plate.start), frame.inward(plate.end)))
        return Bearing(start, end, rounded(plate.width))

    def rebar(bar: Rebar) -> Rebar:
        path = tuple(map(frame.inward, bar.corners or bar.path))
        way = -1 if path[::-1] < path else 1
        if bar.corrosion:  # its nodes move, so a tie has the loss wherever it lies on the bar
            bar = replace(bar, area=bar.area * bar.corrosion.left, corrosion=None)
        return _rounded(bar, path=path[::way], ends=bar.ends[::way], corners=())

    def push(load: Push) -> Push:
        force = rounded(frame.sign * load.force[0]), rounded(load.force[1])
        return replace(load, bearing=bearing(load.bearing), force=force)

    def web(steel: SmearedSteel) -> SmearedSteel:
        angle = rounded(frame.sign * steel.angle % 180)
        return _rounded(steel, angle=angle, outline=steel.outline and ring(steel.outline))

    restraints = (replace(held, bearing=bearing(held.bearing)) for held in _working(body))
    return PlaneBody(
        outline=ring(body.outline),
        thickness=rounded(body.thickness),
        rebars=tuple(sorted(map(rebar, body.rebars), key=repr)),
        restraints=tuple(sorted(restraints, key=repr)),
        pushes=tuple(sorted(map(push, body.pushes), key=repr)),
        shear_per_load=0.0,
        depth=rounded(body.depth),
        holes=tuple(sorted(map(ring, body.holes))),
        zones=tuple(_rounded(zone, outline=ring(zone.outline)) for zone in body.zones),
        smeared=tuple(sorted(map(web, body.smeared), key=repr)),
    )


def _rounded(part: _Part, **changes: Any) -> _Part:
    numbers = {key: rounded(value) for key, value in vars(part).items() if isinstance(value, float)}
    changes = numbers | changes
    return replace(part, **changes)


def _working(body: PlaneBody) -> list[Restraint]:
    """The restraints, with a lone pin as a roller where nothing pushes sideways."""
    sideways = abs(sum(push.force[0] for push in body.pushes)) > 1e-9
    lone = sum(held.fix_x for held in body.restraints) == 1 and not sideways
    return [
        replace(held, fix_x=False) if lone and held.fix_y and not held.clamped else held
        for held in body.restraints
    ]
