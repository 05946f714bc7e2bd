"""What a caller sees of a day's solve: help where there is no plan, refusals, and repeating."""

import math
from pathlib import Path

import attrs
import pytest

import colgen
import formulations
from bench.days import made_up
from colgen import Door, InputError, Instance, Side, Truck
from colgen.dock.day import day_of
from colgen.dock.numbered import Dock
from colgen.pricing import knapsack_pricer, solve_root
from colgen.scheduling.dispatching import dispatch
from tests.random_days import random_day

FAULTS = Path(__file__).parent / "faults"


def morning(**changes):
    """A is unloaded by 20 with two workers. X and Y then take 5 each, at one door."""
    outbound = [Truck("X", departure=changes.pop("departure", None)), Truck("Y"), Truck("Z")]
    return Instance(
        inbound=Side([Truck("A", arrival=10)], ["I"], rates=[2, 1]),
        outbound=Side(outbound, ["O"], rates=[1]),
        flows=[[5, 5, 0]],
        transfer=[[0]],
        **{"workers": 3} | changes,
    )


def test_a_truck_that_its_freight_makes_late_is_named_with_the_cause():
    reason = colgen.solve(morning(departure=24, time_unit="min", time_zero="06:00")).reason
    assert "outbound truck 'X' is due at 06:24, but cannot be done before 06:25" in reason
    assert "freight from 'A', which arrives at 06:10" in reason
    assert 'objective="delay" (no truck is then more than 1 min late)' in reason


def test_only_the_trucks_that_conflict_are_named():
    result = colgen.solve(morning(shift=29))
    assert result.status == "infeasible"
    assert result.reason.startswith("outbound trucks 'X', 'Y' cannot both be on time;")
    assert "a shift that ends at 30 would do" in result.reason


def test_more_workers_are_offered_where_they_would_do():
    assert "or 3 workers would do" in colgen.solve(morning(shift=30, workers=2)).reason


def test_a_day_that_cannot_be_met_has_a_least_delay():
    result = colgen.solve(morning(shift=29), objective="delay")
    assert (result.status, result.objective, result.finish) == ("optimal", 1, 30)


def test_a_truck_that_must_be_late_makes_no_other_late():
    """Y and Z would share the near door to save a minute, and one of them would be late."""
    folder = FAULTS / "delay-makes-others-late"
    crews = {"unload_rates": 3, "load_rates": 3, "max_crew": 1}
    layout = {"doors": (1, 2), "max_trucks": 3, "pace": 0.1, "time_unit": "min"}
    day = colgen.read(folder / "flows.csv", trucks=folder / "trucks.csv", **crews, **layout)
    result = colgen.solve(day, objective="delay")
    assert (result.status, result.delay, result.total) == ("optimal", 120, pytest.approx(181))
    assert [visit.truck for visit in result.timetable.outbound if visit.end > 105] == ["X"]


@pytest.mark.parametrize("limit", [math.inf, pytest.param(600, marks=pytest.mark.slow)])
def test_a_day_without_a_plan_is_proven_so_under_any_time_limit(limit):
    """Annealing never ends here, and the search must not wait for it."""
    day = colgen.read(FAULTS / "endless-day/day.json")
    assert colgen.solve(day, objective="finish", time_limit=limit, threads=1).status == "infeasible"


def test_a_stopped_run_names_the_way_on():
    result = colgen.solve(morning(shift=30), time_limit=0)
    assert result.status == "unknown"
    assert 'objective="delay", or end the shift later' in result.reason


def test_setups_count_towards_a_doors_time():
    doors = [Door("near", max_time=10), Door("far")]
    inbound = Side(["A", "B"], doors, rates=[1], setup=2)
    day = Instance(
        inbound=inbound, outbound=Side(["X"], ["O"]), flows=[[4], [3]], transfer=[[1], [2]]
    )
    assert colgen.solve(day).times.transfer == 4 + 2 * 3


def test_a_shift_that_does_not_bind_leaves_the_papers_optimum(example):
    result = colgen.solve(attrs.evolve(example, shift=1e6), without=["day-annealing", "day-search"])
    assert (result.status, result.objective) == ("optimal", 9977)


@pytest.mark.parametrize(
    "options", [{"method": "bp"}, {"method": "sweep"}, {"pricers": [knapsack_pricer]}]
)
def test_methods_without_a_clock_say_so(options, example):
    for instance, objective in ((morning(), "total"), (example, "finish")):
        with pytest.raises(InputError, match="cannot take a clock"):
            colgen.solve(instance, objective=objective, **options)


def test_the_root_lp_takes_no_clock():
    with pytest.raises(InputError, match="cannot take a clock"):
        solve_root(morning())


def test_an_error_in_a_rule_reaches_the_caller():
    def broken(pattern):
        raise KeyError(pattern.door)

    with pytest.raises(KeyError):
        colgen.solve(morning(), objective="finish", rules=[broken])


@pytest.mark.parametrize("size", ["40x30", "100x60", "200x120"])
@pytest.mark.parametrize("seed", [1, 2])
def test_dispatching_alone_meets_tight_departures(size, seed):
    dock = Dock.of(made_up(f"day-{size}-departures", seed).instance)
    *_, schedule = dispatch(day_of(dock), lambda: None)
    assert colgen.check(dock.instance, dock.plan(*schedule.by_side(dock))).feasible


def test_a_large_day_has_a_plan_before_any_annealing():
    day = made_up("day-200x120-departures", 1).instance
    result = colgen.solve(day, threads=1, progress=lambda now: now.objective is not None)
    assert result.status == "feasible"
    assert "heuristic" not in result.statistics.phases


def test_a_seed_and_an_effort_give_one_plan_that_meets_the_departures():
    day = made_up("day-40x30-departures", 21).instance
    options = {"objective": "delay", "method": "heuristic", "iterations": 100, "threads": 2}
    first, second = (colgen.solve(day, **options) for _ in range(2))
    assert first.plan == second.plan
    assert colgen.check(day, first.plan).feasible


@pytest.mark.parametrize("seed", range(6))
def test_days_beyond_the_brute_force_agree_with_the_interval_model(seed):
    pytest.importorskip("ortools")
    day, objective = random_day(2 * seed, 5, 3), ("total", "finish", "delay")[seed % 3]
    ours = colgen.solve(day, objective=objective, threads=1)
    theirs = formulations.solve(day, "interval", objective=objective, threads=1)
    assert (ours.status, ours.objective) == (theirs.status, theirs.objective)
