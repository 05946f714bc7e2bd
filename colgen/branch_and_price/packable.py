"""Which sets of one side's trucks can stand inside a section while the others stand outside."""

import numpy as np

from colgen.arrays import Bools, Floats
from colgen.dock.side import DockSide
from colgen.native import kernel
from colgen.run.budget import Budget

MOST_SECTION_TRUCKS = 24  # a side, as each table has an entry for every set


class Packable:
    """Exact where each door binds by load or by number. Where both bind, it may allow too much."""

    def __init__(self, side: DockSide, budget: Budget):
        self.side, self._budget = side, budget
        # Doors with the same limits are one kind, which its first door stands for.
        limits = np.column_stack([side.limit, side.max_trucks, side.usable.T])
        _, first, kinds = np.unique(limits, axis=0, return_index=True, return_inverse=True)
        self._kinds = first[kinds.ravel()]
        self._within: dict[tuple[int, ...], Bools] = {}

    def inside(self, doors: Bools) -> Bools:
        """By mask. Reversed, a table is by the mask of the other trucks."""
        fits = self._fitting(doors).copy()
        fits &= self._fitting(~doors)[::-1]
        return fits

    def _fitting(self, doors: Bools) -> Bools:
        kinds = tuple(sorted(self._kinds[doors].tolist()))
        fits = np.zeros(1 << self.side.n_trucks, np.bool_)
        fits[0] = True
        for count, door in enumerate(kinds, 1):
            if kinds[:count] not in self._within:
                self._within[kinds[:count]] = self._with_door(fits, door)
            fits = self._within[kinds[:count]]
        return fits

    def _with_door(self, fits_before: Bools, door: int) -> Bools:
        side, n_sets = self.side, 1 << self.side.n_trucks
        self._budget.reserve(12 * n_sets)
        usable = side.usable[:, door]
        loads, count = np.sort(side.loads[usable]), side.max_trucks[door]
        measures = [(side.loads, side.limit[door] * (1 + 1e-12)), (np.ones(side.n_trucks), count)]
        if loads[-count:].sum() <= side.limit[door]:
            del measures[0]
        elif loads[: count + 1].sum() > side.limit[door] or count >= len(loads):
            del measures[1]

        fits = np.ones(n_sets, np.bool_)
        for sizes, limit in measures:
            # By mask: the least that this door must take, for the rest to fit the doors before.
            taken = np.where(fits_before, 0, np.inf)
            for truck in np.flatnonzero(usable).tolist():
                self._budget.checkpoint()
                _let_take(taken, truck, sizes[truck])
            fits &= taken <= limit
        return fits


@kernel
def _let_take(taken: Floats, truck: int, size: float) -> None:
    bit = 1 << truck
    for start in range(0, len(taken), 2 * bit):
        without, holding = taken[start : start + bit], taken[start + bit : start + 2 * bit]
        for mask in range(bit):
            holding[mask] = min(holding[mask], without[mask] + size)
