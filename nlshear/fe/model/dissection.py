"""Ordering the unknowns, so that the stiffness matrix has a sparse factor.

The body is cut in two across an axis. The unknowns on the cut come after those of its halves, which
then never couple. A narrow body's halves are ordered from their ends. A wide one's are cut again
and again, which is nested dissection. A group is an array whose every column lists unknowns that
one cell or link couples.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from nlshear.fe.mesh.cells import Floats, Ints
from nlshear_kernels.formulas import WIDTH

_NARROW = {2: 56, 3: 180}  # unknowns across a plane or a solid, up to which one cut is quickest
_LEAF = 64  # unknowns, under which a further cut gains nothing
_CUTS = np.linspace(0.3, 0.7, 9)  # shares of the unknowns that may lie before a cut
_EVEN_CUTS = np.linspace(0.47, 0.53, 5)  # likewise for the first, whose halves run side by side


def dissect(groups: Sequence[Ints], places: Floats, free: NDArray[np.bool_]) -> list[Ints]:
    """The free unknowns of each half, which fill whole tiles, and then those of the seam."""
    coordinates = np.ascontiguousarray(places.T.round(6))
    reach = coordinates.copy()  # the least coordinate of any unknown that each is coupled to
    for group in groups:
        for own, least in zip(coordinates, reach, strict=True):
            np.minimum.at(least, group.ravel(), np.tile(own.take(group).min(axis=0), len(group)))
    every, extents = np.flatnonzero(free), np.array([coordinates, reach])
    widths = [_width(*np.sort(own.take(every, axis=1))) for own in extents.swapaxes(0, 1)]
    axis, narrow = widths.index(min(widths)), min(widths) < _NARROW[len(widths)]
    if narrow:
        every = every[np.lexsort([*coordinates.take(every, axis=1), coordinates[axis, every]])]
        extents = extents[:, axis : axis + 1]
    else:
        every = every[np.lexsort(coordinates.take(every, axis=1)[::-1])]

    def visit(unknowns: Ints, order: list[Ints]) -> Ints:
        """Add a piece to the order. Returns its unknowns that fill no tile."""
        if not narrow and len(unknowns) > _LEAF and (pieces := _cut(unknowns, extents, _CUTS)):
            unknowns = joined(pieces, order, order)
        whole = len(unknowns) // WIDTH * WIDTH
        order.append(unknowns[:whole])
        return unknowns[whole:]

    def joined(pieces: tuple[Ints, Ints, Ints], one: list[Ints], other: list[Ints]) -> Ints:
        """Both halves are ordered toward the seam."""
        return np.concatenate([visit(pieces[0], one), visit(pieces[1][::-1], other), pieces[2]])

    first: list[Ints] = []
    second: list[Ints] = []
    pieces = _cut(every, extents, _EVEN_CUTS) or (every[:0], every[:0], every)
    seam = joined(pieces, first, second)
    return [np.concatenate(first), np.concatenate(second), seam]


def _width(levels: Floats, reaches: Floats) -> float:
    """The root mean square of the seam of a cut at each unknown. Both arrays are sorted."""
    some = levels[:: len(levels) // 32 + 1]
    seams = reaches.searchsorted(some) - levels.searchsorted(some)
    return math.sqrt(seams @ seams / len(seams))


def _cut(unknowns: Ints, extents: Floats, shares: Floats) -> tuple[Ints, Ints, Ints] | None:
    """The two halves and the seam of the cut that has the least seam for its evenness."""
    own, count = extents.take(unknowns, axis=2), len(unknowns)
    picks, best, chosen = (shares * count).astype(int), 0.0, None
    for axis, (places, reaches) in enumerate(np.sort(own).swapaxes(0, 1)):
        levels = places.take(picks)
        firsts, with_seams = places.searchsorted(levels), reaches.searchsorted(levels)
        for k, (first, with_seam) in enumerate(
            zip(firsts.tolist(), with_seams.tolist(), strict=True)
        ):
            merit = first * (count - with_seam) / (with_seam - first + 1)
            if merit > best:
                best, chosen = merit, (axis, levels[k])
    if chosen is None:
        return None
    before, beyond = own[0, chosen[0]] < chosen[1], own[1, chosen[0]] >= chosen[1]
    return unknowns[before], unknowns[beyond], unknowns[before == beyond]
