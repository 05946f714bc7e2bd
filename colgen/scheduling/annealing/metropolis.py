"""Simulated annealing over a day's doors, crews and order, compiled.

A move retimes the doors that it touches, and then the outbound doors whose freight it has moved.

Only a truck's allowed doors are hard. Every other limit may be passed, at a fine that grows for as
long as it is. The finish and the delay are maxima, which most moves leave as they are. So the walk
steers by all trucks within a band below the best maximum so far, each by the square of its height.
A truck that keeps the maximum from falling grows more urgent, until others make way for it.
"""

import numpy as np

from colgen.arrays import Floats
from colgen.assignment.local_search.draws import draw_tolerance, next_random
from colgen.dock.day import Day
from colgen.native import helper, kernel
from colgen.scheduling.annealing.evaluation import (
    copy_touched,
    energy,
    energy_is_within,
    excesses,
    first_at,
    touch,
)
from colgen.scheduling.annealing.neighbourhood import make_a_move, time_at
from colgen.scheduling.annealing.queues import (
    ALTERED,
    EXTRA,
    FAULTS,
    N_SCORES,
    N_SUMS,
    NOBODY,
    OVERLOAD,
    PEAK,
    STALE,
    DayWalk,
    Queues,
)

# A weight's least value, and the factors by which it rises and decays in a round. Fines that swing
# widely heat the walk, and keep a tight day from ever being met. So they adapt slowly.
LEAST_FINE = 3.0
_FINE = (LEAST_FINE, 1.04, 0.993)
_URGENCY = (1.0, 1.06, 0.96)
_MOST_WEIGHT = 1e9

_EFFORT_PER_CALL = 2_000_000  # in trucks and lanes
_EFFORT_PER_MOVE = 20


@kernel
def anneal_day(day: Day, walk: DayWalk, trial: Queues, kept: Queues) -> None:
    """Go on from `walk.step`, for a slice of work."""
    walk.effort[0] = 0
    while walk.step[0] < walk.n_steps and walk.effort[0] < _EFFORT_PER_CALL:
        most = np.inf
        if walk.step[0] % walk.round_length == 0:
            _cool(walk, trial)
            _adapt_weights(day, walk, trial)
            _forget_sums(day, walk, trial)
        elif make_a_move(day, walk, trial):
            walk.random[0] = state = next_random(walk.random[0])
            most = energy(day, walk, kept)
            most += draw_tolerance(walk.exponentials, state, walk.temperature[0])
        else:
            most = -np.inf
        if most > -np.inf and energy_is_within(day, walk, trial, kept, most):
            copy_touched(walk, trial, kept)
            _keep_if_best(day, walk, kept)
        else:
            copy_touched(walk, kept, trial)
        walk.step[0] += 1
        walk.effort[0] += _EFFORT_PER_MOVE


@helper
def _cool(walk: DayWalk, queues: Queues) -> None:
    progress = walk.step[0] / walk.n_steps
    first, last = walk.temperatures[0], walk.temperatures[1]
    walk.temperature[0] = first * (last / first) ** progress
    walk.band[0] = walk.bands[0] * (walk.bands[1] / walk.bands[0]) ** progress
    if not walk.minimises_total and walk.step[0]:
        peak = walk.best_cost[0] if walk.best_cost[0] < np.inf else _peak(queues, np.inf)
        walk.steered_from[0] = peak - walk.band[0]


@helper
def _adapt_weights(day: Day, walk: DayWalk, queues: Queues) -> None:
    for truck, end in enumerate(queues.end):
        _adapt(walk.truck_fines, truck, end > day.due[truck], _FINE)
        _adapt(walk.urgency, truck, end - day.mark[truck] >= walk.best_cost[0], _URGENCY)
    for door in range(len(day.limit)):
        _adapt(walk.door_fines, door, queues.scores[door, OVERLOAD] > 0, _FINE)
    for limit, excess in enumerate(excesses(day, walk, queues)):
        _adapt(walk.other_fines, limit, excess > 0, _FINE)


@helper
def _adapt(weights: Floats, index: int, is_too_low: bool, law: tuple[float, float, float]) -> None:
    least, rise, decay = law
    weight = weights[index] * (rise if is_too_low else decay)
    weights[index] = min(max(weight, least), _MOST_WEIGHT)


@helper
def _forget_sums(day: Day, walk: DayWalk, trial: Queues) -> None:
    """They are counted afresh at the new weights, which also keeps rounding errors small."""
    trial.total[0] = 0.0
    for truck, door in enumerate(trial.door_of):
        trial.allowed_end[truck] = STALE
        if truck < day.n_inbound:
            trial.total[0] += time_at(day, trial, truck, door)
        else:
            trial.total[0] += day.loads[truck] * day.rates[door, trial.crew[door]]
    for door in range(len(day.limit)):
        touch(walk, door, ALTERED)
        for score in range(N_SCORES):
            trial.scores[door, score] = 0.0
    for score in range(N_SUMS):
        trial.sums[score] = 0.0


@helper
def _peak(queues: Queues, enough: float) -> float:
    """The finish or the delay, or else a figure that shows it to be at least `enough`."""
    peak = 0.0
    for door in range(len(queues.crew)):
        peak = max(peak, queues.scores[door, PEAK])
        if peak >= enough:
            break
    return peak


@helper
def _keep_if_best(day: Day, walk: DayWalk, kept: Queues) -> None:
    if kept.sums[FAULTS] or max(excesses(day, walk, kept)):
        return
    best = walk.best_cost[0]
    cost = kept.total[0] + kept.sums[EXTRA] if walk.minimises_total else _peak(kept, best)
    if cost < best * (1 - 1e-12):
        walk.best_cost[0], place = cost, 0
        for door in range(len(day.limit)):
            walk.best_crews[door], truck = kept.crew[door], first_at(kept, door)
            while truck != NOBODY:
                walk.best_door_of[truck], walk.best_order[place] = door, truck
                truck, place = kept.after[truck], place + 1
