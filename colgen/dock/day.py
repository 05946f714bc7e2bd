"""A dock with its clock, as the kernels see it.

Trucks have one numbering for both sides, with the inbound ones first, and so have doors.
"""

from typing import NamedTuple

import numpy as np

from colgen.arrays import Bools2D, Floats, Floats2D, Ints
from colgen.dock.numbered import Dock, Placement, Solution
from colgen.dock.rule_costs import mask_of
from colgen.dock.side import NO_HOME
from colgen.model.checking import CAPACITY_MARGIN
from colgen.model.instance import SIDE_NAMES
from colgen.model.plan import Plan
from colgen.model.timetable import DUE_MARGIN
from colgen.native import helper


class Day(NamedTuple):
    """Every limit has its margin already, and is infinite where there is none."""

    n_inbound: int
    n_inbound_doors: int
    is_live: bool
    workers: int
    max_moves: int
    most_total: float

    loads: Floats  # these are by truck
    arrival: Floats
    setup: Floats
    due: Floats  # what it must keep, which is nothing if the delay is the objective
    # The finish, or the delay, is the most by which any truck's end passes its mark.
    mark: Floats
    home: Ints
    usable: Bools2D  # [truck, door]
    lane_start: Ints  # a truck's lanes are lane_start[truck]:lane_start[truck + 1]
    lane_partner: Ints
    lane_freight: Floats

    limit: Floats  # these are by door
    max_time: Floats
    max_trucks: Ints
    rates: Floats2D  # [door, crew]; infinite for a crew that the door cannot have, such as 0
    transfer: Floats2D  # [door, door opposite], from either side


def day_of(dock: Dock) -> Day:
    inbound, outbound = sides = dock.sides
    arrival, setup, stated_due = dock.truck_times
    due = stated_due * DUE_MARGIN
    if dock.first_objective.allows_lateness:
        due = np.full(len(due), np.inf)
    most_total = np.inf
    for objective, most in dock.lexicographic_bounds:
        if objective.is_maximum:
            mark = stated_due if objective.allows_lateness else np.zeros(len(due))
            due = np.minimum(due, np.maximum(mark * DUE_MARGIN, mark + most * DUE_MARGIN))
        else:
            most_total = most * DUE_MARGIN

    doors = [
        named.doors[position]
        for named, side in zip((dock.instance.inbound, dock.instance.outbound), sides, strict=True)
        for position in side.doors
    ]
    max_time = [np.inf if door.max_time is None else door.max_time for door in doors]
    rates = np.full((len(doors), max(side.rates.shape[1] for side in sides)), np.inf)
    rates[: inbound.n_doors, : inbound.rates.shape[1]] = inbound.rates
    rates[inbound.n_doors :, : outbound.rates.shape[1]] = outbound.rates
    usable = np.zeros((len(due), len(doors)), np.bool_)
    usable[: inbound.n_trucks, : inbound.n_doors] = inbound.usable
    usable[inbound.n_trucks :, inbound.n_doors :] = outbound.usable
    transfer = np.zeros((len(doors), len(doors)))
    transfer[: inbound.n_doors, inbound.n_doors :] = dock.transfer
    outbound_home = np.where(outbound.home == NO_HOME, NO_HOME, outbound.home + inbound.n_doors)
    (starts, targets, sent), (later_starts, sources, received) = dock.lanes(0), dock.lanes(1)
    return Day(
        n_inbound=inbound.n_trucks,
        n_inbound_doors=inbound.n_doors,
        is_live=dock.instance.loading == "live",
        workers=min(dock.workers, rates.size),
        max_moves=dock.most_moves,
        most_total=most_total,
        loads=np.append(inbound.loads, outbound.loads),
        arrival=arrival,
        setup=setup,
        due=due,
        mark=stated_due if dock.objective.allows_lateness else np.zeros(len(due)),
        home=np.append(inbound.home, outbound_home),
        usable=usable,
        lane_start=np.append(starts[:-1], later_starts + len(sent)),
        lane_partner=np.append(targets + inbound.n_trucks, sources),
        lane_freight=np.append(sent, received),
        limit=np.append(inbound.limit, outbound.limit),
        max_time=np.array(max_time) * CAPACITY_MARGIN,
        max_trucks=np.append(inbound.max_trucks, outbound.max_trucks),
        rates=rates,
        transfer=transfer + transfer.T,
    )


class Schedule(NamedTuple):
    """A plan in a day's numbers."""

    door_of: Ints
    crews: Ints  # a door with no truck may have one too
    order: Ints  # all trucks, in an order that every door keeps

    @classmethod
    def of(cls, dock: Dock, plan: Plan) -> "Schedule | None":
        """`None` if it uses a closed door."""
        if (solution := dock.solution(plan)) is None:
            return None
        order: list[int] = []
        for label in SIDE_NAMES:
            trucks = getattr(dock.instance, label).trucks
            numbers = {truck.name: number for number, truck in enumerate(trucks, len(order))}
            order += [numbers[truck] for entry in getattr(plan, label) for truck in entry.trucks]
        inbound, outbound = solution
        return cls(
            np.append(inbound.door_of, outbound.door_of + len(inbound.crews)),
            np.append(inbound.crews, outbound.crews),
            np.array(order),
        )

    def by_side(self, dock: Dock) -> tuple[Solution, list[Ints]]:
        """The solution, and each side's order."""
        n_trucks, n_doors = dock.sides[0].n_trucks, dock.sides[0].n_doors
        crews = self.crews * (np.bincount(self.door_of, minlength=len(self.crews)) > 0)
        inbound = Placement(self.door_of[:n_trucks], crews[:n_doors])
        outbound = Placement(self.door_of[n_trucks:] - n_doors, crews[n_doors:])
        is_inbound = self.order < n_trucks
        return (inbound, outbound), [self.order[is_inbound], self.order[~is_inbound] - n_trucks]


def extra_cost_at(dock: Dock, door: int, crew: int, door_of: Ints) -> float:
    """By the door rules, in a day's numbers."""
    inbound, trucks = dock.sides[0], np.flatnonzero(door_of == door)
    if door < inbound.n_doors:
        return dock.rule_costs.extra(0, door, crew, mask_of(trucks))
    return dock.rule_costs.extra(
        1, door - inbound.n_doors, crew, mask_of(trucks - inbound.n_trucks)
    )


@helper
def trucks_of_side(day: Day, is_inbound: bool) -> tuple[int, int]:
    """The first, and one past the last."""
    return (0, day.n_inbound) if is_inbound else (day.n_inbound, len(day.loads))


@helper
def doors_of_side(day: Day, is_inbound: bool) -> tuple[int, int]:
    return (0, day.n_inbound_doors) if is_inbound else (day.n_inbound_doors, len(day.limit))


@helper
def freight_allows(day: Day, truck: int, rate: float, ready: Floats, freight: Floats) -> float:
    """The earliest end of an outbound truck, given when each of its lanes is `ready`.

    `freight` is work space, and `ready` is spoilt.
    """
    first, count = day.lane_start[truck], day.lane_start[truck + 1] - day.lane_start[truck]
    last, handling = -np.inf, rate * day.loads[truck]
    for lane in range(count):
        last = max(last, ready[lane])
    if not day.is_live:
        return float(last + day.setup[truck] + handling)

    # Only the last few lanes can hold it up.
    n_late = 0
    for lane in range(count):
        if ready[lane] + handling >= last:
            ready[n_late], freight[n_late] = ready[lane], day.lane_freight[first + lane]
            n_late += 1
    sort_together(ready, freight, n_late)
    end = -np.inf
    for lane in range(n_late):
        end = max(end, ready[lane]) + rate * freight[lane]
    return end


@helper
def sort_together(keys: Floats, values: Floats, count: int) -> None:
    """Shell sort, which needs no memory and is quick on the few that there mostly are."""
    gap = 1
    while 9 * gap < count:
        gap = 3 * gap + 1
    while gap:
        for index in range(gap, count):
            key, value, place = keys[index], values[index], index
            while place >= gap and keys[place - gap] > key:
                keys[place], values[place] = keys[place - gap], values[place - gap]
                place -= gap
            keys[place], values[place] = key, value
        gap //= 3
