"""The optimum by trying everything. It shares no code with colgen."""

import itertools
import math

import numpy as np


def optimum(instance):
    """The least total time, or None if there is no plan."""
    inbound = list(_placements(instance.inbound, instance.flows.sum(axis=1)))
    outbound = list(_placements(instance.outbound, instance.flows.sum(axis=0)))
    if not inbound or not outbound:
        return None
    workers = instance.workers
    if workers is None:
        workers = sum(
            door.workers or math.ceil(len(door.rates or side.rates) / 2)
            for side in (instance.inbound, instance.outbound)
            for door in side.doors
            if not door.closed
        )

    out_doors = np.array([doors for doors, _ in outbound])
    # [placement, workers left]: the least loading time
    loading = np.full((len(outbound), workers + 1), math.inf)
    for row, (_, handling) in zip(loading, outbound, strict=True):
        for used, time in handling.items():
            row[used:] = np.minimum(row[used:], time)

    best = math.inf
    for doors, handling in inbound:
        at_door = instance.flows.T @ instance.transfer[list(doors)]
        transfer = at_door[np.arange(len(at_door)), out_doors].sum(axis=1)
        for used, time in handling.items():
            if used <= workers:
                best = min(best, time + (transfer + loading[:, workers - used]).min())
    return None if best == math.inf else float(best)


def _placements(side, loads):
    """Each way to place the trucks, with its least handling time by number of workers."""
    choices = [
        [
            number
            for number, door in enumerate(side.doors)
            if not door.closed and (truck.doors is None or door.name in truck.doors)
        ]
        for truck in side.trucks
    ]
    for doors in itertools.product(*choices):
        handling = {0: 0.0}
        for number in set(doors):
            trucks = [truck for truck, door in enumerate(doors) if door == number]
            options = _crew_costs(side, side.doors[number], trucks, loads)
            combined = {}
            for (used, time), (crew, cost) in itertools.product(handling.items(), options):
                combined[used + crew] = min(combined.get(used + crew, math.inf), time + cost)
            handling = combined
        if handling:
            yield doors, handling


def _crew_costs(side, door, trucks, loads):
    load = math.fsum(loads[trucks])
    if door.capacity is not None and load > door.capacity * (1 + 1e-9):
        return []
    if door.max_trucks is not None and len(trucks) > door.max_trucks:
        return []
    rates = enumerate(door.rates or side.rates, 1)
    return [(crew, load * rate) for crew, rate in rates if door.workers in (None, crew)]
