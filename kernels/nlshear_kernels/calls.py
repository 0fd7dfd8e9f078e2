"""Running lists of kernels, on one thread or two, without returning to Python.

A call is a row of words: a compiled kernel's address, and its arguments as numba passes them.
Kernels thus stay apart, each compiled once, and a thread is handed work within a microsecond.
A kernel that is called this way raises nothing, and returns one word at most, which is dropped.
"""

import ctypes
import sys
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from nlshear_kernels.cache import kernel

Words = NDArray[np.int64]
WORDS = 96  # of a call; a function ignores arguments beyond its own
# The threads share a board: its state, the address and number of the calls, and a call that yields.
STATE, _CALLS, _COUNT, _YIELD = range(4)
IDLE, _POSTED, _TAKEN, CLOSED = range(4)
_LOOKS = 2_000  # at the board, or a few microseconds, after which a waiting thread yields its core
_PATIENCE = 2_000  # times that, before the helper rests
_WORD = ir.IntType(64)
_intrinsic: Callable[..., Any] = intrinsic  # whose callers leave out the first argument


def new_board() -> Words:
    board = np.zeros(_YIELD + WORDS, dtype=np.int64)
    board[_YIELD] = _giving_way()
    return board


@cache
def _giving_way() -> int:
    if sys.platform == "win32":
        give_way = ctypes.windll.kernel32.SwitchToThread
    else:
        give_way = ctypes.CDLL(None).sched_yield
    return ctypes.cast(give_way, ctypes.c_void_p).value or 0


def record(numbers: Any) -> Any:
    """A named tuple of floats as one word. A kernel reads it alike, and numba types it sooner."""
    return np.array([tuple(numbers)], [(name, float) for name in numbers._fields])[0]


class Binder:
    """Makes calls. Their arguments are contiguous arrays, integers, `record`s and tuples of those.

    A call holds its arguments' addresses, so they live as long as the binder does.
    """

    def __init__(self) -> None:
        self._known: dict[int, tuple[list[int], Any, object]] = {}

    def table(self, calls: Sequence[tuple[Any, ...]]) -> Words:
        """A row for each kernel with its arguments."""
        table = np.zeros((len(calls), WORDS), dtype=np.int64)
        for index, (function, *arguments) in enumerate(calls):
            words, key, _ = self._words(tuple(arguments))
            table[index, : 1 + len(words)] = _address(function, key), *words
        return table

    def _words(self, value: Any) -> tuple[list[int], Any, object]:
        """With a key to its type, and itself."""
        if type(value) is int:
            return [value], int, value
        if found := self._known.get(id(value)):
            return found
        key: Any
        if type(value) is tuple:
            parts = [self._words(each) for each in value]
            words, key = [word for part in parts for word in part[0]], tuple([p[1] for p in parts])
        elif type(value) is np.void:
            words, key = [np.asarray(value.base).ctypes.data], value.dtype
        else:
            assert value.flags.c_contiguous
            owner = parent = 0
            words = [owner, parent, value.size, value.itemsize, value.ctypes.data]
            words += value.shape + value.strides
            key = value.dtype.char + str(value.ndim)
        found = self._known[id(value)] = words, key, value
        return found


def _type(key: Any) -> Any:
    if isinstance(key, str):
        return types.Array(numba.from_dtype(np.dtype(key[0])), int(key[1:]), "C")
    if isinstance(key, tuple):
        return types.Tuple([_type(each) for each in key])
    return numba.from_dtype(np.dtype(key))


@cache
def _address(function: Any, key: tuple[Any, ...]) -> int:
    signature = tuple(map(_type, key))
    function.compiled.compile(signature)
    compiled = function.compiled.overloads[signature]
    return int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))


@_intrinsic
def _call(typing: Any, row: Any) -> Any:
    """numba's functions take room for a result and for an exception, and then their arguments."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = builder.inttoptr(values[0], _WORD.as_pointer())
        address, *arguments = (builder.load(builder.gep(first, [_WORD(k)])) for k in range(WORDS))
        with builder.goto_entry_block():
            unused = [builder.ptrtoint(builder.alloca(_WORD), _WORD) for _ in range(2)]
        kind = ir.FunctionType(ir.IntType(32), [_WORD] * (WORDS + 1))
        return builder.call(builder.inttoptr(address, kind.as_pointer()), unused + arguments)

    return types.int32(types.int64), emit


@_intrinsic
def _moves(typing: Any, board: Any, old: Any, new: Any) -> Any:
    """Change the board's state if it is `old`, so that the other thread sees all work before it."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        state = context.make_array(board)(context, builder, values[0]).data
        seen = builder.load_atomic(state, "monotonic", 8)
        before = builder.block
        with builder.if_then(builder.icmp_signed("==", seen, values[1])):
            swapped = builder.extract_value(builder.cmpxchg(state, *values[1:], "seq_cst"), 1)
            tried = builder.block
        moved = builder.phi(swapped.type)
        moved.add_incoming(swapped.type(0), before)
        moved.add_incoming(swapped, tried)
        return moved

    return types.boolean(board, types.int64, types.int64), emit


@kernel
def run(board: Words, stages: Words) -> None:
    """A stage is the address of its calls, how many are ours, and how many more the helper's.

    We make the helper's too if it has not begun them, as on a busy machine or with no helper.
    """
    for stage in range(len(stages)):
        first, ours, theirs = stages[stage, 0], stages[stage, 1], stages[stage, 2]
        if theirs:
            board[_CALLS], board[_COUNT] = first + 8 * WORDS * ours, theirs
            _moves(board, IDLE, _POSTED)
        for call in range(ours + theirs):
            if call == ours and not _moves(board, _POSTED, IDLE):
                break
            _call(first + 8 * WORDS * call)
        looks = 0
        while theirs and not _moves(board, IDLE, IDLE):
            looks += 1
            if looks % _LOOKS == 0:
                _call(np.int64(board.ctypes.data) + 8 * _YIELD)


@kernel
def serve(board: Words) -> None:
    """Make the calls that `run` posts, until the board is closed or none has come for a while."""
    looks = 0
    while looks < _PATIENCE * _LOOKS and not _moves(board, CLOSED, CLOSED):
        looks += 1
        if _moves(board, _POSTED, _TAKEN):
            for call in range(board[_COUNT]):
                _call(board[_CALLS] + 8 * WORDS * call)
            _moves(board, _TAKEN, IDLE)
            looks = 0
        elif looks % _LOOKS == 0:
            _call(np.int64(board.ctypes.data) + 8 * _YIELD)
