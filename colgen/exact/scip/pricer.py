"""The pricer plugin, which runs the stages of pricing over all doors."""

import math
import time
from typing import Any

from pyscipopt import SCIP_LPSOLSTAT, SCIP_RESULT, Pricer

from colgen.exact.pricers.built_in import knapsack_pricer
from colgen.exact.scip.columns import DoorColumns
from colgen.exact.scip.master import Master
from colgen.exact.scip.session import guarded
from colgen.problem.rules import name_of
from colgen.run.ending import Ending, Stopped

SOURCE = "the pattern bound"


class PatternPricer(Pricer):
    def __init__(self, master: Master, root_deadline: float = math.inf):
        """It gives up if the root is still unsolved when the run is `root_deadline` old."""
        self.root_deadline = root_deadline
        self.master = master
        self.session = master.session
        options = self.session.run.options
        self.stages = [*options.pricers, *([knapsack_pricer] if options.knapsack else [])]
        self.doors: list[DoorColumns] = []

    @guarded
    def pricerinit(self) -> dict[str, Any]:
        self.doors = [DoorColumns(self.master, block) for block in self.master.blocks]
        return {}

    @guarded
    def pricerfarkas(self) -> dict[str, Any]:
        """The LP is infeasible. Returning with no new column says that it must stay so."""
        if not self._add_incumbent_columns():
            self._price(farkas=True)
        return {"result": SCIP_RESULT.SUCCESS}

    @guarded
    def pricerredcost(self) -> dict[str, Any]:
        """Returning with no new column says that the LP is optimal over all patterns."""
        run, model = self.session.run, self.model
        self.before_pricing()
        added, most_gain = self._price(farkas=False)
        if model.getLPSolstat() != SCIP_LPSOLSTAT.OPTIMAL or most_gain == math.inf:
            return {"result": SCIP_RESULT.SUCCESS}

        # A door takes at most one pattern, so the LP can fall by no more than each door's best.
        bound = model.getLPObjVal() - most_gain
        if model.getDepth() == 0:
            self.session.prove(bound, SOURCE)
        if run.bound.pattern_lp is not None:
            return {"result": SCIP_RESULT.SUCCESS, "lowerbound": bound}
        # SCIP would stop early at a good enough bound, but the first LP's value is to be reported.
        if not added:
            run.bound.note_pattern_lp(max(0.0, model.getLPObjVal() / self.session.scale))
            self.root_is_solved()
        return {"result": SCIP_RESULT.SUCCESS}

    def before_pricing(self) -> None:
        """For subclasses."""

    def root_is_solved(self) -> None:
        """For subclasses."""

    def _price(self, farkas: bool) -> tuple[bool, float]:
        """Try the stages until one adds a column. Return whether one did, and a cap on the gains.

        With no new column, every door needs a proof that it has none, or the search cannot go on.
        """
        run = self.session.run
        if self._is_too_slow():
            raise Stopped(Ending.SLOW_ROOT)
        run.counters.pricing_rounds += 1
        columns_before = run.counters.columns
        for door in self.doors:
            door.pose(farkas, self._is_too_slow)
        for stage in self.stages:
            began = time.perf_counter()
            for door in self.doors:
                door.consult(stage)
            run.counters.pricer_seconds[name_of(stage)] += time.perf_counter() - began
            if run.counters.columns > columns_before:
                break
        added = run.counters.columns > columns_before
        if not added and not all(door.is_exhausted for door in self.doors):
            gave_up = Ending.SLOW_ROOT if self._is_too_slow() else Ending.RAN_DRY
            raise Stopped(run.clock.limit_reached or gave_up)
        return added, sum(door.most_gain for door in self.doors)

    def _is_too_slow(self) -> bool:
        return not self.session.has_searched and self.session.run.clock.seconds > self.root_deadline

    def _add_incumbent_columns(self) -> bool:
        """Start an empty master from the best plan, which makes its LP feasible at once."""
        incumbent = self.session.run.best.incumbent
        if incumbent is None or any(door.columns for door in self.doors):
            return False
        for door in self.doors:
            door.add_from(incumbent.solution)
        return True
