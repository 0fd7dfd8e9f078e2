"""Checks on a body that the user drew: its rings, where its parts lie, and how it is held."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np
import shapely
from shapely import LineString, Point, Polygon

from nlshear.body.plane import Bearing, Push, Rebar, Restraint, Ring
from nlshear.body.plane import Point as Place
from nlshear.body.shapes import NEAR, bent, edges, plain_ring
from nlshear.member.materials import PathBars
from nlshear.member.plane_parts import laid
from nlshear.member.schema import KeyProblem, Reading
from nlshear.units import LENGTH


def where(point: Sequence[float], read: Reading) -> str:
    digits = 1 if read.units == "SI" else 2
    x, y = (round(value / LENGTH.size(read.units), digits) + 0.0 for value in point)
    return f"({x:g}, {y:g})"


def simple_ring(key: str, corners: Sequence[Place], read: Reading) -> Ring:
    ring = plain_ring(corners)
    if len(ring) < 3 or shapely.MultiPoint(ring).convex_hull.area < 1:
        raise KeyProblem(key, "encloses no area. Give at least three corners that are not in line.")
    if not Polygon(ring).is_valid:
        place = re.search(r"\[(\S+) (\S+)]", shapely.is_valid_reason(Polygon(ring)))
        at = f" at {where([float(text) for text in place.groups()], read)}" if place else ""
        raise KeyProblem(key, f"crosses itself{at}. List the corners in order round the edge.")
    return ring


def require_hole_inside(key: str, hole: Ring, outline: Ring) -> None:
    if not Polygon(outline).contains_properly(Polygon(hole)):
        raise KeyProblem(
            key, "is not inside the outline. Move it, or draw it as a notch in the outline."
        )


def placed_rebar(key: str, bars: PathBars, concrete: Polygon, read: Reading) -> Rebar:
    """The bars with their bends drawn, checked to lie in the concrete."""
    ends = (bars.anchorage_start, bars.anchorage_end)
    bar = replace(
        laid(key, bars, bars.path, ends), side_cover=bars.side_cover, bundled=bars.bundled
    )
    if len(bar.path) > 2:
        if bars.bend_radius is None:
            read.assume("Bars without a bend_radius are bent to three diameters inside.")
        try:
            bar = bent(bar, bars.bend_radius or 3 * bars.diameter)
        except ValueError:
            raise KeyProblem(
                f"{key}.bend_radius",
                "is too large for the legs of the path. Give a smaller one, or lengthen the legs.",
            ) from None
    if not concrete.buffer(NEAR).covers(line := LineString(bar.path)):
        longest = max(shapely.get_parts(line.difference(concrete)), key=shapely.length)
        outside = longest.interpolate(0.5, normalized=True)
        raise KeyProblem(
            f"{key}.path",
            f"runs outside the concrete at {where(outside.coords[0], read)}. Move the bars.",
        )
    return bar


def stretch_about(
    key: str, centre: Place, length: float, rings: Sequence[Ring], read: Reading
) -> tuple[Place, Place]:
    """The ends of a plate that is centred on a point of the boundary."""
    edge = min(_edges(rings), key=lambda edge: edge.distance(Point(centre)))
    along = edge.project(Point(centre))
    if edge.distance(Point(centre)) > NEAR:
        nearest = where(edge.interpolate(along).coords[0], read)
        raise KeyProblem(
            key,
            f"at {where(centre, read)} is off the boundary. Move it onto an edge, such as to "
            f"{nearest}.",
        )
    if min(along, edge.length - along) < length / 2 - NEAR:
        raise KeyProblem(
            key, "has a plate that runs past a corner. Move the plate or make it shorter."
        )
    return _on(edge, along - length / 2), _on(edge, along + length / 2)


def stretch_between(
    key: str, start: Place, end: Place, rings: Sequence[Ring], read: Reading
) -> tuple[Place, Place]:
    """The given ends, set exactly on the straight edge that they lie on."""
    ends = Point(start), Point(end)
    edge = min(_edges(rings), key=lambda edge: max(edge.distance(point) for point in ends))
    if math.dist(start, end) < 1 or max(edge.distance(point) for point in ends) > NEAR:
        raise KeyProblem(
            key,
            f"from {where(start, read)} to {where(end, read)} is off the boundary. Give two "
            "points on one straight edge.",
        )
    return _on(edge, edge.project(ends[0])), _on(edge, edge.project(ends[1]))


def _edges(rings: Sequence[Ring]) -> list[LineString]:
    return [LineString(edge) for ring in rings for edge in edges(ring)]


def _on(edge: LineString, along: float) -> Place:
    along = 0 if along < NEAR else edge.length if along > edge.length - NEAR else along
    x, y = edge.interpolate(along).coords[0]
    return x, y


def inward_normal(bearing: Bearing, concrete: Polygon) -> Place:
    (x1, y1), (x2, y2) = bearing.start, bearing.end
    length = math.dist(bearing.start, bearing.end)
    nx, ny = (y1 - y2) / length, (x2 - x1) / length
    inside = concrete.contains(Point((x1 + x2) / 2 + NEAR * nx, (y1 + y2) / 2 + NEAR * ny))
    return (nx, ny) if inside else (-nx, -ny)


def require_plates_apart(plates: dict[str, Bearing]) -> None:
    lines = {key: LineString([plate.start, plate.end]) for key, plate in plates.items()}
    for one, two in combinations(lines, 2):
        if lines[one].distance(lines[two]) < 0.01:
            shared = lines[one].buffer(0.01, cap_style="flat").intersection(lines[two])
            if shared.length > NEAR:
                raise KeyProblem(two, f"overlaps {one}. Move it, or merge the two.")


def require_held(
    restraints: Sequence[Restraint], pushes: Sequence[Push], concrete: Polygon
) -> None:
    """Refuse supports that leave a mechanism, or that would have to pull to balance the loads."""
    from scipy.optimize import nnls  # slow to load

    centre, reach = concrete.centroid, math.sqrt(concrete.area)

    def action(point: Place, force: Place) -> list[float]:
        x, y = (point[0] - centre.x) / reach, (point[1] - centre.y) / reach
        return [*force, x * force[1] - y * force[0]]

    reactions = []
    for restraint in restraints:
        bearing = restraint.bearing
        inward = inward_normal(bearing, concrete)
        points = (bearing.start, bearing.end) if restraint.clamped else (bearing.middle,)
        for axis, held in enumerate((restraint.fix_x, restraint.fix_y)):
            bears = not restraint.clamped and abs(inward[axis]) > 0.71
            signs = (math.copysign(1, inward[axis]),) if bears else (1, -1)
            forces = [(sign * (1 - axis), sign * axis) for sign in signs if held]
            reactions += [action(point, force) for point in points for force in forces]
    matrix = np.array(reactions, dtype=float).T
    if np.linalg.matrix_rank(matrix, tol=1e-4) < 3:
        free = [name for name, row in zip("xy", matrix, strict=False) if not row.any()]
        motion = f"slide along {free[0]}" if free else "turn"
        raise KeyProblem(
            "supports",
            f'leave the body free to {motion}. Add a support, or set fix = "xy" or clamped = true.',
        )
    load = np.sum([action(push.bearing.middle, push.force) for push in pushes], axis=0)
    if nnls(matrix, -load)[1] > 1e-6:
        raise KeyProblem(
            "supports",
            "would have to pull to balance the loads, and a plate can only push. Check the loads' "
            "angles, or set clamped = true where the body is tied down.",
        )
