"""The assignment MIP, where transfer is linear: a variable per truck, door and crew."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, Variable, quicksum

from colgen.arrays import Floats, Floats2D
from colgen.assignment.exact.generalised.assignment import most_trucks
from colgen.assignment.exact.generalised.crews import useful_crews
from colgen.assignment.exact.generalised.linear_transfer import LinearTransfer
from colgen.dock.numbered import Dock, Placement, Solution
from colgen.dock.side import DockSide
from colgen.run.ending import Ending
from colgen.run.options import Options
from colgen.run.state import Run
from colgen.scip.refinement import solve_and_refine
from colgen.scip.session import Session, allowed_memory
from colgen.scip.side_constraints import NoGood, exclude, keep_constraints, limit_moves

SOURCE = "the linear model"

_MOST_VARIABLES = 60_000  # beyond that, the first LP takes most of a run
_BYTES_PER_VARIABLE = 6000  # in Python, SCIP and the LP solver together
# Of a door's capacity. SCIP cannot tell a smaller share from 0, so it is left out of the row.
_LEAST_SHARE = 1e-6


def assignment_mip_fits(dock: Dock, options: Options) -> bool:
    n_variables = sum(
        int(side.usable[:, door].sum()) * len(useful_crews(dock, side, door))
        for side in dock.sides
        for door in range(side.n_doors)
    )
    return n_variables <= min(_MOST_VARIABLES, allowed_memory(options) / _BYTES_PER_VARIABLE)


def solve_assignment_mip(run: Run, transfer: LinearTransfer) -> Ending:
    """Settle the run, or stop at a limit."""
    run.clock.checkpoint()
    run.journal.enter("linear model")
    return solve_and_refine(
        run, SOURCE, lambda session, no_goods: _AssignmentMIP(session, transfer).solve(no_goods)
    )


class _StaffedDoor(NamedTuple):
    """A door with one of its crews."""

    stands: dict[int, Variable]  # by truck
    staffed: Any  # a variable, or 1 where workers cannot run out


class _AssignmentMIP:
    def __init__(self, session: Session, transfer: LinearTransfer):
        self.session, self.model, self.dock = session, session.model, session.run.dock
        self.doors: dict[tuple[int, int], dict[int, _StaffedDoor]] = {}  # by side, door and crew
        for number, costs in enumerate(transfer):
            self._add_side(number, costs)
        if self.dock.workers_can_run_out:
            hired = (h * door.staffed for by in self.doors.values() for h, door in by.items())
            self.model.addCons(quicksum(hired) <= self.dock.workers)
        limit_moves(self.model, self.dock, self._truck_at)
        keep_constraints(self.model, self.dock, self._truck_at, self._crew_at)

    def solve(self, no_goods: Sequence[NoGood]) -> Ending:
        exclude(self.model, no_goods, self._truck_at, self._crew_at)
        # The LP is nearly exact as it stands, and the defaults spend seconds before they solve it.
        self.model.setPresolve(SCIP_PARAMSETTING.OFF)
        self.model.setHeuristics(SCIP_PARAMSETTING.FAST)
        self.model.setParam("misc/usesymmetry", 0)
        self.session.watch(self._solution)
        self.session.cut_off_at_incumbent()
        return self.session.solve()

    def _add_side(self, number: int, transfer: Floats2D) -> None:
        side = self.dock.sides[number]
        for door, count in enumerate(most_trucks(side).tolist()):
            self.doors[number, door] = by_crew = {
                crew: self._add_door(side, door, crew, count, transfer[:, door])
                for crew in useful_crews(self.dock, side, door)
            }
            if len(by_crew) > 1:
                self.model.addCons(quicksum(each.staffed for each in by_crew.values()) <= 1)
        for truck in range(side.n_trucks):
            self.session.checkpoint()
            anywhere = (self._truck_at(number, truck, door) for door in range(side.n_doors))
            self.model.addCons(quicksum(anywhere) == 1)

    def _add_door(
        self, side: DockSide, door: int, crew: int, count: int, transfer: Floats
    ) -> _StaffedDoor:
        self.session.checkpoint()
        model, limit = self.model, side.crew_limit[door, crew]
        trucks = np.flatnonzero(side.usable[:, door] & (side.loads <= limit))
        loads, count = side.loads[trucks], min(count, len(trucks))
        costs = self.session.scaling.costs(transfer[trucks] + loads * side.rates[door, crew])
        stands = [model.addVar(vtype="B", obj=cost) for cost in costs.tolist()]
        staffed = model.addVar(vtype="B") if self.dock.workers_can_run_out else 1
        model.addCons(quicksum(stands) <= count * staffed)
        if np.sort(loads)[len(loads) - count :].sum() > limit:
            shares = zip((loads / limit).tolist(), stands, strict=True)
            filled = quicksum(share * x for share, x in shares if share >= _LEAST_SHARE)
            model.addCons(filled <= staffed)
        return _StaffedDoor(dict(zip(trucks.tolist(), stands, strict=True)), staffed)

    def _truck_at(self, side: int, truck: int, door: int) -> Any:
        return quicksum(each.stands.get(truck, 0) for each in self.doors[side, door].values())

    def _crew_at(self, side: int, crew: int, door: int) -> Any:
        return self.doors[side, door][crew].staffed

    def _solution(self, values: Any) -> Solution:
        inbound, outbound = placements = [Placement.blank(side) for side in self.dock.sides]
        for (side, door), by_crew in self.doors.items():
            door_of, crews = placements[side]
            for crew, (stands, _) in by_crew.items():
                if present := [truck for truck, x in stands.items() if values[x] > 0.5]:
                    door_of[present], crews[door] = door, crew
        return inbound, outbound
