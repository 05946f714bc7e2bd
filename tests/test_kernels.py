"""The cache of compiled kernels, tried on a one-kernel package in a fresh process each time."""

import os
import subprocess
import sys

import pytest

MAIN = """
from colgen.kernels import compile_kernels, kernel
from step import step

@kernel
def following(number: int) -> int:
    return number + step()

compile_kernels(lambda: print("compiling"))
print(following(1))
"""
STEP = """
from colgen.kernels import helper

@helper
def step():
    return {}
"""


@pytest.fixture
def package(tmp_path):
    folder = tmp_path / "package"
    folder.mkdir()
    (folder / "main.py").write_text(MAIN)
    (folder / "step.py").write_text(STEP.format(1))
    return folder


def launch(package, **variables):
    environment = {name: value for name, value in os.environ.items() if "NUMBA" not in name}
    environment |= {name: str(value) for name, value in variables.items()}
    command = [sys.executable, "-B", package / "main.py"]
    return subprocess.check_output(command, env=environment, text=True).split()


def test_a_kernel_compiles_once_and_again_when_its_helper_changes(package):
    assert [launch(package), launch(package)] == [["compiling", "2"], ["2"]]
    (package / "step.py").write_text(STEP.format(5))
    assert launch(package) == ["compiling", "6"]


@pytest.mark.parametrize("home_is_writable", [True, False])
def test_a_read_only_install_still_has_a_cache(package, tmp_path, home_is_writable):
    # A file in a folder's place blocks root too, which permissions would not.
    (package / "__pycache__").touch()
    home = tmp_path / "home" if home_is_writable else package / "__pycache__"
    variables = {"HOME": home, "XDG_CACHE_HOME": home / "cache", "TMPDIR": tmp_path}
    assert [launch(package, **variables) for _ in range(2)] == [["compiling", "2"], ["2"]]
