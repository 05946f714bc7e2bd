"""Iterative deepening on cost, as in IDA*.

A pass offers the best of all plans that cost at most a threshold. Thresholds rise, so each pass
that ends proves a bound, and a search needs no plan to start from.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import attrs

from colgen.dock.outliers import capped
from colgen.run.budget import Budget
from colgen.run.ending import Ending, Stopped
from colgen.run.state import Run

_RELATIVE_ERROR = 1e-14
_WORTH_A_RESTART = 100  # the factor by which a search's rounding errors would shrink
_SLOWING = 0.65  # the rate at which work grows falls, to about this share of the latest


class _Restart(Exception):
    """A better plan has shown that no good plan uses the largest times."""


def settle(run: Run, search: Callable[[Run, Budget], None]) -> None:
    """Search a dock whose huge times are capped as far as the best plan allows."""
    with Budget(run.clock, run.options) as budget:
        while not run.bound.is_settled:
            with suppress(_Restart):
                search(attrs.evolve(run, dock=capped(run.dock, run.best.objective)), budget)
                if not run.bound.is_settled:
                    raise Stopped(Ending.NUMERICS)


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

    def tightened(self, threshold: float) -> float:
        """In the light of the best plan, which may also make `settle` start the search again."""
        dock = self.run.dock
        if (
            _WORTH_A_RESTART * capped(dock, self.run.best.objective).cost_ceiling
            < dock.cost_ceiling
        ):
            raise _Restart
        return min(threshold, self.last)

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
        turns, work_before = self.run.clock.turns, 0
        while not self.run.bound.is_settled:
            # A last small step would only repeat the work of the pass before it.
            is_last = threshold + 1.5 * step >= self.last
            threshold = self.last if is_last else threshold + step
            began, work = turns.seconds, make_pass(threshold)
            self.prove(min(threshold, self.last))
            if is_last:
                return
            if work < pace.negligible_work:
                step *= 1.5
            else:
                # Work is taken to grow exponentially with the threshold, at this rate.
                rate = math.log(max(work / max(work_before, 1), 1.01)) / step
                if work_before:
                    self._forecast(turns.seconds - began, rate * (self.last - threshold))
                step = min(max(math.log(pace.growth) / rate, step / 2), 3 * step)
            work_before = work

    def _forecast(self, latest_seconds: float, log_growth: float) -> None:
        """The last pass outweighs those before it. Without a plan, nothing says where it lies."""
        if self.run.best.incumbent is not None and not self.run.bound.is_settled:
            self.run.clock.expect(latest_seconds * math.exp(min(_SLOWING * log_growth, 100)))
