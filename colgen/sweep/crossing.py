"""The freight that crosses a section: exactly, and bounded from one side's trucks alone.

With A and B the two sides' waiting trucks, the freight that crosses is
load(A) + Σ over n in B of (load(n) − 2 flow(A, n)). The least of that over all B whose load suits
the doors is a knapsack, and its linear relaxation is nearly as strong.
"""

from typing import NamedTuple

import numpy as np

from colgen.arrays import Floats, Floats2D, Floats3D, Ints, Singles, Singles2D
from colgen.dock.line import Line
from colgen.dock.truck_sets import flows_by_byte, subset_sums
from colgen.native import helper, kernel
from colgen.native.simd import (
    WIDTH,
    WIDTH_BITS,
    Simd,
    any_less,
    greater,
    if_less,
    lesser,
    load,
    spread,
    store,
)
from colgen.patterns.chain import Chain

_BISECTIONS = 6
# As a share of all freight. Sums over 32 trucks in single precision err by less than half of this.
ROUNDING = 2e-5


class SetFlows(NamedTuple):
    """The flows from a set of trucks, tabled for each byte of its mask."""

    by_byte: Floats3D
    partner_loads: Floats

    @classmethod
    def of(cls, chain: Chain) -> "SetFlows":
        return cls(flows_by_byte(chain.flows), chain.flows.sum(axis=0))


class _RowFlows(NamedTuple):
    """The same for a row of a table, as shares of all freight."""

    light: Singles2D  # [partner, slot]
    heavy: Singles2D  # [truck, partner]
    partner_loads: Singles


class Sections:
    """A line's sections, as one side sees them."""

    def __init__(self, line: Line, number: int, chain: Chain):
        self._budget = chain.budget
        self._freight = freight = line.dock.freight
        self._levels = [section.doors_left[number] for section in line.sections]
        self._lengths = [section.length for section in line.sections]
        limit = line.dock.sides[1 - number].limit
        # The least and the most that the other side can have waiting at each section.
        self._windows = [
            (max(freight - limit[:level].sum(), 0.0), min(limit[level:].sum(), freight))
            for level in (section.doors_left[1 - number] for section in line.sections)
        ]

        self.flows = SetFlows.of(chain)
        shares = np.pad(chain.flows / (freight or 1), ((0, WIDTH_BITS), (0, 0)))
        self._row_flows = _RowFlows(
            np.ascontiguousarray(subset_sums(shares[:WIDTH_BITS]).T, np.float32),
            np.ascontiguousarray(shares[WIDTH_BITS : len(chain.flows)], np.float32),
            shares.sum(axis=0).astype(np.float32),
        )

    def __len__(self) -> int:
        return len(self._levels)

    def least_costs(self, section: int, masks: Ints) -> Floats:
        """A lower bound on what the section costs, for each set of waiting trucks."""
        crossings = np.empty(len(masks))

        def fill(part: slice) -> None:
            work = np.empty((2, len(self.flows.partner_loads)))
            least, most = self._windows[section]
            _least_crossings(self.flows, masks[part], least, most, work, crossings[part])

        self._budget.share(fill, self._budget.slices(len(masks), 1 << 15))
        return self._lengths[section] * crossings

    def add_to_rows(self, level: int, rows: Ints, unit: float, values: Singles2D) -> None:
        """Add a bound on the level's sections to a table's rows. It never exceeds `least_costs`."""
        work = np.empty_like(self._row_flows.partner_loads)
        for own_level, length, window in zip(
            self._levels, self._lengths, self._windows, strict=True
        ):
            if own_level == level and self._freight:
                least, most = np.divide(window, self._freight)
                scale = length * self._freight / unit
                _add_crossings(self._row_flows, rows, least, most, scale, work, values)


def true_crossings(flows: Floats2D, masks: Ints, partner_masks: Ints) -> Floats:
    waits = (masks[:, None] >> np.arange(flows.shape[0]) & 1).astype(np.float64)
    partner_waits = partner_masks[:, None] >> np.arange(flows.shape[1]) & 1
    return np.asarray(np.where(partner_waits, (1 - waits) @ flows, waits @ flows).sum(axis=1))


@helper
def crossing_changes(flows: SetFlows, mask: int, changes: Floats) -> float:
    """Fill in what each partner adds to the crossing by waiting; return it for none waiting."""
    for partner in range(len(changes)):
        changes[partner] = flows.partner_loads[partner]
    own_load = 0.0
    for byte in range(len(flows.by_byte)):
        sent = flows.by_byte[byte, mask >> 8 * byte & 255]
        for partner in range(len(changes)):
            changes[partner] -= 2 * sent[partner]
            own_load += sent[partner]
    return own_load


@kernel
def _least_crossings(
    flows: SetFlows, masks: Ints, least: float, most: float, work: Floats2D, crossings: Floats
) -> None:
    """Let each partner choose its side, then bring their waiting load within `least` to `most`."""
    changes = work[0]
    for index in range(len(masks)):
        crossing, waiting = crossing_changes(flows, masks[index], changes), 0.0
        for partner in range(len(changes)):
            crossing += min(changes[partner], 0.0)
            waiting += flows.partner_loads[partner] if changes[partner] < 0 else 0.0
        crossings[index] = crossing + _repair(flows.partner_loads, work, waiting, least, most)


@helper
def _repair(loads: Floats, work: Floats2D, waiting: float, least: float, most: float) -> float:
    """What it adds to bring the partners' load within limits, moving the cheapest freight first."""
    too_heavy = waiting > most
    to_move = waiting - most if too_heavy else least - waiting
    if to_move <= 0:
        return 0.0
    changes, prices = work[0], work[1]
    for partner in range(len(changes)):
        can_move = (loads[partner] > 0) & ((changes[partner] < 0) == too_heavy)
        prices[partner] = abs(changes[partner]) / loads[partner] if can_move else np.inf
    added = 0.0
    while to_move > 0:
        cheapest, price = 0, np.inf
        for partner in range(len(prices)):
            if prices[partner] < price:
                cheapest, price = partner, prices[partner]
        if price == np.inf:
            break
        added += price * min(to_move, loads[cheapest])
        to_move -= loads[cheapest]
        prices[cheapest] = np.inf
    return added


@kernel
def _add_crossings(
    flows: _RowFlows,
    rows: Ints,
    least: float,
    most: float,
    scale: float,
    from_heavy: Singles,
    values: Singles2D,
) -> None:
    for index in range(len(rows)):
        from_heavy[:] = 0
        for truck in range(len(flows.heavy)):
            if rows[index] >> truck & 1:
                for partner in range(len(from_heavy)):
                    from_heavy[partner] += flows.heavy[truck, partner]

        crossing, _ = relaxed_crossing(flows.light, from_heavy, flows.partner_loads, least, most)
        cost = greater(crossing - ROUNDING, 0.0) * scale
        store(values, index * WIDTH, load(values, index * WIDTH) + cost)


@helper
def relaxed_crossing(
    sent: Singles2D, also_sent: Singles, loads: Singles, least: float, most: float
) -> tuple[Simd, Simd]:
    """The knapsack's dual and its multiplier, for 64 sets at once. The arrays are by partner.

    Partners pay a price per unit for waiting, in place of the limits on their load. Any price gives
    a bound, so each slot bisects for its own, and none need finish.
    """
    price, best, step = spread(0.0), spread(-np.inf), 0.5
    for _ in range(_BISECTIONS):
        crossing, waiting = _free_choice(sent, also_sent, loads, price)
        top, bottom = if_less(price, 0.0, least, most), if_less(0.0, price, most, least)
        best = greater(best, crossing - price * top)
        change = if_less(top, waiting, step, if_less(waiting, bottom, -step, 0.0))
        if not any_less(0.0, change * change):
            break
        price, step = price + change, step / 2
    return best, price


@helper
def _free_choice(
    sent: Singles2D, also_sent: Singles, loads: Singles, price: Simd
) -> tuple[Simd, Simd]:
    """What the partners pay if each takes its cheaper side, and the load that then waits."""
    paid, waiting = spread(0.0), spread(0.0)
    for partner, own in enumerate(loads):
        if_placed = load(sent, partner * WIDTH) + also_sent[partner]
        if_waiting = (price + 1.0) * own - if_placed
        paid = paid + lesser(if_waiting, if_placed)
        waiting = waiting + if_less(if_waiting, if_placed, own, 0.0)
    return paid, waiting
