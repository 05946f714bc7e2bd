"""What would give an infeasible instance a plan. Each figure is backed by a checked plan."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import attrs

from colgen.assignment.local_search.pool import Heuristic
from colgen.dock.day import day_of
from colgen.dock.infeasibility import obvious_obstacle
from colgen.dock.numbered import Dock
from colgen.model.constraints import Constraints, Row
from colgen.model.fixings import Fixings
from colgen.model.instance import SIDE_NAMES, Door, Instance
from colgen.model.limits import LARGEST_NUMBER
from colgen.model.timetable import time_of_day
from colgen.model.validation import listing
from colgen.model.wall_clock import seconds_per
from colgen.run.best import BestPlan
from colgen.run.clock import Clock
from colgen.run.conclusion import Diagnosis
from colgen.run.ending import Stopped
from colgen.run.options import Options
from colgen.run.state import Run
from colgen.scheduling.annealing.heuristic import DayHeuristic
from colgen.scheduling.destructive_bounds import conflicting_trucks
from colgen.scheduling.propagation.propagator import can_propagate

_ITERATIONS = 600
_TRIAL_SHARE = 0.3  # of the time left, for any one question about a day
_MOST_TITLES = 5
_PACKING = "the doors have enough capacity in all, but whole trucks cannot be packed into them"


def diagnose(dock: Dock, clock: Clock, seed: int) -> Diagnosis:
    """In a planner's terms, and as many as the time allows."""
    trials = _Trials(dock, clock, seed)
    cause, changes = None, []
    if dock.is_timed:
        with suppress(Stopped):
            cause = _conflict(dock, clock.allotted(_TRIAL_SHARE * clock.seconds_left))
    if dock.constraints and (rows := trials.rows_to_drop()):
        cause = "the dock has plans, but none that keeps the constraints"
        changes.append(f"leaving out {_titles(rows)}")
    with suppress(Stopped):
        if dock.is_timed and (delay := trials.enough_delay()):
            changes.append(delay)
            cause = cause or "not every truck can be done by its departure and the shift's end"
            if dock.instance.shift is not None and (shift := trials.enough_shift()):
                changes.append(shift)
        if workers := trials.enough_workers():
            changes.append(f"{workers} workers")
            can = "open and finish in time" if dock.has_time_limits else "open"
            too_few = f"the trucks do not fit in the doors that {dock.workers} workers can {can}"
            cause = cause or (None if dock.constraints else too_few)
        if dock.fixings.max_moves is not None and (moves := trials.enough_moves()):
            changes.append(f"{moves} moves")
        if dock.has_time_limits and (time := trials.enough_time()):
            changes.append(time)
        elif capacity := trials.enough_capacity():
            changes.append(capacity)
            cause = cause or (None if dock.fixings.phrase or dock.constraints else _PACKING)
    return Diagnosis(cause, changes)


def _conflict(dock: Dock, clock: Clock) -> str | None:
    numbers, named = conflicting_trucks(dock, clock) if can_propagate(dock) else (), []
    for label, first in zip(SIDE_NAMES, (0, len(dock.flows)), strict=True):
        trucks = getattr(dock.instance, label).trucks
        if names := [trucks[n - first].name for n in numbers if 0 <= n - first < len(trucks)]:
            named.append(f"{label} truck{'s' * (len(names) > 1)} {listing(names)}")
    how_many = {1: "", 2: " both"}.get(len(numbers), " all")
    return f"{' and '.join(named)} cannot{how_many} be on time" if named else None


def _titles(rows: list[Row]) -> str:
    """Several rows may share a name."""
    titles = list(dict.fromkeys(row.title for row in rows))
    if len(titles) > _MOST_TITLES:
        titles[_MOST_TITLES - 1 :] = [f"{len(titles) - _MOST_TITLES + 1} more"]
    return " and ".join(filter(None, [", ".join(titles[:-1]), titles[-1]]))


@attrs.frozen
class _Trials:
    """Each `enough_…` gives `None` if no amount of that alone helps."""

    dock: Dock
    clock: Clock
    seed: int

    def rows_to_drop(self) -> list[Row] | None:
        """Those that some plan breaks. It starts from no rows, and takes back all that it can."""
        every, dropped = self.dock.constraints, None

        def broken_without(rows: set[Row]) -> list[Row] | None:
            fewer = Constraints(tuple(row for row in every.rows if row not in rows))
            trials = attrs.evolve(self, dock=attrs.evolve(self.dock, constraints=fewer))
            best = trials._anneal(self.dock.instance, "total").incumbent
            return every.broken_by(best.plan) if best else None

        with suppress(Stopped):
            dropped = broken_without(set(every.rows))
            to_take_back = [dropped] if dropped else []
            while dropped and to_take_back:
                rows, now = to_take_back.pop(), set(dropped)
                if not (rows := [row for row in rows if row in now]):
                    continue
                # With all of them back, there is known to be no plan.
                if len(rows) < len(now) and (broken := broken_without(now.difference(rows))):
                    dropped = broken
                elif len(rows) > 1:
                    to_take_back += [rows[len(rows) // 2 :], rows[: len(rows) // 2]]
        return dropped

    def enough_delay(self) -> str | None:
        delay = (
            0 if self.dock.objective.allows_lateness else self._best(self.dock.instance, "delay")
        )
        if not 0 < delay < math.inf:
            return None
        return f"--objective delay (no truck is then more than {self._in_units(delay)} late)"

    def enough_shift(self) -> str | None:
        instance = attrs.evolve(self.dock.instance, shift=None)
        if (finish := self._best(instance, "finish")) == math.inf:
            return None
        # Rounded up, since it will be typed in.
        minute = 60 / (seconds_per(instance.time_unit) or 1)
        step = minute if instance.time_zero else _step(finish, digits=6)
        shift = math.ceil(finish * (1 - 1e-10) / step) * step
        return f"a shift that ends at {time_of_day(instance, shift)}"

    def enough_workers(self) -> int | None:
        dock = self.dock
        most = sum(int(side.crew_limit.argmax(axis=1).sum()) for side in dock.sides)
        most = dock.useful_workers if dock.is_timed or dock.constraints.name_crews else most

        def suffices(more: float) -> bool:
            return self._has_plan(attrs.evolve(dock.instance, workers=dock.workers + int(more)))

        if dock.workers >= most or not suffices(most - dock.workers):
            return None
        return dock.workers + int(_least(suffices, most - dock.workers, 1))

    def enough_moves(self) -> int | None:
        fixings, given = self.dock.fixings, self.dock.fixings.max_moves or 0

        def suffices(more: float) -> bool:
            freer = attrs.evolve(fixings, max_moves=given + int(more))
            return self._has_plan(self.dock.instance, freer)

        most = len(fixings.homes)
        return given + int(_least(suffices, most, 1)) if suffices(most) else None

    def enough_time(self) -> str | None:
        """Every shorter limit is raised to it."""
        longest = self.dock.cost_ceiling + self.dock.truck_times[1].sum()

        def suffices(time: float) -> bool:
            return self._has_plan(self._raised("max_time", lambda _, own: max(own, time)))

        if not suffices(longest):
            return None
        time, step = longest, math.inf
        while time and (finer := _step(time, digits=3)) < step:
            time, step = _least(suffices, time, finer), finer
        return f"a door time of {self._in_units(time)}"

    def enough_capacity(self) -> str | None:
        sides, no_limit = self.dock.sides, self.dock.freight

        def suffices(*extras: float) -> bool:
            return self._has_plan(self._raised("capacity", lambda side, own: own + extras[side]))

        if not suffices(no_limit, no_limit):
            return None
        # Whole loads need whole capacities.
        is_whole = all((side.loads % 1 == 0).all() for side in sides)
        step = 1 if is_whole else _step(max(side.loads.max() for side in sides), digits=4)
        inbound = _least(lambda extra: suffices(extra, no_limit), no_limit, step)
        outbound = _least(lambda extra: suffices(inbound, extra), no_limit, step)
        return " and ".join(
            f"{extra:.10g} more capacity at each {label} door"
            for label, extra in zip(SIDE_NAMES, (inbound, outbound), strict=True)
            if extra
        )

    def _raised(self, field: str, new_limit: Callable[[int, float], float]) -> Instance:
        """With `new_limit(side, own)` at each door that has this field."""

        def raised(number: int, door: Door) -> Door:
            if (own := getattr(door, field)) is None:
                return door
            changes: dict[str, Any] = {field: min(new_limit(number, own), LARGEST_NUMBER)}
            return attrs.evolve(door, **changes)

        instance = self.dock.instance
        inbound, outbound = (
            attrs.evolve(side, doors=[raised(number, door) for door in side.doors])
            for number, side in enumerate((instance.inbound, instance.outbound))
        )
        return attrs.evolve(instance, inbound=inbound, outbound=outbound)

    def _in_units(self, time: float) -> str:
        return f"{time:.10g} {self.dock.instance.time_unit or ''}".rstrip()

    def _has_plan(self, instance: Instance, fixings: Fixings | None = None) -> bool:
        if not self.dock.is_timed:
            return self._best(instance, "total", fixings) < math.inf
        # Due times are best met by seeking the least delay.
        delay = self._best(instance, "delay", fixings)
        return delay < math.inf if self.dock.objective.allows_lateness else delay == 0

    def _best(self, instance: Instance, objective: str, fixings: Fixings | None = None) -> float:
        return self._anneal(instance, objective, fixings).objective

    def _anneal(
        self, instance: Instance, objective: str, fixings: Fixings | None = None
    ) -> BestPlan:
        """Briefly."""
        self.clock.checkpoint()
        dock = self.dock
        changed = Dock.of(
            instance, dock.rules, fixings or dock.fixings, objective, dock.constraints
        )
        trial = attrs.evolve(Run.start(changed, Options(threads=1)), clock=self.clock)
        if obvious_obstacle(changed):
            return trial.best
        if changed.is_timed:
            heuristic = DayHeuristic(changed, day_of(changed), self.seed)
            heuristic.improve(trial.allotted(_TRIAL_SHARE * self.clock.seconds_left), _ITERATIONS)
        else:
            Heuristic(changed, self.seed).improve(trial, _ITERATIONS)
        return trial.best


def _step(size: float, digits: int) -> float:
    return float(10.0 ** (math.floor(math.log10(size)) + 1 - digits))


def _least(suffices: Callable[[float], bool], enough: float, step: float) -> float:
    """Bisect for the smallest multiple of `step` that suffices, given an amount that is enough."""
    if suffices(0):
        return 0
    low, high = 0, math.ceil(enough / step)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if suffices(middle * step) else (middle, high)
    return high * step
