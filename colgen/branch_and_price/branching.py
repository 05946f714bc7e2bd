"""The branching plugin: any moves first, then crew sizes, then which trucks are in a section."""

from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT, Branchrule, Variable

from colgen.arrays import Bools, Bools2D, Floats, Floats2D, Ints
from colgen.branch_and_price.master import Master, is_variable, read
from colgen.dock.symmetry import symmetries
from colgen.model.instance import SIDE_NAMES
from colgen.scip.session import guarded

FRACTIONAL = 1e-4


class LPBranchrule(Branchrule):
    def __init__(self, master: Master):
        self.master = master
        self.session = master.session

    def branch(self) -> bool:
        """Return false to leave the node to the next rule."""
        raise NotImplementedError

    def note(self, subject: str, value: float) -> None:
        self.master.note(f"branches on {subject} ({value:.3g} in the LP)")

    @guarded
    def branchexeclp(self, allowaddcons: bool) -> dict[str, Any]:
        self.session.run.journal.enter("branching")
        # Steepest edge pays where crews compete. At the root, its set-up in each round costs more.
        if self.master.crew_counts and "lp/pricing" not in self.session.run.options.scip:
            self.model.setParam("lp/pricing", "s")
        return {"result": SCIP_RESULT.BRANCHED if self.branch() else SCIP_RESULT.DIDNOTRUN}

    def branchexecps(self, allowaddcons: bool) -> dict[str, Any]:
        return {"result": SCIP_RESULT.DIDNOTRUN}

    def branchexecext(self, allowaddcons: bool) -> dict[str, Any]:
        return {"result": SCIP_RESULT.DIDNOTRUN}


class DockBranching(LPBranchrule):
    def branch(self) -> bool:
        shares = self.master.shares()
        has_branched = (
            self._on_move()
            or self._on_crew_count()
            or self._on_section(shares)
            # Once the inbound trucks stand still, flows are exact in the outbound ones. Mixing the
            # two sides takes ten times the nodes.
            or self._on_order(0, shares[0])
            or self._on_order(1, shares[1])
        )
        if not has_branched:
            self.master.note("branches on a single variable, by SCIP's pseudocosts")
        return has_branched

    def _on_move(self) -> bool:
        """Once the few trucks that move are chosen, little is left to choose."""
        values = read(Variable.getLPSol, self._at_home)
        leaving = np.flatnonzero(_fractionality(values))
        if leaving.size:
            truck = leaving[values[leaving].argmin()]
            self.model.branchVar(self._at_home[truck])
            self.note("a truck's staying at its door", values[truck])
        return bool(leaving.size)

    def _on_crew_count(self) -> bool:
        """Fixing one door's crew only moves the fraction next door. Fixing a count ends it."""
        values = read(Variable.getLPSol, self._crew_counts)
        fractional = np.flatnonzero(_fractionality(values % 1))
        if fractional.size:
            self.model.branchVar(self._crew_counts[fractional[0]])
            side, size = list(self.master.crew_counts)[fractional[0]]
            self.note(f"{SIDE_NAMES[side]} crews of {size} or more", values[fractional[0]])
        return bool(fractional.size)

    def _on_section(self, shares: list[Floats2D]) -> bool:
        """Take the large truck that is most fractional across long sections."""
        sections, most, choice = self.master.layout.sections, 0.0, None
        for side in (0, 1) if sections else ():
            doors = np.array([section.doors[side] for section in sections])
            fractional = _fractionality(shares[side] @ doors.T) * [
                section.length for section in sections
            ]
            scores = fractional.sum(axis=1) * self.master.dock.sides[side].loads
            if scores[truck := int(scores.argmax())] > most:
                most, choice = scores[truck], (side, truck, doors[fractional[truck].argmax()])
        if choice:
            self._split(shares[choice[0]], *choice)
        return choice is not None

    def _on_order(self, side: int, shares: Floats2D) -> bool:
        """Keep a large, widely spread truck left of a door in one child, and right in the other."""
        fractional = _fractionality(shares.cumsum(axis=1)[:, :-1])
        scores = fractional.sum(axis=1) * self.master.dock.sides[side].loads ** 3
        if scores.any():
            truck = int(scores.argmax())
            inside = np.arange(shares.shape[1]) <= fractional[truck].argmax()
            self._split(shares, side, truck, inside)
        return bool(scores.any())

    def _split(self, shares: Floats2D, side: int, truck: int, inside: Bools) -> None:
        """A plan with the truck at an image of these doors has a twin in the first child."""
        allowed, images = self.master.allowed(), inside.copy()
        for symmetry in self._symmetries:
            if self._leaves_node_alike(symmetry, allowed):
                images[symmetry[side][inside]] = True
        for barred in (~inside, images):
            if (allowed[side][truck] & ~barred).any():
                child = self.model.createChild(0, self.model.getLocalEstimate())
                for door in np.flatnonzero(allowed[side][truck] & barred):
                    stands = self.model.getTransformedVar(self.master.stands[side][truck][door])
                    self.model.chgVarUbNode(child, stands, 0)
        names = self.master.dock.rule_costs
        doors = ", ".join(compress(names.door_names[side], inside))
        subject = f"{SIDE_NAMES[side]} {names.truck_names[side][truck]} at {doors}"
        self.note(subject, shares[truck] @ inside)

    def _leaves_node_alike(self, symmetry: tuple[Ints, Ints], allowed: list[Bools2D]) -> bool:
        if not all(np.array_equal(a, a[:, to]) for a, to in zip(allowed, symmetry, strict=True)):
            return False
        bounds = [
            [
                read(bound, variables).tolist()
                for bound in (Variable.getLbLocal, Variable.getUbLocal)
            ]
            for variables in self._by_door
        ]
        images = np.append(symmetry[0], len(symmetry[0]) + symmetry[1])
        return bounds == [bounds[image] for image in images]

    @cached_property
    def _symmetries(self) -> list[tuple[Ints, Ints]]:
        sides = self.master.layout.sides
        is_broken = sides is not None and sides.is_halved
        may_use = self.session.run.options.may_use_symmetry and not is_broken
        return symmetries(self.master.dock) if may_use else []

    @cached_property
    def _at_home(self) -> list[Variable]:
        return list(map(self.model.getTransformedVar, filter(is_variable, self.master.at_home)))

    @cached_property
    def _crew_counts(self) -> list[Variable]:
        return list(map(self.model.getTransformedVar, self.master.crew_counts.values()))

    @cached_property
    def _by_door(self) -> list[list[Variable]]:
        variables = (block.stands + block.staffed for block in self.master.blocks)
        return [list(map(self.model.getTransformedVar, of_door)) for of_door in variables]


def _fractionality(shares: Floats) -> Floats:
    """How far each is from 0 and 1."""
    fractional = np.minimum(shares, 1 - shares)
    return np.where(fractional < FRACTIONAL, 0, fractional)
