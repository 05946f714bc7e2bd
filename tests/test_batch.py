"""The command `batch`: its files, results and comparisons."""

import csv
import json
import sys
from pathlib import Path

import pytest

import colgen
from colgen.batch.folder import ResultFolder
from tests.batches import AT_THE_ENDS, objectives, write_day
from tests.conftest import EXAMPLE

pytestmark = pytest.mark.slow


def test_a_local_batch(cli, tmp_path):
    files = [tmp_path / "north" / "day.json", tmp_path / "south" / "Day.json", tmp_path / "x.json"]
    optima = [write_day(file, seed) for seed, file in enumerate(files)]
    (bad := tmp_path / "[red]bad.json").write_text("{")
    out = tmp_path / "out"

    status, summary, err = cli("batch", bad, *files, files[2], "--out", out)
    assert status == 1
    assert "[red]bad.json" in summary
    assert "not valid JSON" in summary
    assert "4 files: 1 failed, 3 optimal" in summary
    assert len(err.splitlines()) == 3
    assert sorted(objectives(out).values()) == sorted(optima)
    assert colgen.check(colgen.read(files[2]), colgen.read_plan(out / "x.json")).feasible

    status, rows, err = cli("batch", *files[::-1], "--out", out, "--json")
    assert (status, err) == (0, "")
    assert [(row["objective"], row["unchanged"]) for row in json.loads(rows)] == [
        (optimum, True) for optimum in optima[::-1]
    ]


@pytest.mark.usefixtures("without_dask")
def test_only_what_changed_is_solved_again(cli, tmp_path):
    day, rule, out = tmp_path / "day.json", tmp_path / "rule.py", tmp_path / "out"

    def solved(*options):
        (row,) = json.loads(cli("batch", day, "--out", out, "--json", *options)[1])
        return None if row["unchanged"] else row["objective"]

    optimum = write_day(day, 1)
    assert (solved(), solved(), solved("--seed", 1)) == (optimum, None, optimum)
    optimum = write_day(day, 2)
    assert solved("--seed", 1) == optimum
    for fee in (0, 1):
        rule.write_text(f"def fee(pattern):\n    return {fee} * len(pattern.trucks)\n")
        assert solved("--rule", f"{rule}:fee") == optimum + 12 * fee
    assert list(objectives(out)) == ["day.json"]


@pytest.mark.usefixtures("without_dask")
def test_methods_are_compared_resumed_and_set_against_each_other(cli, tmp_path):
    day, out = tmp_path / "day.json", tmp_path / "out"
    optimum = write_day(day, 1)
    (own := tmp_path / "my model.py").write_text("from formulations.tight import build\n")
    methods = ["bp-sections --scip limits/nodes=99", f"{own}:build@highs"]
    command = ["batch", day, "--out", out, "--methods", *methods]

    status, summary, _ = cli(*command)
    assert (status, summary.count(" optimal "), summary.count("1 of 1")) == (0, 2, 2)
    assert "Nodes  Rounds  Columns" in summary
    rows = json.loads(cli(*command, "--json")[1])
    assert [(row["method"], row["objective"], row["unchanged"]) for row in rows] == [
        (method, optimum, True) for method in methods
    ]
    assert rows[0]["pricing_rounds"] > rows[1]["pricing_rounds"] == 0
    patterns, outside = (json.loads(Path(row["file"]).read_text()) for row in rows)
    assert list(patterns["statistics"]["pricer_seconds"]) == ["knapsack_pricer"]
    assert outside["proved_by"] == "the build model on HiGHS"

    Path(rows[1]["file"]).write_text(json.dumps(outside | {"bound": optimum + 1}))
    status, _, err = cli(*command)
    assert (status, f"but {methods[0]} has a plan of" in err) == (1, True)
    status, summary, _ = cli("batch", tmp_path / "missing.json", *command[2:])
    assert (status, summary.count("cannot read it"), summary.count("0 of 1")) == (1, 1, 2)


@pytest.mark.usefixtures("without_dask")
def test_another_problem_contradicts_nobody(cli, tmp_path):
    colgen.write(colgen.generate((4, 4), (2, 2), slack=40), dock := tmp_path / "dock.json")
    methods = ["auto", "docs.examples.busiest_door:least_busiest"]
    tables = tmp_path / "tables.md"
    status, out, _ = cli("batch", dock, "--out", tmp_path, "-o", tables, "--methods", *methods)
    assert (status, "Own objective" in out, out.count(" optimal ")) == (0, True, 2)
    assert ("auto: Plan" in tables.read_text(), "Best plan" in tables.read_text()) == (True, False)


@pytest.mark.usefixtures("without_dask")
def test_constraints_reach_every_method_and_are_part_of_the_fingerprint(cli, tmp_path):
    colgen.write(colgen.generate((6, 6), (3, 3), slack=20, seed=0), dock := tmp_path / "dock.json")
    code = tmp_path / "mine.py"

    def solved(*options):
        command = ["batch", dock, "--out", tmp_path, "--json", "--methods", "auto", "bp"]
        rows = json.loads(cli(*command, *options)[1])
        (outcome,) = {(row["status"], row["objective"], row["unchanged"]) for row in rows}
        return outcome

    plain = solved()
    code.write_text(AT_THE_ENDS)
    status, objective, is_unchanged = solved("--constraints", f"{code}:ends")
    assert (status, objective > plain[1], is_unchanged) == ("optimal", True, False)
    assert solved("--constraints", f"{code}:ends") == ("optimal", objective, True)
    code.write_text("def ends(instance):\n    return []")
    assert solved("--constraints", f"{code}:ends") == plain


@pytest.mark.usefixtures("without_dask")
def test_more_seeds_add_to_the_runs_that_are_there(cli, tmp_path):
    optimum = write_day(tmp_path / "docks" / "day.json", 1)
    command = ["batch", tmp_path / "docks", "--out", tmp_path / "docks", "--method", "bp"]
    assert cli(*command)[0] == 0
    rows = json.loads(cli(*command, "--seeds", "0-1", 1, "--json")[1])
    assert [(row["seed"], row["unchanged"]) for row in rows] == [(0, True), (1, False)]

    with (tmp_path / "docks" / "runs.csv").open(encoding="utf-8-sig") as file:
        runs = list(csv.DictReader(file))
    assert [(run["instance"], run["method"], run["seed"]) for run in runs] == [
        ("day", "bp", seed) for seed in "01"
    ]
    for run in runs:
        assert 0 < float(run["root_bound"]) <= float(run["root_node_bound"]) <= optimum
    assert "2 of 2" in cli(*command, "--seeds", "0,1")[1]


def test_each_seed_reaches_its_solve(cli, tmp_path, monkeypatch):
    jobs = []
    monkeypatch.setattr(
        ResultFolder, "earlier_result", lambda _, __, job: jobs.append(job) or {"status": "optimal"}
    )
    cli("batch", EXAMPLE, "--out", tmp_path, "--json", "--seeds", 7, "2-3")
    assert [job.arguments[job.arguments.index("--seed") + 1] for job in jobs] == ["7", "2", "3"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--seeds", "5-1"], "expected seeds such as"),
        (["--seeds", "0-99999"], "at most 1,000"),
        (["--seeds", "1", "--seed", "2"], "cannot go with --seed"),
        (["-o", "table.docx"], ".tex"),
        (["--constraints", "missing.py:rows"], "there is no such file"),
    ],
)
def test_bad_options_are_refused_before_any_work(cli, tmp_path, options, message):
    status, _, err = cli("batch", EXAMPLE, "--out", tmp_path, *options)
    assert (status, message in err, list(tmp_path.rglob("*.*"))) == (2, True, [])


def test_a_folder_stands_for_its_instances(cli, tmp_path):
    for name in ("10.json", "9.txt", "README.md", ".hidden.json", "~$open.xlsx", "runs.csv"):
        (tmp_path / name).write_text("mine")
    (tmp_path / "empty").mkdir()
    for _ in range(2):
        rows = json.loads(cli("batch", tmp_path, "--out", tmp_path, "--json")[1])
        assert [Path(row["input"]).name for row in rows] == ["9.txt", "10.json", "runs.csv"]
    assert (tmp_path / "runs.csv").read_text() == "mine"
    assert [file.name for file in tmp_path.glob("runs-*")] == ["runs-2.csv"]
    status, _, err = cli("batch", tmp_path / "empty", "--out", tmp_path)
    assert (status, "this folder has no instance" in err) == (2, True)


@pytest.mark.parametrize(
    ("method", "message"),
    [
        ("fast", "invalid choice: 'fast'"),
        ("bp-luck", "--without: invalid choice: 'luck'"),
        ("bp@highs", "needs a compact model"),
        ("bp --rule a.py:b", "unrecognized arguments"),
        ("bp --scip no/such=1", "SCIP has no parameter"),
        ("bp --cuts 'a", "not closed"),
        ("missing.py:build", "there is no such file"),
    ],
)
def test_a_bad_method_to_compare_is_refused_before_any_work(cli, tmp_path, method, message):
    status, _, err = cli("batch", EXAMPLE, "--out", tmp_path / "out", "--methods", "auto", method)
    assert (status, message in err, list(tmp_path.iterdir())) == (2, True, [])


@pytest.mark.parametrize(
    ("options", "passed_on", "left_out"),
    [
        ([], "--threads 1", "--time-limit"),  # so that a solve ends once it stops gaining
        (["--time-limit=60"], "--time-limit 60.0", "--without"),
        (["--methods=bp-pattern-lp-cuts"], "--without=pattern-lp --without=cuts", "=lp"),
    ],
)
def test_a_solve_gets_the_options_as_they_were_given(
    cli, tmp_path, monkeypatch, options, passed_on, left_out
):
    jobs = []
    monkeypatch.setattr(
        ResultFolder, "earlier_result", lambda _, __, job: jobs.append(job) or {"status": "optimal"}
    )
    assert cli("batch", EXAMPLE, "--out", tmp_path, "--json", *options)[0] == 0
    assert passed_on in " ".join(jobs[0].arguments)
    assert left_out not in " ".join(jobs[0].arguments)


def test_the_options_for_tables_are_part_of_the_fingerprint(cli, tmp_path, monkeypatch):
    fingerprints = set()
    monkeypatch.setattr(
        ResultFolder,
        "earlier_result",
        lambda _, __, job: fingerprints.add(job.fingerprint) or {"status": "optimal", "plan": {}},
    )
    (export := tmp_path / "export.csv").write_text("Day,From,To,Qty\n1,A,X,4\n2,A,X,6\n2,,X,1\n")
    options = ["", "", "--where=Day=1", "--average-over=Day", "--max-trucks=1"]
    options += ["--max-door-time=9", "--split-at=5"]
    for option in options:
        shared = ["--doors=2x2", "--skip-incomplete", "--out", tmp_path / "out", "--json"]
        assert cli("batch", export, *shared, *option.split())[0] == 0
    assert len(fingerprints) == len(options) - 1


@pytest.mark.usefixtures("without_dask")
def test_a_result_replaces_no_input_and_no_other_result(cli, tmp_path):
    first, second = tmp_path / "a" / "day.json", tmp_path / "b" / "day.json"
    optima = [write_day(first, 1), write_day(second, 2)]
    for file in (first, second):
        assert cli("batch", file, "--out", tmp_path / "out")[0] == 0
    assert sorted(objectives(tmp_path / "out").values()) == sorted(optima)

    before = first.read_bytes()
    assert cli("batch", first, "--out", first.parent)[0] == 0
    assert first.read_bytes() == before
    assert len(list(first.parent.glob("*.json"))) == 2


@pytest.mark.usefixtures("without_dask")
def test_a_file_with_no_plan_shows_in_the_exit_status(cli, tmp_path):
    status, summary, _ = cli("batch", EXAMPLE, "--out", tmp_path, "--workers", 1)
    assert (status, "infeasible" in summary) == (1, True)
    status, summary, _ = cli("batch", EXAMPLE, "--out", tmp_path, "--method", "ka")
    assert (status, "  KA cannot choose crews" in summary) == (1, True)


@pytest.mark.parametrize(
    ("argument", "inputs"),
    [
        ("?.json", ["a.json", "b.json", "c.json"]),
        ("[cb].json", ["b.json", "c.json"]),
        ("[a].json", ["[a].json"]),
        ("[a]*", ["[a].json"]),
        ("missing.json", ["missing.json"]),
    ],
)
def test_a_pattern_that_the_shell_left_is_expanded(cli, tmp_path, argument, inputs):
    for name in ("c.json", "a.json", "b.json", "[a].json"):
        (tmp_path / name).touch()
    rows = json.loads(cli("batch", tmp_path / argument, "--out", tmp_path / "out", "--json")[1])
    assert [row["input"] for row in rows] == [str(tmp_path / name) for name in inputs]


def test_a_pattern_that_matches_nothing_is_refused(cli, tmp_path):
    status, _, err = cli("batch", EXAMPLE, tmp_path / "*.csv", "--out", tmp_path / "out")
    assert (status, err.endswith("*.csv: no file matches this pattern\n")) == (2, True)
    assert not (tmp_path / "out").exists()


def test_without_the_extra_it_says_what_to_install(cli, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "distributed", None)
    status, _, err = cli("batch", EXAMPLE, "--out", tmp_path)
    assert (status, "pip install '.[batch]'" in err) == (2, True)
