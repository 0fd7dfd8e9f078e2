"""Sharing a large model's work between two threads. NLSHEAR_THREADS=1 keeps it in one.

The work is split by the size of the model alone, so a result does not depend on the threads.
"""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import pairwise
from threading import Event, Thread
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController

from nlshear.cores import core_count
from nlshear_kernels import calls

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
        self.board = np.zeros(calls.BOARD, dtype=np.int64)

    def shares(self, count: int, unit: int = 1) -> list[tuple[int, int]]:
        """The start and end of each part's share of so many things, in whole units."""
        ends = [count // unit * part // self.parts * unit for part in range(self.parts)]
        return list(pairwise([*ends, count]))

    @contextmanager
    def working(self) -> Iterator[None]:
        # BLAS gains nothing from threads on our short vectors, and they would crowd ours.
        with _controller().limit(limits=1, user_api="blas"):
            done = Event()
            helper = Thread(target=self._help, args=(done,), daemon=True)
            if min(self.parts, thread_count()) > 1:
                helper.start()
            try:
                yield
            finally:
                done.set()

    def _help(self, done: Event) -> None:
        while not done.wait(_REST):
            calls.serve(self.board)


class Program:
    """Stages that run in turn, on the same arrays each time."""

    def __init__(self, team: Team, *stages: Stage) -> None:
        self._board, self._arrays = team.board, stages
        every = [call for stage in stages for part in stage for call in part]
        self._calls = np.array([calls.words(call[0], call[1:]) for call in every], dtype=np.int64)
        address, rows = self._calls.ctypes.data, []
        for ours, *others in stages:
            theirs = sum(map(len, others))
            rows.append((address, len(ours), theirs))
            address += (len(ours) + theirs) * self._calls.strides[0]
        self._stages = np.array(rows, dtype=np.int64)

    def __call__(self) -> None:
        calls.run(self._board, self._stages)
