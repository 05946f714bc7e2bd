"""A day without its clock, for the engines that know none. They work on its total.

Their plans count for the day if they can be put in an order that is on time.
"""

import math

from colgen.dock.day import Schedule
from colgen.model.plan import Plan
from colgen.run.features import CLOCK
from colgen.run.relaxation import Relaxation
from colgen.run.state import Run
from colgen.scheduling.dispatching import sequence
from colgen.scheduling.engines import any_order_will_do, day_arrays, day_heuristic
from colgen.scheduling.relaxations import without_clock


class WithoutClock(Relaxation):
    features, note = CLOCK, "applies to the day without its clock"

    def __init__(self, day: Run):
        super().__init__(day, without_clock(day.dock))
        self._is_exact = any_order_will_do(day)
        self._is_on_time = True  # its best plan so far

    def objection(self) -> str | None:
        if self.run.dock.has_limits or self._is_exact:
            return None
        return "needs limits at the doors, without which all trucks would share one"

    @property
    def may_settle(self) -> bool:
        return self._is_exact or (self._is_on_time and self.whole.best.incumbent is not None)

    def _offer(self, plan: Plan) -> None:
        day = self.whole
        day.best.offer_plans([plan])
        if start := Schedule.of(day.dock, plan):
            start = sequence(day.once(day_arrays), start)
            self._is_on_time = day.best.offer_schedule(start) < math.inf
            if (self._is_on_time or day.best.incumbent is None) and not self._is_exact:
                day.once(day_heuristic).adopt(start, day.best)
