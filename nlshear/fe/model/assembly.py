"""The finite element model of a layout: its unknowns, internal forces, stiffness and history."""

from typing import NamedTuple

import numpy as np

from nlshear.fe import laws
from nlshear.fe.mesh import shapes
from nlshear.fe.mesh.cells import Floats
from nlshear.fe.mesh.layout import Layout
from nlshear.fe.model import boundary, links, nearby_steel
from nlshear.fe.model.averaging import Averager
from nlshear.fe.model.continuum import Continuum, blocks_for, by_cell
from nlshear.fe.model.critical_crack import CriticalCrack
from nlshear.fe.model.matrix import Matrix, aligned
from nlshear.fe.model.rigid import FreeMotions
from nlshear.fe.model.rupture import Rupture
from nlshear.fe.model.supports import Supports
from nlshear.fe.model.threads import Call, Program, Team
from nlshear_kernels import arrays, softening
from nlshear_kernels.calls import record
from nlshear_kernels.formulas import WIDTH
from nlshear_kernels.layout import LINK_TANGENT, MATERIAL_FIELDS, TENSILE, Singles
from nlshear_kernels.softening import CELL_COLUMNS, SOURCES, Concrete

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
        self.size = matrix.count + 1
        self.node_dofs = matrix.numbers[: mesh.nodes.size].reshape(-1, dimension)

        # What a step changes is in one table, so that it is soon saved.
        ends = np.cumsum([MATERIAL_FIELDS[dimension], CELL_COLUMNS, SOURCES, SOURCES])
        blocks = blocks_for(count) + blocks_for(len(volumes) - count + 1)
        table = aligned((ends[-1], blocks, WIDTH))
        materials, cells, averages, earlier = np.split(table, ends[:-1])
        self._changing, self._saved = table[TENSILE:], np.empty_like(table[TENSILE:])
        dofs = matrix.numbers[coupled[0]]
        self.continuum = Continuum(
            layout, law.modulus, dofs, slopes, volumes, materials, matrix, team
        )
        self.link_set = links.LinkSet(groups, matrix)
        self.u = aligned(matrix.height * WIDTH, np.float64)
        """The displacements."""
        self.forces = aligned((team.parts, self.u.size))
        """What `evaluate` adds to: a row for each thread, which its reader leaves as zeros."""
        self.links = self.link_set.table
        self.supports.table = self.links[len(self.links) - len(self.supports.links) :]

        loads = boundary.load_vectors(layout, self.node_dofs, volumes[:count], self.size)
        self.pattern, self.held, self.weight = loads
        self.free_motions = FreeMotions(mesh.nodes, self.node_dofs, self.supports.links, loads)

        matrix.gains.reshape(-1)[self.free_motions.pins] = 2.0

        length, sizes = laws.CALIBRATED.averaging_length * layout.depths, sizes[:count].sum(axis=1)
        self._averager = Averager(layout.mesh, sizes, length, layout.mirrors, averages, team)
        self.cells, self.averages = by_cell(cells, count), by_cell(averages, count)
        cells[softening.GAIN], cells[softening.LIMIT] = 1.0, np.inf
        self.cells[:, softening.GAIN] = layout.gain
        nearby_steel.describe(layout, self._averager, self.cells)
        self.critical_crack = CriticalCrack(layout, self.volumes, law, cells, self.link_set.columns)
        band, tables = self._averager.band, (averages, cells, materials)
        self.rupture = Rupture(
            layout, law.compressive, band, self.bar_ratios, self.link_set, tables
        )
        self.bands = band.copy()
        """(cells,): the length over which each cell's damage counts; none in stubs."""
        self.bands[layout.stubs] = 0.0
        self._bind(materials, cells, averages, earlier)
        self.soften()

    def _bind(
        self, materials: Singles, cells: Singles, averages: Singles, earlier: Singles
    ) -> None:
        """The model's programs. Each thread has the cells of its blocks, and half of the links."""
        continuum, team, u, matrix = self.continuum, self.team, self.u, self.matrix
        pulls = continuum.add_forces(u, self.forces), self.link_set.add_forces(team, u, self.forces)
        self.evaluate = Program(team, list(zip(*pulls, strict=True)))
        """Brings every point and link to `u`, and adds to `forces`."""
        apart, rest = continuum.add_stiffness(u)
        rest.append(self.link_set.add_stiffness())
        self.assemble = Program(team, matrix.clearing(), apart, [rest])
        self.factorise = self.assemble.then(Program(team, *matrix.factorisation()))
        """Both are for the stiffness at the displacements that were last evaluated."""

        self._lead, tables = np.zeros(1), (averages, earlier, cells, materials)
        softens = softening.soften, continuum.axes, record(self.law), self._lead, tables
        self._soften = Program(team, [[(*softens, *blocks)] for blocks in continuum.shares])
        measures = [
            [
                (arrays.copy, self._changing, self._saved, *blocks),
                (arrays.copy, averages, earlier, *blocks),
                *continuum.commit(part, u, cells, averages),
            ]
            for part, blocks in enumerate(continuum.shares)
        ]
        measures[-1] += self.link_set.commit()
        # The last thread breaks steel while the first judges the sections.
        judges: list[list[Call]] = [[] for _ in measures]
        judges[0] += self.critical_crack.judge
        judges[-1].append(self.rupture.update)
        self._commit = Program(team, measures).then(self._averager.program, Program(team, judges))
        bands, self._worst = aligned((blocks_for(self.count), WIDTH)), np.zeros(4)
        bands.reshape(-1)[: self.count] = self.bands
        self._damage: Damage | None = None
        self._survey = Program(team, [[(softening.survey, cells, bands, self._worst)]])

    def internal_forces(self, u: Floats, out: Floats) -> None:
        """Bring every point and link to the displacements `u`, and sum their forces."""
        self.u[: self.size] = u
        self.evaluate()
        np.add.reduce(self.forces[:, : self.size], out=out)
        self.forces.fill(0.0)
        out[-1] = 0.0

    def greatest_stiffness(self) -> Floats:
        """For each unknown, a bound on the force that moves of up to 1 can put on it.

        It is for the unloaded model, with the links twice over, as tension stiffening makes bars.
        """
        self.internal_forces(np.zeros(self.size), np.zeros(self.size))
        self.link_set.columns[LINK_TANGENT] *= 2
        self.assemble()
        return self.matrix.absolute_sums()

    def commit(self) -> None:
        """Make the last state part of the history, and measure its cracking and crushing."""
        self._commit()
        self.critical_crack.follow()
        self._damage = None

    def undo(self) -> None:
        """Return to before the last `commit`."""
        end = blocks_for(self.count)
        self._changing[:, :end] = self._saved[:, :end]
        self.continuum.undo()
        self.link_set.undo()
        self._damage = None

    def soften(self, lead: float = 1.0) -> None:
        """Lower the strengths to suit the state to come: that committed, plus `lead` × its change.

        Strengths that lagged a step behind would overstate the peak by several per cent.
        """
        self._lead[0], self._damage = lead, None
        self._soften()

    def elastic_response(self, u: Floats) -> tuple[Floats, float]:
        """The uncracked stresses for a load of 1, and the multiple of `u` at first cracking.

        `u` is the response to the load pattern, with pattern · u = 1.
        """
        small = 1e-6 * self.layout.depth / np.abs(u).max()  # far from cracking
        force, before = np.zeros(self.size), self.u.copy()
        self.internal_forces(small * u, force)
        self._commit()
        cells = self.cells.astype(float)
        self.undo()
        self.u[:] = before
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
        if self._damage is None:
            self._survey()
            opening, crushing, shortening, limited = self._worst.tolist()
            self._damage = Damage(opening, crushing, shortening, limited > 0)
        return self._damage

    def is_hairline(self) -> bool:
        """Whether it is reinforced, with no crack to be seen and nothing near crushing."""
        damage = self.damage()
        light = damage.shortening * self.law.modulus < _LIGHT_STRESS * self.law.compressive
        return bool(self.bar_count) and light and damage.opening < _HAIRLINE
