"""A sparse stiffness matrix and its Cholesky factor, laid out for the kernels."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from nlshear.fe.mesh.cells import Floats, Ints
from nlshear.fe.model.dissection import dissect
from nlshear.fe.model.threads import Call, Stage, Team
from nlshear_kernels import arrays, cholesky
from nlshear_kernels.formulas import WIDTH
from nlshear_kernels.layout import Indices, Singles

_SHIFT = 1e-11  # of the diagonal; holds a beam that rocks on one support
_TILE = WIDTH * WIDTH


def aligned(shape: int | tuple[int, ...], kind: DTypeLike = np.float32) -> NDArray[Any]:
    """Zeros that start on a cache line, so that no vector straddles two."""
    size = (shape if isinstance(shape, int) else math.prod(shape)) * np.dtype(kind).itemsize
    room = np.zeros(size + 64, dtype=np.uint8)
    return room[-room.ctypes.data % 64 :][:size].view(kind).reshape(shape)


class Matrix:
    """Symmetric and positive definite. A group's every row lists unknowns that are coupled.

    `numbers` renumbers the unknowns, giving those that are not free the number `count`. A vector is
    (`height`, lanes). The stiffness is added to `entries`, at its `slots`.
    """

    def __init__(
        self, groups: Sequence[Ints], places: Floats, free: NDArray[np.bool_], team: Team
    ) -> None:
        groups = [np.ascontiguousarray(group.T) for group in groups]
        first, second, seam = dissect(groups, places, free)
        self.count = count = len(first) + len(second) + len(seam)
        self.height = height = count // WIDTH + 1
        self.numbers = np.full(len(free), count, dtype=np.int32)
        self.numbers[np.concatenate([first, second, seam])] = np.arange(count)
        self.halves = len(first), len(first) + len(second)
        """The numbers at which each ends."""

        self._keys = _filled([self.numbers.take(group) for group in groups], count, height)
        columns, rows = np.divmod(self._keys, height)
        starts = columns.searchsorted(np.arange(height + 1))
        by_row = np.argsort(rows, kind="stable")
        lefts = by_row[(rows > columns)[by_row]]
        row_starts = rows[lefts].searchsorted(np.arange(height + 1))
        pattern = starts, rows, row_starts, lefts, starts[columns[lefts] + 1]
        self._pattern = tuple(each.astype(np.uint32) for each in pattern)
        self._tiles = aligned((len(rows) + 1, WIDTH, WIDTH), np.float64)
        self.entries = self._tiles.reshape(-1)
        """A factorisation overwrites them. The last tile takes what is added to no unknown."""
        self.gains = np.full((height, WIDTH), 1 + _SHIFT)
        """On the diagonal."""
        self.factor = aligned((len(rows), WIDTH, WIDTH))
        self.operations = float(_TILE * WIDTH * (np.diff(starts) ** 2).sum())
        """Of a factorisation."""
        self.megabytes = (self.factor.nbytes + self.entries.nbytes) / 1e6

        middle, end = (number // WIDTH for number in self.halves)
        *self._own, self._seam = np.split(np.arange(height, dtype=np.uint32), (middle, end))
        if team.parts == 1:  # a column waits for the one before, but not for the other half's
            turns = np.argsort(np.append(np.arange(middle), np.arange(end - middle)), kind="stable")
            self._own = [turns.astype(np.uint32)]
        self._first_of_seam, self._team = int(starts[end]), team

    def slots(self, one: NDArray[Any], other: NDArray[Any]) -> Indices:
        """The places in `entries` that couple these numbers of unknowns."""
        low, high = np.minimum(one, other), np.maximum(one, other)
        column, row = low // WIDTH, high // WIDTH
        tile = self._keys.searchsorted(column.astype(self._keys.dtype) * self.height + row)
        tile[high == self.count] = len(self._keys)
        within = (low - WIDTH * column) * WIDTH + (high - WIDTH * row)
        return np.asarray(tile.astype(np.uint32) * _TILE + within.astype(np.uint32))

    def absolute_sums(self) -> Floats:
        """Of each row's entries. It leaves them without their signs."""
        tiles = np.abs(self._tiles[:-1], out=self._tiles[:-1])
        sums = -tiles[self._pattern[0][:-1]].diagonal(axis1=1, axis2=2)  # which both loops count
        for places, way in zip(
            np.divmod(self._keys, self.height), ("tcr->tc", "tcr->tr"), strict=True
        ):
            np.add.at(sums, places, np.einsum(way, tiles))
        return np.asarray(sums.ravel())

    def clearing(self) -> Stage:
        rows = self.entries.reshape(-1, WIDTH)
        return [[(arrays.clear, rows[a:b])] for a, b in self._team.shares(len(rows))]

    def factorisation(self) -> list[Stage]:
        """Each thread takes a half, and then every other column of the seam as far as it can."""
        seam, parts, end = self._first_of_seam, self._team.parts, len(self.factor)
        places = np.zeros((parts, self.height), dtype=np.uint32)

        def work(columns: Indices, since: int, until: int, part: int) -> list[Call]:
            data = self._pattern, self.gains, places[part], self._tiles, self.factor
            return [(cholesky.factorise, columns, since, until, *data)]

        if parts == 1:
            return [[work(np.append(self._own, self._seam), 0, end, 0)]]
        return [
            [work(own, 0, seam, part) for part, own in enumerate(self._own)],
            [work(self._seam[part::parts].copy(), 0, seam, part) for part in range(parts)],
            [work(self._seam, seam, end, 0)],
        ]

    def substitution(self, given: Singles, x: Singles, factor: Singles) -> list[Stage]:
        """The stages that put a vector's solution in `x`, by `self.factor` or a copy of it."""
        sums, data = aligned((self._team.parts, *x.shape)), (*self._pattern[:2], factor)

        def down(columns: Indices, own: Singles) -> Call:
            return cholesky.forward, columns, *data, own, given, x

        def up(columns: Indices) -> Call:
            return cholesky.backward, columns, *data, x

        if self._team.parts == 1:
            every = np.append(self._own, self._seam)
            return [[[down(every, sums), up(every)]]]
        return [
            [[down(own, sums[part : part + 1])] for part, own in enumerate(self._own)],
            [[down(self._seam, sums), up(self._seam)]],
            [[up(own)] for own in self._own],
        ]


def _filled(groups: list[NDArray[np.int32]], count: int, height: int) -> Ints:
    """The factor's tiles in their order, each as its column times `height` plus its row.

    Eliminating a column couples all of its rows. So it is enough to enter a group in its first
    column, and to hand each column's rows on to the first of them.
    """
    keys = [
        (group.min(axis=0).astype(int) // WIDTH * height + group // WIDTH)[group < count]
        for group in groups
    ]
    every = np.sort(np.concatenate(keys))
    columns, rows = np.divmod(every[np.diff(every, prepend=-1) > 0], height)
    below: list[set[int]] = [set() for _ in range(height)]
    for column, row in zip(columns.tolist(), rows.tolist(), strict=True):
        below[column].add(row)
    found: list[int] = []
    lengths = []
    for column, own in enumerate(below):
        own.discard(column)
        ordered = sorted(own)
        if ordered:
            below[ordered[0]] |= own
        found += column, *ordered
        lengths.append(len(own) + 1)
    return np.asarray(np.repeat(np.arange(height) * height, lengths) + found)
