"""Limits on sums: the total time rules out doors, and the total tardiness late ends."""

import numpy as np

from colgen.dock.day import Day, arcs_of, doors_of_side, side_of, tardiness
from colgen.model.timetable import DUE_MARGIN, ROUND_DOWN
from colgen.native import helper, kernel
from colgen.scheduling.propagation.node import UNDECIDED, Node, Summary


@kernel
def propagate_total(day: Day, node: Node, summary: Summary, most_total: float) -> bool:
    """Each job takes its cheapest door. An arc counts for whichever end is still undecided."""
    least_costs, total = summary.floats[0], 0.0
    for job in range(len(day.loads)):
        first, last = doors_of_side(day, side_of(day, job))
        least_costs[job] = np.inf
        for door in range(first, last):
            if node.may_use[job, door] and summary.fastest[door] < np.inf:
                summary.costs[job, door] = _cost(day, summary, job, door)
                least_costs[job] = min(least_costs[job], summary.costs[job, door])
        total += least_costs[job]
    if total * ROUND_DOWN > most_total:
        return False

    for job in range(len(day.loads)):
        first, last = doors_of_side(day, side_of(day, job))
        for door in range(first, last):
            with_door = total + (summary.costs[job, door] - least_costs[job])
            if node.may_use[job, door] and with_door * ROUND_DOWN > most_total:
                node.may_use[job, door] = False
                summary.changes[0] += 1
    return True


@kernel
def propagate_tardiness(day: Day, node: Node, most_tardiness: float) -> bool:
    """A job may be late by what the others leave of the limit."""
    spare = most_tardiness
    for job, end in enumerate(node.earliest_end):
        spare -= tardiness(day, job, end * ROUND_DOWN)
    for job, due in enumerate(day.due_date):
        own = tardiness(day, job, node.earliest_end[job] * ROUND_DOWN)
        latest = max(due * DUE_MARGIN, due + own + spare) / ROUND_DOWN
        node.latest_end[job] = min(node.latest_end[job], latest)
    return spare >= 0


@helper
def _cost(day: Day, summary: Summary, job: int, door: int) -> float:
    cost = day.loads[job] * summary.fastest[door]
    for arc in arcs_of(day, job):
        partner = day.arc_partner[arc]
        is_inbound = job < day.n_inbound
        if is_inbound == (summary.door_of[partner if is_inbound else job] != UNDECIDED):
            cost += day.arc_freight[arc] * summary.nearest[partner, door]
    return float(cost)
