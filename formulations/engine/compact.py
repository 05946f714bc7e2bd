"""The variables and rows that all formulations share, and reading a plan back from them.

Equation numbers are those of Özçelik, Saraç and Öz (2023). The paper states most rows twice, once
per side. Here a row is written once, in the inbound symbols, and built for both sides.
"""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from pyscipopt import Variable, quicksum

from colgen.dock.numbered import DockSide, Placement, Solution
from colgen.exact.scip.master import limit_moves
from colgen.exact.scip.session import Session


class CompactSide:
    """One side's data and variables. Outbound, s, u, x, p and b stand for r, l, y, q and d."""

    def __init__(self, model: "CompactModel", data: DockSide, symbols: str):
        self.data = data
        self.symbols = symbols
        self.trucks = range(data.n_trucks)
        self.doors = range(data.n_doors)
        self.crews = [data.crews_at(i) for i in self.doors]
        self.s = (data.loads / model.unit).tolist()
        capacity = np.floor(data.crew_limit) if model.whole_loads else data.crew_capacity
        # By door and crew: less than the door's C where a crew would pass the door's time.
        self.K = (np.minimum(capacity, data.loads.sum()) / model.unit).tolist()
        self.C = [max(by_crew) for by_crew in self.K]
        self.x = {(m, i): model.binary(symbols[0], m, i) for m in self.trucks for i in self.doors}
        self.p: dict[tuple[int, int], Variable] = {}
        self.b: dict[tuple[int, int, int], Variable] = {}

    def handling_time(self, h: int, m: int, i: int) -> float:
        """s[m] u[h], at door i."""
        return float(self.data.loads[m] * self.data.rates[i, h])


class CompactModel:
    """Starts with x, y and f, rows (2), (3), (6) and (7), and the objective's transfer term."""

    def __init__(
        self,
        session: Session,
        relaxed: bool = False,
        as_given: bool = False,
        whole_loads: bool = False,
    ):
        """With `as_given`, no number is scaled or capped. `whole_loads` rounds capacities down."""
        self.session = session
        self.dock = dock = session.run.dock
        self.relaxed = relaxed
        self.whole_loads = whole_loads
        self.has_own_continuous = False
        # Freight is counted in a unit that suits SCIP's tolerances: 1, for the paper's instances.
        self.unit = 1.0
        if as_given:
            session.scale, session.largest_cost = 1.0, math.inf
        elif dock.freight > 0 and not 2**6 <= dock.freight <= 2**14:
            self.unit = 2.0 ** round(np.log2(dock.freight) - 10)
        self.sides = (
            CompactSide(self, dock.sides[0], "xpb"),
            CompactSide(self, dock.sides[1], "yqd"),
        )
        for side in self.sides:
            self._assign_trucks(side)
        self._route_freight()
        limit_moves(session.model, dock, lambda side, m, i: self.sides[side].x[m, i])

    def binary(self, symbol: str, *index: int, cost: float = 0.0) -> Variable:
        return self._variable(symbol, index, "C" if self.relaxed else "B", 1.0, cost)

    def continuous(self, symbol: str, *index: int, cost: float = 0.0) -> Variable:
        """A variable that is not negative."""
        self.has_own_continuous = True
        return self._variable(symbol, index, "C", None, cost)

    def require(self, rows: Iterable[Any]) -> None:
        for number, row in enumerate(rows):
            if number % 64 == 0:
                self.session.checkpoint()
            self.session.model.addCons(row)

    def choose_crews(self) -> None:
        """Add p, q, b and d, the handling terms of objective (11), and rows (12), (13), (18)."""
        for side in self.sides:
            p, b = side.symbols[1], side.symbols[2]
            for i in side.doors:
                for h in side.crews[i]:
                    side.p[h, i] = self.binary(p, h, i)
                    for m in side.trucks:
                        side.b[h, m, i] = self.binary(b, h, m, i, cost=side.handling_time(h, m, i))
            self.require(quicksum(side.p[h, i] for h in side.crews[i]) <= 1 for i in side.doors)
        self.limit_workers()

    def limit_workers(self) -> None:
        hired = quicksum(h * p for side in self.sides for (h, _), p in side.p.items())
        self.require([hired <= self.dock.workers])  # (18)

    def add_costs(self, terms: Iterable[tuple[Variable, float]]) -> None:
        added = quicksum(float(self.session.scaled(cost)) * variable for variable, cost in terms)
        self.session.model.setObjective(added, clear=False)

    def solution(self, value: Callable[[Variable], float]) -> Solution:
        """The plan in a solver's solution. A crew left at an empty door is dropped."""
        inbound, outbound = placements = [Placement.blank(side.data) for side in self.sides]
        for side, (door_of, crews) in zip(self.sides, placements, strict=True):
            for m in side.trucks:
                door_of[m] = np.argmax([value(side.x[m, i]) for i in side.doors])
            for i in set(door_of.tolist()):
                chosen = [value(side.p[h, i]) if side.p else 1 for h in side.crews[i]]
                crews[i] = side.crews[i][np.argmax(chosen)]
        return inbound, outbound

    def exclude(self, solution: Solution) -> None:
        """Rule out a plan that SCIP's tolerance got wrong: its overfull doors, or else itself."""
        overfull, whole_plan = [], []
        for side, (door_of, crews) in zip(self.sides, solution, strict=True):
            data = side.data
            loads = data.door_loads(door_of)
            for i in set(door_of.tolist()):
                if loads[i] > data.crew_limit[i, crews[i]]:
                    there = np.flatnonzero((door_of == i) & (data.loads > 0)).tolist()
                    too_slow = [side.p[crews[i], i]] if loads[i] <= data.limit[i] else []
                    overfull.append([side.x[m, i] for m in there] + too_slow)
            whole_plan += [side.x[m, i] for m, i in enumerate(door_of)]
            whole_plan += [side.p[h, i] for i, h in enumerate(crews) if (h, i) in side.p]
        self.require(quicksum(chosen) <= len(chosen) - 1 for chosen in overfull or [whole_plan])

    def _variable(
        self, symbol: str, index: tuple[int, ...], kind: str, most: float | None, cost: float
    ) -> Variable:
        if self.session.model.getNVars() % 256 == 0:
            self.session.checkpoint()
        name = "_".join([symbol, *map(str, index)])
        return self.session.model.addVar(name, kind, ub=most, obj=float(self.session.scaled(cost)))

    def _assign_trucks(self, side: CompactSide) -> None:
        x, trucks, doors = side.x, side.trucks, side.doors
        self.require(quicksum(x[m, i] for i in doors) == 1 for m in trucks)  # (2), (3)
        # The paper has neither allowed doors nor truck limits, so its instances get no more rows.
        for m, i in np.argwhere(~side.data.permitted).tolist():
            self.session.model.chgVarUb(x[m, i], 0)
        most = side.data.max_trucks.tolist()
        self.require(
            quicksum(x[m, i] for m in trucks) <= most[i] for i in doors if most[i] < len(trucks)
        )

    def _route_freight(self) -> None:
        inbound, outbound = self.sides
        x, y, s = inbound.x, outbound.x, inbound.s
        w, t = self.dock.flows / self.unit, self.dock.transfer * self.unit
        for m in inbound.trucks:
            f = {
                (i, j): self._variable("f", (m, i, j), "C", None, t[i, j])
                for i in inbound.doors
                for j in outbound.doors
            }
            lanes = [(n, float(w[m, n])) for n in np.flatnonzero(w[m]).tolist()]
            self.require(  # (6)
                quicksum(f[i, j] for j in outbound.doors) == s[m] * x[m, i] for i in inbound.doors
            )
            self.require(  # (7)
                quicksum(f[i, j] for i in inbound.doors)
                == quicksum(freight * y[n, j] for n, freight in lanes)
                for j in outbound.doors
            )
