"""Where machine code is kept, if not where numba would put it."""

import os
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numba

_lock = threading.RLock()


@contextmanager
def caching_in(folder: Path | None) -> Iterator[None]:
    """For the caches that are made inside, which read a global. With `None`, numba chooses."""
    with _lock:
        previous = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(folder or previous)
        try:
            yield
        finally:
            numba.config.CACHE_DIR = previous


def temporary_folder() -> Path:
    user = os.getuid() if hasattr(os, "getuid") else 0
    folder = Path(tempfile.gettempdir(), f"colgen-kernels-{user}")
    folder.mkdir(mode=0o700, exist_ok=True)
    # Cached kernels are code, so a folder that someone else prepared will not do.
    if folder.lstat().st_uid != user:
        raise PermissionError(folder)
    return folder


def spare_folder() -> Path:
    """In the folder that the user chose, or else beside this file, or else in a temporary one."""
    name = f"colgen-numba-{numba.__version__}"
    with _lock:
        parent = Path(numba.config.CACHE_DIR or Path(__file__).with_name("__pycache__"))
    with suppress(OSError):
        parent.mkdir(parents=True, exist_ok=True)
        if os.access(parent, os.W_OK):
            return parent / name
    return temporary_folder() / name
