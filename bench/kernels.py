"""The hot loops, timed by pytest-benchmark. Run them with `pytest bench/kernels.py`."""

import csv
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from pytest_benchmark.fixture import BenchmarkFixture

import colgen
from colgen.assignment.local_search.annealer import Annealer, Start
from colgen.cli import main
from colgen.dock.numbered import Dock
from colgen.pricing import DoorProblem, knapsack_pricer


@pytest.fixture(scope="module", autouse=True)
def _compiled() -> None:
    main(["compile"])


@pytest.mark.parametrize("n_trucks", [20, 100])
def test_the_knapsack(benchmark: BenchmarkFixture, n_trucks: int) -> None:
    random = np.random.default_rng(1)
    loads = random.integers(30, 300, n_trucks).astype(np.float64)
    problem = DoorProblem(
        trucks=tuple(map(str, range(n_trucks))),
        loads=loads,
        capacity=loads.sum() / 8,
        max_trucks=n_trucks,
        crews=(1, 2, 3, 4, 5),
        profits=loads * random.uniform(0.9, 1.1, (5, n_trucks)),
        to_beat=np.zeros(5),
        forced=np.zeros(n_trucks, np.bool_),
        forbidden=np.zeros(n_trucks, np.bool_),
    )
    assert benchmark(knapsack_pricer, problem).exact


@pytest.mark.parametrize(("trucks", "doors"), [(15, 7), (20, 10)])
def test_a_sweep(benchmark: BenchmarkFixture, trucks: int, doors: int) -> None:
    instance = colgen.generate((trucks, trucks), (doors, doors), slack=15)
    result = benchmark(colgen.solve, instance, method="sweep", iterations=100, threads=1)
    assert result.status == "optimal"


@pytest.mark.parametrize(("trucks", "doors"), [(20, 10), (100, 30)])
def test_the_heuristics_moves(benchmark: BenchmarkFixture, trucks: int, doors: int) -> None:
    annealer = Annealer(Dock.of(colgen.generate((trucks, trucks), (doors, doors), slack=15)))
    assert benchmark(lambda: annealer.run(Start(), 2000, np.random.default_rng(1), lambda: False))


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("n_rows", [10_000, 100_000])
def test_reading_an_export(
    benchmark: BenchmarkFixture, tmp_path: Path, n_rows: int, suffix: str
) -> None:
    random = np.random.default_rng(1)
    origins, destinations = random.integers(160, size=n_rows), random.integers(190, size=n_rows)
    volumes = random.uniform(0.1, 4000, n_rows).round(2).tolist()
    rows: list[tuple[object, ...]] = [
        ("Lane", "Terminal", "Trailer type", "Run", "Volume", "Picked up")
    ]
    rows += [
        (f"A{origin}-B{destination}", "HUB", "T53", 7, volume, "3/4/2026 0:00")
        for origin, destination, volume in zip(origins, destinations, volumes, strict=True)
    ]
    file = tmp_path / f"export{suffix}"
    if suffix == ".csv":
        with file.open("w", newline="") as text:
            csv.writer(text).writerows(rows)
    else:
        book = openpyxl.Workbook(write_only=True)
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
        book.save(file)

    instance = benchmark.pedantic(lambda: colgen.read(file, doors=(38, 38)), rounds=2)  # type: ignore[no-untyped-call]
    assert instance.flows.sum() == pytest.approx(sum(volumes))
