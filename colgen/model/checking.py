"""The one function that costs and checks a plan. It trusts no figure from a solver."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence

import attrs
import numpy as np
from numpy.typing import NDArray

from colgen.model.constraints import Constraint, Constraints
from colgen.model.figures import Figures
from colgen.model.instance import SIDE_NAMES, Door, Instance, Side
from colgen.model.objectives import OBJECTIVES
from colgen.model.plan import DoorPlan, Plan, Times
from colgen.model.rules import Pattern, Rule, cost_by, name_of
from colgen.model.timetable import Timetable, delay_of, time_at_door, time_of_day, timetable_of
from colgen.model.validation import located, one_of, quoted

# A load fits when it is at most capacity × this, so that 0.1 + 0.2 fits in 0.3.
CAPACITY_MARGIN = 1 + 1e-9


@attrs.frozen(kw_only=True)
class Verdict(Figures):
    """A plan's `times` and `timetable`, and each rule that it breaks.

    Both are `None` if the plan cannot be costed, as when a truck has no door.
    """

    violations: tuple[str, ...]

    @property
    def feasible(self) -> bool:
        return not self.violations


def check(
    instance: Instance,
    plan: Plan,
    rules: Sequence[Rule] = (),
    *,
    constraints: Sequence[Constraint] = (),
    objective: str = "total",
) -> Verdict:
    """Cost and time `plan`, and name each limit, door rule and constraint that it breaks.

    A late truck is such a violation, unless the `objective` is "delay".
    """
    with located("objective"):
        one_of(tuple(OBJECTIVES))(objective)
    verdict = check_untimed(instance, plan, rules)
    timetable = None if verdict.times is None else timetable_of(instance, plan)
    must_be_on_time = not OBJECTIVES[objective].allows_lateness
    late = late_trucks(instance, timetable) if timetable and must_be_on_time else ()
    broken = Constraints.of(instance, constraints).violations(plan)
    violations = (*verdict.violations, *broken, *late)
    return attrs.evolve(verdict, timetable=timetable, minimised=objective, violations=violations)


def late_trucks(instance: Instance, timetable: Timetable) -> Iterator[str]:
    """A sentence on each."""
    for label in SIDE_NAMES if timetable.delay else ():
        trucks = {truck.name: truck for truck in getattr(instance, label).trucks}
        for visit in getattr(timetable, label):
            due = instance.due(truck := trucks[visit.truck])
            if delay := delay_of(visit.end, due):
                limit = "its departure" if due == truck.departure else "the shift's end"
                yield (
                    f"{label} truck {quoted(truck.name)} is late by {delay:.6g}"
                    f"{f' {instance.time_unit}' if instance.time_unit else ''}: it is done at "
                    f"{time_of_day(instance, visit.end)}, and {limit} is at "
                    f"{time_of_day(instance, due)}"
                )


def check_untimed(instance: Instance, plan: Plan, rules: Sequence[Rule]) -> Verdict:
    """All of the check that does not depend on the order at a door."""
    inbound = _SidePlan(instance.inbound, plan.inbound, instance.flows.sum(axis=1))
    outbound = _SidePlan(instance.outbound, plan.outbound, instance.flows.sum(axis=0))
    violations = [f"inbound {fault}" for fault in inbound.faults()]
    violations += [f"outbound {fault}" for fault in outbound.faults()]
    if plan.workers > instance.worker_total:
        violations.append(
            f"the plan uses {plan.workers} workers, but there are only {instance.worker_total}"
        )

    times = None
    if inbound.can_be_costed() and outbound.can_be_costed():
        per_unit = instance.transfer[np.ix_(inbound.door_numbers(), outbound.door_numbers())]
        extra = 0.0
        for label, side in (("inbound", inbound), ("outbound", outbound)):
            for pattern, rule in itertools.product(side.patterns(label) if rules else (), rules):
                if (cost := cost_by(rule, pattern)) == math.inf:
                    violations.append(f"the rule {name_of(rule)} forbids {pattern}")
                else:
                    extra += cost
        times = Times(
            unloading=inbound.handling_time(),
            transfer=float((instance.flows * per_unit).sum()),
            loading=outbound.handling_time(),
            extra=extra,
        )
    return Verdict(times=times, violations=tuple(violations))


class _SidePlan:
    """One side of a plan, looked up against the instance."""

    def __init__(self, side: Side, entries: tuple[DoorPlan, ...], loads: NDArray[np.float64]):
        self.side = side
        self.entries = entries
        self.doors = {door.name: door for door in side.doors}
        self.trucks = {truck.name: truck for truck in side.trucks}
        self.loads = dict(zip(self.trucks, loads.tolist(), strict=True))
        self.placements = Counter(truck for entry in entries for truck in entry.trucks)

    def load(self, entry: DoorPlan) -> float:
        return math.fsum(self.loads.get(truck, 0.0) for truck in entry.trucks)

    def rate(self, entry: DoorPlan) -> float:
        return self.side.rates_at(self.doors[entry.door])[entry.workers - 1]

    def faults(self) -> Iterator[str]:
        for truck in self.trucks:
            if truck not in self.placements:
                yield f"truck {quoted(truck)} has no door"
        for truck, times in self.placements.items():
            if truck not in self.trucks:
                yield f"truck {quoted(truck)} is not in the instance"
            elif times > 1:
                yield f"truck {quoted(truck)} is placed {times} times"
        for name, times in Counter(entry.door for entry in self.entries).items():
            if name not in self.doors:
                yield f"door {quoted(name)} is not in the instance"
            elif times > 1:
                yield f"door {quoted(name)} is listed {times} times"
        for entry in self.entries:
            if entry.door in self.doors:
                for fault in self._door_faults(self.doors[entry.door], entry):
                    yield f"door {quoted(entry.door)} {fault}"

    def _door_faults(self, door: Door, entry: DoorPlan) -> Iterator[str]:
        if not entry.trucks:
            if entry.workers:
                yield "has workers but no truck"
            return
        if door.closed:
            yield "is closed, but has trucks"
        if door.capacity is not None and self.load(entry) > door.capacity * CAPACITY_MARGIN:
            yield f"holds {self.load(entry):.12g}, over its capacity of {door.capacity:.12g}"
        if door.max_trucks is not None and len(entry.trucks) > door.max_trucks:
            yield f"has more trucks ({len(entry.trucks)}) than its limit of {door.max_trucks}"
        largest_crew = len(self.side.rates_at(door))
        if entry.workers == 0:
            yield "has trucks but no worker"
        elif door.workers not in (None, entry.workers):
            yield f"has a crew of {entry.workers}, not its fixed crew of {door.workers}"
        elif entry.workers > largest_crew:
            yield f"has a crew of {entry.workers}, but its rates stop at {largest_crew}"
        elif door.max_time is not None:
            known = (self.trucks[name] for name in entry.trucks if name in self.trucks)
            setups = math.fsum(map(self.side.setup_of, known))
            time = time_at_door(setups, self.load(entry), self.rate(entry))
            if time > door.max_time * CAPACITY_MARGIN:
                yield f"works for {time:.12g}, over its longest time of {door.max_time:.12g}"
        for name in entry.trucks:
            allowed = self.trucks[name].doors if name in self.trucks else None
            if allowed is not None and door.name not in allowed:
                yield f"is not one that truck {quoted(name)} may use"

    def can_be_costed(self) -> bool:
        return self.placements == Counter(self.trucks.keys()) and all(
            entry.door in self.doors
            and 1 <= entry.workers <= len(self.side.rates_at(self.doors[entry.door]))
            for entry in self.entries
            if entry.trucks
        )

    def patterns(self, label: str) -> Iterator[Pattern]:
        order = {name: position for position, name in enumerate(self.trucks)}
        for entry in self.entries:
            if entry.trucks:
                trucks, load = tuple(sorted(entry.trucks, key=order.__getitem__)), self.load(entry)
                yield Pattern(
                    side=label, door=entry.door, workers=entry.workers, trucks=trucks, load=load
                )

    def door_numbers(self) -> list[int]:
        number = {name: position for position, name in enumerate(self.doors)}
        door_of = {truck: entry.door for entry in self.entries for truck in entry.trucks}
        return [number[door_of[truck]] for truck in self.trucks]

    def handling_time(self) -> float:
        return math.fsum(self.load(each) * self.rate(each) for each in self.entries if each.trucks)
