"""What several commands do with their shared options."""

import sys
from argparse import Namespace
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext, redirect_stdout, suppress
from pathlib import Path
from typing import Any

import attrs

from colgen.cli import plugins, scip
from colgen.cli.live import live_display
from colgen.files import json_instance, reading, writing
from colgen.files.tables.averaging import Average
from colgen.files.tables.notes import WARNING
from colgen.files.tables.options import TableOptions
from colgen.model.instance import Instance
from colgen.model.option_names import flag_of, naming_flags
from colgen.model.plan import Plan
from colgen.model.rates import CrewOptions
from colgen.model.result import Result
from colgen.model.validation import InputError, located
from colgen.report.terminal import Terminal
from colgen.report.wording import printable
from colgen.run.options import METHODS, Options
from colgen.run.request import Request
from colgen.solver.solve import execute
from colgen.studies.series import Series

Method = str | Callable[..., object]


def crew_options(arguments: Namespace) -> CrewOptions:
    given = _given(arguments, CrewOptions)
    with naming_flags():
        options = CrewOptions(**given)
    if not any(len(rates or ()) == 1 for rates in (options.unload_rates, options.load_rates)):
        for name in sorted(given.keys() & {"speedup", "max_crew", "round_rates"}):
            notify(f"colgen: note: {flag_of(name)} has no effect, as no rate is a single number")
    return options


def table_options(arguments: Namespace) -> TableOptions:
    given = _given(arguments, TableOptions)
    given["wants_clock"] = getattr(arguments, "objective", "total") != "total"
    with naming_flags():
        return TableOptions(**given)


def limits(arguments: Namespace) -> Options:
    def code(name: str) -> list[object]:
        return [plugins.load(f"--{name}", each) for each in getattr(arguments, name, ())]

    with users_output_aside(arguments):
        loaded: dict[str, Any] = {
            "rules": code("rule"),
            "constraints": code("constraints"),
            "pricers": code("pricer"),
            "cuts": code("cuts"),
        }
        if getattr(arguments, "branching", None) is not None:
            loaded["branching"] = plugins.load("--branching", arguments.branching)
    if not getattr(arguments, "knapsack", True) and not loaded["pricers"]:
        raise InputError("--no-knapsack: it needs a --pricer in its place")
    loaded["scip"] = scip.parameters(getattr(arguments, "scip", ()))
    with naming_flags():
        return Options(**_given(arguments, Options) | loaded)


def method(arguments: Namespace) -> Method:
    """Its name, or the function of an outside formulation."""
    name: str = arguments.method
    if name in METHODS and arguments.solver != "scip":
        raise InputError(
            f"--solver: {arguments.solver} needs a compact model, such as --method tight"
        )
    with users_output_aside(arguments):
        return plugins.load("--method", name) if ":" in name else name


def users_output_aside(arguments: Namespace) -> AbstractContextManager[object]:
    """What the user's code prints must not spoil the JSON."""
    return redirect_stdout(sys.stderr) if getattr(arguments, "json", False) else nullcontext()


def read_instance(arguments: Namespace) -> Instance:
    crews, tables = crew_options(arguments), table_options(arguments)
    return reading.read_instance(arguments.file, crews, tables, notify)


def read_with_average(arguments: Namespace) -> tuple[Instance, Average | None]:
    crews, tables = crew_options(arguments), table_options(arguments)
    return reading.read_with_average(arguments.file, crews, tables, notify)


def warn_of_days(
    average: Average | None, instance: Instance, plan: Plan | None, objective: str
) -> None:
    if average and plan and (warning := average.warning(instance, plan, objective)):
        notify(f"{WARNING}{warning}.")


def read_plan(path: str, instance: Instance, arguments: Namespace, partial: bool = False) -> Plan:
    return reading.read_any_plan(path, instance, table_options(arguments), notify, partial)


def require_writable(
    outputs: Sequence[str], suffixes: Sequence[str], arguments: Namespace, files: Sequence[str] = ()
) -> None:
    """Refuse a bad output path before any work is done, and any path that is also read."""
    inputs = [
        *(files or [arguments.file]),
        *(getattr(arguments, plan, None) for plan in ("baseline", "keep")),
        *table_options(arguments).files(),
    ]
    for output in outputs:
        for source in filter(None, inputs):
            with suppress(OSError):
                if Path(output).samefile(source):
                    raise InputError(f"{output}: this is an input, and will not be overwritten")
        writing.require_writable(output, suffixes)


def emit_instance(instance: Instance, output: str | None) -> None:
    if output is None:
        sys.stdout.write(json_instance.dump(instance))
    else:
        writing.write(instance, output)


def solve_with_progress(
    request: Request,
    method: Method,
    arguments: Namespace,
    title: str = "",
    lists_rounds: bool = False,
) -> Result:
    # A live line would write over SCIP's log.
    is_live = not any(name.startswith("display/") for name in request.options.scip)
    terminal = Terminal(sys.stderr)
    with (
        located(arguments.file),
        naming_flags(attrs.fields_dict(Options)),
        scip.log_aside() if request.options.scip else nullcontext(),
        users_output_aside(arguments),
        live_display(terminal, request, title, arguments.verbose, lists_rounds, is_live) as display,
    ):
        if isinstance(method, str) and method in METHODS:
            return execute(request, method, display)
        from formulations.framework import runner

        return runner.solve(request, method, getattr(arguments, "solver", "scip"), display)


def series(arguments: Namespace) -> Series:
    """Its solves and their output belong inside `stop.on_signals`, so that no result is lost."""
    return Series(
        limits(arguments),
        lambda request, title: solve_with_progress(request, arguments.method, arguments, title),
    )


def notify(message: str) -> None:
    print(printable(message), file=sys.stderr)


def _given(arguments: Namespace, options: type[attrs.AttrsInstance]) -> dict[str, Any]:
    values = {name: getattr(arguments, name, None) for name in attrs.fields_dict(options)}
    return {name: value for name, value in values.items() if value is not None}
