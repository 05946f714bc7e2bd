"""Quick proofs that an instance has no plan. What they miss is left to the exact methods."""

import numpy as np

from colgen.arrays import Floats
from colgen.dock.numbered import Dock, DockSide
from colgen.problem.instance import SIDE_NAMES, Side
from colgen.problem.validation import quoted

# Sums in different orders differ in their last digits, which must not make a proof.
_ROUNDING = 1 - 1e-12
_MOST_DOOR_SETS = 200


def obvious_obstacle(dock: Dock) -> str | None:
    """Why no plan exists, if counting shows it."""
    named_sides = (dock.instance.inbound, dock.instance.outbound)
    for label, named, side in zip(SIDE_NAMES, named_sides, dock.sides, strict=True):
        if reason := _side_obstacle(label, named, side):
            return reason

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
    return None


def _side_obstacle(label: str, named: Side, side: DockSide) -> str | None:
    if side.n_doors == 0:
        return f"every {label} door is closed"
    for truck in np.flatnonzero(~side.usable.any(axis=1)):
        subject = f"{label} truck {quoted(named.trucks[truck].name)}"
        capacities = side.capacity[side.permitted[truck] & (side.max_trucks > 0)]
        if capacities.size == 0:
            return f"{subject} has no open door that it may use"
        return (
            f"{subject} carries {side.loads[truck]:.12g}, but the largest door that it may use "
            f"takes {capacities.max():.12g}"
        )
    if side.limit.sum() < side.loads.sum() * _ROUNDING:
        return _too_heavy(
            f"the {label} trucks", f"of the open {label} doors", side.loads, side.capacity
        )
    if side.max_trucks.sum() < side.n_trucks:
        return (
            f"there are {side.n_trucks} {label} trucks, but the open {label} doors take "
            f"only {side.max_trucks.sum()}"
        )
    return _pinned_obstacle(label, named, side)


def _pinned_obstacle(label: str, named: Side, side: DockSide) -> str | None:
    """Trucks that may use only some set of doors must fit there together."""
    door_sets = {doors.tobytes(): doors for doors in side.usable if not doors.all()}
    for doors in sorted(door_sets.values(), key=np.count_nonzero)[:_MOST_DOOR_SETS]:
        trucks = np.flatnonzero(~side.usable[:, ~doors].any(axis=1))
        too_heavy = side.limit[doors].sum() < side.loads[trucks].sum() * _ROUNDING
        if not too_heavy and side.max_trucks[doors].sum() >= len(trucks):
            continue
        who = f"{label} trucks {_listing([named.trucks[truck].name for truck in trucks])}"
        where = _listing([named.doors[door].name for door in side.doors[doors]])
        subject = f"{who} can only use {'door' if doors.sum() == 1 else 'doors'} {where}"
        if too_heavy:
            return _too_heavy(f"{subject}, and", "there", side.loads[trucks], side.capacity[doors])
        return f"{subject}, where the most trucks allowed is {side.max_trucks[doors].sum()}"
    return None


def _too_heavy(who: str, where: str, loads: Floats, capacities: Floats) -> str:
    load, capacity = loads.sum(), capacities.sum()
    return (
        f"{who} carry {load:.12g}, but the capacity {where} is {capacity:.12g}: "
        f"short by {load - capacity:.6g}"
    )


def _listing(names: list[str]) -> str:
    more = f" and {len(names) - 8} more" if len(names) > 8 else ""
    return ", ".join(map(quoted, names[:8])) + more


def _fewest_doors(side: DockSide) -> int:
    by_load = np.searchsorted(np.sort(side.limit)[::-1].cumsum(), side.loads.sum() * _ROUNDING)
    by_count = np.searchsorted(np.sort(side.max_trucks)[::-1].cumsum(), side.n_trucks)
    return int(max(by_load, by_count)) + 1
