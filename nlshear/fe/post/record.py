"""What is kept of a run: a few numbers at every point, and full states at some."""

from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np
from numpy.typing import NDArray

from nlshear.fe.mesh import shapes
from nlshear.fe.mesh.cells import TOUCHING, Floats, Ints
from nlshear.fe.mesh.layout import Bar
from nlshear.fe.model.assembly import Model
from nlshear.fe.post.cracks import CrackGauge, Watch
from nlshear.fe.solver.equilibrium import Equilibrium
from nlshear.member.beam import Beam
from nlshear_kernels import softening
from nlshear_kernels.layout import LINK_STRAIN, LINK_STRESS, LINK_YIELD
from nlshear_kernels.points import Singles

_WEB = 1 / 6  # of the height, on each side of its middle: where a diagonal crack is read
_KEPT_STATES = 24  # enough frames for a film
YIELDED = 0.995  # of the yield stress, which equilibrium's tolerance may leave unreached


class Steel(Enum):
    TIE = auto()
    STIRRUPS = auto()
    """Or hangers, or other web steel that is modelled as bars."""
    WEB_BARS = auto()


@dataclass(frozen=True, eq=False)
class State:
    index: int
    """Of its point."""
    u: Floats
    cells: Singles
    bands: Floats
    """These two are the model's."""
    link_strain: Floats
    link_stress: Floats

    @property
    def strain(self) -> Singles:
        """(cells, 6)"""
        return self.cells[:, softening.MEAN_STRAIN : softening.MEAN_STRAIN + 6]

    @property
    def stress(self) -> Singles:
        return self.cells[:, softening.MEAN_STRESS : softening.MEAN_STRESS + 6]

    @property
    def opening(self) -> Floats:
        """(cells,): the sum of the cracks in the cell's band, mm."""
        return self.bands * self.cells[:, softening.OPENING]

    @property
    def crushing(self) -> Floats:
        return self.bands * self.cells[:, softening.CRUSHING]

    @property
    def sheared(self) -> NDArray[np.bool_]:
        """(cells,): whether a critical shear crack runs through it."""
        return np.asarray(self.cells[:, softening.LIMIT] < np.inf)


@dataclass(frozen=True, eq=False)
class Point:
    load: float
    """The total."""
    held: float
    """The part of it that stays: none while the held loads are themselves being applied."""
    residual: float
    displacements: Floats
    """(probes, dimension), in the member's frame."""
    reactions: Floats
    """Of the supports' springs."""
    lifted: Floats
    """The places of the bearings that have let go, in the model."""
    moved: float
    """The displacement that the rising loads work on."""
    opening: float
    crushing: float
    crack_width: float
    """These three are the greatest of any cell."""
    tie_utilisation: float
    broken: Steel | None
    sheared: bool
    web_cracks: Floats
    """(web cells, 4) near mid-depth: the crack strains xx, yy and xy, and the crack's width."""


@dataclass
class Record:
    model: Model
    probes: Floats
    beam: Beam | None
    points: list[Point] = field(default_factory=list)
    states: list[State] = field(default_factory=list)
    """Evenly spread over the run."""
    peak: State = field(init=False)
    last: State = field(init=False)
    """Before the lower branch."""

    def __post_init__(self) -> None:
        layout = self.model.layout
        self.centres = layout.frame.to_member(shapes.centres(layout.mesh))
        web = np.zeros(self.model.count, dtype=bool)
        if self.beam:
            x, y = self.centres.T[:2]
            columns, own = np.unique(x, return_inverse=True)
            self.soffit = np.array([self.beam.soffit_at(at) for at in columns])[own]
            """(cells,): its y at each, in a beam."""
            level = np.abs((y - self.soffit) / (self.beam.section.height - self.soffit) - 0.5)
            web = level <= max(_WEB, level.min()) + TOUCHING
        self._stride, self.gauge = 1, CrackGauge(self.model)
        self._watch = Watch(self.model, self.gauge, web)
        self.web = self._watch.apart
        """The cells near mid-depth, or in a fine mesh one for each group of them."""
        self.ties, self.stirrups = self._pieces(main=True), self._pieces(main=False)
        """The links of each."""

    def _pieces(self, main: bool) -> Ints:
        """A beam's upright bars are no tie: hangers count as stirrups, a column's as neither."""
        layout = self.model.layout

        def counts(bar: Bar) -> bool:
            if not self.beam or np.ptp(bar.points[:, 0]) > TOUCHING:
                return bar.main == main
            return not main and not np.isin(bar.cells, layout.stubs).any()

        lengths = [len(bar.cells) for bar in layout.bars]
        return np.flatnonzero(np.repeat(list(map(counts, layout.bars)), lengths))

    def utilisation(self, state: State, links: Ints) -> float:
        """The highest tension of these links, over their yield stress."""
        shares = state.link_stress[links] / self.model.links[links, LINK_YIELD]
        return float(shares.max(initial=0))

    def _broken(self) -> Steel | None:
        if not self.model.rupture.has_begun:
            return None
        bars, webs = self.model.rupture.broken()
        if bars[self.ties].any():
            return Steel.TIE
        if bars[self.stirrups].any() or webs[:, 1].any():
            return Steel.STIRRUPS
        return Steel.WEB_BARS if webs.any() else None

    @property
    def peak_load(self) -> float:
        return self.points[self.peak.index].load if self.points else 0.0

    def add(self, equilibrium: Equilibrium, has_fallen: bool = False) -> None:
        """No state is kept of the lower branch, whose damage is too widespread to tell a cause."""
        model, index = self.model, len(self.points)
        watch, damage = self._watch, model.damage()
        watch.read()
        state = State(
            index,
            equilibrium.u.copy(),
            watch.cells.copy(),
            model.bands,
            model.links[:, LINK_STRAIN].copy(),
            model.links[:, LINK_STRESS].copy(),
        )
        web_cracks = model.averages.take(watch.chosen[: len(self.web)], axis=0)[:, :4]
        web_cracks[:, 2], web_cracks[:, 3] = web_cracks[:, 3], watch.widths[: len(self.web)]
        point = Point(
            equilibrium.held + equilibrium.load if index else 0.0,
            equilibrium.held,
            equilibrium.residual,
            self.probes @ equilibrium.u,
            model.supports.forces,
            model.supports.lifted,
            float(equilibrium.u @ model.pattern),
            damage.opening,
            damage.crushing,
            float(watch.widths.max()),
            self.utilisation(state, self.ties),
            self._broken(),
            damage.sheared,
            web_cracks,
        )
        self.points.append(point)
        if has_fallen:
            return
        self.last = state
        if not index or point.load > self.peak_load:
            self.peak = state
        if index % self._stride == 0:
            self.states.append(state)
            if len(self.states) > _KEPT_STATES:
                self.states, self._stride = self.states[::2], 2 * self._stride
