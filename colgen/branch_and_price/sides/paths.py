"""The shortest paths through one side's network, at one set of multipliers.

A backward pass bounds the rest of every path, with the sections relaxed. A forward pass then visits
only the sets that can lie on a path within some allowance, and costs their sections exactly.
"""

from typing import NamedTuple

import numpy as np

from colgen.arrays import Bools, Floats, Indices, Ints, Ints2D
from colgen.branch_and_price.sides.network import Network
from colgen.branch_and_price.sides.partners import Partners
from colgen.native import helper, kernel
from colgen.run.budget import Budget


class Junction(NamedTuple):
    """A section, as the inbound path meets it."""

    level: int
    partners: Partners
    prices: Floats  # by outbound truck


class _Costs(NamedTuple):
    """By set. All are infinite at a set that the forward pass has ruled out."""

    sections: Floats
    leaving: Floats  # the least cost from the start, with the set's own sections
    to_go: Floats  # the least cost to the end, with them too
    tails: Indices  # where the cheapest way to it comes from...
    patterns: Indices  # ...and by which pattern


class Paths:
    def __init__(
        self,
        network: Network,
        prices: Floats,
        junctions: list[Junction],
        weight: float,
        budget: Budget,
    ):
        """`prices` is by pattern. `weight` is 1, or 0 if crossing is to be free."""
        self.network, self.prices = network, prices
        self._junctions, self._weight, self._budget = junctions, weight, budget
        self._relaxations = [each.partners.relaxation(each.prices, weight) for each in junctions]
        self._least_sections = np.zeros(len(network.masks))
        for junction, relaxation in zip(junctions, self._relaxations, strict=True):
            self._least_sections[network.level(junction.level)] += relaxation.costs
        self._least_to_go = np.empty(len(network.masks))
        _go_back(network, prices, self._least_sections, self._least_to_go)
        self.least = float(self._least_to_go[0])  # no path costs less

    def explore(self, allowance: float) -> bool:
        """Cost every path within a finite allowance exactly. Return whether there is one."""
        network, n_sets = self.network, len(self.network.masks)
        self._costs = costs = _Costs(
            *np.full((3, n_sets), np.inf), *np.zeros((2, n_sets), np.int32)
        )
        arriving = np.full(n_sets, np.inf)
        arriving[0] = 0.0
        for level in range(len(network.levels) - 1):
            own = network.level(level)
            bounds = arriving[own] + self._least_to_go[own]
            places = np.flatnonzero(bounds <= allowance)
            rise = self._rise_in_sections(level, places, allowance - bounds[places])
            sets = own.start + places[rise < np.inf]
            costs.sections[sets] = self._least_sections[sets] + rise[rise < np.inf]
            _go_on(network, self.prices, sets, arriving, costs)
        _go_back(network, self.prices, costs.sections, costs.to_go)
        self.least = max(self.least, min(float(costs.to_go[0]), allowance))
        return bool(costs.to_go[0] <= allowance)

    # What follows speaks of the latest exploration.

    @property
    def to_go(self) -> Floats:
        return self._costs.to_go

    def network_within(self, allowance: float) -> Network:
        return self.network.within(allowance, self.prices, self._costs.leaving, self.to_go)

    def cheapest(self, count: int) -> tuple[Ints2D, Ints2D]:
        """The best path, then the best through a set that none before it has, and so on.

        Return their patterns by door, and their partners by section.
        """
        costs = self._costs
        sets = np.flatnonzero(costs.to_go < np.inf)
        through = costs.leaving[sets] - costs.sections[sets] + costs.to_go[sets]
        visited, patterns = self._blank_paths(count)
        is_taken = np.zeros(len(costs.to_go), np.bool_)
        order = sets[through.argsort(kind="stable")]
        found = _trace_some(self.network, self.prices, costs, order, is_taken, visited, patterns)
        return patterns[:found], self._partners(visited[:found])

    def cheapest_with(self, pattern: int) -> tuple[Ints2D, Ints2D]:
        """Likewise, the best path that has this pattern, if any has."""
        network, costs = self.network, self._costs
        arcs = np.flatnonzero(network.patterns == pattern)
        tails = network.first.searchsorted(arcs, side="right") - 1
        through = costs.leaving[tails] + costs.to_go[network.heads[arcs]]
        visited, patterns = self._blank_paths(int((through < np.inf).any()))
        if len(patterns):
            best = through.argmin()
            _trace_arc(
                network, self.prices, costs, tails[best], arcs[best], visited[0], patterns[0]
            )
        return patterns, self._partners(visited)

    def section_costs(self, section: int, masks: Ints) -> Floats:
        """What that section costs these sets, which must be in the network."""
        level = self.network.level(self._junctions[section].level)
        places = self.network.masks[level].searchsorted(masks)
        return self._cheapest_partners(section, places, np.inf)[0]

    def _rise_in_sections(self, level: int, places: Ints, room: Floats) -> Floats:
        """By how much these sets' sections exceed their bounds; infinity if by more than `room`."""
        rise = np.zeros(len(places))
        for section, junction in enumerate(self._junctions):
            if junction.level == level:
                bounds = self._relaxations[section].costs[places]
                to_beat = np.nextafter(bounds + room, np.inf)
                costs, _ = self._cheapest_partners(section, places, to_beat)
                rise += np.where(costs < to_beat, costs - bounds, np.inf)
        return rise

    def _cheapest_partners(
        self, section: int, places: Ints, to_beat: Floats | float
    ) -> tuple[Floats, Ints]:
        _, partners, prices = self._junctions[section]
        slopes = self._relaxations[section].slopes[places]
        limits = np.full(len(places), to_beat)
        return partners.cheapest(prices, self._weight, places, slopes, limits, self._budget)

    def _partners(self, visited: Ints2D) -> Ints2D:
        partners = np.empty((len(visited), len(self._junctions)), np.int64)
        for section, junction in enumerate(self._junctions):
            places = visited[:, junction.level] - self.network.levels[junction.level]
            partners[:, section] = self._cheapest_partners(section, places, np.inf)[1]
        return partners

    def _blank_paths(self, count: int) -> tuple[Ints2D, Ints2D]:
        n_doors = len(self.network.levels) - 2
        return np.empty((count, n_doors + 1), np.int64), np.empty((count, n_doors), np.int64)


@kernel
def _go_back(network: Network, prices: Floats, sections: Floats, to_go: Floats) -> None:
    to_go[-1] = sections[-1]
    for tail in range(len(to_go) - 2, -1, -1):
        least = np.inf
        if sections[tail] < np.inf:
            for arc in range(np.uint64(network.first[tail]), np.uint64(network.first[tail + 1])):
                cost = _onward(network, prices, to_go, arc)
                least = cost if cost < least else least
        to_go[tail] = sections[tail] + least


@helper
def _onward(network: Network, prices: Floats, to_go: Floats, arc: int) -> float:
    # Unsigned indices spare numba its test for negative ones.
    return float(prices[np.uint32(network.patterns[arc])] + to_go[np.uint32(network.heads[arc])])


@kernel
def _go_on(network: Network, prices: Floats, sets: Ints, arriving: Floats, costs: _Costs) -> None:
    for tail in sets:
        costs.leaving[tail] = leaving = arriving[tail] + costs.sections[tail]
        for arc in range(np.uint64(network.first[tail]), np.uint64(network.first[tail + 1])):
            head, pattern = np.uint32(network.heads[arc]), np.uint32(network.patterns[arc])
            if leaving + prices[pattern] < arriving[head]:
                arriving[head] = leaving + prices[pattern]
                costs.tails[head], costs.patterns[head] = tail, pattern


@kernel
def _trace_some(
    network: Network,
    prices: Floats,
    costs: _Costs,
    order: Ints,
    is_taken: Bools,
    visited: Ints2D,
    patterns: Ints2D,
) -> int:
    found = 0
    for tail in order:
        if found < len(patterns) and not is_taken[tail] and tail < len(is_taken) - 1:
            arc = _best_arc(network, prices, costs.to_go, tail)
            _trace(network, prices, costs, tail, arc, visited[found], patterns[found])
            for on_path in visited[found]:
                is_taken[on_path] = True
            found += 1
    return found


@kernel
def _trace_arc(
    network: Network, prices: Floats, costs: _Costs, tail: int, arc: int, sets: Ints, patterns: Ints
) -> None:
    _trace(network, prices, costs, tail, arc, sets, patterns)


@helper
def _trace(
    network: Network, prices: Floats, costs: _Costs, tail: int, arc: int, sets: Ints, patterns: Ints
) -> None:
    """The cheapest path through an arc: its sets by level, and its patterns by door."""
    level = 0
    while network.levels[level + 1] <= tail:
        level += 1
    sets[level] = tail
    for door in range(level - 1, -1, -1):
        sets[door], patterns[door] = costs.tails[sets[door + 1]], costs.patterns[sets[door + 1]]
    for door in range(level, len(patterns)):
        sets[door + 1], patterns[door] = network.heads[arc], network.patterns[arc]
        arc = _best_arc(network, prices, costs.to_go, sets[door + 1])


@helper
def _best_arc(network: Network, prices: Floats, to_go: Floats, tail: int) -> int:
    best = network.first[tail]
    for arc in range(best + 1, network.first[tail + 1]):
        if _onward(network, prices, to_go, arc) < _onward(network, prices, to_go, best):
            best = arc
    return int(best)
