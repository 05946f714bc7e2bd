"""The pricer plugin, which runs a round over all doors and sections, and keeps its record."""

import math
import time
from collections.abc import Callable, Iterable
from typing import Any

from pyscipopt import SCIP_LPSOLSTAT, SCIP_RESULT, Pricer

from colgen.branch_and_price.master import Master
from colgen.branch_and_price.pricing.built_in import knapsack_pricer
from colgen.branch_and_price.pricing.door_columns import DoorColumns
from colgen.branch_and_price.pricing.section_columns import SectionColumns
from colgen.branch_and_price.terms import Terms
from colgen.dock.truck_sets import flows_by_byte
from colgen.model.result import Round
from colgen.model.rules import name_of
from colgen.run.ending import Ending, Stopped
from colgen.scip.session import guarded


class MasterPricer(Pricer):
    has_tree = True

    def __init__(self, master: Master):
        self.master, self.session, self.run = master, master.session, master.session.run
        options = self.run.options
        self.stages = [*options.pricers, *([knapsack_pricer] if options.knapsack else [])]
        self.doors: list[DoorColumns] = []
        self.sections: list[SectionColumns] = []
        self._terms = Terms(master)
        self._source = "the section columns" if master.sections else "the pattern bound"
        self._added: dict[str, int] = {}  # in this round, by pricer
        self._has_solved_root = False

    def include(self) -> None:
        self.session.model.includePricer(self, "columns", "door patterns and section columns")

    @guarded
    def pricerinit(self) -> dict[str, Any]:
        master = self.master
        self.doors = [DoorColumns(master, block) for block in master.blocks]
        if master.sections:
            sent = [flows_by_byte(master.dock.flows_from(side)) for side in (0, 1)]
            self.sections = [SectionColumns(master, block, sent) for block in master.sections]
        return {}

    @guarded
    def pricerfarkas(self) -> dict[str, Any]:
        """The LP is infeasible. Returning with no new column says that it must stay so."""
        if not self._add_incumbent_columns():
            self._price(farkas=True)
            self._record(None, None)
        return {"result": SCIP_RESULT.SUCCESS}

    @guarded
    def pricerredcost(self) -> dict[str, Any]:
        """Returning with no new column says that the LP is optimal over all columns."""
        model, is_root = self.model, self.model.getDepth() == 0
        value = model.getLPObjVal()
        self.before_pricing()
        # Each door and section takes one column, so the LP can fall by no more than their best.
        bound = value - self._price(farkas=False)
        if model.getLPSolstat() != SCIP_LPSOLSTAT.OPTIMAL:
            bound = -math.inf
        self._record(value, bound)
        if bound == -math.inf:
            return {"result": SCIP_RESULT.SUCCESS}
        if is_root:
            self.session.prove(bound, self._source)
            self._note_root_bound(bound)
        if is_root and not self._has_solved_root:
            if not any(self._added.values()):
                self._has_solved_root = True
                self.root_is_solved(max(0.0, value / self.master.scale))
            if self.needs_root_value:
                return {"result": SCIP_RESULT.SUCCESS}  # given a bound, SCIP might stop short of it
        return {"result": SCIP_RESULT.SUCCESS, "lowerbound": bound}

    @property
    def needs_root_value(self) -> bool:
        return not self.sections and self.run.bound.pattern_lp is None

    @property
    def _blocks(self) -> list[DoorColumns | SectionColumns]:
        return [*self.doors, *self.sections]

    def before_pricing(self) -> None:
        """For subclasses."""

    def root_is_solved(self, value: float) -> None:
        if not self.sections and self.run.bound.pattern_lp is None:
            self.run.bound.note_pattern_lp(value)

    def _note_root_bound(self, scaled: float) -> None:
        counters, bound = self.run.counters, scaled / self.master.scale
        if self.has_tree:
            counters.root_node_bound = min(
                max(bound, counters.root_node_bound or 0.0), self.run.best.objective
            )

    def _price(self, farkas: bool) -> float:
        """Try each kind of column's stages until one adds any. Return a cap on the gains.

        With no new column, every door needs a proof that it has none, or the search cannot go on.
        """
        self.run.counters.pricing_rounds += 1
        self._added = {}
        for door in self.doors:
            door.set_duals(farkas)
        for stage in self.stages:
            if self._run_stage(name_of(stage), lambda door, s=stage: door.price(s), self.doors):
                break
        if self.sections:
            allowed = self.master.allowed()
            for section in self.sections:
                section.set_duals(farkas, allowed)
            if not self._run_stage("section_guess", SectionColumns.guess, self.sections):
                self._run_stage("section_pricer", SectionColumns.price_exactly, self.sections)
        if not any(self._added.values()) and not all(door.is_exhausted for door in self.doors):
            raise Stopped(self.run.clock.limit_reached or Ending.RAN_DRY)
        return sum(block.most_gain for block in self._blocks)

    def _run_stage(self, name: str, price: Callable[..., None], blocks: Iterable[object]) -> int:
        """Return the number of columns that it added."""
        counters, began = self.run.counters, time.perf_counter()
        before = counters.columns
        for block in blocks:
            price(block)
        counters.pricer_seconds[name] += time.perf_counter() - began
        self._added[name] = self._added.get(name, 0) + counters.columns - before
        return counters.columns - before

    def _record(self, value: float | None, bound: float | None) -> None:
        run, scale = self.run, self.master.scale
        this = Round(
            number=run.counters.pricing_rounds,
            master="sections" if self.sections else "patterns",
            node=self.session.node,
            value=None if value is None else value / scale,
            bound=None if bound is None or bound == -math.inf else bound / scale,
            columns=self._added,
            seconds=run.clock.seconds,
        )
        run.counters.rounds.append(this)
        if run.options.on_round and value is not None:
            run.options.on_round(this, self._terms.lp())

    def _add_incumbent_columns(self) -> bool:
        """Start an empty master from the best plan, which makes its LP feasible at once."""
        incumbent = self.run.best.incumbent
        if incumbent is None or any(door.columns for door in self.doors):
            return False
        for block in self._blocks:
            block.add_from(incumbent.solution)
        return True
