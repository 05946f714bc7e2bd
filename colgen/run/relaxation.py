"""Engines at work on a dock without some of its features, which has more plans at the same costs.

The bounds of such a relaxation hold for the whole problem. Its plans count if they pass the check.
"""

from abc import ABC, abstractmethod

import attrs

from colgen.dock.line import along_line
from colgen.dock.numbered import Dock
from colgen.model.plan import Plan
from colgen.run.ending import Ending
from colgen.run.engine import USELESS, Engine, Estimate, Role
from colgen.run.state import Run

_OPENING_SECONDS = 0.05


class Relaxation(ABC):
    """The run on the relaxed dock, and what passes between it and the whole run."""

    features: frozenset[str]  # those that it leaves out
    note: str  # on an engine that works on it
    promise = 0.0  # as in `Estimate`, of a bound from it

    def __init__(self, whole: Run, relaxed: Dock):
        self.whole = whole
        aside = whole.aside(along_line(relaxed), self._pass_bound)
        self.run = attrs.evolve(aside, starts=whole.starts)
        self._passed: Plan | None = None

    def objection(self) -> str | None:
        return None

    @property
    @abstractmethod
    def may_settle(self) -> bool:
        """Whether a proof here may still be one for the whole run."""

    @abstractmethod
    def _offer(self, plan: Plan) -> None:
        """Give the whole run what it can use of a plan that is new here."""

    def take_plan(self) -> None:
        if (best := self.whole.best.incumbent) and best.objective < self.run.best.objective:
            self.run.best.offer_plans([best.plan])
            self._passed = taken.plan if (taken := self.run.best.incumbent) else None

    def pass_plan(self) -> None:
        if (best := self.run.best.incumbent) and best.plan is not self._passed:
            self._passed = best.plan
            self._offer(best.plan)

    def _pass_bound(self, relaxed: Run) -> None:
        self.whole.bound.prove(relaxed.bound.value, relaxed.bound.source, by_search=True)


class Relaxed(Engine):
    """It stands in for an engine of a relaxation, under that one's name."""

    def __init__(self, engine: Engine, relaxation: Relaxation):
        super().__init__(engine.run)
        self._engine, self._relaxation = engine, relaxation
        self.name, self.role, self.kernels = engine.name, engine.role, engine.kernels
        self.handles = engine.handles | relaxation.features

    @property
    def seconds_per_step(self) -> float:
        return self._engine.seconds_per_step

    def objection(self) -> str | None:
        return self._relaxation.objection() or self._engine.objection()

    def estimate(self) -> Estimate:
        estimate, relaxation = self._engine.estimate(), self._relaxation
        if relaxation.may_settle:
            return estimate
        if self.role is not Role.BOUNDS and self.run.best.incumbent:
            return USELESS
        # The whole run's own plan comes first, and a proof here would be only a bound there.
        first_gain = min(estimate.first_gain, estimate.proof)
        first_gain = _OPENING_SECONDS if estimate.opens else first_gain
        return Estimate(first_gain=first_gain, promise=relaxation.promise)

    def work(self, run: Run) -> Ending | None:
        self._relaxation.take_plan()
        return self._engine.work(run)

    def hand_over(self) -> None:
        self._relaxation.pass_plan()
