"""Tables for the reports."""

import math
import re
from collections.abc import Iterable, Sequence

from bench.trial import Row
from colgen.report.wording import printable

TITLES = {
    "auto": "colgen",
    "ika": "İKA on SCIP",
    "tight": "Tight on SCIP",
    "tight@highs": "Tight on HiGHS",
    "tight@cpsat": "Tight on CP-SAT",
    "interval": "Intervals on CP-SAT",
}


def table(columns: Sequence[str], rows: Iterable[Sequence[object]], n_left: int = 1) -> str:
    rule = ["---"] * n_left + ["---:"] * (len(columns) - n_left)
    lines = [columns, rule, *([_cell(value) for value in row] for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def share(value: float | None, decimals: int = 1) -> str | None:
    return None if value is None else f"{value:.{decimals}%}"


def verdict(row: Row) -> str:
    if row.is_proven:
        return f"proven in {row.wall:.1f} s"
    if row.objective is None:
        return "failed" if row.status == "failed" else "no plan"
    return "no bound" if row.gap is None else f"gap {row.gap:.1%}"


def _cell(value: object) -> str:
    if value is None or value == math.inf:
        return "–"
    if isinstance(value, float):
        return f"{value:.2f}".rstrip("0").rstrip(".")
    return re.sub(r"([\\|<*_`\[&])", r"\\\1", printable(str(value)))
