"""Counting what a node has decided, and dropping the crews and doors that this rules out."""

import numpy as np

from colgen.dock.day import Day, doors_of_side
from colgen.dock.side import NO_HOME
from colgen.native import helper, kernel
from colgen.scheduling.propagation.node import BACKWARDS, FORWARDS, UNDECIDED, Census, Node


@kernel
def take_census(day: Day, node: Node, census: Census) -> bool:
    """Return false if the node holds no plan, as every step of the narrowing does."""
    census.changes[0] = 0
    if not (_limit_moves(day, node) and _count_trucks(day, node, census)):
        return False
    if not _limit_crews(day, node, census):
        return False
    for truck in range(len(day.loads)):
        _measure(day, node, census, truck)
        if census.rate[truck] == np.inf:
            return False
    _list_members(census)
    return True


@helper
def _limit_moves(day: Day, node: Node) -> bool:
    moves = 0
    for truck, home in enumerate(day.home):
        moves += home != NO_HOME and not node.may_use[truck, home]
    if moves == day.max_moves:
        for truck, home in enumerate(day.home):
            if home != NO_HOME and node.may_use[truck, home]:
                for door in range(len(day.limit)):
                    node.may_use[truck, door] = door == home
    return moves <= day.max_moves


@helper
def _count_trucks(day: Day, node: Node, census: Census) -> bool:
    for door in range(len(day.limit)):
        census.load[door] = census.setups[door] = 0.0
        census.n_members[door] = census.n_candidates[door] = 0
    for truck in range(len(day.loads)):
        first, last = doors_of_side(day, truck < day.n_inbound)
        count, only = 0, UNDECIDED
        for door in range(first, last):
            if node.may_use[truck, door]:
                count, only = count + 1, door
                census.n_candidates[door] += 1
        if count == 0:
            return False
        census.n_doors[truck], census.door_of[truck] = count, only if count == 1 else UNDECIDED
        if count == 1:
            census.n_candidates[only] -= 1
            census.n_members[only] += 1
            census.load[only] += day.loads[truck]
            census.setups[only] += day.setup[truck]
    return True


@helper
def _limit_crews(day: Day, node: Node, census: Census) -> bool:
    idle = day.workers
    for door in range(len(day.limit)):
        node.may_have[door, 0] &= census.n_members[door] == 0
        idle -= smallest_crew(node, door)
    for door in range(len(day.limit)):
        most = smallest_crew(node, door) + idle
        census.fastest[door], census.slowest[door], has_any = np.inf, 0.0, node.may_have[door, 0]
        for crew in range(1, day.rates.shape[1]):
            node.may_have[door, crew] &= crew <= most
            if node.may_have[door, crew]:
                census.fastest[door] = min(census.fastest[door], day.rates[door, crew])
                census.slowest[door], has_any = (
                    max(census.slowest[door], day.rates[door, crew]),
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
def _measure(day: Day, node: Node, census: Census, truck: int) -> None:
    first, last = doors_of_side(day, truck < day.n_inbound)
    opposite, last_opposite = doors_of_side(day, truck >= day.n_inbound)
    may_use_any = census.n_doors[truck] == last - first
    nearest, rate = census.nearest[truck], np.inf
    for other in range(opposite, last_opposite):
        nearest[other] = census.nearest_of_all[other] if may_use_any else np.inf
    for door in range(first, last):
        if node.may_use[truck, door] and census.fastest[door] < np.inf:
            rate = min(rate, census.fastest[door])
            for other in range(opposite, opposite if may_use_any else last_opposite):
                nearest[other] = min(nearest[other], day.transfer[door, other])
    duration = day.setup[truck] + day.loads[truck] * rate
    census.rate[truck], census.duration[truck] = rate, duration
    start = max(node.earliest_start[truck], node.earliest_end[truck] - duration)
    census.opens[FORWARDS, truck], census.closes[FORWARDS, truck] = start, node.latest_end[truck]
    census.opens[BACKWARDS, truck], census.closes[BACKWARDS, truck] = (
        -node.latest_end[truck],
        -start,
    )


@helper
def _list_members(census: Census) -> None:
    for door in range(len(census.n_members)):
        census.member_start[door + 1] = census.member_start[door] + census.n_members[door]
    listed = census.ints[0]
    for way in range(2):
        members, opens = census.members[way], census.opens[way]
        for door in range(len(census.n_members)):
            listed[door] = census.member_start[door]
        for truck, door in enumerate(census.door_of):
            if door != UNDECIDED:
                place = listed[door]
                while (
                    place > census.member_start[door] and opens[members[place - 1]] > opens[truck]
                ):
                    members[place], place = members[place - 1], place - 1
                members[place] = truck
                listed[door] += 1
