"""What the knapsack search works on. Doors are numbered through both sides, inbound first."""

from typing import NamedTuple

import numpy as np

from colgen.arrays import Bools, Bools2D, Floats, Floats2D, Floats3D, Ints, Ints2D
from colgen.assignment.exact.generalised.crews import useful_crews
from colgen.assignment.exact.generalised.linear_transfer import LinearTransfer
from colgen.dock.numbered import Dock

OPEN = -1  # the door of a truck that has none yet
_MOST_CELLS = 4096


class Tree(NamedTuple):
    """The trucks that have a choice of doors, and the nodes from the root to the search's place."""

    loads: Floats
    cells: Ints  # each load on the knapsacks' grid, rounded down
    cells_per_load: float
    strides: Floats  # by truck: how far a step moves its multiplier
    rates: Floats2D  # [door, crew]; infinite for a crew that is of no use
    crew_limit: Floats2D
    workers: int

    costs: Floats3D  # [depth, truck, door]: its transfer time; infinite where it cannot go
    door_of: Ints2D
    paid: Floats  # the transfer time of the placed trucks
    door_load: Floats2D
    door_trucks: Ints2D
    room: Floats2D
    places: Ints2D  # [depth, door]: how many more trucks it takes
    multipliers: Floats2D  # [depth, truck], and after the last truck the wage
    branch: Ints  # the truck whose doors are tried

    # Scratch space
    earned: Floats2D  # [candidates so far, cells]: a knapsack's table
    candidates: Ints
    taken: Bools2D  # [door, truck]
    usage: Floats2D  # a running average of that
    bounds: Floats2D  # [truck, door]: if it stands there
    trial: Floats
    direction: Floats

    @classmethod
    def of(cls, dock: Dock, transfer: LinearTransfer) -> "Tree":
        """At the root, only the pinned trucks are placed."""
        inbound, outbound = dock.sides
        n_doors = inbound.n_doors + outbound.n_doors
        costs = np.full((sum(dock.flows.shape), n_doors), np.inf)
        costs[: inbound.n_trucks, : inbound.n_doors] = np.where(inbound.usable, transfer[0], np.inf)
        costs[inbound.n_trucks :, inbound.n_doors :] = np.where(
            outbound.usable, transfer[1], np.inf
        )
        all_loads = np.concatenate([inbound.loads, outbound.loads])
        is_free = free_trucks(dock)
        loads, pinned_at = all_loads[is_free], costs[~is_free].argmin(axis=1)
        door_load = np.bincount(pinned_at, all_loads[~is_free], n_doors)
        door_trucks = np.bincount(pinned_at, minlength=n_doors)
        places = np.concatenate([inbound.max_trucks, outbound.max_trucks]) - door_trucks
        room = np.concatenate([inbound.limit, outbound.limit]) * (1 + 1e-12) - door_load
        fits = (costs[is_free] < np.inf) & (loads[:, None] <= room) & (places > 0)
        room = np.minimum(room, loads @ fits * (1 + 1e-12))
        rates, crew_limit = _useful_crews(dock)
        scale = _cells_per_load(loads, room.max())

        n_trucks, n_depths = len(loads), len(loads) + 2
        tree = cls(
            loads=loads,
            cells=(loads * scale).astype(np.int64),
            cells_per_load=scale,
            strides=(0.1 + loads / (loads.mean() or 1)) ** 1.5,
            rates=rates,
            crew_limit=crew_limit * (1 + 1e-12),
            workers=min(dock.workers, dock.useful_workers),
            costs=np.zeros((n_depths, n_trucks, n_doors)),
            door_of=np.full((n_depths, n_trucks), OPEN),
            paid=np.full(n_depths, costs[~is_free].min(axis=1).sum()),
            door_load=np.tile(door_load.astype(np.float64), (n_depths, 1)),
            door_trucks=np.tile(door_trucks, (n_depths, 1)),
            room=np.tile(room, (n_depths, 1)),
            places=np.tile(places, (n_depths, 1)),
            multipliers=np.zeros((n_depths, n_trucks + 1)),
            branch=np.zeros(n_depths, np.int64),
            earned=np.zeros((n_trucks + 1, _MOST_CELLS + 2)),
            candidates=np.zeros(n_trucks, np.int64),
            taken=np.zeros((n_doors, n_trucks), np.bool_),
            usage=np.zeros((n_doors, n_trucks)),
            bounds=np.zeros((n_trucks, n_doors)),
            trial=np.zeros(n_trucks + 1),
            direction=np.zeros(n_trucks + 1),
        )
        tree.costs[0] = np.where(fits, costs[is_free], np.inf)
        return tree


def free_trucks(dock: Dock) -> Bools:
    """Through both sides: whether the truck has a choice of doors."""
    return np.concatenate([side.usable.sum(axis=1) > 1 for side in dock.sides])


def _useful_crews(dock: Dock) -> tuple[Floats2D, Floats2D]:
    """Their rates and their limits."""
    rows = [(side, door) for side in dock.sides for door in range(side.n_doors)]
    rates = np.full((len(rows), max(side.rates.shape[1] for side in dock.sides)), np.inf)
    limits = -rates
    for row, (side, door) in enumerate(rows):
        crews = useful_crews(dock, side, door)
        rates[row, crews], limits[row, crews] = (
            side.rates[door, crews],
            side.crew_limit[door, crews],
        )
    return rates, limits


def _cells_per_load(loads: Floats, most_room: float) -> float:
    """A grid that loses nothing, if the loads have few decimals and it is not too fine."""
    finest = _MOST_CELLS / most_room if most_room > 1e-300 else 1.0
    for power in (1, 10, 100):
        whole = np.round(loads * power)
        if whole.any() and whole.max() < 2**53 and np.allclose(whole, loads * power, 1e-13, 0):
            exact = power / np.gcd.reduce(whole.astype(np.int64)) * (1 + 1e-12)
            return float(min(exact, finest))
    return float(finest)
