"""A strut-and-tie model in two or three dimensions. N and mm; y is upward, z across the width."""

import math
from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nlshear.codes.checks import Breach, Resistance
from nlshear.codes.parts import StrutKind, Web
from nlshear.notes import FailureMode

Vector = tuple[float, ...]
Spoke = tuple[int, float, float, float]
"""A member's position, and its direction from a node in the axes of the node's box."""
ALIGNED = 1e-6
"""A direction cosine under this is rounding."""
_LEAST_PIVOT = 1e-9  # an equation with no greater coefficient left follows from the others
# A search makes these parts by the thousand, and frozen ones take three times as long to make.


@dataclass(slots=True, unsafe_hash=True)
class Node:
    """A joint, with its nodal zone as a box about it. A node with no size is smeared: unchecked.

    A strut's width is the box as seen along the strut: lb sin θ + ha cos θ. Struts from one side
    are resolved into one, and struts from different sides divide a face by their forces on it.
    """

    name: str
    at: Vector
    size: tuple[float, float, float] | None = None
    """Along x, along y and across z, also in a plane truss."""
    load: Vector = ()
    """For a total applied load of 1."""
    permanent: Vector = ()
    fixed: tuple[bool, ...] = ()
    spread: float = 1.0
    """√(A2/A1) under a plate; the edition caps it."""
    bearing_area: float | None = None
    """Where the plate differs from the box's face. Zero leaves the bearing unchecked."""
    ties: int | None = None
    """The number of directions in which ties meet here, where the truss does not show them all."""
    headed: bool = False
    """A tie that ends here bears on the back of the node, through heads or a plate."""
    hoops: bool = False
    """Confining steel that earns the gain of Wang et al. (2023)."""
    steel: tuple[float, float] | None = None
    """Area and yield stress of compression bars that pass through along x."""
    angle: float = 0.0
    """The box's turn about z, in radians anticlockwise, for a plate on a sloping face."""
    flange: float = 0.0
    """The area of a flange beside the box, which shares the compression along x."""

    def turned(self, vector: Vector) -> tuple[float, float, float]:
        """In the axes of the box."""
        x, y, z, *_ = *vector, 0.0, 0.0, 0.0
        cos, sin = math.cos(self.angle), math.sin(self.angle)
        return x * cos + y * sin, y * cos - x * sin, z


@dataclass(slots=True, unsafe_hash=True)
class Strut:
    name: str
    start: str
    end: str
    kind: StrutKind = "interior"
    section: tuple[float, float] | None = None
    """Width and thickness, for a check of its own besides those at nodes that have a size."""
    web: Web | None = None
    """Where it differs from the truss's."""
    steel: tuple[float, float] | None = None
    """Area and yield stress of bars along a boundary strut."""
    notional: bool = False
    """Stands for a region that a `Limit` checks by sections; free of strut and angle rules."""


@dataclass(slots=True, unsafe_hash=True)
class Tie:
    name: str
    start: str
    end: str
    area: float
    fy: float
    stirrups: bool = False
    notional: bool = False
    """Part of a region that a `Limit` checks by sections; unchecked itself."""
    transverse: bool = False
    """Hangers or web bars, of whose yield stress an edition counts as much as of stirrups."""
    mode: FailureMode | None = None
    """How it fails, if it is neither a plain tie nor stirrups."""


@dataclass(slots=True)
class Limit:
    """A further check, whose demand is linear in the load and in the members' forces."""

    element: str
    mode: FailureMode
    resistance: Resistance
    per_load: float = 0.0
    permanent: float = 0.0
    members: Mapping[str, float] = field(default_factory=dict)
    """A coefficient on the force of each named strut or tie."""
    parts: tuple[str, ...] = ()
    at: float | None = None
    """The x of the check, where its parts do not tell."""


class Check(NamedTuple):
    """A force against its resistance."""

    element: str
    mode: FailureMode
    demand: float
    resistance: Resistance
    parts: tuple[str, ...] = ()
    """The nodes, struts or ties that a drawing colours by this check."""

    def utilisation(self, factored: bool = False) -> float:
        capacity = self.resistance.value(factored)
        if capacity > 0:
            return self.demand / capacity
        return math.inf if self.demand > 0 else 0.0

    def breaches(self, factored: bool = False) -> list[Breach]:
        """Those of the resistance that are in play at this demand."""
        return [k for k in self.resistance.breaches if self.utilisation(factored) > k.above]


@dataclass(frozen=True)
class Condition:
    """A further equation: the members' forces by their coefficients, and these, sum to zero."""

    members: Mapping[str, float]
    per_load: float = 0.0
    permanent: float = 0.0


class Pivots(NamedTuple):
    """Of a matrix of equilibrium: its independent rows, and the members whose forces they hold."""

    shape: tuple[int, ...]
    rows: NDArray[np.intp]
    held: NDArray[np.intp]
    free: NDArray[np.intp]
    """The redundant members."""


@dataclass(frozen=True)
class Truss:
    """Names are unique among nodes, struts and ties. A member's force is never negative."""

    nodes: tuple[Node, ...]
    struts: tuple[Strut, ...]
    ties: tuple[Tie, ...]
    fc: float
    web: Web
    limits: tuple[Limit, ...] = ()
    outlines: tuple[tuple[Vector, ...], ...] = ()
    """Closed polygons to draw behind the truss."""
    conditions: tuple[Condition, ...] = ()
    stand_ins: tuple[str, ...] = ()
    """The deep spans in which sectional shear stands in for the edition's truss."""
    own_modes: Mapping[tuple[str, FailureMode], FailureMode] = field(default_factory=dict)
    """By the name of a node or a strut and its usual mode, what a model calls that failure."""

    @cached_property
    def members(self) -> tuple[Strut | Tie, ...]:
        """Struts, then ties: the order of every array of forces."""
        return self.struts + self.ties

    @cached_property
    def named(self) -> dict[str, Node]:
        return {node.name: node for node in self.nodes}

    @cached_property
    def position(self) -> dict[str, int]:
        return {member.name: index for index, member in enumerate(self.members)}

    @cached_property
    def ends(self) -> list[tuple[Vector, Vector]]:
        named = self.named
        return [(named[member.start].at, named[member.end].at) for member in self.members]

    @cached_property
    def lengths(self) -> list[float]:
        return [math.dist(start, end) for start, end in self.ends]

    @cached_property
    def directions(self) -> list[tuple[float, float, float]]:
        """From each member's start. In a plane truss the last part is 0."""
        return [
            ((b[0] - a[0]) / size, (b[1] - a[1]) / size, (b[2] - a[2]) / size if a[2:] else 0.0)
            for (a, b), size in zip(self.ends, self.lengths, strict=True)
        ]

    @cached_property
    def slopes(self) -> list[float]:
        """From the horizontal, in radians."""
        return [math.asin(min(abs(y), 1)) for _, y, _ in self.directions]

    @cached_property
    def twins(self) -> list[tuple[int, int]]:
        """Each strut with the tie between the same nodes, as in a chord that may be either."""
        struts = {(strut.start, strut.end): index for index, strut in enumerate(self.struts)}
        ties = enumerate(self.ties, len(self.struts))
        return [(struts[ends], n) for n, tie in ties if (ends := (tie.start, tie.end)) in struts]

    @property
    def typical_force(self) -> float:
        return self.fc * self.web.thickness * self.web.depth / 10

    def with_limits(self, limits: Iterable[Limit]) -> "Truss":
        """The truss itself, if it has them all already."""
        known = {limit.element for limit in self.limits}
        added = [limit for limit in limits if limit.element not in known]
        if not added:
            return self
        truss = copy(self)  # with what is known of its geometry
        truss.__dict__["limits"] = (*self.limits, *added)
        return truss

    def shear_across(self, x: float) -> dict[str, float]:
        """The shear from a unit force in each member at x: positive down on the part at left."""
        found = {}
        for name, left, right, shear in self._sloping:
            if left < x <= right:
                found[name] = shear
        return found

    @cached_property
    def _sloping(self) -> list[tuple[str, float, float, float]]:
        """Each one's name, its least and its greatest x, and its shear from a unit force."""
        found, first = [], len(self.struts)
        for index, (_, rise, _) in enumerate(self.directions):
            if abs(rise) > ALIGNED:
                (one, *_), (two, *_) = self.ends[index]
                shear = rise if (one < two) == (index < first) else -rise
                found.append((self.members[index].name, min(one, two), max(one, two), shear))
        return found

    @property
    def redundants(self) -> int:
        """How many of the members' forces statics leaves open."""
        return len(self.pivots.free)

    @cached_property
    def pivots(self) -> Pivots:
        """By Gaussian elimination."""
        left, rows, held = self.equilibrium[0].copy(), [], []
        for place, row in enumerate(left):
            if abs(pivot := row[column := np.abs(row).argmax()]) > _LEAST_PIVOT:
                rows.append(place)
                held.append(int(column))
                left -= left[:, column, None] * (row / pivot)
        free = sorted(set(range(len(self.members))).difference(held))
        return Pivots(left.shape, *(np.array(k, np.intp) for k in (rows, held, free)))

    @cached_property
    def rays(self) -> dict[str, list[tuple[int, Vector]]]:
        """For each node, its members' positions and their unit vectors away from it."""
        rays: dict[str, list[tuple[int, Vector]]] = {node.name: [] for node in self.nodes}
        count = len(self.nodes[0].at)
        for index, (member, (x, y, z)) in enumerate(
            zip(self.members, self.directions, strict=True)
        ):
            rays[member.start].append((index, (x, y, z)[:count]))
            rays[member.end].append((index, (-x, -y, -z)[:count]))
        return rays

    @cached_property
    def spokes(self) -> dict[str, list[Spoke]]:
        """The same in the axes of each node's box, without rounding errors across an axis."""
        spokes: dict[str, list[Spoke]] = {name: [] for name in self.named}
        for index, member in enumerate(self.members):
            _, x, y, z = spoke = _spoke(index, *self.directions[index])
            spokes[member.start].append(spoke)
            spokes[member.end].append((index, -x, -y, -z))
        for node in self.nodes:
            if node.angle:
                spokes[node.name] = [
                    _spoke(n, *node.turned(ray)) for n, ray in self.rays[node.name]
                ]
        return spokes

    @cached_property
    def equilibrium(self) -> tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.float64]]:
        """A, p and g in A · forces + load · p + g = 0, with a row for each free direction."""
        width, rows, end = len(self.members) + 2, {}, 0
        places, values = list[int](), list[float]()
        for node in self.nodes:
            rows[node.name] = free = list[tuple[int, int]]()
            for axis in range(len(node.at)):
                if not (node.fixed and node.fixed[axis]):
                    free.append((axis, end))
                    end += width
                    places += end - 2, end - 1
                    values += (
                        node.load[axis] if node.load else 0,
                        node.permanent[axis] if node.permanent else 0,
                    )
        for index, member in enumerate(self.members):
            along, sign = self.directions[index], -1.0 if index < len(self.struts) else 1.0
            for axis, start in rows[member.start]:
                places.append(start + index)
                values.append(sign * along[axis])
            for axis, start in rows[member.end]:
                places.append(start + index)
                values.append(-sign * along[axis])
        flat = np.zeros(end)
        flat[places] = values
        table = flat.reshape(-1, width)
        if self.conditions:
            further = [
                [*(one.members.get(k.name, 0.0) for k in self.members), one.per_load, one.permanent]
                for one in self.conditions
            ]
            table = np.concatenate([table, further])
        return table[:, :-2], table[:, -2], table[:, -1]


def _spoke(index: int, x: float, y: float, z: float) -> Spoke:
    return (
        index,
        0.0 if -ALIGNED < x < ALIGNED else x,
        0.0 if -ALIGNED < y < ALIGNED else y,
        0.0 if -ALIGNED < z < ALIGNED else z,
    )
