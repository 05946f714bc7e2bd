"""The moves of a day's annealing. They change the trial's queues, crews and total, but no times."""

import numpy as np

from colgen.dock.day import (
    Day,
    arcs_of,
    lag,
    rate_at,
)
from colgen.native import helper
from colgen.scheduling.annealing.evaluation import first_at, touch
from colgen.scheduling.annealing.queues import (
    ALTERED,
    NOBODY,
    SHIFTED,
    STALE,
    AnnealingState,
    Queues,
)
from colgen.scheduling.annealing.sampling import choose_door, choose_job, choose_place, draw

_ALL = 1 << 30
# Of a hundred moves, those below each number are of that kind or an earlier one.
_CREW, _WHOLE_DOORS, _TAILS, _PAIR, _SWAP = 5, 8, 22, 29, 62
_TRIES_TO_BALANCE = 6


@helper
def make_a_move(day: Day, state: AnnealingState, trial: Queues) -> bool:
    """Return whether it is one that may be made. If not, it may be half done."""
    kind, job = draw(state, 100), choose_job(day, state, trial)
    door, hired = trial.door_of[job], trial.hired[0]
    if kind < _CREW:
        crew = _next_crew(day, door, trial.crew[door], 2 * draw(state, 2) - 1)
        if crew == 0:
            return False
        _set_crew(day, state, trial, door, crew)
    elif not _trade(day, state, trial, job, kind):
        return False
    if trial.hired[0] != hired and draw(state, 4):
        _balance_workers(day, state, trial, door if kind < _CREW else NOBODY)
    return True


@helper
def _trade(day: Day, state: AnnealingState, trial: Queues, job: int, kind: int) -> bool:
    """Exchange a run of jobs that starts with this one for a run at about the same time."""
    source = trial.door_of[job]
    target = choose_door(day, state, source)
    if not day.usable[job, target]:
        return False
    here, there = len(day.loads) + source, len(day.loads) + target  # the nodes before the runs
    going, coming = _ALL, _ALL
    if kind >= _WHOLE_DOORS:
        while trial.after[here] != job:
            here = trial.after[here]
        there = choose_place(state, trial, there, trial.end[job])
    if kind >= _TAILS:
        going, coming = 1 + (kind < _PAIR), int(kind < _SWAP)
    if source == target:
        if there in (here, job):
            return False
        going, coming = 1, 0

    crew, other_crew = trial.crew[source], trial.crew[target]
    if other_crew == 0:
        wanted = crew if kind < _WHOLE_DOORS else 1 + draw(state, day.rates.shape[2] - 1)
        _set_crew(day, state, trial, target, _crew_near(day, target, wanted))
    for count in (going, coming):
        for _ in range(count):
            moved = trial.after[here]
            if moved == NOBODY:
                break
            if not day.usable[moved, target]:
                return False
            _carry(day, state, trial, here, there, target)
            there = moved
        here, there, source, target = there, here, target, source

    if kind < _WHOLE_DOORS and other_crew:
        _set_crew(day, state, trial, source, _crew_near(day, source, other_crew))
        _set_crew(day, state, trial, target, _crew_near(day, target, crew))
    if first_at(trial, source) == NOBODY:
        _set_crew(day, state, trial, source, 0)
    return True


@helper
def _carry(
    day: Day, state: AnnealingState, trial: Queues, here: int, there: int, target: int
) -> None:
    """Take the job that follows one node, and put it behind another."""
    job = trial.after[here]
    source = trial.door_of[job]
    trial.after[here] = trial.after[job]
    trial.after[job] = trial.after[there]
    trial.after[there] = job
    if source == target:
        touch(state, source, SHIFTED)
        return
    touch(state, source, ALTERED)
    touch(state, target, ALTERED)
    trial.total[0] += time_at(day, trial, job, target) - time_at(day, trial, job, source)
    trial.door_of[job], trial.allowed_end[job] = target, STALE
    state.effort[0] += day.arc_start[job + 1] - day.arc_start[job]


@helper
def time_at(day: Day, queues: Queues, job: int, door: int) -> float:
    """The job's handling and transfer, if it stood at this door."""
    time = day.loads[job] * rate_at(day, door, queues.crew[door])
    for arc in arcs_of(day, job):
        time += lag(day, arc, door, queues.door_of[day.arc_partner[arc]])
    return float(time)


@helper
def _balance_workers(day: Day, state: AnnealingState, trial: Queues, spared: int) -> None:
    """Take the workers that are lacking from random doors, or give them those that are idle."""
    for _ in range(_TRIES_TO_BALANCE):
        idle, door = day.workers - trial.hired[0], draw(state, len(day.capacity))
        if idle and trial.crew[door] and door != spared:
            crew = _next_crew(day, door, trial.crew[door], 1 if idle > 0 else -1)
            if crew:
                _set_crew(day, state, trial, door, crew)


@helper
def _set_crew(day: Day, state: AnnealingState, trial: Queues, door: int, crew: int) -> None:
    if crew != trial.crew[door]:
        job = first_at(trial, door)
        while job != NOBODY:
            change = rate_at(day, door, crew) - rate_at(day, door, trial.crew[door])
            trial.total[0] += change * day.loads[job]
            trial.allowed_end[job], job = STALE, trial.after[job]
        trial.hired[0] += crew - trial.crew[door]
        trial.crew[door] = crew
        touch(state, door, ALTERED)


@helper
def _next_crew(day: Day, door: int, crew: int, way: int) -> int:
    """The next larger or smaller that the door can have, or 0."""
    crew += way
    while 0 < crew < day.rates.shape[2] and rate_at(day, door, crew) == np.inf:
        crew += way
    return crew if crew < day.rates.shape[2] else 0


@helper
def _crew_near(day: Day, door: int, wanted: int) -> int:
    return _next_crew(day, door, wanted + 1, -1) or _next_crew(day, door, wanted, 1)
