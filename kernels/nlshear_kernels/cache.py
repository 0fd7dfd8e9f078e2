"""Kernels: functions that are compiled when they are first called, and kept for later runs.

numba is imported by that first call, since importing it takes longer than many an analysis.
"""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cached_property, update_wrapper
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])
Arguments = tuple[Any, ...]
StandIn = Callable[["Kernel", Arguments], Any]

# Everything but the assumption that NaN and infinity never occur: a solver must see them.
_FAST_MATH = {"nsz", "arcp", "contract", "afn", "reassoc"}
_LOADING = 0.7  # seconds of processor time that importing numba and loading a kernel take
_log = logging.getLogger("nlshear")
_announcements: list[str] = []
_stand_in: ContextVar[StandIn | None] = ContextVar("stand_in", default=None)
_postponing = ContextVar("postponing", default=False)


def kernel(function: Function) -> Function:
    """Compile on first call, and keep the machine code on disk."""
    return cast(Function, Kernel(function, fastmath=False))


def light_kernel(function: Function) -> Function:
    """A kernel that may be `interpreted`. Called twice on the same arguments, it does the same."""
    return cast(Function, Kernel(function, light=True, fastmath=False))


def listed(function: Function) -> Function:
    """A kernel that only `calls` runs. It compiles sooner without a way in from Python."""
    return cast(Function, Kernel(function, no_cpython_wrapper=True))


def inlined(function: Function) -> Function:
    """A small function that is compiled into each kernel that calls it."""
    return cast(Function, Kernel(function, fastmath=_FAST_MATH, forceinline=True))


class NotCompiled(Exception):
    """A kernel has no machine code for its arguments yet."""


class Kernel:
    """A function and its compiled forms: one for Python to call, and one for other kernels."""

    def __init__(self, function: Callable[..., Any], light: bool = False, **options: Any) -> None:
        update_wrapper(self, function)
        self.py_func, self.light = function, light
        self.targetoptions = {"error_model": "numpy", "no_cfunc_wrapper": True, **options}
        self.targetoptions.setdefault("_nrt", light)  # only light kernels allocate arrays

    def __call__(self, *arguments: Any) -> Any:
        if stand_in := _stand_in.get():
            return stand_in(self, arguments)
        return self.compiled(*arguments)

    @cached_property
    def compiled(self) -> Any:
        """numba's dispatcher, which also shows the generated code."""
        import numba

        from nlshear_kernels.store import Store

        dispatcher: Any = numba.njit(nogil=True, **self.targetoptions)(self.py_func)
        dispatcher._cache = Store(self.py_func, _before_compiling)
        return dispatcher

    @cached_property
    def _inner(self) -> Any:
        """Without the code that unpacks Python's objects, which is much of a small kernel's."""
        import numba

        options = {**self.targetoptions, "no_cpython_wrapper": True}
        return numba.njit(**options)(self.py_func)

    @property
    def _numba_type_(self) -> Any:
        """What numba takes this for, where another kernel calls it."""
        return self._inner._numba_type_

    def interpret(self, arguments: Arguments) -> Any:
        """Run as plain Python, with the kernels that it calls.

        Python raises an error where compiled code goes on with infinity or NaN.
        """
        import numpy as np

        with standing_in(lambda inner, given: inner.py_func(*given)), np.errstate(all="ignore"):
            return self.py_func(*arguments)


@contextmanager
def postponing() -> Iterator[None]:
    """A kernel raises `NotCompiled` in place of compiling code that could be kept on disk."""
    before = _postponing.set(True)
    try:
        yield
    finally:
        _postponing.reset(before)


@contextmanager
def standing_in(stand_in: StandIn) -> Iterator[None]:
    """Hands this thread's calls of kernels to another function."""
    before = _stand_in.set(stand_in)
    try:
        yield
    finally:
        _stand_in.reset(before)


@contextmanager
def interpreted() -> Iterator[None]:
    """Light kernels run as plain Python, until that has taken as long as loading them would.

    This suits a process that makes a few analyses and ends.
    """
    spent = 0.0

    def run(kernel: Kernel, arguments: Arguments) -> Any:
        nonlocal spent
        if not kernel.light:
            return kernel.compiled(*arguments)
        if spent < _LOADING:
            start = time.thread_time()
            with suppress(ArithmeticError, TypeError, ValueError):
                answer = kernel.interpret(arguments)
                spent += time.thread_time() - start
                return answer
            spent = _LOADING
        with announced("Compiling a kernel, which takes a few seconds."):
            return kernel.compiled(*arguments)

    with standing_in(run):
        yield


@contextmanager
def announced(message: str) -> Iterator[None]:
    """Logs the message if a kernel that is called within has to be compiled."""
    _announcements.append(message)
    try:
        yield
    finally:
        _announcements.clear()


def _before_compiling(kept: bool) -> None:
    if _announcements:
        _log.warning("%s%s", _announcements[0], " This happens only once." if kept else "")
        _announcements.clear()
    if kept and _postponing.get():
        raise NotCompiled
