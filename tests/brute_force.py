"""The optimum by trying everything. It shares no code with colgen."""

import functools
import itertools
import math
from collections import Counter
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


def constrained_optimum(instance, constraints, rules=(), keep=None, start=None, max_moves=None):
    """Likewise, under rows across doors. Any crew may matter here, so each is tried."""
    rows = [_row(cut) for cut in constraints]
    least, most, rounding = np.array([row[1:] for row in rows]).reshape(-1, 3).T
    inbound, outbound = (
        [
            (doors, time, workers, moves(instance, label, start, doors), _sums(rows, terms))
            for doors, terms, time, workers in staffed_placements(instance, label, rules)
            if not moves(instance, label, keep, doors)
        ]
        for label in ("inbound", "outbound")
    )
    if not inbound or not outbound:
        return None
    out_doors, loading, out_workers, out_moves, out_sums = map(
        np.array, zip(*outbound, strict=True)
    )

    best = math.inf
    for doors, unloading, workers, moved, sums in inbound:
        total = out_sums + sums
        allowed = ((total >= least - rounding) & (total <= most + rounding)).all(axis=1)
        allowed &= out_workers + workers <= worker_total(instance)
        allowed &= max_moves is None or out_moves + moved <= max_moves
        at_door = instance.flows.T @ instance.transfer[list(doors)]
        transfer = at_door[np.arange(len(at_door)), out_doors[allowed]].sum(axis=1)
        best = min(best, unloading + (transfer + loading[allowed]).min(initial=math.inf))
    return None if best == math.inf else float(best)


def staffed_placements(instance, label, rules=()):
    """Each way to place and staff a side: its doors, the terms that are 1, its time and workers."""
    side, loads = getattr(instance, label), instance.flows.sum(axis=int(label == "inbound"))
    for doors in itertools.product(*open_doors(side)):
        used = [side.doors[number] for number in sorted(set(doors))]
        at = [side.doors[number].name for number in doors]
        standing = {(label, door, t.name) for door, t in zip(at, side.trucks, strict=True)}
        by_door = [
            crew_costs(side, d, [t for t in range(len(at)) if at[t] == d.name], loads, label, rules)
            for d in used
        ]
        for choice in itertools.product(*by_door):
            crews, times = zip(*choice, strict=True)
            staffed = {(label, door.name, crew) for door, crew in zip(used, crews, strict=True)}
            yield doors, standing | staffed, sum(times), sum(crews)


def _row(cut):
    weights = cut.terms if isinstance(cut.terms, dict) else Counter(cut.terms)
    least = next(limit for limit in (cut.equals, cut.at_least, -math.inf) if limit is not None)
    most = next(limit for limit in (cut.equals, cut.at_most, math.inf) if limit is not None)
    return weights, least, most, 1e-14 * sum(map(abs, weights.values()))


def _sums(rows, terms):
    return [sum(weights.get(term, 0) for term in terms) for weights, *_ in rows]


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
