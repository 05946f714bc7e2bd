"""The section bound: handling, door terms and spectral bounds on every section, for any dock.

Each spectral inequality splits by side, so each side is a small dynamic program of its own.
"""

import numpy as np

from colgen.arrays import Floats2D
from colgen.bounding.divisible import DivisibleSide
from colgen.bounding.freight import Freight, separate_groups
from colgen.bounding.stand_in import StandIn, stand_ins
from colgen.bounding.wage import best_wage
from colgen.run import Run

SOURCE = "the section bound"

_MOST_GROUPS = 16


def prove_section_bound(run: Run, thorough: bool) -> None:
    """`thorough` adds the tuned inequalities, which a sweep would make needless."""
    run.checkpoint()
    if run.dock.freight > 0 and not run.is_settled:
        run.enter("section bound")
        _SectionBound(run, thorough).prove_all()


class _SectionBound:
    def __init__(self, run: Run, thorough: bool):
        self.run = run
        self.thorough = thorough
        self.dock, self.stand_ins = stand_ins(run.dock)
        inbound, outbound = self.dock.sides
        self.whole = Freight(self.dock, (inbound.loads > 0, outbound.loads > 0))
        self.no_sections = [np.zeros((side.n_doors + 1, 2)) for side in self.dock.sides]

    def prove_all(self) -> None:
        """The cheapest bounds come first, in case time runs out."""
        dock, whole, first = self.dock, self.whole, self.stand_ins[0]
        wage = 0.0
        if dock.workers_can_run_out:
            wage = best_wage(lambda w: self._rough(first, w, self.no_sections), dock.cost_ceiling)
        self._prove(self._priced(whole.coarse, first, wage, self.no_sections), wage)
        handling_wage = wage

        whole.find_inequalities(self.run, self.thorough)
        stand_in = max(
            self.stand_ins, key=lambda one: self._rough(one, wage, whole.section_costs(one.lengths))
        )
        sections = whole.section_costs(stand_in.lengths)
        if dock.workers_can_run_out:
            wages = [wage * factor for factor in (1, 0.9, 1.1, 1.25, 1.5, 2)]
            wage = max(wages, key=lambda wage: self._rough(stand_in, wage, sections))
        grid = whole.coarse if self.run.limit_reached else whole.fine
        self._prove(self._priced(grid, stand_in, wage, sections), wage)

        self.run.checkpoint()
        self._prove_in_parts(stand_in, handling_wage)

    def _prove_in_parts(self, stand_in: StandIn, wage: float) -> None:
        """Bound handling and sections apart, where one of them has a better bound of its own."""
        dock = self.dock
        groups = separate_groups(dock.flows)
        limits_trucks = any((side.max_trucks < side.n_trucks).any() for side in dock.sides)
        if len(groups) == 1 and not limits_trucks:
            return

        crossing = self.whole.crossing_cost(stand_in.lengths)
        # Groups that exchange no freight can be split for nothing, which blinds the spectral
        # bound. But each group's own freight must still cross the sections that it spreads over.
        by_group = 0.0
        for members in groups[:_MOST_GROUPS] if len(groups) > 1 else ():
            if not self.run.limit_reached:
                group = Freight(dock, members)
                group.find_inequalities(self.run, self.thorough)
                by_group += group.crossing_cost(stand_in.lengths)
        crossing = max(crossing, by_group)
        self._prove(
            crossing + self._priced(self.whole.coarse, stand_in, wage, self.no_sections), wage
        )

        if limits_trucks and dock.workers_can_run_out:
            wage = best_wage(lambda w: self._handling_by_truck(stand_in, w), dock.cost_ceiling)
            self._prove(crossing + self._handling_by_truck(stand_in, wage), wage)

    def _handling_by_truck(self, stand_in: StandIn, wage: float) -> float:
        """Each truck picks its own door and crew, and pays its share of a full door's wages."""
        total = -wage * self.dock.workers
        for side, terms in zip(self.dock.sides, stand_in.door_terms, strict=True):
            least = np.full(side.n_trucks, np.inf)
            for door in np.flatnonzero(side.max_trucks).tolist():
                self.run.checkpoint()
                crews = np.array(side.crews_at(door))
                costs = np.outer(side.loads, side.rates[door, crews] + terms[door])
                costs += wage * crews / side.max_trucks[door]
                np.minimum(least, costs.min(axis=1), out=least, where=side.usable[:, door])
            total += least.sum()
        return total

    def _priced(
        self, grid: list[DivisibleSide], stand_in: StandIn, wage: float, sections: list[Floats2D]
    ) -> float:
        total = -wage * self.dock.workers
        for number, side in enumerate(self.dock.sides):
            rates = side.rates + stand_in.door_terms[number][:, None]
            total += grid[number].least_cost(rates, wage, sections[number])
        return total

    def _rough(self, stand_in: StandIn, wage: float, sections: list[Floats2D]) -> float:
        """For comparing choices. Out of time, it ends the comparison on the best so far."""
        if self.run.limit_reached:
            return -np.inf
        return self._priced(self.whole.coarse, stand_in, wage, sections)

    def _prove(self, bound: float, wage: float) -> None:
        rounding = 1e-12 * (self.dock.cost_ceiling + wage * self.dock.workers)
        self.run.prove(bound - rounding, SOURCE)
