"""`colgen solve`."""

import argparse
import sys

import formulations
from colgen import files, solver
from colgen.cli import arguments as shared
from colgen.options import METHODS
from colgen.problem.dock import Dock
from colgen.problem.result import Result
from colgen.problem.validation import located
from colgen.report.progress import live_progress
from colgen.report.summary import show_result
from colgen.report.terminal import Terminal
from colgen.run import Run

SUMMARY = "find the best plan"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_instance(parser)
    shared.add_limits(parser)
    parser.add_argument(
        "--method",
        choices=METHODS + formulations.NAMES,
        default="auto",
        help="auto (the default) picks for itself; bp is branch-and-price without the sweep; "
        "ka, ika and tight are compact models",
    )
    parser.add_argument("--json", action="store_true", help="print the result as JSON, alone")
    parser.add_argument(
        "-o",
        "--output",
        action="append",
        default=[],
        metavar="FILE",
        help="also write the result to this .json file; may be repeated",
    )


def run(arguments: argparse.Namespace) -> int:
    options = shared.limits(arguments)
    instance = shared.read_instance(arguments)
    shared.require_writable(arguments.output, inputs=[arguments.file])

    state = Run(Dock.of(instance), options)
    # Ctrl-C is caught until the end, so that a second press cannot lose the plan.
    with state.catching_interrupts():
        with located(arguments.file):
            result = solve_with_progress(state, arguments.method)
        # Each of the two is done even if the other fails, as on a full disk or a closed pipe.
        try:
            for output in arguments.output:
                files.write(result, output)
        finally:
            if arguments.json:
                sys.stdout.write(files.json_plan.dump(result))
            else:
                show_result(Terminal(), instance, result)
    return 0 if result.plan is not None else 1


def solve_with_progress(state: Run, method: str) -> Result:
    with live_progress(Terminal(sys.stderr), state):
        if method in METHODS:
            return solver.execute(state, method, shared.notify)
        from formulations import runner

        return runner.solve(state, method)
