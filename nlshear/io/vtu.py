"""Finite element fields as files for ParaView, in the member's units."""

import re
from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, SubElement, indent

import meshio
import numpy as np

from nlshear.fe.mesh.cells import Floats, Ints, Mesh
from nlshear.fe.post.fields import Fields, Snapshot, principal
from nlshear.formats.output import make_folder, replacing
from nlshear.result import Result
from nlshear.units import FORCE, LENGTH, STRESS, System


def write_fields(folder: Path, stem: str, result: Result) -> list[Path]:
    """Write the peak as STEM.vtu, and the loading as STEM.pvd with its frames in STEM-steps/."""
    fields = result._drawing
    if not isinstance(fields, Fields) or not fields.snapshots:
        return []
    carried = _carried_by(fields.mesh, fields.bars.reshape(-1, fields.mesh.nodes.shape[1]))

    def write(path: Path, snapshot: Snapshot) -> Path:
        with replacing(path) as draft:
            meshio.vtu.write(draft, _grid(fields, snapshot, result.units, carried))
        return path

    peak = write(folder / f"{stem}.vtu", fields.snapshots[fields.peak])
    steps = make_folder(folder / f"{stem}-steps")
    frames = [write(steps / f"{n:04d}.vtu", one) for n, one in enumerate(fields.snapshots)]
    root = Element("VTKFile", type="Collection", version="0.1")
    collection = SubElement(root, "Collection")
    # Time is the frame's number: neither load nor deflection keeps rising through a snap-back.
    for index, frame in enumerate(frames):
        SubElement(collection, "DataSet", timestep=str(index), file=f"{steps.name}/{frame.name}")
    indent(root)
    series = folder / f"{stem}.pvd"
    with replacing(series) as draft:
        ElementTree(root).write(draft, encoding="utf-8", xml_declaration=True)
    for stale in set(steps.iterdir()) - set(frames):
        if re.fullmatch(r"\d{4}\.vtu", stale.name):
            stale.unlink()
    return [peak, series]


def _grid(
    fields: Fields, snapshot: Snapshot, units: System, carried: tuple[Ints, Floats]
) -> meshio.Mesh:
    """Concrete cells, then bars as lines. Each has zeros for the values that only the other has."""
    mesh, length = fields.mesh, LENGTH.size(units)
    ends = fields.bars.reshape(-1, mesh.nodes.shape[1])
    points = _spatial(np.vstack([mesh.nodes, ends])) / length
    nodes, weights = carried
    at_ends = np.einsum("pn,pnd->pd", weights, snapshot.displacement[nodes])
    moved = np.vstack([snapshot.displacement, at_ends])
    count, index = len(mesh.cells), np.arange(len(mesh.cells))
    if mesh.cells.shape[1] == 8:
        blocks = [("hexahedron", mesh.cells, index)]
    else:
        quad = mesh.cells[:, 2] != mesh.cells[:, 3]
        blocks = [
            ("quad", mesh.cells[quad], index[quad]),
            ("triangle", mesh.cells[~quad, :3], index[~quad]),
        ]
    lines = len(mesh.nodes) + np.arange(len(ends)).reshape(-1, 2)
    blocks = [*blocks, ("line", lines, count + np.arange(len(lines)))]
    blocks = [block for block in blocks if len(block[1])]
    concrete = _concrete_values(fields, snapshot, units)
    steel = {
        "is_bar": np.ones(len(lines)),
        "bar_stress": snapshot.bar_stress / STRESS.size(units),
        "bar_stress_over_yield": snapshot.bar_stress / fields.bar_yield,
    }
    values = {name: _padded(data, 0, len(lines)) for name, data in concrete.items()}
    values |= {name: _padded(data, count, 0) for name, data in steel.items()}
    values["load"] = np.full(count + len(lines), snapshot.load / FORCE.size(units))
    values["deflection"] = np.full(count + len(lines), snapshot.deflection / length)
    return meshio.Mesh(
        points,
        [(kind, cells) for kind, cells, _ in blocks],
        point_data={"displacement": (_spatial(moved) / length).astype(np.float32)},
        cell_data={
            name: [data[rows].astype(np.float32) for _, _, rows in blocks]
            for name, data in values.items()
        },
    )


def _concrete_values(fields: Fields, snapshot: Snapshot, units: System) -> dict[str, Floats]:
    stress, cracked = STRESS.size(units), snapshot.crack_width[:, None] > 0
    stresses, struts = principal(snapshot.stress)
    strains, normals = principal(snapshot.strain, shear=0.5)
    return {
        "stress": _six(snapshot.stress) / stress,
        "strain": _six(snapshot.strain) * [1, 1, 1, 0.5, 0.5, 0.5],
        "elastic_stress": _six(fields.elastic_stress) * snapshot.load / stress,
        "principal_compression": np.maximum(-stresses[:, 0], 0) / stress,
        "compression_direction": _spatial(struts[:, 0]),
        "principal_tensile_strain": np.maximum(strains[:, -1], 0),
        "crack_width": snapshot.crack_width / LENGTH.size(units),
        "crack_normal": _spatial(normals[:, -1]) * cracked,
    }


def _carried_by(mesh: Mesh, points: Floats) -> tuple[Ints, Floats]:
    """Nodes and weights of a linear fit over each point's nearest cell, so that bars warp too."""
    centres = mesh.nodes[mesh.cells].mean(axis=1)
    squares = (centres**2).sum(axis=1)
    cells = mesh.cells[[np.argmin(squares - centres @ (2 * point)) for point in points]]
    offsets = mesh.nodes[cells] - points[:, None]
    basis = np.concatenate([np.ones((*cells.shape, 1)), offsets], axis=2)
    return cells, np.linalg.pinv(basis)[:, 0]


def _six(components: Floats) -> Floats:
    """In ParaView's order for a symmetric tensor: xx, yy, zz, xy, yz, zx."""
    if components.shape[1] == 6:
        return components
    full = np.zeros((len(components), 6))
    full[:, [0, 1, 3]] = components
    return full


def _spatial(vectors: Floats) -> Floats:
    return np.pad(vectors, ((0, 0), (0, 3 - vectors.shape[1])))


def _padded(values: Floats, before: int, after: int) -> Floats:
    return np.pad(values, [(before, after)] + [(0, 0)] * (values.ndim - 1))
