"""The optimum by trying everything. It shares no code with colgen."""

import functools
import itertools
import math
from types import SimpleNamespace

import numpy as np


def optimum(instance, rules=(), keep=None, start=None, max_moves=None):
    """The least total time, or None if there is no plan."""
    inbound = list(_placements(instance.inbound, instance.flows.sum(axis=1), "inbound", rules))
    outbound = list(_placements(instance.outbound, instance.flows.sum(axis=0), "outbound", rules))
    inbound = [each for each in inbound if not moves(instance, "inbound", keep, each[0])]
    outbound = [each for each in outbound if not moves(instance, "outbound", keep, each[0])]
    if not inbound or not outbound:
        return None
    workers = worker_total(instance)

    out_doors = np.array([doors for doors, _ in outbound])
    # [placement, workers left]: the least loading time
    loading = np.full((len(outbound), workers + 1), math.inf)
    for row, (_, handling) in zip(loading, outbound, strict=True):
        for used, time in handling.items():
            row[used:] = np.minimum(row[used:], time)

    out_moves = np.array([moves(instance, "outbound", start, doors) for doors, _ in outbound])

    best = math.inf
    for doors, handling in inbound:
        at_door = instance.flows.T @ instance.transfer[list(doors)]
        transfer = at_door[np.arange(len(at_door)), out_doors].sum(axis=1)
        if max_moves is not None:
            too_many = out_moves + moves(instance, "inbound", start, doors) > max_moves
            transfer[too_many] = math.inf
        for used, time in handling.items():
            if used <= workers:
                best = min(best, time + (transfer + loading[:, workers - used]).min())
    return None if best == math.inf else float(best)


def worker_total(instance):
    if instance.workers is not None:
        return instance.workers
    return sum(
        door.workers or math.ceil(len(door.rates or side.rates) / 2)
        for side in (instance.inbound, instance.outbound)
        for door in side.doors
        if not door.closed
    )


def moves(instance, label, plan, doors):
    """How many of the plan's trucks these doors put elsewhere."""
    if plan is None:
        return 0
    side = getattr(instance, label)
    now = {t.name: side.doors[door].name for t, door in zip(side.trucks, doors, strict=True)}
    return sum(now[truck] != entry.door for entry in getattr(plan, label) for truck in entry.trucks)


def open_doors(side):
    """For each truck, the numbers of the doors that it may use."""
    return [
        [
            number
            for number, door in enumerate(side.doors)
            if not door.closed and (truck.doors is None or door.name in truck.doors)
        ]
        for truck in side.trucks
    ]


def _placements(side, loads, label, rules):
    """Each way to place the trucks, with its least handling time by number of workers."""

    @functools.cache
    def options(number, trucks):
        return crew_costs(side, side.doors[number], list(trucks), loads, label, rules)

    for doors in itertools.product(*open_doors(side)):
        by_door = [
            options(number, tuple(truck for truck, door in enumerate(doors) if door == number))
            for number in set(doors)
        ]
        if not all(by_door):
            continue
        handling = {0: 0.0}
        for crews in by_door:
            combined = {}
            for (used, time), (crew, cost) in itertools.product(handling.items(), crews):
                combined[used + crew] = min(combined.get(used + crew, math.inf), time + cost)
            handling = combined
        yield doors, handling


def crew_costs(side, door, trucks, loads, label, rules, setups=0.0):
    load = math.fsum(loads[trucks])
    if door.capacity is not None and load > door.capacity * (1 + 1e-9):
        return []
    if door.max_trucks is not None and len(trucks) > door.max_trucks:
        return []
    rates = enumerate(door.rates or side.rates, 1)
    names = tuple(side.trucks[truck].name for truck in trucks)

    def extra(crew):
        pattern = SimpleNamespace(side=label, door=door.name, workers=crew, trucks=names, load=load)
        return sum(rule(pattern) for rule in rules)

    longest = math.inf if door.max_time is None else door.max_time * (1 + 1e-9)
    return [
        (h, load * rate + extra(h))
        for h, rate in rates
        if door.workers in (None, h) and setups + load * rate <= longest
    ]
