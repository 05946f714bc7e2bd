"""Drawing the job, the door and the place in its queue that a move is about."""

import numpy as np

from colgen.assignment.local_search.draws import below, next_random
from colgen.dock.day import (
    Day,
    arcs_of,
    doors_of_side,
    jobs_of_side,
    lag,
    side_of,
    side_served,
)
from colgen.native import helper
from colgen.scheduling.annealing.evaluation import first_at
from colgen.scheduling.annealing.queues import FAULTS, NOBODY, AnnealingState, Queues


@helper
def choose_job(day: Day, state: AnnealingState, trial: Queues) -> int:
    """Now and then one that ends too late, or one on the chain that holds it up."""
    n_jobs = len(day.loads)
    job = draw(state, n_jobs)
    if state.minimises_total and not trial.sums[FAULTS]:
        return job
    if draw(state, 4):  # the later of two on its side
        first, last = jobs_of_side(day, side_of(day, job))
        other = first + draw(state, last - first)
        return other if trial.end[other] > trial.end[job] and not state.minimises_total else job
    for _ in range(n_jobs):
        if trial.end[job] > min(day.deadline[job], day.due_date[job] + state.steered_from[0]):
            break
        job = job + 1 if job + 1 < n_jobs else 0
    while draw(state, 3):
        job = _waits_for(day, trial, job)
    return job


@helper
def _waits_for(day: Day, trial: Queues, job: int) -> int:
    """The job before it, or the one that brings its last freight, or else itself."""
    door, cause, last = trial.door_of[job], job, -np.inf
    if trial.end[job] > trial.allowed_end[job] and first_at(trial, door) != job:
        cause = first_at(trial, door)
        while trial.after[cause] != job:
            cause = trial.after[cause]
    elif job >= day.n_inbound:
        for arc in arcs_of(day, job):
            partner = day.arc_partner[arc]
            ready = trial.end[partner] + lag(day, arc, door, trial.door_of[partner])
            if ready > last:
                last, cause = ready, partner
    return cause


@helper
def choose_door(day: Day, state: AnnealingState, door: int) -> int:
    """Half of the time, one like it."""
    first, last = doors_of_side(day, side_served(day, door))
    count = last - first
    if draw(state, 2):
        count = min(count, 2 << draw(state, 4))
    return int(state.neighbours[door, draw(state, count)])


@helper
def choose_place(state: AnnealingState, trial: Queues, node: int, time: float) -> int:
    """The last node of this queue that ends before a moment drawn near `time`."""
    spread = state.duration if draw(state, 8) else time + 4 * state.duration
    moment = time + spread * (draw(state, 1024) / 512 - 1) - state.duration / 2
    while trial.after[node] != NOBODY and trial.end[trial.after[node]] < moment:
        node = trial.after[node]
    return node


@helper
def draw(state: AnnealingState, count: int) -> int:
    state.random[0] = next_random(state.random[0])
    return below(state.random[0], count)
