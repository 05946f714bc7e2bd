"""The search over trucks for docks with few doors, against brute force."""

import itertools

import pytest

import colgen
from colgen.assignment.exact.truck_search import branch_and_bound
from colgen.run.clock import Stopwatch
from tests.engines import unaided
from tests.seeds import seeds
from tests.test_against_brute_force import assert_proven, case


def few_doors(seed):
    if seed % 4:
        return case(seed)
    return case(seed, trucks=[(7, 6), (3, 8)][seed % 8 // 4], most_doors=3)


@pytest.mark.parametrize("seed", seeds(15, 75))
def test_from_no_plan(monkeypatch, seed):
    if seed % 2:  # the paths then take branches from each other at every node
        monkeypatch.setattr(branch_and_bound, "_WORK_PER_CALL", 0)
    instance, optimum = few_doors(seed)
    result = unaided(instance, method="truck-search", threads=1 + seed % 3)
    assert_proven(instance, result, optimum)


@pytest.mark.parametrize("seed", seeds(15, 35))
def test_from_a_poor_first_plan(seed):
    instance, optimum = few_doors(seed)
    assert_proven(instance, colgen.solve(instance, method="truck-search", iterations=1), optimum)


@pytest.mark.parametrize("has_heuristic", [True, False])
@pytest.mark.parametrize("looks", [2, 8, 30, 100, 300, 1000, 3000])
def test_time_running_out_at_any_look_at_the_clock(monkeypatch, looks, has_heuristic):
    instance = colgen.generate((9, 9), (3, 3), slack=15)
    optimum = colgen.solve(instance, method="sweep").objective
    solve = colgen.solve if has_heuristic else unaided
    ticks = itertools.count(1)
    monkeypatch.setattr(branch_and_bound, "_WORK_PER_CALL", 5000)
    monkeypatch.setattr(Stopwatch, "seconds", property(lambda _: next(ticks) / looks * 1000))
    result = solve(instance, method="truck-search", time_limit=1000, iterations=1)
    assert result.bound <= optimum <= (result.objective or optimum)


def test_auto_proves_many_trucks_on_two_doors_and_repeats():
    instance = colgen.generate((26, 26), (2, 2), slack=10)
    first, second = (colgen.solve(instance, threads=2, iterations=500) for _ in range(2))
    assert (first.status, first.proved_by) == ("optimal", branch_and_bound.SOURCE)
    assert (first.plan, first.statistics.nodes) == (second.plan, second.statistics.nodes)


@pytest.mark.parametrize(("trucks", "doors"), [(12, 2), (20, 4)])
def test_docks_with_few_patterns_are_left_to_the_sweep(trucks, doors):
    result = colgen.solve(colgen.generate((trucks, trucks), (doors, doors)), time_limit=0.3)
    assert "truck-search" not in result.statistics.engine_seconds
