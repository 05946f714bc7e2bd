import attrs
import numpy as np
import pytest

import colgen


def with_doors(instance, **fields):
    sides = {
        label: attrs.evolve(side, doors=[attrs.evolve(door, **fields) for door in side.doors])
        for label, side in (("inbound", instance.inbound), ("outbound", instance.outbound))
    }
    return attrs.evolve(instance, **sides)


def perfectly_packed(n_doors, trucks_per_door, seed):
    """Trucks cut from doors of capacity 1000, so that a plan exists and wastes nothing."""
    random = np.random.default_rng(seed)
    cuts = [random.choice(np.arange(1, 1000), trucks_per_door - 1, False) for _ in range(n_doors)]
    loads = random.permutation(np.diff(np.sort(cuts), prepend=0, append=1000).ravel())
    frame = colgen.generate((len(loads),) * 2, (n_doors, n_doors))
    return with_doors(attrs.evolve(frame, flows=np.diag(loads)), capacity=1000)


@pytest.mark.parametrize("method", ["heuristic", "auto"])
@pytest.mark.parametrize("threads", [1, 3])
def test_a_seed_and_an_iteration_limit_repeat_exactly(method, threads):
    instance = colgen.generate((40, 35), (8, 7))
    first, again, other = (
        colgen.solve(instance, method=method, iterations=1500, threads=threads, seed=seed)
        for seed in (1, 1, 2)
    )
    assert (first.plan, first.bound) == (again.plan, again.bound)
    assert first.plan != other.plan
    assert first.statistics.stopped_by == "iterations"


def test_it_reaches_the_examples_optimum(example):
    assert colgen.solve(example, method="heuristic", iterations=5000, threads=2).objective == 9977


@pytest.mark.parametrize(("n_doors", "trucks_per_door"), [(10, 3), (10, 4), (20, 5)])
@pytest.mark.slow
def test_it_packs_doors_that_are_exactly_full(n_doors, trucks_per_door):
    instance = perfectly_packed(n_doors, trucks_per_door, seed=1)
    result = colgen.solve(instance, method="heuristic", iterations=20_000, threads=2)
    assert colgen.check(instance, result.plan).feasible


def test_it_packs_full_doors_when_workers_keep_the_others_shut():
    packed = perfectly_packed(8, 4, seed=2)
    wider = with_doors(colgen.generate((32, 32), (12, 12)), capacity=1000)
    instance = attrs.evolve(wider, flows=packed.flows, workers=16)
    result = colgen.solve(instance, method="heuristic", iterations=20_000, threads=2)
    assert (len(result.plan.inbound), len(result.plan.outbound)) == (8, 8)


def test_one_truck_per_door():
    instance = with_doors(colgen.generate((38, 30), (38, 38)), capacity=None, max_trucks=1)
    result = colgen.solve(instance, iterations=2000, threads=2)
    assert {len(entry.trucks) for entry in result.plan.inbound + result.plan.outbound} == {1}
    assert result.gap < 0.15


def test_finding_no_plan_is_not_a_proof():
    # No share of these even loads fills a door of 101, and both doors would have to be full.
    frame = with_doors(colgen.generate((7, 7), (2, 2)), capacity=101)
    instance = attrs.evolve(frame, flows=np.diag([20, 22, 26, 28, 32, 36, 38]))
    result = colgen.solve(instance, method="heuristic", iterations=500)
    assert result.status == "unknown"
    assert "add capacity" in result.reason
    assert colgen.solve(instance).status == "infeasible"


def test_auto_builds_no_model_for_a_large_dock():
    result = colgen.solve(colgen.generate((150, 150), (40, 40)), iterations=400)
    assert result.statistics.phases == ("heuristic", "section bound")
    assert result.gap < 0.1


def test_a_model_too_large_for_memory_is_not_built():
    instance = colgen.generate((150, 150), (50, 50))
    result = colgen.solve(instance, method="bp", iterations=100, memory_limit=0.1)
    assert (result.status, result.statistics.stopped_by) == ("feasible", "memory limit")
    assert result.statistics.phases == ("heuristic",)
