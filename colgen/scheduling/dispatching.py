"""List scheduling for a first plan: each job in turn takes the door that a priority rule prefers.

No one rule meets every set of due times, so several are tried until one does. A rule that leaves
only a few jobs late is tried again with those further forward (squeaky wheel optimisation).
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from colgen.arrays import Floats, Ints
from colgen.dock.day import Day, Schedule
from colgen.dock.side import NO_HOME
from colgen.model.timetable import time_at_door

_ARCS_HEEDED = 16  # the last to be unloaded, which nearly always decide when a job is ready
_JOBS_PER_CHECKPOINT = 200
_REPAIRS = 4
_FEW_LATE = 0.02  # of the jobs: with more, a repair seldom mends all


class _Rule(NamedTuple):
    """By default, jobs go in the order of their release, each to the door where it ends first."""

    first_come: bool = False  # an inbound job takes the door that has been free for longest
    by_latest_start: bool = False  # the order of the outbound jobs


_RULES = (_Rule(), _Rule(first_come=True, by_latest_start=True), _Rule(by_latest_start=True))


def dispatch(day: Day, checkpoint: Callable[[], None]) -> Iterator[Schedule]:
    """Ever less tardy schedules. They may break any limit but the allowed doors."""
    crews, best = _even_crews(day), None
    for rule in _RULES:
        advance = np.zeros(len(day.loads))
        for _ in range(1 + _REPAIRS * rule.by_latest_start):
            tried = _Dispatcher(day, day.home, crews, checkpoint).follow(rule, advance)
            if best is None or tried.tardiness.sum() < best.tardiness.sum():
                yield (best := tried).schedule
            if not (n_late := np.count_nonzero(tried.tardiness)):
                return
            if n_late > max(_REPAIRS, _FEW_LATE * len(day.loads)):
                break
            advance += 2 * tried.tardiness + advance * (tried.tardiness > 0)


def sequence(day: Day, schedule: Schedule) -> Schedule:
    """A new order for the same crews and doors. A job gets another door only if it must."""
    tried = (
        _Dispatcher(day, schedule.door_of, schedule.crews, lambda: None).follow(rule)
        for rule in _RULES[:2]
    )
    return min(tried, key=lambda each: each.tardiness.sum()).schedule


class _Dispatcher:
    """One schedule, as it is built. It times every job as if loading were staged."""

    def __init__(self, day: Day, wanted: Ints, crews: Ints, checkpoint: Callable[[], None]):
        self._day, self._wanted, self._checkpoint = day, wanted, checkpoint
        n_jobs, n_doors = day.usable.shape
        self._due = np.where(day.due_date > 0, day.due_date, day.deadline)
        self._door_of, self._ends = np.zeros(n_jobs, np.int64), np.zeros(n_jobs)
        self._order: list[int] = []

        self._crews, self._free = crews.copy(), np.zeros(n_doors)
        self._crews_if_used = np.where(crews, crews, np.isfinite(day.least_rates).argmax(axis=1))
        self._rates = day.least_rates[np.arange(n_doors), self._crews_if_used]
        self._room, self._time_left = day.capacity.copy(), day.max_time.copy()
        self._places = day.max_jobs.copy()

    @property
    def schedule(self) -> Schedule:
        return Schedule(self._door_of, self._crews, np.array(self._order))

    @property
    def tardiness(self) -> Floats:
        return np.asarray((self._ends - self._due).clip(0))

    def follow(self, rule: _Rule, advance: Floats | float = 0.0) -> "_Dispatcher":
        """`advance` brings each job's latest start forward."""
        day = self._day
        durations = time_at_door(day.setup, day.loads, np.median(self._rates))
        latest_starts = self._due - durations - advance if rule.by_latest_start else None
        self._place(range(day.n_inbound), None, rule.first_come)
        self._place(range(day.n_inbound, len(day.loads)), latest_starts, first_come=False)
        return self

    def _place(self, jobs: range, latest_starts: Floats | None, first_come: bool) -> None:
        releases = {job: self._release(job) for job in jobs}
        ready = np.array([releases[job][self._day.usable[job]].mean() for job in jobs])
        keys = (ready,) if latest_starts is None else (ready, latest_starts[jobs])
        for job in (jobs.start + np.lexsort(keys)).tolist():
            if len(self._order) % _JOBS_PER_CHECKPOINT == 0:
                self._checkpoint()
            self._assign(job, np.maximum(self._free, releases[job]), first_come)

    def _release(self, job: int) -> Floats:
        """By door."""
        day = self._day
        if job < day.n_inbound:
            return np.broadcast_to(day.release[job], len(self._free))
        arcs = np.arange(day.arc_start[job], day.arc_start[job + 1])
        arcs = arcs[self._ends[day.arc_partner[arcs]].argsort()[-_ARCS_HEEDED:]]
        partners = day.arc_partner[arcs]
        lags = day.arc_freight[arcs, None] * day.transfer[self._door_of[partners]]
        return np.asarray((self._ends[partners, None] + lags).max(0, initial=day.release[job]))

    def _assign(self, job: int, start: Floats, first_come: bool) -> None:
        day, load = self._day, self._day.loads[job]
        duration = time_at_door(day.setup[job], load, self._rates)
        end, door = start + duration, self._wanted[job]
        if door == NO_HOME or not day.usable[job, door]:
            is_full = (self._room < load) | (self._time_left < duration) | (self._places < 1)
            late = np.maximum(end - self._due[job], 0)
            keys = (self._free, late) if first_come else (end,)
            door = np.lexsort((*keys, self._crews == 0, is_full, ~day.usable[job]))[0]
        self._door_of[job], self._crews[door] = door, self._crews_if_used[door]
        self._free[door] = self._ends[job] = end[door]
        self._room[door] -= load
        self._time_left[door] -= duration[door]
        self._places[door] -= 1
        self._order.append(job)


def _even_crews(day: Day) -> Ints:
    """Doors get their workers in rounds, in which the two sides take turns."""
    rates, n_doors, n_inbound = day.least_rates, len(day.capacity), day.n_inbound_doors
    turns = np.append(
        np.arange(n_inbound) / n_inbound, np.arange(n_doors - n_inbound) / (n_doors - n_inbound)
    )
    is_usable = np.asarray(day.usable.any(axis=0))
    doors = [door for door in turns.argsort(kind="stable") if is_usable[door]]
    crews, idle = np.zeros(n_doors, np.int64), day.workers
    for _ in range(rates.shape[1]):
        for door in doors:
            faster = np.flatnonzero(rates[door] < rates[door, crews[door]])
            if len(faster) and faster[0] - crews[door] <= idle:
                idle, crews[door] = idle - (faster[0] - crews[door]), faster[0]
    return crews
