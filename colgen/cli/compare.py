"""`colgen compare`."""

import argparse
import sys

from colgen.cli import arguments as declare
from colgen.cli import shared
from colgen.files import json_plan, json_syntax, writing
from colgen.planning.scenarios import FREE, PAPER_SCENARIOS, compare_in, saving
from colgen.problem.instance import Instance
from colgen.problem.rates import CrewOptions
from colgen.problem.result import Result
from colgen.report.facts import NOT_A_FINISHING_TIME
from colgen.report.summary import show_heading
from colgen.report.terminal import Terminal
from colgen.report.wording import percent, with_unit
from colgen.run.options import METHODS

SUMMARY = "set fixed crews against free ones; the time limit is for each"

_SUFFIXES = (".json",)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    declare.add_instance(parser, fixes_crews=False)
    declare.add_limits(parser)
    declare.add_method(parser, METHODS)
    declare.add_rules(parser)
    declare.add_outputs(parser, _SUFFIXES)
    parser.add_argument(
        "--crews",
        dest="further",
        type=declare.CREW_PAIR,
        action="append",
        default=[],
        metavar="IN,OUT",
        help="fixed crews to try besides the paper's 3,3 and 2,4; may be repeated",
    )


def run(arguments: argparse.Namespace) -> int:
    series = shared.series(arguments)
    with shared.naming_flags():
        for pair in arguments.further:
            CrewOptions(crews=pair)
    shared.require_writable(arguments.output, _SUFFIXES, arguments)
    instance = shared.read_instance(arguments)
    results = compare_in(series, instance, arguments.further)

    free = results[FREE]
    savings = {name: saving(result, free) for name, result in results.items() if name != FREE}
    documents = {name: result and json_plan.document(result) for name, result in results.items()}
    text = json_syntax.dump({"version": json_syntax.VERSION, **documents, "savings": savings})
    try:
        for output in arguments.output:
            writing.save(output, text.encode())
    finally:
        if arguments.json:
            sys.stdout.write(text)
        else:
            _show(instance, results, savings)
    return 0 if free is not None and free.plan is not None else 1


def _show(
    instance: Instance, results: dict[str, Result | None], savings: dict[str, float | None]
) -> None:
    rows, remarks = [], []
    for name, result in results.items():
        crews = "free" if name == FREE else ",".join(map(str, PAPER_SCENARIOS.get(name, [name])))
        if result is None:
            rows.append([name, crews, "not possible", "-", "-", "-", "-"])
            remarks.append(f"{name}: the rates do not go up to that crew")
            continue
        workers = str(result.plan.workers) if result.plan else "-"
        time, gap = with_unit(instance, result.objective), percent(result.gap)
        rows.append([name, crews, result.status, workers, time, gap, percent(savings.get(name))])
        if result.reason:
            remarks.append(f"{name}: {result.reason}")
        elif result.plan and result.plan.workers > instance.worker_total:
            remarks.append(f"{name}: it uses more workers than free crews have; see --workers")
    terminal = Terminal()
    show_heading(terminal, instance)
    titles = ("Scenario", "Crews", "Status", "Workers", "Total time", "Gap", "Free crews save")
    terminal.table(titles, rows, "lllrrrr")
    terminal.line()
    for remark in remarks:
        terminal.line(remark)
    terminal.line(NOT_A_FINISHING_TIME, "dim")
