"""The finite element model of a layout: its unknowns, internal forces, stiffness and history."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nlshear.fe import laws
from nlshear.fe.mesh import shapes
from nlshear.fe.mesh.cells import Floats
from nlshear.fe.mesh.layout import Layout
from nlshear.fe.model import boundary, links, nearby_steel
from nlshear.fe.model.averaging import Averager
from nlshear.fe.model.continuum import Continuum, cells_of
from nlshear.fe.model.critical_crack import CriticalCrack
from nlshear.fe.model.hanging import loaded_nodes
from nlshear.fe.model.matrix import Matrix
from nlshear.fe.model.rigid import FreeMotions
from nlshear.fe.model.rupture import Rupture
from nlshear.fe.model.supports import Supports
from nlshear.fe.model.threads import Program, Team, copying
from nlshear_kernels import gauge, softening
from nlshear_kernels.calls import record
from nlshear_kernels.softening import Concrete

_SHARED_POINTS = 3000  # integration points, from which a second thread pays
_HAIRLINE = 0.2  # mm of crack width, up to which a reinforced member is far from its peak
_LIGHT_STRESS = 0.6  # of fc; likewise
_FAILED_OPENING, _FAILED_CRUSHING = 2.5, 0.15  # mm in a band; more than first cracking causes
_SPLITTING = 0.25  # of the greatest stress: taken as tension, so that pure compression has a step


class Damage(NamedTuple):
    """The worst of any cell."""

    opening: float
    """Of the cracks in its band, mm."""
    crushing: float
    shortening: float
    """A strain."""
    sheared: bool
    """Whether a critical shear crack has opened."""


class Model:
    """Vectors of unknowns end in one spare entry, which stands for all that are fixed at zero."""

    def __init__(self, layout: Layout, law: Concrete) -> None:
        self.layout, self.law = layout, law
        self.dimension = dimension = layout.mesh.nodes.shape[1]
        self.count = count = len(layout.mesh.cells)
        mesh, thickness = boundary.with_plates(layout)
        slopes, sizes = shapes.gradients(mesh)
        volumes = sizes * thickness[:, None]
        self.volumes = volumes[:count].sum(axis=1)

        self.bar_ratios = links.steel_ratios(layout, self.volumes)
        bars, bonds = links.links_of(layout, mesh, self.bar_ratios, law)
        self.supports = Supports(layout, law.modulus)
        groups = bars + bonds + self.supports.links
        self.bar_count = sum(len(group.dofs) for group in bars)

        slips = [bar.points for bar in layout.bars if bar.slips]
        places = np.concatenate([np.repeat(mesh.nodes, dimension, axis=0), *slips])
        free = np.ones(len(places), dtype=bool)
        free[boundary.fixed_dofs(layout, mesh)] = False
        coupled = [shapes.node_dofs(mesh.cells, dimension), *(group.dofs for group in groups)]
        self.team = team = Team(2 if volumes.size >= _SHARED_POINTS else 1)
        self.matrix = matrix = Matrix(coupled, places, free, team)
        coupled = [matrix.numbers[dofs] for dofs in coupled]
        self.size = matrix.count + 1
        self.node_dofs = matrix.numbers[: mesh.nodes.size].reshape(-1, dimension)

        self._continuum = Continuum(layout, law.modulus, coupled[0], slopes, volumes, matrix, team)
        self._links = links.LinkSet(groups, coupled[1:], matrix.slots[1:])
        self.u = np.zeros(matrix.length)
        """The displacements that were last evaluated."""
        self.forces = np.zeros((team.parts, matrix.length))
        """What `evaluate` adds to: a row for each thread, which its reader leaves as zeros."""
        self.links = self._links.table
        self.supports.table = self.links[len(self.links) - len(self.supports.links) :]

        self.pattern, self.held, self.weight = np.zeros((3, self.size))
        for contact in layout.contacts:
            if contact.force is not None:
                nodes, weights = loaded_nodes(layout, contact)
                dofs, shares = self.node_dofs[nodes], weights[:, None]
                np.add.at(self.pattern, dofs, shares * contact.force)
                np.add.at(self.held, dofs, shares * contact.held)
        heavy = -layout.unit_weight * volumes[:count]
        np.add.at(self.weight, self.node_dofs[layout.mesh.cells, 1], heavy)
        self.pattern[-1] = self.held[-1] = self.weight[-1] = 0.0
        loads = self.pattern, self.held, self.weight
        self.free_motions = FreeMotions(mesh.nodes, self.node_dofs, self.supports.links, loads)

        length = laws.CALIBRATED.averaging_length * layout.depths
        self._averager = Averager(
            layout.mesh, sizes[:count].sum(axis=1), length, layout.mirrors, team
        )
        self.cells = np.zeros((count, softening.CELL_COLUMNS))
        self.cells[:, softening.BAND] = self._averager.band
        self.cells[:, softening.GAIN] = layout.gain
        nearby_steel.describe(layout, self._averager, self.cells)
        self.cells[:, softening.LIMIT] = np.inf
        self.critical_crack = CriticalCrack(layout, self.volumes, law, self.cells, self.links, team)
        self.averages, self._earlier, self._coming = np.zeros((3, count, softening.SOURCES))
        band, materials = self.cells[:, softening.BAND], self._continuum.materials
        self.rupture = Rupture(
            layout, law.compressive, band, self.bar_ratios, self.links, materials
        )
        self.bands, self._worst = band.copy(), np.zeros(4)
        """(cells,): the length over which each cell's damage counts; none in stubs."""
        self.bands[layout.stubs] = 0.0
        self._bind()
        self.soften()

    def _bind(self) -> None:
        """The model's programs. Each thread has the cells of its blocks, and half of the links."""
        continuum, team, u, entries = self._continuum, self.team, self.u, self.matrix.entries
        pulls = self._links.add_forces(team, u, self.forces)
        springs = self._links.add_stiffness(team, entries)
        evaluate, assemble, commit, soften, save, self._saved = [], [], [], [], [], []
        for part, blocks in enumerate(continuum.shares):
            evaluate.append([*continuum.add_forces(part, u, self.forces[part]), pulls[part]])
            assemble.append([*continuum.add_stiffness(part, u, entries[part]), springs[part]])
            own, materials = cells_of(blocks), continuum.materials[blocks]
            cells, averages, earlier = self.cells[own], self.averages[own], self._earlier[own]
            measure = continuum.commit(part, u, self.cells, self.averages)
            commit.append([copying(averages, earlier), *measure])
            soften.append(
                [(softening.soften, record(self.law), self._coming[own], cells, materials)]
            )
            arrays: list[NDArray[Any]] = [
                materials,
                continuum.histories[blocks],
                cells,
                averages,
                earlier,
            ]
            pairs = [(array, np.empty_like(array)) for array in arrays + [self.links] * (part == 0)]
            save.append([copying(*pair) for pair in pairs])
            self._saved += pairs
        self.evaluate = Program(team, evaluate)
        """Brings every point and link to `u`, and adds to `forces`."""
        self._assemble, self._commit = Program(team, assemble), Program(team, commit)
        self._soften, self._save = Program(team, soften), Program(team, save)

    def internal_forces(self, u: Floats, out: Floats) -> None:
        """Bring every point and link to the displacements `u`, and sum their forces."""
        self.u[: self.size] = u
        self.evaluate()
        np.add.reduce(self.forces[:, : self.size], out=out)
        self.forces.fill(0.0)
        out[-1] = 0.0

    def assemble(self) -> None:
        """Fill `matrix` with the stiffness at the last displacements."""
        self._assemble()
        if pins := self.free_motions.pins:
            self.matrix.entries[:, pins] *= 2

    def checkpoint(self) -> Callable[[], None]:
        """A function that undoes a later `commit` and `soften`. It holds until the next call."""
        self._save()
        return self._undo

    def _undo(self) -> None:
        for array, saved in self._saved:
            array[:] = saved

    def commit(self) -> None:
        """Make the last state part of the history, and measure its cracking and crushing."""
        self._links.commit()
        self._commit()
        self._averager.average(self.averages)
        self.rupture.update(self.averages, self.cells)
        self.critical_crack.follow()

    def soften(self, lead: float = 1.0) -> None:
        """Lower the strengths to suit the state to come: that committed, plus `lead` × its change.

        Strengths that lagged a step behind would overstate the peak by several per cent.
        """
        np.subtract(self.averages, self._earlier, out=self._coming)
        self._coming *= lead
        self._coming += self.averages
        self._soften()

    def elastic_response(self, u: Floats) -> tuple[Floats, float]:
        """The uncracked stresses for a load of 1, and the multiple of `u` at first cracking.

        `u` is the response to the load pattern, with pattern · u = 1.
        """
        small = 1e-6 * self.layout.depth / np.abs(u).max()  # far from cracking
        force, undo = np.zeros(self.size), self.checkpoint()
        self.internal_forces(small * u, force)
        self._commit()
        cells = self.cells.copy()
        undo()
        stress = cells[:, softening.MEAN_STRESS : softening.MEAN_STRESS + 6]
        normal = cells[:, softening.NORMAL : softening.NORMAL + 3]
        pairs = np.hstack([normal**2, 2 * normal * np.roll(normal, -1, axis=1)])
        pull = max((stress * pairs).sum(axis=1).max(), _SPLITTING * np.abs(stress).max())
        return stress / (force @ u), small * self.law.tensile / float(pull)

    def restrain_corners(self, elastic_stress: Floats) -> None:
        """At an inside corner in compression, each member restrains the other as a plate would."""
        centres, thickness = shapes.centres(self.layout.mesh), self.layout.thickness
        for corner, squareness in self.layout.corners:
            distance = np.linalg.norm(centres - corner, axis=1)
            if elastic_stress[distance.argsort()[:3], :3].sum() < 0:
                gain = squareness * laws.restraint_gain(distance, thickness, thickness)
                gain += self.layout.gain.clip(max=1)
                self.cells[:, softening.GAIN] = np.maximum(self.cells[:, softening.GAIN], gain)
        self.soften()

    def has_failed(self) -> bool:
        """Whether a crack or crushing is wide enough that a drop in load is more than cracking."""
        damage = self.damage()
        return (
            damage.opening > _FAILED_OPENING or damage.crushing > _FAILED_CRUSHING or damage.sheared
        )

    def damage(self) -> Damage:
        gauge.survey(self.cells, self.bands, self._worst)
        opening, crushing, shortening, limit = self._worst.tolist()
        return Damage(opening, crushing, shortening, limit < math.inf)

    def is_hairline(self) -> bool:
        """Whether it is reinforced, with no crack to be seen and nothing near crushing."""
        damage = self.damage()
        light = damage.shortening * self.law.modulus < _LIGHT_STRESS * self.law.compressive
        return bool(self.bar_count) and light and damage.opening < _HAIRLINE
