"""`colgen convert`."""

import argparse

from colgen.cli import arguments as declare
from colgen.cli import shared

SUMMARY = "write any instance as JSON"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    declare.add_instance(parser)
    declare.add_instance_output(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.output is not None:
        shared.require_writable([arguments.output], (".json",), arguments)
    shared.emit_instance(shared.read_instance(arguments), arguments.output)
    return 0
