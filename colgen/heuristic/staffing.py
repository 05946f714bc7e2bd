"""The best crews that the workers allow, by dynamic programming over doors and workers."""

import numpy as np

from colgen.arrays import Floats2D, Ints, Ints2D
from colgen.heuristic.accounting import copy_into, overfull_doors, recount, transfer_cost
from colgen.heuristic.state import Walk, Walker
from colgen.kernels import helper, kernel


@helper
def keep_if_best(side: Walker, other: Walker, side_is_inbound: bool, walk: Walk) -> None:
    """Staff the turn's best state exactly, and keep it if it is the walk's best plan."""
    recount(side, side.best_door_of, walk.wage[0])
    inbound, outbound = (side, other) if side_is_inbound else (other, side)
    n_inbound = len(inbound.door_load)
    n_doors = n_inbound + len(outbound.door_load)
    least, chosen = walk.staffed_cost, walk.staffed_crew
    budget = least.shape[1] - 1  # 0 if workers cannot run out, and then they are not counted

    for door in range(n_doors):
        owner, own = (inbound, door) if door < n_inbound else (outbound, door - n_inbound)
        _begin_door(least, chosen, door, owner.door_trucks[own] > 0)
        for crew in range(1, owner.rates.shape[1]):
            if owner.door_trucks[own] and owner.rates[own, crew] < np.inf:
                _try_crew(least, chosen, door, crew, owner.door_load[own] * owner.rates[own, crew])

    cost = least[n_doors, budget] + transfer_cost(side, side.best_door_of)
    if cost < walk.best_cost[0] and overfull_doors(side) == 0:
        walk.best_cost[0] = cost
        copy_into(side.best_door_of, side.kept_door_of)
        copy_into(other.door_of[: other.n_trucks], other.kept_door_of)
        _read_crews(chosen, budget, walk.best_crews)
    recount(side, side.door_of, walk.wage[0])


@kernel
def staff(costs: Floats2D, workers: int, least: Floats2D, chosen: Ints2D, crews: Ints) -> None:
    """Choose `crews` by `costs[door, crew]`, in which only an empty door can have a crew of 0.

    The last row of `least` gets the cost for each number of workers that it has room for.
    """
    for door in range(len(costs)):
        _begin_door(least, chosen, door, costs[door, 0] == np.inf)
        for crew in range(1, costs.shape[1]):
            if costs[door, crew] < np.inf:
                _try_crew(least, chosen, door, crew, costs[door, crew])
    _read_crews(chosen, workers, crews)


@helper
def _begin_door(least: Floats2D, chosen: Ints2D, door: int, needs_crew: bool) -> None:
    for workers in range(least.shape[1]):
        least[door + 1, workers] = np.inf if needs_crew else least[door, workers]
        chosen[door, workers] = 0


@helper
def _try_crew(least: Floats2D, chosen: Ints2D, door: int, crew: int, cost: float) -> None:
    counted = crew if least.shape[1] > 1 else 0
    before, after, crews = least[door], least[door + 1, counted:], chosen[door, counted:]
    for index in range(len(after)):
        is_better = before[index] + cost < after[index]
        after[index] = before[index] + cost if is_better else after[index]
        crews[index] = crew if is_better else crews[index]


@helper
def _read_crews(chosen: Ints2D, workers: int, crews: Ints) -> None:
    for door in range(len(crews) - 1, -1, -1):
        crews[door] = chosen[door, workers]
        workers -= crews[door] if chosen.shape[1] > 1 else 0
