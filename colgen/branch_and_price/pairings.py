"""Ryan and Foster's branching: two trucks share a door in one child, and not in the other.

Unlike a decision on x, this one is stated on the columns. So at each node, pricing must obey it,
and the columns that break it are fixed at 0.
"""

from typing import Any, NamedTuple

import numpy as np
from pyscipopt import SCIP_EVENTTYPE, Eventhdlr, Variable

from colgen.arrays import Ints
from colgen.scip.session import Session, guarded


class MasterColumn(NamedTuple):
    """A door's column has one pattern, and a side's has one for each door in use."""

    variable: Variable
    side: int
    patterns: list[tuple[int, int, int]]  # each a door, a crew and a mask of trucks


class Pairing(NamedTuple):
    side: int
    trucks: tuple[int, int]
    is_together: bool

    def is_broken_by(self, masks: Any) -> Any:
        """For one mask of trucks, or an array of them."""
        one, other = (masks >> truck & 1 for truck in self.trucks)
        return (one ^ other if self.is_together else one & other) == 1

    def renumbered(self, order: Ints) -> "Pairing":
        """`order` holds each new number's old one."""
        one, other = np.argsort(order)[list(self.trucks)].tolist()
        return self._replace(trucks=(one, other))


class Pairings(Eventhdlr):
    def __init__(self, session: Session, columns: list[MasterColumn]):
        self.session, self._columns = session, columns
        self._decided_at: dict[int, Pairing] = {}  # by node
        self._in_force: list[Pairing] = []

    def at_node(self, side: int) -> list[Pairing]:
        """Those of the node that SCIP stands at."""
        return [pairing for pairing in self._in_force if pairing.side == side]

    def branch(self, side: int, trucks: tuple[int, int]) -> None:
        for is_together in (True, False):
            child = self.model.createChild(0, self.model.getLocalEstimate())
            self._decided_at[child.getNumber()] = Pairing(side, trucks, is_together)

    def eventinit(self) -> None:
        self.model.catchEvent(SCIP_EVENTTYPE.NODEFOCUSED, self)

    @guarded
    def eventexec(self, event: Any) -> dict[str, Any]:
        self._in_force, node = [], self.model.getCurrentNode()
        while self._decided_at and node is not None:
            self._in_force += filter(None, [self._decided_at.get(node.getNumber())])
            node = node.getParent()
        # An ancestor could not fix the columns that came later, so every decision is applied anew.
        for pairing in self._in_force:
            for variable, side, patterns in self._columns:
                if side == pairing.side and any(pairing.is_broken_by(m) for _, _, m in patterns):
                    self.model.chgVarUb(variable, 0.0)
        return {}
