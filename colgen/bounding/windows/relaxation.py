"""A day without its clock, whose doors take only as much as their windows leave time for.

Every plan of the day is one of this dock, with the same total. So its bounds hold for the day.
"""

import attrs
import numpy as np

from colgen.arrays import Bools2D, Floats
from colgen.bounding.windows.narrowing import SLACK, Narrower
from colgen.dock.day import Day
from colgen.dock.numbered import Dock, DockSide
from colgen.problem.instance import Instance, Side, Truck


def without_clock(dock: Dock, day: Day, narrower: Narrower | None) -> Dock:
    may_use, opens, closes = day.usable, day.arrival, day.due
    if narrower and (day.due < np.inf).any() and narrower.narrow(node := narrower.root(), np.inf):
        may_use, opens, closes = node.may_use, node.earliest_start, node.latest_end
    trucks = slice(day.n_inbound), slice(day.n_inbound, None)
    doors = slice(day.n_inbound_doors), slice(day.n_inbound_doors, None)
    inbound, outbound = (
        _tightened(side, may_use[t, d], (opens[t], closes[t]), day.setup[t], day.max_time[d])
        for side, t, d in zip(dock.sides, trucks, doors, strict=True)
    )
    instance = _untimed(dock.instance)
    return attrs.evolve(dock, instance=instance, sides=(inbound, outbound), tied_in=None)


def _tightened(
    side: DockSide,
    may_use: Bools2D,
    windows: tuple[Floats, Floats],
    setups: Floats,
    max_time: Floats,
) -> DockSide:
    """A door gets the trucks that bring the most freight for their time, the last in part."""
    crew_capacity, max_trucks = side.crew_capacity.copy(), side.max_trucks.copy()
    by_yield = np.argsort(setups / np.maximum(side.loads, 1e-200), kind="stable")
    for door in np.flatnonzero(may_use.any(axis=0)).tolist():
        trucks = by_yield[may_use[by_yield, door]]
        time = SLACK * min(
            max_time[door], SLACK * windows[1][trucks].max() - windows[0][trucks].min()
        )
        loads, most_trucks = side.loads[trucks], 0
        for crew in side.crews_at(door):
            durations = setups[trucks] + side.rates[door, crew] * loads
            most_trucks = max(most_trucks, int((np.sort(durations).cumsum() <= time).sum()))
            ends = durations.cumsum()
            if (n_whole := int((ends <= time).sum())) < len(trucks):
                share = 1 - (ends[n_whole] - time) / durations[n_whole]
                most = loads[:n_whole].sum() + max(0.0, share + 1e-9) * loads[n_whole]
                crew_capacity[door, crew] = min(crew_capacity[door, crew], most)
        max_trucks[door] = min(max_trucks[door], most_trucks)
    permitted = side.permitted & may_use
    return attrs.evolve(
        side, crew_capacity=crew_capacity, max_trucks=max_trucks, permitted=permitted
    )


def _untimed(instance: Instance) -> Instance:
    inbound, outbound = (
        Side([Truck(t.name, doors=t.doors) for t in side.trucks], side.doors, side.rates)
        for side in (instance.inbound, instance.outbound)
    )
    return attrs.evolve(instance, inbound=inbound, outbound=outbound, shift=None, loading="staged")
