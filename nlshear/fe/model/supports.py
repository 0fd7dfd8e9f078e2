"""Supports as stiff springs, whose forces are the reactions. They may settle, or let go."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nlshear.fe.mesh import shapes
from nlshear.fe.mesh.cells import Floats, Ints
from nlshear.fe.mesh.layout import Contact, Layout
from nlshear.fe.model.links import Links, springs
from nlshear_kernels.layout import LINK_MODULUS, LINK_PLASTIC, LINK_STRAIN, LINK_STRESS

_RIGID = 1e3  # a spring over the concrete's stiffness; more would spoil the solution
_OPEN = 1e-12  # of that, in a bearing that has let go
_UNYIELDING = 1e30
_SAME_X = 0.1  # mm


class _Spring(NamedTuple):
    place: Floats
    axis: int
    settlement: float
    nodes: Ints
    weights: Floats


class Supports:
    """`table` is to become their rows in the model's table of links."""

    def __init__(self, layout: Layout, modulus: float) -> None:
        nodes = layout.mesh.nodes
        dimension = nodes.shape[1]
        every = [spring for contact in layout.springs for spring in _springs(nodes, contact)]
        self._rigid = (
            _RIGID * modulus * (layout.thickness.max() if dimension == 2 else layout.depth)
        )
        self._settlements = np.array([spring.settlement for spring in every])
        self._mirrored = 0 in layout.mirrors
        self.links: list[Links] = [
            springs(at.nodes[None] * dimension + at.axis, at.weights, self._rigid, _UNYIELDING, 1)
            for at in every
        ]
        self.places = np.array([spring.place for spring in every]).reshape(-1, dimension)
        self.upright = np.array([spring.axis == 1 for spring in every], dtype=bool)
        gaps = np.abs(self.places[:, :1] - layout.bearings)
        self._bearing = self.upright & (gaps < _SAME_X).any(axis=1)
        self._bearings = np.flatnonzero(self._bearing).tolist()
        self._have_let_go = False
        self.table = np.zeros((0, 0))

    @property
    def settle(self) -> bool:
        return bool(self._settlements.any())

    @property
    def forces(self) -> Floats:
        """On the body, along each spring's axis."""
        return -self.table[:, LINK_STRESS]

    @property
    def lifted(self) -> Floats:
        """The places of the bearings that have let go."""
        if not self._have_let_go:
            return self.places[:0]
        return self.places[self.table[:, LINK_MODULUS] < self._rigid]

    def impose(self, share: float) -> None:
        """Move the springs' far ends by this share of their settlements."""
        self.table[:, LINK_PLASTIC] = -share * self._settlements

    def reseat(self, least_pull: float, at_once: bool) -> bool:
        """Close the bearings that are pressed, or open the one that pulls most. False if none.

        A beam rocks on one support only toward an open one, and lands on that `at_once` where no
        displacement is controlled. It never tips over: statics says when it would.
        """
        stresses = (self.table.item(bearing, LINK_STRESS) for bearing in self._bearings)
        if not self._have_let_go and max(stresses, default=0.0) <= least_pull:
            return False
        moduli, x = self.table[:, LINK_MODULUS], self.places[:, 0]
        closed = moduli == self._rigid
        pressed = ~closed & (self.table[:, LINK_STRAIN] < self.table[:, LINK_PLASTIC])
        if pressed.any():
            moduli[pressed] = self._rigid
            return True
        pulls = -self.forces * self._bearing
        if pulls.max(initial=0) <= least_pull:
            return False
        opening = self._bearing & (np.abs(x - x[pulls.argmax()]) < _SAME_X)
        staying = np.unique(x[self.upright & closed & ~opening])
        if len(staying) < (1 if self._mirrored else 2):
            pivot = staying.sum()
            catching = ~closed & ((x - pivot) * (x[pulls.argmax()] - pivot) < 0)
            if not catching.any():
                return False
            if at_once:
                moduli[catching] = self._rigid
        moduli[opening], self._have_let_go = _OPEN * self._rigid, True
        return True


def _springs(nodes: Floats, contact: Contact) -> Iterator[_Spring]:
    """For each axis that is fixed: one at a plate's centre, or one at each node of a clamp."""
    if contact.clamped:
        points = [(nodes[node], np.array([node]), np.ones(1)) for node in np.unique(contact.faces)]
    else:
        points = [(contact.centre, *_centre_weights(nodes, contact))]
    for place, used, weights in points:
        for axis in contact.fixed:
            yield _Spring(place, axis, contact.settlement * (axis == 1), used, weights[None])


def _centre_weights(nodes: Floats, contact: Contact) -> tuple[Ints, Floats]:
    """The nodes of the face at a contact's centre, and the weights that interpolate there."""
    natural = shapes.projected(nodes[contact.faces], contact.centre[None])
    face = int(np.abs(natural).max(axis=1).argmin())
    return contact.faces[face], shapes.values(natural[face : face + 1].clip(-1, 1))[0]
