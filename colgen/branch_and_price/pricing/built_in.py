"""The built-in pricer."""

import functools
import math
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from colgen.model.door_problem import Choice, DoorProblem, Priced

if TYPE_CHECKING:
    from colgen.branch_and_price.pricing.knapsack import Knapsack

_NODES_PER_LOOK = 256


class _GaveUp(Exception):
    pass


def knapsack_pricer(problem: DoorProblem) -> Priced:
    """The best pattern for each crew size. It is exact, door rules included, unless stopped."""

    def checkpoint() -> None:
        if problem.must_stop():
            raise _GaveUp

    patterns, most_gain = [], 0.0
    try:
        profits, chosen = _knapsack()(*problem.profits.shape[::-1]).solve(problem, checkpoint)
        for row in np.flatnonzero(profits > problem.to_beat).tolist():
            workers, trucks = problem.crews[row], np.flatnonzero(chosen[row]).tolist()
            gain = float(profits[row] - problem.to_beat[row])
            # The knapsack's best is the answer, unless it is no pattern or a rule objects to it.
            if not trucks or (problem.extra_cost and problem.extra_cost(workers, trucks)):
                gain, trucks = _best_under_rules(problem, row, checkpoint)
            if trucks:
                patterns.append(Choice(workers, trucks))
                most_gain = max(most_gain, gain)
    except _GaveUp:
        return Priced(patterns)
    return Priced(patterns, exact=True, bound=most_gain)


@functools.cache
def _knapsack() -> "type[Knapsack]":
    """Imported late, since it loads numba."""
    from colgen.branch_and_price.pricing.knapsack import Knapsack

    return Knapsack


def _best_under_rules(
    problem: DoorProblem, row: int, checkpoint: Callable[[], None]
) -> tuple[float, list[int]]:
    """Branch and bound with the knapsack's relaxation as its bound, which rules can only lower.

    A rule may forbid a set and allow a larger one, so even a truck that loses money is tried.
    """
    loads, profits, limit = problem.loads.tolist(), problem.profits[row].tolist(), problem.limit
    workers, extra_cost = problem.crews[row], problem.extra_cost or (lambda *_: 0.0)
    free = np.flatnonzero(~problem.forced & ~problem.forbidden).tolist()
    earners = [truck for truck in free if profits[truck] > 0]
    earners.sort(key=lambda truck: loads[truck] / profits[truck])
    items = earners + sorted(set(free) - set(earners), key=lambda truck: -profits[truck])

    def most_to_add(first: int, room: float) -> float:
        added = 0.0
        for truck in earners[first:]:
            if loads[truck] > room:
                return float(added + profits[truck] * room / loads[truck])
            added, room = added + profits[truck], room - loads[truck]
        return added

    forced = np.flatnonzero(problem.forced).tolist()
    start = sum(profits[truck] for truck in forced) - problem.to_beat[row]
    stack = [(0, forced, math.fsum(loads[truck] for truck in forced), float(start))]
    best_gain, best = 0.0, list[int]()
    n_nodes = 0
    while stack:
        first, trucks, load, gain = stack.pop()
        if (n_nodes := n_nodes + 1) % _NODES_PER_LOOK == 0:
            checkpoint()
        if gain + most_to_add(first, limit - load) <= best_gain:
            continue
        if trucks and gain > best_gain and (net := gain - extra_cost(workers, trucks)) > best_gain:
            best_gain, best = net, trucks
        if len(trucks) < problem.max_trucks:
            for item in reversed(range(first, len(items))):
                truck = items[item]
                if load + loads[truck] <= limit:
                    stack.append(
                        (item + 1, [*trucks, truck], load + loads[truck], gain + profits[truck])
                    )
    return best_gain, best
