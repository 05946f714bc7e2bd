"""A way to solve, as one piece of text and as a job.

The text is a method, and then any options that change it: `bp-sections`, `tight@highs`,
`mine.py:build` or `bp --branching mine.py:rule`. A batch and the harness both compare these.
"""

import copy
import re
import shlex
from argparse import Namespace
from collections.abc import Sequence

import formulations
from colgen.batch.job import Job
from colgen.cli import arguments as declare
from colgen.cli import plugins, shared
from colgen.cli.parser import Parser
from colgen.model.validation import InputError, located, quoted
from colgen.run.options import ENGINES, METHODS

FORMS = "such as auto, bp-sections, tight@highs, FILE.py:NAME or 'bp --cuts FILE.py:NAME'"
# What follows a hyphen in bp-PART. An engine's name may hold a hyphen of its own.
_PART = re.compile(f"-({'|'.join(ENGINES)}|[^-]*)(?=-|$)")


def parse(text: str, shared_options: Namespace | None = None) -> Namespace:
    """The options of `solve` that the text stands for, on top of any that all variants share."""
    parser = Parser(add_help=False)
    declare.add_method(parser, METHODS + formulations.METHODS, takes_files=True)
    declare.add_solver(parser, formulations.SOLVERS)
    declare.add_branch_and_price(parser)
    with located(f"--methods {quoted(text)}"), plugins.apart():
        arguments = parser.parse_args(_flags_in(text), copy.copy(shared_options))
        shared.method(arguments)
        shared.limits(arguments)
    return arguments


def _flags_in(text: str) -> list[str]:
    method, dashes, rest = text.partition(" --")
    method, flags = method.strip(), []
    if on_solver := re.fullmatch(r"(.+)@(\w+)", method):
        method, flags = on_solver[1], ["--solver", on_solver[2]]
    if method.startswith("bp-") and ":" not in method:
        flags += [f"--without={part}" for part in _PART.findall(method)]
        method = "bp"
    words = shlex.shlex(dashes + rest, posix=True)
    words.whitespace_split, words.commenters, words.escape = True, "", ""  # for Windows' paths
    try:
        return [f"--method={method}", *flags, *words]
    except ValueError:
        raise InputError("a quotation mark is not closed") from None


def job_for(arguments: Namespace, limits: Sequence[str]) -> Job:
    """It lacks only its instance. `limits` are further flags."""
    is_ours = ":" not in arguments.method
    flags = ["--method", arguments.method] if is_ours else []
    flags += ["--solver", arguments.solver, *limits]
    flags += [] if arguments.knapsack else ["--no-knapsack"]
    flags += [f"--without={part}" for part in arguments.without]
    flags += [f"--scip={setting}" for setting in arguments.scip]
    references = {
        "--rule": getattr(arguments, "rule", []),
        "--constraints": getattr(arguments, "constraints", []),
        "--pricer": arguments.pricer,
        "--branching": [arguments.branching] if arguments.branching is not None else [],
        "--cuts": arguments.cuts,
        "--method": [] if is_ours else [arguments.method],
    }
    with plugins.apart(), shared.users_output_aside(arguments):
        packed = [plugins.pack(flag, name) for flag, names in references.items() for name in names]
    return Job(instance="", arguments=("solve", *flags), plugins=tuple(packed))
