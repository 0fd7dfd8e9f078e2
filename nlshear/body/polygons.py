"""A body's rings as shapely polygons, and back."""

from collections.abc import Iterable

import shapely
from shapely import Polygon

from nlshear.body.plane import PlaneBody, Ring
from nlshear.body.shapes import anticlockwise


def concrete(body: PlaneBody) -> Polygon:
    return Polygon(body.outline, body.holes)


def ring_of(ring: shapely.LinearRing) -> Ring:
    """The corners, without those that lie on a straight edge."""
    corners = Polygon(ring).normalize().simplify(1e-6).exterior.coords
    return anticlockwise([(x, y) for x, y in corners])


def strips(ring: Ring, start: float, end: float) -> tuple[Ring, ...]:
    """The parts of a polygon between two x."""
    whole = Polygon(ring)
    _, low, _, high = whole.bounds
    parts = shapely.get_parts(whole.intersection(shapely.box(start, low, end, high)))
    return tuple(ring_of(part.exterior) for part in parts if part.area)


def merged(rings: Iterable[Ring]) -> tuple[Ring, ...]:
    """The rings, with those that overlap joined into one."""
    union = shapely.union_all([Polygon(ring) for ring in rings])
    return tuple(ring_of(part.exterior) for part in shapely.get_parts(union))
