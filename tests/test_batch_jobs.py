"""One job's process: its crashes, its caps and its end."""

import pickle
import subprocess
import sys

import attrs
import psutil
import pytest

from colgen.batch.job import Job, Plugin
from colgen.batch.process import run_job
from tests.batches import wait_for
from tests.conftest import EXAMPLE

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("code", "caps", "error"),
    [
        ("import os; os.abort()", {}, "crashed"),
        ("import time; time.sleep(600)", {"most_seconds": 1}, "passed 1 s"),
        ("import time; x = b'x' * 2**29; time.sleep(600)", {"most_gigabytes": 0.4}, "0.4 GB"),
        ("raise KeyError('mine')", {}, "KeyError: 'mine'"),
    ],
)
def test_a_crash_or_a_hang_costs_one_job(code, caps, error):
    plugin = Plugin("--rule", "rule", None, code.encode())
    outcome = run_job(attrs.evolve(Job(EXAMPLE.read_text(), ("solve",), (plugin,)), **caps))
    assert outcome.document is None
    assert error in outcome.error


def test_a_job_loads_no_code_from_the_working_folder(monkeypatch, tmp_path):
    (tmp_path / "numpy.py").write_text("raise SystemExit(3)")
    monkeypatch.chdir(tmp_path)
    assert run_job(Job(EXAMPLE.read_text(), ("solve",))).document["objective"] == 9977


def job_with_child(pid_file, code="", **caps):
    """A job that starts a process, which runs `code`, and waits for it."""
    report = f"pathlib.Path({str(pid_file)!r}).write_text(str(os.getpid()))"
    child = f"import os, pathlib, time\n{report}\n{code}\ntime.sleep(150)"
    source = f"import subprocess, sys; subprocess.run([sys.executable, '-c', {child!r}])"
    plugin = Plugin("--rule", "rule", None, source.encode())
    return Job(EXAMPLE.read_text(), ("solve",), (plugin,), **caps)


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize(
    ("code", "error"),
    [("x = b'x' * 2**29", "passed 0.4 GB"), ("time.sleep(2); os.kill(os.getppid(), 9)", "crashed")],
)
def test_what_a_job_starts_is_counted_and_ended_with_it(tmp_path, code, error):
    outcome = run_job(job_with_child(tmp_path / "pid", code, most_gigabytes=0.4, most_seconds=60))
    assert error in outcome.error
    assert wait_for(lambda: has_ended(int((tmp_path / "pid").read_text())))


def test_a_job_and_what_it_starts_end_with_their_worker(start, tmp_path):
    pid_file = tmp_path / "pid"
    code = "import pickle, sys; run, job = pickle.load(sys.stdin.buffer); run(job)"
    worker = start(sys.executable, "-c", code, stdin=subprocess.PIPE)
    worker.stdin.write(pickle.dumps((run_job, job_with_child(pid_file))))
    worker.stdin.close()
    wait_for(lambda: pid_file.exists() and pid_file.read_text())
    family = psutil.Process(worker.pid).children(recursive=True)
    worker.kill()
    assert len(family) >= 2
    assert wait_for(lambda: all(has_ended(process.pid) for process in family))


def test_a_job_has_no_pipe_to_block_on():
    """On Windows, loading numpy hangs while a thread reads a piped standard input."""
    code = b"import os, stat; raise SystemExit(f'pipe: {stat.S_ISFIFO(os.fstat(0).st_mode)}')"
    outcome = run_job(Job("", ("solve",), (Plugin("--rule", "rule", None, code),)))
    assert outcome.error == "pipe: False"
