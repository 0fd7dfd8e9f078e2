"""Choosing a member's mesh, and refusing one that is too large before building it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from nlshear.errors import InputError
from nlshear.fe.mesh import plane_layout as plane
from nlshear.fe.mesh import solid_layout as solid
from nlshear.fe.mesh.bodies import analysed_body
from nlshear.fe.mesh.cells import Floats, Mesh, Mirror
from nlshear.fe.mesh.frame import (
    Frame,
    is_symmetric,
    plane_mirrors,
    rounded,
    solid_mirrors,
    standard_plane,
    standard_solid,
)
from nlshear.fe.mesh.gmsh_mesh import mesh_body
from nlshear.fe.mesh.layout import Layout
from nlshear.fe.mesh.refinement import refined
from nlshear.fe.mesh.tidy import tidied
from nlshear.formats.meshes.cells import areas
from nlshear.member.base import Member
from nlshear.member.beam import Beam
from nlshear.notes import Note, Topic, assumed
from nlshear.units import LENGTH

MOST_CELLS = {2: 100_000, 3: 30_000}  # what fits in a few gigabytes
_OVER_THE_DEPTH = {2: 9, 3: 7}  # elements of the default size
_UNGRADED = 0.7  # a mesh of even size has to be this much finer than a graded grid
_COARSE = 1.3  # of the default size; up to here a peak moves less than a mesh check allows


@dataclass(frozen=True)
class Plan:
    """A mesh that is known to fit, and how to build it."""

    size: float
    build: Callable[[], Layout]
    shear_per_load: float
    warnings: list[Note]
    assumptions: tuple[Note, ...] = ()


def plan(member: Member, dimension: int, halved: bool = False) -> Plan:
    """`halved` gives the finer mesh of the mesh check."""
    return (_plane_plan if dimension == 2 else _solid_plan)(member, 0.5 if halved else 1.0)


def _plane_plan(member: Member, scale: float) -> Plan:
    body, warnings = analysed_body(member)
    standard, frame, symmetric = standard_plane(body)
    finest = member.fe.element_size or _UNGRADED * standard.depth / _OVER_THE_DEPTH[2]
    body = tidied(standard, rounded(finest) * scale)
    gridded = plane.fits_a_grid(body)
    default = body.depth / _OVER_THE_DEPTH[2] * (1 if gridded else _UNGRADED)
    size = rounded(member.fe.element_size or default) * scale
    symmetric = gridded and (symmetric if body is standard else is_symmetric(body))
    possible = plane_mirrors(body) if symmetric else ()
    mirrors = possible if member.fe.symmetry else ()
    if body.mesh is not None:
        cells = body.mesh.cells
        area = np.abs(areas(body.mesh.nodes, cells))
        size = scale * math.sqrt(np.average(area, weights=area))
        _require_room(member, 2, len(cells) / scale**2, size)
        if (cells[:, 2] == cells[:, 3]).mean() > 0.5:
            text = "The mesh is mostly triangles, which overstate the load. Use quads."
            warnings.append(Note(Topic.UNSAFE, text))
    else:
        extent = math.prod(max(values) - min(values) for values in zip(*body.outline, strict=True))
        _require_room(member, 2, extent / size**2 / 2 ** len(mirrors), size)
    lines = _used(plane.plane_lines(body, size, possible), possible, mirrors) if gridded else []
    _require_room(member, 2, _cells(lines), size)

    def build() -> Layout:
        if body.mesh is None:
            mesh = plane.plane_grid(body, lines) if gridded else mesh_body(body, size)
        else:
            mesh = Mesh(body.mesh.nodes, body.mesh.cells)
            mesh = refined(mesh) if scale < 1 else mesh
        return _placed(plane.plane_layout(body, mesh, mirrors), member, frame)

    return Plan(size, build, body.shear_per_load, warnings + _coarse(size, default))


def _solid_plan(member: Member, scale: float) -> Plan:
    body, frame = standard_solid(member.solid_body())
    default = body.depth / _OVER_THE_DEPTH[3]
    size = rounded(member.fe.element_size or default) * scale
    possible = solid_mirrors(body)
    mirrors = possible if member.fe.symmetry else ()
    volume = max(np.subtract(box.high, box.low).prod() for box in body.boxes)
    _require_room(member, 3, volume / size**3 / 2 ** len(mirrors), size)
    lines = _used(solid.solid_lines(body, size, possible), possible, mirrors)
    _require_room(member, 3, _cells(lines), size)

    def build() -> Layout:
        return _placed(solid.solid_layout(body, lines, mirrors), member, frame)

    assumptions = tuple(map(assumed, body.assumptions))
    return Plan(size, build, body.shear_per_load, _coarse(size, default), assumptions)


def _placed(layout: Layout, member: Member, frame: Frame) -> Layout:
    """With what its body does not know of the member. Only a beam's plates cannot pull."""
    plates = [at for at in member.supports if not at.column] if isinstance(member, Beam) else []
    bearings = tuple(frame.to_model((plate.x, 0.0))[0] for plate in plates)
    return replace(layout, frame=frame, held_load=rounded(member.held_load), bearings=bearings)


def _used(
    lines: list[Floats], possible: tuple[Mirror, ...], used: tuple[Mirror, ...]
) -> list[Floats]:
    """The lines of a part, mirrored where symmetry is not used: the grid stays the same."""
    for axis in set(possible) - set(used):
        lines[axis] = np.append(lines[axis], -lines[axis][-2::-1])
    return lines


def _cells(lines: list[Floats]) -> int:
    return math.prod(len(line) - 1 for line in lines)


def _require_room(member: Member, dimension: int, cells: float, size: float) -> None:
    most = MOST_CELLS[dimension]
    if cells > most:
        # Grading adds up to two cells for one along each axis.
        enough = size * (cells / most) ** (1 / dimension) * 2
        check = " (halved for fe.mesh_check)" if member.fe.mesh_check else ""
        raise InputError(
            f"{member.origin}: fe.element_size of {LENGTH.show(size, member.units)}{check} needs "
            f"over {cells:,.0f} elements, and the limit that fits in memory is {most:,}. Give "
            f"{LENGTH.show(enough, member.units)} or more."
        )


def _coarse(size: float, default: float) -> list[Note]:
    text = "The elements are coarser than the validated {}, which overstates the load."
    return [Note(Topic.UNSAFE, text, ((default, LENGTH),))] if size >= _COARSE * default else []
