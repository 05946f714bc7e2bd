"""Lower bounds on the freight that crosses a section, given one side's trucks left of it.

With A and B the two sides' trucks on the left, the freight that crosses is
load(A) + Σ over n in B of (load(n) − 2 flow(A, n)). The least of that over all B whose load suits
the doors is a knapsack, and its linear relaxation is nearly as strong.
"""

from typing import NamedTuple

import numpy as np

from colgen.arrays import Floats, Floats2D, Floats3D, Ints, Ints2D
from colgen.kernels import helper, kernel


class SetSums(NamedTuple):
    """Sums over a set of trucks, tabled for each byte of its mask."""

    flows: Floats3D  # [byte, its value, partner truck]
    sizes: Ints2D  # [byte, its value]
    partner_loads: Floats

    @classmethod
    def of(cls, flows: Floats2D, truck_sizes: Ints) -> "SetSums":
        padding = -len(flows) % 8
        bits = np.arange(256)[:, None] >> np.arange(8) & 1
        return cls(
            bits @ np.pad(flows, ((0, padding), (0, 0))).reshape(-1, 8, flows.shape[1]),
            np.pad(truck_sizes, (0, padding)).reshape(-1, 8) @ bits.T,
            flows.sum(axis=0),
        )

    def work_space(self) -> Floats2D:
        return np.empty((2, len(self.partner_loads)))


@kernel
def least_crossings(
    sums: SetSums, masks: Ints, least: float, most: float, work: Floats2D, crossings: Floats
) -> None:
    """Bound each set's crossing freight, if the partners on its left carry `least` to `most`."""
    for index in range(len(masks)):
        crossing, partner_load = _free_choice(sums, masks[index], work[0])
        crossings[index] = crossing + _repair(sums, work, partner_load, least, most)


@kernel
def lower_floors(
    sums: SetSums, first: int, end: int, windows: Floats2D, work: Floats2D, floors: Floats2D
) -> None:
    """Lower `floors[size, section]` to the least crossing of any mask in `range(first, end)`."""
    for mask in range(first, end):
        size = 0
        for byte in range(len(sums.sizes)):
            size += sums.sizes[byte, mask >> 8 * byte & 255]
        crossing, partner_load = _free_choice(sums, mask, work[0])
        for section in range(len(windows)):
            if crossing < floors[size, section]:
                least, most = windows[section, 0], windows[section, 1]
                repaired = crossing + _repair(sums, work, partner_load, least, most)
                floors[size, section] = min(floors[size, section], repaired)


@helper
def _free_choice(sums: SetSums, mask: int, changes: Floats) -> tuple[float, float]:
    """The least crossing if each partner may choose its side, and the load that then goes left.

    Fills `changes` with what each partner adds to the crossing by standing on the left.
    """
    for partner in range(len(changes)):
        changes[partner] = sums.partner_loads[partner]
    for byte in range(len(sums.flows)):
        flows = sums.flows[byte, mask >> 8 * byte & 255]
        for partner in range(len(changes)):
            changes[partner] -= 2 * flows[partner]
    crossing = partner_load = 0.0
    for partner in range(len(changes)):
        crossing += (sums.partner_loads[partner] - abs(changes[partner])) / 2
        partner_load += sums.partner_loads[partner] if changes[partner] < 0 else 0.0
    return crossing, partner_load


@helper
def _repair(sums: SetSums, work: Floats2D, partner_load: float, least: float, most: float) -> float:
    """What it adds to bring the partners' load within limits, moving the cheapest freight first."""
    too_heavy = partner_load > most
    to_move = partner_load - most if too_heavy else least - partner_load
    if to_move <= 0:
        return 0.0
    changes, prices = work[0], work[1]
    for partner in range(len(changes)):
        load = sums.partner_loads[partner]
        can_move = (load > 0) & ((changes[partner] < 0) == too_heavy)
        prices[partner] = abs(changes[partner]) / load if can_move else np.inf
    added = 0.0
    while to_move > 0:
        cheapest, price = 0, np.inf
        for partner in range(len(prices)):
            if prices[partner] < price:
                cheapest, price = partner, prices[partner]
        if price == np.inf:
            break
        added += price * min(to_move, sums.partner_loads[cheapest])
        to_move -= sums.partner_loads[cheapest]
        prices[cheapest] = np.inf
    return added
