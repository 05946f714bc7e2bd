"""Two checkouts on the same instances, taking turns, so that both meet the same machine.

`python -m bench.side_by_side OLD NEW [GROUP…]` prints a line for each run and a summary for each
group. Each run has a fresh process, and times are on the solver's clock.
"""

import argparse
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

import colgen
from bench import cases, days
from bench.cases import Case
from bench.public_sets import PAPER, SET_B
from colgen.model.shapes import SHAPES


class Task(NamedTuple):
    case: Case
    seconds: float = 60
    objective: str = "total"
    method: str = "auto"


def _shape(name: str, seed: int) -> Task:
    is_provable = name.startswith(("small-tee", "inbound-fixed", "two-doors", "three-doors"))
    case = Case(name, f"seed{seed}", colgen.generate(shape=name, seed=seed))
    return Task(case, 60 if is_provable else 10)


def _days(seed: int) -> Iterable[Task]:
    for name in days.names("8x6"):
        yield from (Task(days.made_up(name, seed), 10, aim) for aim in ("total", "finish"))
    for name in days.names("40x30", "100x60"):
        yield Task(days.made_up(name, seed), 10, "total" if "departures" in name else "finish")
    if days.are_available():
        yield from (Task(days.public(name), 10, "finish") for name in days.PUBLIC)


def _by_bp(scenario: str, least: int, most: int) -> Callable[[int], Iterable[Task]]:
    """The paper's rows with so many trucks a side."""
    names = [name for name in PAPER if least <= int(name.split("x")[0]) <= most]
    return lambda _: (Task(cases.public(name, scenario), method="bp") for name in names)


_SIX_OF_SET_B = ("25x20S30", "50x10S15", "50x30S20", "75x20S15", "100x10S30", "100x30S10")
GROUPS: dict[str, Callable[[int], Iterable[Task]]] = {
    "paper": lambda _: (Task(cases.public(name)) for name in PAPER),
    "frontier": lambda _: (Task(cases.public(n, "none")) for n in SET_B if n.startswith("25x10")),
    "shapes": lambda seed: (_shape(name, seed) for name in SHAPES),
    "set_b": lambda _: (Task(cases.public(name, "none"), 10) for name in _SIX_OF_SET_B),
    "days": _days,
    "bp_8_10": _by_bp("sb", 8, 10),
    "bp_11_12": _by_bp("sb", 11, 12),
    "bp_15": _by_bp("sb", 15, 15),
    "bp_20": _by_bp("sb", 20, 20),
    "bp_no_crews": _by_bp("none", 8, 15),
    "bp_fixed_crews": _by_bp("s1", 8, 15),
}


def _solve(checkout: str, file: Path, task: Task) -> dict[str, Any]:
    command = [sys.executable, "-m", "colgen", "solve", str(file), "--json"]
    command += ["--time-limit", str(task.seconds), "--objective", task.objective]
    command += ["--method", task.method]
    environment = os.environ | {"PYTHONPATH": ""}  # so that the checkout's own colgen is found
    done = subprocess.run(command, cwd=checkout, env=environment, capture_output=True, check=False)
    result: dict[str, Any] = json.loads(done.stdout)
    return result


def _brief(result: dict[str, Any]) -> str:
    gap = math.inf if result["gap"] is None else 100 * result["gap"]
    objective = result["objective"] or 0
    return f"{result['status']:>10} {objective:12.1f} {gap:6.2f}% {result['seconds']:6.2f} s"


def _summary(pairs: list[list[dict[str, Any]]]) -> str:
    def is_proven(result: dict[str, Any]) -> bool:
        return result["status"] in ("optimal", "infeasible")

    proven = [sum(map(is_proven, results)) for results in zip(*pairs, strict=True)]
    parts = [f"proven {proven[0]} and {proven[1]} of {len(pairs)}"]
    if both := [pair for pair in pairs if all(map(is_proven, pair))]:
        ratio = statistics.geometric_mean(new["seconds"] / old["seconds"] for old, new in both)
        parts += [f"in {ratio:.2f} times the time"]
    means = [
        statistics.geometric_mean(r["seconds"] for r in own) for own in zip(*pairs, strict=True)
    ]
    parts += [f"mean seconds of all runs {means[0]:.2f} and {means[1]:.2f}"]
    if rest := [pair for pair in pairs if pair not in both and all(r["gap"] for r in pair)]:
        change = statistics.mean(new["objective"] / old["objective"] - 1 for old, new in rest)
        gaps = [statistics.mean(r["gap"] for r in results) for results in zip(*rest, strict=True)]
        parts += [f"other plans {change:+.3%}, with gaps of {gaps[0]:.2%} and {gaps[1]:.2%}"]
    return ", ".join(parts)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.side_by_side", description=__doc__)
    parser.add_argument("checkouts", nargs=2, metavar="CHECKOUT", help="the old, and then the new")
    parser.add_argument("groups", nargs="*", default=list(GROUPS), help=", ".join(GROUPS))
    parser.add_argument("--seed", type=int, default=1, help="of the shapes and the made-up days")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "instance.json")
        for group in arguments.groups:
            pairs = []
            for task in GROUPS[group](arguments.seed):
                colgen.write(task.case.instance, file)
                pairs.append([_solve(checkout, file, task) for checkout in arguments.checkouts])
                label = f"{task.case.name} {task.objective}"
                print(f"{label:32}", *map(_brief, pairs[-1]), flush=True)
            print(f"{group}: {_summary(pairs)}", flush=True)


if __name__ == "__main__":
    main()
