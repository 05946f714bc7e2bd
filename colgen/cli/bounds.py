"""`colgen bounds`."""

import argparse
import math
import sys
import time

import attrs

from colgen.cli import arguments as declare
from colgen.cli import shared
from colgen.cli.live import add_verbose, live_display
from colgen.files import json_syntax
from colgen.model.instance import Instance
from colgen.model.result import OPTIMALITY_TOLERANCE, Result, Status
from colgen.model.validation import InputError
from colgen.report.summary import show_heading
from colgen.report.terminal import Terminal
from colgen.report.wording import percent, with_unit
from colgen.run.options import Options
from colgen.run.request import Request, StopSwitch
from colgen.solver.root import execute_root

SUMMARY = "set the LP bound of the paper's model beside ours"

_TITLES = {
    "ika_lp": "İKA LP",
    "tight_lp": "Tight LP",
    "pattern_lp": "Pattern LP",
    "section_lp": "Section LP",
    "root": "Root, before search",
}
# Of the time limit, for each compact LP.
_LP_SHARE = 0.2
# Of the time left. The section LP is solved last, as it starts from the best plan.
_SOLVE_SHARE = 0.75


def add_arguments(parser: argparse.ArgumentParser) -> None:
    declare.add_instance(parser)
    declare.add_limits(parser)
    declare.add_outputs(parser, ())
    add_verbose(parser)


def run(arguments: argparse.Namespace) -> int:
    options = shared.limits(arguments)
    instance = shared.read_instance(arguments)
    if instance.has_clock:
        raise InputError(
            f"{arguments.file}: bounds cannot take a clock, as its LPs know no order or times; "
            "solve gives a bound for such a day"
        )
    stop = StopSwitch()
    with stop.on_signals():
        bounds, result = _bounds(instance, options, stop, arguments)
        if arguments.json:
            outcome = {
                "objective": result.objective,
                "status": result.status,
                "reason": result.reason,
            }
            sys.stdout.write(json_syntax.dump({"version": json_syntax.VERSION} | bounds | outcome))
        else:
            _show(instance, bounds, result)
    return 0 if result.plan is not None else 1


def _bounds(
    instance: Instance, options: Options, stop: StopSwitch, arguments: argparse.Namespace
) -> tuple[dict[str, float | None], Result]:
    from colgen.branch_and_price.packable import MOST_SECTION_TRUCKS
    from formulations.framework import runner

    bounds: dict[str, float | None] = {}
    began = time.perf_counter()
    for_lp = attrs.evolve(options, time_limit=_LP_SHARE * options.time_limit)
    for name in ("ika", "tight"):
        request = Request(instance, for_lp, stop)
        with live_display(Terminal(sys.stderr), request, verbose=arguments.verbose) as display:
            bounds[f"{name}_lp"] = runner.lp_bound(request, name, display)

    def with_time_left(share: float) -> Request:
        time_left = max(0.0, options.time_limit - (time.perf_counter() - began))
        return Request(instance, attrs.evolve(options, time_limit=share * time_left), stop)

    is_small = max(instance.flows.shape) <= MOST_SECTION_TRUCKS
    request = with_time_left(_SOLVE_SHARE if is_small else 1)
    request = attrs.evolve(request, options=attrs.evolve(request.options, needs_root_bound=True))
    result = shared.solve_with_progress(request, "auto", arguments)
    bounds["pattern_lp"] = result.root_bound
    bounds["section_lp"] = _section_lp(with_time_left(1), result, arguments) if is_small else None
    # The run does not solve each of these LPs, and gives a little away on those that it does.
    before_search = result.statistics.bound_before_search
    bounds["root"] = before_search and max(filter(None, [before_search, *bounds.values()]))
    return bounds, result


def _section_lp(request: Request, result: Result, arguments: argparse.Namespace) -> float | None:
    if result.plan is None or result.objective is None:
        return None
    with live_display(Terminal(sys.stderr), request, verbose=arguments.verbose) as display:
        lp = execute_root(attrs.evolve(request, starts=[result.plan]), display, master="sections")
    if not lp.is_exact or lp.value is None:
        return None
    # Only rounding is hidden. Anything more must show, as it would be a fault.
    is_tight = math.isclose(lp.value, result.objective, rel_tol=OPTIMALITY_TOLERANCE)
    return min(lp.value, result.objective) if is_tight else lp.value


def _show(instance: Instance, bounds: dict[str, float | None], result: Result) -> None:
    ika, objective = bounds["ika_lp"], result.objective

    def row(title: str, value: float | None) -> tuple[str, str, str]:
        closed = None
        if value is not None and ika is not None and objective is not None and objective > ika:
            closed = (value - ika) / (objective - ika)
        return title, with_unit(instance, value), percent(closed)

    rows = [row(title, bounds[key]) for key, title in _TITLES.items()]
    rows.append(row("Optimum" if result.status is Status.OPTIMAL else "Best plan", objective))
    terminal = Terminal()
    show_heading(terminal, instance)
    terminal.table(("Bound", "Value", "Share of İKA's gap closed"), rows, "lrr")
    terminal.line()
    terminal.line("No plan takes less time than a bound, so the higher bound says more.", "dim")
    if result.reason:
        terminal.message(f"{result.status}: {result.reason}", "bold red")
    elif None in bounds.values():
        terminal.line("A bound shown as - was out of reach, for this dock or within the limits.")
