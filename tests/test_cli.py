import json
import os
import subprocess
import sys

import pytest

import colgen
from tests.conftest import EXAMPLE


@pytest.fixture
def saved(tmp_path):
    def save(document):
        (tmp_path / "dock.json").write_text(json.dumps(document))
        return tmp_path / "dock.json"

    return save


def test_solve_shows_the_plan_the_times_and_the_proof(cli):
    status, out, err = cli("solve", EXAMPLE, "--time-unit", "min")
    assert (status, err) == (0, "")
    for expected in ("I4", "N8", "Unloading", "Transfer", "Loading", "9977 min", "Person-hours"):
        assert expected in out
    assert "optimal: no plan takes less time" in out
    assert out.isascii()
    assert "\x1b" not in out


def test_json_stands_alone_and_passes_the_check(cli, tmp_path):
    files = [tmp_path / "one.json", tmp_path / "two.json"]
    status, out, _ = cli("solve", EXAMPLE, "--json", "-o", files[0], "-o", files[1])
    result = json.loads(out)
    assert [file.read_text() for file in files] == [out, out]
    assert (status, result["version"], result["status"], result["gap"]) == (0, 1, "optimal", 0)
    assert sum(result["times"].values()) == result["objective"] == result["bound"] == 9977
    assert set(result["plan"]["inbound"][0]) == {"door", "workers", "trucks"}

    status, out, _ = cli("check", EXAMPLE, files[0])
    assert (status, "9977" in out) == (0, True)
    status, out, _ = cli("check", EXAMPLE, files[0], "--workers", 23, "--json")
    assert status == 1
    assert json.loads(out)["violations"] == ["the plan uses 24 workers, but there are only 23"]


def test_no_plan_is_status_1(cli):
    status, out, _ = cli("solve", EXAMPLE, "--workers", 7, "--json")
    result = json.loads(out)
    assert (status, result["status"], result["plan"], result["bound"]) == (
        1,
        "infeasible",
        None,
        None,
    )
    assert "takes 8 workers, but the total is 7" in result["reason"]
    assert cli("bounds", EXAMPLE, "--workers", 7)[0] == 1

    status, out, _ = cli("solve", EXAMPLE, "--time-limit", 0)
    assert status == 1
    assert "unknown: stopped (time limit) before a plan was found" in out


def test_generate_and_convert(cli, tmp_path):
    file = tmp_path / "dock.json"
    assert cli("generate", "--trucks", "9x7", "--doors", "3x2", "--seed", 5, "-o", file)[0] == 0
    assert colgen.read(file) == colgen.generate((9, 7), (3, 2), seed=5)
    converted = json.loads(cli("convert", file, "--load-rates", 10, "--max-crew", 2)[1])
    assert converted["outbound"]["rates"] == [10, 7]
    assert "--speedup has no effect" in cli("convert", file, "--speedup", 0.5)[2]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "missing.json"], "missing.json: cannot read it"),
        (["solve", EXAMPLE.parent], "cannot read it"),
        (["solve", EXAMPLE, "--method", "ka"], "example.json: KA cannot choose crews"),
        (["solve", EXAMPLE, "--crews", "6,6"], "its fixed crew is 6"),
        (["solve", EXAMPLE, "--crews", "3"], "--crews: expected two crews"),
        (["solve", EXAMPLE, "--unload-rates", "7,x"], "expected the form 7,5,4"),
        (["solve", EXAMPLE, "--load-rates", "nan"], "--load-rates: item 1: expected a number"),
        (["solve", EXAMPLE, "--time-limit", "-1"], "--time-limit: must not be negative"),
        (["solve", EXAMPLE, "--threads", "0"], "--threads: must be at least 1"),
        (["solve", EXAMPLE, "-o", "no/such/folder.json"], "folder.json: cannot write it"),
        (["solve", EXAMPLE, "-o", "plan.doc"], "plan.doc: cannot write this format"),
        (["solve", EXAMPLE, "-o", EXAMPLE], "will not be overwritten"),
        (["check", EXAMPLE, EXAMPLE], "this is an instance, not a plan"),
        (["generate", "--trucks", "0x3"], "--trucks: item 1: must be at least 1"),
        ([], "required: COMMAND"),
    ],
)
def test_a_wrong_call_gets_one_line_and_status_2(cli, arguments, message):
    status, out, err = cli(*arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_the_sweep_refuses_a_dock_that_is_no_line(cli, document, saved):
    document["transfer"][0][0] = 30
    document["transfer"][2][1] = 30
    status, _, err = cli("solve", saved(document), "--method", "sweep")
    assert status == 2
    assert "along a line" in err


def test_names_stay_text(cli, document, saved):
    document["name"] = "[bold]:smile:"
    document["inbound"]["trucks"][:3] = ["[red]x[/red]", "\x1b[2J", "007"]
    out = cli("solve", saved(document))[1]
    for name in ("[bold]:smile:", "[red]x[/red]", "\\x1b[2J", "007"):
        assert name in out
    assert "\x1b" not in out


def test_help_loads_neither_numba_nor_scip():
    command = [sys.executable, "-X", "importtime", "-m", "colgen", "solve", "--help"]
    finished = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "--time-limit" in finished.stdout
    assert "colgen.cli" in finished.stderr
    assert "numba" not in finished.stderr
    assert "pyscipopt" not in finished.stderr


@pytest.mark.parametrize("flags", [[], ["--verbose"]])
def test_a_terminal_shows_live_progress(flags):
    pty = pytest.importorskip("pty")
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "colgen", "solve", EXAMPLE, *flags]
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "120"}
    screen = b""
    with subprocess.Popen(command, stdout=theirs, stderr=theirs, env=environment):
        while b"proved in" not in screen:
            screen += os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
    assert (b"best so far" in screen) == (not flags)
    for word in (b"incumbent", b"gap", b"columns", b"nodes", b"9627", b"the sweep"):
        assert (word in screen) == bool(flags)
