"""The scheduler's two promises about time limits."""

import math

import attrs

import colgen
from bench import cases, days
from bench.cases import Case
from bench.harness import Bench
from bench.studies.frontier import at_random, on_a_t
from bench.trial import Trial
from bench.wording import share
from colgen.report.markdown import table

_LIMITS = (20, 600, math.inf)
_MOST_RATIO = 2
_ENDLESS_DAY = cases.INSTANCES.parent / "tests/faults/endless-day/day.json"


def time_limits(bench: Bench) -> None:
    """proofs under limits of 20 s, 600 s and none, and a run with no limit given"""
    lines = []
    for trial in _proofs(bench):
        rows = bench.run(attrs.evolve(trial, seconds=limit) for limit in _LIMITS)
        seconds = [row.proof_seconds for row in rows]
        bench.target(f"{trial}: slowest against quickest", max(seconds) / min(seconds), _MOST_RATIO)
        lines.append((str(trial), rows[0].document.get("proved_by"), *seconds))
    proofs = table(("Instance", "Proved by", "20 s", "600 s", "No limit"), lines, n_left=2)
    bench.report("time_limits", "# Time limits", proofs, *_no_limit_given(bench))


def _proofs(bench: Bench) -> list[Trial]:
    """One for each engine that proves."""
    shapes = ("inbound-fixed-shared", "three-doors")
    docks = [
        cases.public("20x10S15"),
        cases.public("25x10S5", "none"),
        on_a_t(cases.public("15x6S15")),
        at_random(cases.public("12x6S15")),
        *(Case(name, "seed2", colgen.generate(shape=name, seed=2)) for name in shapes),
    ]
    to_finish = [
        days.made_up("day-8x6-live", 2),
        days.made_up("day-100x60", 2),
        Case("endless-day", "late", colgen.read(_ENDLESS_DAY)),
    ]
    trials = [
        *map(bench.trial, docks),
        bench.trial(cases.public("10x5S15"), "bp"),
        bench.trial(days.made_up("day-8x6-departures", 2)),
        *(attrs.evolve(bench.trial(case), objective="finish") for case in to_finish),
    ]
    return [trial for trial in trials if bench.chosen([trial.case.name])]


def _no_limit_given(bench: Bench) -> list[str]:
    """This runs here, as a trial always has a limit."""
    if not bench.chosen(["nocap"]):
        return []
    day = colgen.read(cases.INSTANCES / "day/nocap.xlsx", max_door_time=150, split_at=80)
    limits = bench.limits(60)
    full = colgen.solve(day, **limits)
    del limits["time_limit"]
    stalled = colgen.solve(day, **limits)
    loss = (stalled.objective or math.inf) / (full.objective or math.inf) - 1
    bench.target("the guide's day with no limit given: seconds", stalled.seconds, 20)
    bench.target("the guide's day with no limit given: loss against 60 s", loss, 0.002)
    return [f"The guide's day ends after {stalled.seconds:.1f} s, {share(loss, 2)} above 60 s."]
