"""`colgen export`."""

import argparse

import formulations
from colgen.cli import arguments as declare
from colgen.cli import shared
from colgen.files import writing

SUMMARY = "write a compact model as LP or MPS, for another solver"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    declare.add_instance(parser)
    declare.add_method(
        parser,
        formulations.NAMES,
        takes_files=True,
        default="tight",
        meaning="the model (default tight)",
    )
    declare.add_constraints(parser)
    parser.add_argument(
        "-o", "--output", required=True, metavar="FILE", help="a .lp or .mps file to write"
    )


def run(arguments: argparse.Namespace) -> int:
    from formulations.framework.export import write

    shared.require_writable([arguments.output], writing.MODEL_SUFFIXES, arguments)
    method, constraints = shared.method(arguments), shared.limits(arguments).constraints
    write(shared.read_instance(arguments), method, arguments.output, constraints)
    return 0
