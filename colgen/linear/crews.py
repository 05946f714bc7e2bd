"""The best crews for trucks that have their doors, by dynamic programming over the workers."""

import math
from collections.abc import Callable

import numpy as np

from colgen.arrays import Floats, Ints
from colgen.problem.dock import Dock, DockSide, Placement, Solution


def useful_crews(dock: Dock, side: DockSide, door: int) -> list[int]:
    """Each crew that is faster than all smaller ones; only the fastest if workers are plenty."""
    fastest = np.minimum.accumulate(side.rates[door])
    crews: list[int] = (np.flatnonzero(fastest[1:] < fastest[:-1]) + 1).tolist()
    return crews if dock.workers_can_run_out else crews[-1:]


def staff(
    dock: Dock, doors: list[Ints], checkpoint: Callable[[], None]
) -> tuple[Solution | None, float]:
    """The plan, if the workers suffice, and the time that it loses to the fastest crews."""
    inbound, outbound = solution = [
        Placement(door_of, side.rates.argmin(axis=1) * np.isin(np.arange(side.n_doors), door_of))
        for side, door_of in zip(dock.sides, doors, strict=True)
    ]
    if inbound.crews.sum() + outbound.crews.sum() <= dock.workers:
        return (inbound, outbound), 0.0
    in_use: list[tuple[Ints, int, float, Floats]] = [
        (crews, door, load, side.rates[door, : crews[door] + 1])
        for side, (door_of, crews) in zip(dock.sides, solution, strict=True)
        for door, load in enumerate(side.door_loads(door_of))
        if crews[door]
    ]

    least = np.zeros(dock.workers + 1)  # by the most workers that the doors so far may have
    chosen = np.zeros((len(in_use), len(least)), np.int8)
    for choice, (_, _, load, rates) in zip(chosen, in_use, strict=True):
        checkpoint()
        before, least = least, np.full(len(least), np.inf)
        for crew in np.flatnonzero(rates[: len(least)] < np.inf):
            delay = before[: len(least) - crew] + load * (rates[crew] - rates[-1])
            choice[crew:][delay < least[crew:]] = crew
            np.minimum(least[crew:], delay, out=least[crew:])
    if least[-1] == math.inf:
        return None, math.inf

    workers = dock.workers
    for choice, (crews, door, _, _) in zip(chosen[::-1], in_use[::-1], strict=True):
        crews[door] = choice[workers]
        workers -= crews[door]
    return (inbound, outbound), float(least[-1])
