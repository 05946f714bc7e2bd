import math

import attrs
import numpy as np
import pytest

import colgen
from colgen import Door, DoorPlan, InputError, Instance, Plan, Result, Side, Times, Truck
from colgen.model.rates import rate_ladder

SMALL = Instance(
    workers=8,
    inbound=Side(
        ["A", "B", Truck("C", doors=["I2"])],
        [Door("I1", capacity=60), Door("I2", capacity=50.5, max_trucks=2)],
        [7, 4.9, 3.4],
    ),
    outbound=Side(
        ["X", "Y"],
        [Door("O1", workers=2), Door("O2", rates=[9, 6]), Door("O3", closed=True)],
        [8, 5.6, 3.9],
    ),
    flows=[[20, 0], [12.5, 10], [0, 30]],
    transfer=[[8, 9, 10], [9, 8, 9]],
)
INBOUND = [("I1", 2, "AB"), ("I2", 1, "C")]
OUTBOUND = [("O1", 2, "X"), ("O2", 2, "Y")]


def plan(inbound=INBOUND, outbound=OUTBOUND):
    sides = (inbound, outbound)
    return Plan(*([DoorPlan(d, crew, list(trucks)) for d, crew, trucks in s] for s in sides))


def test_a_plan_is_costed_as_by_hand():
    verdict = colgen.check(SMALL, plan())
    assert verdict.feasible
    assert attrs.astuple(verdict.times) == pytest.approx(
        (42.5 * 4.9 + 30 * 7, 32.5 * 8 + 10 * 9 + 30 * 8, 32.5 * 5.6 + 40 * 6, 0)
    )


@pytest.mark.parametrize(
    ("broken", "violation", "has_cost"),
    [
        (plan([("I1", 2, "AB")]), "inbound truck 'C' has no door", False),
        (plan([("I1", 2, "AB"), ("I2", 1, "AC")]), "'A' is placed 2 times", False),
        (plan([("I1", 2, "ABZ"), ("I2", 1, "C")]), "'Z' is not in the instance", False),
        (plan([("I9", 2, "AB"), ("I2", 1, "C")]), "'I9' is not in the instance", False),
        (plan([("I1", 1, "A"), ("I1", 1, "B"), ("I2", 1, "C")]), "listed 2 times", True),
        (plan([("I1", 1, "A"), ("I2", 1, "BC")]), "holds 52.5, over its capacity of 50.5", True),
        (plan([("I2", 1, "ABC")]), "more trucks (3) than its limit of 2", True),
        (plan([("I1", 1, "AC"), ("I2", 1, "B")]), "not one that truck 'C' may use", True),
        (plan([("I1", 0, "AB"), ("I2", 1, "C")]), "has trucks but no worker", False),
        (plan([("I1", 3, "AB"), ("I2", 3, "C")]), "10 workers, but there are only 8", True),
        (plan(outbound=[("O1", 1, "XY")]), "not its fixed crew of 2", True),
        (plan(outbound=[("O2", 3, "XY")]), "its rates stop at 2", False),
        (plan(outbound=[("O3", 1, "XY")]), "is closed", True),
        (plan(outbound=[("O1", 2, "XY"), ("O2", 1, "")]), "workers but no truck", True),
    ],
)
def test_each_broken_rule_is_named(broken, violation, has_cost):
    verdict = colgen.check(SMALL, broken)
    assert any(violation in text for text in verdict.violations), verdict.violations
    assert (verdict.times is not None) == has_cost


@pytest.mark.parametrize("method", ["auto", "bp", "sweep", "heuristic"])
@pytest.mark.parametrize(
    ("loads", "capacity", "share_a_door"),
    [([0.1, 0.2], 0.3, True), ([1e6, 0.1], 1e6, False), ([5e5, 5e5], 1e6 - 0.01, False)],
)
def test_one_test_decides_what_fits(loads, capacity, share_a_door, method):
    instance = Instance(
        inbound=Side(["A", "B"], [Door("near", capacity=capacity), Door("far", capacity=capacity)]),
        outbound=Side(["X"], ["O"]),
        flows=[[load] for load in loads],
        transfer=[[1], [1000]],
    )
    result = colgen.solve(instance, method=method, iterations=400)
    assert len(result.plan.inbound) == (1 if share_a_door else 2)


def test_the_default_worker_total():
    assert attrs.evolve(SMALL, workers=None).worker_total == 2 + 2 + 2 + 1


def test_instances_are_frozen_and_compare_by_value():
    flows = SMALL.flows.copy()
    twin = attrs.evolve(SMALL, flows=flows)
    flows[0, 0] = 99
    assert twin == SMALL
    assert hash(twin) == hash(SMALL)
    assert attrs.evolve(SMALL, flows=flows) != SMALL
    with pytest.raises(ValueError, match="read-only"):
        SMALL.flows[0, 0] = 1
    with pytest.raises(attrs.exceptions.FrozenInstanceError):
        SMALL.workers = 3


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Door("D", capacity=math.nan), "capacity: expected a number"),
        (lambda: Door("D", workers=0), "workers: must be at least 1"),
        (lambda: Truck("T", doors="D1"), "doors: expected a list"),
        (lambda: Side([], ["D"]), "trucks: there must be at least one"),
        (lambda: Side(["T"], [Door("D", workers=2)]), "fixed crew is 2"),
        (lambda: attrs.evolve(SMALL, flows=np.full((3, 2), -1)), "row 1: column 1: must not"),
        (lambda: attrs.evolve(SMALL, flows=np.ones(3)), "flows: row 1: expected a list"),
        (lambda: colgen.solve(SMALL, method="ika"), "method: expected one of"),
        (lambda: colgen.solve(SMALL, time_limit=-1), "time_limit: must not be negative"),
        (lambda: colgen.solve("small.json"), "instance: expected Instance"),
        (lambda: colgen.generate(density=2), "density: must be at most 1"),
    ],
)
def test_bad_values_are_named(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_a_result_cannot_claim_more_than_it_has():
    times = Times(unloading=1, transfer=2, loading=3)
    with pytest.raises(ValueError, match="must equal"):
        Result(status="optimal", plan=plan(), times=times, bound=5)
    with pytest.raises(ValueError, match="above the objective"):
        Result(status="feasible", plan=plan(), times=times, bound=7)
    with pytest.raises(ValueError, match="needs a plan"):
        Result(status="feasible")
    assert Result(status="feasible", plan=plan(), times=times, bound=4).gap == 0.5
    assert Result(status="feasible", plan=plan(), times=times, bound=0).gap is None


def test_rates_round_as_in_the_paper():
    for first in range(200):
        expected = [first]
        for _ in range(4):
            expected.append((7 * expected[-1] + 5) // 10)
        assert rate_ladder(first, 0.7, 5, rounded=True) == tuple(expected)
    assert rate_ladder(10, 0.7, 3, rounded=False) == (10, 7, 4.9)


def test_the_generator_keeps_to_the_papers_family():
    instance = colgen.generate((20, 30), (10, 5), slack=10, seed=4)
    lanes = instance.flows[instance.flows > 0]
    assert (len(lanes), lanes.min() >= 10, lanes.max() <= 50) == (150, True, True)
    assert instance.flows.sum(axis=0).all()
    assert instance.flows.sum(axis=1).all()
    assert instance.outbound.doors[0].capacity == -(-lanes.sum() * 110 // 500)
    assert instance.transfer[9, 1] == 16
    assert instance != colgen.generate((20, 30), (10, 5), slack=10, seed=5)
