"""A first schedule, as a dispatcher would make it: each job in turn takes the best free door."""

import numpy as np

from colgen.arrays import Floats, Ints
from colgen.dock.day import Day, Schedule
from colgen.dock.side import NO_HOME
from colgen.model.timetable import time_at_door

_LANES_HEEDED = 16  # the last to be unloaded, which nearly always decide when a job is ready


def dispatch(day: Day, door_of: Ints | None = None, crews: Ints | None = None) -> Schedule:
    """With these doors and crews, if they are given. It may break any limit but allowed doors."""
    n_jobs, n_doors = day.usable.shape
    wanted = day.home if door_of is None else door_of
    crews = _even_crews(day) if crews is None else crews.copy()
    smallest_crews = np.isfinite(day.least_rates).argmax(axis=1)
    rates = day.least_rates[np.arange(n_doors), np.where(crews, crews, smallest_crews)]
    placed, ends, order = np.zeros(n_jobs, np.int64), np.zeros(n_jobs), []
    free, room, time_left, places = (
        np.zeros(n_doors),
        day.capacity.copy(),
        day.max_time.copy(),
        day.max_jobs.copy(),
    )

    def released(job: int) -> Floats:
        """By door."""
        lanes = slice(day.arc_start[job], day.arc_start[job + 1])
        if job < day.n_inbound or lanes.start == lanes.stop:
            return np.full(n_doors, day.release[job])
        partners, freight = day.arc_partner[lanes], day.arc_freight[lanes]
        last = ends[partners].argsort()[-_LANES_HEEDED:]
        crossing = freight[last, None] * day.transfer[placed[partners[last]]]
        return np.asarray((ends[partners[last], None] + crossing).max(0, initial=day.release[job]))

    for side in (range(day.n_inbound), range(day.n_inbound, n_jobs)):
        releases = {job: released(job) for job in side}
        for job in sorted(side, key=lambda job: releases[job][day.usable[job]].mean()):
            duration = time_at_door(day.setup[job], day.loads[job], rates)
            end = np.maximum(free, releases[job]) + duration
            is_full = (room < day.loads[job]) | (time_left < duration) | (places < 1)
            door = wanted[job]
            if door == NO_HOME or not day.usable[job, door]:
                door = np.lexsort((end, crews == 0, is_full, ~day.usable[job]))[0]
            placed[job], crews[door] = door, crews[door] or smallest_crews[door]
            free[door] = ends[job] = end[door]
            room[door] -= day.loads[job]
            time_left[door] -= duration[door]
            places[door] -= 1
            order.append(job)
    return Schedule(placed, crews, np.array(order))


def _even_crews(day: Day) -> Ints:
    """Doors get their workers in rounds, in which the two sides take turns."""
    n_doors, n_inbound = len(day.capacity), day.n_inbound_doors
    turns = np.append(
        np.arange(n_inbound) / n_inbound, np.arange(n_doors - n_inbound) / (n_doors - n_inbound)
    )
    doors = [door for door in turns.argsort(kind="stable") if day.usable[:, door].any()]
    crews, idle = np.zeros(n_doors, np.int64), day.workers
    for _ in range(day.rates.shape[2]):
        for door in doors:
            faster = np.flatnonzero(day.least_rates[door] < day.least_rates[door, crews[door]])
            if len(faster) and faster[0] - crews[door] <= idle:
                idle, crews[door] = idle - (faster[0] - crews[door]), faster[0]
    return crews
