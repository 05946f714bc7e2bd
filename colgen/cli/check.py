"""`colgen check`."""

import argparse
import sys

from colgen.cli import arguments as declare
from colgen.cli import shared
from colgen.files import json_plan, json_syntax
from colgen.model.checking import check
from colgen.report.summary import show_verdict
from colgen.report.terminal import Terminal

SUMMARY = "cost a plan, and name each rule or constraint that it breaks"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    declare.add_instance(parser)
    parser.add_argument("plan", metavar="PLAN", help="a plan as JSON, or as a table")
    declare.add_objective(parser)
    declare.add_rules(parser)
    declare.add_constraints(parser)
    declare.add_outputs(parser, ())


def run(arguments: argparse.Namespace) -> int:
    instance, average = shared.read_with_average(arguments)
    plan = shared.read_plan(arguments.plan, instance, arguments)
    options = shared.limits(arguments)
    with shared.users_output_aside(arguments):
        verdict = check(
            instance,
            plan,
            options.rules,
            constraints=options.constraints,
            objective=arguments.objective,
        )
    if arguments.json:
        sys.stdout.write(json_syntax.dump(json_plan.document(verdict)))
    else:
        show_verdict(Terminal(), instance, plan, verdict)
    shared.warn_of_days(average, instance, plan, arguments.objective)
    return 0 if verdict.feasible else 1
