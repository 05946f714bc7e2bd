"""A run that is stopped anywhere keeps its plan and a valid bound, and claims nothing false."""

import itertools
import signal

import attrs
import pytest

import colgen
import formulations
from colgen.branch_and_price import branching, cuts
from colgen.branch_and_price.master import Master
from colgen.branch_and_price.pricing import door_columns, section_columns
from colgen.branch_and_price.pricing.knapsack import Knapsack
from colgen.branch_and_price.sides.paths import Paths
from colgen.dock.numbered import Dock
from colgen.run.clock import Stopwatch
from colgen.run.options import Options
from colgen.run.state import Run
from colgen.sweep.forward import Forward
from tests.engines import HEURISTICS, unaided

OPTIMUM = 9977


def solve(instance, method, **options):
    if method in formulations.NAMES:
        return formulations.solve(instance, method, **options)
    return colgen.solve(instance, method=method, iterations=2, **options)


def assert_honest(instance, result):
    assert result.status != "infeasible"
    assert result.bound <= OPTIMUM
    assert (result.root_bound or 0) <= OPTIMUM
    if result.plan is not None:
        assert colgen.check(instance, result.plan).objective == result.objective >= OPTIMUM
    if result.status == "optimal":
        assert result.objective == OPTIMUM


@pytest.mark.parametrize("has_heuristic", [True, False])
@pytest.mark.parametrize("method", ["auto", "bp", "sweep", "heuristic"])
@pytest.mark.parametrize("looks", [1, 2, 4, 8, 16, 30, 60, 100, 150, 220, 300, 500, 900])
def test_time_running_out_at_any_look_at_the_clock(
    monkeypatch, example, method, looks, has_heuristic
):
    without = [] if has_heuristic else HEURISTICS
    ticks = itertools.count(1)
    monkeypatch.setattr(Stopwatch, "seconds", property(lambda _: next(ticks) / looks * 1000))
    assert_honest(example, solve(example, method, time_limit=1000, without=without))


def test_no_time_at_all_still_gives_the_bound_by_counting(example):
    result = colgen.solve(example, time_limit=0)
    assert (result.status, result.bound) == ("unknown", 7236)


def test_the_sweep_needs_no_pattern_lp(example):
    result = colgen.solve(example, without=["pattern-lp"])
    assert (result.objective, result.proved_by, result.root_bound) == (OPTIMUM, "the sweep", None)


@pytest.mark.parametrize("name", ["ika", "tight"])
@pytest.mark.parametrize("seconds", [0, 0.01, 0.1, 0.5])
def test_time_running_out_in_a_compact_model(example, name, seconds):
    assert_honest(example, formulations.solve(example, name, time_limit=seconds))


@pytest.mark.parametrize("calls", [1, 5, 9, 30, 70, 150, 300, 450])
def test_ctrl_c_in_the_middle_of_pricing(monkeypatch, example, calls):
    """The early calls are Farkas pricing, where giving up could pass for infeasibility."""
    counter, price = itertools.count(1), Knapsack.solve

    def interrupted(knapsack, problem, checkpoint):
        if next(counter) == calls:
            signal.raise_signal(signal.SIGINT)
            while True:
                checkpoint()
        return price(knapsack, problem, checkpoint)

    monkeypatch.setattr(Knapsack, "solve", interrupted)
    result = unaided(example, ["sides"], method="bp")
    assert_honest(example, result)
    assert result.statistics.stopped_by == "interrupt"
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.parametrize("calls", [1, 4, 20, 50])
def test_ctrl_c_in_the_middle_of_pricing_a_side(monkeypatch, example, calls):
    counter, explore = itertools.count(1), Paths.explore

    def interrupted(paths, allowance):
        if next(counter) == calls:
            signal.raise_signal(signal.SIGINT)
            while True:
                paths._budget.checkpoint()
        return explore(paths, allowance)

    monkeypatch.setattr(Paths, "explore", interrupted)
    result = unaided(example, ["closing"], method="bp")
    assert_honest(example, result)
    assert result.statistics.stopped_by == "interrupt"


@pytest.mark.parametrize("method", ["auto", "bp", "sweep", "tight"])
def test_the_gap_limit(example, method):
    result = solve(example, method, gap=15)
    assert_honest(example, result)
    assert result.gap <= 0.15
    assert (result.status, result.statistics.stopped_by) == ("feasible", "gap")


def test_the_memory_limit_stops_the_sweep_and_pricing_goes_on(example):
    alone = colgen.solve(example, method="sweep", memory_limit=1e-6)
    assert (alone.status, alone.statistics.stopped_by) == ("feasible", "memory limit")
    assert_honest(example, alone)
    together = colgen.solve(example, memory_limit=1e-6)
    assert (together.objective, together.proved_by) == (OPTIMUM, "the side columns")


@pytest.mark.parametrize(
    ("owner", "name", "options"),
    [
        (door_columns.DoorColumns, "__init__", {"method": "bp"}),
        (Knapsack, "solve", {"method": "bp"}),
        (section_columns.SectionColumns, "price_exactly", {"method": "bp", "without": ["sides"]}),
        (Paths, "explore", {"method": "bp"}),
        (Forward, "find_paths", {"method": "bp"}),
        (branching.DockBranching, "_on_order", {"method": "bp", "without": ["sections"]}),
        (cuts.DockCuts, "_separate", {"method": "bp", "without": ["sections"]}),
        (Master, "solution", {"method": "bp", "without": ["closing"]}),
        (Forward, "find_paths", {"method": "sweep"}),
    ],
)
def test_an_exception_in_a_plugin_reaches_the_caller(
    monkeypatch, capfd, example, owner, name, options
):
    error = ZeroDivisionError("from inside")

    def fail(*_):
        raise error

    monkeypatch.setattr(owner, name, fail)
    with pytest.raises(ZeroDivisionError) as caught:
        unaided(example, **options)
    assert caught.value is error
    assert caught.traceback[-1].name == "fail"
    assert capfd.readouterr() == ("", "")


def test_a_search_up_to_the_cutoff_settles_a_run_with_large_whole_costs(example):
    plan = colgen.solve(example).plan
    sides = {
        label: attrs.evolve(side, doors=[attrs.evolve(door, capacity=None) for door in side.doors])
        for label, side in (("inbound", example.inbound), ("outbound", example.outbound))
    }
    run = Run.start(Dock.of(attrs.evolve(example, flows=example.flows * 2000, **sides)), Options())
    run.best.offer(run.dock.solution(plan))
    run.bound.prove(run.best.cutoff, "a search")
    assert (run.bound.is_settled, run.bound.value) == (True, 2000 * OPTIMUM)
