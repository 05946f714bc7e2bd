import csv
import json

import attrs
import pytest

import colgen
import formulations
from bench import cases, days, public_sets
from bench.__main__ import main
from bench.audit import Contradiction, audit
from bench.studies import paper
from bench.trial import Row, Trial
from colgen.batch.job import Outcome
from colgen.files import json_plan
from colgen.report.bounds import Bounds
from docs.examples.congestion import congestion
from tests.conftest import EXAMPLE
from tests.test_interface import STORED

pytestmark = pytest.mark.slow


def test_a_grid_is_recorded_resumed_and_audited(tmp_path, capfd):
    (folder := tmp_path / "instances").mkdir()
    colgen.write(colgen.generate((4, 4), (2, 2), slack=40), folder / "=a|b.json")
    out = tmp_path / "out"
    command = ["--folder", str(folder), "--out", str(out), "--jobs", "2", "--methods", "auto"]

    assert main([*command, "tight@highs", "ka", "bp-sections"]) == 0
    with (out / "runs.csv").open(encoding="utf-8-sig") as file:
        rows = {row["method"]: row for row in csv.DictReader(file)}
    assert rows["auto"]["objective"] == rows["tight@highs"]["objective"]
    assert rows["auto"]["instance"] == "'=a|b"
    assert all(rows["auto"][key] for key in ("root_bound", "columns", "peak_gigabytes", "machine"))
    assert (rows["ka"]["status"], rows["ka"]["error"][:9]) == ("failed", "KA cannot")
    assert rows["bp-sections"]["objective"] == rows["auto"]["objective"]
    assert int(rows["bp-sections"]["pricing_rounds"]) > 0
    assert "| bp-sections | 1 of 1 |" in (out / "grid.md").read_text()
    assert r"| =a\|b sb |" in (out / "grid.md").read_text()

    capfd.readouterr()
    assert main([*command, "tight@highs"]) == 0
    assert capfd.readouterr().err == ""

    (file,) = (out / "runs").glob("*highs*")
    row = json.loads(file.read_text())
    row["document"]["bound"] += 1
    file.write_text(json.dumps(row))
    assert main(command) == 1
    assert "CONTRADICTION" in capfd.readouterr().err


@pytest.mark.parametrize(
    ("lie", "complaint"),
    [
        ({"objective": 9000}, "its plan costs 9977"),
        ({"root_bound": 9978}, "a bound of 9978.* a plan of 9977"),
        ({"section_lp": 9978}, "a bound of 9978.* a plan of 9977"),
        ({"status": "infeasible", "plan": None, "objective": None}, "that there is no plan"),
        ({"plan": {"inbound": [], "outbound": []}}, "breaks a rule"),
    ],
)
def test_the_audit_catches_a_false_claim(example, lie, complaint):
    trial = Trial(cases.from_file(EXAMPLE, "sb"))
    document = json.loads(json_plan.dump(colgen.solve(example)))
    honest = Row.of(trial, Outcome(document=document), None)
    audit(trial, honest, [])
    with pytest.raises(Contradiction, match=complaint):
        audit(trial, Row.of(trial, Outcome(document=document | lie), None), [honest])
    with pytest.raises(Contradiction, match="known optimum"):
        audit(attrs.evolve(trial, case=attrs.evolve(trial.case, optimum=9976)), honest, [])


def test_the_audit_times_a_plan_and_compares_only_like_objectives():
    pytest.importorskip("ortools")
    case = cases.from_file(STORED / "instance-3.json", "sb")

    def run(objective, /, **lie):
        trial = Trial(case, "interval", objective=objective)
        result = formulations.solve(case.instance, "interval", objective=objective, threads=1)
        document = json.loads(json_plan.dump(result)) | lie
        return trial, Row.of(trial, Outcome(document=document), None)

    (_, total), (trial, finish) = run("total"), run("finish")
    assert (total.bound, finish.objective, trial.job.arguments[-1]) == (90, 75, "finish")
    audit(trial, finish, [total])
    with pytest.raises(Contradiction, match="finish is 75"):
        audit(*run("total", finish=70), [])
    with pytest.raises(Contradiction, match=r"a bound of 76.* a plan of 75"):
        audit(*run("finish", bound=76, plan=None, objective=None), [finish])


def test_the_made_up_days_are_those_of_the_published_figures():
    day = days.made_up("day-40x30-departures", 1).instance
    departures = sum(truck.departure for truck in day.outbound.trucks)
    assert (day.flows.sum(), day.transfer.sum(), departures) == (898, 144.0, 8520)


def test_an_outside_formulation_is_audited_against_the_other_methods():
    case = cases.from_file(EXAMPLE, "sb")
    outside = Trial(case, "docs.examples.lane_model:by_lane@highs")
    assert [plugin.flag for plugin in outside.job.plugins] == ["--method"]
    assert outside.problem == Trial(case).problem != Trial(case, rules=(congestion,)).problem


def test_another_problem_is_not_audited_against_ours(tmp_path):
    colgen.write(colgen.generate((4, 4), (2, 2), slack=40), tmp_path / "dock.json")
    methods = ["--methods", "auto", "docs.examples.busiest_door:least_busiest"]
    assert main(["--folder", str(tmp_path), "--out", str(tmp_path / "out"), *methods]) == 0
    assert "least\\_busiest | 1 of 1 |" in (tmp_path / "out" / "grid.md").read_text()


def test_no_mean_share_leaves_out_a_row():
    def row(pattern_lp, section_lp):
        bounds = {"ika_lp": 100, "pattern_lp": pattern_lp, "section_lp": section_lp}
        return Bounds("8x4S5", {"status": "optimal", "objective": 200} | bounds)

    line = paper._means_on([row(170, 190), row(180, None)])
    assert "the pattern LP closes 75.0%" in line
    assert "the section LP is missing on 1" in line


def test_a_profile_is_of_the_folder_that_is_given(monkeypatch, tmp_path, capfd):
    monkeypatch.delenv(public_sets.VARIABLE, raising=False)
    colgen.write(colgen.generate((4, 4), (2, 2), slack=40), tmp_path / "mine.json")
    options = ["--folder", str(tmp_path), "--out", str(tmp_path / "out")]
    assert main(["profile", *options, "--methods", "auto", "tight"]) == 0
    assert "| mine sb |" in (tmp_path / "out" / "profile.md").read_text()
    assert "quickest" in (tmp_path / "out" / "profile.svg").read_text()
    with pytest.raises(SystemExit):
        main(["tees", *options])
    assert "--folder: the study tees does not take it" in capfd.readouterr().err


def test_without_the_public_sets_it_runs_on_the_projects_own(monkeypatch, tmp_path):
    monkeypatch.delenv(public_sets.VARIABLE, raising=False)
    assert main(["bounds", "--only", "example", "--out", str(tmp_path)]) == 0
    assert "| example | 7236 | 9450 | 9627 | 9977 |" in (tmp_path / "bounds.md").read_text()
    with pytest.raises(SystemExit):
        main(["tables", "--out", str(tmp_path)])


@pytest.mark.skipif(not public_sets.are_available(), reason=public_sets.ADVICE)
def test_the_papers_tables(tmp_path):
    main(["tables", "--only", "8x4S5", "--out", str(tmp_path), "--jobs", "2"])
    report = (tmp_path / "tables.md").read_text()
    assert "on reconstructed rates" in report
    assert "| 9977 | 9977 |  | 9977 |" in report
    assert "| 8x4S5 | 0.21% | 0.21% | 0.21% | 0.21% |" in report
