"""What one side adds to the section bound: handling, door terms, and what depends on sizes."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from colgen.arrays import Floats2D, Floats3D
from colgen.assignment.bounds.divisible import DivisibleSide, Nesting
from colgen.assignment.bounds.measures import Measure, binding_measures
from colgen.assignment.bounds.spread import Spread
from colgen.dock.numbered import Dock
from colgen.dock.sections import Sections

_COARSER = 32


class SideBound:
    def __init__(self, dock: Dock, number: int, sections: Sections):
        self.side = side = dock.sides[number]
        self.rates = side.rates + sections.door_terms[number][:, None]
        self.nesting = Nesting(sections.inside[number])
        self.load = Measure(number, side, side.loads, side.limit)
        # The coarse grid serves for comparing wages, and the fine one for the bound.
        self.fine, self.coarse = (
            DivisibleSide(self.load, self.nesting, by) for by in (1, _COARSER)
        )
        self.minds_trucks = bool((side.max_trucks < side.n_trucks).any() or not side.usable.all())

    @cached_property
    def binding(self) -> list[DivisibleSide]:
        return [
            self.fine if measure is self.load else DivisibleSide(measure, self.nesting)
            for measure in binding_measures(self.load)
        ]

    def handling(self, wage: float) -> Floats2D:
        """[truck, door]: with a crew of its own, and its share of a full door's payroll."""
        side = self.side
        loads = side.loads[:, None]
        # Either share alone adds up to at most 1 at a door.
        is_counted = (
            self.binding[0].measure is not self.load and side.max_trucks.sum() < 2 * side.n_trucks
        )
        least = np.full(side.usable.shape, np.inf)
        with np.errstate(invalid="ignore"):  # no freight at an infinite rate
            for crew, limits in enumerate(side.crew_limit.T[1:], 1):
                full = np.maximum(np.minimum(self.load.widths, limits), 1e-300)
                share = (
                    1 / side.max_trucks.clip(min=1) if is_counted else loads.clip(max=full) / full
                )
                cost = loads * self.rates[:, crew] + wage * crew * share
                np.minimum(least, cost, out=least, where=loads <= limits)
        return np.where(side.usable, least, np.inf)

    def least_cost(
        self,
        spread: Spread,
        prices: Floats2D,
        terms: Floats3D,
        wage: float,
        checkpoint: Callable[[], None],
    ) -> float:
        """`prices` is by truck and door, and `terms` by binding measure and section."""
        by_size = [
            grid.least_cost(own, checkpoint=checkpoint)
            for grid, own in zip(self.binding, terms, strict=True)
        ]
        least = spread.least_cost(prices + spread.handling) + sum(by_size)
        if wage and self.fine in self.binding:
            # Handling may go with the loads instead, where a half-empty door pays its whole crew.
            load = self.binding.index(self.fine)
            by_size[load] = self.fine.least_cost(terms[load], self.rates, wage, checkpoint)
            least = max(least, spread.least_cost(prices) + sum(by_size))
        return least
