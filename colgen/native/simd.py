"""64 single-precision numbers that a kernel treats as one value.

LLVM keeps them in vector registers, of whatever width the processor has. Its own vectoriser cannot
do that for loops this short: it leaves each running minimum in memory, behind checks for overlap.
`Simd` values have +, − and ×, with each other or with a number on the right, and the functions
below. Each function's Python body says what it does.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

from colgen.arrays import Singles, Singles2D

WIDTH_BITS = 6
WIDTH = 1 << WIDTH_BITS
Simd = Singles

F = TypeVar("F", bound=Callable[..., Any])

_VECTOR = ir.VectorType(ir.FloatType(), WIDTH)
_CACHE_LINE = 64


class _SimdType(types.Type):  # type: ignore[misc]
    pass


@register_model(_SimdType)
class _SimdModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, numba_type: Any):
        super().__init__(manager, numba_type, _VECTOR)


_SIMD = _SimdType("Simd")


def aligned_rows(count: int) -> Singles2D:
    """Uninitialised rows of that width, each on whole cache lines."""
    memory = np.empty(count * WIDTH + _CACHE_LINE, np.float32)
    start = -memory.ctypes.data % _CACHE_LINE // memory.itemsize
    return memory[start : start + count * WIDTH].reshape(count, WIDTH)


def _compiles_to(emit: Callable[..., Any], returns: Any = _SIMD) -> Callable[[F], F]:
    """Have kernels call `emit(builder, *arguments)` for a function. Floats arrive as vectors."""

    def register(function: F) -> F:
        def typer(first: Any, second: Any = None, third: Any = None, fourth: Any = None) -> Any:
            is_ours = function.__module__ == __name__ or first == _SIMD
            return returns if is_ours else None

        def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            typed = zip(signature.args, arguments, strict=True)
            return emit(builder, *(_operand(context, builder, *each) for each in typed))

        type_callable(function)(lambda _: typer)
        first = types.Any if function.__module__ == __name__ else _SimdType
        lower_builtin(function, first, types.VarArg(types.Any))(lower)
        return function

    return register


def _operand(context: Any, builder: Any, numba_type: Any, value: Any) -> Any:
    if isinstance(numba_type, types.Array):
        return context.make_array(numba_type)(context, builder, value).data
    if isinstance(numba_type, types.Float):
        single = context.cast(builder, value, numba_type, types.float32)
        in_first_slot = builder.insert_element(_VECTOR(ir.Undefined), single, ir.IntType(32)(0))
        all_first = ir.VectorType(ir.IntType(32), WIDTH)(None)
        return builder.shuffle_vector(in_first_slot, in_first_slot, all_first)
    return value


def _address(builder: Any, data: Any, start: Any) -> Any:
    return builder.bitcast(builder.gep(data, [start]), _VECTOR.as_pointer())


def _emit_load(builder: Any, data: Any, start: Any) -> Any:
    return builder.load(_address(builder, data, start), align=4)


def _emit_store(builder: Any, data: Any, start: Any, numbers: Any) -> Any:
    builder.store(numbers, _address(builder, data, start), align=4)
    return ir.IntType(8).as_pointer()(None)


def _emit_if_less(builder: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", a, b), then, otherwise)


def _emit_any_less(builder: Any, a: Any, b: Any) -> Any:
    bits = builder.bitcast(builder.fcmp_ordered("<", a, b), ir.IntType(WIDTH))
    return builder.icmp_unsigned("!=", bits, bits.type(0))


def _emit_total(builder: Any, numbers: Any) -> Any:
    while (half := numbers.type.count // 2) > 0:
        places = ir.VectorType(ir.IntType(32), half)
        low, high = (
            builder.shuffle_vector(numbers, numbers, places(list(range(start, start + half))))
            for start in (0, half)
        )
        numbers = builder.fadd(low, high)
    return builder.fpext(builder.extract_element(numbers, ir.IntType(32)(0)), ir.DoubleType())


@_compiles_to(lambda _, number: number)
def spread(number: float) -> Simd:
    return np.full(WIDTH, number, np.float32)


@_compiles_to(_emit_load)
def load(array: Singles2D, start: int) -> Simd:
    """`start` counts elements, not rows."""
    return array.ravel()[start : start + WIDTH].copy()


@_compiles_to(_emit_store, returns=types.none)
def store(array: Singles2D, start: int, numbers: Simd) -> None:
    array.ravel()[start : start + WIDTH] = numbers


@_compiles_to(lambda builder, a, b: _emit_if_less(builder, a, b, a, b))
def lesser(a: Simd, b: Simd | float) -> Simd:
    return if_less(a, b, a, b)


@_compiles_to(lambda builder, a, b: _emit_if_less(builder, b, a, a, b))
def greater(a: Simd, b: Simd | float) -> Simd:
    return if_less(b, a, a, b)


@_compiles_to(_emit_if_less)
def if_less(a: Simd | float, b: Simd | float, then: Simd | float, otherwise: Simd | float) -> Simd:
    return np.where(a < b, then, otherwise).astype(np.float32)


@_compiles_to(_emit_any_less, returns=types.boolean)
def any_less(a: Simd | float, b: Simd | float) -> bool:
    return bool(np.any(a < b))


@_compiles_to(_emit_total, returns=types.float64)
def total(numbers: Simd) -> float:
    return float(numbers.sum())


_compiles_to(ir.IRBuilder.fadd)(operator.add)
_compiles_to(ir.IRBuilder.fsub)(operator.sub)
_compiles_to(ir.IRBuilder.fmul)(operator.mul)
