"""Options that several commands share."""

import argparse
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

import attrs

from colgen import files
from colgen.options import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT, Options
from colgen.problem.instance import Instance
from colgen.problem.rates import CrewOptions
from colgen.problem.validation import InputError

T = TypeVar("T")


def separated(
    convert: Callable[[str], T], separator: str, example: str
) -> Callable[[str], list[T]]:
    def parse(text: str) -> list[T]:
        try:
            return [convert(part) for part in text.lower().split(separator)]
        except ValueError:
            raise argparse.ArgumentTypeError(
                f"expected the form {example}, found {text!r}"
            ) from None

    return parse


def add_instance(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the instance, as JSON or benchmark text")
    add_crew_options(parser)


def add_crew_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "rates and crews", "These replace the side-wide values. A door's own rates or crew stay."
    ).add_argument
    rates = separated(float, ",", "7,5,4")
    add(
        "--unload-rates",
        type=rates,
        metavar="R,...",
        help="time per unit with 1, 2, ... workers, or the one-worker rate alone",
    )
    add("--load-rates", type=rates, metavar="R,...", help="the same, for loading")
    add(
        "--speedup",
        type=float,
        metavar="F",
        help="what each added worker multiplies a lone rate by (default 0.7)",
    )
    add("--max-crew", type=int, metavar="N", help="the largest crew for a lone rate (default 5)")
    add(
        "--round-rates",
        action="store_true",
        default=None,
        help="round each step from a lone rate to a whole number, as the paper did",
    )
    add("--workers", type=int, metavar="G", help="workers in all")
    add(
        "--crews",
        type=separated(int, ",", "2,4"),
        metavar="IN,OUT",
        help="a fixed crew at unloading doors and at loading doors",
    )
    add("--time-unit", metavar="LABEL", help="a label, such as min, to show with every time")


def add_limits(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("limits").add_argument
    add("--time-limit", type=float, metavar="S", help=f"seconds (default {DEFAULT_TIME_LIMIT:g})")
    add("--gap", type=float, metavar="PERCENT", help="stop once the gap is this small")
    add("--threads", type=int, metavar="N", help="the most threads (default: one per core)")
    add("--seed", type=int, metavar="N", help="for the heuristic's random choices (default 0)")
    add(
        "--iterations",
        type=int,
        metavar="N",
        help="the heuristic's effort; with it, one seed and thread count give one plan",
    )
    add(
        "--memory-limit",
        type=float,
        metavar="GB",
        help=f"for the solver's tables and models (default {DEFAULT_MEMORY_LIMIT:g})",
    )


def add_instance_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="a .json file to write (default: standard output)"
    )


def crew_options(arguments: argparse.Namespace) -> CrewOptions:
    given = _given(arguments, CrewOptions)
    with naming_flags():
        options = CrewOptions(**given)
    if not any(len(rates or ()) == 1 for rates in (options.unload_rates, options.load_rates)):
        for name in sorted(given.keys() & {"speedup", "max_crew", "round_rates"}):
            notify(f"colgen: note: {_flag(name)} has no effect, as no rate is a single number")
    return options


def limits(arguments: argparse.Namespace) -> Options:
    with naming_flags():
        return Options(**_given(arguments, Options))


def read_instance(arguments: argparse.Namespace) -> Instance:
    instance = files.read(arguments.file, **attrs.asdict(crew_options(arguments)))
    return with_time_unit(instance, arguments)


def with_time_unit(instance: Instance, arguments: argparse.Namespace) -> Instance:
    if arguments.time_unit is None:
        return instance
    with naming_flags():
        return attrs.evolve(instance, time_unit=arguments.time_unit)


def require_writable(outputs: Sequence[str], inputs: Sequence[str] = ()) -> None:
    """Refuse a bad output path before any work is done."""
    for output in outputs:
        for source in inputs:
            with suppress(OSError):
                if Path(output).samefile(source):
                    raise InputError(f"{output}: this is an input, and will not be overwritten")
        files.require_writable(output)


def emit_instance(instance: Instance, output: str | None) -> None:
    if output is None:
        sys.stdout.write(files.json_instance.dump(instance))
    else:
        files.write(instance, output)


def notify(message: str) -> None:
    print(message, file=sys.stderr)


@contextmanager
def naming_flags() -> Iterator[None]:
    """Errors about a keyword begin with its name. Show it as the flag that was typed."""
    try:
        yield
    except InputError as error:
        name, _, cause = str(error).partition(": ")
        raise InputError(f"{_flag(name)}: {cause}") from None


def _given(arguments: argparse.Namespace, options: type[attrs.AttrsInstance]) -> dict[str, Any]:
    values = {name: getattr(arguments, name) for name in attrs.fields_dict(options)}
    return {name: value for name, value in values.items() if value is not None}


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
