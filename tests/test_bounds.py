"""The command `bounds`."""

import csv
import json

import pytest

import colgen
from tests.batches import AT_THE_ENDS
from tests.conftest import EXAMPLE


@pytest.fixture
def dock(tmp_path):
    """One that the section LP does not close."""
    (tmp_path / "docks").mkdir()
    file = tmp_path / "docks" / "dock.json"
    colgen.write(colgen.generate((6, 6), (3, 3), slack=20, seed=0), file)
    return file


def test_bounds(cli):
    bounds = json.loads(cli("bounds", EXAMPLE, "--json")[1])
    keys = ("ika_lp", "tight_lp", "pattern_lp", "objective")
    assert [bounds[key] for key in keys] == pytest.approx([7236, 9450, 9627, 9977])
    assert 9627 < bounds["section_lp"] <= bounds["root"] <= 9977
    assert 9627 < bounds["root_node_bound"] <= bounds["root"]
    out = cli("bounds", EXAMPLE)[1]
    assert "80.77%" in out  # (9450 − 7236) / (9977 − 7236)
    assert "Section LP" in out


def test_a_dock_too_large_for_section_columns_has_no_section_lp(cli, tmp_path):
    colgen.write(colgen.generate((25, 2), (2, 1), slack=30), tmp_path / "dock.json")
    bounds = json.loads(cli("bounds", tmp_path / "dock.json", "--json", "--time-limit", 2)[1])
    assert bounds["section_lp"] is None
    assert bounds["tight_lp"] <= bounds["root"] <= bounds["objective"] * (1 + 1e-9)


def test_each_bound_is_named_by_its_source(cli, dock):
    bounds = json.loads(cli("bounds", dock, "--json")[1])
    result = colgen.solve(colgen.read(dock), method="bp")
    assert bounds["pattern_lp"] == pytest.approx(result.root_bound)
    assert bounds["root_node_bound"] == pytest.approx(result.statistics.root_node_bound, abs=1)
    assert bounds["section_lp"] < bounds["side_lp"] <= bounds["root"] <= bounds["objective"]
    assert bounds["root_by"] in ("the sweep", "the side LP", "branch-and-price's root")
    assert f"Before search, by {bounds['root_by']} " in cli("bounds", dock)[1]


def test_many_files_give_tables_and_a_bad_one_costs_one_row(cli, dock, tmp_path):
    (dock.parent / "bad.json").write_text("{")
    outputs = [f"--output={tmp_path}/bounds.{suffix}" for suffix in ("csv", "md", "tex", "svg")]
    status, out, _ = cli("bounds", EXAMPLE, dock.parent, *outputs)
    assert (status, "not valid JSON" in out, "Mean of 2 instances" in out) == (1, True, True)
    with (tmp_path / "bounds.csv").open(encoding="utf-8-sig") as file:
        example, bad, other = csv.DictReader(file)
    assert float(example["tight_lp_share"]) == pytest.approx((9450 - 7236) / (9977 - 7236))
    assert (bad["status"], other["status"]) == ("failed", "optimal")
    assert "| example | 7236 | 9450 | 9627 |" in (tmp_path / "bounds.md").read_text("utf-8")
    assert r"example & 80.77\% & 87.23\%" in (tmp_path / "bounds.tex").read_text("utf-8")


def test_a_folder_gives_a_list_however_few_files_it_has(cli, dock):
    (row,) = json.loads(cli("bounds", dock.parent, "--json")[1])
    assert (row["input"], row["status"], row["error"]) == (str(dock), "optimal", None)


def test_a_pricer_is_called_and_changes_no_bound(cli, dock, tmp_path):
    (code := tmp_path / "mine.py").write_text(
        "from colgen.pricing import Priced\n"
        "def idle(door):\n    print('priced')\n    return Priced([])"
    )
    plain = json.loads(cli("bounds", dock, "--json")[1])
    _, out, err = cli("bounds", dock, "--json", "--pricer", f"{code}:idle")
    assert "priced" in err
    for key in ("ika_lp", "pattern_lp", "section_lp", "side_lp", "objective"):
        assert json.loads(out)[key] == pytest.approx(plain[key])

    # Without the knapsack, nothing proves that a master's LP is solved.
    alone = json.loads(
        cli("bounds", dock, "--json", "--pricer", f"{code}:idle", "--no-knapsack")[1]
    )
    assert (alone["pattern_lp"], alone["section_lp"]) == (None, None)


def test_constraints_raise_the_bounds(cli, dock, tmp_path):
    (code := tmp_path / "mine.py").write_text(AT_THE_ENDS)
    plain = json.loads(cli("bounds", dock, "--json")[1])
    bounds = json.loads(cli("bounds", dock, "--json", "--constraints", f"{code}:ends")[1])
    assert plain["objective"] < bounds["objective"]
    assert plain["pattern_lp"] < bounds["pattern_lp"] <= bounds["root"] <= bounds["objective"]


def test_ctrl_c_delivers_the_files_that_are_done(cli, dock, tmp_path):
    (code := tmp_path / "mine.py").write_text(
        "import signal\ndef stop(instance):\n"
        "    if instance.name == 'example':\n        signal.raise_signal(signal.SIGINT)\n"
        "    return []"
    )
    (last := tmp_path / "last.json").write_bytes(dock.read_bytes())
    options = ["--constraints", f"{code}:stop", "--json", "-o", tmp_path / "bounds.md"]
    status, out, _ = cli("bounds", dock, EXAMPLE, last, *options)
    rows = json.loads(out)
    assert (status, rows[0]["status"], rows[2]["error"]) == (130, "optimal", "it was not reached")
    assert "| dock | 2940 |" in (tmp_path / "bounds.md").read_text("utf-8")
