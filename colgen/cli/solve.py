"""`colgen solve`."""

import argparse
import sys
from contextlib import ExitStack

import formulations
from colgen.cli import arguments as declare
from colgen.cli import live, shared
from colgen.files import json_plan, writing
from colgen.problem.instance import Instance
from colgen.problem.result import Result
from colgen.problem.validation import located
from colgen.problem.workload import Change, costed
from colgen.report.summary import show_result
from colgen.report.terminal import Terminal
from colgen.run.options import METHODS
from colgen.run.request import Request

SUMMARY = "find the best plan"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    declare.add_instance(parser)
    declare.add_limits(parser)
    declare.add_method(parser, METHODS + formulations.NAMES)
    declare.add_solver(parser, formulations.SOLVERS)
    declare.add_rules(parser)
    declare.add_pricers(parser)
    declare.add_outputs(parser, writing.PLAN_SUFFIXES)
    live.add_verbose(parser)
    parser.add_argument(
        "--baseline", metavar="PLAN", help="today's plan, to start from and to compare with"
    )


def run(arguments: argparse.Namespace) -> int:
    options = shared.limits(arguments)
    shared.require_suitable_solver(arguments)
    shared.require_writable(arguments.output, writing.PLAN_SUFFIXES, arguments)
    instance = shared.read_instance(arguments)
    baseline = None
    if arguments.baseline is not None:
        baseline = shared.read_plan(arguments.baseline, instance, arguments)
        with located(arguments.baseline):
            costed(instance, baseline)
    request = Request(instance, options, starts=[] if baseline is None else [baseline])

    # Ctrl-C is caught until the end, so that a second press cannot lose the plan.
    with request.stop.on_ctrl_c():
        result = shared.solve_with_progress(request, arguments.method, arguments)
        change = None
        if baseline is not None and result.plan is not None:
            with shared.users_output_aside(arguments):
                change = Change.between(instance, baseline, result.plan, options.rules)
        # Each of these is done even if another fails, as on a full disk or a closed pipe.
        with ExitStack() as deliveries:
            deliveries.callback(_show, instance, result, change, arguments)
            for output in reversed(arguments.output):
                deliveries.callback(_write, instance, result, change, output)
    return 0 if result.plan is not None else 1


def _show(
    instance: Instance, result: Result, change: Change | None, arguments: argparse.Namespace
) -> None:
    if arguments.json:
        sys.stdout.write(json_plan.dump(result, change))
    else:
        show_result(Terminal(), instance, result, change, arguments.verbose)


def _write(instance: Instance, result: Result, change: Change | None, path: str) -> None:
    if result.plan is None and writing.suffix_of(path) not in writing.RESULT_SUFFIXES:
        shared.notify(f"colgen: note: {path} was not written, as there is no plan")
    else:
        writing.write_result(result, path, instance, change)
