"""`colgen convert`."""

import argparse

from colgen.cli import arguments as shared

SUMMARY = "write any instance as JSON"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_instance(parser)
    shared.add_instance_output(parser)


def run(arguments: argparse.Namespace) -> int:
    instance = shared.read_instance(arguments)
    if arguments.output is not None:
        shared.require_writable([arguments.output], inputs=[arguments.file])
    shared.emit_instance(instance, arguments.output)
    return 0
