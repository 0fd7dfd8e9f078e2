"""Recognising a squat wall in a drawn shape."""

import math

from shapely import Point, Polygon

from nlshear.body.plane import PlaneBody
from nlshear.body.polygons import concrete
from nlshear.body.shapes import NEAR
from nlshear.member.likeness import Family, Likeness

_TALLEST = 2.5  # the height of the load over the wall's length


def as_wall(body: PlaneBody, fc: float, rising: float) -> Likeness:
    """A wall is a solid upright rectangle, clamped along its whole base and pushed sideways at one
    level. Its d is its length, and its a the height of that level."""
    shape = concrete(body)
    left, base, right, top = shape.bounds
    length = right - left
    held = [restraint.bearing for restraint in body.restraints if restraint.clamped]
    levels = {round(push.bearing.middle[1] - base) for push in body.pushes if push.force[0]}
    if (
        shape.area < length * (top - base - NEAR)
        or len(held) < len(body.restraints)
        or any(max(at.start[1], at.end[1]) > base + NEAR for at in held)
        or sum(math.dist(at.start, at.end) for at in held) < length - NEAR
        or len(levels) != 1
        or not 0 < (height := levels.pop()) <= _TALLEST * length
    ):
        return None, {}
    web, middle = body.thickness * length, Point((left + right) / 2, base + height / 2)
    axial = -sum(push.held[1] + rising * push.force[1] for push in body.pushes)
    upright = [bar for bar in body.rebars if abs(bar.path[0][0] - bar.path[-1][0]) < NEAR]
    inner = sum(bar.area for bar in upright if abs(bar.path[0][0] - middle.x) < length / 4)
    return Family.WALL, {
        "d": length,
        "rho_l": (sum(bar.area for bar in upright) - inner) / 2 / web,
        "a_d": height / length,
        "rho_v": _spread_ratio(body, 90, middle) + inner / (web / 2),
        "rho_h": _spread_ratio(body, 0, middle),
        "axial": axial / (fc * web),
    }


def _spread_ratio(body: PlaneBody, angle: float, place: Point) -> float:
    there = [at for at in body.smeared if not at.outline or Polygon(at.outline).covers(place)]
    return sum(steel.area_per_length for steel in there if steel.angle == angle) / body.thickness
