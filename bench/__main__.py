"""`python -m bench`: run studies, and exit with status 1 on a missed target or a contradiction."""

import argparse
import functools
import sys
from collections.abc import Sequence
from pathlib import Path

from bench import public_sets
from bench.audit import Contradiction
from bench.cases import SCENARIOS
from bench.harness import Bench, Settings
from bench.studies import (
    branch_and_price,
    days,
    frontier,
    grid,
    large_docks,
    paper,
    peers,
    planning_day,
    real_docks,
    time_limits,
    weak_spots,
)
from colgen import InputError
from colgen.cli.parser import Parser
from colgen.cli.variants import FORMS, parse
from colgen.model.option_names import flag_of
from colgen.report.wording import printable
from colgen.run.options import Options

_ANYWHERE = (
    *(grid.grid, paper.bounds, large_docks.scale, weak_spots.weak_spots),
    *(real_docks.real_docks, planning_day.planning_day, branch_and_price.tees),
)
_ON_PUBLIC_SETS = (
    *(paper.tables, peers.peers, peers.profile, frontier.frontier, frontier.reach),
    *(large_docks.set_b, large_docks.heuristic),
    *(branch_and_price.branch_and_price, branch_and_price.ablations, time_limits.time_limits),
)
_ON_DAYS = (
    *(days.days, days.days_public, days.days_small),
    *(days.days_plans, days.days_gaps, days.days_scale, days.days_patterns),
)
STUDIES = {study.__name__: study for study in (*_ANYWHERE, *_ON_PUBLIC_SETS, *_ON_DAYS)}


# Every study takes the other options. These are for those that are listed with them.
_TAKEN_BY = {
    "folder": ("grid", "bounds", "profile"),
    "methods": ("grid", "peers", "profile"),
    "scenarios": ("grid",),
    "only": tuple(name for name in STUDIES if name != "scale"),
    "time_limit": tuple(name for name in STUDIES if name != "time_limits"),
}


def _parser() -> Parser:
    listing = "\n".join(f"  {name:16} {study.__doc__}" for name, study in STUDIES.items())
    parser = Parser(
        prog="python -m bench",
        epilog=f"studies:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add_list = functools.partial(add, action="extend", nargs="+")
    takers = {option: f"for {', '.join(names)}" for option, names in _TAKEN_BY.items()}
    add("studies", nargs="*", default=["grid"], metavar="STUDY", help="(default grid)")
    add("--out", type=Path, default=Path("bench-output"), help="for rows and reports; resumes")
    add("--folder", type=Path, help=f"of instances, {takers['folder']}")
    add_list("--methods", metavar="METHOD", help=f"{takers['methods']}, {FORMS}")
    add_list("--scenarios", choices=SCENARIOS, help=f"{takers['scenarios']} (default sb)")
    add_list("--only", default=[], metavar="NAME", help="instances, such as 8x4S5")
    add("--time-limit", type=float, metavar="S", help="for each run, in place of the study's own")
    add("--threads", type=int, metavar="N", help="likewise")
    add("--memory-limit", type=float, metavar="GB", help="likewise")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--jobs", type=int, default=1, metavar="N", help="runs at once (default 1)")
    add("--scheduler", metavar="ADDRESS", help="of a Dask cluster to run on")
    return parser


def _require_sound(names: Sequence[str], settings: Settings) -> None:
    for name in names:
        if name not in STUDIES:
            raise InputError(f"there is no study {name}; there are {', '.join(STUDIES)}")
        for option, takers in _TAKEN_BY.items():
            if getattr(settings, option) not in (None, []) and name not in takers:
                raise InputError(f"{flag_of(option)}: the study {name} does not take it")
        needs_public_sets = STUDIES[name] in _ON_PUBLIC_SETS and settings.folder is None
        if needs_public_sets and not public_sets.are_available():
            raise InputError(f"{name}: {public_sets.ADVICE}")
    if settings.folder is not None and not settings.folder.is_dir():
        raise InputError(f"--folder: {settings.folder} is not a folder")
    for method in settings.methods or ():
        parse(method)
    if settings.jobs < 1:
        raise InputError("--jobs: must be at least 1")
    Options(
        time_limit=settings.time_limit, threads=settings.threads, memory_limit=settings.memory_limit
    )


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    try:
        arguments = vars(parser.parse_args(argv))
        names, settings = arguments.pop("studies"), Settings(**arguments)
        _require_sound(names, settings)
        with Bench(settings) as bench:
            for name in names:
                STUDIES[name](bench)
        bench.require_all_chosen()
    except (InputError, OSError) as error:
        parser.exit(2, f"{parser.prog}: error: {printable(str(error))}\n")
    except Contradiction as error:
        print(f"CONTRADICTION: {printable(str(error))}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Interrupted. The same command resumes.", file=sys.stderr)
        return 130
    if bench.misses:
        print(f"Missed: {printable('; '.join(bench.misses))}", file=sys.stderr)
    return 1 if bench.misses else 0


if __name__ == "__main__":
    sys.exit(main())
