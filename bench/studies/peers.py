"""The compact models on other solvers, at the same number of threads as colgen."""

import itertools
import math

import attrs

from bench import cases
from bench.harness import Bench
from bench.studies.grid import chosen_cases, experiment_of
from bench.trial import Row
from bench.wording import TITLES, verdict
from colgen.report.markdown import table

PEERS = ("ika", "tight", "tight@highs", "tight@cpsat")

_RATIO = 100
_RATIO_ROWS = ("10x5S15", "11x5S15", "12x5S15", "12x6S15", "15x6S15", "15x7S15")
_LONG_ROW, _LONG_SECONDS = "20x10S15", 600
_PROFILE_SECONDS = 10


def peers(bench: Bench) -> None:
    """each peer with 100 times our wall time, and ten minutes on 20x10"""
    methods = bench.settings.methods or PEERS
    chosen = [cases.public(name) for name in bench.some_of([*_RATIO_ROWS, _LONG_ROW])]
    own_trials = [bench.trial(case, threads=1) for case in chosen]
    ours = bench.run(own_trials)
    bench.target("rows that colgen does not prove", sum(not row.is_proven for row in ours), 0)
    limits = [
        _LONG_SECONDS if row.instance == _LONG_ROW else math.ceil(_RATIO * min(row.wall, 60))
        for row in ours
    ]
    theirs = bench.run(
        attrs.evolve(trial, method=method, seconds=limit)
        for trial, limit in zip(own_trials, limits, strict=True)
        for method in methods
    )

    def cell(own: Row, peer: Row) -> str:
        return verdict(peer) + (f" ({peer.wall / own.wall:.0f}×)" if peer.is_proven else "")

    by_case = [
        theirs[first : first + len(methods)] for first in range(0, len(theirs), len(methods))
    ]
    lines = [
        [own.instance, verdict(own), f"{limit} s", *(cell(own, peer) for peer in rivals)]
        for own, limit, rivals in zip(ours, limits, by_case, strict=True)
    ]
    columns = ["Instance", "colgen", "Peers' limit", *(TITLES.get(m, m) for m in methods)]
    bench.report("peers", "# Peers", "Free crews, on reconstructed rates.", table(columns, lines))
    finishers = sum(peer.is_proven for peer in theirs if peer.instance != _LONG_ROW)
    bench.target(f"peers' proofs within {_RATIO} times our wall time", finishers, 0)
    bench.target("peers' runs that failed", sum(peer.status == "failed" for peer in theirs), 0)


def profile(bench: Bench) -> None:
    """a performance profile of colgen and the peers, with free crews"""
    methods = bench.settings.methods or ("auto", *PEERS)
    chosen = chosen_cases(bench, ["sb"])
    sizes, legend = [chosen], "Crews are free."
    if bench.settings.folder is None:
        by_size = itertools.groupby(chosen, lambda case: case.name.partition("S")[0])
        sizes = [list(group) for _, group in by_size]
        legend += (
            " A method that proves no instance of one size is not run on larger ones, which the"
            " profile counts as unsolved and its means leave out."
        )
    rows: list[Row] = []
    for size in sizes:
        trials = [
            bench.trial(case, m, _PROFILE_SECONDS, threads=1) for case in size for m in methods
        ]
        rows += (latest := bench.run(trials))
        methods = [m for m in methods if any(row.is_proven and row.method == m for row in latest)]
    bench.report_findings("profile", experiment_of(rows), "# Performance profile", legend)
