"""Timing `colgen solve` as a user would meet it: a fresh process for each run."""

import argparse
import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from bench import public_sets

Row = dict[str, Any]
EXAMPLE = Path(__file__).parent.parent / "instances" / "example.json"


class Bench:
    def __init__(self, only: Sequence[str], log: Path | None):
        self.only = only
        self.log = log
        self.misses: list[str] = []
        lines = log.read_text().splitlines() if log and log.exists() else []
        self.known: dict[str, Row] = {row["label"]: row for row in map(json.loads, lines)}

    def chosen(self, names: Iterable[str]) -> list[str]:
        return [name for name in names if not self.only or name in self.only]

    def solve(self, label: str, *arguments: object) -> Row:
        """The JSON result, with `wall` seconds and peak `gigabytes`. A logged run is not redone."""
        if label not in self.known:
            self.known[label] = {"label": label} | _solve(*arguments)
            if self.log:
                with self.log.open("a") as file:
                    print(json.dumps(self.known[label]), file=file)
        row = self.known[label]
        print(
            f"{label:28} {row['status']:9} objective {row['objective']!s:>10} "
            f"bound {row['bound']!s:>10} {row['seconds']:6.2f} s, "
            f"wall {row['wall']:6.2f} s, {row['gigabytes']:.2f} GB",
            flush=True,
        )
        return row

    def target(self, what: str, value: float, at_most: float) -> None:
        verdict = "met" if value <= at_most else "MISSED"
        print(f"== {what}: {value:.4g} (target {at_most:g}, {verdict})", flush=True)
        if value > at_most:
            self.misses.append(what)


def _solve(*arguments: object) -> Row:
    command = [sys.executable, "-m", "colgen", "solve", "--json", *map(str, arguments)]
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, _, usage = os.wait4(process.pid, 0)
    wall = time.perf_counter() - began
    peak = usage.ru_maxrss / (2**30 if sys.platform == "darwin" else 2**20)
    result: Row = json.loads(output)
    return result | {"wall": wall, "gigabytes": peak}


def main(description: str | None, parts: Sequence[Callable[[Bench], None]]) -> None:
    """Run the named parts, and exit with status 1 if one misses a target."""
    by_name = {part.__name__: part for part in parts}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(by_name)} (default: all)")
    parser.add_argument("--only", nargs="+", default=[], help="instance names, such as 8x4S5")
    parser.add_argument("--log", type=Path, help="keep each run here, and resume from it")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - by_name.keys():
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    if unknown := set(arguments.only) - public_sets.BEST_KNOWN.keys():
        parser.error(f"no such instance: {', '.join(sorted(unknown))}")
    if not public_sets.are_available():
        parser.error(public_sets.ADVICE)

    _solve(EXAMPLE)  # so that no measured run compiles
    bench = Bench(arguments.only, arguments.log)
    for name in arguments.parts or by_name:
        by_name[name](bench)
    sys.exit(f"Missed: {'; '.join(bench.misses)}" if bench.misses else 0)
