"""A member as a plane body, which is all that meshing and truss finding need to know of it.

N, mm and MPa; x runs to the right and y upward.
"""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Anchorage = Literal["full", "straight", "hook", "head"]
"""How a bar ends. "full" takes the bar as able to yield right up to its end."""
Point = tuple[float, float]
Ring = tuple[Point, ...]
"""A polygon's corners, without the first repeated."""


class Ductility(NamedTuple):
    """What a bare bar has beyond yield."""

    ratio: float
    """Its tensile strength over its yield stress."""
    strain: float
    """At that strength, where it breaks."""

    @property
    def breaks(self) -> bool:
        return self.strain < math.inf


PLASTIC = Ductility(1.0, math.inf)
"""Of steel that only stands in for the rest of a structure: it neither hardens nor breaks."""
WEB_DIAMETER = 10.0
"""Taken for web steel of which only the ratio is known."""
_TOUCH = 1e-3  # mm; steel that enters a stretch by less lies beside it


class Corrosion(NamedTuple):
    """The state of steel where it has corroded."""

    left: float
    """The share of its area."""
    ductility: Ductility
    bond: float = 1.0
    """The share of its bond strength."""
    stretch: tuple[float, float] | None = None
    """The x at which it starts and ends; None for all of the steel."""

    def reaches(self, one: float, other: float) -> bool:
        """Whether any of the steel between two x has corroded."""
        if self.stretch is None:
            return True
        (start, end), (low, high) = self.stretch, sorted((one, other))
        margin = _TOUCH if high - low > 2 * _TOUCH else -_TOUCH  # an upright bar on its edge is in
        return low < end - margin and high > start + margin


@dataclass(frozen=True)
class Zone:
    """A part of the body with its own thickness. A later zone overrides an earlier one."""

    outline: Ring
    thickness: float


@dataclass(frozen=True)
class Rebar:
    """Bars side by side along one path. Bends are already drawn as short chords."""

    path: tuple[Point, ...]
    area: float
    diameter: float
    fy: float
    ends: tuple[Anchorage, Anchorage] = ("full", "full")
    side_cover: float | None = None
    """Clear cover to the side faces, where it is known."""
    bundled: bool = False
    corners: tuple[Point, ...] = ()
    """The path before its bends were drawn, ends included; empty if it has no bends."""
    bend_radius: float = 0.0
    """To the inside of the bars."""
    key: str = ""
    """The table of the member file that gives them, such as "hangers.1"."""
    ductility: Ductility = PLASTIC
    corrosion: Corrosion | None = None
    """`area` and `ductility` are those of the sound bars."""


@dataclass(frozen=True)
class SmearedSteel:
    """Evenly spread bars at `angle` degrees from x, within `outline` or everywhere."""

    angle: float
    area_per_length: float
    """Steel area for each mm across the bars: the ratio times the thickness."""
    fy: float
    outline: Ring | None = None
    spacing: float | None = None
    ductility: Ductility = PLASTIC
    diameter: float = WEB_DIAMETER
    lost: float = 0.0
    """The area for each mm that has turned to rust. `area_per_length` is what is left."""


@dataclass(frozen=True)
class Hoops:
    """Steel that confines the concrete at a plate. Each ratio is over the whole thickness."""

    vertical_ratio: float
    horizontal_ratio: float
    cross_ratio: float
    fy: float
    length: float
    depth: float
    offset: float
    ductility: Ductility


@dataclass(frozen=True)
class Bearing:
    """A straight stretch of the boundary under a plate that is free to rotate."""

    start: Point
    end: Point
    width: float
    """Across the thickness."""
    confinement: Hoops | None = None

    @property
    def middle(self) -> Point:
        return (self.start[0] + self.end[0]) / 2, (self.start[1] + self.end[1]) / 2


@dataclass(frozen=True)
class Restraint:
    bearing: Bearing
    fix_x: bool
    fix_y: bool
    clamped: bool = False
    """Every point of the stretch is held, as where the body is cut from a larger one."""
    settlement: float = 0.0
    """Imposed, downward, before the loads rise."""


@dataclass(frozen=True)
class Push:
    bearing: Bearing
    force: Point
    """For a rising load of 1 in all."""
    plate: bool = True
    """False for a distributed or a hung load, which has no plate to confine the concrete."""
    held: Point = (0.0, 0.0)
    """The force in N that stays as the rest rises."""


@dataclass(frozen=True, eq=False)
class GivenMesh:
    """Anticlockwise quads, where a triangle repeats its last node."""

    nodes: NDArray[np.float64]
    cells: NDArray[np.int64]


@dataclass(frozen=True)
class PlaneBody:
    outline: Ring
    thickness: float
    rebars: tuple[Rebar, ...]
    restraints: tuple[Restraint, ...]
    pushes: tuple[Push, ...]
    shear_per_load: float
    """The shear that results report, for a total applied load of 1."""
    depth: float
    """The depth of the section that carries the load; it scales the default mesh."""
    holes: tuple[Ring, ...] = ()
    zones: tuple[Zone, ...] = ()
    smeared: tuple[SmearedSteel, ...] = ()
    unit_weight: float = 0.0
    """Zero unless self-weight counts."""
    stubs: tuple[Ring, ...] = ()
    """The parts that stand in for the rest of the structure. Their failure is no answer."""
    mesh: GivenMesh | None = None
    """A user's own mesh of this body."""
