"""Docks too large to prove: plans against the best known, gaps, and scale."""

import json
import math
from pathlib import Path
from statistics import mean

import attrs
import numpy as np

import colgen
from bench import cases
from bench.cases import Case
from bench.harness import Bench
from bench.public_sets import BEST_KNOWN, PAPER, SET_B
from bench.trial import Row
from bench.wording import share, verdict
from colgen.files import json_syntax
from colgen.model import shapes
from colgen.report.markdown import table

RECORDS = Path(__file__).parent.parent / "records"

# By time limit: the most by which plans may exceed the best known values, on average.
_MEAN_EXCESS = {10: 0.0015, 60: -0.00009}


def set_b(bench: Bench) -> None:
    """SetB in 10 s and in 60 s, against the best known values"""
    chosen = [cases.public(name, "none") for name in bench.some_of(SET_B)]
    # A limit from the command replaces both of ours. Its runs get the nearer one's targets.
    given = bench.settings.time_limit
    limits = [*_MEAN_EXCESS] if given is None else [min(_MEAN_EXCESS, key=lambda s: abs(s - given))]
    lines = []
    for seconds in limits:
        rows = bench.run(bench.trial(case, seconds=seconds) for case in chosen)
        excess = [(row.objective or math.inf) / _best_known(row) - 1 for row in rows]
        gaps = [row.any_gap for row in rows]
        limit = f"{rows[0].time_limit:g} s"
        for row in rows:
            _keep_if_record(row)
        lines.append(
            (
                limit,
                sum(row.is_proven for row in rows),
                share(mean(excess), 3),
                share(max(excess), 3),
                sum(value < 0 for value in excess),
                share(mean(gaps)),
                share(max(gaps)),
            )
        )
        bench.target(
            f"{limit}: mean share above the best known", mean(excess), _MEAN_EXCESS[seconds]
        )
        if seconds == max(_MEAN_EXCESS):
            bench.target(f"{limit}: largest share above the best known", max(excess), 0.002)
            bench.target(f"{limit}: mean reported gap", mean(gaps), 0.035)
            bench.target(f"{limit}: largest reported gap", max(gaps), 0.12)
    columns = ("Limit", "Proven", "Above the best known", "at most", "Below it", "Gap", "at most")
    bench.report("set_b", "# SetB", table(columns, lines))


def _best_known(row: Row) -> float:
    return float(BEST_KNOWN[row.instance]["best_known"])


def _keep_if_record(row: Row) -> None:
    record = RECORDS / f"{row.instance}.json"
    to_beat = json.loads(record.read_bytes())["objective"] if record.exists() else _best_known(row)
    if row.objective is not None and row.objective < to_beat:
        kept = {key: row.document[key] for key in ("version", "objective", "plan")}
        record.write_text(json_syntax.dump(kept))


def heuristic(bench: Bench) -> None:
    """the heuristic alone: the paper's optima in 2 s, and free crews against fixed ones"""
    chosen = [cases.public(name) for name in bench.chosen(PAPER)]
    rows = bench.run(bench.trial(case, "heuristic", 2) for case in chosen)
    missed = [c.name for c, row in zip(chosen, rows, strict=True) if row.objective != c.optimum]
    savings = {name: _saving_of_free_crews(bench, name) for name in bench.chosen(SET_B[1::5])}
    bench.report(
        "heuristic",
        "# The heuristic",
        f"Of {len(rows)} optima, it misses {', '.join(missed) or 'none'}.",
        table(("Instance", "Free crews save"), [(n, share(s)) for n, s in savings.items()]),
    )
    bench.target("optima missed in 2 s", len(missed), 0)
    # Free crews include both fixed scenarios, so a sound heuristic does not lose to them.
    bench.target("largest loss to fixed crews", -min(savings.values(), default=0), 0.001)


def _saving_of_free_crews(bench: Bench, name: str) -> float:
    trucks, doors = map(int, name.partition("S")[0].split("x"))
    drawn = colgen.generate((trucks, trucks), (doors, doors))
    rates = drawn.inbound.rates[0], drawn.outbound.rates[0]
    trials = [bench.trial(cases.public(name, s, rates), seconds=5) for s in ("sb", "s1", "s2")]
    free, *fixed = (row.objective or math.inf for row in bench.run(trials))
    return 1 - free / min(fixed)


def scale(bench: Bench) -> None:
    """200 and 2,000 trucks a side, within their time limits"""
    drawn = colgen.generate((200, 200), (50, 50), slack=10)
    fractions = np.random.default_rng(1).uniform(0.9, 1.1, drawn.flows.shape)
    dense = Case("200x50", "sb", attrs.evolve(drawn, flows=(drawn.flows * fractions).round(2)))
    sparse = Case(
        "2000x200", "sb", colgen.generate((2000, 2000), (200, 200), slack=10, density=0.003)
    )
    full_walls = shapes.Shape(trucks=(200, 200), doors=(200, 200))
    one_each = Case("200x200", "none", shapes.drawn(full_walls, np.random.default_rng(1)))
    limits = ((dense, 1), (dense, 10), (one_each, 60), (sparse, 30))
    rows = bench.run(bench.trial(case, seconds=seconds) for case, seconds in limits)
    lines = [
        (r.instance, r.time_limit, verdict(r), r.bound, r.wall, r.peak_gigabytes) for r in rows
    ]
    columns = ("Size", "Limit s", "Result", "Bound", "Wall s", "GB")
    bench.report("scale", "# Scale", table(columns, lines))
    bench.target("wall seconds to a first plan", rows[0].wall if rows[0].objective else math.inf, 3)
    bench.target(
        "seconds over the limit", max((r.seconds or math.inf) - r.time_limit for r in rows), 1
    )
    bench.target("peak GB", max(row.peak_gigabytes or math.inf for row in rows), 1)
