"""Formulas: numpy code without branches, which a kernel runs on eight cells at once.

Called from Python, a formula is an ordinary function of numbers or arrays. Called from a kernel, it
runs once, as that is compiled, on stand-ins that write a vector instruction for each operation.
Its Python loops and calls leave no trace, and it compiles ten times sooner than a kernel would.

An array that a formula is given is flat, or has WIDTH lanes as its last axis. Places are not
checked. A number takes the precision of the vector that it meets, so constants keep singles single.
"""

import inspect
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from types import SimpleNamespace
from typing import Any, TypeVar, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable
from numpy.lib.mixins import NDArrayOperatorsMixin

WIDTH = 8
Lanes = Any
"""A number, or WIDTH of them."""
Table = Any
"""An array, or the part of one that some of its indices leave."""
Function = TypeVar("Function", bound=Callable[..., Any])

_LANE, _WORD = ir.IntType(32), ir.IntType(64)
_FLOATS = {types.float32: ir.FloatType(), types.float64: ir.DoubleType()}
_RANKS = ir.IntType(1), _WORD, *_FLOATS.values()
_ARITHMETIC = {np.add: "add", np.subtract: "sub", np.multiply: "mul", np.divide: "div"}
_ORDER = {
    np.less: "<",
    np.less_equal: "<=",
    np.greater: ">",
    np.greater_equal: ">=",
    np.equal: "==",
}
_INTRINSICS = {np.absolute: "fabs", np.sqrt: "sqrt", np.exp: "exp", np.copysign: "copysign"}


def formula(function: Function) -> Function:
    """Lets kernels call it. It takes and gives numbers, vectors and tuples, and takes arrays."""

    @cache
    def result(*kinds: Any) -> Any:
        scratch = ir.Function(ir.Module(), ir.FunctionType(ir.VoidType(), ()), "scratch")
        builder = ir.IRBuilder(scratch.append_basic_block())
        return _kind(function(*(_stand_in(None, builder, kind, None) for kind in kinds)))

    def typer(*kinds: Any) -> Any:
        return result(*map(types.unliteral, kinds))

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        given = zip(signature.args, values, strict=True)
        found = function(*(_stand_in(context, builder, *each) for each in given))
        return _packed(context, builder, found)

    typer.__signature__ = inspect.signature(function)  # type: ignore[attr-defined]
    type_callable(function)(lambda context: typer)
    lower_builtin(function, types.VarArg(types.Any))(emit)
    return function


def totals(vectors: Sequence[Lanes]) -> Lanes:
    """The sum of each of WIDTH vectors, as one vector."""
    if not isinstance(vectors[0], _Traced):
        return np.sum(vectors, axis=1)
    within_halves = [0, 2, 8, 10, 4, 6, 12, 14], [1, 3, 9, 11, 5, 7, 13, 15]
    across = [0, 1, 2, 3, 8, 9, 10, 11], [4, 5, 6, 7, 12, 13, 14, 15]
    for left, right in (within_halves, within_halves, across):
        pairs = zip(vectors[::2], vectors[1::2], strict=True)
        vectors = [one.shuffled(other, left) + one.shuffled(other, right) for one, other in pairs]
    return vectors[0]


class _Traced(NDArrayOperatorsMixin):
    """Stands for a number or a vector of the compiled code."""

    def __init__(self, builder: Any, value: Any) -> None:
        self.builder, self.value = builder, value
        self.wide = isinstance(value.type, ir.VectorType)
        self.number = value.type.element if self.wide else value.type

    def __bool__(self) -> bool:
        raise TypeError("A formula cannot branch on its numbers. Use np.where.")

    def __getitem__(self, lane: int) -> "_Traced":
        return _Traced(self.builder, self.builder.extract_element(self.value, _LANE(lane)))

    def shuffled(self, other: "_Traced", lanes: list[int]) -> "_Traced":
        picks = ir.VectorType(_LANE, WIDTH)(lanes)
        return _Traced(self.builder, self.builder.shuffle_vector(self.value, other.value, picks))

    def astype(self, dtype: type) -> "_Traced":
        number = ir.FloatType() if dtype is np.float32 else ir.DoubleType()
        return _Traced(self.builder, _converted(self.builder, self, number, self.wide))

    def sum(self) -> Lanes:
        return totals([self] * WIDTH)[0]

    def __array_function__(self, function: Any, _: Any, given: Any, options: Any) -> Any:
        if function is np.zeros_like:
            return _Traced(self.builder, self.value.type(None))
        if function is not np.where:
            return NotImplemented
        mask = _converted(self.builder, given[0], _RANKS[0], isinstance(given[0], np.ndarray))
        return _Traced(self.builder, self.builder.select(mask, *self._alike(given[1:])))

    def __array_ufunc__(self, ufunc: Any, method: str, *given: Any, out: Any = None) -> Any:
        """A plain 0 or 1 writes no instruction, so code for solids costs no more in a plane."""
        plain = [each if isinstance(each, int | float) else None for each in given]
        if ufunc is np.multiply and (0 in plain or 1 in plain):
            return 0.0 if 0 in plain else given[1 - plain.index(1)]
        if (ufunc is np.add and 0 in plain) or (ufunc is np.subtract and plain[1] == 0):
            return self
        if ufunc is np.divide and plain[1]:
            return self * (1 / plain[1])
        if ufunc is np.power and plain[1] == 2:
            return self * self
        return _Traced(self.builder, self._instruction(ufunc, *self._alike(given)))

    def _alike(self, given: Sequence[Any]) -> list[Any]:
        """In one precision, which is single for a choice between constants."""
        traced = [each for each in given if isinstance(each, _Traced)]
        vectors = [each for each in traced if each.wide]
        numbers = (each.number for each in vectors or traced)
        number = max(numbers, key=_RANKS.index, default=_RANKS[2])
        wide = self.wide or bool(vectors) or any(isinstance(each, np.ndarray) for each in given)
        return [_converted(self.builder, each, number, wide) for each in given]

    def _instruction(self, ufunc: Any, *values: Any) -> Any:
        builder, kind = self.builder, values[0].type
        if ufunc in _ARITHMETIC:
            if kind == _WORD:
                return getattr(builder, _ARITHMETIC[ufunc])(*values)
            return getattr(builder, f"f{_ARITHMETIC[ufunc]}")(*values, flags=["contract"])
        if ufunc in _ORDER:
            return builder.fcmp_ordered(_ORDER[ufunc], *values)
        if ufunc in (np.minimum, np.maximum):
            first = builder.fcmp_ordered("<" if ufunc is np.minimum else ">", *values)
            return builder.select(first, *values)
        if ufunc in _INTRINSICS:
            size = f"v{WIDTH}" * isinstance(kind, ir.VectorType)
            number = getattr(kind, "element", kind).intrinsic_name
            name = f"llvm.{_INTRINSICS[ufunc]}.{size}{number}"
            shape = ir.FunctionType(kind, [kind] * len(values))
            return builder.call(cgutils.get_or_insert_function(builder.module, shape, name), values)
        others = {np.negative: "fneg", np.bitwise_and: "and_", np.right_shift: "lshr"}
        return getattr(builder, others[ufunc])(*values)


def _converted(builder: Any, given: Any, number: Any, wide: bool) -> Any:
    """The compiled code's value for a constant or a stand-in, as one such number or as a vector."""
    vector = ir.VectorType(number, WIDTH)
    if not isinstance(given, _Traced):
        lanes = np.broadcast_to(given, WIDTH).astype(float if number in _RANKS[2:] else int)
        return vector([*map(number, lanes.tolist())]) if wide else number(lanes.item(0))
    value = given.value
    if given.number != number:
        change = builder.fpext if number == _RANKS[3] else builder.fptrunc
        if given.number == _WORD:
            change = builder.sitofp if number in _RANKS else builder.trunc
        value = change(value, vector if given.wide else number)
    if wide and not given.wide:
        first = _Traced(builder, builder.insert_element(vector(ir.Undefined), value, _LANE(0)))
        return first.shuffled(first, [0] * WIDTH).value
    return value


class _Memory:
    """Stands for an array. A row of WIDTH floats is read at once, and one of integers gathers."""

    def __init__(self, builder: Any, pointer: Any, number: Any, strides: list[Any]) -> None:
        self.builder, self.pointer, self.number, self.strides = builder, pointer, number, strides

    def _part(self, index: Any) -> "_Memory":
        indices = index if isinstance(index, tuple) else (index,)
        offset, kept = 0, []
        for each, stride in zip(indices, self.strides, strict=False):
            if isinstance(each, slice):
                kept.append(stride)
            else:
                offset = offset + each * stride
        place = _converted(self.builder, offset, _WORD, False)
        pointer = self.builder.gep(self.pointer, [place], inbounds=True)
        return _Memory(self.builder, pointer, self.number, kept + self.strides[len(indices) :])

    def _address(self) -> Any:
        kind = ir.VectorType(self.number, WIDTH) if self.strides else self.number
        return self.builder.bitcast(self.pointer, kind.as_pointer())

    def ravel(self) -> "_Memory":
        return _Memory(self.builder, self.pointer, self.number, [1])

    def __iter__(self) -> Iterator[Any]:
        return (self[lane] for lane in range(WIDTH))

    def __getitem__(self, index: Any) -> Any:
        builder = self.builder
        if isinstance(index, slice):
            return tuple(self[k] for k in range(index.start or 0, index.stop))
        if isinstance(index, _Memory):
            value = ir.VectorType(self.number, WIDTH)(ir.Undefined)
            for lane, place in enumerate(index):
                value = builder.insert_element(value, self[place].value, _LANE(lane))
            return _Traced(builder, value)
        part, whole = self._part(index), isinstance(self.number, ir.IntType)
        if len(part.strides) > (0 if whole else 1):
            return part
        value = builder.load(part._address(), align=4)
        return _Traced(
            builder, builder.zext(value, _WORD) if whole and self.number != _WORD else value
        )

    def __setitem__(self, index: Any, given: Any) -> None:
        if isinstance(index, slice):
            for k, each in zip(range(index.start or 0, index.stop), given, strict=True):
                self[k] = each
            return
        part = self._part(index)
        value = _converted(self.builder, given, self.number, bool(part.strides))
        self.builder.store(value, part._address(), align=4)

    def __array_ufunc__(self, ufunc: Any, method: str, *given: Any) -> Any:
        if (ufunc, method) != (np.add, "at"):
            return NotImplemented
        for lane, place in enumerate(given[1]):
            self[place] += given[2][lane]
        return None


class _Vector(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Vector({dtype})")


@register_model(_Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Vector) -> None:
        super().__init__(manager, kind, ir.VectorType(_FLOATS[kind.dtype], WIDTH))


def _stand_in(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    """For an argument. Without a context it has no value, and serves to find the result's type."""
    if isinstance(kind, types.BaseTuple):
        parts = cgutils.unpack_tuple(builder, value, len(kind)) if context else [None] * len(kind)
        return tuple(
            _stand_in(context, builder, *each) for each in zip(cast(Any, kind), parts, strict=True)
        )
    if isinstance(kind, types.Record):  # of doubles
        doubles = ir.DoubleType().as_pointer()
        start = builder.bitcast(value, doubles) if context else doubles(None)
        fields = _Memory(builder, start, ir.DoubleType(), [1])
        return SimpleNamespace(**{name: fields[kind.offset(name) // 8] for name in kind.fields})
    if isinstance(kind, types.Array):
        number = _FLOATS.get(kind.dtype) or ir.IntType(kind.dtype.bitwidth)
        array = context.make_array(kind)(context, builder, value) if context else None
        strides: list[Any] = [WIDTH, 1][-kind.ndim :]
        for axis in range(kind.ndim - 2, 0, -1):
            length = builder.extract_value(array.shape, axis) if array else _WORD(1)
            strides.insert(0, _Traced(builder, length) * strides[0])
        return _Memory(builder, array.data if array else number.as_pointer()(None), number, strides)
    if isinstance(kind, _Vector):
        return _Traced(builder, value or ir.VectorType(_FLOATS[kind.dtype], WIDTH)(None))
    kind_here = kind if kind in _FLOATS else types.int64
    if context:
        return _Traced(builder, context.cast(builder, value, kind, kind_here))
    return _Traced(builder, _FLOATS.get(kind_here, _WORD)(None))


def _kind(found: Any) -> Any:
    if found is None:
        return types.none
    if isinstance(found, tuple | list):
        return types.Tuple([*map(_kind, found)])
    number = next((kind for kind, own in _FLOATS.items() if own == found.number), types.int64)
    return _Vector(number) if found.wide else number


def _packed(context: Any, builder: Any, found: Any) -> Any:
    if isinstance(found, tuple | list):
        parts = [_packed(context, builder, each) for each in found]
        return context.make_tuple(builder, _kind(found), parts)
    return context.get_dummy_value() if found is None else found.value


@formula
def item(array: Table, place: int) -> Any:
    """Counting through the array's memory, whatever its shape."""
    return array.ravel()[place]


@formula
def zeros(like: Table) -> Lanes:
    """A vector to sum into, for an array of three axes."""
    return np.zeros_like(like[0, 0])


@formula
def total(vector: Lanes) -> Any:
    return vector.sum()
