"""Compiling the kernels that a job needs, on several cores at once.

calls.json lists the kernels that each kind of job calls, the largest first, with the
types of their arguments; validation/kernel_calls.py writes it. Helper processes compile them and
leave the code on disk. Nothing rests on the list or on the helpers: a kernel that they miss is
compiled when it is first called.
"""

import gc
import json
import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from queue import SimpleQueue
from threading import Thread
from typing import Any

import numba
import numpy as np
from numba import types

from nlshear_kernels.cache import NotCompiled, postponing

CALLS = Path(__file__).with_name("calls.json")
_MOST_CORES = 6  # a helper takes 200 MB, and with more the longest kernel sets the time


def compile_ahead(job: str, rehearsal: Callable[[], object], cores: int) -> None:
    """Run a small job of this kind, after compiling the kind's kernels if it finds one missing."""
    if cores > 1:
        try:
            with postponing():
                rehearsal()
            return
        except NotCompiled:
            calls = json.loads(CALLS.read_text(encoding="utf-8"))
            _compile_all(calls.get(job, []), min(cores, _MOST_CORES))
    rehearsal()


def describe(kind: Any) -> Any:
    """One of numba's types as calls.json holds it."""
    if isinstance(kind, types.Array):
        return {"array": [describe(kind.dtype), kind.ndim, kind.layout]}
    if isinstance(kind, types.Record):
        return {"record": {name: describe(member) for name, member in kind.members}}
    if named := getattr(kind, "instance_class", None):
        return {"named": [f"{named.__module__}.{named.__name__}", describe(tuple(kind))]}
    return [*map(describe, kind)] if hasattr(kind, "__len__") else str(kind)


def described(description: Any) -> Any:
    """The type that `describe` gave this for."""
    match description:
        case {"array": [items, dimensions, order]}:
            return types.Array(described(items), dimensions, order)
        case {"record": members}:
            return numba.from_dtype(np.dtype(list(members.items())))
        case {"named": [name, items]}:
            return types.BaseTuple.from_types(tuple(described(items)), _named(name))
        case [*items]:
            return types.Tuple([*map(described, items)])
    return numba.from_dtype(np.dtype(description))


def _named(name: str) -> Any:
    module, _, attribute = name.rpartition(".")
    return getattr(import_module(module), attribute)


def _compile(call: list[Any]) -> None:
    name, *arguments = call
    with suppress(Exception):  # an error shows if the kernel is called
        _named(name).compiled.compile(tuple(map(described, arguments)))


def _compile_all(calls: list[Any], cores: int) -> None:
    waiting: SimpleQueue[Any] = SimpleQueue()
    for call in [*calls, *[None] * cores]:
        waiting.put(call)
    helpers: list[_Helper] = []
    try:
        with suppress(OSError):
            helpers.extend(_Helper(waiting) for _ in range(min(cores, len(calls)) - 1))
        while call := waiting.get():
            _compile(call)
        for helper in helpers:
            helper.join()
    finally:
        for helper in helpers:
            helper.process.kill()


class _Helper(Thread):
    """Feeds a process with one call at a time, until it comes to None."""

    def __init__(self, waiting: SimpleQueue[Any]) -> None:
        super().__init__(daemon=True)
        self.waiting = waiting
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            text=True,
        )
        self.start()

    def run(self) -> None:
        with suppress(OSError), self.process as process:
            assert process.stdin and process.stdout
            while call := self.waiting.get():
                print(json.dumps(call), file=process.stdin, flush=True)
                if not process.stdout.readline():
                    break
            process.kill()  # it holds nothing, and numba is slow to shut down


if __name__ == "__main__":
    gc.disable()  # it would take a tenth of the time, and this process is short
    for line in sys.stdin:
        _compile(json.loads(line))
        print(flush=True)
