"""The command and a solve start without the libraries that they do not need."""

import subprocess
import sys

from tests.conftest import EXAMPLE


def loaded_by(*arguments):
    command = [sys.executable, "-X", "importtime", "-m", "colgen", *arguments]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    return {line.rpartition("|")[2].strip() for line in log.splitlines()}


def test_the_command_starts_without_heavy_libraries():
    loaded = loaded_by("--help")
    assert "colgen.cli" in loaded
    assert not loaded & {"openpyxl", "distributed", "jinja2", "matplotlib", "psutil", "numba"}


def test_cached_kernels_load_without_the_compiler():
    loaded = loaded_by("solve", EXAMPLE)
    assert "numba" in loaded
    assert not loaded & {"numba.np.linalg", "scipy.linalg", "openpyxl", "matplotlib"}


def test_every_kernel_loads_from_the_cache_in_a_fresh_process():
    command = [sys.executable, "-m", "colgen", "compile"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert (done.stdout.split()[-1], done.stderr) == ("ready.", "")
