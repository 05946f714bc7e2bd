"""Every stage is called directly, with no plan, since a result's bound is capped by its plan."""

import functools
import itertools

import attrs
import numpy as np
import pytest

import colgen
from colgen import Door, Instance, Side, Truck
from colgen.assignment.bounds import branching, listing, priced, semidefinite, spread
from colgen.assignment.bounds.divisible import DivisibleSide, Nesting
from colgen.assignment.bounds.first_bound import FirstBound
from colgen.assignment.bounds.measures import Measure, binding_measures
from colgen.assignment.bounds.section_bound import first_bound
from colgen.assignment.bounds.spectral import spectral_gap
from colgen.dock.infeasibility import obvious_obstacle
from colgen.dock.numbered import Dock
from colgen.dock.sections import find_sections
from colgen.run.budget import Budget
from colgen.run.clock import Stopwatch
from colgen.run.options import Options
from colgen.run.state import Run
from tests import brute_force
from tests.engines import unaided
from tests.random_instances import LINES, OTHER_DOCKS, REAL_DOCKS, random_instance, random_transfer
from tests.seeds import seeds


def section_bound(instance, n_rounds=0):
    """The first bound, or with `n_rounds` the priced one, and so many rounds of branching."""
    run = Run.start(Dock.of(instance), Options(threads=1))
    first = first_bound(run)
    if n_rounds and first and len(first.sections.lengths) and not run.bound.is_settled:
        tree = branching.SectionTree(first, run.best, time_limit=60)
        with Budget(run.clock, run.options) as budget:
            while not tree.wants_to_branch and not run.bound.is_settled:
                tree.improve(budget)
            for _ in range(n_rounds - 1):
                tree.improve(budget)
    return run.bound.value


def one_each(seed, docks=LINES + REAL_DOCKS):
    """Uneven flows, and now and then spare doors, an empty truck, a pinned one, or crews."""
    random = np.random.default_rng([seed, 2])
    n_doors = np.full(2, 5) if seed % 2 else random.integers(3, 6, 2)
    n_trucks = n_doors - (random.random(2) < 0.3)
    flows = np.ceil(random.lognormal(2, 1.2, n_trucks)) * (random.random(n_trucks) < 0.6)
    flows[0, 0] += 1
    flows[-1] *= random.random() < 0.8
    sides = []
    for trucks, doors in zip(n_trucks, n_doors, strict=True):
        allowed = [[f"D{random.integers(doors)}"] if random.random() < 0.2 else None]
        sides.append(
            Side(
                [Truck(f"T{n}", doors=d) for n, d in itertools.zip_longest(range(trucks), allowed)],
                [Door(f"D{n}", max_trucks=1) for n in range(doors)],
                [9, 5, 4] if seed % 3 == 0 else [0],
            )
        )
    transfer = random_transfer(random, n_doors, random.choice(docks))
    return Instance(inbound=sides[0], outbound=sides[1], flows=flows, transfer=transfer)


@functools.cache
def solved(kind, seed):
    docks = {"lines": LINES, "others": OTHER_DOCKS, "real": REAL_DOCKS}.get(kind)
    instance = random_instance(seed, docks) if docks else one_each(seed)
    return instance, None if obvious_obstacle(Dock.of(instance)) else brute_force.optimum(instance)


def feasible_cases(kind, seeds):
    cases = [(seed, *solved(kind, seed)) for seed in seeds]
    feasible = [case for case in cases if case[2]]
    assert len(feasible) > len(cases) / 3
    return feasible


KINDS = ["lines", "others", "real", "one each"]


@pytest.fixture
def hurried(monkeypatch):
    """Short rounds, whose multipliers are far from the best, and must give a valid bound anyway."""
    monkeypatch.setattr(priced, "_STEPS_PER_ROUND", 3)
    monkeypatch.setattr(spread, "_STEPS", (1, 8))
    monkeypatch.setattr(branching, "_WORTHWHILE_GAIN", np.inf)


@pytest.mark.parametrize("kind", KINDS)
def test_the_first_bound_is_at_most_the_optimum(kind):
    for seed, instance, optimum in feasible_cases(
        kind, range(300, 320 if kind == "one each" else 380)
    ):
        assert section_bound(instance) <= optimum * (1 + 1e-9), seed


@pytest.mark.usefixtures("hurried")
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.slow
def test_the_priced_bound_is_at_most_the_optimum(kind):
    for seed, instance, optimum in feasible_cases(kind, range(300, 320)):
        assert section_bound(instance, n_rounds=8) <= optimum * (1 + 1e-9), seed


@pytest.mark.parametrize("lists", [True, False])
@pytest.mark.slow
def test_branching_comes_close_to_the_optimum_from_below(monkeypatch, lists):
    monkeypatch.setattr(listing, "_MOST_WORK", 10**6 * lists)
    shares = []
    for seed in range(1, 10, 2):
        instance = one_each(seed, ("even", "tee"))
        shares.append(section_bound(instance, n_rounds=12) / brute_force.optimum(instance))
    assert max(shares) <= 1 + 1e-9
    assert np.mean(shares) > 0.985


@pytest.mark.usefixtures("hurried")
@pytest.mark.parametrize("kind", KINDS)
def test_each_inequality_holds_for_every_set_of_trucks_that_fits(monkeypatch, kind):
    monkeypatch.setattr(semidefinite, "_DESCENTS_TO_SETTLE", 15)
    for seed, instance, _ in feasible_cases(kind, range(300, 320)):
        run = Run.start(Dock.of(instance), Options(threads=1))
        first = FirstBound(run.dock, find_sections(run.dock.transfer), run.bound)
        if not len(first.sections.lengths):
            continue
        bound = priced.PricedBound.start(first, time_limit=60)
        with Budget(run.clock, run.options) as budget:
            bound.improve(budget)
        flows, graph = run.dock.flows / run.dock.freight, bound.graph
        sets = np.array(list(itertools.product([0, 1], repeat=sum(flows.shape))))
        a, b = sides = np.split(sets, [len(flows)], axis=1)
        crossing = (a @ flows * (1 - b) + (1 - a) @ flows * b).sum(axis=1)
        shares = np.column_stack([sides[m.number] @ m.sizes / m.total for m in graph.measures])
        for relaxation in bound.relaxations:
            relaxation.step(run.clock.checkpoint)
            constant, prices, terms = relaxation.settle(run.clock.checkpoint)
            claimed = (
                constant + sets @ prices + (shares[..., None] ** [0, 1, 2] * terms).sum((1, 2))
            )
            group, known = relaxation.group, relaxation.known[1:]
            fits = ((2 * sets - 1) * known >= 0).all(axis=1)
            fits &= (abs(shares - group.ranges[0, :, 0]) < 1e-9)[:, group.is_fixed].all(axis=1)
            assert (claimed <= crossing + 1e-9)[fits].all(), seed


@pytest.mark.usefixtures("hurried")
@pytest.mark.parametrize("seed", [1, 4, 9])
def test_a_stop_at_any_look_at_the_clock_leaves_a_valid_bound(monkeypatch, seed):
    instance, optimum = solved("one each", seed)
    bounds = set()
    for looks in 2 ** np.arange(1, 12):
        ticks = itertools.count(1)
        clock = property(lambda _, ticks=ticks, looks=looks: next(ticks) / looks * 1000)
        monkeypatch.setattr(Stopwatch, "seconds", clock)
        bounds.add(unaided(instance, method="heuristic", time_limit=1000, threads=1).bound)
    assert len(bounds) > 2
    assert max(bounds) <= optimum * (1 + 1e-9)


def test_a_bound_beyond_every_cost_proves_that_there_is_no_plan():
    # Four trucks share three doors, though any two of those doors have room for their own.
    trucks = [Truck(str(n), doors=list(doors)) for n, doors in enumerate(["AB", "BC", "AC", "AB"])]
    side = Side(trucks, [Door(name, max_trucks=1) for name in "ABCD"])
    transfer = abs(np.arange(4)[:, None] - np.arange(4))
    instance = Instance(inbound=side, outbound=side, flows=np.ones((4, 4)), transfer=transfer)
    assert not obvious_obstacle(Dock.of(instance))
    assert section_bound(instance, n_rounds=1) == np.inf


@pytest.mark.parametrize("seed", seeds(25))
def test_the_spectrum_bounds_every_split(seed):
    random = np.random.default_rng(seed)
    flows = colgen.generate(random.integers(1, 8, 2), density=random.random(), seed=seed).flows
    flows = flows * random.choice([1, 1, 1e-3, 1e4], flows.shape)
    flows /= flows.sum()
    left_in, left_out = (np.array(list(itertools.product([0, 1], repeat=n))) for n in flows.shape)
    crossing = left_in @ flows @ (1 - left_out).T + (1 - left_in) @ flows @ left_out.T
    a, b = (left_in @ flows.sum(axis=1))[:, None], left_out @ flows.sum(axis=0)
    assert (spectral_gap(flows) * (a * (1 - a) + b * (1 - b)) <= crossing + 1e-12).all()


def test_no_measure_turns_away_trucks_that_fit():
    n_packing = 0
    for seed in range(150):
        side = Dock.of(random_instance(seed, trucks=(7, 2), most_doors=6)).sides[0]
        if not side.n_doors or not side.loads.any():
            continue
        sets = np.array(list(itertools.product([0, 1], repeat=7)))
        fits = (sets @ side.loads)[:, None] <= side.limit
        fits &= (sets.sum(axis=1)[:, None] <= side.max_trucks) & (sets @ ~side.usable == 0)
        for measure in binding_measures(Measure(0, side, side.loads, side.limit)):
            assert ((sets @ measure.sizes)[:, None] <= measure.widths * (1 + 1e-12))[fits].all()
            n_packing += measure.sizes is not side.loads and (measure.sizes != 1).any()
    assert n_packing > 10


@pytest.mark.parametrize("seed", seeds(20))
def test_the_dynamic_program_finds_the_cheapest_counts_on_a_tree(seed):
    random = np.random.default_rng(seed)
    inside = find_sections(random_transfer(random, np.array([6, 8]), "tree")).inside[0]
    side = Dock.of(colgen.generate((7, 2), (6, 1), slack=1000)).sides[0]
    limits = random.integers(2, 4, 6)
    costs = random.normal(size=(len(inside), 3))
    costs[:, 2] = -abs(costs[:, 2])
    counts = np.array([c for c in itertools.product(*map(range, limits + 1)) if sum(c) == 7])
    least = ((counts @ inside.T / 7)[..., None] ** [0, 1, 2] * costs).sum(axis=(1, 2)).min()
    grid = DivisibleSide(Measure(0, side, np.ones(7), limits), Nesting(inside))
    assert grid.least_cost(costs) == pytest.approx(least)


def test_like_ends_of_a_dock_share_a_group_of_one_size():
    run = Run.start(Dock.of(colgen.generate(shape="one-each")), Options())
    bound = priced.PricedBound.start(
        FirstBound(run.dock, find_sections(run.dock.transfer), run.bound), 60
    )
    assert [(len(group.sections), *group.is_fixed) for group in bound.groups] == [(2, 1, 1)] * 19


def test_pinned_trucks_raise_the_bound():
    free = colgen.generate(shape="small-tee")
    heaviest = np.argsort(-free.flows.sum(axis=1))[:3]
    trucks, doors = list(free.inbound.trucks), free.inbound.doors
    for truck, arm_end in zip(heaviest, (5, 11, 17), strict=True):
        trucks[truck] = Truck(trucks[truck].name, doors=[doors[arm_end].name])
    pinned = attrs.evolve(free, inbound=attrs.evolve(free.inbound, trucks=trucks))
    before, after = (
        colgen.solve(each, method="heuristic", iterations=4000, threads=1)
        for each in (free, pinned)
    )
    assert after.bound > before.objective
    assert max(before.gap, after.gap) < 0.06


def test_prices_help_on_a_tee_with_much_room():
    roomy = colgen.generate(shape="tee-shared", seed=2)  # one truck sets every door's capacity
    assert colgen.solve(roomy, method="heuristic", iterations=6000, threads=2).gap < 0.12


def test_separate_networks_are_bounded_one_by_one():
    # Two networks of four trucks a side, all linked alike, and room for one truck at each door.
    side = Side([str(truck) for truck in range(8)], [Door(str(d), capacity=40) for d in range(8)])
    instance = Instance(
        inbound=side,
        outbound=side,
        flows=np.kron(np.eye(2), np.full((4, 4), 10)),
        transfer=abs(np.arange(8)[:, None] - np.arange(8)),
    )
    each_on_its_own_half = 2 * 10 * instance.transfer[:4, :4].sum()
    assert section_bound(instance) == pytest.approx(each_on_its_own_half, rel=0.01)
