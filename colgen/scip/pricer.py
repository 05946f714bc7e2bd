"""The pricer plugin: duals in, the best pattern of each door out."""

from typing import Any

import numpy as np
from pyscipopt import SCIP_LPSOLSTAT, SCIP_RESULT, Model, Pricer

from colgen.arrays import Bools, Floats
from colgen.pricing.knapsack import DoorProblem, Knapsack
from colgen.scip.master import DoorBlock, Master
from colgen.scip.session import guarded

SOURCE = "the pattern bound"

# A column must gain this much. The objective is scaled, so this is about 1e-11 of it.
_LEAST_GAIN = 1e-6
_LEAST_FARKAS_GAIN = 1e-9


class PatternPricer(Pricer):
    def __init__(self, master: Master):
        self.master = master
        self.session = master.session
        self.doors: list[_PricedDoor] = []

    @guarded
    def pricerinit(self) -> dict[str, Any]:
        self.doors = [_PricedDoor(self.master, block) for block in self.master.blocks]
        return {}

    @guarded
    def pricerfarkas(self) -> dict[str, Any]:
        """The LP is infeasible. Returning with no new column says that it must stay so."""
        if not self._add_incumbent_columns():
            for door in self.doors:
                duals = np.array([self.model.getDualfarkasLinear(row) for row in door.links])
                door.price(duals, farkas=True)
        return {"result": SCIP_RESULT.SUCCESS}

    @guarded
    def pricerredcost(self) -> dict[str, Any]:
        """Returning with no new column says that the LP is optimal over all patterns."""
        run, model = self.session.run, self.model
        columns_before = run.columns
        gain = sum(
            door.price(np.array([model.getDualsolLinear(row) for row in door.links]), farkas=False)
            for door in self.doors
        )
        if model.getLPSolstat() != SCIP_LPSOLSTAT.OPTIMAL:
            return {"result": SCIP_RESULT.SUCCESS}

        # A door takes at most one pattern, so the LP can fall by no more than each door's best.
        bound = model.getLPObjVal() - gain
        if model.getDepth() == 0:
            self.session.prove(bound, SOURCE)
        if run.root_bound is None:
            if run.columns == columns_before:
                run.root_bound = max(0.0, model.getLPObjVal() / self.session.scale)
            # SCIP would stop early at a good enough bound, but the first LP's value is reported.
            return {"result": SCIP_RESULT.SUCCESS}
        return {"result": SCIP_RESULT.SUCCESS, "lowerbound": bound}

    def _add_incumbent_columns(self) -> bool:
        """Start an empty master from the best plan, which makes its LP feasible at once."""
        run = self.session.run
        if run.incumbent is None or any(door.known for door in self.doors):
            return False
        for door in self.doors:
            block = door.block
            door_of, crews = run.incumbent.solution[block.side]
            if crews[block.door]:
                door.add(block.crews.index(crews[block.door]), door_of[block.trucks] == block.door)
        return True


class _PricedDoor:
    def __init__(self, master: Master, block: DoorBlock):
        side, model = master.dock.sides[block.side], master.model
        self.block = block
        self.session = master.session
        self.model: Model = model
        # Only the transformed rows are in the LP; a column added to an original one is lost.
        self.links = [model.getTransformedCons(row) for row in block.links]
        self.variables = [model.getTransformedVar(x) for x in block.stands + block.staffed]
        self.loads = side.loads[block.trucks]
        self.limit = float(side.limit[block.door])
        self.max_trucks = int(side.max_trucks[block.door])
        self.handling = self.session.scaled(
            np.outer(side.rates[block.door, block.crews], self.loads)
        )
        self.knapsack = Knapsack(len(block.trucks), len(block.crews))
        self.known: set[tuple[int, bytes]] = set()

    def price(self, duals: Floats, farkas: bool) -> float:
        """Add the patterns that gain most at this node. Return a cap on any pattern's gain."""
        n_trucks = len(self.loads)
        barred = np.array([variable.getUbLocal() < 0.5 for variable in self.variables])
        forced = np.array([x.getLbLocal() > 0.5 for x in self.variables[:n_trucks]], np.bool_)
        least_gain = _LEAST_FARKAS_GAIN if farkas else _LEAST_GAIN
        problem = DoorProblem(
            loads=self.loads,
            limit=self.limit,
            max_trucks=self.max_trucks,
            profits=duals[:n_trucks] - (0.0 if farkas else 1.0) * self.handling,
            to_beat=np.where(barred[n_trucks:], np.inf, least_gain - duals[n_trucks:]),
            forced=forced,
            forbidden=barred[:n_trucks],
        )
        profits, trucks = self.knapsack.solve(problem, self.session.run.checkpoint)

        gains = profits + duals[n_trucks:]
        improving = np.flatnonzero(profits > problem.to_beat).tolist()
        # Columns never leave the LP, so in the tree each door gets only its best new one.
        for crew in sorted(improving, key=gains.__getitem__, reverse=True):
            if self.add(crew, trucks[crew]) and self.model.getDepth() > 0:
                break
        return float(gains[improving].max(initial=least_gain))

    def add(self, crew: int, trucks: Bools) -> bool:
        """Add a column, unless the master has it and the gain is the LP's rounding error."""
        key = (crew, trucks.tobytes())
        if key in self.known:
            return False
        self.known.add(key)
        self.session.run.columns += 1
        column = self.model.addVar(obj=self.handling[crew, trucks].sum(), pricedVar=True)
        for row in (*np.flatnonzero(trucks).tolist(), len(trucks) + crew):
            self.model.addConsCoeff(self.links[row], column, 1.0)
        return True
