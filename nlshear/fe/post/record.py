"""What is kept of a run: a few numbers at every point, and full states at some."""

from dataclasses import dataclass, field

import numpy as np

from nlshear.fe.mesh import shapes
from nlshear.fe.mesh.cells import TOUCHING, Floats
from nlshear.fe.model.assembly import Model
from nlshear.fe.solver.equilibrium import Equilibrium
from nlshear.member.beam import Beam
from nlshear_kernels import softening
from nlshear_kernels.layout import LINK_STRAIN, LINK_STRESS

_WEB = 1 / 6  # of the height, on each side of its middle: where a diagonal crack is read
_KEPT_STATES = 24  # enough frames for a film


@dataclass(frozen=True, eq=False)
class State:
    index: int
    """Of its point."""
    u: Floats
    strain: Floats
    """(cells, 6)"""
    stress: Floats
    opening: Floats
    """(cells,): the width of the crack whose band the cell lies in, mm."""
    crushing: Floats
    link_strain: Floats
    link_stress: Floats
    web_yield: Floats
    """(cells,): the vertical smeared steel's stress over its yield stress."""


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
    widest: float
    crushing: float
    web_cracks: Floats
    """(web cells, 3): openings xx, yy and xy of the cracks near mid-depth, mm."""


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
        self.web = np.zeros(0, dtype=int)
        if self.beam:
            x, y = self.centres.T[:2]
            self.soffit = np.array([self.beam.soffit_at(at) for at in x])
            """(cells,): its y at each, in a beam."""
            level = np.abs((y - self.soffit) / (self.beam.section.height - self.soffit) - 0.5)
            self.web = np.flatnonzero(level <= max(_WEB, level.min()) + TOUCHING)
        self._stride = 1

    @property
    def peak_load(self) -> float:
        return self.points[self.peak.index].load if self.points else 0.0

    def add(self, equilibrium: Equilibrium, has_fallen: bool = False) -> None:
        """No state is kept of the lower branch, whose damage is too widespread to tell a cause."""
        model, index = self.model, len(self.points)
        band = model.cells[:, softening.BAND]
        state = State(
            index,
            equilibrium.u.copy(),
            model.cells[:, softening.MEAN_STRAIN : softening.MEAN_STRAIN + 6].astype(np.float32),
            model.cells[:, softening.MEAN_STRESS : softening.MEAN_STRESS + 6].astype(np.float32),
            *model.damage(),
            model.links[:, LINK_STRAIN].copy(),
            model.links[:, LINK_STRESS].copy(),
            model.web_yield(),
        )
        point = Point(
            equilibrium.held + equilibrium.load if index else 0.0,
            equilibrium.held,
            equilibrium.residual,
            self.probes @ equilibrium.u,
            model.supports.forces,
            model.supports.lifted,
            float(state.opening.max()),
            float(state.crushing.max()),
            (model.averages[self.web][:, (0, 1, 3)] * band[self.web, None]).astype(np.float32),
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
