"""Costs in the range that SCIP's absolute tolerances suit, and how far its bounds then hold."""

import math

import attrs
import numpy as np

from colgen.arrays import Floats
from colgen.run.state import Run

_LEAST_OBJECTIVE, _MOST_OBJECTIVE = 2.0**12, 2.0**20
_LARGEST_COST = 2.0**26
# A lane this much smaller than the others in its row would vanish in the LP's tolerance.
WIDEST_SPREAD = 1e4
# SCIP takes a reduced cost of −1e-7 for 0, and a variable may reach 2¹⁴. That decides only a
# bound far below the range, which is made of such costs, and so gives up more.
_BOUND_ERROR, _SMALL_BOUND, _SMALL_BOUND_ERROR = 2e-5, 2.0**8, 1e-2


@attrs.frozen
class Scaling:
    """SCIP's objective is the total time × `factor`."""

    factor: float = 1.0
    largest_cost: float = math.inf  # in units of time

    @classmethod
    def around(cls, optimum: float) -> "Scaling":
        """For a guess at the optimum. The factor is a power of two, which rounds nothing."""
        factor = 1.0
        if optimum > 0 and not _LEAST_OBJECTIVE <= optimum <= _MOST_OBJECTIVE:
            middle = math.log2(_LEAST_OBJECTIVE * _MOST_OBJECTIVE) / 2
            factor = 2.0 ** min(round(middle - math.log2(optimum)), 1000)
        return cls(factor, _LARGEST_COST / factor)

    @classmethod
    def of_costs(cls, costs: list[float]) -> "Scaling":
        """Without a guess: the least cost is then in range, unless the largest would pass it."""
        positive = [cost for cost in costs if cost > 0] or [_SMALL_BOUND]
        factor = min(_SMALL_BOUND / min(positive), _MOST_OBJECTIVE / max(positive))
        return cls(2.0 ** math.ceil(min(math.log2(factor), 1000)))

    def costs(self, times: Floats | float, least_value: float = 1.0) -> Floats:
        """For variables that every plan sets to 0, or to at least `least_value`.

        A cost that no good plan can pay is capped. That only lowers costs, so bounds stay valid.
        """
        cap = self.largest_cost / min(max(least_value, 1 / WIDEST_SPREAD), 1.0)
        return np.minimum(times, cap) * self.factor

    def bound(self, scaled: float, cutoff: float = math.inf) -> float:
        """What a solver's bound proves, in a search for plans that take less than `cutoff`."""
        if (least := min(scaled, cutoff * self.factor)) < _SMALL_BOUND:
            return (least - _SMALL_BOUND_ERROR) / self.factor
        return min((scaled - _BOUND_ERROR) / self.factor, cutoff)

    def suits(self, time: float) -> bool:
        scaled = time * self.factor
        return not (0 < scaled < _LEAST_OBJECTIVE / 2 or 2 * _MOST_OBJECTIVE < scaled < math.inf)


def likely_optimum(run: Run) -> float:
    """The best plan's cost. Without one, a guess from below, which no barred route can spoil."""
    if run.best.incumbent is not None:
        return run.best.objective
    if 0 < run.bound.value < math.inf:
        return run.bound.value
    dock = run.dock
    per_unit = np.concatenate([dock.transfer, *(side.rates for side in dock.sides)], axis=None)
    positive = per_unit[(per_unit > 0) & (per_unit < np.inf)]
    return dock.freight * float(positive.min()) if positive.size else 0.0
