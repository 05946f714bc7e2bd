"""Dropping the crews that are too slow for the trucks that a door has, or must yet take."""

import numpy as np

from colgen.arrays import Ints
from colgen.dock.day import Day, doors_of_side, trucks_of_side
from colgen.native import helper
from colgen.scheduling.propagation.node import Node, Summary

_ROUNDING = 1 - 1e-12


@helper
def drop_slow_crews(day: Day, node: Node, summary: Summary) -> None:
    for door in range(len(day.limit)):
        load, time = _least_load(day, node, summary, door)
        members = summary.members[:, summary.member_start[door] : summary.member_start[door + 1]]
        for crew in range(1, day.rates.shape[1]):
            if node.may_have[door, crew]:
                rate = day.rates[door, crew]
                work = (summary.setups[door] + load * rate) * _ROUNDING
                fits = work <= min(time, day.max_time[door])
                for way in range(2):
                    fits = fits and _last_ones_fit(day, node, members[way], rate)
                if not fits:
                    node.may_have[door, crew] = False
                    summary.changes[0] += 1


@helper
def _least_load(day: Day, node: Node, summary: Summary, door: int) -> tuple[float, float]:
    """What the other doors have no room for, and the longest that this one could work."""
    is_inbound = door < day.n_inbound_doors
    first, last = trucks_of_side(day, is_inbound)
    opens, closes, left_over = np.inf, 0.0, 0.0
    for truck in range(first, last):
        left_over += day.loads[truck] * _ROUNDING
        if node.may_use[truck, door]:
            opens, closes = (
                min(opens, node.earliest_start[truck]),
                max(closes, node.latest_end[truck]),
            )
    first, last = doors_of_side(day, is_inbound)
    for other in range(first, last):
        if other != door:
            left_over -= day.limit[other] if summary.n_candidates[other] else summary.load[other]
    return max(left_over, summary.load[door]), max(0.0, closes - opens)


@helper
def _last_ones_fit(day: Day, node: Node, members: Ints, rate: float) -> bool:
    opens, closes, work = np.inf, 0.0, 0.0
    for truck in members[::-1]:
        duration = day.setup[truck] + day.loads[truck] * rate
        start, end = node.earliest_start[truck], node.latest_end[truck]
        opens, closes, work = min(opens, start), max(closes, end), work + duration
        if opens + work > closes or start + duration > end:
            return False
    return True
