"""The warning for a plan that crowds a side into one door, only because nothing forbids it."""

import math

import numpy as np

from colgen.model.instance import SIDE_NAMES, Instance, Side
from colgen.model.objectives import REPORTED, is_timed
from colgen.model.result import Result
from colgen.model.workload import DoorWork, door_work
from colgen.report.lanes import door_flows
from colgen.report.roster import VERBS

_WAY_ON = "Limit the doors with --max-door-time, --max-trucks or --capacity."
_WAY_ON_A_DAY = "End the day with --shift, or ask for the earliest end with --objective finish."


def crowding_warning(instance: Instance, result: Result) -> str | None:
    """It judges by the plan, so it is silent when rules or allowed doors spread the trucks."""
    unlimited = [
        side
        for side in SIDE_NAMES
        if _is_unlimited(getattr(instance, side)) and not _is_hurried(instance, side)
    ]
    if result.plan is None or not unlimited or REPORTED[result.minimised].is_moment:
        return None
    timed = is_timed(instance, result.minimised)
    doors = door_work(instance, result.plan)
    in_use = [work.side for work in doors if work.trucks]
    crowded = [side for side in unlimited if in_use.count(side) == 1]
    if len(crowded) == len(SIDE_NAMES):
        cause = "no door has a limit, so everything goes to one door on each side"
    elif crowded:
        (side,) = crowded
        cause = f"no {VERBS[side]} door has a limit, so every {side} truck goes to one door"
    elif timed:  # spreading the trucks then gains an earlier finish
        return None
    elif len(unlimited) == len(SIDE_NAMES) and not result.within and _is_tie(instance, doors):
        cause = "no door has a limit, so everything could as well go to one door on each side"
    else:
        return None
    return f"Warning: {cause}. {_WAY_ON_A_DAY if timed else _WAY_ON}"


def _is_hurried(instance: Instance, side: str) -> bool:
    """Whether due times limit its doors. Those of the outbound trucks limit both sides'."""
    return any(
        all(instance.due(truck) < math.inf for truck in each.trucks)
        for each in (getattr(instance, side), instance.outbound)
    )


def _is_unlimited(side: Side) -> bool:
    """Whether one door may take all its trucks, though there are several of both."""
    doors = [door for door in side.doors if not door.closed]
    if any({door.capacity, door.max_trucks, door.max_time} != {None} for door in doors):
        return False
    names = {door.name for door in doors}
    for_all = names.intersection(*(truck.doors for truck in side.trucks if truck.doors))
    return len(for_all) > 1 and len(side.trucks) > 1


def _is_tie(instance: Instance, doors: list[DoorWork]) -> bool:
    """Whether every unit takes the same time, so that spreading the trucks gained nothing."""
    start, end = door_flows(instance, doors).nonzero()
    rates = np.array([work.rate for work in doors])
    times = rates[start] + instance.transfer[start, end - len(instance.transfer)] + rates[end]
    return bool(np.allclose(times, times[:1]))
