"""The least total time that a node allows, and the doors that would take it past a limit."""

import numpy as np

from colgen.dock.day import Day, doors_of_side
from colgen.native import helper, kernel
from colgen.scheduling.propagation.node import UNDECIDED, Node, Summary

_ROUNDING = 1 - 1e-12


@kernel
def propagate_total(day: Day, node: Node, summary: Summary, most_total: float) -> bool:
    """Each truck takes its cheapest door. A lane counts for whichever end is still undecided."""
    least_costs, total = summary.floats[0], 0.0
    for truck in range(len(day.loads)):
        first, last = doors_of_side(day, truck < day.n_inbound)
        least_costs[truck] = np.inf
        for door in range(first, last):
            if node.may_use[truck, door] and summary.fastest[door] < np.inf:
                summary.costs[truck, door] = _cost(day, summary, truck, door)
                least_costs[truck] = min(least_costs[truck], summary.costs[truck, door])
        total += least_costs[truck]
    if total * _ROUNDING > most_total:
        return False

    for truck in range(len(day.loads)):
        first, last = doors_of_side(day, truck < day.n_inbound)
        for door in range(first, last):
            with_door = total + (summary.costs[truck, door] - least_costs[truck])
            if node.may_use[truck, door] and with_door * _ROUNDING > most_total:
                node.may_use[truck, door] = False
                summary.changes[0] += 1
    return True


@helper
def _cost(day: Day, summary: Summary, truck: int, door: int) -> float:
    cost = day.loads[truck] * summary.fastest[door]
    for lane in range(day.lane_start[truck], day.lane_start[truck + 1]):
        partner = day.lane_partner[lane]
        is_inbound = truck < day.n_inbound
        if is_inbound == (summary.door_of[partner if is_inbound else truck] != UNDECIDED):
            cost += day.lane_freight[lane] * summary.nearest[partner, door]
    return float(cost)
