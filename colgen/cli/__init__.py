"""The `colgen` command. It is the only part of colgen that imports `formulations`."""

import argparse
import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from colgen.cli import (
    batch,
    bounds,
    check,
    compare,
    compile,
    convert,
    export,
    generate,
    solve,
    staffing,
    template,
    tradeoff,
)
from colgen.cli.parser import Parser
from colgen.model.door_problem import PricerError
from colgen.model.validation import InputError
from colgen.report.wording import printable
from colgen.run.request import Terminated, sigterm_as_interrupt

_COMMANDS = (
    solve,
    check,
    compare,
    staffing,
    tradeoff,
    batch,
    bounds,
    export,
    template,
    convert,
    generate,
    compile,
)
_BAD_INPUT = 2
_INTERRUPTED = 130
_BROKEN_PIPE = 141
_TERMINATED = 143


class _Parser(Parser):
    def error(self, message: str) -> NoReturn:
        self.exit(_BAD_INPUT, f"{self.prog}: error: {printable(message)} (see --help)\n")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print("colgen", version("colgen"))
        parser.exit()


def main(argv: Sequence[str] | None = None) -> int:
    parser = _Parser(
        prog="colgen",
        description="Assign trucks and crews to the doors of a cross-dock.",
        epilog="Exit status: 0 when done, 1 with no plan or a failed check, 2 for bad input.",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in _COMMANDS:
        name, summary = module.__name__.rpartition(".")[2], module.SUMMARY
        command = commands.add_parser(name, help=summary, description=summary)
        module.add_arguments(command)
        command.set_defaults(command=module.run)

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for names that its encoding lacks
    # Leaving is a third of a second quicker if the collector need not go over numba's objects.
    atexit.register(gc.freeze)
    if argv is None:  # the process is ours, and what its imports make is no garbage
        gc.set_threshold(50_000)
    arguments = parser.parse_args(argv)
    try:
        with sigterm_as_interrupt():
            status: int = arguments.command(arguments)
            sys.stdout.flush()
        return status
    except (InputError, PricerError) as error:
        print(f"colgen: error: {printable(str(error))}", file=sys.stderr)
        return _BAD_INPUT
    except KeyboardInterrupt as interruption:
        print("colgen: interrupted", file=sys.stderr)
        return _TERMINATED if isinstance(interruption, Terminated) else _INTERRUPTED
    except BrokenPipeError:
        # Python flushes once more on leaving, and would complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
