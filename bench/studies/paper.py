"""The paper's experiment again: its tables, and its model's bound."""

import math
from statistics import mean

from bench import cases
from bench.harness import Bench
from bench.public_sets import PAPER
from bench.studies.grid import chosen_cases
from bench.trial import BOUNDS, Row
from bench.wording import share
from colgen.report.bounds import SOURCES, Bounds, BoundsOfMany, mean_share
from colgen.report.markdown import table

_SCENARIOS = ("s1", "s2", "sb")
_NOTICE = (
    "Our figures are **on reconstructed rates**, since the paper does not give the rates that it "
    "drew. The paper's are as printed by Özçelik, Saraç and Öz (2023), from CPLEX with 7,200 s."
)
_MOST_TRUCKS_FOR_MEANS = 15  # the paper's rows up to 15x7
_LEAST_SHARE = 0.985  # of İKA's gap, on the mean of those rows


def tables(bench: Bench) -> None:
    """the paper's Tables 5, 6 and 7, beside ours"""
    names = bench.some_of(PAPER)
    rows = bench.run(bench.trial(cases.public(name, s)) for name in names for s in _SCENARIOS)
    ours = {(row.instance, row.scenario): row for row in rows}
    bench.report(
        "tables",
        "# The paper's tables",
        _NOTICE,
        "## Table 5: total times, and gaps where there is no proof",
        _values(names, ours),
        "## Table 6: seconds, ours by the wall clock",
        _times(names, ours),
        "## Table 7: what free crews save",
        _savings(names, ours),
    )
    free = [ours[name, "sb"] for name in names]
    bench.target("rows not proven", sum(not row.is_proven for row in rows), 0)
    bench.target("SB, wall seconds in all", sum(row.wall for row in free), 180)
    bench.target("SB, longest wall seconds", max(row.wall for row in free), 30)


def _printed(name: str, scenario: str, what: str = "") -> float:
    return float(PAPER[name][f"paper_{scenario}{what}"])


def _values(names: list[str], ours: dict[tuple[str, str], Row]) -> str:
    def cells(name: str, scenario: str) -> list[object]:
        value, bound = _printed(name, scenario), _printed(name, scenario, "_bound")
        row = ours[name, scenario]
        gaps = [share(gap) if gap else "" for gap in ((value - bound) / bound, row.gap)]
        return [value, bound, gaps[0], f"{row.objective or math.nan:g} {gaps[1]}".strip()]

    titles = ("{} paper", "bound", "gap", "{} ours")
    columns = [title.format(scenario.upper()) for scenario in _SCENARIOS for title in titles]
    lines = [[name, *(cell for s in _SCENARIOS for cell in cells(name, s))] for name in names]
    return table(["Instance", *columns], lines)


def _times(names: list[str], ours: dict[tuple[str, str], Row]) -> str:
    columns = [
        f"{scenario.upper()} {whose}" for scenario in _SCENARIOS for whose in ("paper", "ours")
    ]
    times = [
        [time for s in _SCENARIOS for time in (_printed(name, s, "_seconds"), ours[name, s].wall)]
        for name in names
    ]
    lines = [[name, *line] for name, line in zip(names, times, strict=True)]
    return table(["Instance", *columns], [*lines, ["In all", *map(sum, zip(*times, strict=True))]])


def _savings(names: list[str], ours: dict[tuple[str, str], Row]) -> str:
    def savings(name: str, fixed: str) -> tuple[float, float]:
        own_free, own_fixed = (ours[name, s].objective or math.nan for s in ("sb", fixed))
        return 1 - _printed(name, "sb") / _printed(name, fixed), 1 - own_free / own_fixed

    by_name = {name: [*savings(name, "s1"), *savings(name, "s2")] for name in names}
    by_name["Mean"] = [mean(column) for column in zip(*by_name.values(), strict=True)]
    columns = ("Instance", "Over S1, paper", "ours", "Over S2, paper", "ours")
    lines = [[name, *(share(value, 2) for value in line)] for name, line in by_name.items()]
    return "The paper's columns are worked out from its Table 5.\n\n" + table(columns, lines)


def bounds(bench: Bench) -> None:
    """the LP bounds of İKA, tight, patterns, sections and sides, and branch-and-price's root"""
    rows = bench.run(bench.trial(case, BOUNDS) for case in chosen_cases(bench, ["sb"]))
    found = [Bounds(row.instance, row.document, row.error) for row in rows]
    small = [each for each in found if _is_small_row(each.source)]
    bench.report_findings(
        "bounds",
        BoundsOfMany(found),
        "# Bounds against İKA",
        "Crews are free. The paper's instances are on reconstructed rates.",
        *([_means_on(small)] if small else []),
    )
    for key in ("side_lp", "root_node_bound") if small else ():
        # A row without the bound closes nothing.
        left = 1 - mean(row.share_closed(key) or 0 for row in small)
        what = f"up to 15x7, mean share of İKA's gap that {SOURCES[key]} leaves"
        bench.target(what, left, 1 - _LEAST_SHARE)


def _is_small_row(name: str) -> bool:
    return name in PAPER and int(name.partition("x")[0]) <= _MOST_TRUCKS_FOR_MEANS


def _means_on(rows: list[Bounds]) -> str:
    def closes(key: str) -> str:
        if closed := share(mean_share(rows, key)):
            return f"{SOURCES[key]} closes {closed}"
        n_missing = sum(row.share_closed(key) is None for row in rows)
        return f"{SOURCES[key]} is missing on {n_missing}"

    *lps, root = map(closes, ("pattern_lp", "section_lp", "side_lp", "root_node_bound"))
    return (
        f"Of İKA's gap on the {len(rows)} rows up to 15x7, on average {', '.join(lps)}, and {root}."
    )
