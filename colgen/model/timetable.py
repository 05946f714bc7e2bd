"""When each truck of a plan is at its door. Everything happens as early as it can."""

import math
from typing import Any

import attrs
import numpy as np

from colgen.arrays import Floats
from colgen.model.instance import Instance, Side
from colgen.model.plan import DoorPlan, Plan
from colgen.model.wall_clock import shown

# A truck is on time when it ends by its due time × this, so that 0.1 + 0.2 is done by 0.3.
DUE_MARGIN = 1 + 1e-9
# Sums in different orders differ in their last digits, which must not make a proof.
ROUND_DOWN, ROUND_UP = 1 - 1e-12, 1 + 1e-12


@attrs.frozen
class Visit:
    """One truck's time at its door, with its setup."""

    truck: str
    door: str
    start: float
    end: float


@attrs.frozen
class Timetable:
    """Each side's visits, in the plan's order.

    `delay` is the most by which any truck passes its due time, and at least 0.
    """

    inbound: tuple[Visit, ...]
    outbound: tuple[Visit, ...]
    delay: float

    @property
    def finish(self) -> float:
        """The last end."""
        return max(visit.end for visit in self.inbound + self.outbound)


def has_due_times(instance: Instance) -> bool:
    trucks = instance.inbound.trucks + instance.outbound.trucks
    return any(instance.due(truck) < math.inf for truck in trucks)


def timetable_of(instance: Instance, plan: Plan) -> Timetable:
    """The plan must give every truck one door, with a crew that has a rate there."""
    inbound = _Queues(instance.inbound, plan.inbound, instance.flows.sum(axis=1))
    outbound = _Queues(instance.outbound, plan.outbound, instance.flows.sum(axis=0))
    unloading = inbound.serve(np.zeros(len(inbound.ends)))

    transfer = instance.flows * instance.transfer[np.ix_(inbound.doors, outbound.doors)]
    ready = np.where(instance.flows > 0, inbound.ends[:, None] + transfer, -np.inf)
    if instance.loading == "staged":
        loading = outbound.serve(ready.max(axis=0) + outbound.durations)
    else:
        loading = outbound.serve(_loaded_live(instance, ready, outbound.rates))

    delays = [
        delay_of(end, instance.due(truck))
        for queues in (inbound, outbound)
        for truck, end in zip(queues.side.trucks, queues.ends.tolist(), strict=True)
    ]
    return Timetable(unloading, loading, max(delays))


def time_at_door(setup: Any, load: Any, rate: Any) -> Any:
    """A truck's duration, for numbers or arrays. The check and the kernels all work it out here."""
    return setup + load * rate


def delay_of(end: float, due: float) -> float:
    return end - due if end > due * DUE_MARGIN else 0.0


def time_of_day(instance: Instance, when: float) -> str:
    return shown(when, instance.time_zero, instance.time_unit)


def _loaded_live(instance: Instance, ready: Floats, rates: Floats) -> Floats:
    """By outbound truck: the earliest that its freight can be on board."""
    ends = np.zeros(len(rates))
    for truck, (freight, times) in enumerate(zip(instance.flows.T, ready.T, strict=True)):
        lanes = freight.nonzero()[0]
        last_first = lanes[np.argsort(-times[lanes])]
        ends[truck] = (times[last_first] + rates[truck] * freight[last_first].cumsum()).max(
            initial=0
        )
    return ends


class _Queues:
    """One side's doors and their trucks. The arrays are by truck."""

    def __init__(self, side: Side, entries: tuple[DoorPlan, ...], loads: Floats):
        self.side, self._entries = side, entries
        self._numbers = {truck.name: number for number, truck in enumerate(side.trucks)}
        doors = {door.name: number for number, door in enumerate(side.doors)}
        self.doors, self.rates = np.zeros(len(loads), np.int64), np.zeros(len(loads))
        for entry in entries:
            if trucks := [self._numbers[name] for name in entry.trucks]:
                self.doors[trucks] = door = doors[entry.door]
                self.rates[trucks] = side.rates_at(side.doors[door])[entry.workers - 1]
        setups = np.array([side.setup_of(truck) for truck in side.trucks])
        self.durations = time_at_door(setups, loads, self.rates)
        self.ends = np.zeros(len(loads))

    def serve(self, least_ends: Floats) -> tuple[Visit, ...]:
        """Each truck waits until it would end no sooner than its freight allows."""
        visits = []
        for entry in self._entries:
            free = 0.0
            for name in entry.trucks:
                truck = self._numbers[name]
                duration = float(self.durations[truck])
                start = max(free, self.side.trucks[truck].arrival)
                free = self.ends[truck] = max(start + duration, float(least_ends[truck]))
                # Subtracting alone could start it a rounding error before it may.
                visits.append(Visit(name, entry.door, max(start, free - duration), free))
        return tuple(visits)
