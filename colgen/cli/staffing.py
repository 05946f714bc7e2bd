"""`colgen staffing`."""

import argparse
import sys

from colgen.cli import arguments as declare
from colgen.cli import shared
from colgen.files import json_plan, json_syntax, writing
from colgen.files.cells import workbook
from colgen.files.cells.delimited import csv_bytes
from colgen.planning.staffing import staffing_in
from colgen.problem.instance import Instance
from colgen.problem.result import Result
from colgen.problem.validation import InputError
from colgen.report.facts import NOT_A_FINISHING_TIME
from colgen.report.summary import show_heading
from colgen.report.terminal import Terminal
from colgen.report.wording import percent, with_unit
from colgen.run.options import METHODS

SUMMARY = "total time for each number of workers; the time limit is for each"

_SUFFIXES = (".json", ".csv", ".xlsx", ".svg", ".png")
_TITLES = ("Workers", "Total time", "This worker saves", "Status", "Gap")
_BAR = 24


def add_arguments(parser: argparse.ArgumentParser) -> None:
    declare.add_instance(parser)
    declare.add_limits(parser)
    declare.add_method(parser, METHODS)
    declare.add_rules(parser)
    declare.add_outputs(parser, _SUFFIXES)
    parser.add_argument(
        "--between",
        type=declare.separated(int, ",", "20,30"),
        metavar="FEWEST,MOST",
        help="try only these numbers of workers",
    )


def run(arguments: argparse.Namespace) -> int:
    series, between = shared.series(arguments), arguments.between
    if between and not (len(between) == 2 and 0 <= between[0] <= between[1]):
        raise InputError("--between: expected the fewest and the most workers, such as 20,30")
    shared.require_writable(arguments.output, _SUFFIXES, arguments)
    instance = shared.read_instance(arguments)
    results = staffing_in(series, instance, between)
    try:
        for output in arguments.output:
            writing.save(output, _rendered(instance, results, writing.suffix_of(output)))
    finally:
        if arguments.json:
            sys.stdout.write(_rendered(instance, results, ".json").decode())
        else:
            _show(instance, results, series.interrupted)
    return 0 if any(result.plan for result in results.values()) else 1


def _saving(results: dict[int, Result], workers: int) -> float | None:
    before = results[workers - 1].objective if workers - 1 in results else None
    after = results[workers].objective
    return None if before is None or after is None else before - after


def _rendered(instance: Instance, results: dict[int, Result], suffix: str) -> bytes:
    if suffix == ".json":
        documents = [
            {"workers": workers, "saving": _saving(results, workers)} | json_plan.document(result)
            for workers, result in results.items()
        ]
        return json_syntax.dump(documents).encode()
    if suffix in (".svg", ".png"):
        from colgen.report.pictures import staffing_picture

        return staffing_picture(instance, results, suffix)
    rows = [
        (workers, result.objective, _saving(results, workers), str(result.status), result.gap)
        for workers, result in results.items()
    ]
    table = [_TITLES, *rows]
    return csv_bytes(table) if suffix == ".csv" else workbook.dump({"Staffing": table})


def _show(instance: Instance, results: dict[int, Result], interrupted: bool) -> None:
    longest = max(result.objective or 0 for result in results.values()) or 1
    rows = [
        (
            str(workers),
            with_unit(instance, result.objective),
            with_unit(instance, _saving(results, workers)),
            result.status,
            percent(result.gap),
            "#" * round(_BAR * (result.objective or 0) / longest),
        )
        for workers, result in results.items()
    ]
    terminal = Terminal()
    show_heading(terminal, instance)
    terminal.table((*_TITLES, ""), rows, "rrrlrl")
    terminal.line()
    for workers, result in results.items():
        if result.reason:
            terminal.line(f"With {workers} workers: {result.reason}")
    if interrupted:
        terminal.line("Interrupted: fewer workers than these were not tried.")
    terminal.line(NOT_A_FINISHING_TIME, "dim")
