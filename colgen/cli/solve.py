"""`colgen solve`."""

import argparse
import sys
from contextlib import ExitStack

import formulations
from colgen.cli import arguments as declare
from colgen.cli import live, shared
from colgen.files import json_plan, writing
from colgen.model.fixings import for_today
from colgen.model.instance import Instance
from colgen.model.option_names import naming_flags
from colgen.model.plan import Plan
from colgen.model.result import Result
from colgen.model.validation import located
from colgen.model.workload import Change
from colgen.report.summary import show_result
from colgen.report.terminal import Terminal
from colgen.run.options import METHODS
from colgen.run.request import Request
from colgen.solver.baseline import Baseline, tied
from colgen.solver.solve import never_called

SUMMARY = "find the best plan"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    declare.add_instance(parser)
    declare.add_objective(parser)
    declare.add_limits(parser)
    declare.add_method(parser, METHODS + formulations.METHODS, takes_files=True)
    declare.add_solver(parser, formulations.SOLVERS)
    declare.add_rules(parser)
    declare.add_constraints(parser)
    declare.add_branch_and_price(parser)
    declare.add_outputs(parser, writing.PLAN_SUFFIXES)
    live.add_verbose(parser)
    parser.add_argument(
        "--baseline",
        metavar="PLAN",
        help="today's plan, or a part of it, to start from and to compare with",
    )
    parser.add_argument(
        "--max-moves",
        type=int,
        metavar="K",
        help="give at most so many of the baseline's trucks another door",
    )
    parser.add_argument(
        "--keep", metavar="PLAN", help="hold the trucks that this plan names at their doors"
    )


def run(arguments: argparse.Namespace) -> int:
    options = shared.limits(arguments)
    method = shared.method(arguments)
    shared.require_writable(arguments.output, writing.PLAN_SUFFIXES, arguments)
    instance, average = shared.read_with_average(arguments)
    kept = _earlier_plan(arguments.keep, instance, arguments)
    todays = _earlier_plan(arguments.baseline, instance, arguments)
    with naming_flags():
        request = tied(Request(instance, options), kept, todays, arguments.max_moves)

    # Ctrl-C is caught until the end, so that a second press cannot lose the plan.
    with request.stop.on_signals():
        baseline = None if todays is None else _baseline(request, todays, arguments)
        request = baseline.request if baseline else request
        result = shared.solve_with_progress(
            request, method, arguments, lists_rounds=arguments.verbose
        )
        if note := never_called(result.statistics):
            shared.notify(f"colgen: note: {note}")
        change = None
        if baseline is not None and result.plan is not None:
            with shared.users_output_aside(arguments):
                change = baseline.change_to(result.plan)
        # Each of these is done even if another fails, as on a full disk or a closed pipe.
        with ExitStack() as deliveries:
            deliveries.callback(_show, instance, result, change, arguments)
            for output in reversed(arguments.output):
                deliveries.callback(_write, instance, result, change, output)
        shared.warn_of_days(average, instance, result.plan, arguments.objective)
    return 0 if result.plan is not None else 1


def _earlier_plan(
    path: str | None, instance: Instance, arguments: argparse.Namespace
) -> Plan | None:
    if path is None:
        return None
    plan = shared.read_plan(path, instance, arguments, partial=True)
    with located(path):
        return for_today(
            instance, plan, lambda note: shared.notify(f"colgen: note: {path}: {note}")
        )


def _baseline(request: Request, plan: Plan, arguments: argparse.Namespace) -> Baseline:
    with located(arguments.baseline):
        return Baseline.of(
            request, plan, lambda to: shared.solve_with_progress(to, "auto", arguments)
        )


def _show(
    instance: Instance, result: Result, change: Change | None, arguments: argparse.Namespace
) -> None:
    if arguments.json:
        sys.stdout.write(json_plan.dump(result, change, instance))
    else:
        show_result(Terminal(), instance, result, change, arguments.verbose)


def _write(instance: Instance, result: Result, change: Change | None, path: str) -> None:
    if result.plan is None and writing.suffix_of(path) not in writing.RESULT_SUFFIXES:
        shared.notify(f"colgen: note: {path} was not written, as there is no plan")
    else:
        writing.write_result(result, path, instance, change)
