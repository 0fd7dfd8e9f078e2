"""The forces on a beam, and the reactions that an uncracked elastic frame gives to them.

Of all the reactions that balance the loads, the frame takes those of least complementary energy.
The beam deforms in bending, shear and tension; a column does so below the soffit, and is rigid
from there to the beam's axis, at half the section's height.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nlshear.member.beam import Beam

_SHEAR_MODULUS = 5 / 6 / 2.4  # over E: a rectangle's shear area, with Poisson's ratio 0.2
_TAPER_PIECES = 4  # three Gauss points are exact for a prism; a taper needs shorter pieces
_GAUSS_POINTS = np.array([-math.sqrt(0.6), 0.0, math.sqrt(0.6)])
_GAUSS_WEIGHTS = np.array([5, 8, 5]) / 9
Array = NDArray[np.float64]


@dataclass(slots=True, unsafe_hash=True)  # never changed, but a frozen class is slow to make
class Actions:
    """Forces on a beam, upward positive: points as (x, force), lines as (start, end, total)."""

    points: tuple[tuple[float, float], ...]
    lines: tuple[tuple[float, float, float], ...]
    reactions: tuple[float, ...] = ()
    """Also among `points`; in the order of the supports."""
    couples: tuple[tuple[float, float], ...] = ()
    """Of each support as (x, clockwise moment about the beam's axis), if any is a column."""
    thrusts: tuple[float, ...] = ()
    """Of each support, to the right, if any is a column."""

    def shear(self, x: float) -> float:
        """The sum of the upward forces left of x."""
        shear = 0.0
        for at, force in self.points:
            if at < x:
                shear += force
        for start, end, total in self.lines:
            if start < x:
                shear += total * (x - start) / (end - start) if x < end else total
        return shear

    def moment(self, x: float) -> float:
        """Just left of x, where a column's couple makes it jump."""
        moment = 0.0
        for at, force in self.points:
            if at < x:
                moment += force * (x - at)
        for start, end, total in self.lines:
            if end <= x:
                moment += total * (x - (start + end) / 2)
            elif start < x:
                moment += total * (x - start) ** 2 / (2 * (end - start))
        for at, couple in self.couples:
            if at < x:
                moment += couple
        return moment


class Reactions(NamedTuple):
    """What each support puts on the beam's axis: upward, to the right, and clockwise."""

    forces: list[float]
    thrusts: list[float]
    couples: list[float]


def elastic_reactions(beam: Beam, loads: Actions, settled: bool) -> Reactions:
    """Under these loads, and with the supports' settlements if `settled`."""
    xs = np.array([support.x for support in beam.supports])
    count, length = len(xs), beam.end - beam.start
    breaks = [*xs, *(at for at, _ in loads.points), *(x for line in loads.lines for x in line[:2])]
    x, weights = _stations(beam, breaks)
    axial, shear, bending = weights / _stiffnesses(beam, x)

    # The unknowns are each support's force, thrust, and couple over the beam's length.
    x = np.append(x, beam.end + length)  # past the end, where nothing is left over
    past = (x > xs[:, None]).astype(float)
    none = np.zeros_like(past)
    shears, normals = np.vstack([past, none, none]), np.vstack([none, past, none])
    moments = np.vstack([past * (x - xs[:, None]), none, past * length])
    load_shear, load_moment = np.array([(loads.shear(at), loads.moment(at)) for at in x.tolist()]).T

    flexibility = _of_columns(beam, length)
    for unit, weight in ((normals, axial), (shears, shear), (moments, bending)):
        flexibility += unit[:, :-1] * weight @ unit[:, :-1].T
    gaps = shears[:, :-1] @ (shear * load_shear[:-1])
    gaps += moments[:, :-1] @ (bending * load_moment[:-1])
    if settled:
        modulus = beam.concrete.modulus or 4700 * math.sqrt(beam.concrete.fc)  # ACI 318-19, 19.2.2
        gaps[:count] += [modulus * support.settlement for support in beam.supports]

    free = _free_reactions(beam, length)
    balance = np.array([shears[:, -1], moments[:, -1] / length, normals[:, -1]]) @ free
    balance = balance[balance.any(axis=1)]
    unbalanced = [load_shear[-1], load_moment[-1] / length, 0.0][: len(balance)]
    scale, corner = flexibility.max(), np.zeros((len(balance), len(balance)))
    matrix = np.block([[free.T @ flexibility @ free / scale, balance.T], [balance, corner]])
    solved = np.linalg.solve(matrix, -np.append(free.T @ gaps / scale, unbalanced))
    forces, thrusts, couples = (free @ solved[: free.shape[1]]).reshape(3, count)
    return Reactions(forces.tolist(), thrusts.tolist(), (couples * length).tolist())


def _stations(beam: Beam, breaks: Sequence[float]) -> tuple[Array, Array]:
    """Gauss points along the beam, and their weights."""
    cuts = np.unique([*breaks, *beam.soffit_corners])
    if beam.soffit:
        cuts = np.unique(np.linspace(cuts[:-1], cuts[1:], _TAPER_PIECES + 1))
    halves = np.diff(cuts)[:, None] / 2
    points = cuts[:-1, None] + halves * (1 + _GAUSS_POINTS)
    return points.ravel(), (halves * _GAUSS_WEIGHTS).ravel()


def _stiffnesses(beam: Beam, x: Array) -> Array:
    """Rows of EA, GA and EI at each x, over E."""
    sections = [beam.section_at(at) for at in x] if beam.soffit else [beam.section_at()]
    return np.array([(s.area, _SHEAR_MODULUS * s.width * s.height, s.inertia) for s in sections]).T


def _of_columns(beam: Beam, length: float) -> Array:
    """The columns' flexibility, times E."""
    count = len(beam.supports)
    flexibility = np.zeros((3 * count, 3 * count))
    for index, support in enumerate(beam.supports):
        if column := support.column:
            force, sway = index, [count + index, 2 * count + index]
            area = support.plate * support.plate_width
            flexibility[force, force] = column.height / area
            flexibility[sway[0], sway[0]] = column.height / (_SHEAR_MODULUS * area)
            below = beam.base_below_axis(support) - column.height * (1 + _GAUSS_POINTS) / 2
            moments = np.array([below, np.full(3, length)])
            weights = _GAUSS_WEIGHTS * column.height / 2 / (area * support.plate**2 / 12)
            flexibility[np.ix_(sway, sway)] += moments * weights @ moments.T
    return flexibility


def _free_reactions(beam: Beam, length: float) -> Array:
    """A column of the matrix for each way in which a support can act."""
    force, thrust, couple = np.eye(3 * len(beam.supports)).reshape(3, len(beam.supports), -1)
    ways = list(force)
    for index, support in enumerate(beam.supports):
        if support.column and support.column.base == "fixed":
            ways += [thrust[index], couple[index]]
        elif support.column:
            ways.append(thrust[index] - couple[index] * beam.base_below_axis(support) / length)
    return np.array(ways).T
