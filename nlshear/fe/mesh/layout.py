"""A meshed body with its steel, plates and loads, alike in two and three dimensions."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from nlshear.body.plane import Anchorage, Corrosion, Ductility
from nlshear.fe.mesh.cells import Floats, Ints, Mesh, Mirror
from nlshear.fe.mesh.frame import Frame

STUB_GAIN = 100.0
"""On the strengths of a stub's concrete and steel: enough that neither is ever reached."""


@dataclass(frozen=True, eq=False)
class Bar:
    """A polyline whose every piece lies within one cell."""

    points: Floats
    cells: Ints
    """The cell of each piece."""
    area: float
    diameter: float
    fy: float
    ends: tuple[Anchorage, Anchorage]
    slips: bool
    """Whether it has bond slip, rather than following the concrete."""
    main: bool
    """False for a stirrup or other web bar."""
    ductility: Ductility
    corrosion: Corrosion | None = None

    @cached_property
    def areas(self) -> Floats:
        """What corrosion leaves of each piece's."""
        return self.area * self.by_piece(lambda state: state.left)

    def by_piece(self, value: Callable[[Corrosion], Floats | float]) -> Floats:
        """A value of each piece's state. One that enters the stretch at all has the whole loss."""
        values = np.full(len(self.cells), value(Corrosion(1.0, self.ductility)))
        if corrosion := self.corrosion:
            corroded = [corrosion.reaches(*ends) for ends in pairwise(self.points[:, 0])]
            return np.where(corroded, value(corrosion), values)
        return values


@dataclass(frozen=True, eq=False)
class Web:
    """One set of smeared steel."""

    axis: int
    ratio: Floats
    """(cells,)"""
    diameter: float
    fy: float
    ductility: Ductility


def summed(webs: Iterable[Web], cells: int, dimension: int) -> tuple[Floats, Floats]:
    """A layout's `steel_ratio` and `steel_force`."""
    ratio, force = np.zeros((2, cells, dimension))
    for web in webs:
        ratio[:, web.axis] += web.ratio
        force[:, web.axis] += web.ratio * web.fy
    return ratio, force


@dataclass(frozen=True, eq=False)
class Contact:
    """Faces that are loaded or held."""

    faces: Ints
    centre: Floats
    """Of the full plate, also where only part of it is modelled."""
    plate: float
    """The length of its stiff plate; zero without one."""
    force: Floats | None = None
    """On the modelled faces, for a rising load of 1 on the full body."""
    fixed: tuple[int, ...] = ()
    """The axes along which the centre is fixed, or every node if `clamped`."""
    clamped: bool = False
    held: Floats | float = 0.0
    """The force in N on the modelled faces that stays as the rest rises."""
    settlement: float = 0.0


@dataclass(frozen=True, eq=False)
class Layout:
    mesh: Mesh
    thickness: Floats
    """(cells,); 1 for bricks."""
    steel_ratio: Floats
    """(cells, dimension): smeared steel along each axis."""
    steel_force: Floats
    """Likewise, the ratio times the yield stress."""
    gain: Floats
    """(cells,): on the compressive strength, from the restraint of a plate or a bend."""
    bars: tuple[Bar, ...]
    contacts: tuple[Contact, ...]
    mirrors: tuple[Mirror, ...]
    depth: float
    unit_weight: float
    bends: tuple[tuple[float, ...], ...] = ()
    """Points along the bends of the main bars."""
    corners: tuple[tuple[Floats, float], ...] = ()
    """The inside corners of the outline, as where members join, and how square each is, up to 1."""
    stubs: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    """The cells that stand in for the rest of the structure. They crack, but do not fail."""
    frame: Frame = field(default_factory=Frame)
    held_load: float = 0.0
    """The sum of the held loads on the full body."""
    bearings: tuple[float, ...] = ()
    """The x of each support that can only push."""
    webs: tuple[Web, ...] = ()
    """The sets that make up the smeared steel. Any that is not among them does not harden."""
    local_depth: Floats | None = None
    """(cells,), where the depth varies over the body."""
    left: Floats | float = 1.0
    """(cells,): the share of the concrete that carries where rust has cracked it. `gain` has it."""

    @property
    def depths(self) -> Floats:
        """(cells,): what the lengths in the laws scale with."""
        every = np.full(len(self.thickness), self.depth)
        return every if self.local_depth is None else self.local_depth

    @cached_property
    def loads(self) -> list[Contact]:
        """Those that rise."""
        return [at for at in self.contacts if at.force is not None and at.force.any()]

    @cached_property
    def springs(self) -> list[Contact]:
        """The supports whose forces are measured: all but a lone clamp, which statics gives."""
        supports = [contact for contact in self.contacts if contact.fixed]
        return [contact for contact in supports if len(supports) > 1 or not contact.clamped]

    @cached_property
    def is_stub(self) -> NDArray[np.bool_]:
        """(cells,)"""
        found = np.zeros(len(self.thickness), dtype=bool)
        found[self.stubs] = True
        return found

    @property
    def copies(self) -> int:
        """How many times the model fits into the full body."""
        return 1 << len(self.mirrors)
