"""A bound for linear docks of any size, as if freight were divisible.

Any wage, and any prices for the doors' room, give one. Sinkhorn's iteration finds good prices.
"""

import attrs
import numpy as np

from colgen.arrays import Floats, Floats2D
from colgen.assignment.exact.generalised.linear_transfer import LinearTransfer
from colgen.assignment.exact.sinkhorn import door_prices
from colgen.dock.outliers import without_outliers
from colgen.dock.side import DockSide
from colgen.dock.wage import best_wage
from colgen.run.clock import Clock
from colgen.run.state import Run

SOURCE = "the transport bound"

_WAGE_PRECISION = 0.1
_ROUGH_STRIDE = 3  # rough prices are enough to compare wages
_ROUNDING = 1e-12


def prove_transport_bound(run: Run, transfer: LinearTransfer) -> None:
    dock = run.dock
    if dock.freight == 0:
        return
    run.journal.enter("transport bound")
    sides = [_Side.of(side, costs) for side, costs in zip(dock.sides, transfer, strict=True)]

    def prove_at(wage: float, stride: int = _ROUGH_STRIDE) -> float:
        payroll = wage * dock.workers * (1 + _ROUNDING)
        bound = sum(side.least_cost(wage, run.clock, stride) for side in sides) - payroll
        run.bound.prove(bound, SOURCE)
        return bound

    ceiling = without_outliers(dock).cost_ceiling / dock.workers if dock.workers_can_run_out else 0
    prove_at(best_wage(prove_at, ceiling, _WAGE_PRECISION), stride=1)


@attrs.frozen(eq=False)
class _Side:
    """Only the trucks that have freight, and the doors that they can use."""

    loads: Floats
    per_unit: Floats2D  # [truck, door]: transfer time
    rates: Floats2D
    full: Floats  # by door: the most load that it can get
    full_by_crew: Floats2D  # never 0

    @classmethod
    def of(cls, side: DockSide, costs: Floats2D) -> "_Side":
        trucks = side.loads > 0
        full = np.minimum(side.limit, side.loads @ side.usable) * (1 + _ROUNDING)
        costs = np.where(side.usable, costs, np.inf)[np.ix_(trucks, full > 0)]
        loads = side.loads[trucks]
        by_crew = np.minimum(full[:, None], side.crew_limit * (1 + _ROUNDING))
        rates = np.where(by_crew > 0, side.rates, np.inf)
        by_door = rates, full, np.where(by_crew > 0, by_crew, np.inf)
        return cls(loads, costs / loads[:, None], *(array[full > 0] for array in by_door))

    def least_cost(self, wage: float, clock: Clock, stride: int) -> float:
        """A bound on the side's time and payroll."""
        # Each unit of freight pays its share of a full door's payroll.
        rates = self.rates + wage * np.arange(self.rates.shape[1]) / self.full_by_crew
        per_unit = self.per_unit + rates.min(axis=1)
        prices = door_prices(per_unit, self.loads, self.full, clock.checkpoint, stride)
        paid = self.loads @ (per_unit + prices).min(axis=1)
        return float(paid * (1 - _ROUNDING) - prices @ self.full)
