import functools

import pytest

import colgen
import formulations
from tests import brute_force
from tests.random_instances import LINES, OTHER_DOCKS, random_instance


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
@pytest.mark.parametrize("seed", range(80))
def test_exact_methods_from_a_poor_first_plan(seed, method):
    instance, optimum = exact_case(seed, method)
    assert_proven(instance, colgen.solve(instance, method=method, iterations=2), optimum)


@pytest.mark.usefixtures("without_heuristic")
@pytest.mark.parametrize("method", ["auto", "bp", "sweep"])
@pytest.mark.parametrize("seed", range(80, 200))
def test_exact_methods_from_no_plan(seed, method):
    instance, optimum = exact_case(seed, method)
    assert_proven(instance, colgen.solve(instance, method=method), optimum)


@pytest.mark.usefixtures("without_heuristic")
@pytest.mark.parametrize("seed", range(200, 230))
def test_sweep_on_longer_docks(seed):
    instance, optimum = case(seed, docks=LINES, most_trucks=6, most_doors=5)
    assert_proven(instance, colgen.solve(instance, method="sweep"), optimum)


@pytest.mark.usefixtures("without_heuristic")
@pytest.mark.parametrize("seed", range(30))
def test_branching_goes_on_when_the_sweep_has_no_memory(seed):
    instance, optimum = case(seed, docks=LINES)
    assert_proven(instance, colgen.solve(instance, memory_limit=1e-6), optimum)


@pytest.mark.parametrize("name", formulations.NAMES)
@pytest.mark.parametrize("seed", range(50))
def test_compact_models(seed, name):
    instance, optimum = case(seed, fixed_crews=name == "ka", most_trucks=4)
    assert_proven(instance, formulations.solve(instance, name), optimum)
    if optimum is not None:
        assert formulations.lp_bound(instance, name) <= optimum * (1 + 1e-6) + 1e-9


@pytest.mark.parametrize("docks", [LINES, OTHER_DOCKS])
@pytest.mark.parametrize("seed", range(100))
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
    for field in ("closed", "workers", "rates", "max_trucks"):
        assert any(getattr(door, field) for door in doors)
