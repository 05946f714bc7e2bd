"""The enumeration: iterative deepening over patterns, for small docks that are not lines."""

import numpy as np

from colgen.arrays import Floats, Floats2D, Ints
from colgen.assignment.exact.deepening import Pace, settle
from colgen.assignment.exact.enumeration.pattern_tree import FINISHED, FOUND, Tree, Walker, descend
from colgen.assignment.exact.priced_dock import PricedDock
from colgen.assignment.exact.sinkhorn import door_prices
from colgen.dock.numbered import Dock
from colgen.dock.rule_costs import mask_of
from colgen.dock.truck_sets import flows_by_byte
from colgen.patterns.listing import holding_bits
from colgen.patterns.tables import FEW_TRUCKS
from colgen.run.budget import Budget
from colgen.run.state import Run

SOURCE = "the enumeration"

_PACE = Pace(growth=16, negligible_work=1_000_000)


def can_enumerate(dock: Dock) -> bool:
    return dock.most_trucks <= FEW_TRUCKS


def enumerate_plans(run: Run) -> None:
    run.journal.enter("enumeration")
    settle(run, lambda run, budget: _Enumeration(run, budget).make_passes())


class _Enumeration:
    def __init__(self, run: Run, budget: Budget):
        self.run, self.budget = run, budget
        inbound, outbound = door_terms(run.dock)
        self.dock = PricedDock(run, SOURCE, (inbound, outbound), 0.0, budget)
        transfer = (run.dock.transfer - inbound[:, None] - outbound).clip(min=0)
        # All of the first side's placements are tried, so it is the one that has fewer.
        bits = run.dock.placement_bits
        self.sides = (0, 1) if bits[0] <= bits[1] else (1, 0)
        self.doors = [
            (side, door) for side in self.sides for door in range(run.dock.sides[side].n_doors)
        ]
        self.tree = self._plant(transfer.T if self.sides[0] else transfer)

    def make_passes(self) -> None:
        deepening, start = self.dock.deepening, self.run.bound.value
        step = min((deepening.last - start) / 16, start / 100 or np.inf)
        deepening.deepen(self._make_pass, start, step, _PACE)

    def _make_pass(self, threshold: float) -> int:
        """Find the best plan within the threshold, or prove that there is none. Count the steps."""
        dock, tree = self.dock, self.tree
        everything = dock.chains[self.sides[0]].everything
        walkers = [Walker.at_root(tree, number, everything) for number in range(tree.n_walkers)]
        # Idle workers earn a credit, so a plan above the threshold may turn up, and be of use.
        steps, wanted = 0, dock.deepening.last

        def go_on(walker: Walker) -> tuple[int, int]:
            allowance, most_cost = threshold - dock.packing.offset, wanted - dock.fixed_cost
            return descend(tree, walker, allowance, most_cost)

        # The walkers hear of a better plan only between rounds, so that a run repeats exactly.
        while walkers:
            outcomes = self.budget.share(go_on, walkers)
            for walker, (outcome, count) in zip(walkers, outcomes, strict=True):
                steps += count
                if outcome == FOUND:
                    dock.offer(self._doors_of(walker))
            threshold, wanted = dock.deepening.tightened(threshold), dock.deepening.last
            walkers = [w for w, (end, _) in zip(walkers, outcomes, strict=True) if end != FINISHED]
        return steps

    def _plant(self, transfer: Floats2D) -> Tree:
        chains, packing = self.dock.chains, self.dock.packing
        n_trucks = self.run.dock.most_trucks
        n_patterns = max(len(door.masks) for chain in chains for door in chain.doors)
        n_crews = max(chain.side.rates.shape[1] for chain in chains)
        self.budget.reserve(8 * len(self.doors) * (n_patterns * (n_crews + 3) + (1 << n_trucks)))

        # A door's spare patterns hold a truck that does not exist.
        masks = np.full((len(self.doors), n_patterns), 1 << n_trucks)
        priced = np.full(masks.shape, np.inf)
        costs = np.full((*masks.shape, n_crews), np.inf)
        to_pack = np.full((len(self.doors), 1 << n_trucks), np.inf)
        for depth, (side, door) in enumerate(self.doors):
            self.budget.checkpoint()
            chain = chains[side]
            count, crews = chain.costs[door].shape
            masks[depth, :count] = chain.doors[door].masks
            priced[depth, :count] = chain.priced(door, packing.wage)
            costs[depth, :count, :crews] = chain.costs[door]
            least = packing.tables[side][door + 1].at(np.arange(chain.everything + 1))
            second_side = packing.least[1 - side] if side == self.sides[0] else 0.0
            to_pack[depth, : len(least)] = least + second_side

        homes = [(chains[side].side.home, door) for side, door in self.doors]
        nearest = np.minimum.accumulate(transfer[::-1])[::-1]
        return Tree(
            masks=masks,
            holding=np.array([holding_bits(by_door, n_trucks) for by_door in masks]),
            priced=priced,
            costs=costs,
            packing=to_pack,
            second_trucks=chains[self.sides[1]].everything,
            flows=flows_by_byte(chains[self.sides[0]].flows),
            transfer=np.ascontiguousarray(transfer),
            nearest=np.ascontiguousarray(np.pad(nearest, ((0, 1), (0, 0)))),
            workers=packing.workers,
            at_home=np.array([mask_of(np.flatnonzero(home == door)) for home, door in homes]),
            home_later=np.array([mask_of(np.flatnonzero(home > door)) for home, door in homes]),
            max_moves=self.run.dock.most_moves,
            n_walkers=self.run.options.threads,
        )

    def _doors_of(self, walker: Walker) -> list[Ints]:
        chains = self.dock.chains
        doors = [np.zeros(chain.side.n_trucks, np.int64) for chain in chains]
        for (side, door), pattern in zip(self.doors, walker.chosen, strict=True):
            doors[side][chains[side].trucks_of(door, pattern)] = door
        return doors


def door_terms(dock: Dock) -> tuple[Floats, Floats]:
    """A term per door, such that no two add up to more than the transfer time between them.

    The packing tables charge these exactly, so they should be large. The largest are the duals of
    the transport problem between the doors.
    """
    t = dock.transfer
    sent, received = (1e-9 + side.capacity / (side.capacity.sum() or 1) for side in dock.sides)
    inbound = (t + door_prices(t, sent, received, lambda: None)).min(axis=1)
    return inbound, (t - inbound[:, None]).min(axis=0)
