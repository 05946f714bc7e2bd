"""`Run`, which ties the objects of one run together. It has no state of its own."""

import math
from collections.abc import Callable

import attrs

from colgen.dock.numbered import Dock
from colgen.model.progress import Progress
from colgen.run.best import BestBound, BestPlan
from colgen.run.clock import Clock, Stopwatch
from colgen.run.ending import Ending
from colgen.run.journal import Counters, Journal
from colgen.run.options import Options
from colgen.run.request import StopSwitch

_MOST_START_UP = 0.1  # of the time limit


@attrs.frozen
class Run:
    dock: Dock
    options: Options
    clock: Clock
    best: BestPlan
    bound: BestBound
    counters: Counters
    journal: Journal

    @classmethod
    def start(
        cls,
        dock: Dock,
        options: Options,
        stop: StopSwitch | None = None,
        start_up: float = 0.0,
        seconds_spent: float = 0.0,
    ) -> "Run":
        """`start_up` seconds come off the time limit, as far as that leaves most of it."""
        switch = stop or StopSwitch()
        journal = Journal(lambda: run.progress(), options.progress, switch)
        best = BestPlan(dock, journal.improved)
        bound = BestBound(best, journal.improved)

        def other_limit() -> Ending | None:
            journal.call_if_due()
            is_close = options.gap and best.objective <= bound.value * (1 + options.gap / 100)
            return switch.cause or (Ending.GAP if is_close else None)

        deadline = options.time_limit - min(start_up, _MOST_START_UP * options.time_limit)
        clock = Clock(Stopwatch(seconds_spent), deadline, other_limit)
        run = cls(dock, options, clock, best, bound, Counters(), journal)
        return run

    def allotted(self, share: float = 1.0, most_seconds: float = math.inf) -> "Run":
        """The same run, for a part that gets a share of the time left."""
        return attrs.evolve(self, clock=self.clock.allotted(share, most_seconds))

    def aside(self, dock: Dock, on_improvement: Callable[["Run"], object]) -> "Run":
        """A run on another dock, with its own plan and bound, and this one's clock and counters."""

        def improved() -> None:
            on_improvement(run)

        best = BestPlan(dock, improved)
        run = attrs.evolve(self, dock=dock, best=best, bound=BestBound(best, improved))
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
