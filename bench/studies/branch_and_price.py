"""Branch-and-price by itself, what each of its parts is worth, and the docks with forks."""

from statistics import geometric_mean

import attrs
import numpy as np

import colgen
from bench import cases
from bench.cases import Case
from bench.harness import Bench
from bench.public_sets import PAPER
from bench.trial import Row
from bench.wording import share
from colgen.model.shapes import SHAPES, drawn
from colgen.report.markdown import table

_SECONDS = 60
_ABLATION_ROWS = ("10x5S20", "11x5S15", "12x6S15", "15x6S15")
_ABLATIONS = {
    "Nothing": "bp",
    "The heuristic's start": "bp-start",
    "Stabilisation": "bp-stabilisation",
    "The mirror rule": "bp-mirror",
    "Fixing": "bp-fixing",
    "Closing": "bp-closing",
    "Closing and fixing": "bp-closing-fixing",
    "Side columns": "bp-sides",
}


def branch_and_price(bench: Bench) -> None:
    """the method bp on the paper's rows, without crews, with fixed ones and with free ones"""
    lines = []
    for crews, scenario in (("free crews", "sb"), ("S1", "s1"), ("no crews", "none")):
        for size, least, most in (("Up to 12x6", 8, 12), ("15 trucks", 15, 15), ("20x10", 20, 20)):
            title = f"{size}, {crews}"
            names = bench.chosen(name for name in PAPER if least <= int(name.split("x")[0]) <= most)
            if rows := bench.run(bench.trial(cases.public(name, scenario), "bp") for name in names):
                slowest, widest = max(r.proof_seconds for r in rows), max(r.any_gap for r in rows)
                bench.target(f"{title}: most seconds", slowest, _SECONDS)
                lines.append((title, *_summary(rows), slowest, share(widest, 2)))
    columns = ("Rows", "Proven", "Mean s", "Mean nodes", "Most s", "Largest gap")
    bench.report("branch_and_price", "# Branch-and-price", table(columns, lines))


def ablations(bench: Bench) -> None:
    """the method bp without each of its parts, with free crews"""
    chosen = [cases.public(name) for name in bench.some_of(_ABLATION_ROWS)]
    lines = [
        (part, *_summary(bench.run(bench.trial(case, variant) for case in chosen)))
        for part, variant in _ABLATIONS.items()
    ]
    columns = ("Left out", "Proven", "Mean s", "Mean nodes")
    legend = "Means are geometric. A run with no proof counts with its time limit."
    bench.report("ablations", "# Ablations", legend, table(columns, lines))


def _summary(rows: list[Row]) -> tuple[str, float, int]:
    seconds = geometric_mean(min(row.proof_seconds, row.time_limit) for row in rows)
    nodes = geometric_mean(row.nodes or 1 for row in rows)
    return f"{sum(row.is_proven for row in rows)} of {len(rows)}", round(seconds, 1), round(nodes)


def tees(bench: Bench) -> None:
    """proofs on a T with one truck to a door: 18 a side in a minute, and 21 in ten"""
    trials = [
        bench.trial(Case("small-tee", f"seed{seed}", colgen.generate(shape="small-tee", seed=seed)))
        for seed in (1, 2, 3)
    ]
    larger = attrs.evolve(SHAPES["small-tee"], trucks=(21, 21), doors=(21, 21))
    case = Case("tee-21", "seed1", drawn(larger, np.random.default_rng(1)))
    trials.append(bench.trial(case, seconds=600, gigabytes=20))
    rows = bench.run(trial for trial in trials if bench.chosen([trial.case.name]))
    lines = [
        (row.instance, row.scenario, row.proof_seconds, share(row.gap), row.peak_gigabytes)
        for row in rows
    ]
    columns = ("Instance", "Draw", "Seconds to a proof", "Gap", "Peak GB")
    bench.report("tees", "# Docks with forks", table(columns, lines, n_left=2))
    for row in rows:
        if row.instance == "small-tee":
            bench.target(f"{row}: seconds to a proof", row.proof_seconds, _SECONDS)
