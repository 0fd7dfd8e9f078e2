"""The nodes that a load acts on. A hung load is fixed to the steel that lifts it.

Spread over the soffit, it would tear out the concrete between the bars long before they yield.
"""

import math

import numpy as np

from nlshear.fe.mesh import shapes
from nlshear.fe.mesh.cells import TOUCHING, Floats, Ints
from nlshear.fe.mesh.layout import Contact, Layout
from nlshear.fe.mesh.search import lengths

_COVER = 0.15  # of the depth: a leg that ends this near the soffit can take the load


def loaded_nodes(layout: Layout, contact: Contact) -> tuple[Ints, Floats]:
    """The nodes, which may repeat, and their shares of the force.

    Each stretch of a hung load, no longer than the depth, is shared among the legs and the smeared
    steel over it in proportion to their strengths. Without legs it stays on the soffit.
    """
    mesh, faces = layout.mesh, contact.faces
    outward = shapes.face_vectors(mesh.nodes, faces)
    shares = lengths(outward)[:, None].repeat(faces.shape[1], axis=1)
    shares /= shares.sum()
    hung = not contact.plate and (outward[:, 1] < 0).all() and _is_downward(contact)
    if not hung:
        return faces.ravel(), shares.ravel()
    corners = mesh.nodes[faces]
    low, high = corners.min(axis=(0, 1)) - TOUCHING, corners.max(axis=(0, 1)) + TOUCHING
    high[1] += _COVER * layout.depth
    cells, ends, forces = _legs(layout, low, high)
    if not len(cells):
        return faces.ravel(), shares.ravel()

    count = math.ceil((high[0] - low[0]) / layout.depth)
    places = np.append(corners[..., 0].mean(axis=1), ends[:, 0])
    stretch = ((places - low[0]) / (high[0] - low[0]) * count).astype(int)
    of_face, of_leg = np.split(stretch, [len(faces)])
    owners = [np.isin(mesh.cells, face).sum(axis=1).argmax() for face in faces]
    smeared = -outward[:, 1] * (layout.thickness * layout.steel_force[:, 1])[owners]
    strength = np.bincount(stretch, np.append(smeared, forces), count)
    load = np.bincount(of_face, shares.sum(axis=1), count)
    rate = np.divide(load, strength, out=np.zeros(count), where=strength > 0)
    lifted = strength[of_face] > 0
    shares[lifted] = (smeared * rate[of_face] / faces.shape[1])[lifted, None]
    nodes = mesh.cells[cells]
    weights = shapes.located(mesh.nodes[nodes], ends)[1]
    weights *= (forces * rate[of_leg])[:, None]
    return np.append(faces, nodes), np.append(shares, weights)


def _is_downward(contact: Contact) -> bool:
    assert contact.force is not None
    force = np.add(contact.force, contact.held)
    return bool(force[1] < 0 and abs(force[0]) < TOUCHING * -force[1])


def _legs(layout: Layout, low: Floats, high: Floats) -> tuple[Ints, Floats, Floats]:
    """Of the upright bars whose lower ends lie in a box: cells, those ends, yield forces."""
    cells, ends, forces = [], [], []
    for bar in layout.bars:
        end = 0 if bar.points[0, 1] < bar.points[-1, 1] else -1
        point, upright = bar.points[end], np.ptp(bar.points[:, ::2], axis=0).max() < TOUCHING
        if upright and (low <= point).all() and (point <= high).all():
            cells.append(bar.cells[end])
            ends.append(point)
            forces.append(bar.areas[end] * bar.fy)
    return np.array(cells, dtype=np.int64), np.array(ends), np.array(forces)
