"""The pricer plugin, which runs a round for each kind of column, and keeps its record."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pyscipopt import SCIP_LPSOLSTAT, SCIP_RESULT, Pricer

from colgen.branch_and_price.master import Master
from colgen.branch_and_price.pricing.built_in import knapsack_pricer
from colgen.branch_and_price.pricing.door_columns import DoorColumns
from colgen.branch_and_price.pricing.section_columns import SectionColumns
from colgen.branch_and_price.pricing.side_columns import SideColumns
from colgen.branch_and_price.terms import Terms
from colgen.dock.truck_sets import flows_by_byte
from colgen.model.result import Round
from colgen.model.rules import name_of
from colgen.run.ending import Ending, Stopped
from colgen.run.state import finite
from colgen.scip.session import guarded

_SOURCES = {
    "patterns": "the pattern bound",
    "sections": "the section columns",
    "sides": "the side columns",
}


class MasterPricer(Pricer):
    has_tree = True

    def __init__(self, master: Master):
        self.master, self.session, self.run = master, master.session, master.session.run
        options, self._kind = self.run.options, master.layout.kind
        has_knapsack = options.knapsack and self._kind != "sides"
        self.stages = [*options.pricers, *([knapsack_pricer] if has_knapsack else [])]
        self.doors: list[DoorColumns] = []
        self.sections: list[SectionColumns] = []
        self.sides: SideColumns | None = None
        self._terms = Terms(master)
        self._added: dict[str, int] = {}  # in this round, by pricer
        self._has_solved_root = False

    def include(self) -> None:
        self.session.model.includePricer(self, "columns", "of doors, sections and sides")

    @guarded
    def pricerinit(self) -> dict[str, Any]:
        master = self.master
        if self.stages:
            self.doors = [DoorColumns(master, block) for block in master.blocks]
        if master.sections:
            sent = [flows_by_byte(master.dock.flows_from(side)) for side in (0, 1)]
            self.sections = [SectionColumns(master, block, sent) for block in master.sections]
        if master.layout.sides:
            self.sides = SideColumns(master, master.layout.sides, self.has_tree)
        return {}

    @guarded
    def pricerfarkas(self) -> dict[str, Any]:
        """The LP is infeasible. Returning with no new column says that it must stay so."""
        if not self._add_incumbent_columns():
            self._price(None)
            self._record(None, -math.inf)
        return {"result": SCIP_RESULT.SUCCESS}

    @guarded
    def pricerredcost(self) -> dict[str, Any]:
        """Returning with no new column says that the LP is optimal over all columns."""
        value, is_root = self.model.getLPObjVal(), self.model.getDepth() == 0
        self.before_pricing()
        bound = self._price(value)
        if is_root and bound > -math.inf:
            self._prove_at_root(bound)
        self._record(value, bound)
        if bound == -math.inf:
            return {"result": SCIP_RESULT.SUCCESS}
        if is_root and not self._has_solved_root:
            if not any(self._added.values()):
                self._has_solved_root = True
                self.root_is_solved(max(0.0, value / self.master.scale))
            if self.needs_root_value:
                return {"result": SCIP_RESULT.SUCCESS}  # given a bound, SCIP might stop short of it
        if self.sides and self.sides.is_ripe:
            with self._stage("enumeration"):
                bound = self.sides.close()
        return {"result": SCIP_RESULT.SUCCESS, "lowerbound": bound}

    @property
    def needs_root_value(self) -> bool:
        return self._kind == "patterns" and self.run.bound.pattern_lp is None

    def before_pricing(self) -> None:
        """For subclasses."""

    def root_is_solved(self, value: float) -> None:
        if self._kind == "patterns" and self.run.bound.pattern_lp is None:
            self.run.bound.note_pattern_lp(value)

    def _prove_at_root(self, scaled: float) -> None:
        self.session.prove(scaled, _SOURCES[self._kind])
        if self.has_tree and not self.session.has_searched:
            counters, best, bound = self.run.counters, self.run.best, scaled / self.master.scale
            bound = best.objective if bound >= best.cutoff else bound
            counters.root_node_bound = finite(max(bound, counters.root_node_bound or 0.0))

    def _price(self, value: float | None) -> float:
        """Run a round for an LP of this value, or an infeasible one. Return a bound on the node."""
        self.run.counters.pricing_rounds += 1
        self._added, farkas = {}, value is None
        if self.model.getLPSolstat() != SCIP_LPSOLSTAT.OPTIMAL:
            value = None  # its duals still tell of columns, but give no bound
        for door in self.doors:
            door.set_duals(farkas)
        if self.sides:
            return self._price_sides(self.sides, value, farkas)
        most_gain = self._price_doors_and_sections(farkas)
        # Each door and section takes one column, so the LP can fall by no more than their best.
        return -math.inf if value is None else value - most_gain

    def _price_doors_and_sections(self, farkas: bool) -> float:
        """Try each kind of column's stages until one adds any. Return a cap on the gains.

        With no new column, every door needs a proof that it has none, or the search cannot go on.
        """
        for pricer in self.stages:
            with self._stage(name_of(pricer)):
                for door in self.doors:
                    door.price(pricer)
            if self._added[name_of(pricer)]:
                break
        if self.sections:
            allowed = self.master.allowed()
            with self._stage("section_guess"):
                for section in self.sections:
                    section.set_duals(farkas, allowed)
                    section.guess()
            if not self._added["section_guess"]:
                with self._stage("section_pricer"):
                    for section in self.sections:
                        section.price_exactly()
        if not any(self._added.values()) and not all(door.is_exhausted for door in self.doors):
            raise Stopped(self.run.clock.limit_reached or Ending.RAN_DRY)
        return sum(block.most_gain for block in self.doors) + sum(
            section.most_gain for section in self.sections
        )

    def _price_sides(self, sides: SideColumns, value: float | None, farkas: bool) -> float:
        """The caller's pricers offer patterns, around which whole sides are built."""
        for pricer in self.stages:
            with self._stage(name_of(pricer)):
                offers = [(door.block, each) for door in self.doors for each in door.find(pricer)]
                sides.add_with(offers, farkas)
            if self._added[name_of(pricer)]:
                break
        with self._stage("side_pricer"):
            if value is not None:
                return sides.price(value)
            sides.price_plainly(farkas)
        return -math.inf

    @contextmanager
    def _stage(self, name: str) -> Iterator[None]:
        """Count the time and the columns of what runs inside."""
        counters, began = self.run.counters, time.perf_counter()
        before = counters.columns
        yield
        counters.pricer_seconds[name] += time.perf_counter() - began
        self._added[name] = self._added.get(name, 0) + counters.columns - before

    def _record(self, value: float | None, bound: float) -> None:
        run, scale, now = self.run, self.master.scale, self.run.progress()
        this = Round(
            number=run.counters.pricing_rounds,
            master=self._kind,
            node=self.session.node,
            value=None if value is None else value / scale,
            bound=None if value is None else finite(min(bound, value) / scale),
            columns=dict(self._added),
            seconds=now.seconds,
            incumbent=now.objective,
            global_bound=now.bound,
        )
        run.counters.log.append(this)
        if run.options.on_round and value is not None:
            run.options.on_round(this, self._terms.lp())

    def _add_incumbent_columns(self) -> bool:
        """Start an empty master from the best plan, which makes its LP feasible at once."""
        incumbent = self.run.best.incumbent
        if incumbent is None or self.master.columns:
            return False
        if self.sides:
            self.sides.add_from(incumbent.solution)
        else:
            for door in self.doors:
                door.add_from(incumbent.solution)
            for section in self.sections:
                section.add_from(incumbent.solution)
        return bool(self.master.columns)
