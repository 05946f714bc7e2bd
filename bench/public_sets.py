"""The public instance sets, wherever the user keeps them, and their published figures."""

import csv
import os
from pathlib import Path

VARIABLE = "COLGEN_DATA"
ADVICE = f"set {VARIABLE} to the folder that holds SetA and SetB (see docs/benchmarks.md)"


def _table(name: str) -> dict[str, dict[str, str]]:
    with (Path(__file__).parent / "published" / name).open(encoding="utf-8") as file:
        return {row["instance"]: row for row in csv.DictReader(file)}


PAPER = _table("paper.csv")
BEST_KNOWN = _table("best-known.csv")
DAY_FIGURES = _table("days.csv")
SET_B = [name for name, row in BEST_KNOWN.items() if row["set"] == "SetB"]


def are_available() -> bool:
    folder = os.environ.get(VARIABLE)
    return bool(folder) and all(Path(str(folder), name).is_dir() for name in ("SetA", "SetB"))


def path_of(name: str) -> Path:
    family = BEST_KNOWN[name]["set"]
    # One published file name has a capital X.
    files = {file.name.lower(): file for file in Path(os.environ[VARIABLE], family).iterdir()}
    return files[f"{family}_{name}.txt".lower()]


def name_of(path: Path) -> str:
    """A public instance's name, such as 8x4S5, or else the file's own."""
    family, _, name = path.stem.partition("_")
    name = name.replace("X", "x")
    return name if BEST_KNOWN.get(name, {}).get("set") == family else path.stem
