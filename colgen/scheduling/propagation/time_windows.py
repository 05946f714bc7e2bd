"""Each truck's window at each door, as its freight and the door's other trucks leave it."""

import numpy as np

from colgen.dock.day import Day, doors_of_side, freight_allows
from colgen.native import helper, kernel
from colgen.scheduling.propagation.crew_sizes import drop_slow_crews
from colgen.scheduling.propagation.node import BACKWARDS, FORWARDS, UNRANKED, Node, Summary

_MOST_MEMBERS = 32  # at a door with more, the trucks do not narrow each other
_PROGRESS = 1e-6  # a time that moves by a smaller share is no reason for another pass
_ROUNDING = 1 - 1e-12


@kernel
def propagate_windows(day: Day, node: Node, summary: Summary) -> bool:
    for truck in range(len(day.loads)):
        first, last = doors_of_side(day, truck < day.n_inbound)
        least_start, least_end, most_end = np.inf, np.inf, -np.inf
        for door in range(first, last):
            if node.may_use[truck, door]:
                start, end, latest = np.inf, np.inf, -np.inf
                if _has_room(day, summary, truck, door):
                    start, end, latest = _window(day, node, summary, truck, door)
                if end <= latest:
                    least_start, least_end = min(least_start, start), min(least_end, end)
                    most_end = max(most_end, latest)
                else:
                    node.may_use[truck, door] = False
                    summary.changes[0] += 1
        if least_end == np.inf:
            return False
        summary.changes[0] += least_end > node.earliest_end[truck] * (1 + _PROGRESS)
        summary.changes[0] += most_end < node.latest_end[truck] * (1 - _PROGRESS)
        node.earliest_start[truck], node.earliest_end[truck] = least_start, least_end
        node.latest_end[truck] = most_end
    drop_slow_crews(day, node, summary)
    return True


@helper
def _has_room(day: Day, summary: Summary, truck: int, door: int) -> bool:
    joins = summary.door_of[truck] != door
    load = (summary.load[door] + joins * day.loads[truck]) * _ROUNDING
    setups = (summary.setups[door] + joins * day.setup[truck]) * _ROUNDING
    return bool(
        summary.fastest[door] < np.inf
        and summary.n_members[door] + joins <= day.max_trucks[door]
        and load <= day.limit[door]
        and setups + load * summary.fastest[door] <= day.max_time[door]
    )


@helper
def _window(
    day: Day, node: Node, summary: Summary, truck: int, door: int
) -> tuple[float, float, float]:
    """The earliest start, the earliest end and the latest end, if it takes this door."""
    duration = day.setup[truck] + day.loads[truck] * summary.fastest[door]
    start, end, latest = (
        node.earliest_start[truck],
        node.earliest_end[truck],
        node.latest_end[truck],
    )
    if truck < day.n_inbound:
        latest = min(latest, _needed_by(day, node, summary, truck, door))
    else:
        loaded = _loaded_by(day, node, summary, truck, door)
        end = max(end, loaded)
        if not day.is_live:
            start = max(start, loaded - duration)
    end = max(end, start + duration)

    if 0 < summary.n_members[door] <= _MOST_MEMBERS:
        for way in range(2):
            opens = end - duration if way == FORWARDS else -latest
            free = _door_is_free(node, summary, truck, door, way, (opens, duration))
            if way == BACKWARDS:
                latest = min(latest, -free)
            else:
                start, end = max(start, free), max(end, free + duration)
    longest = day.setup[truck] + day.loads[truck] * summary.slowest[door]
    return max(start, end - longest), end, latest


@helper
def _loaded_by(day: Day, node: Node, summary: Summary, truck: int, door: int) -> float:
    first, ready = day.lane_start[truck], summary.floats[0]
    for lane in range(first, day.lane_start[truck + 1]):
        partner = day.lane_partner[lane]
        crossing = day.lane_freight[lane] * summary.nearest[partner, door]
        ready[lane - first] = node.earliest_end[partner] + crossing
    return freight_allows(day, truck, summary.fastest[door], ready, summary.floats[1])


@helper
def _needed_by(day: Day, node: Node, summary: Summary, truck: int, door: int) -> float:
    latest = np.inf
    for lane in range(day.lane_start[truck], day.lane_start[truck + 1]):
        partner, freight = day.lane_partner[lane], day.lane_freight[lane]
        loading = summary.duration[partner]
        if day.is_live:
            loading = freight * summary.rate[partner]
        crossing = freight * summary.nearest[partner, door]
        latest = min(latest, node.latest_end[partner] - loading - crossing)
    return latest


@helper
def _door_is_free(
    node: Node, summary: Summary, truck: int, door: int, way: int, own: tuple[float, float]
) -> float:
    """When the door can be done with those of its trucks that must come before this one.

    One must if it is ranked so, or could not follow. And all of a set must, if with this truck
    they could not be done by the last of their closings: that is edge finding.
    """
    members = summary.members[way, summary.member_start[door] : summary.member_start[door + 1]]
    opens, closes, (own_opens, own_duration) = summary.opens[way], summary.closes[way], own
    sign, free = 1 - 2 * way, -np.inf
    for other in members:
        if other != truck and (
            sign * node.rank[other] < sign * node.rank[truck]
            or own_opens + own_duration + summary.duration[other] > closes[other]
        ):
            free = max(free, opens[other]) + summary.duration[other]

    for last in members if node.rank[truck] == UNRANKED else members[:0]:
        alone, with_truck, is_served = -np.inf, -np.inf, False
        for other in members:
            if other != truck and closes[other] <= closes[last]:
                if not is_served and own_opens <= opens[other]:
                    with_truck, is_served = max(with_truck, own_opens) + own_duration, True
                alone = max(alone, opens[other]) + summary.duration[other]
                with_truck = max(with_truck, opens[other]) + summary.duration[other]
        if not is_served:
            with_truck = max(with_truck, own_opens) + own_duration
        if with_truck > closes[last]:
            free = max(free, alone)
    return free
