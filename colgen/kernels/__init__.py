"""Compiling hot loops with numba: ahead of the clock, once, and cached on disk.

A kernel's annotations are its signature, so nothing is ever compiled in the middle of a run.
Kernels allocate nothing, and the long ones return after a slice of work, which lets their callers
keep time and memory limits. A kernel may call helpers from its own folder, and use `lanes`.
"""

import functools
import hashlib
import os
import tempfile
import typing
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core import event

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"reassoc", "nsz"},  # lets sums vectorise, and leaves infinities their meaning
    "no_cfunc_wrapper": True,
    "_nrt": False,  # no runtime, so no reference counting when arrays are passed to helpers
}
_SCALARS = {int: numba.int64, float: numba.float64, bool: numba.boolean}
_kernels: list[Any] = []


def kernel(function: F) -> F:
    """Mark a function that Python calls. `compile_kernels` compiles it."""
    # numba files a cached kernel under its name, and refreshes it only when its own file changes.
    function.__qualname__ += "_" + _fingerprint(Path(function.__code__.co_filename).parent)
    dispatcher = numba.njit(**_OPTIONS)(function)
    if dispatcher is not function:  # with NUMBA_DISABLE_JIT=1 there is nothing to compile
        _enable_cache(dispatcher)
        _kernels.append(dispatcher)
    return typing.cast(F, dispatcher)


def helper(function: F) -> F:
    """Mark a function that only kernels call."""
    inlined = numba.njit(**_OPTIONS, forceinline=True, no_cpython_wrapper=True)(function)
    return typing.cast(F, inlined)


def compile_kernels(
    on_compile: Callable[[], None] = lambda: None, cancelled: Callable[[], bool] = lambda: False
) -> bool:
    """Load every imported kernel. If one is not cached, call `on_compile` first and return true."""
    listener = _FirstCompile(on_compile)
    with event.install_listener("numba:compile", listener):
        for dispatcher in _kernels:
            if dispatcher.signatures or cancelled():
                continue
            # A full disk only loses the cache: numba saves a kernel after it has compiled it.
            with suppress(OSError):
                dispatcher.compile(_parameter_types(dispatcher.py_func))
            if dispatcher.signatures:
                dispatcher.disable_compile()
    return not listener.pending


class _FirstCompile(event.Listener):  # type: ignore[misc]
    def __init__(self, callback: Callable[[], None]):
        self.pending = [callback]

    def on_start(self, _: object) -> None:
        if self.pending:
            self.pending.pop()()

    def on_end(self, _: object) -> None:
        pass


@functools.cache
def _fingerprint(folder: Path) -> str:
    """Changes with any file in `folder` that kernels may draw on, and with what all share."""
    sources = [file.read_bytes() for file in sorted(folder.glob("*.py"))]
    drawn_on = [text for text in sources if b"@helper" in text or b"(NamedTuple)" in text]
    shared = [Path(__file__).with_name(name).read_bytes() for name in ("__init__.py", "simd.py")]
    return hashlib.sha256(b"".join(drawn_on + shared)).hexdigest()[:12]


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


def _enable_cache(dispatcher: Any) -> None:
    try:
        dispatcher.enable_caching()  # beside the source, or else in the user's cache folder
    except RuntimeError:
        with suppress(OSError, RuntimeError), _temporary_cache_folder():
            dispatcher.enable_caching()


@contextmanager
def _temporary_cache_folder() -> Iterator[None]:
    user = os.getuid() if hasattr(os, "getuid") else 0
    folder = Path(tempfile.gettempdir(), f"colgen-kernels-{user}")
    folder.mkdir(mode=0o700, exist_ok=True)
    # Cached kernels are code, so a folder that someone else prepared will not do.
    if folder.lstat().st_uid != user:
        raise PermissionError(folder)
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        yield
    finally:
        numba.config.CACHE_DIR = previous
