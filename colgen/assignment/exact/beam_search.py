"""Driving the sweep: build the tables, then make ever wider passes.

A narrow pass finds a good plan, whose cost prunes the next. The first that drops no label for want
of width is the proof.
"""

import math

from colgen.assignment.exact.deepening import settle
from colgen.assignment.exact.priced_dock import PricedDock
from colgen.dock.line import Line, capped_line
from colgen.dock.symmetry import is_own_mirror_image
from colgen.patterns.tables import MOST_SWEEP_TRUCKS
from colgen.run.budget import Budget
from colgen.run.state import Run
from colgen.sweep.backward import best_plan
from colgen.sweep.forward import Forward, Paths
from colgen.sweep.guide import TableGuide

SOURCE = "the sweep"

_WIDTHS = (64, 2048, 32_768, math.inf)


def can_sweep(line: Line) -> bool:
    return line.dock.most_trucks <= MOST_SWEEP_TRUCKS


def sweep_line(line: Line, run: Run) -> None:
    run.journal.enter("sweep")
    settle(run, lambda run, budget: _sweep(capped_line(line, run.dock), run, budget))


def _sweep(line: Line, run: Run, budget: Budget) -> None:
    dock = PricedDock(run, SOURCE, line.door_terms, line.error, budget)
    if run.bound.is_settled:
        return
    guide, halved = TableGuide(line, dock.chains, dock.packing), is_own_mirror_image(line.dock)
    for side in (0, 1):
        dock.deepening.prove(guide.tabulate(side, halved) + dock.packing.offset, by_search=False)
    forward = Forward(line, dock.chains, guide)
    for width in _WIDTHS:
        if run.bound.is_settled or _make_pass(dock, forward, width):
            return


def _make_pass(dock: PricedDock, forward: Forward, width: float) -> bool:
    """Return whether the pass saw every plan that could beat the best one."""
    threshold, offset = dock.deepening.last, dock.packing.offset
    try:
        for paths in forward.find_paths(threshold - offset, width):
            threshold = min(
                _offer_best(dock, paths, threshold), dock.deepening.tightened(threshold)
            )
    finally:
        dock.run.counters.labels = forward.n_labels
    dock.deepening.prove(min(threshold, forward.least_dropped + offset))
    return forward.least_dropped == math.inf


def _offer_best(dock: PricedDock, paths: Paths, threshold: float) -> float:
    """Offer the best plan along these paths, and return its cost."""
    workers, offset = dock.packing.workers, dock.packing.offset
    # Where workers are not counted, priced costs are true, and only the cheapest path matters.
    if not workers:
        threshold = paths.least_cost + offset
    # The way back sums in another order. Too much room costs only a few links.
    allowance = threshold - offset + 100 * dock.deepening.rounding(threshold)
    cost, doors = best_plan(dock.chains, paths.stages, workers, allowance)
    if doors is not None:
        dock.offer(doors)
    return cost + dock.fixed_cost if workers else threshold
