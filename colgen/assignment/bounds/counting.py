"""What a glance at the data proves. Every method starts from here."""

import numpy as np

from colgen.dock.chains import chain_bound
from colgen.dock.infeasibility import obvious_obstacle
from colgen.dock.numbered import Dock
from colgen.model.objectives import TOTAL
from colgen.run.best import BestBound


def prove_by_counting(dock: Dock, bound: BestBound) -> str | None:
    """Return why there is no plan, if that is plain."""
    if obstacle := obvious_obstacle(dock):
        bound.prove(np.inf, "counting")
    elif dock.objective is TOTAL:
        bound.prove(straight_across_bound(dock), "the straight-across bound")
    elif dock.objective.needs_timetable:
        bound.prove(chain_bound(dock), "the longest chain of freight")
    return obstacle


def straight_across_bound(dock: Dock) -> float:
    """Every truck gets the fastest crew, and its freight the shortest way across."""

    def cheapest(number: int, with_transfer: bool) -> float:
        side = dock.sides[number]
        per_unit = side.rates.min(axis=1) + with_transfer * dock.transfer.min(axis=1 - number)
        return float(side.loads @ side.least(per_unit))

    return max(cheapest(0, True) + cheapest(1, False), cheapest(0, False) + cheapest(1, True))
