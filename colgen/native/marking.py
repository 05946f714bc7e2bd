"""`@kernel` and `@helper`."""

import functools
import threading
import typing
from collections.abc import Callable
from types import ModuleType, NoneType
from typing import Any, TypeVar

import numba

from colgen.native.cache import Cache

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"reassoc", "nsz"},  # lets sums vectorise, and leaves infinities their meaning
    "no_cfunc_wrapper": True,
    "_nrt": False,  # no runtime, so no reference counting when arrays are passed to helpers
}
_SCALARS = {int: numba.int64, float: numba.float64, bool: numba.boolean, NoneType: numba.none}
_kernels: list["Kernel"] = []


def kernel(function: F) -> F:
    """Mark a function that Python calls."""
    if numba.config.DISABLE_JIT:
        return function
    _kernels.append(marked := Kernel(function))
    return typing.cast(F, marked)


def helper(function: F) -> F:
    """Mark a function that only kernels and helpers call."""
    inlined = numba.njit(**_OPTIONS, forceinline=True, no_cpython_wrapper=True)(function)
    return typing.cast(F, inlined)


def as_helper(marked: Callable[..., Any]) -> Callable[..., Any]:
    """A kernel's function, for another kernel to call with other types.

    If both called one helper instead, each would take longer to compile.
    """
    return helper(marked.function) if isinstance(marked, Kernel) else marked


def every_kernel() -> list["Kernel"]:
    return list(_kernels)


def kernels_in(*places: ModuleType) -> list["Kernel"]:
    """The kernels of these modules and packages, as far as they have been imported."""
    prefixes = tuple(f"{place.__name__}." for place in places)
    return [each for each in _kernels if f"{each.function.__module__}.".startswith(prefixes)]


class Kernel:
    """A run readies its kernels before its clock starts. Others wait at the first call."""

    def __init__(self, function: Callable[..., Any]):
        self.function = function
        self._machine_code: Any = None
        self._lock = threading.RLock()

    def __call__(self, *arguments: Any) -> Any:
        if self._machine_code is None:
            self.compile()
        return self._machine_code(*arguments)

    def load(self) -> bool:
        """Take it from the cache if it is there. Return whether it is ready."""
        with self._lock:
            if self._machine_code is None and (dispatcher := self._cache.load()):
                self._seal(dispatcher)
            return self._machine_code is not None

    def compile(self) -> None:
        with self._lock:
            if not self.load():
                self._seal(self._cache.compile())

    def _seal(self, dispatcher: Any) -> None:
        """A call with other types is then an error, and not seconds of compiling."""
        dispatcher.disable_compile()
        self._machine_code = dispatcher

    @functools.cached_property
    def _cache(self) -> Cache:
        return Cache(self.function, _parameter_types(self.function), _OPTIONS)


def _parameter_types(annotated: object) -> tuple[Any, ...]:
    hints = typing.get_type_hints(annotated, include_extras=True)
    return tuple(_numba_type(hint) for name, hint in hints.items() if name != "return")


def _numba_type(hint: Any) -> Any:
    if hint in _SCALARS:
        return _SCALARS[hint]
    if typing.get_origin(hint) is typing.Annotated:
        element, dimensions = hint.__metadata__
        return numba.types.Array(getattr(numba, element), dimensions, "C")
    return numba.types.BaseTuple.from_types(_parameter_types(hint), hint)  # a NamedTuple
