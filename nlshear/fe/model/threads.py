"""Sharing a large model's work between two threads. NLSHEAR_THREADS=1 keeps it in one.

The work is split by the size of the model alone, so a result does not depend on the threads.
"""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from functools import cache
from itertools import pairwise
from threading import Event, Thread
from typing import Any, cast

import numpy as np
from threadpoolctl import ThreadpoolController

from nlshear.cores import core_count
from nlshear_kernels import calls
from nlshear_kernels.cache import Kernel

Call = tuple[Any, ...]
"""A kernel and its arguments."""
Stage = Sequence[Sequence[Call]]
"""The calls of each of one or two parts, which may run at the same time."""

_REST = 1e-3  # seconds for which a helper without work leaves its core to others
_controller = cache(ThreadpoolController)


def thread_count() -> int:
    return 1 if os.environ.get("NLSHEAR_THREADS") == "1" else min(core_count(), 2)


class Team:
    """Runs the parts of a program's stages: at the same time within `working`."""

    def __init__(self, parts: int) -> None:
        self.parts = parts
        self.board, self.binder = calls.new_board(), calls.Binder()

    def shares(self, count: int) -> list[tuple[int, int]]:
        """The start and end of each part's share of so many things."""
        return list(pairwise(count * part // self.parts for part in range(self.parts + 1)))

    @contextmanager
    def working(self) -> Iterator[None]:
        # BLAS gains nothing from threads on our short vectors, and they would crowd ours.
        with _controller().limit(limits=1, user_api="blas"):
            if min(self.parts, thread_count()) == 1:
                yield
                return
            self.binder.table([(calls.serve, self.board)])  # has this thread load or compile it
            done = Event()
            helper = Thread(target=self._help, args=(done,), daemon=True)
            helper.start()
            try:
                yield
            finally:
                done.set()
                self.board[calls.STATE] = calls.CLOSED
                helper.join()
                self.board[calls.STATE] = calls.IDLE

    def _help(self, done: Event) -> None:
        calls.serve(self.board)
        while not done.wait(_REST):
            calls.serve(self.board)


class Program:
    """Stages that run in turn, on the same arrays each time."""

    def __init__(self, team: Team, *stages: Stage) -> None:
        self._run, self._board = cast(Kernel, calls.run).compiled, team.board
        every = [call for stage in stages for part in stage for call in part]
        table = team.binder.table(every)
        address, rows = table.ctypes.data, []
        for ours, *others in stages:
            theirs = sum(map(len, others))
            rows.append((address, len(ours), theirs))
            address += (len(ours) + theirs) * table.strides[0]
        self.stages = np.array(rows, dtype=np.int64).reshape(-1, 3)
        self._kept: tuple[object, ...] = table, team  # the memory that the addresses are of

    def then(self, *others: "Program") -> "Program":
        joined, every = copy(self), (self, *others)
        joined.stages, joined._kept = np.concatenate([each.stages for each in every]), every
        return joined

    def __call__(self) -> None:
        self._run(self._board, self.stages)
