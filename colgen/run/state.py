"""`Run`, which ties the objects of one run together."""

import math
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import attrs

from colgen.dock.numbered import Dock
from colgen.model.plan import Plan
from colgen.model.progress import Progress
from colgen.run.best import BestBound, BestPlan
from colgen.run.clock import Clock, Stopwatch
from colgen.run.ending import Ending
from colgen.run.journal import Counters, Journal
from colgen.run.options import Options
from colgen.run.request import StopSwitch

T = TypeVar("T")


@attrs.frozen
class Run:
    dock: Dock
    options: Options
    clock: Clock
    best: BestPlan
    bound: BestBound
    counters: Counters
    journal: Journal
    starts: Sequence[Plan] = ()  # for the heuristic. Each has a cost, but may break a rule
    _shared: dict[object, Any] = attrs.field(factory=dict)

    @classmethod
    def start(
        cls,
        dock: Dock,
        options: Options,
        stop: StopSwitch | None = None,
        seconds_spent: float = 0.0,
    ) -> "Run":
        switch = stop or StopSwitch()
        journal = Journal(lambda: run.progress(), options.progress, switch)
        best = BestPlan(dock, journal.improved)
        bound = BestBound(best, journal.improved)

        def other_limit() -> Ending | None:
            journal.call_if_due()
            is_close = options.gap and best.objective <= bound.value * (1 + options.gap / 100)
            return switch.cause or (Ending.GAP if is_close else None)

        clock = Clock(Stopwatch(seconds_spent), options.time_limit, other_limit)
        run = cls(dock, options, clock, best, bound, Counters(), journal)
        return run

    def allotted(self, seconds: float) -> "Run":
        """The same run, for work that must end within so many seconds."""
        return attrs.evolve(self, clock=self.clock.allotted(seconds))

    def once(self, make: Callable[["Run"], T]) -> T:
        """What several engines share, such as the heuristic's pool. The first to ask makes it."""
        if make not in self._shared:
            self._shared[make] = make(self)
        made: T = self._shared[make]
        return made

    def aside(self, dock: Dock, on_improvement: Callable[["Run"], object]) -> "Run":
        """A run on another dock, with its own plan and bound, and this one's clock and counters."""

        def improved() -> None:
            on_improvement(run)

        best = BestPlan(dock, improved)
        run = attrs.evolve(self, dock=dock, best=best, bound=BestBound(best, improved), shared={})
        return run

    def progress(self) -> Progress:
        objective = self.best.objective
        return Progress(
            seconds=self.clock.seconds,
            phase=self.journal.phase,
            objective=finite(objective),
            bound=finite(objective if self.bound.is_settled else self.bound.value),
            columns=self.counters.columns,
            nodes=self.counters.nodes,
        )


def finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
