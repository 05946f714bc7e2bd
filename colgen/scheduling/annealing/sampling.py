"""Drawing the truck, the door and the place in its queue that a move is about."""

import numpy as np

from colgen.assignment.local_search.draws import below, next_random
from colgen.dock.day import Day, doors_of_side, trucks_of_side
from colgen.native import helper
from colgen.scheduling.annealing.evaluation import first_at
from colgen.scheduling.annealing.queues import FAULTS, NOBODY, DayWalk, Queues


@helper
def choose_truck(day: Day, walk: DayWalk, trial: Queues) -> int:
    """Now and then one that ends too late, or one on the chain that holds it up."""
    n_trucks = len(day.loads)
    truck = draw(walk, n_trucks)
    if walk.minimises_total and not trial.sums[FAULTS]:
        return truck
    if draw(walk, 4):  # the later of two on its side
        first, last = trucks_of_side(day, truck < day.n_inbound)
        other = first + draw(walk, last - first)
        return other if trial.end[other] > trial.end[truck] and not walk.minimises_total else truck
    for _ in range(n_trucks):
        if trial.end[truck] > min(day.due[truck], day.mark[truck] + walk.steered_from[0]):
            break
        truck = truck + 1 if truck + 1 < n_trucks else 0
    while draw(walk, 3):
        truck = _waits_for(day, trial, truck)
    return truck


@helper
def _waits_for(day: Day, trial: Queues, truck: int) -> int:
    """The truck before it, or the one that brings its last freight, or else itself."""
    door, cause, last = trial.door_of[truck], truck, -np.inf
    if trial.end[truck] > trial.allowed_end[truck] and first_at(trial, door) != truck:
        cause = first_at(trial, door)
        while trial.after[cause] != truck:
            cause = trial.after[cause]
    elif truck >= day.n_inbound:
        for lane in range(day.lane_start[truck], day.lane_start[truck + 1]):
            partner = day.lane_partner[lane]
            crossing = day.lane_freight[lane] * day.transfer[door, trial.door_of[partner]]
            if trial.end[partner] + crossing > last:
                last, cause = trial.end[partner] + crossing, partner
    return cause


@helper
def choose_door(day: Day, walk: DayWalk, door: int) -> int:
    """Half of the time, one like it."""
    first, last = doors_of_side(day, door < day.n_inbound_doors)
    count = last - first
    if draw(walk, 2):
        count = min(count, 2 << draw(walk, 4))
    return int(walk.neighbours[door, draw(walk, count)])


@helper
def choose_place(walk: DayWalk, trial: Queues, node: int, time: float) -> int:
    """The last node of this queue that ends before a moment drawn near `time`."""
    spread = walk.duration if draw(walk, 8) else time + 4 * walk.duration
    moment = time + spread * (draw(walk, 1024) / 512 - 1) - walk.duration / 2
    while trial.after[node] != NOBODY and trial.end[trial.after[node]] < moment:
        node = trial.after[node]
    return node


@helper
def draw(walk: DayWalk, count: int) -> int:
    walk.random[0] = next_random(walk.random[0])
    return below(walk.random[0], count)
