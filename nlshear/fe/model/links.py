"""Bars and bond as links: springs whose strain is a weighted sum of unknowns."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from nlshear.fe.laws import STIFFENING_REACH, tension_stiffening
from nlshear.fe.mesh import shapes
from nlshear.fe.mesh.cells import Floats, Ints, Mesh
from nlshear.fe.mesh.layout import STUB_GAIN, Bar, Layout
from nlshear.fe.model.matrix import Matrix
from nlshear.fe.model.threads import Call, Team
from nlshear.mechanics.bond import END_SHARE, bond_strength
from nlshear.member.materials import STEEL_MODULUS
from nlshear_kernels import links as kernels
from nlshear_kernels.layout import (
    LINK_COLUMNS,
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
        self.table = _joined((group.table for group in groups), float).reshape(-1, LINK_COLUMNS)
        self._saved = np.empty_like(self.table)
        weights = _joined((group.weights for group in groups), float)
        dofs = matrix.numbers[_joined((group.dofs for group in groups), int)]
        widths = [group.dofs.shape[1] for group in groups for _ in range(len(group.dofs))]
        used = weights != 0
        owners = np.repeat(np.arange(len(widths)), widths)[used]
        self._weights, self._dofs = weights[used], dofs[used].astype(np.uint32)
        self._starts = owners.searchsorted(np.arange(len(widths) + 1)).astype(np.uint32)
        self._matrix, self._firsts = matrix, self._starts[owners].astype(int)

    def add_forces(self, team: Team, u: Floats, forces: Singles) -> list[Call]:
        """For each part of the team, which has its own row of `forces`."""
        shared = self._dofs, self._weights
        return [
            (kernels.add_forces, u, own, self._starts[a:], *shared, self.table[a:b])
            for own, (a, b) in zip(forces, team.shares(len(self.table)), strict=True)
        ]

    def add_stiffness(self) -> Call:
        """Each of a link's unknowns is coupled to those up to itself."""
        lengths = np.arange(len(self._firsts)) - self._firsts + 1
        ends = np.cumsum(lengths)
        others = np.arange(lengths.sum()) + np.repeat(self._firsts + lengths - ends, lengths)
        slots = self._matrix.slots(np.repeat(self._dofs, lengths), self._dofs[others])
        data = self._matrix.entries, slots, self._starts, self._weights, self.table
        return kernels.add_stiffness, *data

    def commit(self) -> None:
        self._saved[:] = self.table
        self.table[:, LINK_PLASTIC] = self.table[:, LINK_TRIAL_PLASTIC]

    def undo(self) -> None:
        self.table[:] = self._saved


def _joined(arrays: Iterable[NDArray[Any]], kind: type) -> NDArray[Any]:
    return np.concatenate([np.zeros(0), *map(np.ravel, arrays)]).astype(kind)


def links_of(
    layout: Layout, mesh: Mesh, ratios: list[float], law: Concrete
) -> tuple[list[Links], list[Links]]:
    """Those of the bars and of the bond. Slips are numbered after the nodes."""
    bars, bonds, first_slip = [], [], mesh.nodes.size
    for bar, ratio in zip(layout.bars, ratios, strict=True):
        stiffening = tension_stiffening(law, 1 / ratio) if ratio else 0.0
        gain = np.where(np.isin(bar.cells, layout.stubs), STUB_GAIN, 1.0)
        bars.append(_bar_links(mesh, bar, gain, stiffening, first_slip))
        if bar.slips:
            bonds.append(_bond_links(bar, gain, law, first_slip))
            first_slip += len(bar.points)
    return bars, bonds


def springs(dofs: Ints, weights: Floats, *columns: Floats | float) -> Links:
    """`columns` are the modulus, yield stress, volume and tension stiffening."""
    table = np.zeros((len(dofs), LINK_COLUMNS))
    for index, column in enumerate(columns):
        table[:, index] = column
    table[:, LINK_ULTIMATE] = table[:, LINK_YIELD]
    return Links(dofs, weights, table)


def _bar_links(mesh: Mesh, bar: Bar, gain: Floats, stiffening: float, first_slip: int) -> Links:
    """A link for each piece. A bar that slips has an unknown at each point, from `first_slip`."""
    nodes = mesh.cells[bar.cells]
    start, end = (
        shapes.values(shapes.natural_coordinates(mesh.nodes[nodes], points))
        for points in (bar.points[:-1], bar.points[1:])
    )
    along = np.diff(bar.points, axis=0)
    length = np.linalg.norm(along, axis=1)
    weights = (end - start)[:, :, None] * (along / length[:, None] ** 2)[:, None, :]
    weights = weights.reshape(len(nodes), -1)
    dofs = shapes.node_dofs(nodes, mesh.nodes.shape[1])
    if bar.slips:
        dofs = np.hstack([dofs, first_slip + np.arange(len(nodes))[:, None] + (0, 1)])
        weights = np.hstack([weights, np.outer(1 / length, (-1, 1))])
    return springs(dofs, weights, STEEL_MODULUS, gain * bar.fy, bar.areas * length, stiffening)


def steel_ratios(layout: Layout, volumes: Floats) -> list[float]:
    """Each main bar's to the concrete nearer to it than to any other. Zero for a bar with none."""
    main = [index for index, bar in enumerate(layout.bars) if bar.main]
    result = [0.0] * len(layout.bars)
    if not main:
        return result
    middles = [(layout.bars[k].points[1:] + layout.bars[k].points[:-1]) / 2 for k in main]
    distance, nearest = KDTree(np.concatenate(middles)).query(shapes.centres(layout.mesh))
    size = (volumes / layout.thickness) ** (1 / layout.mesh.nodes.shape[1])
    within = np.clip((STIFFENING_REACH * layout.depths - distance) / size + 0.5, 0, 1)
    owner = np.repeat(main, [len(points) for points in middles])[nearest]
    concrete = np.bincount(owner, within * volumes, len(result))
    for k in main:
        lengths = np.linalg.norm(np.diff(layout.bars[k].points, axis=0), axis=1)
        result[k] = lengths @ layout.bars[k].areas / concrete[k] if concrete[k] else 0.0
    return result


def _bond_links(bar: Bar, gain: Floats, law: Concrete, first_slip: int) -> Links:
    """A bond spring at each point of a bar, and then one for the anchorage at each end."""
    length = np.linalg.norm(np.diff(bar.points, axis=0), axis=1)
    length *= bar.by_piece(lambda state: state.left * state.bond)
    surface = 4 * bar.area / bar.diameter * (np.append(length, 0) + np.append(0, length)) / 2
    ends = np.array([END_SHARE[end] for end in bar.ends]) * bar.areas[[0, -1]] * bar.fy
    strength = np.concatenate([bond_strength(law.compressive) * surface, ends])
    slip = np.concatenate([np.full(len(surface), _BOND_SLIP), [_END_SLIP[e] for e in bar.ends]])
    dofs = first_slip + np.append(np.arange(len(surface)), (0, len(length)))[:, None]
    limit = np.append(np.ones(len(surface)), np.where(np.equal(bar.ends, "full"), gain[[0, -1]], 1))
    limit[-2:] *= [bar.ductility.ratio if END_SHARE[end] == 1 else 1 for end in bar.ends]
    return springs(dofs, np.ones(dofs.shape), 1 / slip, limit, strength)
