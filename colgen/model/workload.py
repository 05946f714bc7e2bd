"""A plan door by door, and how it differs from another."""

import math
from collections.abc import Sequence

import attrs

from colgen.model.checking import Verdict, check, check_untimed, late_trucks
from colgen.model.instance import SIDE_NAMES, Door, Instance
from colgen.model.plan import Plan
from colgen.model.rules import Rule
from colgen.model.timetable import time_at_door
from colgen.model.validation import InputError


@attrs.frozen
class DoorWork:
    side: str
    door: Door
    workers: int
    trucks: dict[str, float]  # each with its load, in the plan's order
    rate: float
    setup: float = 0.0  # of all its trucks

    @property
    def load(self) -> float:
        return math.fsum(self.trucks.values())

    @property
    def time(self) -> float:
        return self.load * self.rate

    @property
    def time_with_setups(self) -> float:
        """What counts against the door's `max_time`."""
        return float(time_at_door(self.setup, self.load, self.rate))

    @property
    def person_time(self) -> float:
        return self.time * self.workers

    @property
    def fullness(self) -> float | None:
        return self.load / self.door.capacity if self.door.capacity else None


def door_work(instance: Instance, plan: Plan) -> list[DoorWork]:
    """Every door in the instance's order, unused ones too."""
    _require_cost(check_untimed(instance, plan, ()))
    doors = []
    for axis, label in enumerate(SIDE_NAMES):
        side = getattr(instance, label)
        names = [truck.name for truck in side.trucks]
        loads = dict(zip(names, instance.flows.sum(axis=1 - axis).tolist(), strict=True))
        setups = {truck.name: side.setup_of(truck) for truck in side.trucks}
        entries = {entry.door: entry for entry in getattr(plan, label) if entry.trucks}
        for door in side.doors:
            if entry := entries.get(door.name):
                trucks = {truck: loads[truck] for truck in entry.trucks}
                rate = side.rates_at(door)[entry.workers - 1]
                setup = math.fsum(setups[truck] for truck in trucks)
                doors.append(DoorWork(label, door, entry.workers, trucks, rate, setup))
            else:
                doors.append(DoorWork(label, door, 0, {}, 0.0))
    return doors


def costed(
    instance: Instance, plan: Plan, rules: Sequence[Rule] = (), objective: str = "total"
) -> Verdict:
    """The verdict on a plan that may break rules, but must at least have a cost."""
    return _require_cost(check(instance, plan, rules, objective=objective))


def _require_cost(verdict: Verdict) -> Verdict:
    if verdict.times is None:
        raise InputError(f"the plan cannot be costed: {verdict.violations[0]}")
    return verdict


@attrs.frozen
class Move:
    side: str
    truck: str
    from_door: str
    to_door: str


@attrs.frozen(kw_only=True)
class Change:
    """From today's plan, the baseline, to a new one."""

    objective: float  # the baseline's, as are the next five
    total: float
    finish: float
    delay: float
    trucks_late: int
    violations: tuple[str, ...]
    time_saved: float  # of the total
    trucks_moved: int
    workers_moved: int  # from one door to another
    workers_added: int  # negative if some are freed
    person_time: float  # the baseline's: each door's time, times its crew
    moves: tuple[Move, ...]
    compared_on: str | None = None  # a sentence on what was filled in, if the baseline was partial

    @classmethod
    def between(
        cls, instance: Instance, baseline: Plan, plan: Plan, rules: Sequence[Rule], objective: str
    ) -> "Change":
        before, after = (costed(instance, each, rules, objective) for each in (baseline, plan))
        assert before.objective is not None
        assert before.times is not None
        assert before.timetable is not None
        assert after.times is not None
        pairs = list(zip(door_work(instance, baseline), door_work(instance, plan), strict=True))
        arriving = sum(max(0, new.workers - old.workers) for old, new in pairs)
        leaving = sum(max(0, old.workers - new.workers) for old, new in pairs)
        door_before = {(old.side, truck): old.door.name for old, _ in pairs for truck in old.trucks}
        moves = tuple(
            Move(new.side, truck, door_before[new.side, truck], new.door.name)
            for old, new in pairs
            for truck in new.trucks
            if truck not in old.trucks
        )
        return cls(
            objective=before.objective,
            total=before.times.total,
            finish=before.timetable.finish,
            delay=before.timetable.delay,
            trucks_late=len(list(late_trucks(instance, before.timetable))),
            violations=before.violations,
            time_saved=before.times.total - after.times.total,
            trucks_moved=len(moves),
            workers_moved=min(arriving, leaving),
            workers_added=arriving - leaving,
            person_time=math.fsum(old.person_time for old, _ in pairs),
            moves=moves,
        )
