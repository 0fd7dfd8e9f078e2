"""Vectors of eight numbers, which a kernel holds in the processor's vector registers.

A loop written with them needs no vectoriser, so it compiles quickly and has no scalar remainder.
Vectors of one precision add, subtract and multiply, with each other or with a number on the right.
Places count through an array's memory, whatever its shape, and are not checked.

Each function's Python body says what it does. The code below it is what numba compiles instead.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable
from numpy.typing import NDArray

WIDTH = 8
Vector = NDArray[Any]
_INDEX = ir.IntType(32)


def load(array: NDArray[Any], place: int) -> Vector:
    return array.ravel()[place : place + WIDTH].copy()


def store(array: NDArray[Any], place: int, vector: Vector) -> None:
    """In the array's precision."""
    array.ravel()[place : place + WIDTH] = vector


def item(array: NDArray[Any], place: int) -> Any:
    return array.ravel()[place]


def add(array: NDArray[Any], place: int, number: float) -> None:
    array.ravel()[place] += number


def zeros(like: NDArray[Any]) -> Vector:
    return np.zeros(WIDTH, like.dtype)


def single(vector: Vector) -> Vector:
    return vector.astype(np.float32)


def double(vector: Vector) -> Vector:
    return vector.astype(np.float64)


def total(vector: Vector) -> float:
    return float(vector.sum())


def totals(vectors: tuple[Vector, ...]) -> Vector:
    """The total of each of eight vectors."""
    return np.array([vector.sum() for vector in vectors])


class _Vector(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Vector({dtype})")


@register_model(_Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Vector) -> None:
        number = manager.lookup(kind.dtype).get_value_type()
        super().__init__(manager, kind, ir.VectorType(number, WIDTH))


def _compiles(function: Any, typer: Any, *kinds: Any) -> Callable[[Any], None]:
    """Has numba emit the decorated code for `function`, whose result's type `typer` gives."""
    type_callable(function)(lambda context: typer)
    return lambda emit: lower_builtin(function, *kinds)(emit)


def _pointer(context: Any, builder: Any, signature: Any, values: Any, to_vector: bool) -> Any:
    array = context.make_array(signature.args[0])(context, builder, values[0])
    place = context.cast(builder, values[1], signature.args[1], types.intp)
    pointer = builder.gep(array.data, [place], inbounds=True)
    vector = context.get_value_type(_Vector(signature.args[0].dtype))
    return builder.bitcast(pointer, vector.as_pointer()) if to_vector else pointer


def _converted(context: Any, builder: Any, value: Any, kind: Any, to: _Vector) -> Any:
    """A vector in another precision, or a number in every lane."""
    target = context.get_value_type(to)
    if kind == to:
        return value
    if isinstance(kind, _Vector):
        return (builder.fpext if to.dtype == types.float64 else builder.fptrunc)(value, target)
    number = context.cast(builder, value, kind, to.dtype)
    first = builder.insert_element(target(ir.Undefined), number, _INDEX(0))
    return _shuffled(builder, first, first, [0] * WIDTH)


def _shuffled(builder: Any, one: Any, other: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(one, other, ir.VectorType(_INDEX, WIDTH)(lanes))


@_compiles(load, lambda array, place: _Vector(array.dtype), types.Array, types.Integer)
def _load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.load(_pointer(context, builder, signature, values, True), align=4)


@_compiles(store, lambda array, place, vector: types.none, types.Array, types.Integer, _Vector)
def _store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array, _, kind = signature.args
    vector = _converted(context, builder, values[2], kind, _Vector(array.dtype))
    builder.store(vector, _pointer(context, builder, signature, values, True), align=4)
    return context.get_dummy_value()


@_compiles(
    item,
    lambda array, place: types.intp if array.dtype in types.integer_domain else array.dtype,
    types.Array,
    types.Integer,
)
def _item(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    value = builder.load(_pointer(context, builder, signature, values, False))
    return context.cast(builder, value, signature.args[0].dtype, signature.return_type)


@_compiles(add, lambda array, place, number: types.none, types.Array, types.Integer, types.Float)
def _add(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    pointer = _pointer(context, builder, signature, values, False)
    number = context.cast(builder, values[2], signature.args[2], signature.args[0].dtype)
    builder.store(builder.fadd(builder.load(pointer), number), pointer)
    return context.get_dummy_value()


@_compiles(zeros, lambda like: _Vector(like.dtype), types.Array)
def _zeros(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return context.get_value_type(signature.return_type)(None)


def _convert(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return _converted(context, builder, values[0], signature.args[0], signature.return_type)


_compiles(single, lambda vector: _Vector(types.float32), _Vector)(_convert)
_compiles(double, lambda vector: _Vector(types.float64), _Vector)(_convert)


def _paired(builder: Any, vectors: list[Any]) -> Any:
    """Add neighbouring lanes until each vector has become one lane."""
    within_halves = [0, 2, 8, 10, 4, 6, 12, 14], [1, 3, 9, 11, 5, 7, 13, 15]
    across = [0, 1, 2, 3, 8, 9, 10, 11], [4, 5, 6, 7, 12, 13, 14, 15]
    for picks in (within_halves, within_halves, across):
        pairs = zip(vectors[::2], vectors[1::2], strict=True)
        vectors = [builder.fadd(*(_shuffled(builder, *pair, p) for p in picks)) for pair in pairs]
    return vectors[0]


@_compiles(total, lambda vector: vector.dtype, _Vector)
def _total(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.extract_element(_paired(builder, [values[0]] * WIDTH), _INDEX(0))


@_compiles(totals, lambda vectors: vectors.dtype, types.UniTuple)
def _totals(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return _paired(builder, [builder.extract_value(values[0], k) for k in range(WIDTH)])


def _arithmetic(function: Any, instruction: str) -> None:
    def result(left: Any, right: Any) -> Any:
        fits = isinstance(left, _Vector) and (right == left or isinstance(right, types.Number))
        return left if fits else None

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        right = _converted(context, builder, values[1], signature.args[1], signature.args[0])
        return getattr(builder, instruction)(values[0], right, flags=["contract"])

    _compiles(function, result, _Vector, types.Any)(emit)


for _name in ("add", "sub", "mul"):
    _arithmetic(getattr(operator, _name), f"f{_name}")
    _arithmetic(getattr(operator, f"i{_name}"), f"f{_name}")
