"""A member as a solid body made of boxes, which is all that the solid mesher needs to know of it.

N, mm and MPa; x runs along the span, y upward and z across the width.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from nlshear.body.plane import PLASTIC, WEB_DIAMETER, Anchorage, Corrosion, Ductility, Rebar

Point3 = tuple[float, float, float]
MOST_ABREAST = 24
"""More bars than this side by side are lumped into this many."""


@dataclass(frozen=True)
class Box:
    """Aligned with the axes. A plate is a box of no height, on a level face of the body."""

    low: Point3
    high: Point3


@dataclass(frozen=True)
class Rebar3:
    """One bar or stirrup, or several lumped on one path."""

    path: tuple[Point3, ...]
    area: float
    diameter: float
    fy: float
    ends: tuple[Anchorage, Anchorage] = ("full", "full")
    main: bool = True
    """False for stirrups, hangers, ledge loops, and the bars on side faces."""
    ductility: Ductility = PLASTIC
    corrosion: Corrosion | None = None
    """`area` and `ductility` are those of the sound bars."""


@dataclass(frozen=True)
class SmearedSteel3:
    """Evenly spread bars along one axis (0, 1 or 2) within a box."""

    box: Box
    axis: int
    ratio: float
    fy: float
    ductility: Ductility = PLASTIC
    diameter: float = WEB_DIAMETER
    lost: float = 0.0
    """The ratio that has turned to rust, here or in bars that are placed one by one."""


@dataclass(frozen=True)
class Push3:
    plate: Box
    share: float
    """The downward force for a rising load of 1 in all."""
    has_plate: bool = True
    held: float = 0.0
    """The downward force in N that stays as the rest rises."""


@dataclass(frozen=True)
class SolidBody:
    boxes: tuple[Box, ...]
    """The concrete is their union, less the voids."""
    rebars: tuple[Rebar3, ...]
    supports: tuple[Box, ...]
    """Plates that hold the body up and are free to rotate and slide."""
    pushes: tuple[Push3, ...]
    shear_per_load: float
    """The shear that results report, for a total applied load of 1."""
    depth: float
    """The depth of the section that carries the load; it scales the default mesh."""
    smeared: tuple[SmearedSteel3, ...] = ()
    voids: tuple[Box, ...] = ()
    unit_weight: float = 0.0
    """Zero unless self-weight counts."""
    assumptions: tuple[str, ...] = ()
    """What had to be assumed to place the steel in space."""
    settlements: tuple[float, ...] = ()
    """Imposed, downward, of each of `supports`; empty if none settles."""


def settlements(of_supports: Sequence[float]) -> tuple[float, ...]:
    return tuple(of_supports) if any(of_supports) else ()


def spread(count: int, reach: float) -> tuple[float, ...]:
    """Evenly spaced positions from -reach to reach, each the exact negative of its mirror image."""
    return tuple(reach * (2 * index - count + 1) / max(count - 1, 1) for index in range(count))


def abreast(bars: Rebar) -> int:
    """How many paths stand for these bars."""
    count = round(bars.area / (math.pi * bars.diameter**2 / 4))
    return min(max(count, 1), MOST_ABREAST)


def across(bars: Rebar, positions: Sequence[float]) -> Iterator[Rebar3]:
    """Bars in the plane, shared equally among these z."""
    for z in positions:
        path = tuple((x, y, z) for x, y in bars.path)
        area = bars.area / len(positions)
        state = bars.ductility, bars.corrosion
        yield Rebar3(path, area, bars.diameter, bars.fy, bars.ends, True, *state)
