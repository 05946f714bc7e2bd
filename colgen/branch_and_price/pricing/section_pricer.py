"""The cheapest sets of trucks for a section, compiled.

With the trucks `A` and `B` inside, a column's reduced cost is a price for each truck, less a reward
for the freight between them, which does not cross. Given `A`, that is a knapsack over `B`. Its
linear relaxation rules out most `A`. For the others, the sets near the relaxation's are looked up
in the table of those that can be packed.
"""

from typing import NamedTuple

import numpy as np

from colgen.arrays import Bools, Floats, Floats3D, Ints, Ints2D
from colgen.native import helper, kernel

_WORK_PER_CALL = 500_000


class Given(NamedTuple):
    """The side whose sets are tried in turn."""

    masks: Ints
    prices: Floats  # by truck
    sent: Floats3D  # [byte of a mask, its value, partner]


class Sought(NamedTuple):
    """The side whose best set is found for each of those."""

    fits: Bools  # by mask
    prices: Floats  # by truck
    sizes: Floats  # by truck: loads, or ones
    least: float  # of the sizes in any set that fits
    most: float
    forced: int  # a mask
    free: Ints  # the trucks that may be inside or not


class Cheapest(NamedTuple):
    """The best columns so far, and scratch."""

    costs: Floats  # rising; the last is the cost to beat
    masks: Ints2D  # [column]: the given set and the sought one
    adding: Floats  # by truck: what it adds to the given set's cost
    core: Ints  # the trucks that are cheap to flip, the cheapest first
    penalties: Floats  # for each of those
    path: Ints  # places in the core

    @classmethod
    def below(cls, cost: float, n_columns: int, n_trucks: int) -> "Cheapest":
        return cls(
            costs=np.full(n_columns, cost),
            masks=np.zeros((n_columns, 2), np.int64),
            adding=np.zeros(n_trucks),
            core=np.zeros(n_trucks, np.int64),
            penalties=np.zeros(n_trucks),
            path=np.zeros(n_trucks, np.int64),
        )


@kernel
def try_sets(given: Given, sought: Sought, reward: float, best: Cheapest, first: int) -> int:
    """Go on from the set at `first`, and return the next. `reward` is per unit of freight."""
    adding, slope, work = best.adding, 0.0, 0
    for place in range(first, len(given.masks)):
        if work > _WORK_PER_CALL:
            return place
        mask, work = given.masks[place], work + 1
        base = _total(given.prices, mask)
        for truck in range(len(adding)):
            adding[truck] = sought.prices[truck]
        for byte in range(len(given.sent)):
            sent = given.sent[byte, mask >> 8 * byte & 255]
            for truck in range(len(adding)):
                adding[truck] -= reward * sent[truck]

        # Any slope gives a bound, and the last one often suffices.
        if base + _relaxed(sought, adding, slope) >= best.costs[-1]:
            continue
        slope = _best_slope(sought, adding)
        bound = base + _relaxed(sought, adding, slope)
        if bound < best.costs[-1]:
            cost, partners, steps = _nearest_that_fits(sought, best, slope, bound)
            _keep(best, cost, mask, partners)
            work += steps
    return len(given.masks)


@helper
def _relaxed(sought: Sought, adding: Floats, slope: float) -> float:
    """A bound on any set's cost, with its size priced at `slope` in place of being limited."""
    bound = slope * (sought.least if slope > 0 else sought.most)
    for truck in range(len(adding)):
        bound += (adding[truck] - slope * sought.sizes[truck]) * (sought.forced >> truck & 1)
    for truck in sought.free:
        bound += min(adding[truck] - slope * sought.sizes[truck], 0.0)
    return bound


@helper
def _best_slope(sought: Sought, adding: Floats) -> float:
    """From the set that ignores sizes, flip the cheapest trucks until its size is in range."""
    inside = sought.forced
    for truck in sought.free:
        inside |= int(adding[truck] < 0) << truck
    size = _total(sought.sizes, inside)
    way = 1 if size < sought.least else -1
    missing, ratio = (sought.least - size if way > 0 else size - sought.most), 0.0
    while missing > 0:
        cheapest, least = -1, np.inf
        for truck in sought.free:
            can_flip = (inside >> truck & 1) == (way < 0)
            if can_flip and abs(adding[truck]) < least * sought.sizes[truck]:
                cheapest, least = truck, abs(adding[truck]) / sought.sizes[truck]
        if cheapest < 0:
            break
        inside, missing, ratio = inside ^ 1 << cheapest, missing - sought.sizes[cheapest], least
    return way * ratio


@helper
def _nearest_that_fits(
    sought: Sought, best: Cheapest, slope: float, bound: float
) -> tuple[float, int, int]:
    """Depth first over flips of the relaxation's set. Return its cost and mask, and the steps."""
    core, penalties, path, least = best.core, best.penalties, best.path, best.costs[-1]
    inside, n_core = _list_core(sought, best, slope, least - bound)
    edge = sought.least if slope > 0 else sought.most
    found, depth, place, steps, is_new = 0, 0, 0, 0, True
    paid = 0.0
    while depth >= 0:
        if is_new and sought.fits[inside]:
            cost = bound + paid + slope * (_total(sought.sizes, inside) - edge)
            if cost < least:
                least, found = cost, inside
        is_new = place < n_core and bound + paid + penalties[place] < least
        if is_new:
            path[depth] = place
            depth, paid = depth + 1, paid + penalties[place]
        elif (depth := depth - 1) >= 0:
            place = path[depth]
            paid -= penalties[place]
        if depth >= 0:
            inside, place, steps = inside ^ 1 << core[place], place + 1, steps + 1
    return least, found, steps


@helper
def _list_core(sought: Sought, best: Cheapest, slope: float, room: float) -> tuple[int, int]:
    """Return the relaxation's set, and how many trucks cost less than `room` to flip."""
    core, penalties, inside, count = best.core, best.penalties, sought.forced, 0
    for truck in sought.free:
        reduced = best.adding[truck] - slope * sought.sizes[truck]
        inside |= int(reduced < 0) << truck
        if abs(reduced) < room:
            place, count = count, count + 1
            while place > 0 and penalties[place - 1] > abs(reduced):
                core[place], penalties[place] = core[place - 1], penalties[place - 1]
                place -= 1
            core[place], penalties[place] = truck, abs(reduced)
    return inside, count


@helper
def _total(values: Floats, mask: int) -> float:
    total = 0.0
    for truck in range(len(values)):
        total += values[truck] * (mask >> truck & 1)
    return total


@helper
def _keep(best: Cheapest, cost: float, given: int, sought: int) -> None:
    costs, masks, place = best.costs, best.masks, len(best.costs) - 1
    if cost >= costs[place]:
        return
    while place > 0 and costs[place - 1] > cost:
        costs[place] = costs[place - 1]
        masks[place, 0], masks[place, 1] = masks[place - 1, 0], masks[place - 1, 1]
        place -= 1
    costs[place], masks[place, 0], masks[place, 1] = cost, given, sought
