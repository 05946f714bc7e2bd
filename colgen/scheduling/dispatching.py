"""A first schedule, as a dispatcher would make it: each truck in turn takes the best free door."""

import numpy as np

from colgen.arrays import Floats, Ints
from colgen.dock.day import Day, Schedule
from colgen.dock.side import NO_HOME

_LANES_HEEDED = 16  # the last to be unloaded, which nearly always decide when a truck is ready


def dispatch(day: Day, door_of: Ints | None = None, crews: Ints | None = None) -> Schedule:
    """With these doors and crews, if they are given. It may break any limit but allowed doors."""
    n_trucks, n_doors = day.usable.shape
    wanted = day.home if door_of is None else door_of
    crews = _even_crews(day) if crews is None else crews.copy()
    smallest_crews = np.isfinite(day.rates).argmax(axis=1)
    rates = day.rates[np.arange(n_doors), np.where(crews, crews, smallest_crews)]
    placed, ends, order = np.zeros(n_trucks, np.int64), np.zeros(n_trucks), []
    free, room, time_left, places = (
        np.zeros(n_doors),
        day.limit.copy(),
        day.max_time.copy(),
        day.max_trucks.copy(),
    )

    def released(truck: int) -> Floats:
        """By door."""
        lanes = slice(day.lane_start[truck], day.lane_start[truck + 1])
        if truck < day.n_inbound or lanes.start == lanes.stop:
            return np.full(n_doors, day.arrival[truck])
        partners, freight = day.lane_partner[lanes], day.lane_freight[lanes]
        last = ends[partners].argsort()[-_LANES_HEEDED:]
        crossing = freight[last, None] * day.transfer[placed[partners[last]]]
        return np.asarray(
            (ends[partners[last], None] + crossing).max(0, initial=day.arrival[truck])
        )

    for side in (range(day.n_inbound), range(day.n_inbound, n_trucks)):
        releases = {truck: released(truck) for truck in side}
        for truck in sorted(side, key=lambda truck: releases[truck][day.usable[truck]].mean()):
            duration = day.setup[truck] + rates * day.loads[truck]
            end = np.maximum(free, releases[truck]) + duration
            is_full = (room < day.loads[truck]) | (time_left < duration) | (places < 1)
            door = wanted[truck]
            if door == NO_HOME or not day.usable[truck, door]:
                door = np.lexsort((end, crews == 0, is_full, ~day.usable[truck]))[0]
            placed[truck], crews[door] = door, crews[door] or smallest_crews[door]
            free[door] = ends[truck] = end[door]
            room[door] -= day.loads[truck]
            time_left[door] -= duration[door]
            places[door] -= 1
            order.append(truck)
    return Schedule(placed, crews, np.array(order))


def _even_crews(day: Day) -> Ints:
    """Doors get their workers in rounds, in which the two sides take turns."""
    n_doors, n_inbound = len(day.limit), day.n_inbound_doors
    turns = np.append(
        np.arange(n_inbound) / n_inbound, np.arange(n_doors - n_inbound) / (n_doors - n_inbound)
    )
    doors = [door for door in turns.argsort(kind="stable") if day.usable[:, door].any()]
    crews, idle = np.zeros(n_doors, np.int64), day.workers
    for _ in range(day.rates.shape[1]):
        for door in doors:
            faster = np.flatnonzero(day.rates[door] < day.rates[door, crews[door]])
            if len(faster) and faster[0] - crews[door] <= idle:
                idle, crews[door] = idle - (faster[0] - crews[door]), faster[0]
    return crews
