"""The crews that are worth trying on a linear dock, and the best ones for a placement."""

import math

import numpy as np

from colgen.arrays import Ints
from colgen.dock.crews import CrewChooser
from colgen.dock.numbered import Dock
from colgen.dock.side import DockSide
from colgen.run.best import BestPlan


def useful_crews(dock: Dock, side: DockSide, door: int) -> list[int]:
    """Each crew that is faster than all smaller ones; only the fastest if workers are plenty."""
    fastest = np.minimum.accumulate(side.rates[door])
    crews: list[int] = (np.flatnonzero(fastest[1:] < fastest[:-1]) + 1).tolist()
    return crews if dock.workers_can_run_out else crews[-1:]


def offer_staffed(best: BestPlan, doors: list[Ints]) -> float:
    """Offer the plan if it can be staffed. Return the time that it loses to the fastest crews."""
    chooser = CrewChooser(best.dock)
    choice = chooser.best(doors)
    if choice.cost == math.inf:
        return math.inf
    best.offer(chooser.solution(doors))
    return choice.cost - float(choice.costs.min(axis=1).sum())
