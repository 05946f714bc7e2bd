"""Dropping the crews that are too slow for the jobs that a door has, or must yet take."""

import numpy as np

from colgen.arrays import Ints
from colgen.dock.day import (
    Day,
    busy_time,
    doors_of_side,
    duration,
    jobs_of_side,
    rate_at,
    side_served,
)
from colgen.model.timetable import ROUND_DOWN
from colgen.native import helper
from colgen.scheduling.propagation.node import Node, Summary


@helper
def drop_slow_crews(day: Day, node: Node, summary: Summary) -> None:
    for door in range(len(day.capacity)):
        load, time = _least_load(day, node, summary, door)
        members = summary.members[:, summary.member_start[door] : summary.member_start[door + 1]]
        for crew in range(1, day.rates.shape[2]):
            if node.may_have[door, crew]:
                rate = rate_at(day, door, crew)
                work = busy_time(summary.setups[door], load, rate) * ROUND_DOWN
                fits = work <= min(time, day.max_time[door])
                for way in range(2):
                    fits = fits and _last_ones_fit(day, node, members[way], rate)
                if not fits:
                    node.may_have[door, crew] = False
                    summary.changes[0] += 1


@helper
def _least_load(day: Day, node: Node, summary: Summary, door: int) -> tuple[float, float]:
    """What the other doors have no room for, and the longest that this one could work."""
    side = side_served(day, door)
    first, last = jobs_of_side(day, side)
    opens, closes, left_over = np.inf, 0.0, 0.0
    for job in range(first, last):
        left_over += day.loads[job] * ROUND_DOWN
        if node.may_use[job, door]:
            opens, closes = (
                min(opens, node.earliest_start[job]),
                max(closes, node.latest_end[job]),
            )
    first, last = doors_of_side(day, side)
    for other in range(first, last):
        if other != door:
            left_over -= day.capacity[other] if summary.n_candidates[other] else summary.load[other]
    return max(left_over, summary.load[door]), max(0.0, closes - opens)


@helper
def _last_ones_fit(day: Day, node: Node, members: Ints, rate: float) -> bool:
    opens, closes, work = np.inf, 0.0, 0.0
    for job in members[::-1]:
        length = duration(day, job, rate)
        start, end = node.earliest_start[job], node.latest_end[job]
        opens, closes, work = min(opens, start), max(closes, end), work + length
        if opens + work > closes or start + length > end:
            return False
    return True
