"""Constraint propagation: every rule in turn shrinks a node's domains, until none can."""

import math
from collections.abc import Callable

import numpy as np

from colgen.arrays import Bools2D, Floats
from colgen.dock.day import Day
from colgen.dock.numbered import Dock
from colgen.model.objectives import TOTAL
from colgen.model.timetable import DUE_MARGIN, ROUND_UP, time_at_door
from colgen.scheduling.propagation.domains import summarise_domains
from colgen.scheduling.propagation.energy import work_fits
from colgen.scheduling.propagation.node import UNRANKED, Node, Summary
from colgen.scheduling.propagation.sums import propagate_tardiness, propagate_total
from colgen.scheduling.propagation.time_windows import propagate_windows

_MOST_PASSES = 10
_MOST_STEPS_IN_A_PASS = 1e8  # it cannot be interrupted
_STEPS_IN_A_LONG_PASS = 1e6


def can_propagate(dock: Dock) -> bool:
    return _steps_in_a_pass(dock) <= _MOST_STEPS_IN_A_PASS


def _steps_in_a_pass(dock: Dock) -> int:
    n_jobs, n_doors = sum(dock.flows.shape), sum(dock.transfer.shape)
    n_lanes, n_crews = np.count_nonzero(dock.flows), max(s.rates.shape[1] for s in dock.sides)
    restricted = sum(int(side.usable[~side.usable.all(axis=1)].sum()) for side in dock.sides)
    return int((n_lanes + restricted + n_jobs * n_crews) * n_doors)


class Propagator:
    """Its summary is work space, so each engine needs its own."""

    def __init__(self, dock: Dock, day: Day, checkpoint: Callable[[], None] | None = None):
        self.dock, self.day, self.summary = dock, day, Summary.blank(day)
        self._checkpoint = checkpoint if _steps_in_a_pass(dock) > _STEPS_IN_A_LONG_PASS else None
        self.useful_crews = _useful_crews(dock, day)
        self.has_whole_times = dock.objective.needs_timetable and dock.has_whole_costs
        slowest = day.rates[day.rates < np.inf].max()
        longest_lag = day.arc_freight.max(initial=0) * day.transfer.max()
        durations = time_at_door(day.setup, day.loads, slowest).sum()
        self.horizon = 2 * float(day.release.max() + durations + longest_lag)  # no plan ends later
        self._latest_ends = (math.nan, day.deadline)  # for the last limit on the objective

    def root(self) -> Node:
        day, n_jobs = self.day, len(self.day.loads)
        rank, latest = np.full(n_jobs, UNRANKED), np.full(n_jobs, np.inf)
        return Node(day.usable, self.useful_crews, rank, day.release, day.release, latest).copy()

    def propagate(self, node: Node, most: float, extra: float = 0.0) -> bool:
        """To the plans whose objective is at most `most`, given that the rules add `extra`.

        Return false if there are none. Otherwise the summary is of what is left.
        """
        day, summary, objective = self.day, self.summary, self.dock.objective
        sums_ends = objective.needs_timetable and not objective.is_maximum
        most_total = (most if objective is TOTAL else day.most_total) * ROUND_UP - extra
        most_late = (most if sums_ends else day.most_tardiness) * ROUND_UP
        np.minimum(node.latest_end, self._latest_ends_for(most), out=node.latest_end)
        for passes_left in range(_MOST_PASSES, -1, -1):
            if self._checkpoint:
                self._checkpoint()
            if not summarise_domains(day, node, summary):
                return False
            if not passes_left:
                break
            if most_total < math.inf and not propagate_total(day, node, summary, most_total):
                return False
            if most_late < math.inf and not propagate_tardiness(day, node, most_late):
                return False
            if not propagate_windows(day, node, summary):
                return False
            if not summary.changes[0]:
                break
        return work_fits(day, node, summary, self.dock.workers_can_run_out)

    def _latest_ends_for(self, most: float) -> Floats:
        if most != self._latest_ends[0]:
            day, latest = self.day, np.minimum(self.day.deadline, self.horizon)
            if self.dock.objective.needs_timetable:
                lateness = np.floor(most) if self.has_whole_times else most
                latest = np.minimum(
                    latest, np.maximum(day.due_date + lateness, day.due_date * DUE_MARGIN)
                )
            self._latest_ends = most, latest * ROUND_UP
        return self._latest_ends[1]


def _useful_crews(dock: Dock, day: Day) -> Bools2D:
    """A crew that is no faster than a smaller one is of no use, unless a rule prefers it."""
    is_useful = np.isfinite(rates := day.least_rates)
    if not dock.rules:
        is_useful[:, 1:] &= rates[:, 1:] < np.minimum.accumulate(rates, axis=1)[:, :-1]
    is_useful[:, 0] = True
    return is_useful
