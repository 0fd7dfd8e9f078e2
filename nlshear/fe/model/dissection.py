"""Ordering the unknowns by nested dissection, so that the stiffness matrix has a sparse factor.

The body is cut in two across an axis, and each half likewise. The unknowns on a cut come after
those of its halves, which then never couple. A group is an array whose every row lists unknowns
that one cell or link couples.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nlshear.fe.mesh.cells import Floats, Ints
from nlshear_kernels.simd import WIDTH

_LEAF = 40  # unknowns, under which a dense matrix is quicker than a further cut
_CUTS = np.linspace(0.3, 0.7, 9)  # shares of the unknowns that may lie before a cut
_EVEN_CUTS = np.linspace(0.47, 0.53, 5)  # likewise, where each half has a thread


@dataclass(frozen=True, eq=False)
class Tree:
    """Fronts in their order, each after its children. The root is last, and is its own parent."""

    order: Ints
    """The free unknowns."""
    pivots: Ints
    """How many of them each front eliminates: whole tiles, for which the root may lack some."""
    parents: Ints
    ends: tuple[int, ...]
    """Of the fronts of each thread. Those after them join the threads' work."""


def dissect(groups: Sequence[Ints], places: Floats, free: NDArray[np.bool_], parts: int) -> Tree:
    coordinates = np.ascontiguousarray(places.T.round(6))
    reach = coordinates.copy()  # the least coordinate of any unknown that each is coupled to
    for group in groups:
        for own, least in zip(coordinates, reach, strict=True):
            np.minimum.at(least, group.ravel(), own[group].min(axis=1).repeat(group.shape[1]))
    extents = np.concatenate([coordinates, reach])
    fronts: list[Ints] = []
    parents: list[int] = []

    def add(unknowns: Ints, children: list[int]) -> list[int]:
        for child in children:
            parents[child] = len(fronts)
        parents.append(len(fronts))
        fronts.append(unknowns)
        return parents[-1:]

    def visit(unknowns: Ints) -> tuple[Ints, list[int]]:
        """Add a piece's fronts. Returns the unknowns that fill no tile, and the topmost fronts."""
        tops: list[int] = []
        if len(unknowns) > _LEAF and (pieces := _cut(unknowns, extents, _CUTS)):
            (one, tops), (other, more) = visit(pieces[0]), visit(pieces[1])
            unknowns, tops = np.concatenate([one, other, pieces[2]]), tops + more
        whole = len(unknowns) // WIDTH * WIDTH
        return unknowns[whole:], add(unknowns[:whole], tops) if whole else tops

    every = np.lexsort(coordinates[::-1])
    every = every[free[every]]
    pieces = _cut(every, extents, _CUTS if parts == 1 else _EVEN_CUTS)
    first, second, seam = pieces or (every[:0], every[:0], every)
    one, tops = visit(first)
    middle = len(fronts)
    other, more = visit(second)
    ends = (middle, len(fronts))[-parts:]
    if parts > 1:  # the second thread's updates wait in a front of their own
        more = add(every[:0], more)
    add(np.concatenate([one, other, seam]), tops + more)
    pivots = np.array([len(front) for front in fronts])
    pivots[-1] += WIDTH - pivots[-1] % WIDTH
    return Tree(np.concatenate(fronts), pivots, np.array(parents), ends)


def _cut(unknowns: Ints, extents: Floats, shares: Floats) -> tuple[Ints, Ints, Ints] | None:
    """The two halves and the seam of the cut that has the least seam for its evenness."""
    own, count, dimension = extents.take(unknowns, axis=1), len(unknowns), len(extents) // 2
    ordered, picks = np.sort(own, axis=1), (shares * count).astype(int)
    best, chosen = 0.0, None
    for axis in range(dimension):
        levels = ordered[axis].take(picks)
        firsts = ordered[axis].searchsorted(levels).tolist()
        with_seams = ordered[dimension + axis].searchsorted(levels).tolist()
        for k, (first, with_seam) in enumerate(zip(firsts, with_seams, strict=True)):
            merit = first * (count - with_seam) / (with_seam - first + 1)
            if merit > best:
                best, chosen = merit, (axis, levels[k])
    if chosen is None:
        return None
    before, beyond = own[chosen[0]] < chosen[1], own[dimension + chosen[0]] >= chosen[1]
    return unknowns[before], unknowns[beyond], unknowns[before == beyond]
