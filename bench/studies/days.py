"""Days on a clock, beside the interval model on CP-SAT."""

import math
from collections.abc import Iterable
from statistics import mean

import attrs

from bench import days as drawn
from bench.cases import Case
from bench.harness import Bench
from bench.public_sets import DAY_FIGURES
from bench.trial import Row, Trial
from bench.window_patterns import by_patterns
from bench.wording import TITLES, share, verdict
from colgen import InputError
from colgen.model.objectives import OBJECTIVES
from colgen.report.markdown import table
from formulations import INTERVAL

_SEEDS = (1, 2, 3)  # the peer runs on the first
_SMALL = drawn.names("8x6")
_LARGE = drawn.names("40x30", "100x60", "200x120")
_HUGE = drawn.names("2000x2000")
_PEER = TITLES[INTERVAL]


def days(bench: Bench) -> None:
    """the studies below; the public days only if $COLGEN_DAYS is set"""
    parts = {days_public: drawn.PUBLIC} if drawn.is_wanted() else {}
    parts |= {days_small: _SMALL, days_plans: _LARGE, days_gaps: _LARGE, days_scale: _HUGE}
    parts[days_patterns] = ["day-8x6-departures"]
    bench.some_of(name for names in parts.values() for name in names)
    for study, names in parts.items():
        if bench.chosen(names):
            study(bench)


def days_public(bench: Bench) -> None:
    """the finish of the ten public days in 10 s, beside the peer"""
    if not drawn.are_available():
        raise InputError(f"days_public: {drawn.ADVICE}")
    cases = [drawn.public(name) for name in bench.some_of(drawn.PUBLIC)]
    ours, theirs = (
        bench.run(_trial(bench, case, 10, method=method) for case in cases)
        for method in ("auto", INTERVAL)
    )
    plain = [_figure(row, "cp_sat_plan") for row in ours]
    lines = [
        (own.instance, own.objective, _outcome(own), peer.objective, _outcome(peer), figure)
        for own, peer, figure in zip(ours, theirs, plain, strict=True)
    ]
    columns = ("Day", "colgen", "", _PEER, "", "A plain model")
    bench.report("days_public", "# The public days", table(columns, lines))
    rivals = [min(_value(peer), figure) for peer, figure in zip(theirs, plain, strict=True)]
    bench.target("public days with a later finish than CP-SAT's", _losses(ours, rivals), 0)
    bench.target("public days that are not proven", sum(not row.is_proven for row in ours), 3)
    _require_peer(bench, "public days", theirs)


def days_small(bench: Bench) -> None:
    """proofs of the 8x6 days in 10 s, for each objective"""
    lines, ours, theirs = [], [], []
    for name in bench.some_of(_SMALL):
        for objective in OBJECTIVES:
            cases = [drawn.made_up(name, seed) for seed in _SEEDS]
            ours += (rows := bench.run(_trial(bench, case, 10, objective) for case in cases))
            theirs += bench.run([_trial(bench, cases[0], 10, objective, INTERVAL)])
            lines.append((name, objective, *map(_outcome, [*rows, theirs[-1]])))
    columns = ("Day", "Objective", *(f"Seed {seed}" for seed in _SEEDS), f"{_PEER}, seed 1")
    bench.report("days_small", "# Small days", table(columns, lines, n_left=2))
    bench.target("8x6 runs that are not proven", sum(not row.is_proven for row in ours), 0)
    departing = [row for row in ours if _has_departures(row.instance)]
    bench.target("8x6 runs with departures and no plan", _without_plan(departing), 0)
    _require_peer(bench, "8x6", theirs)


def days_plans(bench: Bench) -> None:
    """from 40x30 up, plans after 5 s against the peer's after 120 s"""
    ours = _on_large_days(bench, 5)
    first = [rows[0] for rows in ours.values()]
    theirs = bench.run(_trial(bench, drawn.made_up(name, 1), 120, method=INTERVAL) for name in ours)
    annealed = [_figure(row, "annealing_plan") for row in first]
    # A plan after 5 s is also one within 10 s.
    second_tries = bench.run(
        _trial(bench, drawn.made_up(name, seed), 10)
        for name in filter(_has_departures, ours)
        for seed, row in zip(_SEEDS, ours[name], strict=True)
        if row.objective is None
    )
    lines = [
        (name, peer.minimised, peer.objective, peer.bound, figure, *map(_value, ours[name]))
        for name, peer, figure in zip(ours, theirs, annealed, strict=True)
    ]
    columns = ("Day", "Objective", _PEER, "Its bound", "Plain annealing")
    bench.report(
        "days_plans",
        "# Plans for large days",
        f"The peer has {theirs[0].time_limit:g} s, and colgen {first[0].time_limit:g} s. The peer "
        "and the annealing are on seed 1.",
        table((*columns, *(f"colgen, seed {seed}" for seed in _SEEDS)), lines, n_left=2),
    )
    bench.target("plans worse than the peer's", _losses(first, map(_value, theirs)), 0)
    bench.target("plans worse than the plain annealing's", _losses(first, annealed), 0)
    bench.target("days with departures and no plan in 10 s", _without_plan(second_tries), 0)
    _require_peer(bench, "large days", theirs)


def days_gaps(bench: Bench) -> None:
    """from 40x30 up, the gap after 60 s, for the finish and for the total"""
    lines = []
    for objective in ("finish", "total"):
        ours = _on_large_days(bench, 60, objective)
        gaps = {name: mean(row.any_gap for row in rows) for name, rows in ours.items()}
        lines += [(name, objective, *map(_outcome, ours[name]), share(gaps[name])) for name in ours]
        bench.target(f"mean gap for the {objective}", mean(gaps.values()), 0.1)
    columns = ("Day", "Objective", *(f"Seed {seed}" for seed in _SEEDS), "Mean gap")
    bench.report("days_gaps", "# Gaps on large days", table(columns, lines, n_left=2))


def days_patterns(bench: Bench) -> None:
    """branch-and-price with a door's windows inside its pattern, against the search"""
    (name,), lines = bench.some_of(["day-8x6-departures"]), []
    for seed in _SEEDS:
        case = drawn.made_up(name, seed)
        (ours,), relaxed = (
            bench.run([_trial(bench, case, 10)]),
            by_patterns(case.instance, **bench.limits()),
        )
        lines.append((seed, relaxed.bound, relaxed.seconds, ours.objective, _outcome(ours)))
    columns = ("Seed", "Branch-and-price's bound", "Seconds", "Optimum", "The search")
    bench.report("days_patterns", "# Patterns with windows", table(columns, lines))


def days_scale(bench: Bench) -> None:
    """a timetable for 2,000 trucks a side, within 30 s and 1 GB"""
    rows = bench.run(_trial(bench, drawn.made_up(name, 1), 30) for name in bench.some_of(_HUGE))
    lines = [
        (r.instance, r.minimised, r.objective, verdict(r), r.seconds, r.wall, r.peak_gigabytes)
        for r in rows
    ]
    columns = ("Day", "Objective", "Plan", "", "Solver s", "Wall s", "GB")
    bench.report("days_scale", "# The largest days", table(columns, lines, n_left=2))
    bench.target("largest days with no timetable", _without_plan(rows), 0)
    over = max((row.seconds or math.inf) - row.time_limit for row in rows)
    bench.target("largest days: seconds over the limit", over, 1)
    bench.target("largest days: peak GB", max(row.peak_gigabytes or math.inf for row in rows), 1)


def _trial(
    bench: Bench, case: Case, seconds: float, objective: str = "", method: str = "auto"
) -> Trial:
    """By default the finish, or the total under departures. Without them, it ignores the clock."""
    objective = objective or ("total" if _has_departures(case.name) else "finish")
    return attrs.evolve(bench.trial(case, method, seconds), objective=objective)


def _on_large_days(bench: Bench, seconds: float, objective: str = "") -> dict[str, list[Row]]:
    return {
        name: bench.run(
            _trial(bench, drawn.made_up(name, seed), seconds, objective) for seed in _SEEDS
        )
        for name in bench.some_of(_LARGE)
    }


def _has_departures(name: str) -> bool:
    return name.endswith("-departures")


def _figure(row: Row, column: str) -> float:
    figures = DAY_FIGURES.get(row.instance, {})
    is_known = figures.get("objective") == row.minimised and figures[column]
    return float(figures[column]) if is_known else math.inf


def _value(row: Row) -> float:
    return math.inf if row.objective is None else row.objective


def _losses(ours: Iterable[Row], rivals: Iterable[float]) -> int:
    return sum(_value(row) > rival * (1 + 1e-9) for row, rival in zip(ours, rivals, strict=True))


def _without_plan(rows: Iterable[Row]) -> int:
    return sum(row.objective is None for row in rows)


def _outcome(row: Row) -> str:
    """A proof is timed on the solver's clock, without the search among equal plans after it."""
    if row.status != "optimal":
        return verdict(row)
    history = row.document["statistics"]["history"]
    settled = (seconds for seconds, plan, bound in history if plan is not None and plan == bound)
    return f"proven in {next(settled, row.seconds):.1f} s"


def _require_peer(bench: Bench, where: str, rows: Iterable[Row]) -> None:
    """A peer that crashes would lose every comparison."""
    bench.target(f"{where}: peer's runs that failed", sum(r.status == "failed" for r in rows), 0)
