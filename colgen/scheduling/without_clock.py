"""The engines for a dock without a clock, at work on a day's total.

Without its clock, a day has more plans at the same costs. So the bounds of that relaxation hold for
the day, and its plans do if they can be put in an order that is on time.
"""

import math

import attrs

from colgen.dock.day import Schedule
from colgen.dock.line import along_line
from colgen.model.plan import Plan
from colgen.run.ending import Ending
from colgen.run.engine import USELESS, Engine, Estimate, Role
from colgen.run.features import CLOCK
from colgen.run.state import Run
from colgen.scheduling.dispatching import sequence
from colgen.scheduling.engines import any_order_will_do, day_arrays, day_heuristic
from colgen.scheduling.relaxations import without_clock

_OPENING_SECONDS = 0.05


class RelaxedDay:
    """The run on the dock without its clock, and what passes between it and the day's run."""

    def __init__(self, day: Run):
        self.day = day
        self.run = attrs.evolve(
            day.aside(along_line(without_clock(day.dock)), self._pass_bound), starts=day.starts
        )
        self.is_exact = any_order_will_do(day)
        self.is_on_time = True  # its best plan so far
        self._passed: Plan | None = None

    def take_plan(self) -> None:
        if (best := self.day.best.incumbent) and best.objective < self.run.best.objective:
            self.run.best.offer_plans([best.plan])
            self._passed = taken.plan if (taken := self.run.best.incumbent) else None

    def pass_plan(self) -> None:
        day, best = self.day, self.run.best.incumbent
        if best is None or best.plan is self._passed:
            return
        self._passed = best.plan
        day.best.offer_plans([best.plan])
        if start := Schedule.of(day.dock, best.plan):
            start = sequence(day.once(day_arrays), start)
            self.is_on_time = day.best.offer_schedule(start) < math.inf
            if (self.is_on_time or day.best.incumbent is None) and not self.is_exact:
                day.once(day_heuristic).adopt(start, day.best)

    def _pass_bound(self, relaxed: Run) -> None:
        self.day.bound.prove(relaxed.bound.value, relaxed.bound.source, by_search=True)


class WithoutClock(Engine):
    """It stands in for an engine of the relaxation, under that one's name."""

    def __init__(self, engine: Engine, relaxation: RelaxedDay):
        super().__init__(engine.run)
        self._engine, self._relaxation = engine, relaxation
        self.name, self.role, self.kernels = engine.name, engine.role, engine.kernels
        self.handles = engine.handles | CLOCK

    @property
    def seconds_per_step(self) -> float:
        return self._engine.seconds_per_step

    def objection(self) -> str | None:
        if not (self.dock.has_limits or self._relaxation.is_exact):
            return "needs limits at the doors, without which all trucks would share one"
        return self._engine.objection()

    def estimate(self) -> Estimate:
        estimate, relaxation = self._engine.estimate(), self._relaxation
        if relaxation.is_exact or (relaxation.is_on_time and relaxation.day.best.incumbent):
            return estimate
        if self.role is not Role.BOUNDS and self.run.best.incumbent:
            return USELESS
        # The day's own plan comes first, and a proof here would be only a bound there.
        first_gain = min(estimate.first_gain, estimate.proof)
        return Estimate(first_gain=_OPENING_SECONDS if estimate.opens else first_gain)

    def work(self, run: Run) -> Ending | None:
        self._relaxation.take_plan()
        return self._engine.work(run)

    def hand_over(self) -> None:
        self._relaxation.pass_plan()
