"""numba's cache of machine code, made quick to load, and to notice what is stale or damaged.

numba refreshes a kernel only when the kernel's own file changes, and trusts whatever it reads. Here
the code is stored with a checksum of itself and of all that went into it.

This builds on numba's private classes, so with a new numba anything here may raise, its import too.
"""

import hashlib
import pickle
from collections.abc import Callable
from typing import Any, NamedTuple

from numba.core import caching, serialize
from numba.core.compiler_lock import global_compiler_lock

from colgen.native.fingerprint import fingerprint


class _Verified(NamedTuple):
    """Shows that numba has asked our class, and has not trusted the file on its own."""

    compiled: Any


class _Checksummed(caching.CompileResultCacheImpl):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]):
        super().__init__(function)
        self._fingerprint = fingerprint(function)

    def reduce(self, compiled: Any) -> tuple[bytes, bytes]:
        code = serialize.dumps(super().reduce(compiled))
        return self._checksum(code), code

    def rebuild(self, context: Any, stored: tuple[bytes, bytes]) -> _Verified | None:
        checksum, code = stored
        if checksum != self._checksum(code):
            return None
        return _Verified(super().rebuild(context, pickle.loads(code)))

    def _checksum(self, code: bytes) -> bytes:
        return hashlib.sha256(self._fingerprint + code).digest()


class QuickCache(caching.FunctionCache):  # type: ignore[misc]
    _impl_class = _Checksummed

    def load_into(self, dispatcher: Any, types: tuple[Any, ...]) -> bool:
        # `load_overload` would first import numba's whole compiler and SciPy, a third of a small
        # solve's time. Only its runtime could need that, and kernels do without.
        with global_compiler_lock:
            if verified := self._load_overload(types, dispatcher.targetctx):
                dispatcher.add_overload(verified.compiled)
        return bool(verified)

    def save_from(self, dispatcher: Any, types: tuple[Any, ...]) -> None:
        with global_compiler_lock:
            try:
                self.save_overload(types, dispatcher.overloads[types])
            except Exception:
                self.flush()  # a damaged index, which numba reads before it writes
                self.save_overload(types, dispatcher.overloads[types])
