"""Compiling and caching kernels, tried on a small package in a fresh process each time."""

import os
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

import colgen
from bench.days import made_up
from colgen.native import fingerprint
from colgen.native.marking import Kernel
from colgen.solver import loading
from colgen.solver.portfolio import ALL_KERNELS
from tests.test_linear_docks import fixed_inbound

FILES = {
    "main.py": """
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
from counting import following, twice

from colgen.native.compiling import compile_kernels

def use(cores):
    if missing := [each for each in (following, twice) if not each.load()]:
        compile_kernels(missing, cores, lambda share: None)
    return f"{'compiled' if missing else 'cached'} {following(1)}"

cores, n_threads = map(int, sys.argv[1:])
with ThreadPoolExecutor(n_threads) as threads:
    print(*set(threads.map(use, [cores] * n_threads)))
print("here" if "numba.np.linalg" in sys.modules else "elsewhere")
assert not psutil.Process().children()
""",
    "counting.py": """
from colgen.native import kernel
from far.steps import step

@kernel
def following(number: int) -> int:
    return number + step()

@kernel
def twice(number: int) -> int:
    return 2 * number
""",
    "far/steps.py": """
from colgen.native import helper
from far import sizes
from far.sizes import SIZE

@helper
def step():
    return 1 * SIZE + sizes.TABLE[0]
""",
    "far/sizes.py": "import numpy\nSIZE = 1\nTABLE = numpy.array([0])\nUNUSED = 0",
}


@pytest.fixture
def package(tmp_path):
    folder = tmp_path / "package"
    (folder / "far").mkdir(parents=True)
    for name, text in FILES.items():
        (folder / name).write_text(text)
    return folder


def launch(package, cores=1, threads=1, **variables):
    environment = {name: value for name, value in os.environ.items() if "NUMBA" not in name}
    environment |= {name: str(value) for name, value in variables.items()}
    command = [sys.executable, "-B", package / "main.py", str(cores), str(threads)]
    return subprocess.check_output(command, env=environment, text=True).split()


@pytest.mark.slow
def test_a_kernel_compiles_again_when_anything_that_it_draws_on_changes(package):
    def after(name, old, new):
        file = package / "far" / name
        file.write_text(file.read_text().replace(old, new))
        return launch(package)[:2]

    assert launch(package)[:2] == ["compiled", "2"]
    assert after("sizes.py", "UNUSED = 0", "UNUSED = 1") == ["cached", "2"]
    assert after("steps.py", "1 * SIZE", "5 * SIZE") == ["compiled", "6"]
    assert after("sizes.py", "SIZE = 1", "SIZE = 2") == ["compiled", "11"]
    assert after("sizes.py", "[0]", "[7]") == ["compiled", "18"]


def test_the_vector_operators_are_part_of_every_fingerprint():
    simd = Path(fingerprint.__file__).with_name("simd.py")
    assert simd.read_bytes() in fingerprint._shared_sources()


def test_fingerprints_are_the_same_in_every_process():
    code = (
        "from colgen.native.fingerprint import fingerprint as f\n"
        "from colgen.solver.portfolio import ALL_KERNELS as kernels\n"
        "print(*(f(kernel.function).hex() for kernel in kernels))"
    )
    theirs = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert set(theirs) == {fingerprint.fingerprint(each.function).hex() for each in ALL_KERNELS}


@pytest.mark.slow
def test_a_damaged_cache_is_replaced(package):
    def zeroed_inside(data):
        checksum, code = pickle.loads(data)
        return pickle.dumps((checksum, code[:1000] + bytes(500) + code[1500:]))

    launch(package)
    for damages in (
        {"*following*.nbi": lambda _: b"", "*twice*.nbc": lambda data: data[: len(data) // 2]},
        {"*following*.nbc": zeroed_inside, "*twice*.nbi": lambda data: data[:-9]},
    ):
        for pattern, damage in damages.items():
            (file,) = (package / "__pycache__").glob(pattern)
            file.write_bytes(damage(file.read_bytes()))
        assert [launch(package)[:2] for _ in range(2)] == [["compiled", "2"], ["cached", "2"]]


def test_threads_that_start_together_share_the_work_of_other_processes(package):
    assert launch(package, cores=2, threads=3) == ["compiled", "2", "elsewhere"]


@pytest.mark.parametrize("home_is_writable", [True, False])
@pytest.mark.slow
def test_a_read_only_install_still_has_a_cache(package, tmp_path, home_is_writable):
    # A file in a folder's place blocks root too, which permissions would not.
    (package / "__pycache__").touch()
    home = tmp_path / "home" if home_is_writable else package / "__pycache__"
    variables = {"HOME": home, "XDG_CACHE_HOME": home / "cache", "TMPDIR": tmp_path}
    outputs = [launch(package, **variables)[:2] for _ in range(2)]
    assert outputs == [["compiled", "2"], ["cached", "2"]]


@pytest.fixture
def asked_for(monkeypatch):
    """The kernels that a run has made ready. A call of any other would compile on the clock."""
    ready, call, not_cached = set(), Kernel.__call__, loading._not_cached

    def checked_call(kernel, *arguments):
        assert kernel in ready, kernel.function
        return call(kernel, *arguments)

    monkeypatch.setattr(Kernel, "__call__", checked_call)
    monkeypatch.setattr(loading, "_not_cached", lambda some: ready.update(some) or not_cached(some))
    return ready


@pytest.mark.parametrize(
    ("instance", "method"),
    [
        *(
            (colgen.generate((9, 9), (4, 4), slack=40), method)
            for method in ("bp", "sweep", "heuristic")
        ),
        (colgen.generate((22, 22), (8, 8)), "auto"),
        (fixed_inbound(30, 6), "auto"),
        (made_up("day-40x30-departures", 21).instance, "auto"),
        *(
            (colgen.generate(shape=shape), "auto")
            for shape in ("small-tee", "two-doors", "inbound-fixed", "tee")
        ),
    ],
)
def test_a_run_readies_every_kernel_that_it_calls(asked_for, instance, method):
    assert colgen.solve(instance, method=method, time_limit=0.7).plan
    assert set() < asked_for < set(ALL_KERNELS)


def test_a_run_waits_only_for_the_kernels_of_its_route(asked_for, example):
    def places():
        return {kernel.function.__module__.removeprefix("colgen.") for kernel in asked_for}

    assert colgen.solve(colgen.generate(shape="inbound-fixed")).status == "optimal"
    first_plan = {"assignment.local_search.annealing", "assignment.local_search.packing"}
    assert places() - first_plan == {"assignment.exact.generalised.matching", "dock.crew_table"}
    assert colgen.solve(example).status == "optimal"
    unneeded = {"truck_search", "enumeration", "vectors", "neighbours"}
    assert not [place for place in places() if unneeded & set(place.split("."))]
