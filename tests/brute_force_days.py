"""Days on a clock, by trying every door, order and crew. It shares no code with colgen."""

import itertools
import math
from types import SimpleNamespace

import numpy as np

from tests.brute_force import crew_costs, moves, open_doors, worker_total

MARGIN = 1 + 1e-9
STAGES = {"total": (0, 1), "finish": (1, 0), "delay": (2, 3, 0)}  # places in an outcome


def timetable(instance, plan):
    """`visits[side, truck]` as (door, start, end), with `finish`, `delay` and `tardiness`."""
    sides = {"inbound": instance.inbound, "outbound": instance.outbound}
    # The one row of the arrays that `outcomes` fills with a row for each inbound layout.
    doors = np.zeros((1, len(instance.inbound.trucks)), int)
    unloaded = np.zeros(doors.shape)
    visits, late = {}, []
    for label, side in sides.items():
        for entry in getattr(plan, label):
            door = [each.name for each in side.doors].index(entry.door)
            trucks = [[each.name for each in side.trucks].index(name) for name in entry.trucks]
            served = _serve(instance, label, (door, entry.workers, trucks), doors, unloaded)
            for truck, duration, ends in served:
                end = float(np.max(ends))
                visits[label, side.trucks[truck].name] = (entry.door, end - duration, end)
                late.append(float(_lateness(instance, side.trucks[truck], end)))
                if label == "inbound":
                    doors[0, truck], unloaded[0, truck] = door, end
    finish = max(end for _, _, end in visits.values())
    return SimpleNamespace(visits=visits, finish=finish, delay=max(late), tardiness=sum(late))


def outcomes(instance, rules=(), keep=None, start=None, max_moves=None):
    """The (total, finish, delay, tardiness) of each plan that keeps all limits but due times."""
    inbound = list(_layouts(instance, "inbound", rules, keep, start))
    if not inbound:
        return set()
    doors = np.array([layout.doors for layout in inbound])
    unloaded = np.zeros(doors.shape)
    for ends, layout in zip(unloaded, inbound, strict=True):
        for queue in layout.queues:
            for truck, _, end in _serve(instance, "inbound", queue):
                ends[truck] = end
    cost, workers, moved = np.array([(x.cost, x.workers, x.moves) for x in inbound]).T
    unloading = _extremes(instance, instance.inbound, enumerate(unloaded.T))
    # [inbound layout, outbound truck, outbound door]
    transfer = instance.flows.T @ instance.transfer[doors]

    found, loading = set(), {}
    for layout in _layouts(instance, "outbound", rules, keep, start):
        for queue in set(layout.queues) - set(loading):
            served = _serve(instance, "outbound", queue, doors, unloaded)
            ends = [(truck, end + np.zeros(len(doors))) for truck, _, end in served]
            loading[queue] = _extremes(instance, instance.outbound, ends)
        parts = np.array([unloading, *(loading[queue] for queue in layout.queues)])
        (finish, delay, _), tardiness = parts.max(axis=0), parts[:, 2].sum(axis=0)
        total = cost + layout.cost + sum(transfer[:, n, j] for n, j in enumerate(layout.doors))
        allowed = workers + layout.workers <= worker_total(instance)
        if max_moves is not None:
            allowed &= moved + layout.moves <= max_moves
        figures = total, finish, delay, tardiness
        found.update(zip(*(each[allowed].tolist() for each in figures), strict=True))
    return found


def best(instance, objective, rules=(), keep=None, start=None, max_moves=None):
    """The least value of the objective and then of what breaks its ties, or None with no plan."""
    return best_of(outcomes(instance, rules, keep, start, max_moves), objective)


def best_of(found, objective):
    """As `best`, from `outcomes`, so that one enumeration serves all three objectives."""
    plans, values = [plan for plan in found if objective == "delay" or plan[2] == 0], []
    if not plans:
        return None
    for stage in STAGES[objective]:
        values.append(least := min(plan[stage] for plan in plans))
        # Sums in another order differ in their last digits, and still tie.
        plans = [plan for plan in plans if plan[stage] <= least * MARGIN + 1e-12]
    return tuple(values)


def stage_values(instance, result):
    """A result's figures, in the order of `best`."""
    times = timetable(instance, result.plan)
    figures = result.total, times.finish, times.delay, times.tardiness
    return tuple(figures[stage] for stage in STAGES[result.minimised])


def _layouts(instance, label, rules, keep, start):
    """Each way to run one side. A queue is a door, its crew, and its trucks in order."""
    side = getattr(instance, label)
    loads = instance.flows.sum(axis=1 if label == "inbound" else 0)
    for doors in itertools.product(*open_doors(side)):
        if moves(instance, label, keep, doors):
            continue
        moved = moves(instance, label, start, doors)
        by_door = []
        for door in sorted(set(doors)):
            trucks = [truck for truck, at in enumerate(doors) if at == door]
            setups = sum(_setup(side, side.trucks[truck]) for truck in trucks)
            crews = crew_costs(side, side.doors[door], trucks, loads, label, rules, setups)
            by_door.append(
                [
                    ((door, crew, order), cost)
                    for crew, cost in crews
                    if cost < math.inf
                    for order in itertools.permutations(trucks)
                ]
            )
        for chosen in itertools.product(*by_door):
            queues, costs = zip(*chosen, strict=True)
            workers = sum(crew for _, crew, _ in queues)
            yield SimpleNamespace(
                doors=doors, queues=queues, cost=sum(costs), workers=workers, moves=moved
            )


def _serve(instance, label, queue, doors=None, unloaded=None):
    """Each truck of a queue, its duration and its end. Outbound, there is an end for each row of
    the inbound trucks' `doors` and of the times at which they are `unloaded`."""
    side, (door, crew, trucks) = getattr(instance, label), queue
    rate = (side.doors[door].rates or side.rates)[crew - 1]
    end = 0.0
    for truck in trucks:
        freight = instance.flows[truck] if label == "inbound" else instance.flows[:, truck]
        duration = _setup(side, side.trucks[truck]) + math.fsum(freight) * rate
        end = np.maximum(side.trucks[truck].arrival, end) + duration
        if label == "outbound":
            lanes = np.flatnonzero(freight)
            ready = unloaded[:, lanes] + freight[lanes] * instance.transfer[doors[:, lanes], door]
            for lane in ready.T:
                no_sooner = (ready >= lane[:, None]) @ freight[lanes]
                rest = duration if instance.loading == "staged" else rate * no_sooner
                end = np.maximum(end, lane + rest)
        yield truck, duration, end


def _setup(side, truck):
    return side.setup if truck.setup is None else truck.setup


def _lateness(instance, truck, end):
    due = min(limit for limit in (truck.departure, instance.shift, math.inf) if limit is not None)
    return np.where(end > due * MARGIN, end - due, 0.0)


def _extremes(instance, side, ends):
    """These trucks' last end, most lateness and summed lateness, for each inbound layout."""
    rows = np.array([(end, _lateness(instance, side.trucks[n], end)) for n, end in ends])
    return (*rows.max(axis=0), rows[:, 1].sum(axis=0))
