"""A check as a function of the forces. A search makes thousands, and only the last are worded."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from nlshear.codes.checks import Resistance, Term
from nlshear.notes import FailureMode
from nlshear.stm.core.truss import Check
from nlshear.units import Dimension

Triple = tuple[float, float, float]
Ray = tuple[int, Triple]
"""A member's position, and its direction from a node. In a plane truss the last part is 0."""
Value = tuple[str, float, Dimension]
"""What a `Term` is made of."""


class Strength(NamedTuple):
    """A stress on the product of some `sides`, and the forces of any steel or flange beside it."""

    nominal: float
    factored: float
    stress: Resistance
    sides: tuple[Value, ...]
    notes: tuple[Value, ...]
    beside: Sequence[Resistance]

    def value(self, factored: bool) -> float:
        return self.factored if factored else self.nominal

    @property
    def worded(self) -> Resistance:
        most = self.stress.times(*(Term(*side) for side in self.sides))
        most = most.noting(*(Term(*note) for note in self.notes))
        for other in self.beside:
            most = most.plus(other)
        return most


def strength(
    stress: Resistance,
    sides: tuple[Value, ...] = (),
    beside: Sequence[Resistance] = (),
    notes: tuple[Value, ...] = (),
) -> Strength:
    area = 1.0
    for side in sides:
        area *= side[1]
    nominal, factored = stress.nominal * area, stress.factored * area
    for other in beside:
        nominal, factored = nominal + other.nominal, factored + other.factored
    return Strength(nominal, factored, stress, sides, notes, beside)


class Fan(NamedTuple):
    """Struts whose resultant is a demand."""

    rays: tuple[Ray, ...]
    beside: tuple[Ray, ...]
    """The parts of other struts that press on the same faces."""
    faces: Triple
    """The areas of those faces."""
    area: float
    """The area that the strength was worked out for."""


class Demand(NamedTuple):
    element: str
    mode: FailureMode
    parts: tuple[str, ...]
    strength: Strength
    weights: tuple[tuple[int, float], ...] = ()
    """Coefficients on members' forces, where the demand is linear in them."""
    per_load: float = 0.0
    permanent: float = 0.0
    fan: Fan | None = None

    def force(self, forces: Sequence[float], load: float) -> float:
        if self.fan:
            return math.hypot(*resultant(self.fan.rays, forces))
        total = self.per_load * load + self.permanent
        for index, weight in self.weights:
            total += forces[index] * weight
        return total

    def check(self, forces: Sequence[float], load: float) -> Check:
        demand = self.force(forces, load)
        return Check(self.element, self.mode, demand, self.strength.worded, self.parts)


def resultant(rays: Sequence[Ray], forces: Sequence[float]) -> Triple:
    x = y = z = 0.0
    for index, ray in rays:
        force = forces[index]
        x, y, z = x + force * ray[0], y + force * ray[1], z + force * ray[2]
    return x, y, z


def utilisations(
    demands: Sequence[Demand], forces: Sequence[float], load: float, factored: bool
) -> list[float]:
    found = []
    for demand in demands:
        force, most = demand.force(forces, load), demand.strength.value(factored)
        found.append(force / most if most > 0 else math.inf if force > 0 else 0.0)
    return found
