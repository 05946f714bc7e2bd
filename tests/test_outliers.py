"""The engines of a dock without a clock, where one or two numbers dwarf the rest."""

import functools
import itertools

import attrs
import pytest

import colgen
from colgen import Door, Instance, Side
from tests import brute_force
from tests.engines import unaided
from tests.huge_numbers import assert_no_false_claim, with_huge_numbers
from tests.random_instances import LINES, OTHER_DOCKS, REAL_DOCKS, random_instance, random_ties
from tests.seeds import seeds
from tests.test_against_brute_force import assert_proven
from tests.test_linear_docks import linear_case

LINEAR = ["matching", "transport", "knapsack-search", "assignment-mip"]
SEARCHES = ["auto", "sweep", "enumeration", "truck-search", "knapsack-search"]
OTHERS = [
    *("counting", "start", "polish", "spectral", "semidefinite", "move-bound"),
    *("matching", "transport", "assignment-mip", "tree-sweep"),
]


def any_dock(seed):
    return random_instance(seed, docks=LINES + OTHER_DOCKS + REAL_DOCKS)


DOCKS = {
    "sweep": lambda seed: random_instance(seed, docks=LINES),
    "tree-sweep": lambda seed: attrs.evolve(
        random_instance(seed, docks=["tree", "tee"]), workers=50
    ),
    **dict.fromkeys(LINEAR, lambda seed: linear_case(seed)[0]),
}


def solved(engine, seed):
    """The first draw that the engine takes, its result and its optimum. Odd seeds are unaided."""
    is_unaided = seed % 2 and engine not in ("start", "polish")
    solve = unaided if is_unaided else functools.partial(colgen.solve, iterations=2)
    for draw in itertools.count(seed, 100_000):
        instance = with_huge_numbers(DOCKS.get(engine, any_dock)(draw), draw)
        ties = random_ties(instance, draw) if engine == "move-bound" else {}
        try:
            result = solve(instance, method=engine, threads=1, **ties)
        except colgen.InputError as refusal:
            if not str(refusal).startswith(f"the method {engine} needs"):
                raise
        else:
            return instance, result, brute_force.optimum(instance, **ties)


def barred_route(time):
    """The truck at A0 sends two units straight across, and one to the next door."""
    return Instance(
        inbound=Side(["A"], [Door("A0"), Door("A1"), Door("A2")]),
        outbound=Side(["X", "Y", "Z"], [Door("X0", max_trucks=2), Door("X1"), Door("X2")]),
        flows=[[1, 1, 1]],
        transfer=[[0, 1, time], [1, 1, 2.6], [0.1, 5.3, 0.8]],
    )


@pytest.mark.parametrize("method", ["auto", "enumeration", "truck-search"])
@pytest.mark.parametrize("time", [1e6, 1e9, 1e12, 1e15])
def test_a_route_that_is_barred_by_a_huge_time(time, method):
    instance = barred_route(time)
    for solve in (colgen.solve, unaided):
        assert_proven(instance, solve(instance, method=method), 1)


@pytest.mark.parametrize("engine", OTHERS)
@pytest.mark.parametrize("seed", seeds(24))
def test_no_false_claim(seed, engine):
    _, result, optimum = solved(engine, seed)
    assert_no_false_claim(result, optimum)


@pytest.mark.parametrize("engine", SEARCHES)
@pytest.mark.parametrize("seed", seeds(40))
def test_a_search_proves_the_optimum_or_says_why_not(seed, engine):
    instance, result, optimum = solved(engine, seed)
    assert_no_false_claim(result, optimum)
    if engine != "sweep" or result.statistics.stopped_by != "numerical trouble":
        assert_proven(instance, result, optimum)


@pytest.mark.parametrize("seed", seeds(40))
def test_the_heuristic_is_not_blinded(seed):
    instance = with_huge_numbers(any_dock(seed), seed)
    optimum = brute_force.optimum(instance)
    result = colgen.solve(instance, method="annealing", iterations=4000, threads=1)
    assert_no_false_claim(result, optimum)
    assert optimum is None or result.objective <= 1.05 * optimum


@pytest.mark.parametrize("route", [(0, -1), (2, 5), (3, 3)])
@pytest.mark.parametrize("time", [1e6, 1e15])
def test_a_barred_route_does_not_spoil_the_section_bound(time, route):
    usual = colgen.generate((30, 30), (8, 8))
    transfer = usual.transfer.copy()
    transfer[route] = time
    plain, barred = (
        unaided(instance, method="spectral").bound
        for instance in (usual, attrs.evolve(usual, transfer=transfer))
    )
    assert barred >= 0.98 * plain
