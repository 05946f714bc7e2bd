"""A plan door by door, and how it differs from another."""

import math
from collections.abc import Sequence

import attrs

from colgen.problem.checking import Verdict, check
from colgen.problem.instance import SIDE_NAMES, Door, Instance
from colgen.problem.plan import Plan
from colgen.problem.rules import Rule
from colgen.problem.validation import InputError


@attrs.frozen
class DoorWork:
    side: str
    door: Door
    workers: int
    trucks: dict[str, float]  # each with its load
    rate: float

    @property
    def load(self) -> float:
        return math.fsum(self.trucks.values())

    @property
    def time(self) -> float:
        return self.load * self.rate

    @property
    def person_time(self) -> float:
        return self.time * self.workers

    @property
    def fullness(self) -> float | None:
        return self.load / self.door.capacity if self.door.capacity else None


def door_work(instance: Instance, plan: Plan) -> list[DoorWork]:
    """Every door in the instance's order, unused ones too."""
    costed(instance, plan)
    doors = []
    for axis, label in enumerate(SIDE_NAMES):
        side = getattr(instance, label)
        names = [truck.name for truck in side.trucks]
        loads = dict(zip(names, instance.flows.sum(axis=1 - axis).tolist(), strict=True))
        entries = {entry.door: entry for entry in getattr(plan, label) if entry.trucks}
        for door in side.doors:
            if entry := entries.get(door.name):
                trucks = {truck: loads[truck] for truck in entry.trucks}
                rate = side.rates_at(door)[entry.workers - 1]
                doors.append(DoorWork(label, door, entry.workers, trucks, rate))
            else:
                doors.append(DoorWork(label, door, 0, {}, 0.0))
    return doors


def costed(instance: Instance, plan: Plan, rules: Sequence[Rule] = ()) -> Verdict:
    """The verdict on a plan that may break rules, but must at least have a cost."""
    verdict = check(instance, plan, rules)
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

    objective: float  # the baseline's
    violations: tuple[str, ...]  # the baseline's
    time_saved: float
    trucks_moved: int
    workers_moved: int  # from one door to another
    workers_added: int  # negative if some are freed
    person_time: float  # the baseline's: each door's time, times its crew
    moves: tuple[Move, ...]
    compared_on: str | None = None  # a sentence on what was filled in, if the baseline was partial

    @classmethod
    def between(
        cls, instance: Instance, baseline: Plan, plan: Plan, rules: Sequence[Rule]
    ) -> "Change":
        before, after = costed(instance, baseline, rules), costed(instance, plan, rules)
        assert before.objective is not None
        assert after.objective is not None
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
            violations=before.violations,
            time_saved=before.objective - after.objective,
            trucks_moved=len(moves),
            workers_moved=min(arriving, leaving),
            workers_added=arriving - leaving,
            person_time=math.fsum(old.person_time for old, _ in pairs),
            moves=moves,
        )
