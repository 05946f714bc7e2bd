"""The least total time that a node allows, and the doors that would take it past a limit."""

import numpy as np

from colgen.dock.day import Day, doors_of_side
from colgen.native import helper, kernel
from colgen.scheduling.propagation.node import UNDECIDED, Census, Node

_ROUNDING = 1 - 1e-12


@kernel
def narrow_by_total(day: Day, node: Node, census: Census, most_total: float) -> bool:
    """Each truck takes its cheapest door. A lane counts for whichever end is still undecided."""
    least_costs, total = census.floats[0], 0.0
    for truck in range(len(day.loads)):
        first, last = doors_of_side(day, truck < day.n_inbound)
        least_costs[truck] = np.inf
        for door in range(first, last):
            if node.may_use[truck, door] and census.fastest[door] < np.inf:
                census.costs[truck, door] = _cost(day, census, truck, door)
                least_costs[truck] = min(least_costs[truck], census.costs[truck, door])
        total += least_costs[truck]
    if total * _ROUNDING > most_total:
        return False

    for truck in range(len(day.loads)):
        first, last = doors_of_side(day, truck < day.n_inbound)
        for door in range(first, last):
            with_door = total + (census.costs[truck, door] - least_costs[truck])
            if node.may_use[truck, door] and with_door * _ROUNDING > most_total:
                node.may_use[truck, door] = False
                census.changes[0] += 1
    return True


@helper
def _cost(day: Day, census: Census, truck: int, door: int) -> float:
    cost = day.loads[truck] * census.fastest[door]
    for lane in range(day.lane_start[truck], day.lane_start[truck + 1]):
        partner = day.lane_partner[lane]
        is_inbound = truck < day.n_inbound
        if is_inbound == (census.door_of[partner if is_inbound else truck] != UNDECIDED):
            cost += day.lane_freight[lane] * census.nearest[partner, door]
    return float(cost)
