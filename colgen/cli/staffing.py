"""`colgen staffing`."""

import argparse
from functools import partial

from colgen.cli import arguments as declare
from colgen.cli import curves, shared
from colgen.files import json_plan
from colgen.model.instance import Instance
from colgen.model.objectives import OBJECTIVES
from colgen.model.result import Result, Status
from colgen.model.timetable import has_due_times
from colgen.model.validation import InputError
from colgen.report import objectives
from colgen.report.plots import plot_staffing
from colgen.report.status import in_brief
from colgen.report.summary import show_footnotes
from colgen.report.terminal import Terminal
from colgen.report.wording import counted, with_unit
from colgen.studies.scenarios import time_saved
from colgen.studies.staffing import Curve, staffing_in

SUMMARY = "the best plan for each number of workers; the time limit is for each"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    declare.add_instance(parser)
    declare.add_objective(parser)
    curves.add_arguments(parser)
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
    shared.require_writable(arguments.output, curves.SUFFIXES, arguments)
    instance = shared.read_instance(arguments)
    with series.stop.on_signals():
        curve = staffing_in(series, instance, between)
        results = curve.results
        curves.deliver(
            arguments,
            documents=[
                {"workers": workers, "saving": _saving(results, workers)}
                | json_plan.document(result)
                for workers, result in results.items()
            ],
            sheets=lambda: {"Staffing": _sheet(instance, results, arguments.objective)},
            plot=partial(
                plot_staffing, results, time_unit=instance.time_unit, time_zero=instance.time_zero
            ),
            show=partial(_show, instance, curve, series.interrupted),
        )
    return 0 if any(result.plan for result in results.values()) else 1


def _saving(results: dict[int, Result], workers: int) -> float | None:
    return time_saved(results.get(workers - 1), results[workers])


def _titles(objective: str) -> list[str]:
    return ["Workers", objectives.title(objective), "This worker saves", "Status"]


def _sheet(instance: Instance, results: dict[int, Result], objective: str) -> curves.Rows:
    rows = [
        [workers, result.objective, _saving(results, workers), str(result.status), result.gap]
        for workers, result in results.items()
    ]
    table: curves.Rows = [[*_titles(objective), "Gap"], *rows]
    return curves.with_other_figures(instance, table, list(results.values()))


def _show(instance: Instance, curve: Curve, interrupted: bool) -> None:
    terminal, results, objective = Terminal(), curve.results, curve.with_most.minimised
    others = objectives.beside(instance, objective)
    rows = [
        [
            str(workers),
            objectives.shown(instance, objective, result.objective),
            with_unit(instance, _saving(results, workers)),
            in_brief(instance, result),
            *objectives.cells(instance, result, others),
        ]
        for workers, result in results.items()
    ]
    titles = [*_titles(objective), *(objectives.title(name) for name in others)]
    curves.show_table(terminal, instance, titles, rows, list(results.values()))
    terminal.paragraph(_why_no_fewer(curve, interrupted))
    if results[max(results)].plan is not None:
        terminal.paragraph(_why_no_more(curve))
    show_footnotes(terminal, instance, list(results.values()))
    if has_due_times(instance):
        terminal.line()
        terminal.message(_how_many(instance, curve), "bold")


def _how_many(instance: Instance, curve: Curve) -> str:
    """The fewest workers with whom no truck is late, and how sure that is."""
    aims = []
    if instance.shift is not None:
        aims.append(f"be done by {objectives.shown(instance, 'finish', instance.shift)}")
    if any(t.departure is not None for t in instance.inbound.trucks + instance.outbound.trucks):
        aims.append("meet every departure")
    aim = " and ".join(aims)

    fewest = min((n for n, result in curve.results.items() if result.delay == 0), default=None)
    if fewest is None:
        most = counted(curve.most_tried, "worker")
        if not _rules_out_punctuality(curve.with_most):
            return f"No plan to {aim} was found, even with {most}. It is not proven impossible."
        if curve.most_tried == curve.most_useful:
            return f"No number of workers is enough to {aim}. That is proven."
        return f"To {aim} takes more than {most}, if any number is enough. That is proven."

    enough = f"To {aim}, {counted(fewest, 'worker')} will do."
    fewer = curve.results.get(fewest - 1, curve.too_few)
    if fewer is None:
        return f"{enough} Fewer were not tried."
    if _rules_out_punctuality(fewer):
        return f"{enough} With {fewest - 1} it is proven impossible."
    return f"{enough} With {fewest - 1} no such plan was found, but it is not proven impossible."


def _rules_out_punctuality(result: Result) -> bool:
    return result.status is Status.INFEASIBLE or (
        OBJECTIVES[result.minimised].allows_lateness and bool(result.bound)
    )


def _why_no_fewer(curve: Curve, interrupted: bool) -> str:
    first = min(curve.results)
    if reason := curve.results[first].reason:
        return f"With {counted(first, 'worker')}: {reason}."
    if curve.too_few is not None:
        return f"The list starts at {first}, as fewer have no plan: {curve.too_few.reason}."
    cause = "the run was interrupted" if interrupted else "of --between"
    return f"Fewer than {first} workers were not tried, because {cause}."


def _why_no_more(curve: Curve) -> str:
    last, objective = max(curve.results), OBJECTIVES[curve.with_most.minimised]
    ends = f"The list ends at {last}"
    if objective.allows_lateness and curve.results[last].delay == 0:
        return f"{ends}, as no truck is then late."
    if last == curve.most_useful:
        return f"{ends}, as every door can then have its fastest crew."
    if last == curve.most_tried:
        return f"{ends}, because of --between. Up to {curve.most_useful} workers may save more."
    if curve.is_flat_beyond:
        gain = objective.words.no_gain
        return f"{ends}, as more workers {gain}, up to the {curve.most_tried} tried."
    return f"{ends}, as no quicker plan was found with more workers, up to {curve.most_tried}."
