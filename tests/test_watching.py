import numpy as np
import pytest

import colgen


def test_progress_and_statistics_tell_the_runs_story(example):
    seen = []
    result = colgen.solve(example, progress=seen.append)
    statistics = result.statistics
    assert {now.phase for now in seen} >= set(statistics.phases) == set(statistics.phase_seconds)
    assert (seen[-1].objective, seen[-1].bound, seen[-1].gap) == (9977, 9977, 0)
    seconds, objectives, bounds = np.array(statistics.history, dtype=float).T
    assert (np.diff(seconds) >= 0).all()
    assert (np.diff(bounds) >= 0).all()
    assert objectives[-1] == bounds[-1] == 9977
    assert statistics.pricing_rounds > 1
    assert list(statistics.pricer_seconds) == ["knapsack_pricer"]


@pytest.mark.parametrize(
    ("method", "phase"),
    [
        ("auto", "section bound"),
        ("auto", "column generation"),
        ("auto", "sweep"),
        ("bp", "branching"),
    ],
)
def test_the_callback_can_stop_the_run(example, method, phase):
    without = ["sections"] if method == "bp" else []  # they would prove it at the root
    options = {"method": method, "without": without, "progress": lambda now: now.phase == phase}
    result = colgen.solve(example, **options)
    assert (result.status, result.statistics.stopped_by) == ("feasible", "callback")
    assert result.statistics.phases[-1] == phase
    assert result.bound <= 9977


@pytest.mark.parametrize("phase", ["starting", "heuristic", "column generation", "sweep"])
def test_an_exception_in_the_callback_keeps_its_traceback(example, phase):
    def watcher(now):
        return 1 / (now.phase != phase) < 0

    with pytest.raises(ZeroDivisionError) as caught:
        colgen.solve(example, progress=watcher)
    assert caught.traceback[-1].name == "watcher"


def test_a_starting_plan_is_kept_unless_beaten(example):
    best = colgen.solve(example).plan
    assert colgen.solve(example, start=best, time_limit=0).plan == best
    overstaffed = [colgen.DoorPlan(entry.door, 9, entry.trucks) for entry in best.outbound]
    with pytest.raises(colgen.InputError, match="start: the plan cannot be costed"):
        colgen.solve(example, start=colgen.Plan(best.inbound, overstaffed))
