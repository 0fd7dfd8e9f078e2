"""Pairing many things with many others at once."""

from collections.abc import Iterator

import numpy as np

from nlshear.fe.mesh.cells import TOUCHING, Floats, Ints

_AT_ONCE = 100_000  # pairs, which then stay in the processor's cache


def batches(count: int, partners: int) -> Iterator[slice]:
    """Of things that are each compared with so many others."""
    step = _AT_ONCE // partners + 1
    return (slice(first, first + step) for first in range(0, count, step))


def spanned(low: Floats, high: Floats, places: Floats) -> tuple[Ints, Ints]:
    """Every pair of an interval and one of the ordered places within it."""
    past = places.searchsorted(high)
    counts = past - places.searchsorted(low)
    owners = np.arange(len(low)).repeat(counts)
    return owners, np.arange(len(owners)) + (past - counts.cumsum())[owners]


def changes(values: Ints | Floats, by: float = 0) -> Ints:
    """Where a new value starts, the first included."""
    starts = np.ones(len(values), dtype=bool)
    starts[1:] = np.abs(values[1:] - values[:-1]) > by
    return starts.nonzero()[0]


def nearest(places: Floats, others: Floats) -> tuple[Floats, Ints]:
    """For each place, the distance to the nearest of the others, and its number: the lowest, of
    those that are as near."""
    # |p − o|² is |o|² − 2 p·o, and a part that is the same for every o.
    rows = np.ones((len(places), places.shape[1] + 1))
    rows[:, 1:], moved = places - others[0], (others - others[0]).T
    columns = np.vstack([(moved * moved).sum(axis=0), -2 * moved])
    columns[0] += TOUCHING * np.arange(len(others))
    found = np.concatenate(
        [(rows[some] @ columns).argmin(axis=1) for some in batches(len(places), len(others))]
    )
    return lengths(places - others.take(found, axis=0)), found


def lengths(vectors: Floats) -> Floats:
    """Of each row."""
    return np.asarray(np.sqrt((vectors * vectors).dot(np.ones(vectors.shape[1]))))


def as_complex(points: Floats) -> Floats:
    """Each point of a plane as x + iy."""
    return np.ascontiguousarray(points, dtype=float).view(complex)[:, 0]
