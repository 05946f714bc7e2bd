"""The largest and the most awkward docks that colgen proves."""

from collections.abc import Sequence

import attrs
import numpy as np

import colgen
from bench import cases, rules
from bench.cases import Case
from bench.harness import Bench
from bench.public_sets import PAPER, SET_B
from bench.trial import Trial
from bench.wording import verdict
from colgen.report.markdown import table

# One-worker rates at which a single wage leaves a wide gap.
_HARD_CREWS = {"11x5S15": (10, 11), "15x6S30": (12, 17), "15x7S30": (18, 19), "20x10S15": (19, 27)}
_RATES_FOR_25 = (20, 27)


def frontier(bench: Bench) -> None:
    """proof times at 20 and 25 trucks a side, off the line, and under rules"""
    twenty = [
        cases.public(name, scenario)
        for name in bench.chosen(name for name in PAPER if name.startswith("20x10"))
        for scenario in ("none", "sb")
    ]
    hard = [cases.public(name, "sb", _HARD_CREWS[name]) for name in bench.chosen(_HARD_CREWS)]
    large = bench.chosen(name for name in SET_B if name.startswith("25x10"))
    twelve = [cases.public(name) for name in bench.chosen(n for n in PAPER if n.startswith("12x5"))]
    ruled = [cases.public(name) for name in bench.chosen(n for n in PAPER if n.startswith("12x6"))]
    both_rules = (rules.keep_pairs_apart, rules.congestion)

    lines = [
        _group(bench, *group)
        for group in (
            (
                "20x10, with and without crews, sweep",
                1.5,
                [bench.trial(c, "sweep") for c in twenty],
            ),
            ("The same, default method", 6, [bench.trial(case) for case in twenty]),
            ("Four cases with awkward rates", 3, [bench.trial(case) for case in hard]),
            ("25x10, no crews", 60, [bench.trial(cases.public(name, "none")) for name in large]),
            (
                "25x10, crews",
                300,
                [bench.trial(cases.public(n, "sb", _RATES_FOR_25), seconds=300) for n in large],
            ),
            ("12x5, crews, on a T", 60, [bench.trial(on_a_t(case)) for case in twelve]),
            ("12x5, crews, random times", 60, [bench.trial(at_random(case)) for case in twelve]),
            (
                "12x6, crews, two door rules",
                30,
                [attrs.evolve(bench.trial(case), rules=both_rules) for case in ruled],
            ),
        )
        if group[2]
    ]
    columns = ("Work", "Proven", "Least s", "Most s", "Target s", "Peak GB")
    bench.report("frontier", "# The frontier", table(columns, lines), *_second_thread(bench))


def _group(bench: Bench, title: str, most_seconds: float, trials: list[Trial]) -> Sequence[object]:
    rows = bench.run(trials)
    seconds = [round(row.proof_seconds, 1) for row in rows]
    peak = max(row.peak_gigabytes or 0 for row in rows)
    bench.target(f"{title}: most seconds", max(row.proof_seconds for row in rows), most_seconds)
    bench.target(f"{title}: peak GB", peak, 4)
    proven = f"{sum(row.is_proven for row in rows)} of {len(rows)}"
    return title, proven, min(seconds), max(seconds), most_seconds, round(peak, 1)


def _second_thread(bench: Bench) -> list[str]:
    if not bench.chosen(["25x10S20"]):
        return []
    trial = bench.trial(cases.public("25x10S20", "none"), "sweep")
    rows = bench.run(attrs.evolve(trial, threads=threads) for threads in (1, 2))
    one, two = (row.proof_seconds for row in rows)
    bench.target("time on two threads, as a share of that on one", two / one, 1 / 1.6)
    return [f"The sweep on 25x10S20 takes {one:.1f} s on one thread, and {two:.1f} s on two."]


def on_a_t(case: Case) -> Case:
    """Facing pairs of doors are dealt in turn to three arms, one step apart."""
    doors = np.arange(len(case.instance.transfer))
    arms, steps = doors % 3, doors // 3 + 1
    apart = np.where(arms[:, None] == arms, abs(steps[:, None] - steps), steps[:, None] + steps)
    return Case(case.name, "t", attrs.evolve(case.instance, transfer=8 + apart))


def at_random(case: Case) -> Case:
    times = np.random.default_rng(1).integers(8, 17, case.instance.transfer.shape)
    return Case(case.name, "random", attrs.evolve(case.instance, transfer=times))


def reach(bench: Bench) -> None:
    """what ten minutes and 20 GB can prove"""
    drawn = {n: colgen.generate((n, n), (10, 10)) for n in (28, 30)}
    without_crews = attrs.evolve(
        drawn[30],
        inbound=attrs.evolve(drawn[30].inbound, rates=[0]),
        outbound=attrs.evolve(drawn[30].outbound, rates=[0]),
    )
    everything = [
        cases.public("25x20S30", "none"),
        Case("28x10", "sb", drawn[28]),
        Case("30x10", "none", without_crews),
    ]
    rows = bench.run(
        bench.trial(case, "sweep", 600, gigabytes=20)
        for case in everything
        if bench.chosen([case.name])
    )
    lines = [(r.instance, r.scenario, verdict(r), r.objective, r.peak_gigabytes) for r in rows]
    columns = ("Instance", "Scenario", "Result", "Plan", "Peak GB")
    bench.report("reach", "# Ten minutes", table(columns, lines, n_left=3))
