"""How long a planner's export takes to read. Run it with `pytest bench/reading.py`."""

import csv
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from pytest_benchmark.fixture import BenchmarkFixture

import colgen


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
