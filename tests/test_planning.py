import json

import attrs
import numpy as np
import pytest

import colgen
from colgen import Door, Instance, Side, Truck
from tests import brute_force
from tests.conftest import EXAMPLE
from tests.random_instances import random_instance

TODAY = """Truck;Door;Crew
m7;I1;3\nM8;I1;\nM1; I2;3\nM4;I2;3\nM6;I2;3\nM3;I3;3\nM2;I4;3\nM5;I4;3
N3;O2;3\nN5;O2;3\nN2;O1;3\nN6;O1;3\nN4;O3;3\nN8;O3;3\nN1;O4;3\nN7;O4;3
"""


def test_compare_gives_the_papers_scenarios(cli):
    status, out, _ = cli("compare", EXAMPLE, "--crews", "5,5", "--crews", "6,1", "--json")
    results = json.loads(out)
    assert status == 0
    assert [results[name]["objective"] for name in ("S1", "S2", "SB")] == [9998, 9998, 9977]
    assert results["savings"]["S1"] == pytest.approx(21 / 9998)
    assert (results["5,5"]["status"], results["6,1"]) == ("infeasible", None)


def test_compare_names_scenarios_by_their_crews(cli):
    _, out, err = cli("compare", EXAMPLE)
    assert ["2,4", "optimal", "24", "9998", "0.21%"] in map(str.split, out.splitlines())
    assert "S1" not in out + err
    assert err.splitlines()[-1] == "3 of 3: free crews"
    assert "3,3 (S1)" in cli("compare", EXAMPLE, "--verbose")[1]


@pytest.mark.parametrize("seed", range(3))
def test_free_crews_never_lose_to_fixed_ones(seed):
    instance = colgen.generate((40, 40), (8, 8), seed=seed)
    results = colgen.compare(instance, method="heuristic", iterations=1, threads=1)
    assert results["SB"].objective <= min(results["S1"].objective, results["S2"].objective)


@pytest.mark.parametrize("seed", range(15))
def test_staffing_against_brute_force(seed):
    instance = random_instance(seed, most_trucks=3, most_doors=3)
    optima = [brute_force.optimum(attrs.evolve(instance, workers=n)) for n in range(26)]
    results = colgen.staffing(instance)
    if optima[-1] is None:
        assert [result.status for result in results.values()] == ["infeasible"]
        return
    fewest = next(n for n, optimum in enumerate(optima) if optimum is not None)
    most = next(
        n for n, optimum in enumerate(optima) if optimum == pytest.approx(optima[-1], rel=1e-8)
    )
    assert list(results) == list(range(fewest, most + 1))
    for workers, result in results.items():
        assert (result.status, result.objective) == ("optimal", pytest.approx(optima[workers]))
        assert result.plan.workers <= workers


def test_unproven_staffing_never_rises():
    instance = colgen.generate((30, 30), (5, 5), slack=30)
    results = colgen.staffing(instance, (18, 30), method="heuristic", iterations=1)
    assert (np.diff([result.objective for result in results.values()]) <= 0).all()


def test_the_staffing_command(cli, tmp_path):
    outputs = [part for kind in ("svg", "csv", "xlsx") for part in ("-o", tmp_path / f"s.{kind}")]
    status, out, _ = cli("staffing", EXAMPLE, "--between", "23,24", "--json", *outputs)
    first, second = json.loads(out)
    assert (status, second["workers"], second["objective"]) == (0, 24, 9977)
    assert second["saving"] == first["objective"] - 9977 > 0
    assert "Workers" in (tmp_path / "s.svg").read_text()


@pytest.mark.parametrize(
    ("between", "points", "first", "last"),
    [
        ("0,99", 5, "starts at 2, as fewer have no plan", "6, as every door can then"),
        ("3,4", 2, "Fewer than 3 workers were not tried", "4, because of --between"),
        ("0,1", 0, "With 1 worker: ", "the total is 1"),
    ],
)
def test_staffing_counts_its_points_and_explains_its_ends(
    cli, tmp_path, between, points, first, last
):
    colgen.write(dock([1e9], [{}]), tmp_path / "dock.json")
    options = ("--unload-rates", "9,5,4", "--load-rates", "9,5,4", "--time-unit", "minutes")
    _, out, err = cli("staffing", tmp_path / "dock.json", "--between", between, *options)
    counts = [line.partition(":")[0] for line in err.splitlines()]
    assert counts == [f"{n} of {points}" for n in range(1, points + 1)]
    assert first in " ".join(out.split())
    assert last in " ".join(out.split())
    assert max(map(len, out.splitlines())) <= 80


def test_staffing_ends_where_more_workers_save_nothing(cli, tmp_path):
    colgen.write(dock([1], [{}, {}]), tmp_path / "dock.json")
    assert "ends at 2, as more workers save no time" in cli("staffing", tmp_path / "dock.json")[1]


def test_an_edited_baseline_is_costed_and_compared(cli, tmp_path):
    (tmp_path / "today.csv").write_text(TODAY)
    cost = json.loads(cli("check", EXAMPLE, tmp_path / "today.csv", "--json")[1])["objective"]
    result = json.loads(cli("solve", EXAMPLE, "--baseline", tmp_path / "today.csv", "--json")[1])
    change = result["baseline"]
    assert (change["objective"], change["time_saved"]) == (cost, cost - 9977)
    # Two doors change places. The mirror image of that plan is as good, but moves all 16 trucks.
    assert (change["trucks_moved"], change["workers_moved"], change["workers_added"]) == (4, 3, 0)


@pytest.mark.parametrize("method", ["auto", "tight"])
def test_the_baseline_is_the_start(cli, tmp_path, method):
    (tmp_path / "today.csv").write_text(TODAY)
    options = ("--baseline", tmp_path / "today.csv", "--time-limit", 0, "--method", method)
    result = json.loads(cli("solve", EXAMPLE, *options, "--json")[1])
    assert result["status"] == "feasible"
    assert result["baseline"]["time_saved"] >= 0


@pytest.mark.parametrize(
    ("old", "new", "status", "message"),
    [
        ("M2;I4", "M2;I3", 0, "holds 175, over its capacity of 159"),
        ("M2;I4;3", "M2;I4;4", 2, "line 9: door 'I4' has a crew of 3 here, but 4 in line 8"),
        ("M2;I4;3", "", 0, "The baseline was costed on its doors for 15 of the 16 trucks, with"),
        ("M3;I3;3", "M3;I3;", 0, "with the crews at their best"),
        ("M3;I3;3", "M3;I9;3", 2, "door 'I9'"),
    ],
)
def test_a_faulty_baseline(cli, tmp_path, old, new, status, message):
    (tmp_path / "today.csv").write_text(TODAY.replace(old, new))
    found, out, err = cli("solve", EXAMPLE, "--baseline", tmp_path / "today.csv")
    assert found == status
    assert message in out + err


def dock(loads, doors, pinned=(), workers=None):
    trucks = [Truck(f"T{n}", doors=["D0"] if n in pinned else None) for n in range(len(loads))]
    return Instance(
        inbound=Side(trucks, [Door(f"D{n}", **fields) for n, fields in enumerate(doors)]),
        outbound=Side(["X"], ["O"]),
        flows=[[load] for load in loads],
        transfer=[[1]] * len(doors),
        workers=workers,
    )


TEN = {"capacity": 10}
TIMED = {"max_time": 12, "rates": [2, 1.5, 1]}


@pytest.mark.parametrize(
    ("instance", "reason"),
    [
        (
            dock([12, 1], [TEN, TEN]),
            "truck 'T0' carries 12, but the largest door that it may use takes 10",
        ),
        (
            dock([9, 9, 5], [TEN, TEN]),
            "carry 23, but the capacity of the open inbound doors is 20: short by 3",
        ),
        (
            dock([9, 9], [TEN, TEN], workers=2),
            "2 inbound and 1 outbound doors must open, which takes 3 workers",
        ),
        (
            dock([6, 6, 1], [TEN, TEN], pinned=[0, 1]),
            "'T0', 'T1' can only use door 'D0', and carry 12, but the capacity there is 10: short",
        ),
        (dock([1, 1], [{"max_trucks": 1}] * 3, pinned=[0, 1]), "most trucks allowed is 1"),
        (
            dock([1, 1], [{"max_trucks": 1}]),
            "2 inbound trucks, but the open inbound doors take only 1",
        ),
        (dock([1], [{"closed": True}]), "every inbound door is closed"),
        (
            dock([6, 6, 7], [TEN, TEN]),
            "packed into them; 2 more capacity at each inbound door would do",
        ),
        (dock([5.2, 5.15, 7], [TEN, TEN]), "0.35 more capacity at each inbound door would do"),
        (
            dock([6, 6, 7], [TEN] * 3, workers=3),
            "4 workers, or 2 more capacity at each inbound door would do",
        ),
        (dock([12, 1], [TEN, TEN]), "split_at=10 would share its freight"),
        (dock([13], [TIMED], workers=4), "takes 12 in the time allowed"),
        (dock([13], [TIMED], workers=4), "a door time of 13 would do"),
        (dock([9, 7], [TIMED] * 2, workers=5), "6 workers, or a door time of 13.5 would do"),
    ],
    ids=range(14),
)
def test_infeasible_is_explained_with_numbers(instance, reason):
    result = colgen.solve(instance)
    assert result.status == "infeasible"
    assert reason in result.reason
