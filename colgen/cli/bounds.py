"""`colgen bounds`."""

import argparse
import math
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import attrs

from colgen.cli import arguments as declare
from colgen.cli import inputs, shared
from colgen.cli.live import add_verbose, live_display
from colgen.files import findings, json_syntax
from colgen.model.instance import Instance
from colgen.model.result import OPTIMALITY_TOLERANCE, MasterKind, Result
from colgen.model.validation import InputError, located
from colgen.report.bounds import SOURCES, Bounds, BoundsOfMany, show_bounds
from colgen.report.table import show_table
from colgen.report.terminal import Terminal
from colgen.run.display import Display
from colgen.run.ending import Ending
from colgen.run.options import Options
from colgen.run.request import Request, StopSwitch
from colgen.solver.root import execute_root

SUMMARY = "set the LP bound of the paper's model beside ours"

# Each step may take this share of the time that is left, and passes on what it does not use. The
# masters come last, as they start from the best plan, and the slowest of them is the very last.
_COMPACT_SHARE = 0.2
_SOLVE_SHARE = 0.75
_MASTER_SHARE = 0.5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    declare.add_instance(parser, many=True)
    declare.add_limits(parser)
    declare.add_rules(parser)
    declare.add_constraints(parser)
    declare.add_pricers(parser)
    declare.add_outputs(parser, findings.SUFFIXES)
    add_verbose(parser)


def run(arguments: argparse.Namespace) -> int:
    options = shared.limits(arguments)
    sources = inputs.sources(arguments)
    shared.require_writable(arguments.output, findings.SUFFIXES, arguments, sources)
    # What is printed depends on the command, and not on how many files a folder happens to hold.
    is_one = arguments.files == sources and len(sources) == 1
    return (
        _of_one(sources[0], options, arguments) if is_one else _of_many(sources, options, arguments)
    )


def _of_one(source: str, options: Options, arguments: argparse.Namespace) -> int:
    arguments = _for_file(arguments, source)
    instance = _read(arguments)
    stop = StopSwitch()
    with stop.on_signals():
        bounds = Bounds(source, _Study(instance, options, stop, arguments).document())
        try:
            findings.write(BoundsOfMany([bounds]), arguments.output)
        finally:
            if arguments.json:
                sys.stdout.write(json_syntax.dump(bounds.document))
            else:
                show_bounds(Terminal(), instance, bounds)
    return 0 if bounds.objective is not None else 1


def _of_many(sources: list[str], options: Options, arguments: argparse.Namespace) -> int:
    """Whatever ends it, the files that are done are delivered."""
    shared.crew_options(arguments)  # to refuse a bad one now
    rows = [Bounds(source, {}, "it was not reached") for source in sources]
    stop = StopSwitch()
    with stop.on_signals(), ExitStack() as deliveries:
        deliveries.callback(_show_many, rows, arguments)
        deliveries.callback(findings.write, BoundsOfMany(rows), arguments.output)
        for number, source in enumerate(sources):
            if stop.cause:
                break
            own = _for_file(arguments, source)
            try:
                rows[number] = Bounds(source, _Study(_read(own), options, stop, own).document())
            except InputError as error:
                rows[number] = Bounds(source, {}, str(error).removeprefix(f"{source}: "))
            shared.notify(f"[{number + 1}/{len(sources)}] {source}: {rows[number].status}")
    if stop.interruption:
        raise stop.interruption
    return 0 if all(row.objective is not None for row in rows) else 1


def _show_many(rows: list[Bounds], arguments: argparse.Namespace) -> None:
    if arguments.json:
        failed = dict.fromkeys((*SOURCES, "root", "root_by", "objective", "status", "reason"))
        documents = [
            {"input": row.source, "version": json_syntax.VERSION}
            | dict(row.document or failed, status=row.status, error=row.error)
            for row in rows
        ]
        sys.stdout.write(json_syntax.dump(documents))
        return
    terminal = Terminal()
    for table in BoundsOfMany(rows).tables():
        show_table(terminal, table)
        terminal.line()
    for row in rows:
        if cause := row.error or row.document["reason"]:
            terminal.message(f"{row.source}: {row.status}: {cause}", "red")


def _for_file(arguments: argparse.Namespace, source: str) -> argparse.Namespace:
    return argparse.Namespace(**vars(arguments), file=source)


def _read(arguments: argparse.Namespace) -> Instance:
    instance = shared.read_instance(arguments)
    if instance.has_clock:
        raise InputError(
            f"{arguments.file}: bounds cannot take a clock, as its LPs know no order or times; "
            "solve gives a bound for such a day"
        )
    return instance


@attrs.frozen
class _Study:
    """The bounds of one instance, which share one time limit."""

    instance: Instance
    options: Options
    stop: StopSwitch
    arguments: argparse.Namespace
    began: float = attrs.field(factory=time.perf_counter)

    def document(self) -> dict[str, Any]:
        from colgen.branch_and_price.packable import MOST_SECTION_TRUCKS

        bounds: dict[str, float | None] = dict.fromkeys(SOURCES)
        for name in ("ika", "tight"):
            bounds[f"{name}_lp"] = self._compact_lp(name)
        is_small = max(self.instance.flows.shape) <= MOST_SECTION_TRUCKS
        request = self._request(_SOLVE_SHARE if is_small else 1, needs_root_bound=True)
        result = shared.solve_with_progress(request, "auto", self.arguments)
        bounds["pattern_lp"] = result.root_bound
        if result.plan is not None and (is_small or result.root_bound is not None):
            bounds["side_lp"] = self._master_lp("sides", _MASTER_SHARE, result)
            bounds["root_node_bound"] = self._root_node(_MASTER_SHARE, result)
            bounds["section_lp"] = self._master_lp("sections", 1, result)
        root, source = _best_before_search(result, bounds)
        return {
            "version": json_syntax.VERSION,
            **bounds,
            "root": root,
            "root_by": source,
            "objective": result.objective,
            "status": result.status,
            "reason": result.reason,
        }

    def _request(self, share: float, **changes: Any) -> Request:
        left = max(0.0, self.options.time_limit - (time.perf_counter() - self.began))
        options = attrs.evolve(self.options, time_limit=share * left, **changes)
        return Request(self.instance, options, self.stop)

    def _compact_lp(self, name: str) -> float | None:
        from formulations.framework import runner

        # It has no patterns. A rule only adds cost, so a bound that leaves it out still holds.
        request = self._request(_COMPACT_SHARE, rules=(), pricers=(), knapsack=True)
        with self._displayed(request) as display:
            return runner.lp_bound(request, name, display)

    def _master_lp(self, master: MasterKind, share: float, best: Result) -> float | None:
        request = attrs.evolve(self._request(share), starts=[best.plan] if best.plan else [])
        with self._displayed(request) as display:
            lp = execute_root(request, display, master)
        return _without_rounding(lp.value, best) if lp.is_exact else None

    def _root_node(self, share: float, best: Result) -> float | None:
        """That of `--method bp`. It gets no start, since a better plan would let it drop more."""
        request = self._request(share, scip={"limits/nodes": 1})
        work = shared.solve_with_progress(request, "bp", self.arguments).statistics
        if work.stopped_by not in (None, Ending.SCIP.value):
            return None
        # The pattern LP may have settled the run before there was a root.
        bound = work.bound_before_search if work.root_node_bound is None else work.root_node_bound
        return _without_rounding(bound, best)

    @contextmanager
    def _displayed(self, request: Request) -> Iterator[Display]:
        with (
            located(self.arguments.file),
            shared.users_output_aside(self.arguments),
            live_display(Terminal(sys.stderr), request, verbose=self.arguments.verbose) as display,
        ):
            yield display


def _without_rounding(bound: float | None, best: Result) -> float | None:
    """A bound that is further above the plan must show, as it would be a fault."""
    if bound is None or best.objective is None:
        return bound
    is_tight = math.isclose(bound, best.objective, rel_tol=OPTIMALITY_TOLERANCE)
    return min(bound, best.objective) if is_tight else bound


def _best_before_search(
    result: Result, bounds: dict[str, float | None]
) -> tuple[float | None, str | None]:
    """With its source. The run does not solve each LP, and gives a little away on those it does."""
    own = result.statistics.bound_before_search
    if not own:
        return own, None
    best = max(filter(None, [own, *bounds.values()]))
    least = best * (1 - OPTIMALITY_TOLERANCE)
    # Of several that are as good, the simplest is named.
    sources = (SOURCES[key] for key, value in bounds.items() if (value or 0) >= least)
    return best, next(sources, result.statistics.bound_before_search_by)
