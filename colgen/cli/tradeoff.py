"""`colgen tradeoff`."""

import argparse
import math
import re
from functools import partial

from colgen.cli import arguments as declare
from colgen.cli import curves, shared
from colgen.files import json_plan, writing
from colgen.files.tables.plans import as_one_table
from colgen.model.instance import Instance
from colgen.model.objectives import OBJECTIVES
from colgen.model.result import Result, Status
from colgen.model.timetable import time_of_day
from colgen.model.wall_clock import seconds_per
from colgen.report import objectives
from colgen.report.facts import what_the_total_is
from colgen.report.plots import plot_tradeoff
from colgen.report.status import conclusion, in_brief
from colgen.report.summary import show_heading
from colgen.report.terminal import Terminal
from colgen.report.wording import with_unit
from colgen.studies.scenarios import time_saved
from colgen.studies.tradeoff import tradeoff_in

SUMMARY = "set the finish against the total time; the time limit is for the whole list"

_TITLES = ["Plan", "Finish", "Total time", "Saves", "Status"]
_LIKE_A_CLOCK_TIME = re.compile(r"0\.\d+|([12]?\d)\.[0-5]\d")  # which --shift would not guess at
_EXPLAINED = (
    "Each plan finishes later than the one above, and saves some of its total time. A status "
    "speaks of the plans that finish no later. To get a plan, give its --shift to colgen solve. "
    "The very plans of this list are in -o FILE.xlsx and in --json."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    declare.add_instance(parser)
    curves.add_arguments(parser)
    parser.set_defaults(objective="finish")  # so that tables are read for a question of time


def run(arguments: argparse.Namespace) -> int:
    series = shared.series(arguments)
    shared.require_writable(arguments.output, curves.SUFFIXES, arguments)
    instance = shared.read_instance(arguments)
    with series.stop.on_signals():
        results = tradeoff_in(series, instance)
        return _deliver(instance, results, series.interrupted, arguments)


def _deliver(
    instance: Instance, results: list[Result], interrupted: bool, arguments: argparse.Namespace
) -> int:
    has_plan = results[0].plan is not None
    if not has_plan:
        for output in list(arguments.output):
            if writing.suffix_of(output) != ".json":
                shared.notify(f"colgen: note: {output} was not written, as there is no plan")
                arguments.output.remove(output)
    curves.deliver(
        arguments,
        documents=[json_plan.document(result) for result in results],
        sheets=partial(_sheets, instance, results),
        plot=partial(
            plot_tradeoff, results, time_unit=instance.time_unit, time_zero=instance.time_zero
        ),
        show=partial(_show, instance, results, interrupted),
    )
    return 0 if has_plan else 1


def _savings(results: list[Result]) -> list[float | None]:
    return list(map(time_saved, [None, *results], results))


def _shift_for(instance: Instance, result: Result) -> str:
    """As the flag takes it. A clock shows whole seconds, and to round down would lose the plan."""
    finish, seconds = result.finish or 0, seconds_per(instance.time_unit)
    if instance.time_zero and seconds:
        finish = math.ceil(finish * seconds * (1 - 1e-12)) / seconds
    return time_of_day(instance, finish)


def _as_typed(shift: str) -> str:
    if " " in shift:
        return f'"{shift}"'
    return f"{shift} --times numbers" if _LIKE_A_CLOCK_TIME.fullmatch(shift) else shift


def _sheets(instance: Instance, results: list[Result]) -> dict[str, curves.Rows]:
    table: curves.Rows = [[*_TITLES, "Shift's end", "Gap"]]
    sheets = {"Tradeoff": table}
    for place, (result, saved) in enumerate(zip(results, _savings(results), strict=True), 1):
        figures = result.finish, result.total, saved
        table.append(
            [place, *figures, str(result.status), _shift_for(instance, result), result.gap]
        )
        assert result.plan is not None
        sheets[f"Plan {place}"] = as_one_table(instance, result.plan, "finish")
    return sheets


def _show(instance: Instance, results: list[Result], interrupted: bool) -> None:
    terminal = Terminal()
    if results[0].plan is None:
        show_heading(terminal, instance)
        terminal.message(conclusion(instance, results[0]), "bold red")
        return
    rows = [
        [
            str(place),
            *objectives.cells(instance, result, ["finish", "total"]),
            with_unit(instance, saved),
            in_brief(instance, result),
            _as_typed(_shift_for(instance, result)),
        ]
        for place, (result, saved) in enumerate(zip(results, _savings(results), strict=True), 1)
    ]
    curves.show_table(terminal, instance, [*_TITLES, "--shift"], rows, results)
    if interrupted:
        terminal.paragraph("The run was interrupted, so the list may lack plans.")
    elif len(results) == 1:
        terminal.paragraph("One plan has both the earliest finish and the least total time found.")
    terminal.paragraph(_EXPLAINED)
    if any(result.status is Status.FEASIBLE for result in results):
        terminal.paragraph(OBJECTIVES["total"].words.within, "dim")
    terminal.paragraph(what_the_total_is(instance, "finish"), "dim")
