import os
from types import SimpleNamespace

import psutil
import pytest

from colgen.batch import cluster, machine
from colgen.system import resources
from tests.conftest import EXAMPLE

GB = 2**30
V2 = "cgroup2 cgroup2 rw,nsdelegate"
V1_CPU, V1_MEMORY = "cgroup cgroup rw,cpu,cpuacct", "cgroup cgroup rw,memory"
V1_UNLIMITED = 9223372036854771712


@pytest.fixture
def limits(tmp_path, monkeypatch):
    """Make up the cgroups of a machine with 16 cores and 64 GB free. Return its cores and GB."""
    monkeypatch.setattr(resources, "_PROC", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)
    free = SimpleNamespace(available=64 * GB, total=64 * GB)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: free)

    def make(membership, mounts, files):
        top = tmp_path / "sys fs"
        escaped = str(top).replace(" ", r"\040")
        lines = [
            f"33 32 0:30 {root} {escaped}/{folder} rw,relatime shared:9 - {kind}"
            for root, folder, kind in mounts
        ]
        (tmp_path / "mountinfo").write_text("\n".join(["1 0 8:1 / / rw - ext4 sda rw", *lines]))
        (tmp_path / "cgroup").write_text(membership)
        for name, content in files.items():
            (top / name).parent.mkdir(parents=True, exist_ok=True)
            (top / name).write_text(f"{content}\n")
        return resources.usable_cores(), resources.available_memory() / GB

    return make


@pytest.mark.parametrize(
    ("path", "root", "folder"),
    [("/", "/", "."), ("/docker/a:b", "/docker/a:b", "."), ("/docker/a:b", "/", "docker/a:b")],
    ids=["namespace", "no namespace", "host's mount"],
)
def test_a_container_of_either_version(limits, path, root, folder):
    files = {
        "cpu.max": "250000 100000",
        "memory.max": 8 * GB,
        "memory.high": "max",
        "memory.current": 7 * GB,
        "memory.stat": f"file {4 * GB}\nshmem {GB}\ninactive_file {2 * GB}\nactive_file {GB}",
    }
    files = {f"v2/{folder}/{name}": content for name, content in files.items()}
    assert limits(f"0::{path}\n", [(root, "v2", V2)], files) == (3, 4)

    files = {
        f"cpu/{folder}/cpu.cfs_quota_us": 5000,
        f"cpu/{folder}/cpu.cfs_period_us": 100000,
        f"memory/{folder}/memory.limit_in_bytes": 8 * GB,
        f"memory/{folder}/memory.usage_in_bytes": 7 * GB,
        f"memory/{folder}/memory.stat": f"inactive_file 5\ntotal_inactive_file {GB}",
    }
    mounts = [(root, "v2", V2), (root, "cpu", V1_CPU), (root, "memory", V1_MEMORY)]
    membership = f"5:cpuset:/other\n4:memory:{path}\n2:cpu,cpuacct:{path}\n0::{path}\n"
    assert limits(membership, mounts, files) == (1, 2)


def test_an_ancestor_limits_with_what_all_its_groups_use(limits):
    files = {
        "a/cpu.max": "200000 100000",
        "a/memory.high": 10 * GB,
        "a/memory.current": 9 * GB,
        "a/b/c/cpu.max": "400000 100000",
        "a/b/c/memory.max": 4 * GB,
        "a/b/c/memory.current": GB,
        "a/sibling/memory.max": 0,
    }
    assert limits("0::/a/b/c", [("/", ".", V2)], files) == (2, 1)


def test_v1_tells_of_an_ancestor_that_is_out_of_sight(limits):
    files = {
        "memory.limit_in_bytes": V1_UNLIMITED,
        "memory.usage_in_bytes": GB,
        "memory.stat": f"hierarchical_memory_limit {3 * GB}",
    }
    assert limits("4:memory:/pod/one", [("/pod/one", ".", V1_MEMORY)], files) == (16, 2)


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({}, (16, 64)),
        ({"cpu.max": "max 100000", "memory.max": "max", "memory.current": GB}, (16, 64)),
        ({"cpu.cfs_quota_us": -1, "cpu.cfs_period_us": 100000}, (16, 64)),
        ({"cpu.max": "9900000 100000", "memory.max": 99 * GB}, (16, 64)),
        ({"cpu.max": "100000 0", "memory.max": "", "memory.stat": "a\nb c d"}, (16, 64)),
        ({"cpu.max": "100000", "memory.max": GB, "memory.current": "?"}, (16, 1)),
        ({"memory.max": GB, "memory.current": 2 * GB}, (16, 0)),
        ({"memory.max": GB, "memory.current": 0, "memory.stat": f"active_file {GB}"}, (16, 1)),
    ],
)
def test_missing_and_odd_files(limits, files, expected):
    assert limits("0::/", [("/", ".", V2)], files) == expected


@pytest.mark.parametrize(
    ("membership", "root"), [("0::/../other", "/"), ("0::/ab", "/a"), ("", "/"), ("?", "/")]
)
def test_the_limits_of_another_group_do_not_count(limits, membership, root):
    files = {"cpu.max": "1000 1000", "memory.max": GB}
    assert limits(membership, [(root, ".", V2)], files) == (16, 64)


@pytest.mark.usefixtures("limits")
def test_a_system_with_no_cgroups_and_no_affinity(monkeypatch):
    monkeypatch.delattr(os, "sched_getaffinity")
    monkeypatch.setattr(os, "cpu_count", lambda: None)
    assert (resources.usable_cores(), resources.available_memory()) == (1, 64 * GB)


@pytest.mark.parametrize(("cores", "gigabytes", "n_jobs"), [(3, 60, 3), (5, 9, 2), (5, 1, 1)])
def test_a_batch_fits_its_container(limits, cli, monkeypatch, tmp_path, cores, gigabytes, n_jobs):
    limits("0::/", [("/", ".", V2)], {"cpu.max": f"{cores}000 1000", "memory.max": gigabytes * GB})
    files = [tmp_path / f"day{number}.json" for number in range(6)]
    for file in files:
        file.write_bytes(EXAMPLE.read_bytes())

    def leave_with_count(_, n_workers, must_stop):
        raise SystemExit(n_workers)

    monkeypatch.setattr(cluster, "connect", leave_with_count)
    assert cli("batch", *files, "--out", tmp_path / "out")[0] == n_jobs
    assert machine.describe.__wrapped__()["cores"] == cores
