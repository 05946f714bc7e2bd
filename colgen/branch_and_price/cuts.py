"""The root's separator: door capacities multiplied through by a truck.

If a truck stands at door i, those of its partners that stand at door j must fit there together.
Any row Σ a[n] y[n,j] ≤ b of door j therefore gives Σ a[n] route[m,n,i,j] ≤ b x[m,i]. No column
appears in it, so pricing is unchanged.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from pyscipopt import SCIP_RESULT, Sepa, Variable

from colgen.arrays import Floats, Floats2D, Ints
from colgen.branch_and_price.master import Master, read
from colgen.scip.session import guarded

_LEAST_VIOLATION = 0.05
_CUTS_PER_ROUND = 30
_LARGEST_COVER = 3
_MOST_PARTNERS_FOR_COVERS = 10


class _Family(NamedTuple):
    """The cuts for one truck, and the other side's doors that share one set of limits."""

    stands: Ints  # by own door: where its variable is in the list of all
    routes: Any  # [partner, own door, other door]: likewise
    rows: Floats2D  # [row, partner], with a right-hand side of 1


class DockCuts(Sepa):
    def __init__(self, master: Master):
        self.master = master
        self.session = master.session
        self.variables: list[Variable] = []

    @guarded
    def sepaexeclp(self) -> dict[str, Any]:
        return {"result": SCIP_RESULT.SEPARATED if self._separate() else SCIP_RESULT.DIDNOTFIND}

    def _separate(self) -> bool:
        families = self._families
        values = np.append(read(Variable.getLPSol, self.variables), 0.0)
        violated = []
        for family in families:
            excess = np.tensordot(family.rows, values[family.routes], 1)
            excess -= values[family.stands][:, None]
            worst = excess.max(axis=0)
            for own, other in np.argwhere(worst > _LEAST_VIOLATION).tolist():
                row = family.rows[excess[:, own, other].argmax()]
                cut = (row, family.routes[:, own, other], family.stands[own])
                violated.append((worst[own, other], cut))
        violated.sort(key=lambda entry: -entry[0])
        for _, cut in violated[:_CUTS_PER_ROUND]:
            self._add_cut(*cut)
        self.session.run.counters.cuts["capacity_cuts"] += min(len(violated), _CUTS_PER_ROUND)
        return bool(violated)

    def _add_cut(self, weights: Floats, routes: Ints, stand: int) -> None:
        model = self.model
        row = model.createEmptyRowSepa(self, lhs=None, rhs=0.0, local=False)
        for weight, route in zip(weights.tolist(), routes, strict=True):
            model.addVarToRow(row, self.variables[route], weight)
        model.addVarToRow(row, self.variables[stand], -1.0)
        model.addCut(row, forcecut=True)
        model.releaseRow(row)

    @cached_property
    def _families(self) -> list[_Family]:
        master, dock = self.master, self.master.dock
        lanes = np.array([(s.origin, s.destinations[0]) for s in master.commodities])
        routes = [self._enlist(x) for s in master.commodities for row in s.routes for x in row]
        by_lane = np.reshape(routes, (len(lanes), *dock.transfer.shape))
        families = []
        for side, own_routes in enumerate((by_lane, by_lane.transpose(0, 2, 1))):
            other = dock.sides[1 - side]
            limits = np.column_stack([other.limit, other.max_trucks])
            for truck, doors in enumerate(master.stands[side]):
                self.session.run.clock.checkpoint()
                stands = np.array([self._enlist(x) for x in doors])
                own = lanes[:, side] == truck
                for limit, max_trucks in np.unique(limits, axis=0):
                    alike = (limits == (limit, max_trucks)).all(axis=1)
                    rows = list(_door_rows(other.loads[lanes[own, 1 - side]], limit, max_trucks))
                    if rows:
                        families.append(
                            _Family(stands, own_routes[own][:, :, alike], np.array(rows))
                        )
        return families

    def _enlist(self, variable: Variable | int) -> int:
        """The variable's place among the values read each round; the last place holds 0."""
        if not isinstance(variable, Variable):
            return -1
        self.variables.append(self.model.getTransformedVar(variable))
        return len(self.variables) - 1


def _door_rows(loads: Floats, limit: float, max_trucks: int) -> Iterator[Floats]:
    """Rows a · y ≤ 1 that hold for every set of these trucks that fits a door."""
    if loads.sum() > limit > 0:
        # A truck that is larger than the door is never there, so its weight may be capped.
        yield np.minimum(loads, 2 * limit) / limit
    if len(loads) > max_trucks > 0:
        yield np.full(len(loads), 1 / max_trucks)
    if len(loads) <= _MOST_PARTNERS_FOR_COVERS:
        for size in range(2, _LARGEST_COVER + 1):
            for cover in map(list, combinations(range(len(loads)), size)):
                if loads[cover].sum() > limit >= loads[cover].sum() - loads[cover].min():
                    # These do not all fit, nor do they with a heavier truck in place of one.
                    members = loads >= loads[cover].max()
                    members[cover] = True
                    yield members / (size - 1)
