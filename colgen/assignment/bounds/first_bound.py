"""The section bound before any search: handling, door terms, and the spectrum of the flows."""

import attrs
import numpy as np

from colgen.arrays import Bools, Floats2D
from colgen.assignment.bounds.divisible import DivisibleSide
from colgen.assignment.bounds.sides import SideBound
from colgen.assignment.bounds.spectral import separate_networks, spectral_gap
from colgen.assignment.bounds.wage import best_wage
from colgen.dock.numbered import Dock
from colgen.dock.sections import Sections
from colgen.run.best import BestBound
from colgen.run.clock import Clock

SOURCE = "the section bound"

_MOST_NETWORKS = 16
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
        self.prove(self.without_sections(clock))
        networks = separate_networks(dock.flows)
        if len(networks) == 1:
            self.prove(
                self._at_best_wage(clock, self._section_costs(clock, dock.flows), near=self.wage)
            )
            return
        # Networks that exchange no freight can be parted for nothing, which blinds the spectrum.
        # But each one's own freight must still cross the sections that it spreads over.
        bound = self._total(clock, nothing, self.wage, is_rough=False)
        for members in networks[:_MOST_NETWORKS]:
            bound += max(0.0, self._crossing_cost(clock, members))
            self.prove(bound)

    def without_sections(self, clock: Clock) -> float:
        """A bound on handling and the door terms."""
        return self._at_best_wage(clock, np.zeros((len(self.sections.lengths), 3)))

    def prove(self, bound: float, by_search: bool = False) -> None:
        dock = self.dock
        lengths = dock.freight * self.sections.lengths.sum()
        rounding = 1e-12 * (dock.cost_ceiling + lengths + self.wage * dock.workers)
        # A bound above the cost of every conceivable plan shows that there is none.
        bound = np.inf if bound - rounding > dock.cost_ceiling else bound - rounding
        self._bound.prove(bound, SOURCE, by_search=by_search)

    def _at_best_wage(self, clock: Clock, costs: Floats2D, near: float | None = None) -> float:
        def rough(wage: float) -> float:
            """Out of time, it ends the comparison on the best so far."""
            return (
                -np.inf if clock.limit_reached else self._total(clock, costs, wage, is_rough=True)
            )

        if self.dock.workers_can_run_out and near is None:
            self.wage = best_wage(rough, self.dock.cost_ceiling)
        elif near:
            self.wage = max((near * factor for factor in (1, 0.9, 1.1, 1.25, 1.5, 2)), key=rough)
        return self._total(clock, costs, self.wage, near is None or bool(clock.limit_reached))

    def _total(self, clock: Clock, costs: Floats2D, wage: float, is_rough: bool) -> float:
        """Divisible freight sees capacities and sections together. Whole trucks see the rest."""
        total = -wage * self.dock.workers
        for side in self.sides:
            grid = side.coarse if is_rough else side.fine
            least = grid.least_cost(costs, side.rates, wage)
            if side.minds_trucks and not clock.limit_reached:
                by_truck = side.handling(wage).min(axis=1).sum()
                least = max(least, by_truck + (side.coarse.least_cost(costs) if costs.any() else 0))
            total += least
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
            ).least_cost(costs)
            for side, member in zip(self.sides, members, strict=True)
        )
