"""What a search proves once it has offered the best of all plans that cost at most a threshold."""

import math

import attrs

from colgen.run.best import BestBound, BestPlan


@attrs.frozen
class Thresholds:
    best: BestPlan
    bound: BestBound
    source: str
    rounding: float  # the most by which the search's sums can be off

    @property
    def last(self) -> float:
        """A pass that has seen every plan up to this cost settles the run."""
        return min(self.best.cutoff, self.best.dock.cost_ceiling) + 2 * self.rounding

    def prove(self, threshold: float, by_search: bool = True) -> None:
        best, bound = self.best, threshold - self.rounding
        if best.incumbent is not None:
            bound = best.objective if bound >= best.cutoff else bound
        elif bound > best.dock.cost_ceiling:  # above the cost of every conceivable plan
            bound = math.inf
        self.bound.prove(bound, self.source, by_search=by_search)
