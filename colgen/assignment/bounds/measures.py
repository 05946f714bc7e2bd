"""The ways in which trucks use up doors: by load, by number, and by how badly they pack."""

from functools import cached_property

import attrs
import numpy as np

from colgen.arrays import Bools2D, Floats, Floats2D
from colgen.dock.side import DockSide

# A further measure must leave at most this much of the room that the load leaves.
_TIGHTER = 0.99
_LOOSEST_COUNT = 2
_UNITS_PER_DOOR = np.linspace(2.001, 12, 400)
_ROUNDING = 1 + 1e-12


@attrs.frozen(eq=False)
class Measure:
    """A size for each truck of one side. In no plan do a door's sizes exceed its limit."""

    number: int  # of the side
    side: DockSide
    sizes: Floats
    limits: Floats

    @cached_property
    def total(self) -> float:
        return float(self.sizes.sum())

    @cached_property
    def widths(self) -> Floats:
        """By door: its limit, or its largest trucks if they are less."""
        side = self.side
        ranked = -np.sort(-np.where(side.usable.T, self.sizes, 0), axis=1)
        fullest = ranked.cumsum(axis=1)[np.arange(side.n_doors), side.max_trucks - 1]
        return np.asarray(np.minimum(self.limits, fullest * (side.max_trucks > 0)))

    @property
    def room(self) -> float:
        """1 if every door must be full."""
        return float(self.widths.sum() / self.total)

    def most_within(self, doors: Bools2D) -> Floats:
        """For each set of doors, a size that its trucks cannot exceed together."""
        side = self.side
        largest = np.append(0, np.sort(self.sizes)[::-1].cumsum())
        most = np.minimum(
            doors @ self.widths, largest[(doors @ side.max_trucks).clip(max=side.n_trucks)]
        )
        if not side.usable.all():
            may_enter = doors.astype(np.float32) @ side.usable.T.astype(np.float32) > 0
            most = np.minimum(most, may_enter @ self.sizes)
        return np.asarray(most)

    def even_mean(self, by_door: Floats) -> float:
        """The mean of `by_door` over all sizes, if all doors are equally full."""
        return float(by_door @ self.widths / self.widths.sum())

    def least_mean(self, by_door: Floats) -> float:
        """The least mean of `by_door` over all sizes: they fill the lowest doors first."""
        order = np.argsort(by_door)
        filled = np.minimum(self.widths[order].cumsum() / self.total, 1)
        return float(by_door[order] @ np.diff(filled, prepend=0))


def by_load(number: int, side: DockSide) -> Measure:
    return Measure(number, side, side.loads, side.limit)


def binding_measures(load: Measure) -> list[Measure]:
    """Those that say most about which trucks fit a section. The tightest comes first."""
    number, side = load.number, load.side
    fitting = np.searchsorted(np.sort(side.loads).cumsum(), side.limit * _ROUNDING, side="right")
    count = Measure(number, side, np.ones(side.n_trucks), np.minimum(side.max_trucks, fitting))
    if (count.widths <= 1).all():
        return [count]
    measures = []
    if (side.limit < side.loads.sum()).any():
        measures.append(load)
        if (packing := _by_packing(load)).room < _TIGHTER * load.room:
            measures.append(packing)
    if count.room < _LOOSEST_COUNT and (side.max_trucks < side.n_trucks).any():
        measures.append(count)
    return sorted(measures, key=lambda measure: measure.room) or [load]


def _by_packing(load: Measure) -> Measure:
    """Large trucks count for the room that they waste too, and small ones for less.

    This is the dual-feasible function of Carlier, Clautiaux and Moukrim, at its best unit.
    """
    door = load.limits.max() * _ROUNDING
    units = door / _UNITS_PER_DOOR[:, None]

    def rounded(loads: Floats) -> Floats2D:
        large = np.floor(door / units) - np.floor((door - loads) / units)
        return np.asarray(np.where(loads > door / 2, large, np.floor(loads / units)))

    sizes, limits = rounded(load.sizes), rounded(load.limits * _ROUNDING)
    best = (sizes.sum(axis=1) / limits.sum(axis=1)).argmax()
    return Measure(load.number, load.side, sizes[best], limits[best]) if sizes.any() else load
