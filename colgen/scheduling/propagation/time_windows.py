"""Each job's window at each door, as its freight and the door's other jobs leave it."""

import numpy as np

from colgen.dock.day import (
    Day,
    arcs_of,
    busy_time,
    doors_of_side,
    duration,
    freight_allows,
    side_of,
)
from colgen.model.timetable import ROUND_DOWN
from colgen.native import helper, kernel
from colgen.scheduling.propagation.crew_sizes import drop_slow_crews
from colgen.scheduling.propagation.node import BACKWARDS, FORWARDS, UNRANKED, Node, Summary

_MOST_MEMBERS = 32  # at a door with more, the jobs do not constrain each other
_PROGRESS = 1e-6  # a time that moves by a smaller share is no reason for another pass


@kernel
def propagate_windows(day: Day, node: Node, summary: Summary) -> bool:
    for job in range(len(day.loads)):
        first, last = doors_of_side(day, side_of(day, job))
        least_start, least_end, most_end = np.inf, np.inf, -np.inf
        for door in range(first, last):
            if node.may_use[job, door]:
                start, end, latest = np.inf, np.inf, -np.inf
                if _has_room(day, summary, job, door):
                    start, end, latest = _window(day, node, summary, job, door)
                if end <= latest:
                    least_start, least_end = min(least_start, start), min(least_end, end)
                    most_end = max(most_end, latest)
                else:
                    node.may_use[job, door] = False
                    summary.changes[0] += 1
        if least_end == np.inf:
            return False
        summary.changes[0] += least_end > node.earliest_end[job] * (1 + _PROGRESS)
        summary.changes[0] += most_end < node.latest_end[job] * (1 - _PROGRESS)
        node.earliest_start[job], node.earliest_end[job] = least_start, least_end
        node.latest_end[job] = most_end
    drop_slow_crews(day, node, summary)
    return True


@helper
def _has_room(day: Day, summary: Summary, job: int, door: int) -> bool:
    joins = summary.door_of[job] != door
    load = (summary.load[door] + joins * day.loads[job]) * ROUND_DOWN
    setups = (summary.setups[door] + joins * day.setup[job]) * ROUND_DOWN
    return bool(
        summary.fastest[door] < np.inf
        and summary.n_members[door] + joins <= day.max_jobs[door]
        and load <= day.capacity[door]
        and busy_time(setups, load, summary.fastest[door]) <= day.max_time[door]
    )


@helper
def _window(
    day: Day, node: Node, summary: Summary, job: int, door: int
) -> tuple[float, float, float]:
    """The earliest start, the earliest end and the latest end, if it takes this door."""
    shortest = duration(day, job, summary.fastest[door])
    start, end, latest = (
        node.earliest_start[job],
        node.earliest_end[job],
        node.latest_end[job],
    )
    if job < day.n_inbound:
        latest = min(latest, _needed_by(day, node, summary, job, door))
    else:
        loaded = _loaded_by(day, node, summary, job, door)
        end = max(end, loaded)
        if not day.is_live:
            start = max(start, loaded - shortest)
    end = max(end, start + shortest)

    if 0 < summary.n_members[door] <= _MOST_MEMBERS:
        for way in range(2):
            opens = end - shortest if way == FORWARDS else -latest
            free = _door_is_free(node, summary, job, door, way, (opens, shortest))
            if way == BACKWARDS:
                latest = min(latest, -free)
            else:
                start, end = max(start, free), max(end, free + shortest)
    longest = duration(day, job, summary.slowest[door])
    return max(start, end - longest), end, latest


@helper
def _loaded_by(day: Day, node: Node, summary: Summary, job: int, door: int) -> float:
    first, ready = day.arc_start[job], summary.floats[0]
    for arc in range(first, day.arc_start[job + 1]):
        partner = day.arc_partner[arc]
        crossing = day.arc_freight[arc] * summary.nearest[partner, door]
        ready[arc - first] = node.earliest_end[partner] + crossing
    return freight_allows(day, job, summary.fastest[door], ready, summary.floats[1])


@helper
def _needed_by(day: Day, node: Node, summary: Summary, job: int, door: int) -> float:
    latest = np.inf
    for arc in arcs_of(day, job):
        partner, freight = day.arc_partner[arc], day.arc_freight[arc]
        loading = summary.duration[partner]
        if day.is_live:
            loading = freight * summary.rate[partner]
        crossing = freight * summary.nearest[partner, door]
        latest = min(latest, node.latest_end[partner] - loading - crossing)
    return latest


@helper
def _door_is_free(
    node: Node, summary: Summary, job: int, door: int, way: int, own: tuple[float, float]
) -> float:
    """When the door can be done with those of its jobs that must come before this one.

    One must if it is ranked so, or could not follow. And all of a set must, if with this job
    they could not be done by the last of their closings: that is edge finding.
    """
    members = summary.members[way, summary.member_start[door] : summary.member_start[door + 1]]
    opens, closes, (own_opens, own_duration) = summary.opens[way], summary.closes[way], own
    sign, free = 1 - 2 * way, -np.inf
    for other in members:
        if other != job and (
            sign * node.rank[other] < sign * node.rank[job]
            or own_opens + own_duration + summary.duration[other] > closes[other]
        ):
            free = max(free, opens[other]) + summary.duration[other]

    for last in members if node.rank[job] == UNRANKED else members[:0]:
        alone, with_job, is_served = -np.inf, -np.inf, False
        for other in members:
            if other != job and closes[other] <= closes[last]:
                if not is_served and own_opens <= opens[other]:
                    with_job, is_served = max(with_job, own_opens) + own_duration, True
                alone = max(alone, opens[other]) + summary.duration[other]
                with_job = max(with_job, opens[other]) + summary.duration[other]
        if not is_served:
            with_job = max(with_job, own_opens) + own_duration
        if with_job > closes[last]:
            free = max(free, alone)
    return free
