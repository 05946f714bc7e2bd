"""numba's cache of machine code, made to notice what is stale or damaged.

numba refreshes a kernel only when the kernel's own file changes, and trusts whatever it reads. Here
the code is stored with a checksum of itself and of all that went into it. If that fails to match,
for either reason, the kernel is compiled again.
"""

import hashlib
import os
import pickle
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, serialize
from numba.core.compiler_lock import global_compiler_lock

from colgen.native.fingerprint import fingerprint


def cache_for(function: Callable[..., Any]) -> Any:
    """Beside the source, or else in the user's cache folder, or else in a temporary one."""
    with global_compiler_lock:  # numba reads the folder from a global
        with suppress(RuntimeError):
            return _Cache(function)
        with suppress(OSError, RuntimeError), _temporary_folder():
            return _Cache(function)
    return caching.NullCache()


class _Checksummed(caching.CompileResultCacheImpl):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]):
        super().__init__(function)
        self._fingerprint = fingerprint(function)

    def reduce(self, compiled: Any) -> tuple[bytes, bytes]:
        code = serialize.dumps(super().reduce(compiled))
        return self._checksum(code), code

    def rebuild(self, context: Any, stored: tuple[bytes, bytes]) -> Any:
        checksum, code = stored
        if checksum != self._checksum(code):
            return None
        return super().rebuild(context, pickle.loads(code))

    def _checksum(self, code: bytes) -> bytes:
        return hashlib.sha256(self._fingerprint + code).digest()


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    _impl_class = _Checksummed

    def load_overload(self, types: Any, context: Any) -> Any:
        # numba would first import its whole compiler and SciPy, a third of a small solve's time.
        # Only its runtime could need that, and kernels do without. A damaged pickle can raise
        # any exception at all.
        with global_compiler_lock, suppress(Exception):
            return self._load_overload(types, context)
        return None

    def save_overload(self, types: Any, compiled: Any) -> None:
        with suppress(OSError):  # a full disk only loses the cache
            try:
                super().save_overload(types, compiled)
            except Exception:
                self.flush()  # the index, which numba reads before it writes
                super().save_overload(types, compiled)


@contextmanager
def _temporary_folder() -> Iterator[None]:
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
