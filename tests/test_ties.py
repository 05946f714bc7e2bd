"""Kept trucks, a limit on moves, and partial baselines."""

import functools

import pytest

import colgen
from colgen.bounding.few_moves import prove_move_bound
from colgen.dock.infeasibility import obvious_obstacle
from colgen.dock.numbered import Dock
from colgen.problem.ties import Ties, places
from colgen.run.options import Options
from colgen.run.state import Run
from tests import brute_force
from tests.random_instances import random_instance, random_rules, random_ties
from tests.test_against_brute_force import assert_proven


@functools.cache
def case(seed, has_rules=False):
    instance = random_instance(seed)
    keywords = random_ties(instance, seed) | ({"rules": random_rules(seed)} if has_rules else {})
    return instance, keywords, brute_force.optimum(instance, **keywords)


def assert_tied(plan, keep=None, start=None, max_moves=None, rules=()):
    now = places(plan)
    assert places(keep).items() <= now.items()
    assert sum(now[truck] != door for truck, door in places(start).items()) <= (max_moves or 0)


@pytest.mark.usefixtures("without_heuristic")
@pytest.mark.parametrize("method", ["auto", "bp"])
@pytest.mark.parametrize("seed", range(100))
def test_exact_methods_from_no_plan(seed, method):
    instance, keywords, optimum = case(seed, has_rules=seed % 5 == 0)
    result = colgen.solve(instance, method=method, **keywords)
    if "rules" in keywords and optimum is not None:
        assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, rel=1e-6))
    else:
        assert_proven(instance, result, optimum)
    if result.plan:
        assert_tied(result.plan, **keywords)


@pytest.mark.parametrize("seed", range(60))
def test_heuristic_plans_and_bounds_enclose_the_optimum(seed):
    instance, keywords, optimum = case(seed)
    result = colgen.solve(instance, method="heuristic", iterations=3000, threads=1, **keywords)
    if optimum is None:
        assert result.plan is None
        return
    assert result.bound <= optimum * (1 + 1e-6)
    assert optimum * (1 - 1e-9) <= result.objective <= optimum * 1.05
    assert_tied(result.plan, **keywords)


def test_the_move_bound_is_valid_and_often_close():
    shares = []
    for seed in range(100):
        instance, keywords, optimum = case(seed)
        kept, homes = places(keywords.get("keep")), places(keywords.get("start"))
        dock = Dock.of(
            instance, ties=Ties(kept=kept, homes=homes, max_moves=keywords.get("max_moves"))
        )
        if optimum and dock.limits_moves and not obvious_obstacle(dock):
            run = Run.start(dock, Options())
            prove_move_bound(run)
            shares.append(run.bound.value / optimum)
    assert max(shares) <= 1 + 1e-9
    assert sum(share > 0.8 for share in shares) >= 10
