"""The moves of a day's annealing. They change the trial's queues, crews and total, but no times."""

import numpy as np

from colgen.dock.day import Day
from colgen.native import helper
from colgen.scheduling.annealing.evaluation import first_at, touch
from colgen.scheduling.annealing.queues import ALTERED, NOBODY, SHIFTED, STALE, DayWalk, Queues
from colgen.scheduling.annealing.sampling import choose_door, choose_place, choose_truck, draw

_ALL = 1 << 30
# Of a hundred moves, those below each number are of that kind or an earlier one.
_CREW, _WHOLE_DOORS, _TAILS, _PAIR, _SWAP = 5, 8, 22, 29, 62
_TRIES_TO_BALANCE = 6


@helper
def make_a_move(day: Day, walk: DayWalk, trial: Queues) -> bool:
    """Return whether it is one that may be made. If not, it may be half done."""
    kind, truck = draw(walk, 100), choose_truck(day, walk, trial)
    door, hired = trial.door_of[truck], trial.hired[0]
    if kind < _CREW:
        crew = _next_crew(day, door, trial.crew[door], 2 * draw(walk, 2) - 1)
        if crew == 0:
            return False
        _set_crew(day, walk, trial, door, crew)
    elif not _trade(day, walk, trial, truck, kind):
        return False
    if trial.hired[0] != hired and draw(walk, 4):
        _balance_workers(day, walk, trial, door if kind < _CREW else NOBODY)
    return True


@helper
def _trade(day: Day, walk: DayWalk, trial: Queues, truck: int, kind: int) -> bool:
    """Exchange a run of trucks that starts with this one for a run at about the same time."""
    source = trial.door_of[truck]
    target = choose_door(day, walk, source)
    if not day.usable[truck, target]:
        return False
    here, there = len(day.loads) + source, len(day.loads) + target  # the nodes before the runs
    going, coming = _ALL, _ALL
    if kind >= _WHOLE_DOORS:
        while trial.after[here] != truck:
            here = trial.after[here]
        there = choose_place(walk, trial, there, trial.end[truck])
    if kind >= _TAILS:
        going, coming = 1 + (kind < _PAIR), int(kind < _SWAP)
    if source == target:
        if there in (here, truck):
            return False
        going, coming = 1, 0

    crew, other_crew = trial.crew[source], trial.crew[target]
    if other_crew == 0:
        wanted = crew if kind < _WHOLE_DOORS else 1 + draw(walk, day.rates.shape[1] - 1)
        _set_crew(day, walk, trial, target, _crew_near(day, target, wanted))
    for count in (going, coming):
        for _ in range(count):
            moved = trial.after[here]
            if moved == NOBODY:
                break
            if not day.usable[moved, target]:
                return False
            _carry(day, walk, trial, here, there, target)
            there = moved
        here, there, source, target = there, here, target, source

    if kind < _WHOLE_DOORS and other_crew:
        _set_crew(day, walk, trial, source, _crew_near(day, source, other_crew))
        _set_crew(day, walk, trial, target, _crew_near(day, target, crew))
    if first_at(trial, source) == NOBODY:
        _set_crew(day, walk, trial, source, 0)
    return True


@helper
def _carry(day: Day, walk: DayWalk, trial: Queues, here: int, there: int, target: int) -> None:
    """Take the truck that follows one node, and put it behind another."""
    truck = trial.after[here]
    source = trial.door_of[truck]
    trial.after[here] = trial.after[truck]
    trial.after[truck] = trial.after[there]
    trial.after[there] = truck
    if source == target:
        touch(walk, source, SHIFTED)
        return
    touch(walk, source, ALTERED)
    touch(walk, target, ALTERED)
    trial.total[0] += time_at(day, trial, truck, target) - time_at(day, trial, truck, source)
    trial.door_of[truck], trial.allowed_end[truck] = target, STALE
    walk.effort[0] += day.lane_start[truck + 1] - day.lane_start[truck]


@helper
def time_at(day: Day, queues: Queues, truck: int, door: int) -> float:
    """The truck's handling and transfer, if it stood at this door."""
    time, transfer = day.loads[truck] * day.rates[door, queues.crew[door]], day.transfer[door]
    for lane in range(day.lane_start[truck], day.lane_start[truck + 1]):
        time += day.lane_freight[lane] * transfer[queues.door_of[day.lane_partner[lane]]]
    return float(time)


@helper
def _balance_workers(day: Day, walk: DayWalk, trial: Queues, spared: int) -> None:
    """Take the workers that are lacking from random doors, or give them those that are idle."""
    for _ in range(_TRIES_TO_BALANCE):
        idle, door = day.workers - trial.hired[0], draw(walk, len(day.limit))
        if idle and trial.crew[door] and door != spared:
            crew = _next_crew(day, door, trial.crew[door], 1 if idle > 0 else -1)
            if crew:
                _set_crew(day, walk, trial, door, crew)


@helper
def _set_crew(day: Day, walk: DayWalk, trial: Queues, door: int, crew: int) -> None:
    if crew != trial.crew[door]:
        truck = first_at(trial, door)
        while truck != NOBODY:
            change = day.rates[door, crew] - day.rates[door, trial.crew[door]]
            trial.total[0] += change * day.loads[truck]
            trial.allowed_end[truck], truck = STALE, trial.after[truck]
        trial.hired[0] += crew - trial.crew[door]
        trial.crew[door] = crew
        touch(walk, door, ALTERED)


@helper
def _next_crew(day: Day, door: int, crew: int, way: int) -> int:
    """The next larger or smaller that the door can have, or 0."""
    crew += way
    while 0 < crew < day.rates.shape[1] and day.rates[door, crew] == np.inf:
        crew += way
    return crew if crew < day.rates.shape[1] else 0


@helper
def _crew_near(day: Day, door: int, wanted: int) -> int:
    return _next_crew(day, door, wanted + 1, -1) or _next_crew(day, door, wanted, 1)
