"""Docks shaped like planners' own, on which the proven gap must still mean something."""

from statistics import mean

import colgen
from bench.cases import Case
from bench.harness import Bench
from bench.trial import Row
from bench.wording import share
from colgen.model.shapes import SHAPES
from colgen.report.markdown import table

_SEEDS = (1, 2, 3)
_FULL, _SHORT = 60, 10  # seconds

_PLAIN = ("one-each", "heavy-lane", "tee", "small-tee")
_MIXED = ("regions", "spare-doors", "terminal", "diagonal", "measured", "tee-shared")
_FIXED_SIDE = ("inbound-fixed", "inbound-fixed-shared")
_FEW_DOORS = ("two-doors", "three-doors")

_ByShape = dict[str, list[Row]]


def real_docks(bench: Bench) -> None:
    """fourteen shapes of dock, three seeds each: gaps and proofs"""
    full = _run(bench, bench.some_of(SHAPES), _FULL)
    # A limit from the command replaces both of ours, and would give the same runs twice.
    has_short = bench.settings.time_limit is None
    short = _run(bench, bench.chosen(_PLAIN + _MIXED) if has_short else [], _SHORT)

    limit = f"{_rows_of(full, tuple(full))[0].time_limit:g} s"
    lines = [
        (name, *map(_outcome, rows), share(_mean_gap(short[name])) if name in short else None)
        for name, rows in full.items()
    ]
    columns = ("Shape", *(f"Seed {seed}" for seed in _SEEDS), f"Mean at {_SHORT} s")
    legend = f"The gap after {limit}, or the seconds to a proof."
    bench.report("real_docks", "# Real docks", legend, table(columns, lines))

    if rows := _rows_of(full, _PLAIN):
        bench.target(f"{limit}: mean gap on plain docks", _mean_gap(rows), 0.04)
    if rows := _rows_of(full, _MIXED):
        bench.target(f"{limit}: mean gap on mixed docks", _mean_gap(rows), 0.07)
        bench.target(f"{limit}: largest gap on mixed docks", max(r.any_gap for r in rows), 0.12)
    if rows := _rows_of(full, _FIXED_SIDE):
        slowest = max(row.proof_seconds for row in rows)
        bench.target("seconds to a proof with a side fixed", slowest, 1)
    if rows := _rows_of(full, _FEW_DOORS):
        bench.target("docks with few doors unproven", sum(not row.is_proven for row in rows), 0)
    if rows := _rows_of(short, _PLAIN + _MIXED):
        bench.target(f"{_SHORT} s: mean gap on plain and mixed docks", _mean_gap(rows), 0.1)


def _run(bench: Bench, names: list[str], seconds: float) -> _ByShape:
    cases = [
        Case(name, f"seed{seed}", colgen.generate(shape=name, seed=seed))
        for name in names
        for seed in _SEEDS
    ]
    rows = bench.run(bench.trial(case, seconds=seconds) for case in cases)
    return {name: [row for row in rows if row.instance == name] for name in names}


def _rows_of(by_shape: _ByShape, names: tuple[str, ...]) -> list[Row]:
    return [row for name in names for row in by_shape.get(name, ())]


def _mean_gap(rows: list[Row]) -> float:
    return mean(row.any_gap for row in rows)


def _outcome(row: Row) -> str:
    if row.status == "optimal":
        return f"{row.proof_seconds:.2f} s"
    return share(row.gap) or row.status
