"""Docks whose transfer time is linear, against brute force."""

import functools
import itertools

import attrs
import numpy as np
import pytest

import colgen
from colgen import Door, Instance, Side, Truck
from colgen.assignment.exact.generalised import assignment, knapsack_search, transport_bound
from colgen.assignment.exact.generalised.linear_transfer import linear_transfer
from colgen.dock.numbered import Dock
from colgen.run.clock import Stopwatch
from colgen.run.options import Options
from colgen.run.state import Run
from tests import brute_force
from tests.engines import unaided
from tests.random_instances import random_instance
from tests.seeds import seeds
from tests.test_against_brute_force import assert_proven

KINDS = ("inbound", "outbound", "some of each", "door terms", "one each")


@functools.cache
def linear_case(seed):
    random, kind = np.random.default_rng([seed, 2]), KINDS[seed % len(KINDS)]
    trucks = {"inbound": (3, 7), "outbound": (7, 3), "one each": (3, 4)}.get(kind)
    instance = random_instance(seed, trucks=trucks, most_doors=6 if kind == "one each" else 4)
    inbound, outbound, flows = instance.inbound, instance.outbound, instance.flows
    if kind == "door terms":
        terms = [random.integers(0, 9, count) * 0.7 for count in instance.transfer.shape]
        instance = attrs.evolve(instance, transfer=np.add.outer(*terms))
    else:
        shares = {"outbound": (0, 1), "some of each": (0.5, 0.5)}.get(kind, (1, 0))
        pins = [random.random(n) < share for n, share in zip(flows.shape, shares, strict=True)]
        if kind == "one each":
            doors = [attrs.evolve(door, max_trucks=1) for door in outbound.doors]
            outbound = attrs.evolve(outbound, doors=doors)
        instance = attrs.evolve(
            instance,
            inbound=pinned(inbound, pins[0]),
            outbound=pinned(outbound, pins[1]),
            flows=flows * np.logical_or.outer(*pins),
        )
    return instance, brute_force.optimum(instance)


def pinned(side, pins):
    """The trucks take the open doors in turn. Most such docks would not fit their capacities."""
    doors = [attrs.evolve(door, capacity=None) for door in side.doors] if all(pins) else side.doors
    names = itertools.cycle([door.name for door in doors if not door.closed] or [doors[0].name])
    trucks = [
        Truck(truck.name, doors=[next(names)]) if pin else truck
        for truck, pin in zip(side.trucks, pins, strict=True)
    ]
    return attrs.evolve(side, trucks=trucks, doors=doors)


def fixed_inbound(n_trucks, doors, rates=(0,), workers=None):
    """Uneven flows from a side whose trucks stay where they are."""
    random = np.random.default_rng(1)
    sizes = np.outer(random.lognormal(0, 0.8, 10), random.lognormal(0, 0.6, n_trucks))
    flows = np.ceil(4 * sizes) * (random.random(sizes.shape) < 0.5)
    limit = {"capacity": np.ceil(1.15 * flows.sum() / doors)}
    limit = limit if doors < n_trucks else {"max_trucks": 1}
    return Instance(
        inbound=Side(
            [Truck(f"A{n}", doors=[f"I{n}"]) for n in range(10)],
            [Door(f"I{n}") for n in range(10)],
            rates,
        ),
        outbound=Side(
            [f"B{n}" for n in range(n_trucks)],
            [Door(f"O{n}", **limit) for n in range(doors)],
            rates,
        ),
        flows=flows,
        transfer=70 + abs(np.arange(10)[:, None] * doors - np.arange(doors) * 10),
        workers=workers,
    )


@pytest.mark.parametrize("seed", seeds(50))
def test_the_knapsack_search_from_no_plan(seed):
    instance, optimum = linear_case(seed)
    result = unaided(instance, ["matching", "assignment-mip", "pattern-lp"])
    assert_proven(instance, result, optimum)
    assert "knapsack-search" in result.statistics.engine_seconds or not result.statistics.nodes


@pytest.mark.parametrize("seed", seeds(50))
def test_the_mip_from_no_plan(seed):
    """SCIP's tolerances can leave a proof to the other engines."""
    instance, optimum = linear_case(seed)
    result = unaided(instance, ["matching", "knapsack-search", "pattern-lp"])
    assert_proven(instance, result, optimum)


@pytest.mark.parametrize("seed", seeds(100, 160))
def test_the_assignment_first(seed):
    instance, optimum = linear_case(seed)
    assert_proven(instance, unaided(instance, without=["pattern-lp"]), optimum)


@pytest.mark.parametrize("seed", seeds(50))
def test_the_transport_bound(seed):
    instance, optimum = linear_case(seed)
    if optimum is not None:
        run = Run.start(Dock.of(instance), Options())
        transport_bound.prove_transport_bound(run, linear_transfer(run.dock))
        assert run.bound.value <= optimum * (1 + 1e-9)


def test_the_cases_are_varied():
    optima = [linear_case(seed)[1] for seed in range(50)]
    assert 5 < optima.count(None) < 30


def test_one_lane_between_free_trucks_is_not_linear(example):
    assert linear_transfer(Dock.of(example)) is None
    instance = fixed_inbound(6, 3)
    inbound = attrs.evolve(instance.inbound, trucks=["A0", *instance.inbound.trucks[1:]])
    assert linear_transfer(Dock.of(attrs.evolve(instance, inbound=inbound))) is None


@pytest.mark.parametrize("crews", [{}, {"rates": (90, 55, 42, 36), "workers": 700}])
def test_one_truck_at_each_of_many_doors(crews):
    result = colgen.solve(fixed_inbound(300, 320, **crews))
    assert (result.status, result.proved_by) == ("optimal", assignment.SOURCE)


def test_doors_that_fill_by_load():
    result = colgen.solve(fixed_inbound(40, 8))
    assert (result.status, result.proved_by) == ("optimal", knapsack_search.SOURCE)


def test_a_small_linear_dock_reports_its_pattern_bound():
    assert colgen.solve(fixed_inbound(12, 3)).root_bound is not None


@pytest.mark.parametrize("method", ["knapsack-search", "assignment-mip"])
@pytest.mark.parametrize("looks", [2, 8, 30, 100, 200, 400, 800, 1600])
def test_time_running_out_at_any_look_at_the_clock(monkeypatch, looks, method):
    instance = fixed_inbound(8, 3, rates=(90, 55, 42), workers=22)
    optimum = colgen.solve(instance, method="sweep").objective
    ticks = itertools.count(1)
    monkeypatch.setattr(Stopwatch, "seconds", property(lambda _: next(ticks) / looks * 1000))
    result = unaided(instance, method=method, time_limit=1000)
    assert result.bound <= optimum <= (result.objective or optimum)
