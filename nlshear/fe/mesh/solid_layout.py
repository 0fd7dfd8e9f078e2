"""From a solid body to a meshed layout."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from nlshear.body.solid import Box, SolidBody
from nlshear.fe.laws import restraint_gain
from nlshear.fe.mesh import shapes
from nlshear.fe.mesh.cells import TOUCHING, Floats, Ints, Mesh, Mirror
from nlshear.fe.mesh.embedding import Embedder
from nlshear.fe.mesh.frame import settled_supports
from nlshear.fe.mesh.grid import SAME_LINE, grid_lines, grid_mesh
from nlshear.fe.mesh.layout import Contact, Layout, Web, summed
from nlshear.member.corrosion import concrete_left


def solid_lines(body: SolidBody, size: float, mirrors: tuple[Mirror, ...]) -> list[Floats]:
    """The grid: finer at the edges of plates, but for those at the body's side faces."""
    keys = _corners([*body.boxes, *body.voids, *body.supports, *(p.plate for p in body.pushes)])
    fine = _corners([*_plates(body), *body.voids])
    fine[np.abs(np.abs(fine[:, 2]) - keys[:, 2].max()) < TOUCHING, 2] = np.inf
    return grid_lines(keys.tolist(), fine.tolist(), size, body.depth, mirrors)


def solid_layout(body: SolidBody, lines: list[Floats], mirrors: tuple[Mirror, ...]) -> Layout:
    mesh = grid_mesh(lines, lambda at: _inside(body.boxes, at) & ~_inside(body.voids, at))
    low, high = mesh.nodes[mesh.cells[:, 0]], mesh.nodes[mesh.cells[:, 6]]
    webs, rust = [], np.zeros(len(low))
    for steel in body.smeared:
        overlap = np.minimum(high, steel.box.high) - np.maximum(low, steel.box.low)
        within = (overlap.clip(0) / (high - low)).prod(axis=1)
        added, rust = steel.ratio * within, rust + steel.lost * within
        webs.append(Web(steel.axis, added, steel.diameter, steel.fy, steel.ductility))
    ratio, force = summed(webs, len(low), 3)
    bars = tuple(Embedder(mesh, mirrors).bars([(bar, bar.main) for bar in body.rebars]))
    contacts = tuple(_contacts(body, mesh))
    ones, centres = np.ones(len(low)), (low + high) / 2
    gain = ones
    for plate in _plates(body):
        distance = np.linalg.norm(centres - np.clip(centres, plate.low, plate.high), axis=1)
        width = plate.high[2] - plate.low[2]
        gain = np.maximum(gain, 1 + restraint_gain(distance, width, width))
    left = concrete_left(rust)
    return Layout(
        mesh,
        ones,
        ratio,
        force,
        gain * left,
        bars,
        contacts,
        mirrors,
        body.depth,
        body.unit_weight,
        webs=tuple(webs),
        local_depth=_local_depths(body, centres),
        left=left,
    )


def _plates(body: SolidBody) -> list[Box]:
    return [*body.supports, *(push.plate for push in body.pushes if push.has_plate)]


def _local_depths(body: SolidBody, centres: Floats) -> Floats:
    """The body's depth, but the height of a ledge or a flange where one stands out from the web."""
    low, high = _corners(body.boxes).reshape(-1, 2, 1, 3).swapaxes(0, 1)
    beside = ((low < centres) & (centres < high))[..., ::2].all(axis=2)
    top, soffit = np.where(beside, high[..., 1], -np.inf), np.where(beside, low[..., 1], np.inf)
    return np.asarray(np.minimum(top.max(axis=0) - soffit.min(axis=0), body.depth))


def _corners(boxes: Sequence[Box]) -> Floats:
    return np.array([corner for box in boxes for corner in (box.low, box.high)], dtype=float)


def _inside(boxes: Sequence[Box], points: Floats) -> NDArray[np.bool_]:
    low, high = _corners(boxes).reshape(-1, 2, 1, 3).swapaxes(0, 1)
    return np.asarray(((points > low) & (points < high)).all(axis=2).any(axis=0))


def _contacts(body: SolidBody, mesh: Mesh) -> Iterator[Contact]:
    every, _, beyond = shapes.faces(mesh)
    middles, vectors, _ = shapes.face_places(mesh)
    level = ((beyond < 0) & (vectors[:, 1] != 0)).nonzero()[0]
    surface, middles, areas = every[level], middles[level], np.abs(vectors[level, 1])

    def under(plate: Box) -> tuple[Ints, Floats, float, float]:
        """The faces, the centre, the length, and the share of the area that is modelled."""
        gap = np.abs(middles - np.clip(middles, plate.low, plate.high)).max(axis=1)
        on = gap < SAME_LINE + TOUCHING
        length, _, width = np.subtract(plate.high, plate.low)
        centre = np.add(plate.low, plate.high) / 2
        return surface[on], centre, max(length, width), areas[on].sum() / (length * width)

    for push in body.pushes:
        faces, centre, length, share = under(push.plate)
        if len(faces):
            rising, stays = np.outer((push.share, push.held), (0.0, -share, 0.0))
            yield Contact(faces, centre, length * push.has_plate, rising, held=stays)
    for support, settlement in settled_supports(body):
        faces, centre, length, _ = under(support)
        if len(faces):
            yield Contact(faces, centre, length, fixed=(1,), settlement=settlement)
