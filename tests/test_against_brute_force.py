import functools
import math

import numpy as np
import pytest

import colgen
import formulations
from colgen.assignment.exact import beam_search
from colgen.patterns import tables
from colgen.sweep import forward, labels
from tests import brute_force
from tests.engines import SPECIALISTS, unaided
from tests.random_instances import LINES, OTHER_DOCKS, random_instance
from tests.seeds import seeds


@functools.cache
def case(seed, **kind):
    instance = random_instance(seed, **kind)
    return instance, brute_force.optimum(instance)


def exact_case(seed, method):
    return case(seed, docks=LINES) if method == "sweep" else case(seed)


def assert_proven(instance, result, optimum):
    if optimum is None:
        assert (result.status, result.plan, result.bound) == ("infeasible", None, None)
        assert result.reason
        return
    assert result.status == "optimal"
    assert result.objective == pytest.approx(optimum, rel=1e-6)
    assert colgen.check(instance, result.plan).feasible
    for bound in (result.root_bound, result.statistics.bound_before_search):
        assert (bound or 0) <= optimum * (1 + 1e-6)


@pytest.mark.parametrize("method", ["auto", "bp", "sweep"])
@pytest.mark.parametrize("seed", seeds(80))
def test_exact_methods_from_a_poor_first_plan(seed, method):
    instance, optimum = exact_case(seed, method)
    assert_proven(
        instance, colgen.solve(instance, method=method, iterations=2, without=SPECIALISTS), optimum
    )


@pytest.mark.parametrize("method", ["auto", "bp", "sweep"])
@pytest.mark.parametrize("seed", seeds(80, 200))
def test_exact_methods_from_no_plan(seed, method):
    instance, optimum = exact_case(seed, method)
    assert_proven(instance, unaided(instance, SPECIALISTS, method=method), optimum)


@pytest.mark.parametrize("seed", seeds(200, 230))
def test_sweep_on_longer_docks(seed):
    instance, optimum = case(seed, docks=LINES, most_trucks=6, most_doors=5)
    assert_proven(instance, unaided(instance, method="sweep"), optimum)


def many_trucks(seed, docks):
    """Beyond six trucks a table has several rows."""
    trucks = [(9, 3), (3, 9), (7, 7), (8, 4)][seed % 4]
    return case(seed, docks=docks, trucks=trucks, most_doors=4 if trucks == (8, 4) else 3)


@pytest.mark.parametrize("seed", seeds(300, 360))
def test_sweep_with_many_trucks(monkeypatch, seed):
    instance, optimum = many_trucks(seed, LINES)
    if seed % 3 == 0:
        monkeypatch.setattr(tables, "FEW_TRUCKS", 0)
    assert_proven(instance, unaided(instance, method="sweep"), optimum)


@pytest.mark.parametrize("seed", seeds(200, 230))
def test_narrow_passes_and_small_batches_lose_nothing(monkeypatch, seed):
    instance, optimum = case(seed, docks=LINES, most_trucks=6, most_doors=5)
    monkeypatch.setattr(forward, "_TOLERATED_WIDTHS", 1)
    monkeypatch.setattr(beam_search, "_WIDTHS", (1,))
    narrow = unaided(instance, method="sweep")
    if optimum is not None:
        assert narrow.bound <= optimum * (1 + 1e-6)

    monkeypatch.setattr(beam_search, "_WIDTHS", (1, math.inf))
    monkeypatch.setattr(forward, "_BYTES_PER_BATCHED_LABEL", 2**28)
    monkeypatch.setattr(labels, "_ARCS_PER_CALL", (8, 8))
    monkeypatch.setattr(labels, "_CALLS_PER_STEP", 2)
    assert_proven(instance, unaided(instance, method="sweep"), optimum)


@pytest.mark.parametrize("seed", seeds(400, 480))
def test_enumeration_without_the_master(seed):
    instance, optimum = (
        many_trucks(seed, OTHER_DOCKS) if seed < 420 else case(seed, docks=OTHER_DOCKS)
    )
    result = unaided(instance, method="enumeration", threads=1 + seed % 3)
    assert_proven(instance, result, optimum)


@pytest.mark.parametrize("docks", [LINES, OTHER_DOCKS])
@pytest.mark.parametrize("seed", seeds(20))
def test_branching_goes_on_when_the_search_has_no_memory(seed, docks):
    instance, optimum = case(seed, docks=docks)
    assert_proven(instance, unaided(instance, SPECIALISTS, memory_limit=1e-6), optimum)


@pytest.mark.parametrize("name", formulations.NAMES)
@pytest.mark.parametrize("seed", seeds(50))
def test_compact_models(seed, name):
    instance, optimum = case(seed, fixed_crews=name == "ka", most_trucks=4)
    assert_proven(instance, formulations.solve(instance, name), optimum)
    if optimum is not None:
        assert formulations.lp_bound(instance, name) <= optimum * (1 + 1e-6) + 1e-9


@pytest.mark.parametrize("docks", [LINES, OTHER_DOCKS])
@pytest.mark.parametrize("seed", seeds(100))
def test_heuristic_plans_and_bounds_enclose_the_optimum(seed, docks):
    instance, optimum = case(seed, docks=docks)
    result = colgen.solve(instance, method="heuristic", iterations=4000, threads=2)
    if optimum is None:
        assert result.status in ("infeasible", "unknown")
        return
    assert result.bound <= optimum * (1 + 1e-6)
    assert optimum * (1 - 1e-9) <= result.objective <= optimum * 1.05


def test_the_cases_are_varied():
    cases = [case(seed) for seed in range(200)]
    feasible = [instance for instance, optimum in cases if optimum is not None]
    doors = [door for each in feasible for door in each.inbound.doors + each.outbound.doors]
    assert 20 < len(cases) - len(feasible) < 80
    assert any(each.worker_total < sum(each.transfer.shape) for each in feasible)
    assert any((each.flows.sum(axis=1) == 0).any() for each in feasible)
    assert any(each.flows.max() >= 1e6 and (each.flows == 0.1).any() for each in feasible)
    assert any(truck.doors for each in feasible for truck in each.inbound.trucks)
    for field in ("closed", "workers", "rates", "max_trucks", "max_time"):
        assert any(getattr(door, field) for door in doors)


def test_a_line_with_more_doors_than_python_has_stack_frames():
    doors = [colgen.Door(f"D{number}", max_trucks=1) for number in range(520)]
    side, places = colgen.Side(["A", "B"], doors), np.arange(len(doors))
    transfer = abs(places[:, None] - places) + places / 1024
    instance = colgen.Instance(
        inbound=side, outbound=side, flows=[[5, 1], [2, 3]], transfer=transfer
    )
    # Both pairs take the first two doors, with the heavier outbound truck in front.
    assert_proven(instance, unaided(instance, method="sweep"), 1 + 2 + 4 / 1024)
