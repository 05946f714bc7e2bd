"""SIGTERM, as from `docker stop` or Slurm, ends a command as Ctrl-C does."""

import json
import signal
import sys

import pytest

import colgen
from colgen.files import reading
from tests.batches import wait_for
from tests.conftest import EXAMPLE

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="there SIGTERM cannot be caught")

# A rule that signals the process named in a file, or else its own, once the search is under way.
RULE = """
import itertools, os, pathlib, signal
calls, target = itertools.count(), pathlib.Path({target!r})
def rule(pattern):
    if next(calls) == 300:
        os.kill(int(target.read_text()) if target.exists() else os.getpid(), signal.SIGTERM)
    return 0
"""


@pytest.fixture
def endless(tmp_path):
    """The arguments of a solve that only the signal ends."""
    colgen.write(colgen.generate((40, 40), (10, 10), slack=30), tmp_path / "dock.json")
    (tmp_path / "rule.py").write_text(RULE.format(target=str(tmp_path / "target")))
    return tmp_path / "dock.json", "--rule", f"{tmp_path / 'rule.py'}:rule", "--time-limit=600"


def test_the_best_plan_is_written(cli, endless, tmp_path):
    assert cli("solve", *endless, "-o", file := tmp_path / "plan.json")[0] == 0
    assert json.loads(file.read_text())["statistics"]["stopped_by"] == "interrupt"
    assert colgen.check(colgen.read(endless[0]), colgen.read_plan(file)).feasible
    assert signal.getsignal(signal.SIGTERM) is signal.SIG_DFL


def test_before_the_solve_it_is_one_line(cli, monkeypatch):
    monkeypatch.setattr(reading, "load", lambda *_: signal.raise_signal(signal.SIGTERM))
    assert cli("solve", EXAMPLE) == (143, "", "colgen: interrupted\n")


@pytest.mark.slow
def test_a_batch_keeps_the_plan_of_a_solve_that_was_cut_short(start, endless, tmp_path):
    out = tmp_path / "out"
    batch = start(sys.executable, "-m", "colgen", "batch", *endless, "--out", out)
    (tmp_path / "target").write_text(str(batch.pid))
    assert wait_for(batch.poll) == 143
    result = json.loads((out / "dock.json").read_text())
    assert (result["status"], result["statistics"]["stopped_by"]) == ("feasible", "interrupt")
