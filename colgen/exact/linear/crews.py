"""The crews that are worth trying on a linear dock, and the best ones for a placement."""

import math

import numpy as np

from colgen.arrays import Ints
from colgen.dock.numbered import Dock, DockSide, Placement
from colgen.heuristic.staffer import Staffer
from colgen.run.state import Run


def useful_crews(dock: Dock, side: DockSide, door: int) -> list[int]:
    """Each crew that is faster than all smaller ones; only the fastest if workers are plenty."""
    fastest = np.minimum.accumulate(side.rates[door])
    crews: list[int] = (np.flatnonzero(fastest[1:] < fastest[:-1]) + 1).tolist()
    return crews if dock.workers_can_run_out else crews[-1:]


def offer_staffed(run: Run, doors: list[Ints]) -> float:
    """Offer the plan if the workers suffice. Return the time that it loses to the fastest crews."""
    staffing = Staffer(run).best(doors)
    if staffing.cost < math.inf:
        inbound, outbound = np.split(staffing.crews, [run.dock.sides[0].n_doors])
        run.offer((Placement(doors[0], inbound), Placement(doors[1], outbound)))
    return staffing.cost - float(staffing.costs.min(axis=1).sum())
