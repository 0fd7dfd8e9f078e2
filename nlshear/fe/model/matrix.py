"""A sparse stiffness matrix and its Cholesky factor, laid out for the kernels."""

import math
from collections.abc import Sequence
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from nlshear.fe.mesh.cells import Floats, Ints
from nlshear.fe.model.dissection import Tree, dissect
from nlshear.fe.model.threads import Program, Stage, Team
from nlshear_kernels import cholesky as at
from nlshear_kernels.cholesky import Singles
from nlshear_kernels.simd import WIDTH

_triangle = cache(np.tril_indices)


def aligned(shape: int | tuple[int, ...], kind: DTypeLike = np.float64) -> NDArray[Any]:
    """Zeros that start on a cache line, so that no vector straddles two."""
    size = (shape if isinstance(shape, int) else math.prod(shape)) * np.dtype(kind).itemsize
    room = np.zeros(size + 64, dtype=np.uint8)
    return room[-room.ctypes.data % 64 :][:size].view(kind).reshape(shape)


class Matrix:
    """Symmetric and positive definite. A group's every row lists unknowns that are coupled.

    `numbers` renumbers the unknowns, giving those that are not free the number `count`. Vectors
    have `length` entries. Each thread adds to its own row of `entries`, which starts with the
    diagonal, and in which `slots` has the lower triangle of each row of each group.
    """

    def __init__(
        self, groups: Sequence[Ints], places: Floats, free: NDArray[np.bool_], team: Team
    ) -> None:
        tree = dissect(groups, places, free, team.parts)
        self.count, self.length = len(tree.order), int(tree.pivots.sum())
        self.numbers = np.full(len(free), self.count)
        self.numbers[tree.order] = np.arange(self.count)
        self.slots, self.columns, self.rows = self._pattern([self.numbers[g] for g in groups])
        self.entries = np.zeros((team.parts, self.length + len(self.rows) + 1))
        self._lay_out(tree)
        self._team = team
        shared = self.entries, self._places, self._relative, self._work
        own = [
            [(at.factorise, fronts, *shared, room, self.factor)]
            for fronts, room in zip(self._fronts, [*self._rooms, self._rooms[0]], strict=True)
        ]
        self._factorise = Program(team, own[:-1], own[-1:])

    def _pattern(self, groups: list[Ints]) -> tuple[list[NDArray[np.uint32]], Ints, Ints]:
        """The slots, and the columns and rows of the entries below the diagonal."""
        length, keys = self.length, []
        for group in groups:
            one, other = (group.take(index, axis=1) for index in _triangle(group.shape[1]))
            low, high = np.minimum(one, other), np.maximum(one, other)
            key = np.where(low == high, low, (low + 1) * length + high)
            keys.append(np.where(high < self.count, key, length * (length + 1)))
        every = [np.append(np.arange(length), length * (length + 1)), *map(np.ravel, keys)]
        distinct = _distinct(np.concatenate(every))
        slots = [distinct.searchsorted(key).astype(np.uint32) for key in keys]
        return slots, *np.divmod(distinct[length:-1] - length, length)

    def _lay_out(self, tree: Tree) -> None:
        """Find the fronts' boundaries, and give everything its place."""
        pivots, parents, count = tree.pivots, tree.parents, len(tree.pivots)
        ends = np.cumsum(pivots)
        starts = self.columns.searchsorted(np.append(0, ends))
        boundaries = _boundaries(np.split(self.rows, starts[1:-1]), ends, parents)
        real = np.array([len(rows) for rows in boundaries])
        padded = -(-real // WIDTH) * WIDTH
        sizes, first_row = pivots + padded, np.cumsum(real) - real
        unknowns = np.concatenate(boundaries)
        keys = np.repeat(np.arange(count), real) * self.length + unknowns

        def row_in(fronts: Ints, unknowns: Ints) -> Ints:
            beyond = keys.searchsorted(fronts * self.length + unknowns) - first_row[fronts]
            end = ends[fronts]
            return np.asarray(pivots[fronts] + np.where(unknowns < end, unknowns - end, beyond))

        # The rows that fill a boundary's last tile repeat its first, and add zeros to that.
        owner = np.repeat(np.arange(count), padded)
        index = np.arange(len(owner)) - (np.cumsum(padded) - padded)[owner]
        rows = unknowns[first_row[owner] + index * (index < real[owner])]
        self._rows = rows.astype(np.uint32)
        self._relative = row_in(parents[owner], rows).astype(np.uint32)

        levels = _levels(tree)
        largest = np.zeros(levels.max() + 2, dtype=np.int64)
        np.maximum.at(largest, levels + 1, sizes)
        places, vectors = np.cumsum(largest**2), np.cumsum(largest)
        tiles = pivots * sizes - pivots * (pivots - WIDTH) // 2
        table = np.zeros((count, at.COLUMNS), dtype=np.int64)
        table[:, at.FIRST], table[:, at.PIVOTS], table[:, at.SIZE] = ends - pivots, pivots, sizes
        table[:, at.PLACE], table[:, at.VECTOR] = places[levels], vectors[levels]
        inherited = table[parents][:, (at.SIZE, at.PLACE, at.VECTOR)]
        table[:, (at.PARENT_SIZE, at.PARENT_PLACE, at.PARENT_VECTOR)] = inherited
        table[:, at.BOUNDARY] = np.cumsum(padded) - padded
        table[:, at.FACTOR] = np.cumsum(tiles) - tiles
        table[:, at.ENTRIES] = self.length + starts[:-1]
        table[:, at.ENTRIES_END] = self.length + starts[1:]
        self._fronts = np.split(table, tree.ends)

        diagonal = np.arange(self.length)
        columns, rows = np.append(diagonal, self.columns), np.append(diagonal, self.rows)
        owner = np.repeat(np.arange(count), pivots)[columns]
        within = (columns - (ends - pivots)[owner]) * sizes[owner] + row_in(owner, rows)
        self._places = (places[levels][owner] + within).astype(np.uint32)

        room = at.PANEL + int((pivots * sizes).max())
        self._rooms = [int(places[-1]) + part * room for part in range(len(tree.ends))]
        self._work = aligned(self._rooms[-1] + room)
        self._sums = aligned(int(vectors[-1]), np.float32)
        self._own = aligned((len(tree.ends), 2 * int(sizes.max())), np.float32)
        self.factor = aligned(int(tiles.sum()), np.float32)
        self._set_constants()
        self.operations = float((sizes**3 - padded**3).sum()) / 3
        """Of a factorisation."""
        self.megabytes = (self.factor.nbytes + self._work.nbytes) / 1e6

    def _set_constants(self) -> None:
        for room in self._rooms:
            self._work[room + at.LOWER :][: at.TILE] = np.tri(WIDTH).T.ravel()
            self._work[room + at.IDENTITY :][: at.TILE] = np.eye(WIDTH).ravel()

    def factorise(self) -> bool:
        """False if the matrix is not positive definite. It leaves `entries` as zeros."""
        self.entries[0, self.count : self.length] = 1.0
        self._factorise()
        if any(self._work[room + at.FAILED] for room in self._rooms):
            self._work.fill(0.0)
            self._set_constants()
            return False
        return True

    def substitution(self, vector: Floats, x: Singles, factor: Singles) -> list[Stage]:
        """The stages that put a vector's solution in `x`, by `self.factor` or a copy of it."""
        down, up = [], []
        for fronts, own in zip(self._fronts, [*self._own, self._own[0]], strict=True):
            down.append([(at.forward, fronts, factor, self._relative, self._sums, vector, x)])
            up.append([(at.backward, fronts, factor, self._rows, own, x)])
        return [down[:-1], [[*down[-1], *up[-1]]], up[:-1]]

    def solve(self, vector: Floats) -> None:
        """Overwrite the vector's first `count` entries with the solution."""
        given, answer, program = self._solver
        given[: self.count] = vector[: self.count]
        program()
        vector[: self.count] = answer[: self.count]

    @cached_property
    def _solver(self) -> tuple[Floats, Singles, Program]:
        given, answer = aligned(self.length), aligned(self.length, np.float32)
        return given, answer, Program(self._team, *self.substitution(given, answer, self.factor))


def _distinct(values: Ints) -> Ints:
    """Like `np.unique` but quicker, and it sorts its argument."""
    values.sort()
    keep = np.ones(len(values), dtype=bool)
    np.not_equal(values[1:], values[:-1], out=keep[1:])
    return values[keep]


def _boundaries(rows: list[Ints], ends: Ints, parents: Ints) -> list[Ints]:
    """The later unknowns that each front's pivots are coupled to, directly or by its children."""
    found, boundaries = [[own] for own in rows], []
    for own, end, parent in zip(found, ends.tolist(), parents.tolist(), strict=True):
        every = np.concatenate(own)
        boundaries.append(_distinct(every[every >= end]))
        found[parent].append(boundaries[-1])
    return boundaries


def _levels(tree: Tree) -> Ints:
    """Fronts of one level are never in use at once, and share a place."""
    parents = tree.parents.tolist()
    depths = [0] * len(parents)
    for front in range(len(parents) - 2, -1, -1):
        depths[front] = depths[parents[front]] + 1
    levels = np.array(depths)
    levels[tree.ends[0] : -1] += levels.max()
    return levels
