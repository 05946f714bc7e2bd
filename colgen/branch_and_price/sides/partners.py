"""At one section: for each set of inbound trucks, the cheapest set of outbound ones.

With the inbound set given, the crossing freight is a sum over the outbound trucks that wait, so
this is a knapsack. Its Lagrangian relaxation bounds 64 inbound sets at once. The few sets that
matter then get a depth-first search of a trie, which holds the outbound network's sets there.
"""

from typing import NamedTuple

import numpy as np

from colgen.arrays import Floats, Floats2D, Indices, Ints, Ints2D, Singles, Singles2D
from colgen.dock.truck_sets import sums_of
from colgen.native import helper, kernel
from colgen.native.simd import WIDTH, aligned_rows, store
from colgen.run.budget import Budget
from colgen.sweep.crossing import ROUNDING, SetFlows, crossing_changes, relaxed_crossing

_SETS_PER_CALL = 2048


class _Trie(NamedTuple):
    """It asks for the heaviest truck first. Node 0 is the root, and so stands for no child."""

    children: Indices  # [2 × node + whether the truck waits]
    lightest: Floats  # by node: the least load of a set below it
    heaviest: Floats


class _Query(NamedTuple):
    flows: SetFlows
    length: float
    prices: Floats  # by outbound truck, for waiting
    masks: Ints  # of inbound sets, like the rest
    slopes: Floats  # a price on the partners' load. Any is right, and a good one is quick
    costs: Floats  # the cost to beat, and then the least one
    partners: Ints


class Relaxation(NamedTuple):
    """By inbound set."""

    costs: Floats
    slopes: Floats


class Partners:
    def __init__(self, flows: SetFlows, length: float, inbound: Ints, outbound: Ints):
        """The last two are the sets that may wait at the section, in rising order."""
        self.length, self._flows, self._masks = length, flows, inbound
        loads = flows.partner_loads
        self._freight = float(loads.sum())
        self._shares = (loads / self._freight).astype(np.float32)
        self._sent = aligned_rows(-(-len(inbound) // WIDTH) * len(loads))
        self._sent[-len(loads) :] = 0
        _tabulate_sent(flows, inbound, 1 / self._freight, np.empty(len(loads)), self._sent)

        # Each set needs a node for every truck from the first in which it differs from the last.
        n_nodes = 1 + len(loads) + int(np.frexp(outbound[1:] ^ outbound[:-1])[1].sum())
        self._trie = _Trie(
            np.zeros(2 * n_nodes, np.int32), np.full(n_nodes, np.inf), np.full(n_nodes, -np.inf)
        )
        _fill_trie(self._trie, outbound, sums_of(loads, outbound), len(loads))

    def relaxation(self, prices: Floats, weight: float) -> Relaxation:
        """A lower bound for every inbound set. `weight` is 1, or 0 if crossing is to be free."""
        count, scale = len(self._masks), weight * self.length * self._freight
        if scale == 0:
            return Relaxation(np.full(count, prices.clip(max=0).sum()), np.zeros(count))
        # Half of a truck's price is taken off its being placed, and half is added to its waiting.
        shifts = -prices / (2 * scale)
        least, most = self._trie.lightest[0], self._trie.heaviest[0]
        found = np.empty((2, len(self._sent) // len(prices), WIDTH), np.float32)
        window = least / self._freight, most / self._freight
        _relax(self._sent, self._shares, shifts.astype(np.float32), *window, *found)
        crossings, slopes = found.reshape(2, -1)[:, :count].astype(np.float64)
        rounding = ROUNDING * (1 + 2 * np.abs(shifts).sum())
        return Relaxation((crossings - rounding - shifts.sum()) * scale, slopes * self.length)

    def cheapest(
        self,
        prices: Floats,
        weight: float,
        sets: Ints,
        slopes: Floats,
        to_beat: Floats,
        budget: Budget,
    ) -> tuple[Floats, Ints]:
        """For the inbound sets at these places: the least cost, up to `to_beat`, and its set."""
        masks, costs, partners = self._masks[sets], to_beat.copy(), np.zeros_like(sets)

        def search(part: slice) -> None:
            by_set = masks[part], slopes[part], costs[part], partners[part]
            query = _Query(self._flows, weight * self.length, prices, *by_set)
            size = len(prices) + 1
            _search(self._trie, query, np.empty((2, size)), np.empty((size, 3), np.int64))

        budget.share(search, budget.slices(len(sets), _SETS_PER_CALL))
        return costs, partners


@kernel
def _tabulate_sent(
    flows: SetFlows, masks: Ints, scale: float, changes: Floats, sent: Singles2D
) -> None:
    """[64 sets and a partner, one of those sets]: the share of all freight that it sends there."""
    for number, mask in enumerate(masks):
        crossing_changes(flows, mask, changes)
        for partner, own in enumerate(flows.partner_loads):
            row = number // WIDTH * len(changes) + partner
            sent[row, number % WIDTH] = (own - changes[partner]) * scale / 2


@kernel
def _relax(
    sent: Singles2D,
    loads: Singles,
    shifts: Singles,
    least: float,
    most: float,
    crossings: Singles2D,
    slopes: Singles2D,
) -> None:
    for row in range(len(crossings)):
        own = sent[row * len(loads) : (row + 1) * len(loads)]
        crossing, slope = relaxed_crossing(own, shifts, loads, least, most)
        store(crossings, row * WIDTH, crossing)
        store(slopes, row * WIDTH, slope)


@kernel
def _fill_trie(trie: _Trie, masks: Ints, loads: Floats, n_trucks: int) -> None:
    n_nodes = 1
    for number, mask in enumerate(masks):
        node = 0
        for truck in range(n_trucks - 1, -2, -1):
            trie.lightest[node] = min(trie.lightest[node], loads[number])
            trie.heaviest[node] = max(trie.heaviest[node], loads[number])
            if truck >= 0:
                branch = 2 * node + (mask >> truck & 1)
                if trie.children[branch] == 0:
                    trie.children[branch], n_nodes = n_nodes, n_nodes + 1
                node = trie.children[branch]


@kernel
def _search(trie: _Trie, query: _Query, scratch: Floats2D, stack: Ints2D) -> None:
    loads = query.flows.partner_loads
    adding = scratch[0, : len(loads)]  # by truck: what its waiting adds
    for number, mask in enumerate(query.masks):
        slope = query.slopes[number]
        bound = query.length * crossing_changes(query.flows, mask, adding)
        for truck in range(len(loads)):
            adding[truck] = (
                query.length * adding[truck] + query.prices[truck] + slope * loads[truck]
            )
            bound += min(adding[truck], 0.0)
        query.costs[number], query.partners[number] = _descend(
            trie, adding, slope, bound, query.costs[number], scratch[1], stack
        )


@helper
def _descend(
    trie: _Trie, adding: Floats, slope: float, paid: float, best: float, owed: Floats, stack: Ints2D
) -> tuple[float, int]:
    """`paid` assumes that each truck takes its cheaper choice. It rises with each that does not."""
    edge = trie.heaviest if slope > 0 else trie.lightest  # the load that gets most back
    node, truck, mask, height, found = 0, len(adding), 0, 0, 0
    while True:
        if node >= 0 and paid - slope * edge[node] < best:
            if truck > 0:
                truck -= 1
                waits = int(adding[truck] < 0)
                other = trie.children[2 * node + 1 - waits]
                stack[height, 0], stack[height, 1] = other, truck
                stack[height, 2], owed[height] = (
                    mask | 1 - waits << truck,
                    paid + abs(adding[truck]),
                )
                height += other > 0 and owed[height] - slope * edge[other] < best
                child = trie.children[2 * node + waits]
                node, mask = child if child else -1, mask | waits << truck
                continue
            best, found = paid - slope * edge[node], mask
        if height == 0:
            return best, found
        height -= 1
        node, truck, mask, paid = stack[height, 0], stack[height, 1], stack[height, 2], owed[height]
