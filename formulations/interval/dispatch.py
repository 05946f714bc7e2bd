"""First plans for CP-SAT to start from, by a dispatcher's rules. They may break a limit."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from colgen.arrays import Floats2D, Ints, Ints2D
from colgen.dock.side import NO_HOME
from formulations.interval.ticks import WholeDay, WholeSide

_INBOUND_WEIGHTS = (1, 0.25, 4)  # of its time against the outbound side's, in sharing the workers
_THRIFTS = (0, 1)  # the weight of transfer time against a truck's end


class Schedule(NamedTuple):
    """One side of a plan, by truck."""

    doors: Ints
    crews: Ints
    starts: Ints
    ends: Ints


def dispatched(day: WholeDay, workers: int) -> Iterator[tuple[Schedule, Schedule]]:
    """Trucks take doors as they become ready, or as they fall due."""
    inbound, outbound = day.sides
    has_dues = any(due is not None for side in day.sides for due in side.dues)
    shares = dict.fromkeys(_crews(day, workers, weight) for weight in _INBOUND_WEIGHTS)
    for crews, by_due in itertools.product(shares, (False, True)[: 1 + has_dues]):
        arrivals = np.repeat(np.array(inbound.arrivals)[:, None], len(inbound.doors), axis=1)
        unloading = _serve(inbound, crews[0], arrivals, by_due)
        carrying = np.zeros((len(outbound.loads), len(outbound.doors)))
        ready = np.repeat(np.array(outbound.arrivals)[:, None], len(outbound.doors), axis=1)
        for m, n in zip(*day.flows.nonzero(), strict=True):
            carrying[n] += (lane := day.flows[m, n] * day.transfer[unloading.doors[m]])
            np.maximum(ready[n], unloading.ends[m] + lane, out=ready[n])
        for costs in (None, *(thrift * carrying for thrift in _THRIFTS)):
            yield unloading, _serve(outbound, crews[1], ready, by_due, costs)


def _crews(day: WholeDay, workers: int, weight: float) -> tuple[tuple[int, ...], ...]:
    """By side and door. Doors open in turn, and then workers go where they save most."""
    crews = [[0] * len(side.doors) for side in day.sides]
    places = [(n, door) for n in (0, 1) for door in range(len(crews[n]))]

    def next_step(place: tuple[int, int]) -> tuple[float, int]:
        n, door = place
        rates, crew = day.sides[n].doors[door].rates, crews[n][door]
        larger = min((size for size in rates if size > crew), default=math.inf)
        if larger - crew > workers:
            return -math.inf, crew
        if crew == 0:
            return 2.0**60 * (2 - door / len(crews[n])), int(larger)
        saving = (rates[crew] - rates[int(larger)]) / (larger - crew) / len(crews[n])
        return saving * (1 if n else weight), int(larger)

    steps = {place: next_step(place) for place in places}
    while steps[place := max(steps, key=steps.__getitem__)][0] > -math.inf:
        n, door = place
        if (added := steps[place][1] - crews[n][door]) <= workers:
            workers -= added
            crews[n][door] += added
        steps[place] = next_step(place)
    return tuple(map(tuple, crews))


def _serve(
    side: WholeSide,
    given: tuple[int, ...],
    ready: Ints2D,
    by_due: bool,
    costs: Floats2D | None = None,
) -> Schedule:
    """A truck takes the door that is free first, or else with the least end plus cost, if it is
    in time there. Both tables are by truck and door."""
    crews = np.array([crew or min(d.rates) for crew, d in zip(given, side.doors, strict=True)])
    rates = np.array([door.rates[crew] for crew, door in zip(crews, side.doors, strict=True)])
    room = np.array([(d.capacity, d.max_trucks, d.max_time) for d in side.doors], float)
    is_unstaffed, free = np.array(given) == 0, np.zeros(len(crews), np.int64)
    rows = np.zeros((len(ready), 4), np.int64)
    dues = [due if by_due and due is not None else math.inf for due in side.dues]
    for truck in sorted(range(len(ready)), key=lambda t: (dues[t], ready[t, len(crews) // 2])):
        starts = np.maximum(free, ready[truck])
        durations = side.setups[truck] + side.loads[truck] * rates
        needs = np.column_stack(np.broadcast_arrays(side.loads[truck], 1, durations))
        moves = (side.home[truck] != NO_HOME) & (side.home[truck] != np.arange(len(crews)))
        is_full = (needs > room).any(axis=1)  # no limit is NaN, which nothing exceeds
        ends, due = starts + durations, side.dues[truck]
        lateness = np.maximum(ends - (math.inf if due is None else float(due)), 0)
        merits = (free,) if costs is None else (ends + costs[truck], lateness)
        door = np.lexsort((*merits, is_unstaffed, moves, is_full, ~side.usable[truck]))[0]
        room[door] -= needs[door]
        free[door] = ends[door]
        rows[truck] = door, crews[door], starts[door], ends[door]
    return Schedule(*rows.T)
