"""The public instance sets, wherever the user keeps them, and their published figures."""

import csv
import os
from pathlib import Path

VARIABLE = "COLGEN_DATA"
ADVICE = f"set {VARIABLE} to the folder that holds SetA and SetB (see docs/benchmarks.md)"
SCENARIOS = {"s1": "3,3", "s2": "2,4", "sb": None}


def _table(name: str) -> dict[str, dict[str, str]]:
    with (Path(__file__).parent / "published" / name).open(encoding="utf-8") as file:
        return {row["instance"]: row for row in csv.DictReader(file)}


PAPER = _table("paper.csv")
BEST_KNOWN = _table("best-known.csv")
SET_B = [name for name, row in BEST_KNOWN.items() if row["set"] == "SetB"]


def are_available() -> bool:
    folder = os.environ.get(VARIABLE)
    return bool(folder) and all(Path(str(folder), name).is_dir() for name in ("SetA", "SetB"))


def path_of(name: str) -> Path:
    family = BEST_KNOWN[name]["set"]
    # One published file name has a capital X.
    files = {file.name.lower(): file for file in Path(os.environ[VARIABLE], family).iterdir()}
    return files[f"{family}_{name}.txt".lower()]


def crew_flags(unload_rate: object, load_rate: object, scenario: str) -> list[str]:
    flags = ["--unload-rates", str(unload_rate), "--load-rates", str(load_rate), "--round-rates"]
    crews = SCENARIOS[scenario]
    return flags if crews is None else [*flags, "--crews", crews]


def paper_case(name: str, scenario: str) -> tuple[list[str], float]:
    """The arguments of `colgen solve`, and the optimum. The scenario "none" has no rates."""
    if scenario == "none":
        return [str(path_of(name))], float(BEST_KNOWN[name]["best_known"])
    row = PAPER[name]
    flags = crew_flags(row["unload_rate"], row["load_rate"], scenario)
    return [str(path_of(name)), *flags], float(row[f"optimum_{scenario}"])
