"""How the kernels of the kinematic theory run before they are compiled.

Compiling them takes as long as some hundreds of analyses in plain Python. So where their machine
code is not on disk, each is interpreted until it has proved worth compiling.
"""

import time
from contextlib import nullcontext, suppress
from functools import cached_property
from typing import Any, cast

from nlshear_kernels.cache import Function, Kernel, NotCompiled, announced, postponing

_PATIENCE = 0.7  # seconds of plain Python in one kernel, before it is compiled
_MOST_CALLS = 50  # in plain Python, so that a long loop soon has even the quick ones compiled
_COMPILING = "Compiling the 2PKT kernels."


class _Equation(Kernel):
    def __call__(self, *arguments: Any) -> Any:
        return self.py_func(*arguments)


class _Entry(Kernel):
    spent, calls = 0.0, 0
    may_interpret = True
    is_announced = False

    @cached_property
    def compiled(self) -> Any:
        """The dispatcher takes this place once it has machine code."""
        return self._starting

    def _starting(self, *arguments: Any) -> Any:
        with announced(_COMPILING):  # leaving it withdraws a caller's, which may come too soon
            pass
        if _Entry.may_interpret and self.spent < _PATIENCE and self.calls < _MOST_CALLS:
            if not self.calls:
                with suppress(NotCompiled), postponing():
                    return self._by_machine_code(arguments)
            start = time.perf_counter()
            # Python raises these where compiled code goes on with infinity or NaN.
            with suppress(ArithmeticError, TypeError, ValueError):
                answer = self.interpret(arguments)
                self.spent += time.perf_counter() - start
                self.calls += 1
                return answer
        with nullcontext() if _Entry.is_announced else announced(_COMPILING):
            _Entry.is_announced = True
            return self._by_machine_code(arguments)

    def _by_machine_code(self, arguments: tuple[Any, ...]) -> Any:
        answer = self._dispatcher(*arguments)
        self.compiled = self._dispatcher
        return answer

    @cached_property
    def _dispatcher(self) -> Any:
        return Kernel(self.py_func, self.light, **self.targetoptions).compiled


def equation(function: Function) -> Function:
    """A function that kernels can call, and that stays plain Python for other callers."""
    return cast(Function, _Equation(function, light=True))


def entry(function: Function) -> Function:
    """A light kernel that nlshear calls."""
    return cast(Function, _Entry(function, light=True, fastmath=False))


def stop_interpreting() -> None:
    """For a process with many analyses ahead: each kernel is compiled when it is next called."""
    _Entry.may_interpret = False
