import json
import subprocess
from contextlib import ExitStack
from pathlib import Path

import pytest
from hypothesis import settings

import colgen
from colgen.batch import cluster
from colgen.batch.process import run_job
from colgen.cli import main

INSTANCES = Path(__file__).parent.parent / "instances"
EXAMPLE = INSTANCES / "example.json"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_sessionstart(session):
    """Compile once, on all cores, before the tests are shared among processes."""
    if not hasattr(session.config, "workerinput"):
        main(["compile"])


@pytest.fixture
def example():
    return colgen.read(EXAMPLE)


@pytest.fixture
def document():
    """The example as JSON data, to be spoilt."""
    return json.loads(EXAMPLE.read_text())


@pytest.fixture
def cli(capfd):
    """Run the command, and return its exit status, standard output and standard error."""

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capfd.readouterr()

    return run


@pytest.fixture
def without_dask(monkeypatch):
    """Runs the jobs one by one, which is quicker where the cluster is not what is tested."""

    class Serial(ExitStack):
        n_workers = 1

        def run(self, jobs):
            return enumerate(map(run_job, jobs))

    monkeypatch.setattr(cluster, "connect", lambda *_: Serial())


@pytest.fixture
def start():
    """Start a process that ends with the test."""
    with ExitStack() as stack:

        def start(*command, **options):
            process = stack.enter_context(subprocess.Popen(list(map(str, command)), **options))
            stack.callback(process.kill)
            return process

        yield start
