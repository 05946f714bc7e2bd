"""What a search proves once it has offered the best of all plans that cost at most a threshold."""

import math

import attrs

from colgen.run.state import Run


@attrs.frozen
class Thresholds:
    run: Run
    source: str
    rounding: float  # the most by which the search's sums can be off

    @property
    def last(self) -> float:
        """A pass that has seen every plan up to this cost settles the run."""
        return min(self.run.cutoff, self.run.dock.cost_ceiling) + 2 * self.rounding

    def prove(self, threshold: float, by_search: bool = True) -> None:
        run, bound = self.run, threshold - self.rounding
        if run.incumbent is not None:
            bound = run.objective if bound >= run.cutoff else bound
        elif bound > run.dock.cost_ceiling:  # above the cost of every conceivable plan
            bound = math.inf
        run.prove(bound, self.source, by_search=by_search)
