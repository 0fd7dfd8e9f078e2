"""From a plane body to a meshed layout."""

import cmath
import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from nlshear.body.plane import Bearing, PlaneBody, Point, Rebar, Ring, SmearedSteel
from nlshear.body.shapes import anticlockwise, edges, smoothed
from nlshear.errors import NotApplicable
from nlshear.fe.laws import restraint_gain
from nlshear.fe.mesh import shapes
from nlshear.fe.mesh.bodies import bearing_ends, plates, thicknesses
from nlshear.fe.mesh.cells import TOUCHING, Floats, Ints, Mesh, Mirror
from nlshear.fe.mesh.depths import local_depths
from nlshear.fe.mesh.embedding import Embedder
from nlshear.fe.mesh.grid import SAME_LINE, grid_lines, grid_mesh, inside, with_holes
from nlshear.fe.mesh.layout import STUB_GAIN, Contact, Layout, Web, summed
from nlshear.fe.mesh.search import as_complex, nearest
from nlshear.member.corrosion import concrete_left
from nlshear.member.materials import STEEL_MODULUS

_MOST_CUTS = 100  # sloping edges of holes; each adds grid lines that cross the body
_SKEW_BARS = 20  # over the depth, in place of smeared steel: about two in each element
_INSIDE_CORNER = math.radians(5)  # a lesser turn of the outline is no corner
_ON_FACE = 0.05  # of a face's length: a plate that near lies on it
_STUB_STEEL = 0.01  # the least ratio each way in a stub, which keeps its cracks narrow


def fits_a_grid(body: PlaneBody) -> bool:
    """Whether it needs no mesher. A grid follows the input smoothly, which gmsh's mesh does not."""
    in_holes = sloping_edges(body.holes)
    return body.mesh is None and sloping_edges(rings_of(body)) == in_holes <= _MOST_CUTS


def sloping_edges(rings: Sequence[Ring]) -> int:
    sides = (edge for ring in rings for edge in edges(ring))
    return sum(min(abs(x2 - x1), abs(y2 - y1)) >= TOUCHING for (x1, y1), (x2, y2) in sides)


def plane_lines(body: PlaneBody, size: float, mirrors: tuple[Mirror, ...]) -> list[Floats]:
    """Through every corner, and finer at plates, holes, inside corners and bends."""
    keys = [point for ring in rings_of(body) for point in ring] + bearing_ends(body)
    xs, ys = zip(*body.outline, strict=True)
    left, bottom, right, top = min(xs), min(ys), max(xs), max(ys)
    fine = [point for plate in plates(body) for point in (plate.start, plate.end)]
    fine += [(x, y) for x, y in keys if left < x < right and bottom < y < top]
    fine += [point for bar in body.rebars for point in bar.corners[1:-1]]
    borders = [point for steel in body.smeared for point in steel.outline or ()]
    borders += [point for stub in body.stubs for point in stub]
    keys = [(min(max(x, left), right), min(max(y, bottom), top)) for x, y in keys + borders]
    return grid_lines(keys, fine, size, body.depth, mirrors)


def plane_grid(body: PlaneBody, lines: list[Floats]) -> Mesh:
    mesh = grid_mesh(lines, lambda points: inside(body.outline, points))
    return with_holes(mesh, lines, body.holes) if body.holes else mesh


def plane_layout(body: PlaneBody, mesh: Mesh, mirrors: tuple[Mirror, ...]) -> Layout:
    centres = shapes.centres(mesh)
    thickness = thicknesses(body, centres)
    embedder = Embedder(mesh, mirrors)
    # A bend's kinks would bear on single cells if they stood further apart than the cells.
    rebars = (smoothed(bar, embedder.size / 2) if bar.corners else bar for bar in body.rebars)
    bars = [(bar, True) for bar in rebars]
    webs, rust = [], np.zeros(len(centres))
    for steel in body.smeared:
        within = inside(steel.outline or body.outline, centres)
        rust += steel.lost / thickness * within
        if steel.angle % 90:
            bars += [(bar, False) for bar in _skew_bars(steel, body)]
            continue
        added = steel.area_per_length / thickness * within
        axis = round(steel.angle / 90) % 2
        webs.append(Web(axis, added, steel.diameter, steel.fy, steel.ductility))
    ratio, force = summed(webs, len(centres), 2)
    bends = tuple(point for bar in body.rebars if bar.corners for point in bar.path[1:-1])
    left = concrete_left(rust)
    gain = _gain(body, bends, centres, thickness) * left
    stubs = np.zeros(0, dtype=np.int64)
    if body.stubs:
        stubs = np.any([inside(stub, centres) for stub in body.stubs], axis=0).nonzero()[0]
        ratio[stubs] = np.maximum(ratio[stubs], _STUB_STEEL)
        force[stubs] = ratio[stubs] * STEEL_MODULUS  # yielding at a strain of 1
        gain[stubs] = STUB_GAIN
    contacts = tuple(_contacts(body, mesh, bool(mirrors)))
    return Layout(
        mesh,
        thickness,
        ratio,
        force,
        gain,
        tuple(embedder.bars(bars)),
        contacts,
        mirrors,
        body.depth,
        body.unit_weight,
        bends,
        tuple(_inside_corners(body.outline)),
        stubs,
        webs=tuple(webs),
        left=left,
        local_depth=local_depths(body.outline, centres),
    )


def rings_of(body: PlaneBody) -> list[Ring]:
    return [body.outline, *body.holes, *(zone.outline for zone in body.zones)]


def _gain(body: PlaneBody, bends: Sequence[Point], centres: Floats, thickness: Floats) -> Floats:
    """The most that any plate, clamp or bend adds, less the most that a narrow plate takes."""
    places, most, least = as_complex(centres), np.zeros(len(centres)), np.zeros(len(centres))
    for plate in plates(body):
        gain = restraint_gain(_distance(plate, places), thickness, plate.width)
        most, least = np.maximum(most, gain), np.minimum(least, gain)
    clamps = [at.bearing for at in body.restraints if at.clamped and at.fix_x and at.fix_y]
    if clamps or bends:
        away = [nearest(centres, np.array(bends))[0]] if bends else []
        away += [_distance(clamp, places) for clamp in clamps]
        most = np.maximum(most, restraint_gain(np.min(away, axis=0), thickness, thickness))
    return 1 + most + least


def _inside_corners(outline: Ring) -> Iterator[tuple[Floats, float]]:
    corners = anticlockwise(outline)
    sides = [complex(*end) - complex(*start) for start, end in edges(corners)]
    for k, corner in enumerate(corners):
        if (turn := -cmath.phase(sides[k] / sides[k - 1])) > _INSIDE_CORNER:
            yield np.array(corner), math.sin(min(turn, math.pi / 2))


def _distance(bearing: Bearing, places: Floats) -> Floats:
    """From complex places."""
    start = complex(*bearing.start)
    along = complex(*bearing.end) - start
    turned = (places - start) * (abs(along) / along)
    return np.asarray(np.abs(turned - np.minimum(np.maximum(turned.real, 0), abs(along))))


def _skew_bars(steel: SmearedSteel, body: PlaneBody) -> Iterator[Rebar]:
    """Smeared steel that follows neither axis, as closely spaced bars."""
    region = shapely.Polygon(steel.outline or body.outline)
    along = np.array([math.cos(math.radians(steel.angle)), math.sin(math.radians(steel.angle))])
    across, corners = along[::-1] * (-1, 1), np.array(region.exterior.coords)
    count = math.ceil(np.ptp(corners @ across) / (body.depth / _SKEW_BARS))
    spacing = np.ptp(corners @ across) / count
    for offset in (corners @ across).min() + spacing * (np.arange(count) + 0.5):
        ends = [offset * across + end(corners @ along) * along for end in (np.min, np.max)]
        for line in shapely.get_parts(region.intersection(shapely.LineString(ends))):
            if line.length > 0:
                path = (line.coords[0], line.coords[-1])
                area = steel.area_per_length * spacing
                yield Rebar(path, area, steel.diameter, steel.fy, ductility=steel.ductility)


def _contacts(body: PlaneBody, mesh: Mesh, halved: bool) -> Iterator[Contact]:
    every, _, beyond = shapes.faces(mesh)
    middles, _, sizes = shapes.face_places(mesh)
    places, reach = as_complex(middles), _ON_FACE * sizes

    def under(bearing: Bearing) -> tuple[Ints, Floats, float, float]:
        """The faces, the centre, the length, and the share of it that is modelled."""
        gap = _distance(bearing, places)
        # Only a ledge's load lies on inner faces; any other near a plate is that of a thin cell.
        on = ((gap < reach) & ((beyond < 0) | (gap <= SAME_LINE))).nonzero()[0]
        if not len(on) and not halved:
            raise NotApplicable("A plate is too short for the mesh. Lower fe.element_size.")
        length = math.dist(bearing.start, bearing.end)
        share = sizes[on].sum() / length if halved else 1.0
        return every[on], np.add(bearing.start, bearing.end) / 2, length, share

    for push in body.pushes:
        faces, centre, length, share = under(push.bearing)
        if len(faces):
            rising, stays = share * np.array([push.force, push.held])
            yield Contact(faces, centre, length * push.plate, rising, held=stays)
    for held in body.restraints:
        faces, centre, length, _ = under(held.bearing)
        axes = (0,) * (held.fix_x and not halved) + (1,) * held.fix_y
        if len(faces):
            plate = length * (not held.clamped)
            yield Contact(faces, centre, plate, None, axes, held.clamped, 0.0, held.settlement)
