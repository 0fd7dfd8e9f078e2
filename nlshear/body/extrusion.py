"""A plane body with level and upright edges, given its thickness as boxes."""

from collections.abc import Iterator
from itertools import pairwise, product

from shapely import Point, Polygon

from nlshear.body.plane import Bearing, PlaneBody, Rebar, Ring
from nlshear.body.polygons import concrete
from nlshear.body.shapes import edges
from nlshear.body.solid import (
    Box,
    Push3,
    Rebar3,
    SmearedSteel3,
    SolidBody,
    abreast,
    across,
    settlements,
    spread,
)
from nlshear.errors import NotApplicable

_MOST_CELLS = 400
_SIDE_COVER = 40.0


def extruded(plane: PlaneBody) -> SolidBody:
    rings = [plane.outline, *plane.holes, *(zone.outline for zone in plane.zones)]
    rings += [steel.outline for steel in plane.smeared if steel.outline]
    _require_boxes(plane, rings)
    cells = list(_cells(plane, rings))
    return SolidBody(
        boxes=tuple(cells),
        rebars=tuple(bar for bars in plane.rebars for bar in _bars(plane, bars)),
        supports=tuple(_plate(restraint.bearing) for restraint in plane.restraints),
        pushes=tuple(
            Push3(_plate(p.bearing), -p.force[1], p.plate, -p.held[1]) for p in plane.pushes
        ),
        shear_per_load=plane.shear_per_load,
        depth=plane.depth,
        smeared=tuple(steel for cell in cells for steel in _smeared(plane, cell)),
        unit_weight=plane.unit_weight,
        settlements=settlements([restraint.settlement for restraint in plane.restraints]),
        assumptions=(
            "Every part is centred on one plane. Bars are evenly spread across the thinnest part "
            "that they pass, and web steel is smeared.",
        ),
    )


def _require_boxes(plane: PlaneBody, rings: list[Ring]) -> None:
    bearings = [r.bearing for r in plane.restraints] + [push.bearing for push in plane.pushes]
    faults = {
        "a mesh of its own": plane.mesh is not None,
        "a sloping or curved edge": any(
            x1 != x2 and y1 != y2 for ring in rings for (x1, y1), (x2, y2) in edges(ring)
        ),
        "a clamped edge": any(restraint.clamped for restraint in plane.restraints),
        "a support that resists thrust": sum(r.fix_x for r in plane.restraints) > 1
        or not all(restraint.fix_y for restraint in plane.restraints),
        "a plate that is not level": any(b.start[1] != b.end[1] for b in bearings),
        "a horizontal load": any(
            abs(push.force[0]) + abs(push.held[0]) > 1e-9 for push in plane.pushes
        ),
        "inclined web steel": any(steel.angle % 90 for steel in plane.smeared),
        "confining steel": any(bearing.confinement for bearing in bearings),
    }
    for fault, found in faults.items():
        if found:
            raise NotApplicable(f"fe3d does not model a plane member with {fault}. Use fe.")


def _cells(plane: PlaneBody, rings: list[Ring]) -> Iterator[Box]:
    xs, ys = (sorted({corner[axis] for ring in rings for corner in ring}) for axis in (0, 1))
    if (len(xs) - 1) * (len(ys) - 1) > _MOST_CELLS:
        raise NotApplicable("The outline has too many steps for fe3d. Use fe.")
    solid = concrete(plane)
    for (left, right), (low, high) in product(pairwise(xs), pairwise(ys)):
        middle = Point((left + right) / 2, (low + high) / 2)
        if solid.contains(middle):
            half = _thickness(plane, middle) / 2
            yield Box((left, low, -half), (right, high, half))


def _thickness(plane: PlaneBody, at: Point) -> float:
    zones = [zone.thickness for zone in plane.zones if Polygon(zone.outline).covers(at)]
    return zones[-1] if zones else plane.thickness


def _bars(plane: PlaneBody, bars: Rebar) -> Iterator[Rebar3]:
    passed = [
        _thickness(plane, Point(x1 + (x2 - x1) * step / 50, y1 + (y2 - y1) * step / 50))
        for (x1, y1), (x2, y2) in pairwise(bars.path)
        for step in range(51)
    ]
    reach = min(passed) / 2 - (bars.side_cover or _SIDE_COVER) - bars.diameter / 2
    return across(bars, spread(abreast(bars), max(reach, 0.0)))


def _plate(bearing: Bearing) -> Box:
    (left, y), (right, _) = sorted((bearing.start, bearing.end))
    return Box((left, y, -bearing.width / 2), (right, y, bearing.width / 2))


def _smeared(plane: PlaneBody, cell: Box) -> Iterator[SmearedSteel3]:
    middle = Point((cell.low[0] + cell.high[0]) / 2, (cell.low[1] + cell.high[1]) / 2)
    for steel in plane.smeared:
        if steel.outline is None or Polygon(steel.outline).contains(middle):
            width = 2 * cell.high[2]
            ratio, lost = steel.area_per_length / width, steel.lost / width
            axis = round(steel.angle / 90) % 2
            yield SmearedSteel3(cell, axis, ratio, steel.fy, steel.ductility, steel.diameter, lost)
