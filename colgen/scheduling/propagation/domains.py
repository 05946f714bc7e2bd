"""Counting what a node has decided, and dropping the crews and doors that this rules out."""

import numpy as np

from colgen.dock.day import (
    Day,
    doors_of_side,
    duration,
    rate_at,
    side_of,
)
from colgen.dock.side import NO_HOME
from colgen.native import helper, kernel
from colgen.scheduling.propagation.node import BACKWARDS, FORWARDS, UNDECIDED, Node, Summary


@kernel
def summarise_domains(day: Day, node: Node, summary: Summary) -> bool:
    """Return false if the node holds no plan, as every step of the propagation does."""
    summary.changes[0] = 0
    if not (_limit_moves(day, node) and _count_jobs(day, node, summary)):
        return False
    if not _limit_crews(day, node, summary):
        return False
    for job in range(len(day.loads)):
        _measure(day, node, summary, job)
        if summary.rate[job] == np.inf:
            return False
    _list_members(summary)
    return True


@helper
def _limit_moves(day: Day, node: Node) -> bool:
    moves = 0
    for job, home in enumerate(day.home):
        moves += home != NO_HOME and not node.may_use[job, home]
    if moves == day.max_moves:
        for job, home in enumerate(day.home):
            if home != NO_HOME and node.may_use[job, home]:
                for door in range(len(day.capacity)):
                    node.may_use[job, door] = door == home
    return moves <= day.max_moves


@helper
def _count_jobs(day: Day, node: Node, summary: Summary) -> bool:
    for door in range(len(day.capacity)):
        summary.load[door] = summary.setups[door] = 0.0
        summary.n_members[door] = summary.n_candidates[door] = 0
    for job in range(len(day.loads)):
        first, last = doors_of_side(day, side_of(day, job))
        count, only = 0, UNDECIDED
        for door in range(first, last):
            if node.may_use[job, door]:
                count, only = count + 1, door
                summary.n_candidates[door] += 1
        if count == 0:
            return False
        summary.n_doors[job], summary.door_of[job] = count, only if count == 1 else UNDECIDED
        if count == 1:
            summary.n_candidates[only] -= 1
            summary.n_members[only] += 1
            summary.load[only] += day.loads[job]
            summary.setups[only] += day.setup[job]
    return True


@helper
def _limit_crews(day: Day, node: Node, summary: Summary) -> bool:
    idle = day.workers
    for door in range(len(day.capacity)):
        node.may_have[door, 0] &= summary.n_members[door] == 0
        idle -= smallest_crew(node, door)
    for door in range(len(day.capacity)):
        most = smallest_crew(node, door) + idle
        summary.fastest[door], summary.slowest[door], has_any = np.inf, 0.0, node.may_have[door, 0]
        for crew in range(1, day.rates.shape[2]):
            node.may_have[door, crew] &= crew <= most
            if node.may_have[door, crew]:
                summary.fastest[door] = min(summary.fastest[door], rate_at(day, door, crew))
                summary.slowest[door], has_any = (
                    max(summary.slowest[door], rate_at(day, door, crew)),
                    True,
                )
        if not has_any:
            return False
    return idle >= 0


@helper
def smallest_crew(node: Node, door: int) -> int:
    crew = 0
    while crew < node.may_have.shape[1] and not node.may_have[door, crew]:
        crew += 1
    return crew


@helper
def _measure(day: Day, node: Node, summary: Summary, job: int) -> None:
    first, last = doors_of_side(day, side_of(day, job))
    opposite, last_opposite = doors_of_side(day, 1 - side_of(day, job))
    may_use_any = summary.n_doors[job] == last - first
    nearest, rate = summary.nearest[job], np.inf
    for other in range(opposite, last_opposite):
        nearest[other] = summary.nearest_of_all[other] if may_use_any else np.inf
    for door in range(first, last):
        if node.may_use[job, door] and summary.fastest[door] < np.inf:
            rate = min(rate, summary.fastest[door])
            for other in range(opposite, opposite if may_use_any else last_opposite):
                nearest[other] = min(nearest[other], day.transfer[door, other])
    summary.rate[job], summary.duration[job] = rate, duration(day, job, rate)
    start = max(node.earliest_start[job], node.earliest_end[job] - summary.duration[job])
    summary.opens[FORWARDS, job], summary.closes[FORWARDS, job] = start, node.latest_end[job]
    summary.opens[BACKWARDS, job], summary.closes[BACKWARDS, job] = (
        -node.latest_end[job],
        -start,
    )


@helper
def _list_members(summary: Summary) -> None:
    for door in range(len(summary.n_members)):
        summary.member_start[door + 1] = summary.member_start[door] + summary.n_members[door]
    listed = summary.ints[0]
    for way in range(2):
        members, opens = summary.members[way], summary.opens[way]
        for door in range(len(summary.n_members)):
            listed[door] = summary.member_start[door]
        for job, door in enumerate(summary.door_of):
            if door != UNDECIDED:
                place = listed[door]
                while place > summary.member_start[door] and opens[members[place - 1]] > opens[job]:
                    members[place], place = members[place - 1], place - 1
                members[place] = job
                listed[door] += 1
