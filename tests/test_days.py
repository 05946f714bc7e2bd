"""Days on a clock, against the brute force."""

import copy
import functools
import math
from contextlib import ExitStack

import attrs
import numpy as np
import pytest

import colgen
from colgen.assignment.bounds.counting import prove_by_counting
from colgen.dock.numbered import Dock
from colgen.model.objectives import is_timed
from colgen.run.ending import until_stopped
from colgen.run.options import Options
from colgen.run.request import Request
from colgen.run.state import Run
from colgen.run.turns import Coroutine
from colgen.scheduling.engines import (
    DayBranchAndBound,
    DayStart,
    DueTimes,
    PeakPeriod,
    Propagation,
    Shaving,
    day_arrays,
)
from colgen.scheduling.propagation import propagator
from colgen.solver.baseline import tied
from tests.brute_force_days import best_of, outcomes, stage_values
from tests.engines import HEURISTICS
from tests.huge_numbers import assert_no_false_claim
from tests.random_days import huge_day, random_day, random_plan
from tests.seeds import seeds

OBJECTIVES = ("total", "finish", "delay")
DAY_ENGINES = {  # each with the objectives that it takes
    **dict.fromkeys(["day-start", "day-annealing"], OBJECTIVES),
    **dict.fromkeys(["propagation", "shaving", "day-search"], OBJECTIVES),
    "due-times": ("total", "finish"),
    "peak-period": ("total",),
}


def awkward(pattern):
    """Forbids some sets of trucks, and makes some crews dear."""
    code = sum(map(ord, pattern.door + "".join(pattern.trucks))) + 3 * pattern.workers
    return math.inf if code % 7 == 0 else code % 3 * 1.5


@functools.cache
def case(seed):
    """Every second day has rules, kept trucks or a limit on moves."""
    day = random_day(seed)
    earlier = random_plan(day, seed)
    kept = colgen.Plan([attrs.evolve(e, trucks=e.trucks[:1]) for e in earlier.inbound], [])
    extras = [{"rules": [awkward]}, {"keep": kept}, {"start": earlier, "max_moves": seed % 5}]
    options = extras[seed // 4 % 3] if seed // 2 % 2 else {}
    return day, options, outcomes(day, **options)


def assert_solved(seed, **more):
    day, options, found = case(seed)
    for objective in OBJECTIVES:
        result = colgen.solve(day, objective=objective, threads=1, **options, **more)
        if (expected := best_of(found, objective)) is None:
            assert result.status == "infeasible"
        else:
            assert result.status == "optimal"
            assert stage_values(day, result) == pytest.approx(expected, rel=1e-7, abs=1e-9)


@pytest.mark.parametrize("seed", seeds(120))
def test_the_search_alone_finds_the_optimum_and_breaks_ties(seed):
    assert_solved(seed, method="day-search", without=HEURISTICS)


@pytest.mark.parametrize("seed", seeds(60, 80))
def test_the_whole_portfolio(seed):
    assert_solved(seed)


@pytest.mark.parametrize("seed", seeds(30))
def test_annealing_finds_the_optimum(seed):
    day, options, found = case(seed)
    for objective in OBJECTIVES:
        result = colgen.solve(
            day, objective=objective, method="heuristic", iterations=1000, threads=1, **options
        )
        if (expected := best_of(found, objective)) is None:
            assert result.plan is None
        else:
            assert result.objective == pytest.approx(expected[0], abs=1e-9)


@pytest.mark.parametrize("seed", seeds(60))
def test_no_bound_passes_the_optimum(seed):
    day, options, found = case(seed)
    rules = tuple(options.get("rules", ()))
    request = Request(day, Options(threads=1))
    fixings = tied(
        request, options.get("keep"), options.get("start"), options.get("max_moves")
    ).fixings
    for objective in OBJECTIVES:
        if expected := best_of(found, objective):
            assert_bounds_hold(Dock.of(day, rules, fixings, objective), expected[0])


def assert_bounds_hold(dock, optimum):
    run = Run.start(dock, Options(threads=1))
    assert prove_by_counting(dock, run.bound) is None
    for engine in (Propagation(run), Shaving(run), PeakPeriod(run)):
        if engine.objection() is None:
            until_stopped(functools.partial(engine.work, run.allotted(0.1)))
    assert run.bound.value <= optimum * (1 + 1e-9) + 1e-12


@pytest.mark.parametrize("seed", seeds(24))
def test_engines_may_be_paused_for_each_other_at_every_checkpoint(seed, monkeypatch):
    """They share the day's arrays and the heuristic's pool, but no work space."""
    monkeypatch.setattr(propagator, "_STEPS_IN_A_LONG_PASS", 0)  # as on a large day
    day = random_day(seed)
    for objective in OBJECTIVES:
        optimum, *_ = best_of(outcomes(day), objective) or [math.inf]
        run = Run.start(Dock.of(day, objective=objective), Options(threads=1, iterations=50))
        shared = copy.deepcopy(run.once(day_arrays))
        kinds = (Propagation, Shaving, PeakPeriod, DayBranchAndBound, DayStart, DueTimes)
        with ExitStack() as stack:
            turns = [coroutine(kind(run)) for kind in kinds if kind(run).objection() is None]
            for each in turns:
                stack.callback(each.close)
            while not run.bound.is_settled:
                for each in turns:
                    if each.ending is None:
                        each.advance(1)
        assert run.best.objective == pytest.approx(optimum)
        assert run.bound.value <= optimum * (1 + 1e-9) + 1e-12
        assert all(map(np.array_equal, run.once(day_arrays), shared))


def coroutine(engine):
    """Each of its checkpoints counts as a second."""
    turns = Coroutine(lambda: engine.work(own), seconds_per_step=1)
    own = attrs.evolve(engine.run, clock=attrs.evolve(engine.run.clock, turns=turns))
    return turns


@pytest.mark.parametrize("seed", seeds(60))
def test_huge_numbers_cause_no_false_claim(seed):
    """The last two runs have the engines that work on the day without its clock, too."""
    day = huge_day(seed)
    found = outcomes(day)
    for objective in OBJECTIVES:
        optimum, *_ = best_of(found, objective) or [None]
        solve = functools.partial(colgen.solve, day, objective=objective, threads=1)
        for name, objectives in DAY_ENGINES.items():
            if objective in objectives and is_timed(day, objective):
                others = [other for other in HEURISTICS if other != name]
                result = solve(method=name, without=others, iterations=20)
                assert_no_false_claim(result, optimum)
        for result in (solve(), solve(without=HEURISTICS)):
            assert_no_false_claim(result, optimum)
            assert result.status in ("optimal", "infeasible")
        if optimum is not None:
            assert_bounds_hold(Dock.of(day, objective=objective), optimum)


@pytest.mark.parametrize("seed", range(0, 60, 4))
def test_the_tradeoff_is_every_plan_that_none_beats(seed):
    day, front = random_day(seed), []
    found = outcomes(day)
    for finish, total in sorted((round(f, 9), round(t, 9)) for t, f, late, _ in found if not late):
        if not front or total < front[-1][1]:
            front.append((finish, total))
    results = [result for result in colgen.tradeoff(day, threads=1) if result.plan]
    assert [(round(each.finish, 9), round(each.total, 9)) for each in results] == front
    assert all(result.status == "optimal" for result in results)
