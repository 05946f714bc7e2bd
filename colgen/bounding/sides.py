"""What one side adds to the section bound: handling, door terms, and what depends on sizes."""

from functools import cached_property

import numpy as np

from colgen.arrays import Floats2D
from colgen.bounding.divisible import DivisibleSide, Nesting
from colgen.bounding.measures import Measure, binding_measures
from colgen.bounding.sections import Sections
from colgen.problem.dock import Dock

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
        """[truck, door]: with a crew of its own, and its share of a full door's wages."""
        side = self.side
        by_load = side.loads[:, None] / np.maximum(self.load.widths, 1e-300)
        # Either share alone adds up to at most 1 at a door.
        is_counted = (
            self.binding[0].measure is not self.load and side.max_trucks.sum() < 2 * side.n_trucks
        )
        share = 1 / side.max_trucks.clip(min=1) if is_counted else by_load.clip(max=1)
        least = np.full(side.usable.shape, np.inf)
        with np.errstate(invalid="ignore"):  # no freight at an infinite rate
            for crew in range(1, self.rates.shape[1]):
                np.fmin(
                    least,
                    np.outer(side.loads, self.rates[:, crew]) + wage * crew * share,
                    out=least,
                )
        return np.where(side.usable, least, np.inf)

    def least_placing(self, costs: Floats2D, door_prices: Floats2D) -> float:
        """Each truck picks its door, and pays for the room that it takes there."""
        measures = [grid.measure for grid in self.binding]
        charges = np.array([measure.sizes for measure in measures]).T @ door_prices
        refund = (np.array([measure.widths for measure in measures]) * door_prices).sum()
        return float((costs + charges).min(axis=1).sum() - refund * (1 + 1e-12))
