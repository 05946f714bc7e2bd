"""Every set of trucks that fits a door, with its cost for each crew."""

from functools import cached_property

import attrs
import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from colgen.arrays import Floats, Floats2D, Ints, Ints2D
from colgen.dock.side import DockSide
from colgen.native import helper
from colgen.run.budget import Budget
from colgen.run.ending import Ending, Stopped

# Longer lists would take hours to combine, and their NumPy steps could not be interrupted.
_MOST_PATTERNS = 1 << 22


@attrs.frozen(eq=False)
class PatternList:
    """A door's patterns, with the empty one first."""

    masks: Ints
    loads: Floats
    n_trucks: int

    @cached_property
    def holding(self) -> Ints2D:
        return holding_bits(self.masks, self.n_trucks)

    def costs(self, rates: Floats, limits: Floats) -> Floats2D:
        """[pattern, crew]: infinite if the crew cannot take the load. The empty one has no crew."""
        loads = self.loads[:, None]
        with np.errstate(invalid="ignore"):
            costs = np.where(loads <= limits, loads * rates, np.inf)
        costs[0] = np.inf
        costs[0, 0] = 0.0
        return costs


def list_patterns(side: DockSide, budget: Budget) -> list[PatternList]:
    """One list per door. Doors that take the same sets share theirs."""
    lists, shared = [], {}
    for door in range(side.n_doors):
        kind = (side.limit[door], side.max_trucks[door], side.usable[:, door].tobytes())
        if kind not in shared:
            shared[kind] = _sets_that_fit(side, door, budget)
        lists.append(shared[kind])
    return lists


def _sets_that_fit(side: DockSide, door: int, budget: Budget) -> PatternList:
    masks, loads = np.zeros(1, np.int64), np.zeros(1)
    for truck in np.flatnonzero(side.usable[:, door]):
        has_room = loads + side.loads[truck] <= side.limit[door]
        has_room &= np.bitwise_count(masks) < side.max_trucks[door]
        count = len(masks) + int(has_room.sum())
        if count > _MOST_PATTERNS:
            raise Stopped(Ending.MEMORY)
        budget.reserve(64 * count)
        masks = np.append(masks, masks[has_room] | 1 << truck)
        loads = np.append(loads, loads[has_room] + side.loads[truck])
    return PatternList(masks, loads, side.n_trucks)


def holding_bits(masks: Ints, n_trucks: int) -> Ints2D:
    """[truck, word]: a bit per mask, set where it holds the truck.

    The last row stands for a truck that no set has, and that the padding of the last word holds.
    """
    padded = np.pad(masks, (0, -len(masks) % 64), constant_values=1 << n_trucks)
    rows = [
        np.packbits(padded & 1 << truck != 0, bitorder="little") for truck in range(n_trucks + 1)
    ]
    return np.array(rows).view("<i8").astype(np.int64)


@helper
def mark_subsets(holding: Ints2D, trucks: int, marks: Ints) -> None:
    """Set the bit of each pattern that holds only `trucks`, and clear the others."""
    for word in range(len(marks)):
        marks[word] = -1
    absent = ~trucks & (1 << len(holding)) - 1
    while absent:
        holders = holding[trailing_zeros(absent)]
        absent &= absent - 1
        for word in range(len(marks)):
            marks[word] &= ~holders[word]
