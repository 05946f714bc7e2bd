"""The earliest that each truck can be done, if none ever waits for a door."""

import numpy as np

from colgen.arrays import Floats, Floats2D
from colgen.dock.numbered import Dock
from colgen.model.instance import SIDE_NAMES
from colgen.model.timetable import DUE_MARGIN, ROUND_DOWN, time_at_door, time_of_day
from colgen.model.validation import listing, quoted


def chain_bound(dock: Dock) -> float:
    """On an objective that counts the trucks' ends."""
    ends, due = _chains(dock)[0], dock.truck_times[2]
    counted = ends
    if dock.objective.allows_lateness:
        counted = (ends - due)[ends * ROUND_DOWN > due * DUE_MARGIN]
    return float(counted.max(initial=0) if dock.objective.is_maximum else counted.sum())


def late_truck(dock: Dock) -> str | None:
    """Why some truck must be late, whatever the others do."""
    instance, due = dock.instance, dock.truck_times[2]
    if dock.objective.allows_lateness or dock.lexicographic_bounds or due.min() == np.inf:
        return None
    ends, by_lane = _chains(dock)
    late = np.flatnonzero(ends * ROUND_DOWN > due * DUE_MARGIN)
    if not len(late):
        return None
    trucks, n_inbound = instance.inbound.trucks + instance.outbound.trucks, len(dock.flows)
    worst = int(late[(ends - due)[late].argmax()])
    side, name = SIDE_NAMES[worst >= n_inbound], quoted(trucks[worst].name)
    wanted, possible = (time_of_day(instance, t) for t in (due[worst], ends[worst]))
    reason = f"{side} truck {name} is due at {wanted}, but cannot be done before {possible}"
    if worst >= n_inbound and (lanes := by_lane[:, worst - n_inbound]).max() >= ends[worst]:
        source = trucks[lanes.argmax()]
        arrives = time_of_day(instance, source.arrival)
        reason += (
            f", as it waits for freight from {quoted(source.name)}, which arrives at {arrives}"
        )
    if others := [trucks[truck].name for truck in late if truck != worst]:
        reason += f" ({listing(others)} cannot be on time either)"
    return reason


def _chains(dock: Dock) -> tuple[Floats, Floats2D]:
    """The ends by truck, and for each lane the end that it allows its outbound truck."""
    arrival, setup, _ = dock.truck_times
    inbound, outbound = dock.sides
    rates = [side.least(side.rates.min(axis=1)) for side in dock.sides]
    nearest = inbound.least(dock.transfer.min(axis=1)), outbound.least(dock.transfer.min(axis=0))
    durations = time_at_door(setup, np.append(inbound.loads, outbound.loads), np.concatenate(rates))
    ends, n_inbound = arrival + durations, inbound.n_trucks
    loading = dock.flows * rates[1] if dock.instance.loading == "live" else durations[n_inbound:]
    ready = ends[:n_inbound, None] + dock.flows * np.maximum(nearest[0][:, None], nearest[1])
    by_lane = np.where(dock.flows > 0, ready + loading, 0.0)
    ends[n_inbound:] = np.maximum(ends[n_inbound:], by_lane.max(axis=0))
    return ends, by_lane
