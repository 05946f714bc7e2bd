"""Docks without a clock whose bounds hold for a day's total.

Each door takes only as much freight as it has time for. Over a whole day that is a great deal, so
the time is counted in each side's rush: the stretch that the most work must fall into. The dock
then holds only the freight of the rush, and the rest is costed as if it went straight across.
"""

from typing import NamedTuple

import attrs
import numpy as np

from colgen.arrays import Floats
from colgen.dock.numbered import Dock
from colgen.dock.side import DockSide
from colgen.model.instance import Side, Truck
from colgen.run.clock import Clock
from colgen.scheduling.propagation.node import Node
from colgen.scheduling.propagation.propagator import SLACK, Propagator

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


class _Rush(NamedTuple):
    begins: float
    ends: float
    opens: Floats  # by truck, as its window does
    closes: Floats

    def overlaps(self, durations: Floats) -> Floats:
        """The least time that each truck spends at its door in the rush."""
        outside = np.maximum(self.begins - self.opens, self.closes - self.ends).clip(0)
        return np.asarray((durations - outside).clip(0, self.ends - self.begins))

    def shares(self, durations: Floats) -> Floats:
        whole = np.ones(len(durations))
        return np.asarray(
            np.divide(self.overlaps(durations), durations, whole, where=durations > 0)
        )


def peak_period_relaxation(propagator: Propagator, node: Node, clock: Clock) -> tuple[Dock, float]:
    """That dock, and what to add to its bounds. `node` is the root, just narrowed."""
    dock, day = propagator.dock, propagator.day
    trucks = slice(day.n_inbound), slice(day.n_inbound, None)
    doors = slice(day.n_inbound_doors), slice(day.n_inbound_doors, None)
    durations = [propagator.summary.duration[own] for own in trucks]
    rushes = [
        _find_rush(node.earliest_start[own], node.latest_end[own], times, side.loads)
        for own, times, side in zip(trucks, durations, dock.sides, strict=True)
    ]
    shares = np.minimum(rushes[0].shares(durations[0])[:, None], rushes[1].shares(durations[1]))
    flows = dock.flows * shares

    def part_of(number: int) -> DockSide:
        side, rush, own = dock.sides[number], rushes[number], trucks[number]
        loads, capacity = flows.sum(axis=1 - number), side.crew_capacity.copy()
        permitted = node.may_use[own, doors[number]].copy()
        for door, max_time in enumerate(day.max_time[doors[number]]):
            clock.checkpoint()
            freight = loads * permitted[:, door]
            for crew in side.crews_at(door):
                times = day.setup[own] + side.rates[door, crew] * side.loads
                capacity[door, crew] = min(
                    capacity[door, crew],
                    _most_freight(freight, rush.overlaps(times), SLACK * rush.ends - rush.begins),
                    _most_freight(freight, times, max_time),
                )
        return attrs.evolve(side, loads=loads, crew_capacity=capacity, permitted=permitted)

    inbound, outbound = dock.sides
    unloading = inbound.least(inbound.rates.min(axis=1) + dock.transfer.min(axis=1))
    loading = outbound.least(outbound.rates.min(axis=1))
    rest = float(((dock.flows - flows) * (unloading[:, None] + loading)).sum())
    sides = part_of(0), part_of(1)
    return attrs.evolve(without_clock(dock), sides=sides, flows=flows, rules=()), rest


def _find_rush(opens: Floats, closes: Floats, durations: Floats, loads: Floats) -> _Rush:
    """The one with the most freight, weighted by the doors that it must spread over."""

    def travel(rush: _Rush) -> float:
        busy_doors = rush.overlaps(durations).sum() / (rush.ends - rush.begins)
        return float(loads @ rush.shares(durations) * np.sqrt(busy_doors))

    steps = np.linspace(0, 1, _EDGES_TRIED)
    rushes = [
        _Rush(begins, ends, opens, closes)
        for begins in np.quantile(opens, steps)
        for ends in np.quantile(closes, steps)
        if begins < ends
    ]
    return max(rushes, key=travel, default=_Rush(0, np.inf, opens, closes))


def _most_freight(freight: Floats, times: Floats, time: float) -> float:
    """A knapsack that may take a part of a truck."""
    if times.sum() <= time:
        return np.inf
    order = np.argsort(times / np.maximum(freight, 1e-200))
    spent, carried = (np.append(0, values[order].cumsum()) for values in (times, freight))
    return float(np.interp(time * SLACK, spent, carried))
