"""What `staffing` and `tradeoff` share: a list of results as a table, as JSON and as a plot."""

import argparse
import sys
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from colgen.cli import arguments as declare
from colgen.cli import live
from colgen.files import json_syntax, writing
from colgen.files.cells import workbook
from colgen.files.cells.delimited import csv_bytes
from colgen.model.instance import Instance
from colgen.model.result import Result
from colgen.report import objectives
from colgen.report.summary import show_heading
from colgen.report.terminal import Terminal
from colgen.run.options import METHODS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SUFFIXES = (".json", ".csv", ".xlsx", ".svg", ".png")
_LONGEST_BAR = 24

Rows = list[Sequence[object]]  # the first has the titles


def add_arguments(parser: argparse.ArgumentParser) -> None:
    declare.add_limits(parser)
    declare.add_method(parser, METHODS)
    declare.add_rules(parser)
    declare.add_outputs(parser, SUFFIXES)
    live.add_verbose(parser)


def deliver(
    arguments: argparse.Namespace,
    documents: list[dict[str, object]],
    sheets: Callable[[], dict[str, Rows]],
    plot: Callable[["Axes"], object],
    show: Callable[[], None],
) -> None:
    """A CSV file gets the first sheet. The answer is printed even if a file cannot be written."""

    def rendered(suffix: str) -> bytes:
        if suffix == ".json":
            return json_syntax.dump(documents).encode()
        if suffix == ".csv":
            return csv_bytes(next(iter(sheets().values())))
        if suffix == ".xlsx":
            return workbook.dump(sheets())
        from colgen.report.pictures import curve_picture

        return curve_picture(plot, suffix)

    try:
        for output in arguments.output:
            writing.save(output, rendered(writing.suffix_of(output)))
    finally:
        if arguments.json:
            sys.stdout.write(rendered(".json").decode())
        else:
            show()


def with_other_figures(instance: Instance, table: Rows, results: Sequence[Result]) -> Rows:
    """Of a timed table: the figures that are not minimised, and the finish on the clock."""
    objective = results[0].minimised
    columns: Rows = [
        [objectives.title(name), *(getattr(result, name) for result in results)]
        for name in objectives.beside(instance, objective)
    ]
    if columns and instance.time_zero:
        columns.append(["Done at", *objectives.moments(instance, (r.finish for r in results))])
    return [[*row, *more] for row, *more in zip(table, *columns, strict=True)]


def show_table(
    terminal: Terminal,
    instance: Instance,
    titles: list[str],
    rows: list[list[str]],
    results: Sequence[Result],
) -> None:
    """With a bar for each result's objective."""
    times = [result.objective or 0 for result in results]
    scale = min(_LONGEST_BAR, terminal.room_beside(titles, rows)) / (max(times) or 1)
    barred = ([*row, "#" * round(time * scale)] for row, time in zip(rows, times, strict=True))
    align = "".join("l" if title == "Status" else "r" for title in titles)
    show_heading(terminal, instance)
    terminal.table((*titles, ""), barred, align + "l")
    terminal.line()
