"""Calling Python from a kernel, for what only the caller's own code can say."""

import ctypes
import math
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, type_callable

_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_int64)


class Callback:
    """A kernel takes its `address`. ctypes would print an exception and lose it, so it is kept."""

    def __init__(self, function: Callable[[int], float]):
        errors = self._errors = list[BaseException]()

        def guarded(argument: int) -> float:
            try:
                return math.inf if errors else function(argument)
            except BaseException as error:
                errors.append(error)
                return math.inf

        self._pointer = _SIGNATURE(guarded)
        self.address = ctypes.cast(self._pointer, ctypes.c_void_p).value or 0

    def raise_any_error(self) -> None:
        if self._errors:
            raise self._errors[0]


def call_back(address: int, argument: int) -> float:
    return float(_SIGNATURE(address)(argument))


@type_callable(call_back)  # type: ignore[untyped-decorator]
def _type_of_call(_: Any) -> Callable[[Any, Any], Any]:
    return lambda address, argument: types.float64


@lower_builtin(call_back, types.int64, types.int64)  # type: ignore[untyped-decorator]
def _emit_call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    kind = ir.FunctionType(ir.DoubleType(), [ir.IntType(64)])
    return builder.call(builder.inttoptr(arguments[0], kind.as_pointer()), arguments[1:])
