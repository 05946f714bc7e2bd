"""Constraints across doors."""

import functools

import pytest

import colgen
from colgen import Cut
from tests import brute_force
from tests.engines import unaided
from tests.random_instances import random_constraints, random_instance
from tests.seeds import seeds


@functools.cache
def case(seed, **kind):
    instance = random_instance(seed, **{"most_trucks": 4, "most_doors": 3} | kind)
    rows = random_constraints(instance, seed)
    return instance, rows, brute_force.constrained_optimum(instance, rows)


def assert_proven(instance, rows, result, optimum):
    if optimum is None:
        assert (result.status, result.plan) == ("infeasible", None)
        return
    assert result.status == "optimal"
    assert result.objective == pytest.approx(optimum, rel=1e-6)
    assert colgen.check(instance, result.plan, constraints=rows).feasible
    for bound in (result.root_bound, result.statistics.bound_before_search):
        assert (bound or 0) <= optimum * (1 + 1e-6)


@pytest.mark.parametrize("seed", seeds(120))
def test_branch_and_price_from_no_plan(seed):
    instance, rows, optimum = case(seed)
    assert_proven(instance, rows, unaided(instance, method="bp", constraints=rows), optimum)


@pytest.mark.parametrize("limit", ["at_least", "equals"])
def test_a_separator_may_give_a_lower_limit_or_an_equality(limit):
    dock = colgen.generate((8, 8), (4, 4), slack=90, seed=3)

    def open_doors(lp):
        for side in ("inbound", "outbound"):
            crews = [term for term in lp.crews if term[0] == side]
            yield Cut(crews, **{limit: len(getattr(plain.plan, side)) if limit == "equals" else 3})

    plain = colgen.solve(dock, method="bp")
    cut = colgen.solve(dock, method="bp", cuts=[open_doors])
    assert (cut.status, cut.objective) == ("optimal", plain.objective)
    assert cut.statistics.bound_before_search > plain.statistics.bound_before_search
