"""The knapsack search: depth first over the trucks of a linear dock whose doors fill by load."""

import math
from functools import partial

import numpy as np

from colgen.arrays import Bools
from colgen.assignment.exact.deepening import Deepening, Pace, settle
from colgen.assignment.exact.generalised.children import choose_branch, make_child
from colgen.assignment.exact.generalised.crews import offer_staffed
from colgen.assignment.exact.generalised.knapsacks import climb
from colgen.assignment.exact.generalised.linear_transfer import LinearTransfer
from colgen.assignment.exact.generalised.lp_duals import first_multipliers
from colgen.assignment.exact.generalised.tree import Tree, free_trucks
from colgen.dock.numbered import Dock
from colgen.dock.side import DockSide
from colgen.run.budget import Budget
from colgen.run.state import Run

SOURCE = "the knapsack search"

_MOST_ENTRIES = 20_000_000  # of the table of costs
_MOST_ROWS = 400_000  # of knapsack tables, that one node may fill
_ROUNDING = 1e-13  # relative to the largest sums
_STEPS_PER_NODE = 30
_LIGHT_TRUCKS = 0.5  # of the mean load: a door that is full of these has few places to spare
_ROOT_ROUNDS = 100
_OVERSHOOT = 0.3  # steps aim beyond the threshold, by this share of its height above the root
_FIRST_STEP = 1e-4  # of the threshold, relative to it
_PACE = Pace(growth=4, negligible_work=100)


def can_search_knapsacks(dock: Dock) -> bool:
    """Whether its tables fit, and a node is soon done: it cannot be interrupted."""
    n_trucks = int(free_trucks(dock).sum())
    n_doors = sum(int(_choosable_doors(side).sum()) for side in dock.sides)
    n_crews = max(side.rates.shape[1] for side in dock.sides) - 1 if dock.workers_can_run_out else 1
    n_rows = n_trucks * n_crews * (n_trucks + _STEPS_PER_NODE * n_doors)
    return 0 < n_rows <= _MOST_ROWS and _n_entries(dock) <= _MOST_ENTRIES


def fills_by_load(dock: Dock) -> bool:
    """Whether load is what limits most of the doors that trucks can choose.

    The knapsacks' bound does not count trucks, so it is weak elsewhere.
    """
    is_by_load = []
    for side in dock.sides:
        typical = _LIGHT_TRUCKS * side.loads.mean() * side.max_trucks
        has_no_limit = side.max_trucks == side.n_trucks
        is_by_load += (has_no_limit | (typical >= side.limit))[_choosable_doors(side)].tolist()
    return 2 * sum(is_by_load) > len(is_by_load)


def search_knapsacks(run: Run, transfer: LinearTransfer) -> None:
    run.journal.enter("knapsack search")
    settle(run, lambda run, budget: _Search(run, transfer, budget).make_passes())


def _choosable_doors(side: DockSide) -> Bools:
    doors: Bools = side.usable[side.usable.sum(axis=1) > 1].any(axis=0)
    return doors


def _n_entries(dock: Dock) -> int:
    return int(free_trucks(dock).sum()) ** 2 * sum(dock.transfer.shape)


class _Search:
    def __init__(self, run: Run, transfer: LinearTransfer, budget: Budget):
        self.run, self.budget, self.dock = run, budget, run.dock
        budget.reserve(8 * _n_entries(self.dock))
        ceiling = self.dock.cost_ceiling
        inbound, outbound = (np.minimum(costs, ceiling) for costs in transfer)  # as it is capped
        self.tree = Tree.of(self.dock, (inbound, outbound))
        self.root_costs = self.tree.costs[0].copy()
        self.deepening = Deepening(run, SOURCE, _ROUNDING * (ceiling or 1), ceiling)

    def make_passes(self) -> None:
        run, tree = self.run, self.tree
        is_overfull = min(tree.room[0].min(), tree.places[0].min()) < 0
        if is_overfull or (self.root_costs.min(axis=1) == np.inf).any():
            run.bound.prove(math.inf, SOURCE)
            return
        root = self._climb_at_root()
        start = max(root, run.bound.value)
        self.deepening.deepen(partial(self._make_pass, root), start, _FIRST_STEP * start, _PACE)

    def _climb_at_root(self) -> float:
        tree = self.tree
        tree.multipliers[0] = first_multipliers(tree)
        bound = climb(tree, 0, math.inf, math.inf, 1)
        reach = 0.005 * (bound if bound > 0 else self.deepening.last)
        for _ in range(_ROOT_ROUNDS):
            self.deepening.prove(bound, by_search=False)
            if self.run.bound.is_settled or reach < _FIRST_STEP * bound / 10:
                break
            self.budget.checkpoint()
            aim = bound + reach
            gain = climb(tree, 0, aim, aim, _STEPS_PER_NODE) - bound
            bound += gain
            reach *= 2 if gain > reach / 2 else 0.7 if gain < reach / 10 else 1
        return bound

    def _make_pass(self, root: float, threshold: float) -> int:
        """Find the best plan within the threshold, or prove that there is none. Count the nodes."""
        run, tree, nodes_before = self.run, self.tree, self.run.counters.nodes
        tree.costs[0] = self.root_costs
        choose_branch(tree, 0, climb(tree, 0, math.inf, math.inf, 1), threshold)
        untried = self._children(0)
        while untried:
            depth, door, bound = untried.pop()
            if bound > threshold:
                continue
            self.budget.checkpoint()
            run.counters.nodes += 1
            if not make_child(tree, depth, door):
                continue
            aim = threshold + _OVERSHOOT * abs(threshold - root)
            bound = climb(tree, depth, threshold, aim, _STEPS_PER_NODE)
            if bound > threshold:
                continue
            if choose_branch(tree, depth, bound, threshold):
                untried += self._children(depth)
            else:
                self._offer(depth)
                threshold = self.deepening.tightened(threshold)
        return run.counters.nodes - nodes_before

    def _children(self, depth: int) -> list[tuple[int, int, float]]:
        """The depth, door and bound of each, with the door that took the truck most often last."""
        tree, truck = self.tree, self.tree.branch[depth]
        doors = np.flatnonzero(tree.costs[depth, truck] < np.inf)
        bounds = tree.bounds[truck]
        doors = doors[np.lexsort((-bounds[doors], tree.usage[doors, truck]))]
        return [(depth + 1, door, bounds[door]) for door in doors.tolist()]

    def _offer(self, depth: int) -> None:
        inbound, outbound = self.dock.sides
        doors = np.concatenate(
            [inbound.usable.argmax(axis=1), inbound.n_doors + outbound.usable.argmax(axis=1)]
        )
        doors[free_trucks(self.dock)] = self.tree.door_of[depth]
        by_side = [doors[: inbound.n_trucks], doors[inbound.n_trucks :] - inbound.n_doors]
        offer_staffed(self.run.best, by_side)
