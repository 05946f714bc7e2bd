"""The variables and rows that all formulations share, and reading a plan back from them.

Equation numbers are those of Özçelik, Saraç and Öz (2023). The paper states most rows twice, once
per side. Here a row is written once, in the inbound symbols, and built for both sides.
"""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from pyscipopt import Variable, quicksum
from pyscipopt.scip import ExprCons

from colgen.dock.numbered import Placement, Solution
from colgen.dock.side import DockSide
from colgen.model.validation import InputError, quoted
from colgen.scip.scaling import Scaling
from colgen.scip.session import Session
from colgen.scip.side_constraints import NoGood, exclude, keep_constraints, limit_moves

_LONGEST_NAME = 255  # in an LP file


class CompactSide:
    """One side's data and variables. Outbound, s, u, x, p and b stand for r, l, y, q and d.

    Only `handling_time` and these are public.

    Attributes:
        trucks, doors: Their numbers, from 0. Closed doors are left out.
        crews: `crews[i]` lists the crew sizes that door i may have.
        s, K: `s[m]` is a truck's load, and `K[i][h]` the most that door i takes with a crew of h.
        x: `x[m, i]` is 1 if truck m stands at door i.
        p: `p[h, i]` is 1 if door i has a crew of h. It starts empty.
        b: `b[h, m, i]` is 1 if both hold. It starts empty.
    """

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
    """What a formulation adds to. It starts with x and y, rows (2) and (3), and no costs.

    It also keeps each truck's allowed doors, each door's most trucks, and any earlier plan. Any
    constraints follow the formulation's rows. Public are `binary`, `continuous`, `require`,
    `add_costs`, `clear_costs`, `route_freight`, `choose_crews` and these.

    Attributes:
        sides: Inbound and outbound.
        w, t: `w[m][n]` is a lane's freight, and `t[i][j]` the time to move one unit. The unit is
            the model's own, and is that of `s` and `K` too.
        workers: In all.
    """

    def __init__(
        self,
        session: Session,
        relaxed: bool = False,
        as_given: bool = False,
        whole_loads: bool = False,
    ):
        """With `as_given`, nothing is rescaled. `whole_loads` rounds capacities down."""
        self.session = session
        self.dock = dock = session.run.dock
        self.relaxed = relaxed
        self.as_given = as_given
        self.whole_loads = whole_loads
        self.has_own_continuous = False
        self._is_binary: dict[str, bool] = {}  # by name, for every variable
        self._at_work: dict[tuple[int, int, int], Variable] = {}  # by side, crew and door
        # Freight is counted in a unit that suits SCIP's tolerances: 1, for the paper's instances.
        self.unit = 1.0
        if not as_given and dock.freight > 0 and not 2**6 <= dock.freight <= 2**14:
            self.unit = 2.0 ** round(np.log2(dock.freight) - 10)
        self.w: list[list[float]] = (dock.flows / self.unit).tolist()
        self.t: list[list[float]] = (dock.transfer * self.unit).tolist()
        self.workers: int = dock.workers
        self.sides = (
            CompactSide(self, dock.sides[0], "xpb"),
            CompactSide(self, dock.sides[1], "yqd"),
        )
        for side in self.sides:
            self._assign_trucks(side)
        limit_moves(session.model, dock, self._truck_at)

    def binary(self, symbol: str, *index: int, cost: float = 0.0) -> Variable:
        """A variable named by its symbol and indices. `cost` is in units of time."""
        return self._variable(symbol, index, cost, is_binary=True)

    def continuous(self, symbol: str, *index: int, cost: float = 0.0) -> Variable:
        """Likewise. It is not negative."""
        self.has_own_continuous = True
        return self._variable(symbol, index, cost, least_value=0.0)

    def require(self, rows: Iterable[Any]) -> None:
        """Add linear rows, such as `x[m, i] <= p[h, i]`."""
        for number, row in enumerate([rows] if isinstance(rows, ExprCons) else rows):
            if number % 64 == 0:
                self.session.checkpoint()
            if not isinstance(row, ExprCons):
                raise InputError(f"expected a row with a variable in it, found {quoted(row)}")
            if row.expr.degree() > 1:
                raise InputError("a row must be linear")
            self.session.model.addCons(row)

    def route_freight(self) -> None:
        """Add f, rows (6) and (7), and the objective's transfer term."""
        inbound, outbound = self.sides
        x, y, s = inbound.x, outbound.x, inbound.s
        for m in inbound.trucks:
            lanes = [(n, freight) for n, freight in enumerate(self.w[m]) if freight]
            least = min((freight for _, freight in lanes), default=1.0)
            f = {
                (i, j): self._variable("f", (m, i, j), self.t[i][j], least_value=least)
                for i in inbound.doors
                for j in outbound.doors
            }
            self.require(  # (6)
                quicksum(f[i, j] for j in outbound.doors) == s[m] * x[m, i] for i in inbound.doors
            )
            self.require(  # (7)
                quicksum(f[i, j] for i in inbound.doors)
                == quicksum(freight * y[n, j] for n, freight in lanes)
                for j in outbound.doors
            )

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
        self.require([hired <= self.workers])  # (18)

    def add_costs(self, terms: Iterable[tuple[Variable, float]]) -> None:
        """Add to each variable's cost, in units of time."""
        added = quicksum(self._scaled(cost, float(self.is_binary(x))) * x for x, cost in terms)
        # SCIP replaces the cost of each variable that it is given.
        before = quicksum(term[0].getObj() * term[0] for term in added.terms if len(term))
        self.session.model.setObjective(before + added, clear=False)

    def clear_costs(self) -> None:
        """Set every cost so far to 0, to make way for another objective."""
        self.session.model.setObjective(quicksum([]))

    def keep_constraints(self) -> None:
        counted = {(side, door) for row in self.dock.rows for side, _, door in row.crews}
        for side, door in sorted(counted):
            self._add_crews_at_work(side, door)
        model = self.session.model
        keep_constraints(model, self.dock, self._truck_at, self._crew_at, self.as_given)

    def scale_own_costs(self) -> None:
        """Those of another problem, which were added as they are. None of them is ever capped."""
        session, best = self.session, self.session.run.best.objective
        costs = [(x, x.getObj()) for x in session.model.getVars()]
        guessed = Scaling.of_costs([cost for _, cost in costs])
        factor = (Scaling.around(best) if best < math.inf else guessed).factor
        session.scaling = Scaling(max(factor, 1.0) if self.whole_loads else factor)
        session.model.setObjective(quicksum(self._scaled(cost, 1.0) * x for x, cost in costs))

    def is_binary(self, variable: object) -> bool:
        return isinstance(variable, Variable) and self._is_binary.get(variable.name, False)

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

    def exclude(self, no_goods: Iterable[NoGood]) -> None:
        exclude(self.session.model, no_goods, self._truck_at, self._crew_at)

    def _truck_at(self, side: int, m: int, i: int) -> Variable:
        return self.sides[side].x[m, i]

    def _crew_at(self, side: int, h: int, i: int) -> Variable | int:
        return self._at_work.get((side, h, i), self.sides[side].p.get((h, i), 1))

    def _add_crews_at_work(self, number: int, i: int) -> None:
        """A constraint counts a crew only at a door with trucks, which p need not know."""
        side = self.sides[number]
        at_work = {h: self.binary(f"{side.symbols[1]}_at_work", h, i) for h in side.crews[i]}
        self._at_work |= {(number, h, i): variable for h, variable in at_work.items()}
        is_open, trucks = quicksum(at_work.values()), [side.x[m, i] for m in side.trucks]
        self.require([is_open <= 1, is_open <= quicksum(trucks), *(x <= is_open for x in trucks)])
        self.require(variable <= side.p[h, i] for h, variable in at_work.items() if side.p)

    def _variable(
        self,
        symbol: str,
        index: tuple[int, ...],
        cost: float,
        is_binary: bool = False,
        least_value: float = 1.0,
    ) -> Variable:
        if len(self._is_binary) % 256 == 0:
            self.session.checkpoint()
        # Files and other solvers know a variable only by its name.
        name = "_".join(map(str, [symbol, *index]))
        if not (name.isidentifier() and name.isascii() and len(name) <= _LONGEST_NAME):
            raise InputError(f"{quoted(name)} cannot name a variable; use ASCII letters and digits")
        if name in self._is_binary:
            raise InputError(f"there is a variable {name} already")
        self._is_binary[name] = is_binary
        kind = "B" if is_binary and not self.relaxed else "C"
        most = 1.0 if is_binary else None
        return self.session.model.addVar(name, kind, ub=most, obj=self._scaled(cost, least_value))

    def _scaled(self, cost: float, least_value: float) -> float:
        if not math.isfinite(cost):
            raise InputError(f"a cost must be a finite number, not {cost}")
        scaled = float(self.session.scaling.costs(cost, least_value))
        if self.session.model.isInfinity(abs(scaled)):
            raise InputError(f"a cost of {cost:g} is too large: solvers take 1e20 for infinity")
        return scaled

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
