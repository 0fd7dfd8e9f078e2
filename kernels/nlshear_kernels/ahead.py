"""Compiling the kernels that a job needs, on several cores at once.

calls.json lists the kernels that each kind of job calls, the longest to compile first, with the
kinds of their arguments; validation/kernel_calls.py writes it. Helper processes compile them and
leave the code on disk. Nothing rests on the list or on the helpers: a kernel that they miss is
compiled when it is first called.
"""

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

import numpy as np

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


def describe(value: Any) -> Any:
    """What calls.json holds of an argument: as much as decides its type."""
    if isinstance(value, np.ndarray):
        return f"{value.dtype} {value.ndim}"
    if isinstance(value, np.void):
        return " ".join(["record", *(value.dtype.names or ())])
    if isinstance(value, tuple):
        items = [describe(item) for item in value]
        return {_name(type(value)): items} if hasattr(value, "_fields") else items
    return type(np.asarray(value).item())()


def _example(description: Any) -> Any:
    """An argument of the type described."""
    if isinstance(description, str):
        kind, *rest = description.split()
        if kind == "record":
            return np.zeros(1, [(name, float) for name in rest])[0]
        return np.empty((2,) * int(rest[0]), kind)
    if isinstance(description, dict):
        ((name, items),) = description.items()
        return _named(name)(*_example(items))
    return tuple(map(_example, description)) if isinstance(description, list) else description


def _name(thing: Any) -> str:
    return f"{thing.__module__}.{thing.__name__}"


def _named(name: str) -> Any:
    module, _, attribute = name.rpartition(".")
    return getattr(import_module(module), attribute)


def _compile(call: list[Any]) -> None:
    from numba import typeof

    name, *arguments = call
    with suppress(Exception):  # an error shows if the kernel is called
        _named(name).compiled.compile(tuple(map(typeof, _example(arguments))))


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
    for line in sys.stdin:
        _compile(json.loads(line))
        print(flush=True)
