"""A bound for linear docks of any size, as if freight were divisible.

Any wage, and any prices for the doors' room, give one. Sinkhorn's iteration finds good prices.
"""

import attrs
import numpy as np

from colgen.arrays import Floats, Floats2D
from colgen.assignment.exact.generalised.linear_transfer import LinearTransfer
from colgen.dock.side import DockSide
from colgen.run.clock import Clock
from colgen.run.state import Run

SOURCE = "the transport bound"

_BLURS = np.geomspace(1, 3e-3, 120)  # relative to what a truck typically loses at another door
_WAGE_ROUNDS = 8
_ROUNDING = 1e-12


def prove_transport_bound(run: Run, transfer: LinearTransfer) -> None:
    dock = run.dock
    if dock.freight == 0:
        return
    run.journal.enter("transport bound")
    sides = [_Side.of(side, costs) for side, costs in zip(dock.sides, transfer, strict=True)]
    wage, low, high = 0.0, 0.0, np.inf
    for _ in range(_WAGE_ROUNDS):
        bounds, hired = zip(*(side.price(wage, run.clock) for side in sides), strict=True)
        run.bound.prove(sum(bounds) - wage * dock.workers * (1 + _ROUNDING), SOURCE)
        low, high = (wage, high) if sum(hired) > dock.workers else (low, wage)
        if high == 0:
            return
        # A first guess: a worker saves a tenth of the time that there is to each.
        wage = (low + high) / 2 if high < np.inf else 3 * wage or sum(bounds) / dock.workers / 10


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

    def price(self, wage: float, clock: Clock) -> tuple[float, float]:
        """A bound on the side's time and payroll, and the workers that it hires."""
        # Each unit of freight pays its share of a full door's payroll.
        rates = self.rates + wage * np.arange(self.rates.shape[1]) / self.full_by_crew
        per_unit = self.per_unit + rates.min(axis=1)
        regrets = per_unit - per_unit.min(axis=1, keepdims=True)
        regrets = regrets[(regrets > 0) & (regrets < np.inf)]
        prices = np.zeros(len(self.full))
        for blur in _BLURS * np.median(regrets) if len(regrets) else [1.0]:
            clock.checkpoint()
            priced = per_unit + prices
            shares = np.exp(((priced.min(axis=1, keepdims=True) - priced) / blur).clip(min=-60))
            fill = (self.loads / shares.sum(axis=1)) @ shares / self.full
            prices = (prices + blur * np.log(1e-3 + 0.999 * fill)).clip(min=0)
        paid = self.loads @ (per_unit + prices).min(axis=1)
        crews = rates.argmin(axis=1)
        hired = (fill * self.full / self.full_by_crew[np.arange(len(crews)), crews]) @ crews
        return paid * (1 - _ROUNDING) - prices @ self.full, hired
