"""The compact models on other solvers, at the same number of threads as colgen."""

import itertools
import math

import attrs

from bench import cases, charts
from bench.harness import Bench
from bench.public_sets import PAPER
from bench.trial import Row
from bench.wording import TITLES, verdict
from colgen.report.markdown import table

PEERS = ("ika", "tight", "tight@highs", "tight@cpsat")

_RATIO = 100
_RATIO_ROWS = ("10x5S15", "11x5S15", "12x5S15", "12x6S15", "15x6S15", "15x7S15")
_LONG_ROW, _LONG_SECONDS = "20x10S15", 600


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
    """the paper's instances proven against time, by each method"""
    methods = bench.settings.methods or ("auto", *PEERS)
    names = bench.some_of(PAPER)
    rows: list[Row] = []
    in_race, limit = list(methods), 10.0
    for _, size in itertools.groupby(names, lambda name: name.partition("S")[0]):
        chosen = [cases.public(name) for name in size]
        trials = [bench.trial(case, m, limit, threads=1) for case in chosen for m in in_race]
        rows += (latest := bench.run(trials))
        in_race = [m for m in in_race if any(row.is_proven and row.method == m for row in latest)]
    limit = rows[0].time_limit
    seconds = {
        TITLES.get(m, m): [row.proof_seconds for row in rows if row.method == m] for m in methods
    }
    charts.proven_by_time(bench.settings.out / "profile.svg", seconds, limit, len(names))
    lines = [(m, len(times), sum(t <= limit for t in times)) for m, times in seconds.items()]
    bench.report(
        "profile",
        "# Proofs against time",
        f"Free crews, on reconstructed rates, with {limit:g} s each. A method that proves no "
        "instance of one size is not run on larger ones.",
        "![Instances proven against time](profile.svg)",
        table(("Method", "Run", "Proven"), lines),
    )
