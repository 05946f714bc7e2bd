"""Simulated annealing over a day's doors, crews and order, compiled.

A move retimes the doors that it touches, and then the outbound doors whose freight it has moved.

Only a job's allowed doors are hard. Every other limit may be passed, at a penalty that grows for as
long as it is. Most moves leave the makespan or the maximum tardiness as it is. So the run steers by
all jobs within a band below the best maximum so far, each by the square of its height.
A job that keeps the maximum from falling grows more urgent, until others make way for it.
"""

import numpy as np

from colgen.arrays import Floats
from colgen.assignment.local_search.draws import draw_tolerance, next_random
from colgen.dock.day import Day, rate_at
from colgen.model.timetable import ROUND_DOWN
from colgen.native import helper, kernel
from colgen.scheduling.annealing.evaluation import (
    copy_touched,
    energy,
    energy_is_within,
    excesses,
    first_at,
    summed_cost,
    touch,
)
from colgen.scheduling.annealing.neighbourhood import make_a_move, time_at
from colgen.scheduling.annealing.queues import (
    ALTERED,
    FAULTS,
    MAXIMUM,
    N_SCORES,
    N_SUMS,
    NOBODY,
    OVERLOAD,
    STALE,
    AnnealingState,
    Queues,
)

# A weight's least value, and the factors by which it rises and decays in a round. Penalties that
# swing widely heat the run, and keep a tight day from ever being met. So they adapt slowly.
LEAST_PENALTY = 3.0
_PENALTY = (LEAST_PENALTY, 1.04, 0.993)
_URGENCY = (1.0, 1.06, 0.96)
_MOST_WEIGHT = 1e9

_EFFORT_PER_CALL = 2_000_000  # in jobs and arcs
_EFFORT_PER_MOVE = 20


@kernel
def anneal_day(day: Day, state: AnnealingState, trial: Queues, kept: Queues) -> None:
    """Go on from `state.step`, for a slice of work."""
    state.effort[0] = 0
    while state.step[0] < state.n_steps and state.effort[0] < _EFFORT_PER_CALL:
        most = np.inf
        if state.step[0] % state.round_length == 0:
            _cool(state, trial)
            _adapt_weights(day, state, trial)
            _forget_sums(day, state, trial)
        elif make_a_move(day, state, trial):
            state.random[0] = bits = next_random(state.random[0])
            most = energy(day, state, kept)
            most += draw_tolerance(state.exponentials, bits, state.temperature[0])
        else:
            most = -np.inf
        if most > -np.inf and energy_is_within(day, state, trial, kept, most):
            copy_touched(state, trial, kept)
            _keep_if_best(day, state, kept)
        else:
            copy_touched(state, kept, trial)
        state.step[0] += 1
        state.effort[0] += _EFFORT_PER_MOVE


@helper
def _cool(state: AnnealingState, queues: Queues) -> None:
    progress = state.step[0] / state.n_steps
    first, last = state.temperatures[0], state.temperatures[1]
    state.temperature[0] = first * (last / first) ** progress
    state.band[0] = state.bands[0] * (state.bands[1] / state.bands[0]) ** progress
    if state.minimises_maximum and state.step[0]:
        maximum = state.best_cost[0] if state.best_cost[0] < np.inf else _maximum(queues, np.inf)
        state.steered_from[0] = maximum - state.band[0]


@helper
def _adapt_weights(day: Day, state: AnnealingState, queues: Queues) -> None:
    for job, end in enumerate(queues.end):
        _adapt(state.job_penalties, job, end > day.deadline[job], _PENALTY)
        _adapt(state.urgency, job, end - day.due_date[job] >= state.best_cost[0], _URGENCY)
    for door in range(len(day.capacity)):
        _adapt(state.door_penalties, door, queues.scores[door, OVERLOAD] > 0, _PENALTY)
    for limit, excess in enumerate(excesses(day, state, queues)):
        _adapt(state.other_penalties, limit, excess > 0, _PENALTY)


@helper
def _adapt(weights: Floats, index: int, is_too_low: bool, law: tuple[float, float, float]) -> None:
    least, rise, decay = law
    weight = weights[index] * (rise if is_too_low else decay)
    weights[index] = min(max(weight, least), _MOST_WEIGHT)


@helper
def _forget_sums(day: Day, state: AnnealingState, trial: Queues) -> None:
    """They are counted afresh at the new weights, which also keeps rounding errors small."""
    trial.total[0] = 0.0
    for job, door in enumerate(trial.door_of):
        trial.allowed_end[job] = STALE
        if job < day.n_inbound:
            trial.total[0] += time_at(day, trial, job, door)
        else:
            trial.total[0] += day.loads[job] * rate_at(day, door, trial.crew[door])
    for door in range(len(day.capacity)):
        touch(state, door, ALTERED)
        for score in range(N_SCORES):
            trial.scores[door, score] = 0.0
    for score in range(N_SUMS):
        trial.sums[score] = 0.0


@helper
def _maximum(queues: Queues, enough: float) -> float:
    """The objective, or else a figure that shows it to be at least `enough`."""
    maximum = 0.0
    for door in range(len(queues.crew)):
        maximum = max(maximum, queues.scores[door, MAXIMUM])
        if maximum >= enough:
            break
    return maximum


@helper
def _keep_if_best(day: Day, state: AnnealingState, kept: Queues) -> None:
    if kept.sums[FAULTS] or max(excesses(day, state, kept)):
        return
    best = state.best_cost[0]
    cost = _maximum(kept, best) if state.minimises_maximum else summed_cost(state, kept)
    if cost < best * ROUND_DOWN:
        state.best_cost[0], place = cost, 0
        for door in range(len(day.capacity)):
            state.best_crews[door], job = kept.crew[door], first_at(kept, door)
            while job != NOBODY:
                state.best_door_of[job], state.best_order[place] = door, job
                job, place = kept.after[job], place + 1
