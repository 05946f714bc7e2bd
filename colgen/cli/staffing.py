"""`colgen staffing`."""

import argparse
import sys

from colgen.cli import arguments as declare
from colgen.cli import live, shared
from colgen.files import json_plan, json_syntax, writing
from colgen.files.cells import workbook
from colgen.files.cells.delimited import csv_bytes
from colgen.planning.staffing import Curve, staffing_in
from colgen.problem.instance import Instance
from colgen.problem.result import Result
from colgen.problem.validation import InputError
from colgen.report.status import in_brief
from colgen.report.summary import show_footnotes, show_heading
from colgen.report.terminal import Terminal
from colgen.report.wording import counted, with_unit
from colgen.run.options import METHODS

SUMMARY = "total time for each number of workers; the time limit is for each"

_SUFFIXES = (".json", ".csv", ".xlsx", ".svg", ".png")
_TITLES = ("Workers", "Total time", "This worker saves", "Status")
_LONGEST_BAR = 24


def add_arguments(parser: argparse.ArgumentParser) -> None:
    declare.add_instance(parser)
    declare.add_limits(parser)
    declare.add_method(parser, METHODS)
    declare.add_rules(parser)
    declare.add_outputs(parser, _SUFFIXES)
    live.add_verbose(parser)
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
    curve = staffing_in(series, instance, between)
    results = curve.results
    try:
        for output in arguments.output:
            writing.save(output, _rendered(instance, results, writing.suffix_of(output)))
    finally:
        if arguments.json:
            sys.stdout.write(_rendered(instance, results, ".json").decode())
        else:
            _show(instance, curve, series.interrupted)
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
    table = [(*_TITLES, "Gap"), *rows]
    return csv_bytes(table) if suffix == ".csv" else workbook.dump({"Staffing": table})


def _show(instance: Instance, curve: Curve, interrupted: bool) -> None:
    terminal, results = Terminal(), curve.results
    rows = [
        [
            str(workers),
            with_unit(instance, result.objective),
            with_unit(instance, _saving(results, workers)),
            in_brief(result),
        ]
        for workers, result in results.items()
    ]
    times = [result.objective or 0 for result in results.values()]
    scale = min(_LONGEST_BAR, terminal.room_beside(_TITLES, rows)) / (max(times) or 1)
    barred = ([*row, "#" * round(time * scale)] for row, time in zip(rows, times, strict=True))
    show_heading(terminal, instance)
    terminal.table((*_TITLES, ""), barred, "rrrll")
    terminal.line()
    terminal.paragraph(_why_no_fewer(curve, interrupted))
    if results[max(results)].plan is not None:
        terminal.paragraph(_why_no_more(curve))
    show_footnotes(terminal, instance, list(results.values()))


def _why_no_fewer(curve: Curve, interrupted: bool) -> str:
    first = min(curve.results)
    if reason := curve.results[first].reason:
        return f"With {counted(first, 'worker')}: {reason}."
    if curve.too_few is not None:
        return f"The list starts at {first}, as fewer have no plan: {curve.too_few.reason}."
    cause = "the run was interrupted" if interrupted else "of --between"
    return f"Fewer than {first} workers were not tried, because {cause}."


def _why_no_more(curve: Curve) -> str:
    last = max(curve.results)
    ends = f"The list ends at {last}"
    if last == curve.most_useful:
        return f"{ends}, as every door can then have its fastest crew."
    if last == curve.most_tried:
        return f"{ends}, because of --between. Up to {curve.most_useful} workers may save more."
    if curve.is_flat_beyond:
        return f"{ends}, as more workers save no time, up to the {curve.most_tried} tried."
    return f"{ends}, as no quicker plan was found with more workers, up to {curve.most_tried}."
