"""From a plane body to a meshed layout."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from nlshear.body.plane import Bearing, PlaneBody, Rebar, Ring, SmearedSteel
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
    low, high = np.min(body.outline, axis=0), np.max(body.outline, axis=0)
    fine = [point for plate in plates(body) for point in (plate.start, plate.end)]
    fine += [point for point in keys if ((low < point) & (point < high)).all()]
    fine += [point for bar in body.rebars for point in bar.corners[1:-1]]
    borders = [point for steel in body.smeared for point in steel.outline or ()]
    borders += [point for stub in body.stubs for point in stub]
    return grid_lines(np.clip(keys + borders, low, high), np.array(fine), size, body.depth, mirrors)


def plane_grid(body: PlaneBody, lines: list[Floats]) -> Mesh:
    mesh = grid_mesh(lines, lambda points: inside(body.outline, points))
    return with_holes(mesh, lines, body.holes) if body.holes else mesh


def plane_layout(body: PlaneBody, mesh: Mesh, mirrors: tuple[Mirror, ...]) -> Layout:
    centres = shapes.centres(mesh)
    thickness = thicknesses(body, centres)
    embedder = Embedder(mesh, mirrors)
    # A bend's kinks would bear on single cells if they stood further apart than the cells.
    rebars = (smoothed(bar, embedder.size / 2) if bar.corners else bar for bar in body.rebars)
    bars = [piece for bar in rebars for piece in embedder.bars(bar, main=True)]
    webs, rust = [], np.zeros(len(centres))
    for steel in body.smeared:
        within = inside(steel.outline or body.outline, centres)
        rust += steel.lost / thickness * within
        if steel.angle % 90:
            bars += [p for bar in _skew_bars(steel, body) for p in embedder.bars(bar, main=False)]
            continue
        added = steel.area_per_length / thickness * within
        axis = round(steel.angle / 90) % 2
        webs.append(Web(axis, added, steel.diameter, steel.fy, steel.ductility))
    ratio, force = summed(webs, len(centres), 2)
    bends = tuple(point for bar in body.rebars if bar.corners for point in bar.path[1:-1])
    gains = [restraint_gain(_distance(p, centres), thickness, p.width) for p in plates(body)]
    for base in (at for at in body.restraints if at.clamped and at.fix_x and at.fix_y):
        gains.append(restraint_gain(_distance(base.bearing, centres), thickness, thickness))
    for point in bends:
        gains.append(restraint_gain(np.linalg.norm(centres - point, axis=1), thickness, thickness))
    gain = 1 + np.max([*gains, 0 * thickness], axis=0) + np.min([*gains, 0 * thickness], axis=0)
    gain *= (left := concrete_left(rust))
    stubs = np.flatnonzero(np.any([inside(stub, centres) for stub in body.stubs], axis=0))
    ratio[stubs] = ratio[stubs].clip(min=_STUB_STEEL)
    force[stubs] = ratio[stubs] * STEEL_MODULUS  # yielding at a strain of 1
    gain[stubs] = STUB_GAIN
    contacts = tuple(_contacts(body, mesh, bool(mirrors)))
    return Layout(
        mesh,
        thickness,
        ratio,
        force,
        gain,
        tuple(bars),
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


def _inside_corners(outline: Ring) -> Iterator[tuple[Floats, float]]:
    corners = np.array(anticlockwise(outline))
    sides = (np.roll(corners, -1, axis=0) - corners) @ (1, 1j)
    for corner, turn in zip(corners, -np.angle(sides / np.roll(sides, 1)), strict=True):
        if turn > _INSIDE_CORNER:
            yield corner, math.sin(min(turn, math.pi / 2))


def _distance(bearing: Bearing, points: Floats) -> Floats:
    start, along = np.array(bearing.start), np.subtract(bearing.end, bearing.start)
    share = np.clip((points - start) @ along / (along @ along), 0, 1)
    return np.asarray(np.linalg.norm(points - start - share[:, None] * along, axis=1))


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
    sizes = np.linalg.norm(shapes.face_vectors(mesh.nodes, every), axis=1)
    middles = mesh.nodes[every].mean(axis=1)

    def under(bearing: Bearing) -> tuple[Ints, Floats, float, float]:
        """The faces, the centre, the length, and the share of it that is modelled."""
        gap = _distance(bearing, middles)
        # Only a ledge's load lies on inner faces; any other near a plate is that of a thin cell.
        on = (gap < _ON_FACE * sizes) & ((beyond < 0) | (gap <= SAME_LINE))
        if not on.any() and not halved:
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
