"""The heuristic for a day: where its annealing runs start."""

import numpy as np

from colgen.assignment.local_search.generations import REHEAT, Generations, Threads
from colgen.dock.day import Day, Schedule
from colgen.dock.numbered import Dock
from colgen.run.best import BestPlan
from colgen.run.ending import Stopped
from colgen.run.state import Run
from colgen.scheduling.annealing.annealer import Annealer, DayOutcome
from colgen.scheduling.dispatching import dispatch, sequence

_LANES_IN_A_SHORT_WALK = 1_000_000
_GENERATIONS = 4  # a few long walks do better than many short ones
_LONG_WALK = 10_000


class DayHeuristic(Generations[DayOutcome]):
    def __init__(self, dock: Dock, day: Day, seed: int):
        size = len(day.loads) + len(day.arc_freight)
        super().__init__(dock, seed, int(np.clip(_LANES_IN_A_SHORT_WALK // size, 2, 200)))
        self.day, self.annealer = day, Annealer(dock, day)
        self._starts: list[Schedule] = []
        self._has_dispatched = False

    def improve(self, run: Run, iterations: int | None = None) -> None:
        """It first offers the dispatched schedules, so that a large day has a plan at once."""
        # In a later lexicographic stage, they would seldom be as good as the plan that it is given.
        if not (self._has_dispatched or (self._starts and self.dock.lexicographic_bounds)):
            try:
                for schedule in dispatch(self.day, run.clock.checkpoint):
                    run.best.offer_schedule(schedule)
            except Stopped:
                return
            self._starts.insert(0, schedule)
            self._has_dispatched = True
        super().improve(run, iterations)

    def adopt(self, schedule: Schedule, best: BestPlan) -> None:
        """New walks may start here, even if it breaks limits. If not, it joins the pool."""
        if not self.day.usable[np.arange(len(schedule.door_of)), schedule.door_of].all():
            schedule = sequence(self.day, schedule)
        self._starts.append(schedule)
        self._admit(self.annealer.anneal(schedule, 0, 1, self.random, lambda: True), None, best)

    def _full_length(self, planned: float) -> float:
        return max(min(planned / _GENERATIONS, _LONG_WALK), len(self.day.loads) ** 2 / 10)

    def _generation(self, executor: Threads, parents: list[DayOutcome | None], rounds: int) -> None:
        walks = []
        for parent, random in zip(parents, self.random.spawn(len(parents)), strict=True):
            if parent is None:
                start, heat = self._starts[random.integers(len(self._starts))], 1.0
            else:
                start, heat = parent.schedule, random.uniform(*REHEAT)
            walk = executor.submit(
                self.annealer.anneal, start, heat, rounds, random, executor.must_stop
            )
            if self.dock.rules:
                walk.result()  # the caller's code is never run on two threads at once
            walks.append(walk)
        for parent, walk in zip(parents, walks, strict=True):
            self._admit(walk.result(), parent, executor.run.best)

    def _admit(self, outcome: DayOutcome | None, parent: DayOutcome | None, best: BestPlan) -> None:
        if outcome is not None:
            if outcome.cost < best.objective:
                outcome = outcome._replace(cost=best.offer_schedule(outcome.schedule))
            self._keep(outcome, parent)
