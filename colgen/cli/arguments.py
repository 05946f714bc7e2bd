"""The options that several commands share, as argparse declares them."""

import argparse
from collections.abc import Callable
from typing import TypeVar

from colgen.files.tables.time_options import TIME_MODES
from colgen.model.instance import LOADINGS
from colgen.model.objectives import OBJECTIVES
from colgen.run.options import (
    DEFAULT_MEMORY_LIMIT,
    DEFAULT_TIME_LIMIT,
    ENGINES,
    MAIN_METHODS,
    SWITCHES,
)

T = TypeVar("T")


def separated(convert: Callable[[str], T], separator: str, form: str) -> Callable[[str], list[T]]:
    def parse(text: str) -> list[T]:
        try:
            return [convert(part) for part in text.lower().split(separator)]
        except ValueError:
            raise argparse.ArgumentTypeError(f"expected the form {form}, found {text!r}") from None

    return parse


CREW_PAIR = separated(int, ",", "2,4")


def add_instance(
    parser: argparse.ArgumentParser, fixes_crews: bool = True, many: bool = False
) -> None:
    parser.add_argument(
        "files" if many else "file",
        nargs="+" if many else None,
        metavar="FILE",
        help="JSON, benchmark text, or a table of flows as CSV, TSV, XLSX, XLS or ODS"
        + "; or a folder of them" * many,
    )
    add_crew_options(parser, fixes_crews)
    _add_door_limits(parser)
    _add_times(parser)
    _add_table_options(parser)


def add_crew_options(parser: argparse.ArgumentParser, fixes_crews: bool = True) -> None:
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
    if fixes_crews:
        add(
            "--crews",
            type=CREW_PAIR,
            metavar="IN,OUT",
            help="a fixed crew at unloading doors and at loading doors",
        )
    add(
        "--time-unit", metavar="LABEL", help="to show with every time; clock times need s, min or h"
    )


def _add_door_limits(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "what a door takes", "A door's own limit stays. With none, all goes to the nearest doors."
    ).add_argument
    add(
        "--max-trucks",
        type=separated(
            lambda part: None if part.strip() == "any" else int(part), ",", "2 or any,1"
        ),
        metavar="N|IN,OUT",
        help="the most trucks at a door; any for no limit on one side",
    )
    add(
        "--max-door-time",
        type=float,
        metavar="T",
        help="the longest that a door may work, not counting its waits",
    )
    add(
        "--split-at",
        type=float,
        metavar="Q",
        help="turn each truck with more freight into the fewest trailers of at most Q",
    )


def _add_times(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "the clock", "A time is a clock time such as 14:00, or a number from the day's start."
    ).add_argument
    add(
        "--trucks",
        action="append",
        metavar="FILE",
        help="a table of trucks' arrivals, departures and setups; may be repeated",
    )
    add("--day-start", metavar="TIME", help="when work can begin (default: the first arrival)")
    add("--shift", metavar="TIME", help="the shift's end, by which every truck must be done")
    add(
        "--setup",
        type=lambda text: text.split(","),
        metavar="T|IN,OUT",
        help="how long a truck holds its door besides handling, unless it has its own",
    )
    add("--loading", choices=LOADINGS, help="once all freight is there (default), or as it comes")
    add(
        "--times",
        choices=TIME_MODES,
        help="whether to use the times in a table of flows; "
        "or that 6.30 and 630 are clock times, or numbers",
    )
    add("--arrival-column", metavar="TITLE", help="of the trucks or the flows")
    add("--departure-column", metavar="TITLE", help="the same")


def _add_table_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the dock, for a table of flows").add_argument
    add("--doors", metavar="FILE|4x4", help="a door table, or the size of a straight dock")
    add("--spacing", type=float, metavar="D", help="between doors with no position (default 1)")
    add("--capacity", type=float, metavar="C", help="for each door that states none")
    add(
        "--slack", type=float, metavar="PERCENT", help="or: an even share of the freight, plus this"
    )
    add("--crossing", type=float, metavar="T", help="transfer time = T + P x distance (default 0)")
    add("--pace", type=float, metavar="P", help="(default 1)")
    add("--distances", metavar="FILE", help="a table of distances between doors")
    add("--allowed", metavar="FILE", help="a table of trucks and the doors that they may use")

    add = parser.add_argument_group("the rows of a list to plan for").add_argument
    add(
        "--where",
        action="append",
        metavar="COLUMN=VALUE",
        help="keep only these rows; repeat it for more values, or more columns",
    )
    add("--average-over", metavar="COLUMN", help="divide by the number of its days or values")
    add("--skip-incomplete", action="store_true", help="leave out rows that lack a truck")

    add = parser.add_argument_group("what a table leaves open").add_argument
    add("--from-column", metavar="TITLE", help="the column of inbound trucks")
    add("--to-column", metavar="TITLE", help="the column of outbound trucks")
    add("--lane-column", metavar="TITLE", help="a column with both, as in FROM-TO")
    add("--quantity-column", metavar="TITLE", help="the column of freight")
    add("--count-rows", action="store_true", help="each row is one unit of freight")
    add("--transpose", action="store_true", help="the matrix's columns are the inbound trucks")
    add("--sheet", metavar="NAME", help="the workbook's sheet of flows")
    add("--encoding", metavar="NAME", help="such as cp1250")
    add("--separator", metavar="MARK", help="between cells: one character, or tab")
    add("--decimal", metavar="MARK", help="the decimal mark: . or ,")


def add_objective(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--objective",
        choices=OBJECTIVES,
        default="total",
        help="the total time (the default); the finish of the last truck; or the longest delay, "
        "which alone lets trucks be late",
    )


def add_limits(parser: argparse.ArgumentParser, default_threads: str = "one per core") -> None:
    add = parser.add_argument_group("limits").add_argument
    add(
        "--time-limit",
        type=float,
        metavar="S",
        help=f"seconds (default: until the run stops gaining, and at most {DEFAULT_TIME_LIMIT:g})",
    )
    add("--gap", type=float, metavar="PERCENT", help="stop once the gap is this small")
    add("--threads", type=int, metavar="N", help=f"the most threads (default: {default_threads})")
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


def add_method(
    parser: argparse._ActionsContainer,
    choices: tuple[str, ...],
    takes_files: bool = False,
    default: str = "auto",
    meaning: str = "auto (the default) picks for itself; bp is branch-and-price without the sweep",
) -> None:
    listed = (*choices, "FILE.py:NAME") if takes_files else choices

    def known(text: str) -> str:
        if text not in choices and not (takes_files and ":" in text):
            raise argparse.ArgumentTypeError(
                f"invalid choice: {text!r} (choose from {', '.join(listed)})"
            )
        return text

    meaning += "; a file holds your own formulation" if takes_files else ""
    shown = [name for name in listed if name in MAIN_METHODS or name not in ENGINES]
    if len(shown) < len(listed):
        shown.append("ENGINE")
        meaning += "; --verbose lists the engines"
    metavar = "{" + ",".join(shown) + "}"
    parser.add_argument("--method", type=known, default=default, metavar=metavar, help=meaning)


def add_solver(parser: argparse.ArgumentParser, choices: tuple[str, ...]) -> None:
    parser.add_argument(
        "--solver", choices=choices, default="scip", help="for a compact model (default scip)"
    )


def add_rules(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--rule",
        action="append",
        default=[],
        metavar="FILE.py:NAME",
        help="a door rule, also as MODULE:NAME; may be repeated",
    )


def add_constraints(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--constraints",
        action="append",
        default=[],
        metavar="FILE.py:NAME",
        help="a function from the instance to rows that every plan must keep; may be repeated",
    )


def add_pricers(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--pricer",
        action="append",
        default=[],
        metavar="FILE.py:NAME",
        help="a stage of pricing ahead of the knapsack; may be repeated",
    )
    parser.add_argument(
        "--no-knapsack",
        dest="knapsack",
        action="store_false",
        help="let the given pricers replace the built-in one",
    )


def add_branch_and_price(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("branch-and-price", "Code may also be named as MODULE:NAME.")
    add_pricers(group)
    add = group.add_argument
    add("--branching", metavar="FILE.py:NAME", help="a branching rule to ask before our own")
    add(
        "--cuts",
        action="append",
        default=[],
        metavar="FILE.py:NAME",
        help="a function that finds cuts; may be repeated",
    )
    add(
        "--without",
        action="append",
        default=[],
        choices=SWITCHES + ENGINES,
        metavar="PART",
        help=f"leave out an engine, such as start or sweep, or a part of branch-and-price: "
        f"{', '.join(SWITCHES)}; may be repeated",
    )
    add(
        "--scip",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a parameter of SCIP, for a compact model too; display/verblevel=4 shows its log; "
        "may be repeated",
    )


def add_outputs(parser: argparse.ArgumentParser, suffixes: tuple[str, ...]) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON, and nothing else")
    if suffixes:
        parser.add_argument(
            "-o",
            "--output",
            action="append",
            default=[],
            metavar="FILE",
            help=f"also write this file: {', '.join(suffixes)}; may be repeated",
        )


def add_instance_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="a .json file to write (default: standard output)"
    )
