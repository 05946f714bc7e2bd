"""What a state of the annealing costs, door by door, and keeping those sums up to date."""

import math

import numpy as np

from colgen.arrays import Floats, Ints
from colgen.assignment.local_search.annealing_data import SideState
from colgen.dock.side import NO_HOME
from colgen.native import helper


@helper
def update_table(side: SideState, other: SideState) -> None:
    for truck in range(other.n_trucks):
        old, new = other.tabled_door_of[truck], other.door_of[truck]
        if old != new:
            other.tabled_door_of[truck] = new
            before, after = other.transfer[old], other.transfer[new]
            for lane in range(other.lane_start[truck], other.lane_start[truck + 1]):
                row, freight = side.table[other.lane_partner[lane]], other.lane_freight[lane]
                for door in range(len(row)):
                    row[door] += freight * (after[door] - before[door])


@helper
def set_move_penalty(side: SideState, move_penalty: float) -> None:
    for truck in range(side.n_trucks):
        if side.home[truck] != NO_HOME:
            side.table[truck, side.home[truck]] -= move_penalty - side.move_penalty[0]
    side.move_penalty[0] = move_penalty


@helper
def is_home(side: SideState, truck: int, door: int) -> int:
    return int(side.home[truck] == door)


@helper
def moved_trucks(side: SideState) -> int:
    count = 0
    for truck in range(side.n_trucks):
        count += side.home[truck] != NO_HOME and side.home[truck] != side.door_of[truck]
    return count


@helper
def recount(side: SideState, door_of: Ints, wage: float) -> None:
    """Sum the doors afresh, so that rounding errors do not pile up."""
    for door in range(len(side.door_load)):
        side.door_load[door], side.door_trucks[door] = 0.0, 0
    for truck in range(side.n_trucks):
        side.door_load[door_of[truck]] += side.loads[truck]
        side.door_trucks[door_of[truck]] += 1
    side.least_rate[0] = np.inf
    for door in range(len(side.limit)):
        for crew, limit in enumerate(side.crew_limit[door]):
            if limit > 0:
                rate = side.rates[door, crew] + wage * crew / limit
                side.least_rate[0] = min(side.least_rate[0], rate)
    if side.least_rate[0] == np.inf:
        side.least_rate[0] = 0.0
    for door in range(len(side.door_load)):
        fill(side, door, (side.door_load[door], side.door_trucks[door]), wage)


@helper
def fill(side: SideState, door: int, contents: tuple[float, int], wage: float) -> int:
    """Set a door's load and number of trucks. Return the change in the number of overfull doors."""
    was_overfull = is_overfull(side, door)
    side.door_load[door], side.door_trucks[door] = contents
    side.door_cost[door] = door_cost(side, door, contents, wage)
    side.door_waste[door] = side.door_cost[door] - side.least_rate[0] * contents[0]
    return int(is_overfull(side, door)) - int(was_overfull)


@helper
def door_cost(side: SideState, door: int, contents: tuple[float, int], wage: float) -> float:
    load, trucks = contents
    fitting = min(load, side.limit[door])
    cost = _best_crew(side, door, fitting, wage)[1] + side.least_rate[0] * (load - fitting)
    return float(cost + overload_penalty(side, door, contents)) if trucks else 0.0


@helper
def overload_penalty(side: SideState, door: int, contents: tuple[float, int]) -> float:
    return float(side.penalty[door] * _overload(side, door, contents[0], contents[1]))


@helper
def _best_crew(side: SideState, door: int, load: float, wage: float) -> tuple[int, float]:
    best_crew, least = 0, math.inf
    for crew in range(1, side.rates.shape[1]):
        cost = load * side.rates[door, crew] + wage * crew
        if (cost < least) & (load <= side.crew_limit[door, crew]):
            best_crew, least = crew, cost
    return best_crew, least


@helper
def _overload(side: SideState, door: int, load: float, trucks: int) -> float:
    extra_trucks = max(0, trucks - side.max_trucks[door])
    return float(max(0.0, load - side.limit[door]) + side.truck_size * extra_trucks)


@helper
def is_overfull(side: SideState, door: int) -> bool:
    return _overload(side, door, side.door_load[door], side.door_trucks[door]) > 0


@helper
def overfull_doors(side: SideState) -> int:
    count = 0
    for door in range(len(side.door_load)):
        count += is_overfull(side, door)
    return count


@helper
def workers_hired(side: SideState, wage: float) -> int:
    workers = 0
    for door in range(len(side.door_load)):
        if side.door_trucks[door]:
            workers += _best_crew(side, door, min(side.door_load[door], side.limit[door]), wage)[0]
    return workers


@helper
def transfer_cost(side: SideState, door_of: Ints) -> float:
    cost = 0.0
    for truck in range(side.n_trucks):
        door = door_of[truck]
        cost += side.table[truck, door] + side.move_penalty[0] * is_home(side, truck, door)
    return cost


@helper
def sum_of(values: Floats) -> float:
    total = 0.0
    for value in values:
        total += value
    return total


@helper
def copy_into(source: Ints, target: Ints) -> None:
    for index in range(len(source)):
        target[index] = source[index]
