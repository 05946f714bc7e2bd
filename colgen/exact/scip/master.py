"""The master problem: a column per door pattern, tied to the variables that SCIP branches on.

Every branching decision and every cut is stated on those variables. The duals of the linking rows
carry it to the columns, so pricing stays one knapsack per door and crew.
"""

from collections.abc import Callable
from typing import Any

import attrs
import numpy as np
from pyscipopt import Constraint, Model, Variable, quicksum

from colgen.arrays import Floats, Ints
from colgen.dock.numbered import NO_HOME, Dock, Placement, Solution
from colgen.exact.scip.session import Session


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
class Shipment:
    """Freight from one inbound truck: all that it carries, or a single lane."""

    origin: int
    destinations: Ints
    routes: list[list[Variable]]  # [inbound door][outbound door]: the share that goes that way


class Master:
    """A shipment per lane gives a stronger bound; a shipment per truck gives a smaller LP."""

    def __init__(self, session: Session, by_lane: bool, reports_wage: bool = False):
        self.session = session
        self.model = session.model
        self.dock = dock = session.run.dock
        self.by_lane = by_lane

        # [side][truck][door], with 0 where the truck cannot stand
        self.stands: list[list[list[Any]]] = [
            [[0] * side.n_doors for _ in side.loads] for side in dock.sides
        ]
        self.blocks = [
            self._add_door(number, door)
            for number, side in enumerate(dock.sides)
            for door in range(side.n_doors)
        ]
        for doors in self.stands[0] + self.stands[1]:
            self.model.addCons(quicksum(doors) == 1)  # (2), (3)
        self.at_home = limit_moves(self.model, dock, lambda s, m, i: self.stands[s][m][i])
        self.crew_counts = self._add_workers(reports_wage)
        self.shipments = [
            self._add_shipment(origin, destinations, freight[destinations])
            for origin, freight in enumerate(dock.flows)
            if freight.any()
            for destinations in np.flatnonzero(freight).reshape((-1, 1) if by_lane else (1, -1))
        ]

    def _add_door(self, number: int, door: int) -> DoorBlock:
        self.session.checkpoint()
        side, model = self.dock.sides[number], self.model
        trucks, crews = np.flatnonzero(side.usable[:, door]), side.crews_at(door)
        stands = [model.addVar(vtype="B") for _ in trucks]
        staffed = [model.addVar(vtype="B") for _ in crews]
        for truck, variable in zip(trucks, stands, strict=True):
            self.stands[number][truck][door] = variable
        model.addCons(quicksum(staffed) <= 1)  # at most one pattern
        links = [model.addCons(-variable == 0, modifiable=True) for variable in stands + staffed]
        return DoorBlock(number, door, trucks, crews, stands, staffed, links)

    def _add_workers(self, reports_wage: bool) -> list[Variable]:
        """Row (18), through the number of doors on each side that have at least h workers."""
        counts = []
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
                counts.append((size - smaller, count))
                smaller = size
        hired = quicksum(step * count for step, count in counts)
        # SCIP may turn a row into bounds and drop it, with its dual, unless it is modifiable.
        self.worker_row = self.model.addCons(hired <= self.dock.workers, modifiable=reports_wage)
        return [count for _, count in counts] if self.dock.workers_can_run_out else []

    def _add_shipment(self, origin: int, destinations: Ints, freight: Floats) -> Shipment:
        self.session.checkpoint()
        model, total = self.model, freight.sum()
        costs = self.session.scaled(total * self.dock.transfer).tolist()
        routes = [[model.addVar(obj=cost) for cost in row] for row in costs]
        for door, leaving in enumerate(routes):
            model.addCons(quicksum(leaving) == self.stands[0][origin][door])  # (6)
        shares = list(zip((freight / total).tolist(), destinations, strict=True))
        for door, arriving in enumerate(zip(*routes, strict=True)):
            wanted = quicksum(share * self.stands[1][truck][door] for share, truck in shares)
            model.addCons(quicksum(arriving) == wanted)  # (7)
        return Shipment(origin, destinations, routes)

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


def limit_moves(model: Model, dock: Dock, stands: Callable[[int, int, int], Any]) -> list[Any]:
    """Add the row for any limit on moves, to any model. Return its terms.

    `stands(side, truck, door)` is 1 if the truck stands there.
    """
    if dock.spare_moves is None:
        return []
    at_home = [
        stands(number, truck, home)
        for number, side in enumerate(dock.sides)
        for truck, home in enumerate(side.home.tolist())
        if home != NO_HOME
    ]
    model.addCons(quicksum(at_home) >= len(at_home) - dock.spare_moves)
    return at_home
