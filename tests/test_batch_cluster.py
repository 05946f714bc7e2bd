"""Batches on Dask, and the loss of a worker or the scheduler."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from distributed import Client

from colgen.batch import cluster
from colgen.batch.job import Job
from tests.batches import objectives, wait_for, write_day

pytestmark = pytest.mark.slow

DASK = shutil.which("dask", path=Path(sys.executable).parent) or "dask"
PRIVATE = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def scheduler(start, tmp_path):
    """Its process and its address."""
    contact = tmp_path / "scheduler.json"
    process = start(DASK, "scheduler", "--port", 0, "--scheduler-file", contact, *PRIVATE)
    wait_for(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
    return process, json.loads(contact.read_text())["address"]


@pytest.mark.usefixtures("without_dask")  # in this process only
def test_a_lost_scheduler_is_one_line_and_the_batch_resumes(start, scheduler, cli, tmp_path):
    process, address = scheduler
    files, out = [tmp_path / f"day{seed}.json" for seed in range(2)], tmp_path / "out"
    optima = {file.name: write_day(file, seed) for seed, file in enumerate(files)}
    cli("batch", files[0], "--out", out)

    command = [sys.executable, "-m", "colgen", "batch", *files, "--out", out]
    batch = start(*command, "--scheduler", address, stderr=subprocess.PIPE, text=True)
    assert "no workers yet" in batch.stderr.readline()
    # If it is lost before it has a job, Dask spends 10 s on trying to reconnect.
    with Client(address, set_as_default=False) as client:
        wait_for(lambda: client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)))
    process.kill()
    assert batch.wait(timeout=120) == 2
    (line,) = batch.stderr.readlines()
    assert line.startswith("colgen: error: the connection to the Dask scheduler was lost")
    assert "finished results are kept, and the same command goes on" in line

    rows = json.loads(cli("batch", *files, "--out", out, "--json")[1])
    assert [row["unchanged"] for row in rows] == [True, False]
    assert objectives(out) == optima


def test_an_error_on_a_worker_costs_one_job():
    with cluster.connect(None, 1) as workers:
        outcomes = dict(workers.run([Job(None, ()), Job("{", ("solve",))]))
    assert "the cluster failed: TypeError" in outcomes[0].error
    assert "not valid JSON" in outcomes[1].error


def test_a_batch_survives_the_loss_of_a_worker(start, scheduler, tmp_path):
    files = [tmp_path / "days" / f"day{seed}.json" for seed in range(6)]
    optima = {file.name: write_day(file, seed) for seed, file in enumerate(files)}
    out, elsewhere, address = tmp_path / "out", tmp_path / "workers", scheduler[1]
    elsewhere.mkdir()
    workers = [
        start(DASK, "worker", address, "--nthreads", 1, "--no-nanny", *PRIVATE, cwd=elsewhere)
        for _ in range(2)
    ]
    names = [file.name for file in files]
    command = [sys.executable, "-m", "colgen", "batch", *names, "--scheduler", address]
    batch = start(*command, "--out", out, cwd=files[0].parent)

    doomed = psutil.Process(workers[0].pid)
    wait_for(lambda: batch.poll() or (any(out.glob("day*.json")) and doomed.children()))
    workers[0].kill()
    assert len(list(out.glob("day*.json"))) < len(files)
    assert batch.wait(timeout=200) == 0

    assert objectives(out) == optima
    assert {json.loads(file.read_text())["status"] for file in out.glob("*.json")} == {"optimal"}


def test_a_local_cluster_listens_only_on_loopback():
    with cluster.connect(None, 1):
        family = [psutil.Process(), *psutil.Process().children(recursive=True)]
        sockets = [socket for process in family for socket in process.net_connections()]
    assert {socket.laddr.ip for socket in sockets if socket.status == "LISTEN"} == {"127.0.0.1"}
