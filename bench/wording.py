"""What the reports call a method, and how they word a run's outcome."""

from bench.trial import Row

TITLES = {
    "auto": "colgen",
    "ika": "İKA on SCIP",
    "tight": "Tight on SCIP",
    "tight@highs": "Tight on HiGHS",
    "tight@cpsat": "Tight on CP-SAT",
    "interval": "Intervals on CP-SAT",
}


def share(value: float | None, decimals: int = 1) -> str | None:
    return None if value is None else f"{value:.{decimals}%}"


def verdict(row: Row) -> str:
    if row.is_proven:
        return f"proven in {row.wall:.1f} s"
    if row.objective is None:
        return "failed" if row.status == "failed" else "no plan"
    return "no bound" if row.gap is None else f"gap {row.gap:.1%}"
