"""`colgen check`."""

import argparse
import sys

import attrs

from colgen import files
from colgen.cli import arguments as shared
from colgen.files import json_syntax
from colgen.problem.checking import check
from colgen.report.summary import show_verdict
from colgen.report.terminal import Terminal

SUMMARY = "cost a plan, and name each rule that it breaks"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_instance(parser)
    parser.add_argument("plan", metavar="PLAN", help="a result or a bare plan, as JSON")
    parser.add_argument("--json", action="store_true", help="print the verdict as JSON, alone")


def run(arguments: argparse.Namespace) -> int:
    instance = shared.read_instance(arguments)
    verdict = check(instance, files.read_plan(arguments.plan))
    if arguments.json:
        headline = {
            "version": json_syntax.VERSION,
            "feasible": verdict.feasible,
            "objective": verdict.objective,
        }
        sys.stdout.write(json_syntax.dump(headline | attrs.asdict(verdict)))
    else:
        show_verdict(Terminal(), instance, verdict)
    return 0 if verdict.feasible else 1
