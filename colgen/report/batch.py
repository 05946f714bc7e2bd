"""A batch's progress and its summary."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby
from typing import Any, NamedTuple

from colgen.model.instance import Instance
from colgen.model.objectives import is_timed
from colgen.model.wall_clock import shown
from colgen.report import objectives
from colgen.report.terminal import Terminal
from colgen.report.wording import counted, number, percent

# The statistics that a comparison shows.
WORK = {"nodes": "Nodes", "pricing_rounds": "Rounds", "columns": "Columns"}


class Entry(NamedTuple):
    source: str
    method: str | None = None  # where several are compared
    document: dict[str, Any] | None = None
    file: str | None = None
    is_unchanged: bool = False
    error: str | None = None
    is_timed: bool = False
    clock: tuple[str, str | None] | None = None  # the instance's time zero and unit

    @classmethod
    def of(cls, source: str, method: str | None, instance: Instance, objective: str) -> "Entry":
        clock = (instance.time_zero, instance.time_unit) if instance.time_zero else None
        return cls(source, method, is_timed=is_timed(instance, objective), clock=clock)

    def figure(self, name: str) -> float | None:
        """The total, the finish or the delay."""
        result = self.document or {}
        if name == result.get("minimised", "total"):
            return result.get("objective")
        if name == "total":
            return math.fsum(result["times"].values()) if result.get("times") else None
        return result.get(name)

    def cells(self, names: Sequence[str]) -> list[str]:
        """Those figures, then the gap and the seconds."""
        result, values = self.document or {}, {name: self.figure(name) for name in names}
        figures = {name: number(value) for name, value in values.items()}
        if self.clock and (finish := values.get("finish")) is not None:
            figures["finish"] = shown(finish, *self.clock)
        seconds = f"{result['seconds']:.1f}" if result else "-"
        return [*figures.values(), percent(result.get("gap")), seconds]

    @property
    def status(self) -> str:
        return "failed" if self.document is None else str(self.document["status"])

    @property
    def has_plan(self) -> bool:
        return self.status in ("optimal", "feasible")

    @property
    def title(self) -> str:
        return self.source if self.method is None else f"{self.source} by {self.method}"

    @property
    def work(self) -> dict[str, Any]:
        return dict((self.document or {}).get("statistics", {}))


@contextmanager
def counting(terminal: Terminal, total: int) -> Iterator[Callable[[str], None]]:
    """Yields a function to call with a line for each finished job. A terminal also gets a bar."""
    from rich import progress

    columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn()
    with progress.Progress(
        *columns,
        console=terminal.console,
        transient=True,
        redirect_stdout=False,
        disable=not terminal.is_interactive,
    ) as bar:
        task = bar.add_task("", total=total)

        def advance(line: str) -> None:
            bar.advance(task)
            terminal.line(f"[{bar.tasks[0].completed:.0f}/{total}] {line}")

        yield advance


def _figures(entries: Sequence[Entry], objective: str) -> tuple[list[str], list[str]]:
    """What to ask of `Entry.cells`, and the titles. The gap follows the objective that it is of."""
    others = ("total", "finish") if any(entry.is_timed for entry in entries) else ()
    names = [*(name for name in others if name != objective), objective]
    return names, [*(objectives.title(name) for name in names), "Gap", "Seconds"]


def show_summary(terminal: Terminal, entries: Sequence[Entry], objective: str) -> None:
    names, titles = _figures(entries, objective)

    def row(entry: Entry) -> tuple[str, ...]:
        place = f"{entry.file} (unchanged)" if entry.is_unchanged else str(entry.file)
        return entry.source, entry.status, *entry.cells(names), entry.error or place

    columns = ("Input", "Status", *titles, "Result")
    terminal.table(columns, map(row, entries), "ll" + "r" * len(titles) + "l")
    counts = Counter(entry.status for entry in entries)
    tally = ", ".join(f"{count} {status}" for status, count in counts.items())
    terminal.line()
    terminal.line(f"{counted(len(entries), 'file')}: {tally}", "bold")


def comparison_table(
    entries: Sequence[Entry], objective: str
) -> tuple[list[str], Callable[[Entry], list[str]]]:
    """The titles of a table that compares methods, and a function that gives an entry's row."""
    names, titles = _figures(entries, objective)

    def row(entry: Entry) -> list[str]:
        work = (str(entry.work.get(key, "-")) for key in WORK)
        return [str(entry.method), entry.status, *entry.cells(names), *work]

    return ["Method", "Status", *titles, *WORK.values()], row


def tally_table(entries: Sequence[Entry]) -> tuple[list[str], list[list[str]]]:
    """The titles, and a row for each method."""

    def row(method: str | None) -> list[str]:
        own = [entry for entry in entries if entry.method == method]
        counts = Counter(entry.status for entry in own)
        seconds = sum(entry.document["seconds"] for entry in own if entry.document)
        proven = f"{counts['optimal'] + counts['infeasible']} of {len(own)}"
        return [str(method), proven, str(counts["failed"]), f"{seconds:.1f}"]

    methods = dict.fromkeys(entry.method for entry in entries)
    return ["Method", "Proven", "Failed", "Seconds in all"], [*map(row, methods)]


def show_comparison(terminal: Terminal, entries: Sequence[Entry], objective: str) -> None:
    """A table for each input, with a row for each method, and then each method's tally."""
    columns, row = comparison_table(entries, objective)
    for source, rivals in by_source(entries):
        terminal.line(source, "bold")
        if rivals[0].error and all(entry.error == rivals[0].error for entry in rivals):
            terminal.message(f"failed: {rivals[0].error}", "red")
        else:
            terminal.table(columns, map(row, rivals), "ll" + "r" * (len(columns) - 2))
            for entry in filter(lambda entry: entry.error, rivals):
                terminal.message(f"{entry.method} failed: {entry.error}", "red")
        terminal.line()
    terminal.table(*tally_table(entries), "lrrr")


def by_source(entries: Sequence[Entry]) -> list[tuple[str, list[Entry]]]:
    return [(source, list(group)) for source, group in groupby(entries, lambda entry: entry.source)]
