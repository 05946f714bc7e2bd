"""The kernels' cache under a numba whose private classes have changed."""

import os
import subprocess
import sys

import pytest

from tests.test_kernels import package  # noqa: F401

# numba's own `cache=True` goes on working after each of these.
CHANGES = {
    "import": "del caching.CompileResultCacheImpl",
    "construction": "caching.FunctionCache = type('Changed', (), {})",
    "load": "caching.FunctionCache = type('Changed', (Old,), {'_load_overload': None})",
    "save": "caching.FunctionCache = type('Changed', (Old,), {'save_overload': nothing})",
}
# The checksum is then never asked for, so stale code would pass for fresh.
WITHOUT_HOOK = """
class Changed(Old):
    def __init__(self, function):
        self._impl_class = Old._impl_class
        super().__init__(function)
caching.FunctionCache = Changed
"""


@pytest.fixture
def run(package, tmp_path):  # noqa: F811
    def run(change, cores=1):
        """Whether it compiled, the kernel's answer, and the warnings."""
        (tmp_path / "sitecustomize.py").write_text(
            "import numba\nfrom numba.core import caching\n"
            f"Old, nothing = caching.FunctionCache, lambda *_: None\n{change}\n"
        )
        paths = os.pathsep.join([str(tmp_path), *sys.path])
        variables = os.environ | {"PYTHONPATH": paths, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-B", package / "main.py", str(cores), "1"]
        done = subprocess.run(command, env=variables, text=True, capture_output=True, check=True)
        return *done.stdout.split()[:2], done.stderr.splitlines()

    run.package, run.cache = package, tmp_path / "cache"
    return run


@pytest.mark.parametrize(
    "change", [pytest.param(name, marks=[pytest.mark.slow] * (name != "load")) for name in CHANGES]
)
def test_the_user_is_told_once_and_the_code_is_still_kept(run, change):
    how, answer, (warning,) = run(CHANGES[change])
    assert (how, answer) == ("compiled", "2")
    assert "A spare one is used" in warning
    assert run(CHANGES[change]) == ("cached", "2", [])


@pytest.mark.slow
def test_the_spare_cache_gives_nothing_stale_or_damaged(run):
    assert len(run(WITHOUT_HOOK, cores=2)[2]) == 1  # though other processes came upon it first
    sizes = run.package / "far/sizes.py"
    sizes.write_text(sizes.read_text().replace("SIZE = 1", "SIZE = 2"))
    assert run(WITHOUT_HOOK) == ("compiled", "3", [])
    for file in run.cache.glob("colgen-numba-*/**/*.nbc"):
        data = file.read_bytes()
        file.write_bytes(data[:1000] + bytes(500) + data[1500:])
    assert run(WITHOUT_HOOK) == ("compiled", "3", [])


@pytest.mark.slow
def test_with_no_cache_at_all_each_run_says_so_once(run):
    for _ in range(2):
        _, answer, (warning,) = run("Old._load_overload = nothing")
        assert answer == "2"
        assert "every run compiles it again" in warning
