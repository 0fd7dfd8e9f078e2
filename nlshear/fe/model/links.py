"""Bars and bond as links: springs whose strain is a weighted sum of unknowns."""

from dataclasses import dataclass
from itertools import groupby

import numpy as np

from nlshear.fe.laws import STIFFENING_REACH, tension_stiffening
from nlshear.fe.mesh import shapes
from nlshear.fe.mesh.cells import Floats, Ints, Mesh
from nlshear.fe.mesh.layout import STUB_GAIN, Bar, Layout
from nlshear.fe.mesh.search import nearest
from nlshear.fe.model.continuum import blocks_for, by_cell
from nlshear.fe.model.matrix import Matrix, aligned
from nlshear.fe.model.steel import Steel
from nlshear.fe.model.threads import Call, Team
from nlshear.mechanics.bond import END_SHARE, bond_strength
from nlshear.member.materials import STEEL_MODULUS
from nlshear_kernels import arrays
from nlshear_kernels import links as kernels
from nlshear_kernels.formulas import WIDTH
from nlshear_kernels.layout import (
    LINK_COLUMNS,
    LINK_MODULUS,
    LINK_PLASTIC,
    LINK_TRIAL_PLASTIC,
    LINK_ULTIMATE,
    LINK_YIELD,
    Singles,
)
from nlshear_kernels.softening import Concrete

_END_SLIP = {"full": 0.001, "head": 0.1, "hook": 0.25, "straight": 1.0}  # mm, at their strength
_BOND_SLIP = 0.1  # mm, at the bond strength


@dataclass(frozen=True, eq=False)
class Links:
    """Links with equally many unknowns each."""

    dofs: Ints
    weights: Floats
    table: Floats
    """The columns of `layout`."""


class LinkSet:
    """All the links of a model, laid out for the kernels. Unknowns without weight are left out."""

    def __init__(self, groups: list[Links], matrix: Matrix) -> None:
        count = sum(len(group.dofs) for group in groups)
        widest, blocks = (
            max((group.dofs.shape[1] for group in groups), default=0),
            blocks_for(count),
        )
        self.columns = aligned((LINK_COLUMNS, blocks, WIDTH), np.float64)
        self.columns[[LINK_MODULUS, LINK_YIELD]] = 1.0  # for the lanes that only fill a block
        self.table, self._saved = by_cell(self.columns, count), np.empty_like(self.columns)
        """(links, columns)"""
        dofs, weights = np.zeros((blocks * WIDTH, widest), int), np.zeros((blocks * WIDTH, widest))
        first = 0
        for group in groups:
            own = slice(first, first := first + len(group.dofs)), slice(group.dofs.shape[1])
            dofs[own], weights[own], self.table[own[0]] = group.dofs, group.weights, group.table
        dofs = np.where(weights != 0, matrix.numbers[dofs], matrix.count).astype(np.uint32)
        dofs, weights = (a.reshape(blocks, WIDTH, widest).swapaxes(1, 2) for a in (dofs, weights))
        used = (dofs < matrix.count).any(axis=2)
        self._owners = np.nonzero(used)[0]
        starts = self._owners.searchsorted(np.arange(blocks + 1)).astype(np.uint32)
        self._terms = starts, *(np.ascontiguousarray(a[used]) for a in (dofs, weights))
        self._matrix = matrix

    def add_forces(self, team: Team, u: Floats, forces: Singles) -> list[Call]:
        """For each part of the team, which has its own row of `forces`."""
        return [
            (kernels.add_forces, self._terms, self.columns, *blocks, u, own)
            for own, blocks in zip(forces, team.shares(self.columns.shape[1]), strict=True)
        ]

    def add_stiffness(self) -> Call:
        """Each of a block's rows is coupled to those up to itself."""
        starts, dofs, _ = self._terms
        firsts = starts[self._owners].astype(int)
        lengths = np.arange(len(firsts)) - firsts + 1
        others = np.arange(lengths.sum()) + np.repeat(firsts + lengths - lengths.cumsum(), lengths)
        slots = self._matrix.slots(np.repeat(dofs, lengths, axis=0), dofs[others])
        return kernels.add_stiffness, self._terms, self.columns, slots, self._matrix.entries

    def commit(self) -> list[Call]:
        """Save the links, and make their last plastic strains part of their history."""
        now, saved = (
            each.view(np.float32).reshape(LINK_COLUMNS, 2 * each.shape[1], WIDTH)
            for each in (self.columns, self._saved)
        )
        trial, plastic = (now[k : k + 1] for k in (LINK_TRIAL_PLASTIC, LINK_PLASTIC))
        return [(arrays.copy, *pair, 0, now.shape[1]) for pair in ((now, saved), (trial, plastic))]

    def undo(self) -> None:
        self.columns[:] = self._saved


def links_of(
    layout: Layout, mesh: Mesh, ratios: list[float], law: Concrete
) -> tuple[list[Links], list[Links]]:
    """Those of the bars and of the bond. Slips are numbered after the nodes."""
    if not layout.bars:
        return [], []
    steel, dimension = Steel.of(layout), mesh.nodes.shape[1]
    nodes, count = mesh.cells.take(steel.cells, axis=0), len(steel.cells)
    corners = mesh.nodes.take(np.concatenate([nodes, nodes]), axis=0)
    shares = shapes.located(corners, np.concatenate([steel.starts, steel.ends]))[1]
    rates = steel.along / steel.lengths[:, None] ** 2
    weights = ((shares[count:] - shares[:count])[:, :, None] * rates[:, None]).reshape(count, -1)
    stiffening = np.array([tension_stiffening(law, 1 / ratio) if ratio else 0 for ratio in ratios])
    gain = np.where(layout.is_stub[steel.cells], STUB_GAIN, 1.0)
    columns = STEEL_MODULUS, gain * steel.fy, steel.areas * steel.lengths, stiffening[steel.bars]
    every = springs(shapes.node_dofs(nodes, dimension), weights, *columns)

    # A bar that slips has an unknown at each point.
    bars, bonds, row, first_slip = [], [], 0, mesh.nodes.size
    for slips, alike in groupby(layout.bars, key=lambda bar: bar.slips):
        first_row = row
        starts: list[int] = []
        for bar in alike:
            own, row = slice(row, row + len(bar.cells)), row + len(bar.cells)
            if slips:
                bonds.append(_bond_links(bar, steel.lengths[own], gain[own], law, first_slip))
                starts += range(first_slip, first_slip + len(bar.cells))
                first_slip += len(bar.points)
        rows = slice(first_row, row)
        dofs, weights = every.dofs[rows], every.weights[rows]
        if slips:
            dofs = np.concatenate([dofs, np.add.outer(starts, (0, 1))], axis=1)
            weights = np.concatenate([weights, (-1, 1) / steel.lengths[rows, None]], axis=1)
        bars.append(Links(dofs, weights, every.table[rows]))
    return bars, bonds


def springs(dofs: Ints, weights: Floats, *columns: Floats | float) -> Links:
    """`columns` are the modulus, yield stress, volume and tension stiffening."""
    table = np.zeros((len(dofs), LINK_COLUMNS))
    for index, column in enumerate(columns):
        table[:, index] = column
    table[:, LINK_ULTIMATE] = table[:, LINK_YIELD]
    return Links(dofs, weights, table)


def steel_ratios(layout: Layout, volumes: Floats) -> list[float]:
    """Each main bar's to the concrete nearer to it than to any other. Zero for a bar with none.

    Bars that lie in one place share their concrete in proportion to their areas.
    """
    steel, count, cells = Steel.of(layout), len(layout.bars), len(volumes)
    middles, areas = steel.middles[steel.main], steel.areas[steel.main]
    if not len(middles):
        return [0.0] * count
    distance, piece = nearest(np.concatenate([shapes.centres(layout.mesh), middles]), middles)
    size, place = (volumes / layout.thickness) ** (1 / middles.shape[1]), piece[cells:]
    within = ((STIFFENING_REACH * layout.depths - distance[:cells]) / size + 0.5).clip(0, 1)
    around = np.bincount(place[piece[:cells]], within * volumes, len(place))[place]
    shares = around * areas / np.bincount(place, areas)[place]
    concrete = np.bincount(steel.bars[steel.main], shares, count).tolist()
    amounts = np.bincount(steel.bars, steel.lengths * steel.areas, count).tolist()
    return [own / near if near else 0.0 for own, near in zip(amounts, concrete, strict=True)]


def _bond_links(bar: Bar, lengths: Floats, gain: Floats, law: Concrete, first_slip: int) -> Links:
    """A bond spring at each point of a bar, and then one for the anchorage at each end."""
    count = len(bar.points)
    strength, limit = np.zeros(count + 2), np.ones(count + 2)
    slip = np.full(count + 2, _BOND_SLIP)
    halves = lengths * bar.by_piece(lambda state: state.left * state.bond) / 2
    strength[: count - 1] = halves * (4 * bar.area / bar.diameter * bond_strength(law.compressive))
    strength[1:count] += strength[: count - 1].copy()
    for row, piece, end in zip((-2, -1), (0, -1), bar.ends, strict=True):
        strength[row], slip[row] = END_SHARE[end] * bar.areas[piece] * bar.fy, _END_SLIP[end]
        limit[row] = gain[piece] if end == "full" else 1
        limit[row] *= bar.ductility.ratio if END_SHARE[end] == 1 else 1
    dofs = np.arange(first_slip, first_slip + count + 2)[:, None]
    dofs[-2], dofs[-1] = dofs[0], dofs[-3]
    return springs(dofs, np.ones(dofs.shape), 1 / slip, limit, strength)
