"""The hardware and the versions behind a result."""

import functools
import platform
import re
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

import psutil

from colgen.system import resources

_PACKAGES = ("colgen", "numba", "numpy", "pyscipopt", "highspy", "ortools")


@functools.cache
def describe() -> dict[str, Any]:
    versions = {"python": platform.python_version()}
    for package in _PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    return {
        "processor": _processor(),
        "cores": resources.usable_cores(),
        "gigabytes": round(psutil.virtual_memory().total / 2**30, 1),
        "system": platform.system(),
        "versions": versions,
    }


def _processor() -> str:
    with suppress(OSError):
        if model := re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()):
            return model[1]
    return platform.processor() or platform.machine()
