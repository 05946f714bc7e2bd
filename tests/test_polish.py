"""Plans are local optima, by a neighbourhood that shares no code with the polish."""

import itertools
import math
import time
from types import SimpleNamespace

import attrs
import numpy as np
import pytest

import colgen
from colgen.assignment import engines
from colgen.assignment.local_search import polish as polishing
from colgen.assignment.local_search.polish import polish
from colgen.dock.numbered import Dock, Placement
from colgen.model import shapes
from colgen.run.options import Options
from colgen.run.state import Run
from colgen.solver import scheduler
from tests import brute_force
from tests.engines import unaided
from tests.random_instances import random_instance, random_rules

SIDES = ("inbound", "outbound")


def best_staffed(instance, doors, rules=()):
    """The least cost with each truck at the door named for it."""
    pinned = SimpleNamespace(
        flows=instance.flows, transfer=instance.transfer, workers=instance.workers
    )
    for label, own in zip(SIDES, doors, strict=True):
        side = getattr(instance, label)
        trucks = [
            SimpleNamespace(
                name=truck.name, doors={door} & {*(own if truck.doors is None else truck.doors)}
            )
            for truck, door in zip(side.trucks, own, strict=True)
        ]
        setattr(pinned, label, SimpleNamespace(trucks=trucks, doors=side.doors, rates=side.rates))
    cost = brute_force.optimum(pinned, rules)
    return math.inf if cost is None else cost


def neighbours(own, names):
    for truck, door in itertools.product(range(len(own)), names):
        yield (*own[:truck], door, *own[truck + 1 :])
    for one, other in itertools.combinations(range(len(own)), 2):
        swapped = list(own)
        swapped[one], swapped[other] = own[other], own[one]
        yield tuple(swapped)
    for one, other in itertools.combinations(names, 2):
        yield tuple({one: other, other: one}.get(door, door) for door in own)


def assert_local_optimum(instance, plan, rules=()):
    verdict = colgen.check(instance, plan, rules)
    assert verdict.feasible
    doors = []
    for label in SIDES:
        door_of = {truck: entry.door for entry in getattr(plan, label) for truck in entry.trucks}
        doors.append(tuple(door_of[truck.name] for truck in getattr(instance, label).trucks))
    for number, label in enumerate(SIDES):
        for own in set(neighbours(doors[number], [d.name for d in getattr(instance, label).doors])):
            changed = (doors[0], own) if number else (own, doors[1])
            assert best_staffed(instance, changed, rules) >= verdict.objective * (1 - 1e-9)


def run_with_a_poor_plan(instance, seed, rules=(), **options):
    """Trucks take random doors that have room, and doors their smallest crews."""
    run, random = (
        Run.start(Dock.of(instance, tuple(rules)), Options(**options)),
        np.random.default_rng(seed),
    )
    for _ in range(20):
        placements = [_random_placement(side, random) for side in run.dock.sides]
        if None not in placements and run.best.offer(tuple(placements)) < math.inf:
            return run
    return None


def _random_placement(side, random):
    door_of, crews = np.zeros(side.n_trucks, np.int64), np.zeros(side.n_doors, np.int64)
    room, places = side.limit.copy(), side.max_trucks.copy()
    for truck in np.argsort(-side.loads):
        choices = np.flatnonzero(side.usable[truck] & (room >= side.loads[truck]) & (places > 0))
        if not len(choices):
            return None
        door = door_of[truck] = random.choice(choices)
        room[door] -= side.loads[truck]
        places[door] -= 1
        crews[door] = side.crews_at(door)[0]
    return Placement(door_of, crews)


@pytest.mark.parametrize("has_rules", [False, True])
@pytest.mark.parametrize("is_short_of_workers", [False, True])
@pytest.mark.slow
def test_a_poor_plan_becomes_a_local_optimum(has_rules, is_short_of_workers):
    improved = 0
    for seed in range(80):
        instance = random_instance(seed, most_trucks=7, most_doors=5)
        rules = random_rules(seed) if has_rules else ()
        run = run_with_a_poor_plan(instance, seed, rules)
        if run is not None and is_short_of_workers:
            instance = attrs.evolve(instance, workers=run.best.incumbent.plan.workers + seed % 4)
            run = run_with_a_poor_plan(instance, seed, rules)
        if run is not None:
            before = run.best.objective
            polish(run.best, run.clock)
            assert_local_optimum(instance, run.best.incumbent.plan, rules)
            improved += run.best.objective < before
    assert improved >= 15


@pytest.mark.parametrize("workers", [None, 17, 30])
def test_one_truck_to_a_door_with_doors_to_spare(monkeypatch, workers):
    monkeypatch.setattr(polishing, "_WORK_PER_CALL", 1)  # so that scans resume at every row
    shape = shapes.Shape(trucks=(7, 8), doors=(10, 12), workers=workers)
    instance = shapes.drawn(shape, np.random.default_rng(1))
    run = run_with_a_poor_plan(instance, seed=1)
    polish(run.best, run.clock)
    assert_local_optimum(instance, run.best.incumbent.plan)


@pytest.mark.parametrize("method", ["auto", "bp", "sweep", "heuristic"])
@pytest.mark.parametrize("stop", [{"time_limit": 0}, {"progress": lambda _: True}, {"gap": 1000}])
def test_a_stopped_run_returns_a_local_optimum(method, stop):
    instance = colgen.generate((9, 9), (4, 4), slack=40)
    start = run_with_a_poor_plan(instance, seed=1).best.incumbent.plan
    result = unaided(instance, method=method, start=start, **stop)
    assert_local_optimum(instance, result.plan)


def test_slow_rules_get_only_a_short_grace(monkeypatch):
    def slow(pattern):
        time.sleep(1e-4)
        return 1e6

    monkeypatch.setattr(polishing, "_GRACE_SECONDS", 0.1)
    run = run_with_a_poor_plan(colgen.generate((80, 80), (5, 5), slack=40), 1, [slow], time_limit=0)
    before, began = run.best.objective, time.perf_counter()
    polish(run.best, run.clock)
    assert time.perf_counter() - began < 2
    assert run.best.objective < before


def test_a_large_dock_leaves_time_to_polish_and_still_names_its_limit(monkeypatch, example):
    left = []
    monkeypatch.setattr(polishing, "_SECONDS_PER_MOVE", 1)
    monkeypatch.setattr(scheduler, "_POSTPROCESSING_SHARE", 0.9)
    monkeypatch.setattr(engines, "polish", lambda _, clock: left.append(clock.seconds_left))
    result = colgen.solve(example, method="heuristic", time_limit=3)
    assert left[0] > 0
    assert result.statistics.stopped_by == "time limit"
