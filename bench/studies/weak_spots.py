"""Docks just beyond colgen's proofs, or that its bounds fit badly. There are no targets."""

from collections.abc import Iterator

import attrs
import numpy as np

import colgen
from bench.cases import Case
from bench.harness import Bench
from bench.wording import share, verdict
from colgen.arrays import Floats2D
from colgen.model.shapes import SHAPES, Shape, drawn
from colgen.report.markdown import table

_SEEDS = (1, 2, 3)
_SECONDS = 20
_FEW_DOORS = ((30, 2), (40, 2), (24, 3), (22, 4))  # trucks and doors a side
_DOOR_SPACING = 12
_MOVES = 10


def weak_spots(bench: Bench) -> None:
    """few doors and even flows, scarce crews, a hall, and a limit on moves"""
    docks = [case for case in _docks() if bench.chosen([case.name])]
    rows = bench.run(bench.trial(case, seconds=_SECONDS) for case in docks)
    lines = [
        (name, *(verdict(row) for row in rows if row.instance == name))
        for name in dict.fromkeys(row.instance for row in rows)
    ]
    for shape in bench.chosen(["one-each"]):
        gaps = (_gap_within_moves(bench, shape, seed) for seed in _SEEDS)
        lines.append((f"{shape}, within {_MOVES} moves", *(f"gap {share(gap)}" for gap in gaps)))
    columns = ("Dock", *(f"Seed {seed}" for seed in _SEEDS))
    bench.report("weak_spots", "# Weak spots", table(columns, lines))


def _docks() -> Iterator[Case]:
    shapes = {
        "scarce-crews": attrs.evolve(SHAPES["inbound-fixed-shared"], workers=60),
        "hall": Shape((30, 30), (30, 30), _hall),
    }
    for seed in _SEEDS:
        for trucks, doors in _FEW_DOORS:
            even = colgen.generate((trucks, trucks), (doors, doors), slack=10, seed=seed)
            yield Case(f"{trucks}x{doors}", f"seed{seed}", even)
        for name, shape in shapes.items():
            yield Case(name, f"seed{seed}", drawn(shape, np.random.default_rng(seed)))


def _hall(doors: tuple[int, int]) -> Floats2D:
    """Unloading and loading doors take turns all round a square, with travel along its axes."""
    round_trip = np.linspace(0, 4, sum(doors), endpoint=False)
    x, y = (np.interp(round_trip, range(5), turns) for turns in ([0, 1, 1, 0, 0], [0, 0, 1, 1, 0]))
    walls_apart = abs(x[::2, None] - x[1::2]) + abs(y[::2, None] - y[1::2])
    return np.round(walls_apart * _DOOR_SPACING * sum(doors) / 4)


def _gap_within_moves(bench: Bench, shape: str, seed: int) -> float | None:
    """The baseline is a plan for other flows. This runs here, as a trial has no plan."""
    today, earlier = (colgen.generate(shape=shape, seed=each) for each in (seed, seed + 100))
    start = colgen.solve(earlier, method="heuristic", iterations=1000, threads=1).plan
    return colgen.solve(today, start=start, max_moves=_MOVES, **bench.limits(_SECONDS)).gap
