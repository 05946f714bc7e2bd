"""Iterative deepening on cost, as in IDA*.

A pass offers the best of all plans that cost at most a threshold. Thresholds rise, so each pass
that ends proves a bound, and a search needs no plan to start from.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import attrs

from colgen.run.state import Run

_RELATIVE_ERROR = 1e-14


class Pace(NamedTuple):
    """In a search's own unit of work, such as nodes."""

    growth: float  # each pass aims at this many times the work of the last
    negligible_work: int  # a shorter pass says nothing of how work grows


@attrs.frozen
class Deepening:
    run: Run
    source: str
    error: float  # the most by which the search's sums can be off, however cheap the plan
    ceiling: float  # no plan costs more

    def rounding(self, cost: float) -> float:
        """What a comparison near `cost` gives away, so that rounding never prunes a good plan."""
        return self.error + _RELATIVE_ERROR * min(abs(cost), self.ceiling)

    @property
    def last(self) -> float:
        """A pass that has seen every plan up to this cost settles the run."""
        cutoff = min(self.run.best.cutoff, self.ceiling)
        return cutoff + 2 * self.rounding(cutoff)

    def prove(self, threshold: float, by_search: bool = True) -> None:
        """Every plan that costs at most `threshold` has been offered, or one that is no worse."""
        best, bound = self.run.best, threshold - self.rounding(threshold)
        if best.incumbent is not None:
            bound = best.objective if bound >= best.cutoff else bound
        elif bound > self.ceiling:
            bound = math.inf
        self.run.bound.prove(bound, self.source, by_search=by_search)

    def deepen(
        self, make_pass: Callable[[float], int], start: float, step: float, pace: Pace
    ) -> None:
        """Settle the run. `make_pass` returns its work, and may stop short at `last`."""
        threshold, step = start, max(step, self.rounding(start))
        work_before = all_work = 0
        while not self.run.bound.is_settled:
            # A last small step would only repeat the work of the pass before it.
            is_last = threshold + 1.5 * step >= self.last
            threshold = self.last if is_last else threshold + step
            work = make_pass(threshold)
            self.prove(min(threshold, self.last))
            if is_last:
                return
            all_work += work
            if work < pace.negligible_work:
                step *= 1.5
            else:
                # Work is taken to grow exponentially with the threshold, at this rate.
                rate = math.log(max(work / max(work_before, 1), 1.01)) / step
                self._forecast(work / all_work, rate * (self.last - threshold))
                step = min(max(math.log(pace.growth) / rate, step / 2), 3 * step)
            work_before = work

    def _forecast(self, latest_share: float, log_growth: float) -> None:
        """The last pass outweighs those before it. Without a plan, nothing says where it lies."""
        if self.run.best.incumbent is not None and not self.run.bound.is_settled:
            self.run.clock.expect(latest_share * math.exp(min(log_growth, 100)))
