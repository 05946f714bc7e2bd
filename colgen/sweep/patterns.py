"""Every set of trucks that fits a door, with its cost for each crew."""

import attrs
import numpy as np

from colgen.arrays import Floats, Floats2D, Ints, Ints2D
from colgen.problem.dock import DockSide
from colgen.run import Stopped
from colgen.sweep.budget import Budget

# Longer lists would take minutes to combine, and their NumPy steps could not be interrupted.
_MOST_PATTERNS = 1 << 22


@attrs.frozen(eq=False)
class PatternList:
    """A door's patterns, the empty one included, in order of size."""

    masks: Ints
    loads: Floats
    sizes: Ints  # the sum of the trucks' sizes, which are their loads on a whole-number scale
    holding: Ints2D  # [truck]: a bit per pattern, set where the pattern holds the truck
    rates: Floats  # by crew, with the door's transfer term

    def costs(self) -> Floats2D:
        """[pattern, crew]: infinite unless the empty pattern has no crew, and others have one."""
        with np.errstate(invalid="ignore"):
            costs = np.where(np.isfinite(self.rates), self.loads[:, None] * self.rates, np.inf)
        costs[0] = np.inf
        costs[0, 0] = 0.0
        return costs


def list_patterns(
    side: DockSide, door_terms: Floats, truck_sizes: Ints, budget: Budget
) -> list[PatternList]:
    """One list per door. Doors that take the same sets share their arrays."""
    lists, shared = [], {}
    for door in range(side.n_doors):
        kind = (side.limit[door], side.max_trucks[door], side.usable[:, door].tobytes())
        if kind not in shared:
            shared[kind] = _sets_that_fit(side, door, truck_sizes, budget)
        lists.append(PatternList(*shared[kind], side.rates[door] + door_terms[door]))
    return lists


def _sets_that_fit(
    side: DockSide, door: int, truck_sizes: Ints, budget: Budget
) -> tuple[Ints, Floats, Ints, Ints2D]:
    masks, loads, sizes = np.zeros(1, np.int64), np.zeros(1), np.zeros(1, np.int64)
    for truck in np.flatnonzero(side.usable[:, door]):
        has_room = loads + side.loads[truck] <= side.limit[door]
        has_room &= np.bitwise_count(masks) < side.max_trucks[door]
        count = len(masks) + int(has_room.sum())
        if count > _MOST_PATTERNS:
            raise Stopped("memory limit")
        budget.reserve(64 * count)
        masks = np.append(masks, masks[has_room] | 1 << truck)
        loads = np.append(loads, loads[has_room] + side.loads[truck])
        sizes = np.append(sizes, sizes[has_room] + truck_sizes[truck])

    order = np.argsort(sizes.astype(np.uint16), kind="stable")  # the empty set stays first
    padded = np.pad(masks[order], (0, -len(masks) % 64))
    holding = [
        np.packbits(padded & 1 << truck != 0, bitorder="little").view("<i8")
        for truck in range(side.n_trucks)
    ]
    return masks[order], loads[order], sizes[order], np.array(holding, dtype=np.int64)
