"""Where the sweep and the enumeration both start: patterns, a wage, and the packing tables."""

import math

from colgen.arrays import Floats, Ints
from colgen.assignment.exact.patterns.chain import Chain
from colgen.assignment.exact.patterns.packing import Packing, price_workers
from colgen.dock.crews import CrewChooser
from colgen.run.budget import Budget
from colgen.run.state import Run


class PricedDock:
    def __init__(
        self, run: Run, source: str, door_terms: tuple[Floats, Floats], error: float, budget: Budget
    ):
        """`error` is the most by which the search's sums can miss a transfer time."""
        self.run = run
        self._source = source
        self._error = error
        dock = run.dock
        self.chains = [Chain(dock, side, door_terms[side], budget) for side in (0, 1)]
        self.fixed_cost = sum(chain.fixed_cost for chain in self.chains)
        self._ceiling = dock.cost_ceiling + sum(chain.most_extra for chain in self.chains)
        if dock.workers_can_run_out:
            highest_wage = min(self._ceiling, dock.cost_ceiling + run.best.objective)
            self.packing = price_workers(
                self.chains, dock.workers, run.best.objective, highest_wage
            )
        else:
            self.packing = Packing.at(self.chains, wage=0.0, workers=0)
        self.prove(self.packing.bound, by_search=False)

    @property
    def threshold(self) -> float:
        """A search that has seen every plan up to this cost settles the run."""
        cutoff = min(self.run.best.cutoff, self._ceiling)
        return cutoff + 2 * self.rounding(cutoff)

    def rounding(self, cost: float) -> float:
        """What a comparison near `cost` gives away, so that rounding never prunes a good plan."""
        dock, payroll = self.run.dock, self.packing.wage * self.packing.workers
        largest_sum = dock.cost_ceiling + payroll + min(abs(cost), self._ceiling)
        return float(1e-14 * (largest_sum or 1) + self._error * dock.freight)

    def offer(self, doors: list[Ints]) -> None:
        self.run.best.offer(CrewChooser(self.run.dock).solution(doors))

    def prove(self, bound: float, by_search: bool) -> None:
        bound -= self.rounding(bound)
        # A bound above the cost of every conceivable plan shows that there is none.
        beyond_all = bound > self._ceiling
        self.run.bound.prove(math.inf if beyond_all else bound, self._source, by_search=by_search)
