"""The paper's experiment again: its tables, and its model's bound."""

import math
from statistics import mean

from bench import cases, charts
from bench.harness import Bench
from bench.public_sets import PAPER
from bench.studies.grid import chosen_cases
from bench.trial import BOUNDS, Row
from bench.wording import share
from colgen.report.markdown import table

_SCENARIOS = ("s1", "s2", "sb")
_NOTICE = (
    "Our figures are **on reconstructed rates**, since the paper does not give the rates that it "
    "drew. The paper's are as printed by Özçelik, Saraç and Öz (2023), from CPLEX with 7,200 s."
)
_BOUND_TITLES = {
    "tight_lp": "Tight LP",
    "pattern_lp": "Pattern LP",
    "section_lp": "Section LP",
    "root": "Our root",
}
_MOST_TRUCKS_FOR_MEANS = 15  # the paper's rows up to 15x7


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
    """the LP bounds of İKA, tight, patterns and sections, and our root bound"""
    rows = bench.run(bench.trial(case, BOUNDS) for case in chosen_cases(bench, ["sb"]))
    closed = {key: [_gap_closed(row, key) for row in rows] for key in _BOUND_TITLES}
    charts.gap_closed(
        bench.settings.out / "bounds.svg",
        [row.instance for row in rows],
        {title: closed[key] for key, title in _BOUND_TITLES.items()},
    )
    lines: list[list[object]] = [
        [row.instance, *(row.document.get(key) for key in ("ika_lp", *_BOUND_TITLES))]
        + [row.objective if row.is_proven else None]
        + [
            share(None if math.isnan(values[number]) else values[number])
            for values in closed.values()
        ]
        for number, row in enumerate(rows)
    ]
    known = [[value for value in values if not math.isnan(value)] for values in closed.values()]
    lines.append(
        ["Mean", *[""] * 6, *(share(mean(values) if values else None) for values in known)]
    )
    columns = ["Instance", "İKA LP", *_BOUND_TITLES.values(), "Optimum"]
    bench.report(
        "bounds",
        "# Bounds against İKA",
        "Crews are free. The paper's instances are on reconstructed rates. The last four columns "
        "are the share of İKA's gap that a bound closes: (bound − İKA LP) / (optimum − İKA LP).",
        "![The share of İKA's gap closed](bounds.svg)",
        table([*columns, "Tight", "Patterns", "Sections", "Root"], lines),
        *_means_on_small_rows(rows),
    )


def _means_on_small_rows(rows: list[Row]) -> list[str]:
    """Both means are over the same rows, so that a missing bound cannot flatter either."""
    small = [
        (_gap_closed(row, "pattern_lp"), _gap_closed(row, "section_lp"))
        for row in rows
        if row.instance in PAPER and int(row.instance.partition("x")[0]) <= _MOST_TRUCKS_FOR_MEANS
    ]
    known = [pair for pair in small if not any(map(math.isnan, pair))]
    if not known:
        return []
    patterns, sections = (share(mean(column)) for column in zip(*known, strict=True))
    which = str(len(small)) if known == small else f"{len(known)} of the {len(small)}"
    return [
        f"On {which} rows up to 15x7, the pattern LP closes {patterns} of İKA's gap on average, "
        f"and the section LP {sections}."
    ]


def _gap_closed(row: Row, key: str) -> float:
    bound, ika = row.document.get(key), row.document.get("ika_lp")
    if bound is None or ika is None or row.status != "optimal" or not (row.objective or 0) > ika:
        return math.nan
    return float((bound - ika) / (row.objective - ika))
