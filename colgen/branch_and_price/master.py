"""The master problem: its columns, tied to the variables x and p that SCIP branches on.

Cuts, constraints and the built-in branching are stated on those variables. The duals of the linking
rows carry them to the columns, so pricing never changes.
"""

import itertools
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import attrs
import numpy as np
from pyscipopt import Constraint, Variable, quicksum

from colgen.arrays import Bools2D, Floats, Floats2D, Ints
from colgen.branch_and_price.layout import Fits, Layout, Section
from colgen.branch_and_price.pairings import MasterColumn, Pairings
from colgen.dock.numbered import Placement, Solution
from colgen.run.journal import NodeEvent
from colgen.scip.library import imply_bounds, let_age
from colgen.scip.session import Session
from colgen.scip.side_constraints import keep_constraints, limit_moves


@attrs.frozen(eq=False)
class DoorBlock:
    """One door's part of the master."""

    side: int
    door: int
    trucks: Ints  # those that can stand here
    crews: list[int]
    stands: list[Variable]  # x or y, for each of `trucks`
    staffed: list[Variable]  # p or q, for each of `crews`
    links: list[Constraint]  # for each of both: it equals the sum of the patterns that have it


@attrs.frozen(eq=False)
class SectionBlock:
    """One section's part of the master."""

    section: Section
    fits: Fits
    # For each truck, the inbound ones first: its share inside equals the columns that hold it.
    # The last row says that the columns add up to 1.
    links: list[Constraint]


@attrs.frozen(eq=False)
class Commodity:
    """Freight from one inbound truck, for one or more of its lanes."""

    origin: int
    destinations: Ints
    routes: list[list[Variable]]  # [inbound door][outbound door]: the share that goes that way


class Master:
    def __init__(self, session: Session, layout: Layout, reports_duals: bool = False):
        """SCIP may turn a row into bounds and drop it, with its dual, unless `reports_duals`."""
        self.session = session
        self.model = session.model
        self.dock = dock = session.run.dock
        self.layout = layout
        self.scale = session.scaling.factor

        # [side][truck][door], with 0 where the truck cannot stand
        self.stands: list[list[list[Any]]] = [
            [[0] * side.n_doors for _ in side.loads] for side in dock.sides
        ]
        self.blocks = [
            self._add_door(number, door)
            for number, side in enumerate(dock.sides)
            for door in range(side.n_doors)
        ]
        self.truck_rows = [
            self.model.addCons(quicksum(doors) == 1, modifiable=reports_duals)  # (2), (3)
            for doors in self.stands[0] + self.stands[1]
        ]
        self.at_home = limit_moves(self.model, dock, self.truck_at)
        keep_constraints(self.model, dock, self.truck_at, self.crew_at)
        self.crew_counts = self._add_workers(reports_duals)
        self.sections = list(map(self._add_section, layout.sections, layout.fits))
        self.partner_links = self._link_partners() if layout.sides else []
        self.commodities = [
            self._add_commodity(origin, destinations, freight[destinations], layout.rest)
            for origin, freight in enumerate(dock.flows)
            if layout.rest is not None
            for destinations in layout.commodities(freight)
        ]
        self.columns: list[MasterColumn] = []  # of doors and of sides
        self.pairings = Pairings(session, self.columns)

    def add_column(self, cost: float) -> Variable:
        """From inside the pricer. It is in no row yet."""
        variable: Variable = self.model.addVar(obj=cost, pricedVar=True)
        let_age(variable)
        self.session.run.counters.columns += 1
        return variable

    def note(self, event: str) -> None:
        """Tell the log what has become of the node that SCIP stands at."""
        self.session.run.counters.log.append(NodeEvent(self.session.node, event))

    def truck_at(self, side: int, truck: int, door: int) -> Any:
        return self.stands[side][truck][door]

    def crew_at(self, side: int, crew: int, door: int) -> Variable:
        block = self.blocks[side * self.dock.sides[0].n_doors + door]
        return block.staffed[block.crews.index(crew)]

    def _add_door(self, number: int, door: int) -> DoorBlock:
        self.session.checkpoint()
        side, model = self.dock.sides[number], self.model
        trucks, crews = np.flatnonzero(side.usable[:, door]), side.crews_at(door)
        costs = self.session.scaling.costs(
            side.loads[trucks] * self.layout.door_terms[number][door]
        )
        stands = [model.addVar(vtype="B", obj=cost) for cost in costs.tolist()]
        staffed = [model.addVar(vtype="B") for _ in crews]
        for truck, variable in zip(trucks, stands, strict=True):
            self.stands[number][truck][door] = variable
        model.addCons(quicksum(staffed) <= 1)  # at most one pattern
        links = [model.addCons(-variable == 0, modifiable=True) for variable in stands + staffed]
        # As free variables these stay basic, which saves 40% of the LP's iterations. Without side
        # columns and their smoothing, the duals then swing, and the pattern LP can stall.
        for variable in stands + staffed if self.layout.sides else ():
            imply_bounds(model, variable)
        return DoorBlock(number, door, trucks, crews, stands, staffed, links)

    def _add_workers(self, reports_duals: bool) -> dict[tuple[int, int], Variable]:
        """Row (18), through the number of doors that have at least h workers, by side and h."""
        counts, hired = {}, []
        for side in (0, 1):
            choices = [
                choice
                for block in self.blocks
                if block.side == side
                for choice in zip(block.crews, block.staffed, strict=True)
            ]
            smaller = 0
            for size in sorted({crew for crew, _ in choices}):
                self.session.checkpoint()
                count = self.model.addVar(vtype="I", ub=self.dock.sides[side].n_doors)
                self.model.addCons(count == quicksum(p for crew, p in choices if crew >= size))
                hired.append((size - smaller) * count)
                counts[side, size], smaller = count, size
        row = quicksum(hired) <= self.dock.workers
        self.worker_row = self.model.addCons(row, modifiable=reports_duals)
        return counts if self.dock.workers_can_run_out else {}

    def _add_section(self, section: Section, fits: Fits) -> SectionBlock:
        self.session.checkpoint()
        rows = [
            -quicksum(itertools.compress(doors, inside)) == 0
            for side, inside in zip(self.stands, section.doors, strict=True)
            for doors in side
        ]
        links = [self.model.addCons(row, modifiable=True) for row in (*rows, quicksum([]) == 1)]
        loads = np.concatenate([side.loads for side in self.dock.sides])
        self._box_duals(section.length * loads, links[:-1])
        return SectionBlock(section, fits, links)

    def _link_partners(self) -> list[list[Constraint]]:
        """By section and outbound truck: the inbound columns must agree with where it stands.

        A truck that waits at one section, and not at the next, stands at a door between them. Said
        this way, a column has about one entry for each truck.
        """
        sections, outbound = self.layout.sections, self.dock.sides[1]
        waiting = [~section.doors[1] for section in sections] + [np.zeros(outbound.n_doors, bool)]
        links: list[list[Constraint]] = []
        for section, (here, beyond) in zip(sections, itertools.pairwise(waiting), strict=True):
            self.session.checkpoint()
            rows = (-quicksum(itertools.compress(y, here & ~beyond)) == 0 for y in self.stands[1])
            links.append([self.model.addCons(row, modifiable=True) for row in rows])
            self._box_duals(section.length * outbound.loads, *links[:-3:-1])
        return links

    def _box_duals(self, costs: Floats, *rows: list[Constraint]) -> None:
        """Let a truck disagree with a section's columns, at the cost of all its freight crossing.

        No plan gains by that. It keeps the duals small, and a child's first LP feasible. A truck
        inside counts for 1 in its first row, and for −1 in any second.
        """
        if "stabilisation" in self.session.run.options.without:
            return
        for cost, *links in zip((self.scale * costs).tolist(), *rows, strict=True):
            for sign in (1, -1):
                slack = self.model.addVar(obj=cost)
                for link, weight in zip(links, (sign, -sign), strict=False):
                    self.model.addConsCoeff(link, slack, weight)

    def _add_commodity(
        self, origin: int, destinations: Ints, freight: Floats, transfer: Floats2D
    ) -> Commodity:
        self.session.checkpoint()
        model, total = self.model, freight.sum()
        costs = self.session.scaling.costs(total * transfer, freight.min() / total).tolist()
        routes = [[model.addVar(obj=cost) for cost in row] for row in costs]
        for door, leaving in enumerate(routes):
            model.addCons(quicksum(leaving) == self.stands[0][origin][door])  # (6)
        shares = list(zip((freight / total).tolist(), destinations, strict=True))
        for door, arriving in enumerate(zip(*routes, strict=True)):
            wanted = quicksum(share * self.stands[1][truck][door] for share, truck in shares)
            model.addCons(quicksum(arriving) == wanted)  # (7)
        return Commodity(origin, destinations, routes)

    def shares(self) -> list[Floats2D]:
        """By side, [truck, door]: in the LP that SCIP stands at."""
        return self._read(Variable.getLPSol)

    def allowed(self) -> list[Bools2D]:
        """By side, [truck, door]: at the node that SCIP stands at."""
        return [bounds > 0.5 for bounds in self._read(Variable.getUbLocal)]

    def _read(self, value: Callable[[Variable], float]) -> list[Floats2D]:
        tables = [np.zeros(side.usable.shape) for side in self.dock.sides]
        for table, side, variables in zip(tables, self.dock.sides, self._solving, strict=True):
            table[side.usable] = read(value, variables)
        return tables

    @cached_property
    def _solving(self) -> list[list[Variable]]:
        """By side: SCIP's working copies of `stands`."""
        return [
            [self.model.getTransformedVar(x) for doors in side for x in doors if is_variable(x)]
            for side in self.stands
        ]

    def solution(self, values: Any) -> Solution:
        """The plan in one of SCIP's solutions. A crew left at an empty door is dropped."""
        inbound, outbound = placements = [Placement.blank(side) for side in self.dock.sides]
        for block in self.blocks:
            door_of, crews = placements[block.side]
            present = [values[variable] > 0.5 for variable in block.stands]
            if any(present):
                door_of[block.trucks[present]] = block.door
                crews[block.door] = block.crews[np.argmax([values[p] for p in block.staffed])]
        return inbound, outbound


def is_variable(stands: Any) -> bool:
    return isinstance(stands, Variable)


def read(value: Callable[[Any], float], items: Sequence[Any]) -> Floats:
    """With one of PySCIPOpt's compiled getters, the whole loop stays out of Python."""
    return np.fromiter(map(value, items), np.float64, len(items))
