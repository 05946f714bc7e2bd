"""Quick proofs that an instance has no plan. What they miss is left to the exact methods."""

import numpy as np

from colgen.problem.dock import SIDE_NAMES, Dock, DockSide
from colgen.problem.instance import Side
from colgen.problem.validation import quoted

# Sums in different orders differ in their last digits, which must not make a proof.
_ROUNDING = 1 - 1e-12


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
        return (
            f"the {label} trucks carry {side.loads.sum():.12g}, but the {label} doors take "
            f"only {side.capacity.sum():.12g}"
        )
    if side.max_trucks.sum() < side.n_trucks:
        return (
            f"there are {side.n_trucks} {label} trucks, but the {label} doors take "
            f"only {side.max_trucks.sum()}"
        )
    return None


def _fewest_doors(side: DockSide) -> int:
    by_load = np.searchsorted(np.sort(side.limit)[::-1].cumsum(), side.loads.sum() * _ROUNDING)
    by_count = np.searchsorted(np.sort(side.max_trucks)[::-1].cumsum(), side.n_trucks)
    return int(max(by_load, by_count)) + 1
