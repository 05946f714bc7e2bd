"""Quick proofs that an instance has no plan. What they miss is left to the exact methods."""

import math

import numpy as np

from colgen.arrays import Bools, Floats, Ints
from colgen.dock.chains import late_truck
from colgen.dock.numbered import Dock
from colgen.dock.rows import DockRow
from colgen.dock.side import NO_HOME, DockSide
from colgen.model.fixings import Fixings
from colgen.model.instance import SIDE_NAMES, Side
from colgen.model.timetable import ROUND_DOWN
from colgen.model.validation import listing, quoted

_MOST_DOOR_SETS = 200


def obvious_obstacle(dock: Dock) -> str | None:
    """Why no plan exists, if counting shows it."""
    named_sides = (dock.instance.inbound, dock.instance.outbound)
    for label, named, side in zip(SIDE_NAMES, named_sides, dock.sides, strict=True):
        if reason := _side_obstacle(label, named, side, dock.fixings):
            return reason
    if dock.spare_moves is not None:
        stuck = sum(
            side.moves(np.where(_can_stay(side), side.home, NO_HOME)) for side in dock.sides
        )
        if stuck > dock.spare_moves:
            count = stuck + (dock.fixings.max_moves or 0) - dock.spare_moves
            return f"{count} of the baseline's trucks cannot stay at their doors"
    for row in dock.rows:
        if row.is_out_of_reach:
            return f"{row.title} cannot hold: {_why_out_of_reach(row)}"

    doors = [_fewest_doors(side) for side in dock.sides]
    workers = sum(
        int(np.sort(np.isfinite(side.rates).argmax(axis=1))[:count].sum())
        for side, count in zip(dock.sides, doors, strict=True)
    )
    if workers > dock.workers:
        return (
            f"at least {doors[0]} inbound and {doors[1]} outbound doors must open, which takes "
            f"{workers} workers, but the total is {dock.workers}"
        )
    if (workers := sum(map(_fewest_workers, dock.sides))) > dock.workers:
        return (
            f"to be done in time takes at least {workers} workers, but the total is {dock.workers}"
        )
    return late_truck(dock) if dock.is_timed else None


def _why_out_of_reach(row: DockRow) -> str:
    lowest, highest = row.reach
    if highest < row.least:
        return f"no plan gives it more than {highest:.13g}, and it needs {row.least:.13g}"
    if lowest > row.most:
        return f"no plan gives it less than {lowest:.13g}, and it allows {row.most:.13g}"
    return "its weights are whole, and no whole number is within its limits"


def _can_stay(side: DockSide) -> Bools:
    return np.asarray(side.usable[np.arange(side.n_trucks), side.home])


def _fewest_workers(side: DockSide) -> int:
    """Under time limits, if each worker moved as much freight as any can."""
    if not side.room_depends_on_crew:
        return 0
    most_each = (side.crew_limit[:, 1:] / np.arange(1, side.rates.shape[1])).max()
    return math.ceil(side.loads.sum() * ROUND_DOWN / most_each) if most_each > 0 else 0


def _side_obstacle(label: str, named: Side, side: DockSide, fixings: Fixings) -> str | None:
    if side.n_doors == 0:
        return f"every {label} door is closed"
    for truck in np.flatnonzero(~side.usable.any(axis=1)):
        return _truck_obstacle(label, named, side, int(truck), fixings)
    if side.limit.sum() < side.loads.sum() * ROUND_DOWN:
        where = f"of the open {label} doors{_in_time(named, side.doors)}"
        return _too_heavy(f"the {label} trucks", where, side.loads, side.capacity)
    if side.max_trucks.sum() < side.n_trucks:
        return (
            f"there are {side.n_trucks} {label} trucks, but the open {label} doors take "
            f"only {side.max_trucks.sum()}"
        )
    return _pinned_obstacle(label, named, side)


def _truck_obstacle(label: str, named: Side, side: DockSide, truck: int, fixings: Fixings) -> str:
    name = named.trucks[truck].name
    subject = f"{label} truck {quoted(name)}"
    doors = side.permitted[truck] & (side.max_trucks > 0)
    if not doors.any():
        if (kept := fixings.kept.get((label, name))) is not None:
            return f"{subject} is kept at door {quoted(kept)}, which is closed or barred to it"
        return f"{subject} has no open door that it may use"
    most = side.capacity[doors].max()
    advice = f"; --split-at {most // 1:.12g} would share its freight among several trailers"
    return (
        f"{subject} carries {side.loads[truck]:.12g}, but the largest door that it may use "
        f"takes {most:.12g}{_in_time(named, side.doors[doors])}{advice * bool(most >= 1)}"
    )


def _in_time(named: Side, positions: Ints) -> str:
    is_timed = any(named.doors[position].max_time is not None for position in positions)
    return " in the time allowed" * is_timed


def _pinned_obstacle(label: str, named: Side, side: DockSide) -> str | None:
    """Trucks that may use only some set of doors must fit there together."""
    door_sets = {doors.tobytes(): doors for doors in side.usable if not doors.all()}
    for doors in sorted(door_sets.values(), key=np.count_nonzero)[:_MOST_DOOR_SETS]:
        trucks = np.flatnonzero(~side.usable[:, ~doors].any(axis=1))
        too_heavy = side.limit[doors].sum() < side.loads[trucks].sum() * ROUND_DOWN
        if not too_heavy and side.max_trucks[doors].sum() >= len(trucks):
            continue
        who = f"{label} trucks {listing([named.trucks[truck].name for truck in trucks])}"
        where = listing([named.doors[door].name for door in side.doors[doors]])
        subject = f"{who} can only use {'door' if doors.sum() == 1 else 'doors'} {where}"
        if too_heavy:
            there = f"there{_in_time(named, side.doors[doors])}"
            return _too_heavy(f"{subject}, and", there, side.loads[trucks], side.capacity[doors])
        return f"{subject}, where the most trucks allowed is {side.max_trucks[doors].sum()}"
    return None


def _too_heavy(who: str, where: str, loads: Floats, capacities: Floats) -> str:
    load, capacity = loads.sum(), capacities.sum()
    return (
        f"{who} carry {load:.12g}, but the capacity {where} is {capacity:.12g}: "
        f"short by {load - capacity:.6g}"
    )


def _fewest_doors(side: DockSide) -> int:
    by_load = np.searchsorted(np.sort(side.limit)[::-1].cumsum(), side.loads.sum() * ROUND_DOWN)
    by_count = np.searchsorted(np.sort(side.max_trucks)[::-1].cumsum(), side.n_trucks)
    return int(max(by_load, by_count)) + 1
