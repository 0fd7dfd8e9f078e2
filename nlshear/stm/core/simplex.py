"""Small dense linear programmes that follow one another, by the dual simplex method.

A truss has a handful of redundants, and its next programme mostly has the same basis as the last.
That takes one small inverse here, in a tenth of the time that HiGHS takes to start.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
OPEN = -1
"""In a basis, stands for a bound so far off that only an unlimited programme reaches it."""
_FAR = 1e5  # that bound; the unknowns are of the order of 1
_MET = 1e-10  # the most by which a row of unit length may be over its bound
_LEAST_PIVOT = 1e-9
_ILL = 1e7  # an inverse with a greater entry is that of a basis which does not suit
_TIE = 1e-13  # added to each price, so that of equal ratios the greatest pivot wins
_STEPS = 50  # for each unknown; about two mostly do


class Corner(NamedTuple):
    x: Array
    basis: list[int]
    """The rows that meet there."""
    inverse: Array
    """Of those rows: how x moves with their bounds."""


def highest_corner(
    rows: Array, bounds: Array, gain: Array, *starts: Sequence[int]
) -> Corner | None:
    """The x of greatest gain · x with rows · x ≤ bounds, from the first basis that is sound.

    None if there is no such x.
    """
    basis, inverse = _first_sound(rows, starts)
    met = bounds[basis]
    for place, price in enumerate((gain @ inverse).tolist()):
        if price < -_TIE:  # the gain lies away from this row
            inverse[:, place] *= -1
            basis[place], met[place] = OPEN, _FAR
    for _ in range(_STEPS * len(gain)):
        x = inverse.dot(met)
        excess = rows.dot(x)
        excess -= bounds
        enters = int(excess.argmax())
        if excess[enters] < _MET or enters in basis:
            return Corner(x, basis, inverse)
        pivots, leaves, least = rows[enters].dot(inverse), OPEN, np.inf
        pairs = zip(gain.dot(inverse).tolist(), pivots.tolist(), strict=True)
        for place, (price, pivot) in enumerate(pairs):
            if pivot > _LEAST_PIVOT and (ratio := (abs(price) + _TIE) / pivot) < least:
                leaves, least = place, ratio
        if leaves == OPEN:
            break
        edge = inverse[:, leaves] / pivots[leaves]
        inverse -= edge[:, None] * pivots
        inverse[:, leaves] = edge
        basis[leaves], met[leaves] = enters, bounds[enters]
    return None


def _first_sound(rows: Array, starts: Sequence[Sequence[int]]) -> tuple[list[int], NDArray[Any]]:
    """The last must be."""
    for basis in starts[:-1]:
        with suppress(np.linalg.LinAlgError, IndexError):
            if np.abs(inverse := np.linalg.inv(rows[basis])).max() < _ILL:
                return list(basis), inverse
    return list(starts[-1]), np.linalg.inv(rows[starts[-1]])
