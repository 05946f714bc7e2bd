"""With one thread, a model that does not end by the clock gives the same result again."""

import pytest

import colgen
import formulations
from bench.days import made_up
from tests.conftest import EXAMPLE
from tests.solvers import SOLVERS, needs_ortools


@pytest.fixture
def assert_repeats(monkeypatch):
    """It must not matter how soon the thread that watches the limits sees the gap."""

    def check(solve, instance, stopped_by="gap", **options):
        results = []
        for seconds in (0.0002, 60):
            monkeypatch.setattr("colgen.system.watching._POLL_SECONDS", seconds)
            result = solve(instance, threads=1, **options)
            assert result.statistics.stopped_by == stopped_by
            results.append((result.plan, result.bound, result.statistics.nodes))
        assert results[0] == results[1]

    return check


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_compact_model(assert_repeats, solver):
    dock = colgen.read(EXAMPLE, crews=(3, 3))
    assert_repeats(formulations.solve, dock, formulation="tight", solver=solver, gap=10)


@needs_ortools
def test_the_interval_model(assert_repeats):
    day = made_up("day-8x6", 1).instance
    assert_repeats(formulations.solve, day, formulation="interval", objective="finish", gap=10)


@pytest.mark.parametrize("without", [["sides"], ["start", "polish", "sections"]], ids=len)
def test_branch_and_price_to_a_gap(assert_repeats, example, without):
    assert_repeats(colgen.solve, example, method="bp", gap=1, without=without)


def test_branch_and_price_from_a_plan_of_few_iterations(assert_repeats, example):
    assert_repeats(colgen.solve, example, None, method="bp", iterations=2, without=["sections"])
