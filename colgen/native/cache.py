"""Keeping a kernel's machine code from run to run, whatever a new numba has changed.

The quick cache is tried first, then the spare one. Either may raise any exception at all, as may a
damaged pickle. So a cache counts as working only if it gives back what was just put in.
"""

import functools
import logging
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import numba

from colgen.native.folders import caching_in, temporary_folder
from colgen.native.spare_cache import SpareCache

_SLOWER = (
    f"colgen's quick cache of compiled code does not work with numba {numba.__version__}. A spare "
    "one is used, so runs start a little more slowly. An older numba or a newer colgen may mend it."
)
_NOT_KEPT = (
    "colgen cannot keep its compiled code, so every run compiles it again. Set NUMBA_CACHE_DIR to "
    f"a writable folder with room, or else use an older numba than {numba.__version__}."
)

_log = logging.getLogger("colgen")
_told: set[str] = set()  # in this process


class Cache:
    """Both of its methods give a numba dispatcher that holds the function's code."""

    # Once the quick cache has failed, further kernels need not be compiled twice to find that out.
    _is_quick_broken = False

    def __init__(
        self, function: Callable[..., Any], types: tuple[Any, ...], options: Mapping[str, object]
    ):
        self._function, self._types, self._options = function, types, options

    def load(self) -> Any:
        """`None` if neither cache has it."""
        return self._from_quick() or self._from_spare()

    def compile(self) -> Any:
        dispatcher = None
        if not Cache._is_quick_broken:
            dispatcher = self._compiled()
            with suppress(Exception):
                self._quick.save_from(dispatcher, self._types)
            if self._from_quick():
                return dispatcher
            Cache._is_quick_broken = True
        if _NOT_KEPT not in _told:
            with suppress(Exception):
                self._spare.fill(self._types)
            if stored := self._from_spare():
                return stored
        _tell(_NOT_KEPT)
        return dispatcher or self._compiled()

    def _from_quick(self) -> Any:
        with suppress(Exception):
            if self._quick.load_into(dispatcher := self._jit(), self._types):
                return dispatcher
        return None

    def _from_spare(self) -> Any:
        with suppress(Exception):
            if dispatcher := self._spare.load(self._types):
                if dispatcher.stats.cache_hits:
                    self._tell_of_spare()
                else:
                    _tell(_NOT_KEPT)
                return dispatcher
        return None

    def _tell_of_spare(self) -> None:
        """Once for each version of numba, by a process that somebody can hear."""
        if _log.isEnabledFor(logging.WARNING):
            with suppress(OSError):
                (self._spare.home / "told").touch(exist_ok=False)
                _tell(_SLOWER)

    def _compiled(self) -> Any:
        dispatcher = self._jit()
        dispatcher.compile(self._types)
        return dispatcher

    def _jit(self, **further: object) -> Any:
        return numba.njit(**self._options, **further)(self._function)

    @functools.cached_property
    def _quick(self) -> Any:
        """Beside the source, or else in the user's cache folder, or else in a temporary one."""
        from colgen.native.quick_cache import QuickCache

        with suppress(RuntimeError), caching_in(None):
            return QuickCache(self._function)
        with caching_in(temporary_folder()):
            return QuickCache(self._function)

    @functools.cached_property
    def _spare(self) -> SpareCache:
        return SpareCache(self._function, self._jit)


def _tell(message: str) -> None:
    if message not in _told:
        _told.add(message)
        _log.warning(message)
