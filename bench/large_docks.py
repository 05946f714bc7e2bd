"""Docks too large to prove: plans against the best known, gaps, and scale."""

import tempfile
from pathlib import Path
from statistics import mean

import attrs
import numpy as np

import colgen
from bench.measuring import Bench, main
from bench.public_sets import BEST_KNOWN, PAPER, SET_B, crew_flags, paper_case, path_of
from colgen.files import json_syntax

RECORDS = Path(__file__).parent / "records"


def _set_b(bench: Bench, seconds: int) -> tuple[list[float], list[float]]:
    """By instance, in percent: how far the plan is above the best known, and its reported gap."""
    excess, gaps = [], []
    for name in bench.chosen(SET_B):
        row = bench.solve(f"{name} {seconds}s", path_of(name), "--time-limit", seconds)
        best_known = float(BEST_KNOWN[name]["best_known"])
        excess.append(100 * ((row["objective"] or np.inf) / best_known - 1))
        gaps.append(100 * row["gap"] if row["plan"] else np.inf)
        if excess[-1] < 0:
            _keep_record(name, row["objective"], row["plan"])
    better, equal = sum(value < 0 for value in excess), excess.count(0)
    print(f"== {better} below the best known value, {equal} equal, of {len(excess)}")
    return excess, gaps


def _keep_record(name: str, objective: float, plan: dict[str, object]) -> None:
    record = RECORDS / f"{name}.json"
    if record.exists():
        kept = colgen.check(colgen.read(path_of(name)), colgen.read_plan(record)).objective
        if kept is not None and kept <= objective:
            return
    RECORDS.mkdir(exist_ok=True)
    document = {"version": json_syntax.VERSION, "objective": objective, "plan": plan}
    record.write_text(json_syntax.dump(document))


def one_minute(bench: Bench) -> None:
    excess, gaps = _set_b(bench, 60)
    bench.target("mean % above the best known", mean(excess), 0.04)
    bench.target("largest % above the best known", max(excess), 0.2)
    bench.target("mean reported gap, %", mean(gaps), 7)
    print(f"== largest reported gap: {max(gaps):.1f}%")


def ten_seconds(bench: Bench) -> None:
    excess, gaps = _set_b(bench, 10)
    bench.target("mean % above the best known", mean(excess), 0.15)
    print(
        f"== largest: {max(excess):.3f}%; reported gap {mean(gaps):.1f}%, {max(gaps):.1f}% at most"
    )


def paper_optima(bench: Bench) -> None:
    missed = 0
    for name in bench.chosen(PAPER):
        arguments, optimum = paper_case(name, "sb")
        options = ("--method", "heuristic", "--time-limit", 2)
        missed += bench.solve(f"{name} sb heuristic", *arguments, *options)["objective"] != optimum
    bench.target("rows where the heuristic misses the optimum in 2 s", missed, 0)


def free_against_fixed(bench: Bench) -> None:
    """Free crews include both fixed scenarios, so a sound heuristic does not lose to them."""
    behind = []
    for name in bench.chosen(SET_B[1::5]):
        trucks, doors = map(int, name.partition("S")[0].split("x"))
        drawn = colgen.generate((trucks, trucks), (doors, doors))
        objectives = {
            scenario: bench.solve(
                f"{name} {scenario} 5s",
                path_of(name),
                *crew_flags(drawn.inbound.rates[0], drawn.outbound.rates[0], scenario),
                *("--time-limit", 5),
            )["objective"]
            for scenario in ("s1", "s2", "sb")
        }
        behind.append(100 * (objectives["sb"] / min(objectives["s1"], objectives["s2"]) - 1))
    bench.target("largest % that free crews are behind fixed ones", max(behind), 0.1)


def scale(bench: Bench) -> None:
    with tempfile.TemporaryDirectory() as folder:
        dense, sparse = Path(folder, "dense.json"), Path(folder, "sparse.json")
        drawn = colgen.generate((200, 200), (50, 50), slack=10)
        fractions = np.random.default_rng(1).uniform(0.9, 1.1, drawn.flows.shape)
        colgen.write(attrs.evolve(drawn, flows=(drawn.flows * fractions).round(2)), dense)
        colgen.write(colgen.generate((2000, 2000), (200, 200), slack=10, density=0.003), sparse)

        first = bench.solve("200x50 1s", dense, "--time-limit", 1)
        bench.target("wall seconds to a first plan", first["wall"] if first["plan"] else np.inf, 3)
        for label, file, seconds in (("200x50", dense, 10), ("2000x200", sparse, 30)):
            row = bench.solve(f"{label} {seconds}s", file, "--time-limit", seconds)
            bench.target("seconds over the limit", row["seconds"] - seconds, 1)
            bench.target("peak GB", row["gigabytes"], 1)
            print(f"== reported gap: {row['gap']:.1%}")


if __name__ == "__main__":
    main(__doc__, [one_minute, ten_seconds, paper_optima, free_against_fixed, scale])
