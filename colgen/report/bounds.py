"""Bounds set against the LP of İKA, the paper's model, on one instance or on many."""

import math
from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean
from typing import TYPE_CHECKING, Any, NamedTuple

import attrs

from colgen.model.instance import Instance
from colgen.model.result import OPTIMALITY_TOLERANCE
from colgen.report import series
from colgen.report.summary import show_heading
from colgen.report.table import Row, Table, number_cells, share_cell, short_names, text_of
from colgen.report.terminal import Terminal
from colgen.report.wording import counted, percent, with_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# By their keys, and from the simplest: each bound's title, and its name in a sentence.
_NAMES = {
    "ika_lp": ("İKA LP", "İKA's LP"),
    "tight_lp": ("Tight LP", "the tight LP"),
    "pattern_lp": ("Pattern LP", "the pattern LP"),
    "section_lp": ("Section LP", "the section LP"),
    "side_lp": ("Side LP", "the side LP"),
    "root_node_bound": ("B&P root", "branch-and-price's root"),
}
SOURCES = {key: source for key, (_, source) in _NAMES.items()}
_TITLES = {key: title for key, (title, _) in _NAMES.items()} | {"root": "Before search"}
_RIVALS = [key for key in _TITLES if key != "ika_lp"]
_OUT_OF_REACH = "A bound shown as - was out of reach, for this dock or within the limits."
_MOST_LABELS = 25


class Bounds(NamedTuple):
    """Those of one instance."""

    source: str
    document: Mapping[str, Any]  # as the command prints it; empty if there is an error
    error: str | None = None

    @property
    def status(self) -> str:
        return str(self.document.get("status", "failed"))

    @property
    def objective(self) -> float | None:
        return self.document.get("objective")

    def share_closed(self, key: str) -> float | None:
        """Of the gap from İKA's LP to the best plan. A better plan could only raise it."""
        value, ika, plan = self.document.get(key), self.document.get("ika_lp"), self.objective
        if value is None or ika is None or plan is None:
            return None
        gain, gap = (
            0.0 if math.isclose(each, ika, rel_tol=OPTIMALITY_TOLERANCE) else each - ika
            for each in (value, plan)
        )
        return gain / gap if gap > 0 else None


def show_bounds(terminal: Terminal, instance: Instance, bounds: Bounds) -> None:
    found = bounds.document
    titles = _TITLES | {"objective": "Optimum" if bounds.status == "optimal" else "Best plan"}
    if found["root_by"]:
        titles["root"] += f", by {found['root_by']}"
    rows = (
        (title, with_unit(instance, found[key]), percent(bounds.share_closed(key)))
        for key, title in titles.items()
    )
    show_heading(terminal, instance)
    terminal.table(("Bound", "Value", "Share of İKA's gap closed"), rows, "lrr")
    terminal.line()
    terminal.line("No plan takes less time than a bound, so the higher bound says more.", "dim")
    if found["reason"]:
        terminal.message(f"{bounds.status}: {found['reason']}", "bold red")
    elif any(found[key] is None for key in _TITLES):
        terminal.line(_OUT_OF_REACH)


@attrs.frozen
class BoundsOfMany:
    rows: Sequence[Bounds]

    def records(self) -> list[dict[str, object]]:
        return [
            {"input": row.source, "instance": name, "status": row.status}
            | {key: row.document.get(key) for key in ("objective", *_TITLES, "root_by")}
            | {f"{key}_share": row.share_closed(key) for key in _RIVALS}
            | {"reason": row.document.get("reason"), "error": row.error}
            for name, row in zip(self._names, self.rows, strict=True)
        ]

    def tables(self) -> list[Table]:
        return [self._values(), self._shares()]

    def plot(self, ax: "Axes") -> None:
        keys = self._reached
        for number, key in enumerate(keys):
            shares = [row.share_closed(key) for row in self.rows]
            ax.plot([math.nan if x is None else x for x in shares], **series.marker_style(number))
        places = range(0, len(self.rows), math.ceil(len(self.rows) / _MOST_LABELS))
        labels = [text_of(self._names[place]) for place in places]
        ax.set_xticks(places, labels, rotation=45, ha="right", size="small", parse_math=False)
        ax.set_ylim(top=1.02)
        ax.set_ylabel("Share of İKA's gap closed")
        series.finish(ax, [_TITLES[key] for key in keys])

    def _values(self) -> Table:
        def cells(key: str) -> list[str | None]:
            return number_cells([row.document.get(key) for row in self.rows])

        sources = [row.document.get("root_by") for row in self.rows]
        statuses = [row.status for row in self.rows]
        columns = self._names, *map(cells, _TITLES), sources, cells("objective"), statuses
        caption = (
            "Lower bounds on the total time. B&P root is branch-and-price's own bound at its root "
            "node. Before search is the best that any method knows before it "
            "branches or makes labels. A bound that is missing was out of reach."
        )
        titles = ("Instance", *_TITLES.values(), "Given by", "Best plan", "Status")
        return Table(caption, titles, list(zip(*columns, strict=True)))

    def _shares(self) -> Table:
        rows = [
            (name, *(share_cell(row.share_closed(key)) for key in _RIVALS))
            for name, row in zip(self._names, self.rows, strict=True)
        ]
        caption = (
            "The share of İKA's gap that a bound closes: (bound − İKA LP) / (best plan − İKA LP)."
        )
        if any(row.status == "feasible" for row in self.rows):
            caption += " Where the plan is not proven optimal, the true share may be higher."
        titles = ("Instance", *(_TITLES[key] for key in _RIVALS))
        return Table(caption, titles, rows, footer=self._means())

    def _means(self) -> list[Row]:
        """Each row is over the same instances, so that a missing bound cannot flatter another."""
        known = [{key for key in _RIVALS if r.share_closed(key) is not None} for r in self.rows]
        groups = (
            tuple(number for number, own in enumerate(known) if key in own) for key in self._reached
        )
        means: list[Row] = []
        for group in sorted(set(groups), key=lambda group: (-len(group), group)):
            rows = [self.rows[number] for number in group]
            shares = (share_cell(mean_share(rows, key)) for key in _RIVALS)
            means.append((f"Mean of {counted(len(rows), 'instance')}", *shares))
        return means

    @property
    def _reached(self) -> list[str]:
        return [key for key in _RIVALS if any(r.share_closed(key) is not None for r in self.rows)]

    @property
    def _names(self) -> list[str]:
        return list(short_names(row.source for row in self.rows).values())


def mean_share(rows: Iterable[Bounds], key: str) -> float | None:
    """`None` unless every row has one."""
    shares = [row.share_closed(key) for row in rows]
    known = [share for share in shares if share is not None]
    return fmean(known) if known and len(known) == len(shares) else None
