"""The branching plugin: any moves first, then crew sizes, inbound trucks and outbound trucks."""

from functools import cached_property
from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT, Branchrule, Variable

from colgen.exact.scip.master import Master
from colgen.exact.scip.session import guarded

_FRACTIONAL = 1e-4


class DockBranching(Branchrule):
    def __init__(self, master: Master):
        self.master = master
        self.session = master.session

    @guarded
    def branchexeclp(self, allowaddcons: bool) -> dict[str, Any]:
        self.session.run.journal.enter("branching")
        # Once the inbound trucks stand still, transfer cost is linear in the outbound ones, and
        # the LP is nearly exact. Mixing the two sides takes ten times the nodes.
        branched = (
            self._on_move() or self._on_crew_count() or self._on_truck(0) or self._on_truck(1)
        )
        return {"result": SCIP_RESULT.BRANCHED if branched else SCIP_RESULT.DIDNOTRUN}

    def branchexecps(self, allowaddcons: bool) -> dict[str, Any]:
        return {"result": SCIP_RESULT.DIDNOTRUN}

    def branchexecext(self, allowaddcons: bool) -> dict[str, Any]:
        return {"result": SCIP_RESULT.DIDNOTRUN}

    def _on_move(self) -> bool:
        """Once the few trucks that move are chosen, little is left to choose."""
        leaving = [x for x in self._at_home if _FRACTIONAL < x.getLPSol() < 1 - _FRACTIONAL]
        if leaving:
            self.model.branchVar(min(leaving, key=Variable.getLPSol))
        return bool(leaving)

    def _on_crew_count(self) -> bool:
        """Fixing one door's crew only moves the fraction next door. Fixing a count ends it."""
        for count in self._crew_counts:
            value = count.getLPSol()
            if abs(value - round(value)) > _FRACTIONAL:
                self.model.branchVar(count)
                return True
        return False

    def _on_truck(self, side: int) -> bool:
        """Keep a large, widely spread truck left of a door in one child, and right in the other."""
        stands = self._stands[side]
        shares = np.array([[0 if x is None else x.getLPSol() for x in doors] for doors in stands])
        left = shares.cumsum(axis=1)[:, :-1]
        torn = np.minimum(left, 1 - left)
        torn[torn < _FRACTIONAL] = 0
        loads = self.master.dock.sides[side].loads
        scores = torn.sum(axis=1) * loads**3
        if not scores.any():
            return False
        truck = int(scores.argmax())
        split = int(torn[truck].argmax()) + 1
        for barred in (stands[truck][:split], stands[truck][split:]):
            child = self.model.createChild(0, self.model.getLocalEstimate())
            for x in barred:
                if x is not None and x.getUbLocal() > 0.5:
                    self.model.chgVarUbNode(child, x, 0)
        return True

    @cached_property
    def _at_home(self) -> list[Variable]:
        at_home = (x for x in self.master.at_home if isinstance(x, Variable))
        return [self.model.getTransformedVar(x) for x in at_home]

    @cached_property
    def _crew_counts(self) -> list[Variable]:
        return [self.model.getTransformedVar(count) for count in self.master.crew_counts]

    @cached_property
    def _stands(self) -> list[list[list[Variable | None]]]:
        return [
            [
                [
                    self.model.getTransformedVar(x) if isinstance(x, Variable) else None
                    for x in doors
                ]
                for doors in side
            ]
            for side in self.master.stands
        ]
