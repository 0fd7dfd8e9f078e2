"""Plates, fixed nodes and nodal loads."""

import math

import numpy as np
from numpy.typing import NDArray

from nlshear.fe.mesh import shapes
from nlshear.fe.mesh.cells import TOUCHING, Floats, Ints, Mesh
from nlshear.fe.mesh.layout import Layout
from nlshear.fe.model.hanging import loaded_nodes


def with_plates(layout: Layout) -> tuple[Mesh, Floats]:
    """The mesh with a layer of steel cells on each contact that has a plate, and its thickness."""
    nodes, cells = [layout.mesh.nodes], [layout.mesh.cells]
    for contact in layout.contacts:
        if contact.plate:
            used = np.array(sorted(set(contact.faces.ravel().tolist())))
            outward = shapes.face_vectors(nodes[0], contact.faces).sum(axis=0)
            outer = used.searchsorted(contact.faces) + sum(map(len, nodes))
            nodes.append(nodes[0][used] + outward * (contact.plate / 2 / math.hypot(*outward)))
            inner = contact.faces[:, ::-1] if len(outward) == 2 else contact.faces
            cells.append(np.concatenate([inner, outer], axis=1))
    mesh = Mesh(np.concatenate(nodes), np.concatenate(cells))
    thickness = np.full(len(mesh.cells), layout.thickness.max())
    thickness[: len(cells[0])] = layout.thickness
    return mesh, thickness


def fixed_dofs(layout: Layout, mesh: Mesh) -> Ints:
    """Those in a mirror or a lone clamp. Other supports are springs."""
    fixed = np.zeros(mesh.nodes.shape, dtype=bool)
    for axis in layout.mirrors:
        fixed[np.abs(mesh.nodes[:, axis]) < TOUCHING, axis] = True
    for contact in layout.contacts:
        for axis in () if contact in layout.springs else contact.fixed:
            fixed[contact.faces, axis] = True
    return fixed.ravel().nonzero()[0]


def load_vectors(
    layout: Layout, node_dofs: NDArray[np.int32], volumes: Floats, size: int
) -> Floats:
    """(3, size): the rising loads, the held ones, and the weight of the points with these volumes.

    The last unknown stands for all that are fixed.
    """
    pattern, held, weight = loads = np.zeros((3, size))
    for contact in layout.contacts:
        if contact.force is not None:
            nodes, shares = loaded_nodes(layout, contact)
            dofs = node_dofs[nodes]
            np.add.at(pattern, dofs, shares[:, None] * contact.force)
            np.add.at(held, dofs, shares[:, None] * contact.held)
    if layout.unit_weight:
        dofs = node_dofs[:, 1][layout.mesh.cells].ravel()
        weight -= layout.unit_weight * np.bincount(dofs, volumes.ravel(), size)
    loads[:, -1] = 0.0
    return loads
