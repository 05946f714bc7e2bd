"""Docks without a clock whose bounds hold for a day's total.

Each door takes only as much freight as it has time for. Over a whole day that is a great deal, so
the time is counted in each side's peak period, the stretch that the most work must fall into. The
dock then holds only that period's freight, and the rest is costed as if it went straight across.
"""

from typing import NamedTuple

import attrs
import numpy as np

from colgen.arrays import Floats
from colgen.dock.numbered import Dock
from colgen.dock.side import DockSide
from colgen.model.instance import Side, Truck
from colgen.model.timetable import ROUND_UP, time_at_door
from colgen.run.clock import Clock
from colgen.scheduling.propagation.node import Node
from colgen.scheduling.propagation.propagator import Propagator

_EDGES_TRIED = 16


def without_clock(dock: Dock) -> Dock:
    inbound, outbound = (
        Side([Truck(t.name, doors=t.doors) for t in side.trucks], side.doors, side.rates)
        for side in (dock.instance.inbound, dock.instance.outbound)
    )
    instance = attrs.evolve(
        dock.instance, inbound=inbound, outbound=outbound, shift=None, loading="staged"
    )
    return attrs.evolve(dock, instance=instance, lexicographic_bounds=())


class _Period(NamedTuple):
    begins: float
    ends: float
    opens: Floats  # by truck, as its window does
    closes: Floats

    def overlaps(self, durations: Floats) -> Floats:
        """The least time that each truck spends at its door in the period."""
        outside = np.maximum(self.begins - self.opens, self.closes - self.ends).clip(0)
        return np.asarray((durations - outside).clip(0, self.ends - self.begins))

    def shares(self, durations: Floats) -> Floats:
        whole = np.ones(len(durations))
        return np.asarray(
            np.divide(self.overlaps(durations), durations, whole, where=durations > 0)
        )


def peak_period_relaxation(propagator: Propagator, node: Node, clock: Clock) -> tuple[Dock, float]:
    """That dock, and what to add to its bounds. `node` is the root, just propagated."""
    dock, day = propagator.dock, propagator.day
    trucks = slice(day.n_inbound), slice(day.n_inbound, None)
    doors = slice(day.n_inbound_doors), slice(day.first_outbound_door, None)
    durations = [propagator.summary.duration[own] for own in trucks]
    periods = [
        _peak_period(node.earliest_start[own], node.latest_end[own], times, side.loads, clock)
        for own, times, side in zip(trucks, durations, dock.sides, strict=True)
    ]
    shares = np.minimum(periods[0].shares(durations[0])[:, None], periods[1].shares(durations[1]))
    flows = dock.flows * shares

    def part_of(number: int) -> DockSide:
        side, period, own = dock.sides[number], periods[number], trucks[number]
        loads, capacity = flows.sum(axis=1 - number), side.crew_capacity.copy()
        permitted = node.may_use[own, doors[number]].copy()
        for door, max_time in enumerate(day.max_time[doors[number]]):
            clock.checkpoint()
            freight = loads * permitted[:, door]
            for crew in side.crews_at(door):
                times = time_at_door(day.setup[own], side.loads, side.rates[door, crew])
                capacity[door, crew] = min(
                    capacity[door, crew],
                    _most_freight(
                        freight, period.overlaps(times), ROUND_UP * period.ends - period.begins
                    ),
                    _most_freight(freight, times, max_time),
                )
        return attrs.evolve(side, loads=loads, crew_capacity=capacity, permitted=permitted)

    inbound, outbound = dock.sides
    unloading = inbound.least(inbound.rates.min(axis=1) + dock.transfer.min(axis=1))
    loading = outbound.least(outbound.rates.min(axis=1))
    rest = float(((dock.flows - flows) * (unloading[:, None] + loading)).sum())
    sides = part_of(0), part_of(1)
    return attrs.evolve(without_clock(dock), sides=sides, flows=flows, rules=()), rest


def _peak_period(
    opens: Floats, closes: Floats, durations: Floats, loads: Floats, clock: Clock
) -> _Period:
    """The one with the most freight, weighted by the doors that it must spread over."""

    def travel(period: _Period) -> float:
        clock.checkpoint()
        busy_doors = period.overlaps(durations).sum() / (period.ends - period.begins)
        return float(loads @ period.shares(durations) * np.sqrt(busy_doors))

    steps = np.linspace(0, 1, _EDGES_TRIED)
    periods = [
        _Period(begins, ends, opens, closes)
        for begins in np.quantile(opens, steps)
        for ends in np.quantile(closes, steps)
        if begins < ends
    ]
    return max(periods, key=travel, default=_Period(0, np.inf, opens, closes))


def _most_freight(freight: Floats, times: Floats, time: float) -> float:
    """A knapsack that may take a part of a truck."""
    if times.sum() <= time:
        return np.inf
    order = np.argsort(times / np.maximum(freight, 1e-200))
    spent, carried = (np.append(0, values[order].cumsum()) for values in (times, freight))
    return float(np.interp(time * ROUND_UP, spent, carried))
