"""A dock with its clock, as a scheduling problem in arrays.

Each truck is a *job*, and the inbound ones come first. A job holds one door for a `duration` that
depends on the crew. Each lane is an *arc* between two jobs, with a `lag` that depends on their
doors. There is one list of doors, and each side's jobs have a range of it.
"""

from typing import NamedTuple

import numpy as np

from colgen.arrays import Bools2D, Floats, Floats2D, Floats3D, Ints
from colgen.dock.numbered import Dock, Placement, Solution
from colgen.dock.rule_costs import mask_of
from colgen.dock.side import NO_HOME
from colgen.model.checking import CAPACITY_MARGIN
from colgen.model.instance import SIDE_NAMES
from colgen.model.plan import Plan
from colgen.model.timetable import DUE_MARGIN, delay_of, time_at_door
from colgen.native import helper

INBOUND, OUTBOUND = 0, 1


class Day(NamedTuple):
    """Every limit has its margin already, and is infinite where there is none."""

    n_inbound: int
    n_inbound_doors: int
    first_outbound_door: int  # doors that served either side would lie in both ranges
    is_live: bool
    workers: int
    max_moves: int
    most_total: float
    most_tardiness: float

    loads: Floats  # these are by job
    setup: Floats
    release: Floats
    deadline: Floats  # must be kept
    due_date: Floats  # the objective counts a job's end from here, so for the makespan it is 0
    home: Ints
    usable: Bools2D  # [job, door]

    # A job's arcs are arc_start[job]:arc_start[job + 1]. Each is listed at both of its jobs, so an
    # inbound job's lead to its successors, and an outbound job's to its predecessors.
    arc_start: Ints
    arc_partner: Ints
    arc_freight: Floats

    capacity: Floats  # these are by door
    max_time: Floats
    max_jobs: Ints
    rates: Floats3D  # [side, door, crew]; infinite for what the door cannot have, such as no crew
    transfer: Floats2D  # [door, door], the same in both directions

    @property
    def least_rates(self) -> Floats2D:
        """[door, crew]: on whichever side the door serves."""
        return np.asarray(self.rates.min(axis=0))


def day_of(dock: Dock) -> Day:
    inbound, outbound = sides = dock.sides
    release, setup, due = dock.truck_times
    if dock.first_objective.allows_lateness:
        deadline, due_date = np.full(len(due), np.inf), due
    else:
        deadline, due_date = due * DUE_MARGIN, np.zeros(len(due))
    most_total = most_tardiness = np.inf
    for objective, most in dock.lexicographic_bounds:
        if not objective.needs_timetable:
            most_total = most * DUE_MARGIN
        elif objective.is_maximum or not most:
            latest = np.maximum(due_date * DUE_MARGIN, due_date + most * DUE_MARGIN)
            deadline = np.minimum(deadline, latest)
        else:
            most_tardiness = most * DUE_MARGIN

    doors = [
        named.doors[position]
        for named, side in zip((dock.instance.inbound, dock.instance.outbound), sides, strict=True)
        for position in side.doors
    ]
    max_time = [np.inf if door.max_time is None else door.max_time for door in doors]
    rates = np.full((2, len(doors), max(side.rates.shape[1] for side in sides)), np.inf)
    rates[INBOUND, : inbound.n_doors, : inbound.rates.shape[1]] = inbound.rates
    rates[OUTBOUND, inbound.n_doors :, : outbound.rates.shape[1]] = outbound.rates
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
        first_outbound_door=inbound.n_doors,
        is_live=dock.instance.loading == "live",
        workers=min(dock.workers, rates[0].size),
        max_moves=dock.most_moves,
        most_total=most_total,
        most_tardiness=most_tardiness,
        loads=np.append(inbound.loads, outbound.loads),
        setup=setup,
        release=release,
        deadline=deadline,
        due_date=due_date,
        home=np.append(inbound.home, outbound_home),
        usable=usable,
        arc_start=np.append(starts[:-1], later_starts + len(sent)),
        arc_partner=np.append(targets + inbound.n_trucks, sources),
        arc_freight=np.append(sent, received),
        capacity=np.append(inbound.limit, outbound.limit),
        max_time=np.array(max_time) * CAPACITY_MARGIN,
        max_jobs=np.append(inbound.max_trucks, outbound.max_trucks),
        rates=rates,
        transfer=transfer + transfer.T,
    )


class Schedule(NamedTuple):
    """A plan in a day's numbers."""

    door_of: Ints
    crews: Ints  # a door with no job may have one too
    order: Ints  # all jobs, in an order that every door keeps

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


# Compiled. A door's setups and load give the time of all its jobs.
busy_time, _delay_of = helper(time_at_door), helper(delay_of)


@helper
def side_of(day: Day, job: int) -> int:
    return INBOUND if job < day.n_inbound else OUTBOUND


@helper
def jobs_of_side(day: Day, side: int) -> tuple[int, int]:
    """The first, and one past the last."""
    return (0, day.n_inbound) if side == INBOUND else (day.n_inbound, len(day.loads))


@helper
def doors_of_side(day: Day, side: int) -> tuple[int, int]:
    if side == INBOUND:
        return 0, day.n_inbound_doors
    return day.first_outbound_door, len(day.capacity)


@helper
def side_served(day: Day, door: int) -> int:
    """For the engines that give each door to one side all day."""
    return INBOUND if door < day.n_inbound_doors else OUTBOUND


@helper
def rate_at(day: Day, door: int, crew: int) -> float:
    return float(day.rates[side_served(day, door), door, crew])


@helper
def duration(day: Day, job: int, rate: float) -> float:
    """With a crew that works at this rate. A table by job, door and crew could take gigabytes."""
    return float(busy_time(day.setup[job], day.loads[job], rate))


@helper
def arcs_of(day: Day, job: int) -> range:
    return range(day.arc_start[job], day.arc_start[job + 1])


@helper
def lag(day: Day, arc: int, door: int, other_door: int) -> float:
    """How long its freight is on the way, if its jobs are at these doors."""
    return float(day.arc_freight[arc] * day.transfer[door, other_door])


@helper
def tardiness(day: Day, job: int, end: float) -> float:
    return _delay_of(end, day.due_date[job])


@helper
def freight_allows(day: Day, job: int, rate: float, ready: Floats, freight: Floats) -> float:
    """The earliest end of an outbound job, given when the freight of each of its arcs is `ready`.

    `freight` is work space, and `ready` is spoilt.
    """
    first, count = day.arc_start[job], day.arc_start[job + 1] - day.arc_start[job]
    last = -np.inf
    for arc in range(count):
        last = max(last, ready[arc])
    if not day.is_live:
        return last + duration(day, job, rate)

    # Only the last few can hold it up.
    n_late, handling = 0, rate * day.loads[job]
    for arc in range(count):
        if ready[arc] + handling >= last:
            ready[n_late], freight[n_late] = ready[arc], day.arc_freight[first + arc]
            n_late += 1
    sort_together(ready, freight, n_late)
    end = -np.inf
    for arc in range(n_late):
        end = max(end, ready[arc]) + rate * freight[arc]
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
