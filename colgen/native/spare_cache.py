"""A slower cache on numba's public `cache=True`, for when the quick one fails.

Each kernel gets a folder, whose name holds a checksum of all that went into the kernel and another
of the folder's files. So numba never reads code that is stale or damaged.
"""

import hashlib
import shutil
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from llvmlite.binding import get_host_cpu_name

from colgen.native.fingerprint import fingerprint
from colgen.native.folders import caching_in, spare_folder


class SpareCache:
    """`jit` takes numba's options, and gives a new dispatcher of the function."""

    def __init__(self, function: Callable[..., Any], jit: Callable[..., Any]):
        self._jit = jit
        source = Path(function.__code__.co_filename)
        self.home = spare_folder()
        facts = (str(source), function.__name__, sys.version, get_host_cpu_name())
        self._key = _digest(fingerprint(function) + source.read_bytes() + repr(facts).encode())

    def load(self, types: tuple[Any, ...]) -> Any:
        """A dispatcher with the code, if it was stored. numba may yet have compiled it anew."""
        for folder in self.home.glob(f"{self._key}-*"):
            if folder.name == self._name_for(folder):
                return self._compiled_in(folder, types)
            shutil.rmtree(folder)
        return None

    def fill(self, types: tuple[Any, ...]) -> None:
        """The folder gets its name only when it is whole, as other processes may be looking."""
        self.home.mkdir(exist_ok=True)
        with tempfile.TemporaryDirectory(dir=self.home) as name:
            draft = Path(name, "draft")
            self._compiled_in(draft, types)
            if _files(draft):
                with suppress(OSError):  # another process was first
                    draft.rename(self.home / self._name_for(draft))

    def _compiled_in(self, folder: Path, types: tuple[Any, ...]) -> Any:
        with caching_in(folder):
            dispatcher = self._jit(cache=True)
        dispatcher.compile(types)
        return dispatcher

    def _name_for(self, folder: Path) -> str:
        return f"{self._key}-{_digest(b''.join(map(Path.read_bytes, _files(folder))))}"


def _files(folder: Path) -> list[Path]:
    return sorted(file for file in folder.rglob("*") if file.is_file())


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]
