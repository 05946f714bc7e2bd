"""The heuristic for a day: where its annealing runs start."""

import numpy as np

from colgen.assignment.local_search.generations import REHEAT, Generations, Threads
from colgen.dock.day import Day, Schedule
from colgen.dock.numbered import Dock
from colgen.run.best import BestPlan
from colgen.run.ending import Stopped
from colgen.run.state import Run
from colgen.scheduling.annealing.annealer import DayAnnealer, DayOutcome
from colgen.scheduling.dispatching import dispatch, sequence

_LANES_IN_A_SHORT_RUN = 1_000_000  # other engines wait for the end of a run
_SHORT_QUEUE = 5  # in jobs. A move times its doors again, so it takes longer with more
_GENERATIONS = 4  # a few long runs do better than many short ones
_LONG_RUN = 10_000


class DayHeuristic(Generations[DayOutcome]):
    def __init__(self, dock: Dock, day: Day, seed: int):
        size = len(day.loads) + len(day.arc_freight)
        work = size * max(1, len(day.loads) / len(day.capacity) / _SHORT_QUEUE)
        super().__init__(dock, seed, int(np.clip(_LANES_IN_A_SHORT_RUN // work, 2, 200)))
        self.day, self.annealer = day, DayAnnealer(dock, day)
        self.dispatched: Schedule | None = None  # the least tardy, by list scheduling
        self._adopted: list[Schedule] = []

    def improve(self, run: Run, iterations: int | None = None) -> None:
        """It first offers the dispatched schedules, so that a large day has a plan at once."""

        def heed_limits() -> None:
            """It does not pause, or the next engine would dispatch the same day again."""
            if limit := run.clock.limit_reached:
                raise Stopped(limit)

        # In a later lexicographic stage, they would seldom be as good as the plan that it is given.
        if not (self.dispatched or (self._adopted and self.dock.lexicographic_bounds)):
            try:
                for schedule in dispatch(self.day, heed_limits):
                    self.dispatched = schedule
                    run.best.offer_schedule(schedule)
            except Stopped:
                return
        super().improve(run, iterations)

    def adopt(self, schedule: Schedule, best: BestPlan) -> None:
        """New runs may start here, even if it breaks limits. If not, it joins the pool."""
        if not self.day.usable[np.arange(len(schedule.door_of)), schedule.door_of].all():
            schedule = sequence(self.day, schedule)
        self._adopted.append(schedule)
        self._admit(self.annealer.anneal(schedule, 0, 1, self.random, lambda: True), None, best)

    def _full_length(self, planned: float) -> float:
        return max(min(planned / _GENERATIONS, _LONG_RUN), len(self.day.loads) ** 2 / 10)

    def _generation(self, executor: Threads, parents: list[DayOutcome | None], rounds: int) -> None:
        starts, outcomes = [*filter(None, [self.dispatched]), *self._adopted], []
        for parent, random in zip(parents, self.random.spawn(len(parents)), strict=True):
            if parent is None:
                start, temperature_share = starts[random.integers(len(starts))], 1.0
            else:
                start, temperature_share = parent.schedule, random.uniform(*REHEAT)
            outcome = executor.submit(
                self.annealer.anneal, start, temperature_share, rounds, random, executor.must_stop
            )
            if self.dock.rules:
                outcome.result()  # the caller's code is never run on two threads at once
            outcomes.append(outcome)
        for parent, outcome in zip(parents, outcomes, strict=True):
            self._admit(outcome.result(), parent, executor.run.best)

    def _admit(self, outcome: DayOutcome | None, parent: DayOutcome | None, best: BestPlan) -> None:
        if outcome is not None:
            if outcome.cost < best.objective:
                outcome = outcome._replace(cost=best.offer_schedule(outcome.schedule))
            self._keep(outcome, parent)
