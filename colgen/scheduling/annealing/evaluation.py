"""Working out the times at the doors that a move has touched, and what they cost."""

import numpy as np

from colgen.dock.day import (
    INBOUND,
    OUTBOUND,
    Day,
    arcs_of,
    duration,
    freight_allows,
    lag,
    rate_at,
    side_served,
    tardiness,
)
from colgen.dock.side import NO_HOME
from colgen.model.timetable import ROUND_DOWN
from colgen.native import helper
from colgen.native.callback import call_back
from colgen.scheduling.annealing.queues import (
    ALTERED,
    EXTRA,
    FAULTS,
    MAXIMUM,
    MOVES,
    N_SCORES,
    N_SUMS,
    NOBODY,
    ON_MOVES,
    ON_TARDINESS,
    ON_TOTAL,
    ON_WORKERS,
    OVERLOAD,
    PENALTIES,
    SHIFTED,
    STALE,
    STEERING,
    TARDINESS,
    UNTOUCHED,
    AnnealingState,
    Queues,
)

_EFFORT_OF_RULES = 20_000  # as so many arcs


@helper
def touch(state: AnnealingState, door: int, how: int) -> None:
    if state.touch[door] == UNTOUCHED:
        state.touched[state.touched[-1]] = door
        state.touched[-1] += 1
    state.touch[door] = max(state.touch[door], how)


@helper
def first_at(queues: Queues, door: int) -> int:
    return int(queues.after[len(queues.door_of) + door])


@helper
def excesses(day: Day, state: AnnealingState, queues: Queues) -> tuple[float, float, float, float]:
    """By how much it passes each limit that no one job or door has, as a time."""
    return (
        state.duration * max(0.0, queues.hired[0] - day.workers),
        state.duration * max(0.0, queues.sums[MOVES] - day.max_moves),
        max(0.0, queues.total[0] + queues.sums[EXTRA] - day.most_total),
        max(0.0, queues.sums[TARDINESS] - day.most_tardiness),
    )


@helper
def summed_cost(state: AnnealingState, queues: Queues) -> float:
    """The objective, unless that is a maximum."""
    if state.minimises_total:
        return float(queues.total[0] + queues.sums[EXTRA])
    return float(max(0.0, queues.sums[TARDINESS]))


@helper
def energy(day: Day, state: AnnealingState, queues: Queues) -> float:
    sums, excess = queues.sums, excesses(day, state, queues)
    value = sums[STEERING] if state.minimises_maximum else summed_cost(state, queues)
    for limit in (ON_WORKERS, ON_MOVES, ON_TOTAL, ON_TARDINESS):
        value += state.other_penalties[limit] * excess[limit]
    return float(value + sums[PENALTIES])


@helper
def energy_is_within(
    day: Day, state: AnnealingState, trial: Queues, kept: Queues, most: float
) -> bool:
    """Bring the trial up to date, unless it is plain sooner that it costs too much."""
    if state.minimises_total and trial.total[0] > most:
        return False
    # Rules are slow, so they are asked only about a move that would pass if they added nothing.
    for asks_rules in range(2 if state.rules else 1):
        for side in (INBOUND, OUTBOUND):
            for door in state.touched[: state.touched[-1]]:
                if side_served(day, door) == side:
                    if state.rules and state.touch[door] == ALTERED:
                        trial.extra[door] = call_back(state.rules, door) if asks_rules else 0.0
                        state.effort[0] += _EFFORT_OF_RULES * asks_rules
                    _serve(day, state, trial, kept, door)
        if energy(day, state, trial) > most:
            return False
    return True


@helper
def _serve(day: Day, state: AnnealingState, trial: Queues, kept: Queues, door: int) -> None:
    """Time a door's jobs, and score it."""
    rate = rate_at(day, door, trial.crew[door])
    _line_up(day, state, trial, door, rate)
    end = load = time = penalties = steering = late = 0.0
    maximum, count, faults, moves = -np.inf, 0, 0, 0
    job = first_at(trial, door)
    while job != NOBODY:
        length = duration(day, job, rate)
        end = trial.end[job] = max(end + length, trial.allowed_end[job])
        if job < day.n_inbound and (end != kept.end[job] or door != kept.door_of[job]):
            _tell_successors(day, state, trial, kept, job)

        if end > day.deadline[job]:
            penalties, faults = (
                penalties + state.job_penalties[job] * (end - day.deadline[job]),
                faults + 1,
            )
        if state.minimises_maximum:
            maximum = max(maximum, end - day.due_date[job])
            height = max(0.0, end - day.due_date[job] - state.steered_from[0])
            steering += state.urgency[job] * height**2
        else:
            late += tardiness(day, job, end)
        moves += day.home[job] != NO_HOME and day.home[job] != door
        load, time, count = load + day.loads[job], time + length, count + 1
        job = trial.after[job]

    is_forbidden = trial.extra[door] == np.inf
    overload = max(0.0, time - day.max_time[door])
    overload += state.time_per_load * max(0.0, load - day.capacity[door])
    overload += state.duration * (max(0, count - day.max_jobs[door]) + is_forbidden * count)
    _score(trial, door, EXTRA, 0.0 if is_forbidden else trial.extra[door])
    _score(trial, door, PENALTIES, penalties + state.door_penalties[door] * overload)
    _score(trial, door, STEERING, steering / (2 * state.band[0]))
    _score(trial, door, TARDINESS, late)
    _score(trial, door, FAULTS, faults + (overload > 0))
    _score(trial, door, MOVES, moves)
    trial.scores[door, OVERLOAD], trial.scores[door, MAXIMUM] = overload, maximum
    state.effort[0] += count


@helper
def _line_up(day: Day, state: AnnealingState, trial: Queues, door: int, rate: float) -> None:
    """Bring each `allowed_end` up to date.

    An outbound job that is ready sooner than the one before it, and due no later, passes that
    one. Otherwise most moves that change when freight comes would be spoilt by the old order.
    """
    before_last, last, last_ready = NOBODY, len(day.loads) + door, -np.inf
    while trial.after[last] != NOBODY:
        job = trial.after[last]
        length = duration(day, job, rate)
        if trial.allowed_end[job] == STALE:
            trial.allowed_end[job] = day.release[job] + length
            if job >= day.n_inbound:
                _wait_for_freight(day, state, trial, job, rate)
        ready = trial.allowed_end[job] - length
        if (
            job >= day.n_inbound
            and ready < last_ready
            and day.deadline[job] <= day.deadline[last]
            and day.due_date[job] <= day.due_date[last]
        ):
            trial.after[last], trial.after[job] = trial.after[job], last
            trial.after[before_last], before_last = job, job
        else:
            before_last, last, last_ready = last, job, ready


@helper
def _score(queues: Queues, door: int, score: int, value: float) -> None:
    queues.sums[score] += value - queues.scores[door, score]
    queues.scores[door, score] = value


@helper
def _wait_for_freight(
    day: Day, state: AnnealingState, trial: Queues, job: int, rate: float
) -> None:
    first, last = day.arc_start[job], day.arc_start[job + 1]
    door = trial.door_of[job]
    for arc in range(first, last):
        partner = day.arc_partner[arc]
        state.ready[arc - first] = trial.end[partner] + lag(day, arc, door, trial.door_of[partner])
    end = freight_allows(day, job, rate, state.ready, state.freight)
    trial.allowed_end[job] = max(trial.allowed_end[job], end)
    state.effort[0] += last - first


@helper
def _tell_successors(
    day: Day, state: AnnealingState, trial: Queues, kept: Queues, job: int
) -> None:
    """An inbound job has changed. That matters only where its freight is among the last."""
    now, before = trial.door_of[job], kept.door_of[job]
    for arc in arcs_of(day, job):
        partner = day.arc_partner[arc]
        door = trial.door_of[partner]
        ready = max(
            trial.end[job] + lag(day, arc, now, door), kept.end[job] + lag(day, arc, before, door)
        )
        length = duration(day, partner, rate_at(day, door, trial.crew[door]))
        if ready + length >= trial.allowed_end[partner] * ROUND_DOWN:
            trial.allowed_end[partner] = STALE
            touch(state, door, SHIFTED)
    state.effort[0] += day.arc_start[job + 1] - day.arc_start[job]


@helper
def copy_touched(state: AnnealingState, source: Queues, target: Queues) -> None:
    """Make the two the same again."""
    for door in state.touched[: state.touched[-1]]:
        job = target.after[len(source.door_of) + door] = first_at(source, door)
        while job != NOBODY:
            target.door_of[job], target.end[job] = door, source.end[job]
            target.allowed_end[job] = source.allowed_end[job]
            target.after[job] = source.after[job]
            job = source.after[job]
        target.crew[door], target.extra[door] = source.crew[door], source.extra[door]
        for score in range(N_SCORES):
            target.scores[door, score] = source.scores[door, score]
        state.touch[door] = UNTOUCHED
    for score in range(N_SUMS):
        target.sums[score] = source.sums[score]
    target.total[0], target.hired[0] = source.total[0], source.hired[0]
    state.touched[-1] = 0
