"""Working out the times at the doors that a move has touched, and what they cost."""

import numpy as np

from colgen.dock.day import Day, freight_allows
from colgen.dock.side import NO_HOME
from colgen.native import helper
from colgen.native.callback import call_back
from colgen.scheduling.annealing.queues import (
    ALTERED,
    EXTRA,
    FAULTS,
    FINES,
    MOVES,
    N_SCORES,
    N_SUMS,
    NOBODY,
    ON_MOVES,
    ON_TOTAL,
    ON_WORKERS,
    OVERLOAD,
    PEAK,
    SHIFTED,
    STALE,
    STEERING,
    UNTOUCHED,
    DayWalk,
    Queues,
)

_EFFORT_OF_RULES = 20_000  # as so many lanes


@helper
def touch(walk: DayWalk, door: int, how: int) -> None:
    if walk.touch[door] == UNTOUCHED:
        walk.touched[walk.touched[-1]] = door
        walk.touched[-1] += 1
    walk.touch[door] = max(walk.touch[door], how)


@helper
def first_at(queues: Queues, door: int) -> int:
    return int(queues.after[len(queues.door_of) + door])


@helper
def excesses(day: Day, walk: DayWalk, queues: Queues) -> tuple[float, float, float]:
    """By how much it passes the limits on workers, moves and the total, each as a time."""
    return (
        walk.duration * max(0.0, queues.hired[0] - day.workers),
        walk.duration * max(0.0, queues.sums[MOVES] - day.max_moves),
        max(0.0, queues.total[0] + queues.sums[EXTRA] - day.most_total),
    )


@helper
def energy(day: Day, walk: DayWalk, queues: Queues) -> float:
    sums, excess = queues.sums, excesses(day, walk, queues)
    value = queues.total[0] + sums[EXTRA] if walk.minimises_total else sums[STEERING]
    for limit in (ON_WORKERS, ON_MOVES, ON_TOTAL):
        value += walk.other_fines[limit] * excess[limit]
    return float(value + sums[FINES])


@helper
def energy_is_within(day: Day, walk: DayWalk, trial: Queues, kept: Queues, most: float) -> bool:
    """Bring the trial up to date, unless it is plain sooner that it costs too much."""
    if walk.minimises_total and trial.total[0] > most:
        return False
    # Rules are slow, so they are asked only about a move that would pass if they added nothing.
    for asks_rules in range(2 if walk.rules else 1):
        for is_inbound in (True, False):
            for door in walk.touched[: walk.touched[-1]]:
                if (door < day.n_inbound_doors) == is_inbound:
                    if walk.rules and walk.touch[door] == ALTERED:
                        trial.extra[door] = call_back(walk.rules, door) if asks_rules else 0.0
                        walk.effort[0] += _EFFORT_OF_RULES * asks_rules
                    _serve(day, walk, trial, kept, door)
        if energy(day, walk, trial) > most:
            return False
    return True


@helper
def _serve(day: Day, walk: DayWalk, trial: Queues, kept: Queues, door: int) -> None:
    """Time a door's trucks, and score it."""
    rate = day.rates[door, trial.crew[door]]
    _line_up(day, walk, trial, door, rate)
    end = load = time = fines = steering = 0.0
    peak, count, faults, moves = -np.inf, 0, 0, 0
    truck = first_at(trial, door)
    while truck != NOBODY:
        duration = day.setup[truck] + rate * day.loads[truck]
        end = trial.end[truck] = max(end + duration, trial.allowed_end[truck])
        if truck < day.n_inbound and (end != kept.end[truck] or door != kept.door_of[truck]):
            _tell_partners(day, walk, trial, kept, truck)

        if end > day.due[truck]:
            fines, faults = fines + walk.truck_fines[truck] * (end - day.due[truck]), faults + 1
        peak = max(peak, end - day.mark[truck])
        height = max(0.0, end - day.mark[truck] - walk.steered_from[0])
        steering += walk.urgency[truck] * height**2
        moves += day.home[truck] != NO_HOME and day.home[truck] != door
        load, time, count = load + day.loads[truck], time + duration, count + 1
        truck = trial.after[truck]

    is_forbidden = trial.extra[door] == np.inf
    overload = max(0.0, time - day.max_time[door])
    overload += walk.time_per_load * max(0.0, load - day.limit[door])
    overload += walk.duration * (max(0, count - day.max_trucks[door]) + is_forbidden * count)
    _score(trial, door, EXTRA, 0.0 if is_forbidden else trial.extra[door])
    _score(trial, door, FINES, fines + walk.door_fines[door] * overload)
    _score(trial, door, STEERING, steering / (2 * walk.band[0]))
    _score(trial, door, FAULTS, faults + (overload > 0))
    _score(trial, door, MOVES, moves)
    trial.scores[door, OVERLOAD], trial.scores[door, PEAK] = overload, peak
    walk.effort[0] += count


@helper
def _line_up(day: Day, walk: DayWalk, trial: Queues, door: int, rate: float) -> None:
    """Bring each `allowed_end` up to date.

    An outbound truck that is ready sooner than the one before it, and due no later, passes that
    one. Otherwise most moves that change when freight comes would be spoilt by the old order.
    """
    before_last, last, last_ready = NOBODY, len(day.loads) + door, -np.inf
    while trial.after[last] != NOBODY:
        truck = trial.after[last]
        duration = day.setup[truck] + rate * day.loads[truck]
        if trial.allowed_end[truck] == STALE:
            trial.allowed_end[truck] = day.arrival[truck] + duration
            if truck >= day.n_inbound:
                _wait_for_freight(day, walk, trial, truck, rate)
        ready = trial.allowed_end[truck] - duration
        if (
            truck >= day.n_inbound
            and ready < last_ready
            and day.due[truck] <= day.due[last]
            and day.mark[truck] <= day.mark[last]
        ):
            trial.after[last], trial.after[truck] = trial.after[truck], last
            trial.after[before_last], before_last = truck, truck
        else:
            before_last, last, last_ready = last, truck, ready


@helper
def _score(queues: Queues, door: int, score: int, value: float) -> None:
    queues.sums[score] += value - queues.scores[door, score]
    queues.scores[door, score] = value


@helper
def _wait_for_freight(day: Day, walk: DayWalk, trial: Queues, truck: int, rate: float) -> None:
    first, last = day.lane_start[truck], day.lane_start[truck + 1]
    transfer = day.transfer[trial.door_of[truck]]
    for lane in range(first, last):
        partner = day.lane_partner[lane]
        crossing = day.lane_freight[lane] * transfer[trial.door_of[partner]]
        walk.ready[lane - first] = trial.end[partner] + crossing
    end = freight_allows(day, truck, rate, walk.ready, walk.freight)
    trial.allowed_end[truck] = max(trial.allowed_end[truck], end)
    walk.effort[0] += last - first


@helper
def _tell_partners(day: Day, walk: DayWalk, trial: Queues, kept: Queues, truck: int) -> None:
    """An inbound truck has changed. That matters only where its freight is among the last."""
    now, before = day.transfer[trial.door_of[truck]], day.transfer[kept.door_of[truck]]
    for lane in range(day.lane_start[truck], day.lane_start[truck + 1]):
        partner, freight = day.lane_partner[lane], day.lane_freight[lane]
        door = trial.door_of[partner]
        ready = max(
            trial.end[truck] + freight * now[door], kept.end[truck] + freight * before[door]
        )
        duration = day.setup[partner] + day.rates[door, trial.crew[door]] * day.loads[partner]
        if ready + duration >= trial.allowed_end[partner] * (1 - 1e-12):
            trial.allowed_end[partner] = STALE
            touch(walk, door, SHIFTED)
    walk.effort[0] += day.lane_start[truck + 1] - day.lane_start[truck]


@helper
def copy_touched(walk: DayWalk, source: Queues, target: Queues) -> None:
    """Make the two the same again."""
    for door in walk.touched[: walk.touched[-1]]:
        truck = target.after[len(source.door_of) + door] = first_at(source, door)
        while truck != NOBODY:
            target.door_of[truck], target.end[truck] = door, source.end[truck]
            target.allowed_end[truck] = source.allowed_end[truck]
            target.after[truck] = source.after[truck]
            truck = source.after[truck]
        target.crew[door], target.extra[door] = source.crew[door], source.extra[door]
        for score in range(N_SCORES):
            target.scores[door, score] = source.scores[door, score]
        walk.touch[door] = UNTOUCHED
    for score in range(N_SUMS):
        target.sums[score] = source.sums[score]
    target.total[0], target.hired[0] = source.total[0], source.hired[0]
    walk.touched[-1] = 0
