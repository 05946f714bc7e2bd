"""The section bound before any search: handling, door terms, and the spectrum of the flows."""

import attrs
import numpy as np

from colgen.arrays import Bools, Floats2D
from colgen.assignment.bounds.divisible import DivisibleSide
from colgen.assignment.bounds.sides import SideBound
from colgen.assignment.bounds.spectral import separate_networks, spectral_gap
from colgen.dock.numbered import Dock
from colgen.dock.outliers import without_outliers
from colgen.dock.sections import Sections
from colgen.dock.wage import best_wage
from colgen.run.best import BestBound
from colgen.run.clock import Clock

SOURCE = "the section bound"

_MOST_NETWORKS = 16
_ROUNDING = 1e-12
_WAGE_FACTORS = (0.9, 1, 1.1, 1.25, 1.5, 2)  # of the best wage without sections
# An eigenvalue routine cannot be interrupted. This overestimates its time per (matrix order)³.
_SECONDS_PER_CUBE = 1.2e-10


class FirstBound:
    """The priced bound goes on from its sides and its wage."""

    def __init__(self, dock: Dock, sections: Sections, bound: BestBound):
        self.dock, self.sections, self._bound = dock, sections, bound
        self.sides = [SideBound(dock, number, sections) for number in (0, 1)]
        self.wage = 0.0

    def prove_all(self, clock: Clock) -> None:
        """The cheapest bounds come first, in case time runs out."""
        dock = self.dock
        nothing = np.zeros((len(self.sections.lengths), 3))
        self.without_sections(clock)
        networks = separate_networks(dock.flows)
        if len(networks) == 1:
            costs = self._section_costs(clock, dock.flows)
            wages = sorted({self.wage * factor for factor in _WAGE_FACTORS})
            self.wage = max(wages, key=lambda wage: self._prove_at(clock, costs, wage))
            self._prove_at(clock, costs, self.wage, is_rough=False)
            return
        # Networks that exchange no freight can be parted for nothing, which blinds the spectrum.
        # But each one's own freight must still cross the sections that it spreads over.
        bound = self._prove_at(clock, nothing, self.wage, is_rough=False)
        for members in networks[:_MOST_NETWORKS]:
            bound += max(0.0, self._crossing_cost(clock, members))
            self.prove(bound)

    def without_sections(self, clock: Clock) -> float:
        """A bound on handling and the door terms."""
        nothing = np.zeros((len(self.sections.lengths), 3))
        if self.dock.workers_can_run_out:
            ceiling = without_outliers(self.dock).cost_ceiling
            self.wage = best_wage(lambda wage: self._prove_at(clock, nothing, wage), ceiling)
        return self._prove_at(clock, nothing, self.wage)

    def prove(self, bound: float, by_search: bool = False, wage: float | None = None) -> None:
        dock = self.dock
        payroll = dock.workers * (self.wage if wage is None else wage)
        # Rates only add up, so their rounding errors are relative. These terms may cancel.
        per_unit = self.sections.lengths.sum() + abs(np.hstack(self.sections.door_terms)).max()
        bound *= 1 - _ROUNDING
        bound -= _ROUNDING * (dock.freight * per_unit + payroll)
        # A bound above the cost of every conceivable plan shows that there is none.
        bound = np.inf if bound > dock.cost_ceiling else bound
        self._bound.prove(bound, SOURCE, by_search=by_search)

    def _prove_at(self, clock: Clock, costs: Floats2D, wage: float, is_rough: bool = True) -> float:
        """Divisible freight sees capacities and sections together. Whole trucks see the rest."""
        total = -wage * self.dock.workers
        for side in self.sides:
            clock.checkpoint()
            if is_rough:
                least = side.coarse.least_cost(costs, side.rates, wage)
            else:
                least = side.fine.least_cost(costs, side.rates, wage, clock.checkpoint)
            if side.minds_trucks:
                by_truck = side.handling(wage).min(axis=1).sum()
                least = max(least, by_truck + (side.coarse.least_cost(costs) if costs.any() else 0))
            total += least
        self.prove(total, wage=wage)
        return total

    def _section_costs(self, clock: Clock, flows: Floats2D) -> Floats2D:
        """For either side's share of these flows, as `least_cost` takes them."""
        clock.checkpoint()
        fewer, more = sorted(flows.shape)
        has_time = fewer**2 * more * _SECONDS_PER_CUBE < clock.seconds_left
        gap = spectral_gap(flows) if has_time and len(self.sections.lengths) else 0.0
        return np.outer(self.sections.lengths * gap * flows.sum(), [0, 1, -1])

    def _crossing_cost(self, clock: Clock, members: tuple[Bools, Bools]) -> float:
        costs = self._section_costs(clock, self.dock.flows[np.ix_(*members)])
        return sum(
            DivisibleSide(
                attrs.evolve(side.load, sizes=side.load.sizes * member), side.nesting
            ).least_cost(costs, checkpoint=clock.checkpoint)
            for side, member in zip(self.sides, members, strict=True)
        )
