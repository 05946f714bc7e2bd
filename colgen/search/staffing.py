"""Turning a state of the annealing into a plan, with the best crews that the workers allow."""

import numpy as np

from colgen.kernels import helper
from colgen.search.accounting import copy_into, overfull_doors, recount, transfer_cost
from colgen.search.state import Search, Walker


@helper
def keep_if_best(side: Walker, other: Walker, side_is_inbound: bool, search: Search) -> None:
    """Staff the turn's best state exactly, by dynamic programming over doors and workers."""
    recount(side, side.best_door_of, search.wage[0])
    inbound, outbound = (side, other) if side_is_inbound else (other, side)
    n_inbound = len(inbound.door_load)
    n_doors = n_inbound + len(outbound.door_load)
    least, chosen = search.staffed_cost, search.staffed_crew
    budget = least.shape[1] - 1  # 0 if workers cannot run out, and then they are not counted

    for door in range(n_doors):
        owner, own = (inbound, door) if door < n_inbound else (outbound, door - n_inbound)
        for workers in range(budget + 1):
            least[door + 1, workers] = np.inf if owner.door_trucks[own] else least[door, workers]
            chosen[door, workers] = 0
        for crew in range(1, owner.rates.shape[1]):
            if owner.door_trucks[own] and owner.rates[own, crew] < np.inf:
                counted = crew if budget else 0
                handling = owner.door_load[own] * owner.rates[own, crew]
                before, after, crews = (
                    least[door],
                    least[door + 1, counted:],
                    chosen[door, counted:],
                )
                for index in range(len(after)):
                    is_better = before[index] + handling < after[index]
                    after[index] = before[index] + handling if is_better else after[index]
                    crews[index] = crew if is_better else crews[index]

    cost = least[n_doors, budget] + transfer_cost(side, side.best_door_of)
    if cost < search.best_cost[0] and overfull_doors(side) == 0:
        search.best_cost[0] = cost
        copy_into(side.best_door_of, side.kept_door_of)
        copy_into(other.door_of[: other.n_trucks], other.kept_door_of)
        workers = budget
        for door in range(n_doors - 1, -1, -1):
            search.best_crews[door] = chosen[door, workers]
            workers -= chosen[door, workers] if budget else 0
    recount(side, side.door_of, search.wage[0])
