"""The ways to staff all doors that are worth a search. A crew of 0 shuts its door."""

import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from colgen.arrays import Floats, Ints, Ints2D
from colgen.dock.numbered import Dock
from colgen.dock.side import DockSide
from colgen.dock.symmetry import is_own_mirror_image


class Staffing(NamedTuple):
    bound: float
    crews: tuple[Ints, Ints]  # by side and door

    @property
    def is_symmetric(self) -> bool:
        return all(np.array_equal(crews, crews[::-1]) for crews in self.crews)


def count_staffings(dock: Dock) -> int:
    """How many `list_staffings` has to look at."""
    return math.prod(len(crews) for side in dock.sides for crews in _choices(dock, side))


def list_staffings(dock: Dock, most_cost: float, checkpoint: Callable[[], None]) -> list[Staffing]:
    """Lowest bound first. If a plan costs at most `most_cost`, one of them allows a best plan."""
    inbound, outbound = (_SideStaffings.of(dock, side) for side in dock.sides)
    least_transfer = dock.freight * dock.transfer.min()
    has_mirror = is_own_mirror_image(dock)
    staffings = []
    for crews, handling, next_step in zip(*inbound, strict=True):
        checkpoint()
        idle = dock.workers - crews.sum() - outbound.crews.sum(axis=1)
        bounds = least_transfer + handling + outbound.handling
        # Where idle workers could speed up a door, the staffing in which they do is no worse.
        is_full = (idle >= 0) & (idle < np.minimum(next_step, outbound.next_step))
        for row in np.flatnonzero(is_full & (bounds <= most_cost)):
            both = crews, outbound.crews[row]
            if not has_mirror or [c.tolist() for c in both] <= [c[::-1].tolist() for c in both]:
                staffings.append(Staffing(float(bounds[row]), both))
    return sorted(staffings, key=lambda staffing: staffing.bound)


class _SideStaffings(NamedTuple):
    crews: Ints2D  # [staffing, door]
    handling: Floats  # a bound: the fastest doors are filled first
    next_step: Floats  # the fewest further workers that would speed up a door

    @classmethod
    def of(cls, dock: Dock, side: DockSide) -> "_SideStaffings":
        choices, doors = _choices(dock, side), np.arange(side.n_doors)
        crews = np.array(list(itertools.product(*choices)))
        steps = np.full(side.rates.shape, np.inf)
        for row, sizes in zip(steps, choices, strict=True):
            row[sizes[:-1]] = np.diff(sizes)

        rates = side.rates[doors, crews]
        order = rates.argsort(axis=1)
        rates = np.take_along_axis(rates, order, axis=1)
        room = np.take_along_axis(side.crew_limit[doors, crews], order, axis=1).clip(min=0)
        loads = (dock.freight - (room.cumsum(axis=1) - room)).clip(0, room)
        handling = (loads * np.where(rates < np.inf, rates, 0.0)).sum(axis=1)
        fits = (room.sum(axis=1) >= dock.freight * (1 - 1e-12)) & crews.any(axis=1)
        return cls(crews[fits], handling[fits], steps[doors, crews[fits]].min(axis=1))


def _choices(dock: Dock, side: DockSide) -> list[list[int]]:
    """By door: no crew, and each crew that is faster than all smaller ones."""
    if not dock.workers_can_run_out:
        return [[int(rates.argmin())] for rates in side.rates]
    fastest = np.minimum.accumulate(side.rates, axis=1)
    return [[0, *(np.flatnonzero(row[1:] < row[:-1]) + 1).tolist()] for row in fastest]
