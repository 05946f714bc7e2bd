"""All that a kernel draws on, found by following the global names in its code.

That is its helpers, theirs in turn, and each constant that numba freezes into them, from whatever
module. A comment, or a function beside them, is no part of it.
"""

import functools
import hashlib
from collections.abc import Callable, Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_LIBRARIES = ("numba", "numpy", "math")
# numba's options, and the code that is emitted directly, which no kernel names.
_SHARED = ("marking.py", "simd.py", "callback.py")


def fingerprint(function: Callable[..., Any]) -> bytes:
    return hashlib.sha256(_shared_sources() + b"\0".join(ingredients(function))).digest()


def ingredients(function: Callable[..., Any]) -> list[bytes]:
    return list(_describe(function, (), set()))


def _describe(value: Any, names: tuple[str, ...], seen: set[object]) -> Iterator[bytes]:
    """`names` are those in the code that refers to `value`, and so may be its attributes."""
    value = getattr(value, "py_func", value)  # a helper's
    if isinstance(value, ModuleType):
        if value.__name__.partition(".")[0] not in _LIBRARIES and (value, names) not in seen:
            seen.add((value, names))
            yield from _describe_named(vars(value), names, seen)
    elif isinstance(value, FunctionType):
        if value not in seen:
            seen.add(value)
            yield repr(value.__defaults__).encode()
            for code in _nested(value.__code__):
                literals = [each for each in code.co_consts if not isinstance(each, CodeType)]
                yield code.co_code + repr((code.co_names, literals)).encode()
                yield from _describe_named(value.__globals__, code.co_names, seen)
    elif isinstance(value, np.ndarray):
        yield repr((value.dtype, value.shape)).encode() + value.tobytes()
    elif isinstance(value, tuple):
        for item in value:
            yield from _describe(item, names, seen)
    elif callable(value):  # a named tuple's class, or a library's function
        yield repr([getattr(value, key, None) for key in ("__name__", "_fields")]).encode()
    else:
        yield repr(value).encode()


def _describe_named(
    scope: dict[str, Any], names: tuple[str, ...], seen: set[object]
) -> Iterator[bytes]:
    for name in names:
        if name in scope:
            yield from _describe(scope[name], names, seen)


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


@functools.cache
def _shared_sources() -> bytes:
    return b"".join(Path(__file__).with_name(name).read_bytes() for name in _SHARED)
