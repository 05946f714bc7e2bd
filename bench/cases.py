"""The instances that a benchmark runs on: a file under a scenario, or one made in code."""

from pathlib import Path
from typing import Any

import attrs

import colgen
from bench import public_sets
from bench.public_sets import BEST_KNOWN, PAPER
from colgen.cli.inputs import instances_in

INSTANCES = Path(__file__).parent.parent / "instances"
SCENARIOS: dict[str, dict[str, Any]] = {
    "sb": {},  # free crews
    "s1": {"crews": (3, 3)},
    "s2": {"crews": (2, 4)},
    "none": {"unload_rates": 0, "load_rates": 0, "max_crew": 1},  # transfer alone
}


@attrs.frozen
class Case:
    name: str
    scenario: str
    instance: colgen.Instance
    optimum: float | None = None  # where another program has proven it

    def __str__(self) -> str:
        return f"{self.name} {self.scenario}"


def from_file(path: Path, scenario: str, rates: tuple[float, float] | None = None) -> Case:
    """One of the paper's instances gets its reconstructed one-worker rates, unless given others."""
    name, optimum = public_sets.name_of(path), None
    if scenario == "none":
        rates = None
        if name in PAPER or (name.startswith("25x10S") and name in BEST_KNOWN):
            optimum = float(BEST_KNOWN[name]["best_known"])
    elif name in PAPER and rates is None:
        row = PAPER[name]
        rates = float(row["unload_rate"]), float(row["load_rate"])
        optimum = float(row[f"optimum_{scenario}"])
    options = dict(SCENARIOS[scenario])
    if rates is not None:
        options |= {"unload_rates": rates[0], "load_rates": rates[1], "round_rates": True}
    return Case(name, scenario, colgen.read(path, **options), optimum)


def public(name: str, scenario: str = "sb", rates: tuple[float, float] | None = None) -> Case:
    case = from_file(public_sets.path_of(name), scenario, rates)
    label = scenario if rates is None else f"{scenario}-{rates[0]:g}-{rates[1]:g}"
    return attrs.evolve(case, scenario=label)


def files_in(folder: Path) -> list[Path]:
    return [Path(file) for file in instances_in(str(folder))]


def default_files() -> list[Path]:
    """The paper's 50 where they are at hand, and otherwise the project's own."""
    if public_sets.are_available():
        return [public_sets.path_of(name) for name in PAPER]
    return files_in(INSTANCES)
