"""What is kept of a run: a few numbers at every point, and full states at some."""

from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np

from nlshear.fe.mesh import shapes
from nlshear.fe.mesh.cells import TOUCHING, Floats, Ints
from nlshear.fe.model.assembly import Damage, Model
from nlshear.fe.post.cracks import Cracks
from nlshear.fe.post.state import State, copier
from nlshear.fe.solver.equilibrium import Equilibrium
from nlshear.member.beam import Beam
from nlshear_kernels.layout import LINK_YIELD

_KEPT_STATES = 24  # enough frames for a film
YIELDED = 0.995  # of the yield stress, which equilibrium's tolerance may leave unreached


class Steel(Enum):
    TIE = auto()
    STIRRUPS = auto()
    """Or hangers, or other web steel that is modelled as bars."""
    WEB_BARS = auto()


class Point(NamedTuple):
    load: float
    """The total."""
    held: float
    """The part of it that stays: none while the held loads are themselves being applied."""
    residual: float
    moves: Floats
    """`moved`, and then each probe's displacement."""
    links: Floats
    damage: Damage
    broken: Steel | None

    @property
    def moved(self) -> float:
        """The displacement that the rising loads work on."""
        return float(self.moves[0])


@dataclass
class Record:
    """A step only copies a few arrays. What follows from them is worked out after the run."""

    model: Model
    probes: Floats
    beam: Beam | None
    points: list[Point] = field(default_factory=list)
    states: list[State] = field(default_factory=list)
    """Evenly spread over the run."""
    peak: State = field(init=False)
    last: State = field(init=False)
    """Before the lower branch."""
    peak_load: float = 0.0

    def __post_init__(self) -> None:
        layout = self.model.layout
        self.centres = layout.frame.to_member(shapes.centres(layout.mesh))
        self._stride, self.cracks = 1, Cracks(self.model, self.beam)
        self._copy, self._strains = copier(self.model), self.model.averages.T[:4]
        self._rows = np.concatenate([[self.model.pattern], *self.probes])
        self.ties, self.stirrups = self._pieces()
        """The links of each."""

    def _pieces(self) -> tuple[Ints, Ints]:
        """A beam's upright bars are no tie: hangers count as stirrups, a column's as neither."""
        layout, first = self.model.layout, 0
        ties: list[int] = []
        stirrups: list[int] = []
        for bar in layout.bars:
            links, x = range(first, first + len(bar.cells)), bar.points[:, 0].tolist()
            first = links.stop
            if not self.beam or max(x) - min(x) > TOUCHING:
                (ties if bar.main else stirrups).extend(links)
            elif not layout.is_stub[bar.cells].any():
                stirrups.extend(links)
        return np.array(ties, dtype=np.int64), np.array(stirrups, dtype=np.int64)

    @cached_property
    def link_stress(self) -> Floats:
        """(points, links), once the run has ended."""
        return np.array([point.links for point in self.points])[:, 1]

    @property
    def displacements(self) -> Floats:
        """(points, probes, dimension), in the member's frame."""
        moves = np.array([point.moves for point in self.points])
        return moves[:, 1:].reshape(len(moves), *self.probes.shape[:2])

    @cached_property
    def tie_utilisation(self) -> Floats:
        """(points,)"""
        return self.utilisation(self.ties)

    def utilisation(self, links: Ints) -> Floats:
        """(points,): the highest tension of these links, over their yield stress."""
        shares = self.link_stress[:, links] / self.model.links[links, LINK_YIELD]
        return np.asarray(shares.max(axis=1, initial=0))

    @property
    def reactions(self) -> Floats:
        """(points, springs): on the body, along each spring's axis. Theirs are the last links."""
        return -self.link_stress[:, len(self.model.links) - len(self.model.supports.places) :]

    def _broken(self) -> Steel | None:
        if not self.model.rupture.has_begun:
            return None
        bars, webs = self.model.rupture.broken()
        if bars[self.ties].any():
            return Steel.TIE
        if bars[self.stirrups].any() or webs[:, 1].any():
            return Steel.STIRRUPS
        return Steel.WEB_BARS if webs.any() else None

    def add(self, equilibrium: Equilibrium, has_fallen: bool = False) -> None:
        """No state is kept of the lower branch, whose damage is too widespread to tell a cause."""
        model, index = self.model, len(self.points)
        u, held = equilibrium.u, equilibrium.held
        load, state = held + equilibrium.load if index else 0.0, self._copy(index, u)
        moves, damage, broken = self._rows.dot(u), model.damage(), self._broken()
        self.points.append(
            Point(load, held, equilibrium.residual, moves, state.links, damage, broken)
        )
        self.cracks.add(state.values, self._strains.copy())
        if has_fallen:
            return
        self.last = state
        if not index or load > self.peak_load:
            self.peak, self.peak_load = state, load
            self.lifted = model.supports.lifted
            """The places of the bearings that have let go at the peak, in the model."""
        if index % self._stride == 0:
            self.states.append(state)
            if len(self.states) > _KEPT_STATES:
                self.states, self._stride = self.states[::2], 2 * self._stride
