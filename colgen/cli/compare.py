"""`colgen compare`."""

import argparse
import sys

from colgen.cli import arguments as declare
from colgen.cli import live, shared
from colgen.files import json_plan, json_syntax, writing
from colgen.model.instance import Instance
from colgen.model.option_names import naming_flags
from colgen.model.rates import CrewOptions
from colgen.model.result import Result
from colgen.report import objectives
from colgen.report.status import in_brief
from colgen.report.summary import show_footnotes, show_heading
from colgen.report.terminal import Terminal
from colgen.report.wording import percent, with_unit
from colgen.run.options import METHODS
from colgen.studies.scenarios import FREE, compare_in, crews_of, saving, time_saved

SUMMARY = "set fixed crews against free ones; the time limit is for each"

_SUFFIXES = (".json",)
_CREWS_EXPLAINED = (
    '"2,4" means 2 workers at every unloading door in use, and 4 at every loading door. '
    "Free crews are chosen door by door."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    declare.add_instance(parser, fixes_crews=False)
    declare.add_objective(parser)
    declare.add_limits(parser)
    declare.add_method(parser, METHODS)
    declare.add_rules(parser)
    declare.add_outputs(parser, _SUFFIXES)
    live.add_verbose(parser)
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
    with naming_flags():
        for pair in arguments.further:
            CrewOptions(crews=pair)
    shared.require_writable(arguments.output, _SUFFIXES, arguments)
    instance = shared.read_instance(arguments)
    with series.stop.on_signals():
        return _deliver(instance, compare_in(series, instance, arguments.further), arguments)


def _deliver(
    instance: Instance, results: dict[str, Result | None], arguments: argparse.Namespace
) -> int:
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
            _show(instance, results, savings, arguments.objective, arguments.verbose)
    return 0 if free is not None and free.plan is not None else 1


def _show(
    instance: Instance,
    results: dict[str, Result | None],
    savings: dict[str, float | None],
    objective: str,
    verbose: bool,
) -> None:
    names = [objective, *objectives.beside(instance, objective)]
    rows, remarks = [], []
    for name, result in results.items():
        crews = crews_of(name)
        label = f"{crews} ({name})" if verbose and name != crews else crews
        if result is None:
            rows.append([label, "not possible", "-", *"-" * len(names), "-"])
            remarks.append(f"Crews {crews}: the rates do not go up to that crew.")
            continue
        workers = str(result.plan.workers) if result.plan else "-"
        saved = percent(savings.get(name))
        if objective != "total" and name != FREE:
            saved = with_unit(instance, time_saved(result, results[FREE]))
        figures = objectives.cells(instance, result, names)
        rows.append([label, in_brief(instance, result), workers, *figures, saved])
        if result.reason:
            remarks.append(f"Crews {crews}: {result.reason}.")
        elif result.plan and result.plan.workers > instance.worker_total:
            remarks.append(f"Crews {crews} use more workers than free crews have; see --workers.")
    terminal = Terminal()
    show_heading(terminal, instance)
    titles = ("Crews", "Status", "Workers", *(objectives.title(name) for name in names))
    terminal.table((*titles, "Free crews save"), rows, "llrr" + "r" * len(names))
    terminal.line()
    for remark in remarks:
        terminal.paragraph(remark)
    terminal.paragraph(_CREWS_EXPLAINED, "dim")
    show_footnotes(terminal, instance, list(filter(None, results.values())))
