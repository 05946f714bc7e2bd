import importlib
import json
import math

import attrs
import pytest

import colgen
import formulations
from bench import days
from bench.days import made_up
from colgen import Door, Instance, Side, Truck
from colgen.model.objectives import OBJECTIVES
from colgen.run.display import Display
from colgen.run.options import Options
from colgen.run.request import Request
from colgen.solver.baseline import tied
from formulations.framework import runner
from tests.brute_force_days import best, stage_values
from tests.conftest import EXAMPLE
from tests.huge_numbers import assert_no_false_claim
from tests.random_days import huge_day, random_day
from tests.random_instances import random_ties
from tests.seeds import seeds
from tests.test_interface import STORED

pytest.importorskip("ortools")
search = importlib.import_module("formulations.interval.search")

DAY = STORED / "instance-3.json"


def solve(day, objective, keep=None, start=None, max_moves=None, **options):
    request = Request(day, Options(objective=objective, threads=1, **options))
    return runner.solve(tied(request, keep, start, max_moves), "interval", "scip", Display())


def assert_is_best(day, objective, **ties):
    expected, result = best(day, objective, **ties), solve(day, objective, **ties)
    assert result.status == ("optimal" if expected else "infeasible")
    if expected:
        assert stage_values(day, result) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("seed", range(36))
def test_against_brute_force(seed):
    day = random_day(seed)
    assert_is_best(
        day, list(OBJECTIVES)[seed % 3], **(random_ties(day, seed) if seed % 4 == 3 else {})
    )


@pytest.mark.parametrize("seed", seeds(60))
def test_huge_numbers_are_refused_or_cause_no_false_claim(seed):
    day, objective = huge_day(seed), list(OBJECTIVES)[seed % 3]
    optimum, *_ = best(day, objective) or [None]
    try:
        result = solve(day, objective)
    except colgen.InputError as error:
        assert "CP-SAT" in str(error)  # noqa: PT017
    else:
        assert_no_false_claim(result, optimum)


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("loading", ["staged", "live"])
def test_like_doors_share_scarce_workers(objective, loading):
    trucks = [Truck("A"), Truck("B", arrival=2), Truck("C", arrival=3, departure=19)]
    side = Side(trucks, ["D1", "D2"], [3, 1], setup=2)
    flows, transfer = [[2, 0, 1], [1, 3, 0], [0, 2, 1]], [[1, 1]] * 2
    fields = {"flows": flows, "transfer": transfer, "workers": 5, "loading": loading}
    assert_is_best(Instance(inbound=side, outbound=side, **fields), objective)


def test_a_visit_of_no_length_still_needs_a_door():
    busy = [Truck(name, setup=10, departure=10) for name in "AB"]
    side = Side([*busy, Truck("C", arrival=5, departure=5)], ["D1", "D2"])
    day = Instance(inbound=side, outbound=side, flows=[[0] * 3] * 3, transfer=[[0, 0]] * 2)
    assert solve(day, "finish").status == "infeasible"
    assert solve(day, "delay").objective == 5


def test_the_settings_for_large_days_give_true_bounds(monkeypatch):
    monkeypatch.setattr(search, "_MOST_CHOICES_TO_PROVE", -1)
    for seed in range(40, 46):
        assert_is_best(random_day(seed), list(OBJECTIVES)[seed % 3])


@pytest.mark.parametrize("seed", range(3))
def test_the_redundant_resource_gives_no_false_bound(seed):
    """With a variable as a visit's demand for workers, many runs prove 317 or more."""
    day = made_up("day-8x6-departures", 1).instance
    result = formulations.solve(day, "interval", objective="finish", threads=1, seed=seed)
    assert (result.status, result.objective) == ("optimal", 314)


@pytest.mark.parametrize(("due", "delay"), [(1 - 5e-10, 0), (1 - 1e-8, 1e-8), (0.9, 0.1)])
def test_thirds_are_exact_and_the_margin_holds(due, delay):
    inbound, outbound = Side(["A"], ["I"], [1 / 3]), Side(["X"], [Door("O", capacity=3)])
    day = Instance(inbound=inbound, outbound=outbound, flows=[[3]], transfer=[[0]], shift=due)
    result = solve(day, "delay")
    assert (result.status, result.objective) == ("optimal", pytest.approx(delay))
    assert solve(day, "finish").status == ("infeasible" if delay else "optimal")


def test_numbers_that_cannot_be_scaled_are_refused():
    day = attrs.evolve(colgen.read(DAY), transfer=[[math.pi / 10]])
    with pytest.raises(colgen.InputError, match="too many digits"):
        solve(day, "finish")


@pytest.mark.parametrize(
    ("limit", "cause"),
    [
        ({"time_limit": 0}, "time limit"),
        ({"memory_limit": 0}, "memory limit"),
        ({"progress": lambda now: bool(now.bound)}, "callback"),
    ],
)
def test_a_stopped_run_claims_no_more_than_it_has(limit, cause):
    result = solve(days.made_up("day-8x6", 1).instance, "finish", **limit)
    assert result.statistics.stopped_by == cause
    assert result.bound <= 299.75 <= (result.objective or math.inf)


def test_it_is_a_method_but_no_compact_model(cli):
    status, out, _ = cli("solve", DAY, "--method", "interval", "--objective", "finish", "--json")
    assert (status, json.loads(out)["status"], json.loads(out)["objective"]) == (0, "optimal", 75)
    assert formulations.solve(colgen.read(DAY), "interval", objective="delay").objective == 0
    assert formulations.NAMES == ("ika", "ka", "tight")
    with pytest.raises(colgen.InputError, match="takes no rules"):
        formulations.solve(colgen.read(DAY), "interval", rules=[lambda _: 0])
    with pytest.raises(colgen.InputError, match="runs on CP-SAT"):
        formulations.solve(colgen.read(DAY), "interval", solver="highs")


def test_compact_models_refuse_a_clock_and_other_objectives(tmp_path):
    day, example = colgen.read(DAY), colgen.read(EXAMPLE)
    for attempt in (
        lambda: formulations.solve(day, "tight"),
        lambda: formulations.solve(day, lambda _: None, solver="cpsat"),
        lambda: formulations.solve(example, "ika", objective="finish"),
        lambda: formulations.lp_bound(day, "ika"),
        lambda: formulations.export(day, "tight", tmp_path / "model.lp"),
    ):
        with pytest.raises(colgen.InputError, match=r'has no clock.*formulation="interval"'):
            attempt()
