"""What the solver for a dock without a clock can do for a day's total time."""

import math

import attrs

from colgen.assignment.bounds.counting import prove_by_counting
from colgen.dock.day import Schedule
from colgen.run.ending import Ending, part
from colgen.run.state import Run
from colgen.scheduling.annealing.heuristic import DayHeuristic
from colgen.scheduling.destructive_bounds import SOURCE
from colgen.scheduling.dispatching import dispatch
from colgen.scheduling.propagation.propagator import Propagator
from colgen.scheduling.relaxations import peak_period_relaxation, without_clock
from colgen.solver.course import Course, follow_route
from colgen.solver.loading import Loader
from colgen.solver.reach import Reach
from colgen.solver.steps import Steps


class Untimed:
    """The day without its clock. Its bounds hold for the day, and its plans if they are on time."""

    def __init__(self, heuristic: DayHeuristic, method: str, loader: Loader):
        self._heuristic, self._method, self._loader = heuristic, method, loader
        self.was_on_time = False  # its best plan, when it last ran

    def solve(self, run: Run) -> Ending:
        options = attrs.evolve(run.options, time_limit=run.clock.seconds_left)
        course = Course(without_clock(run.dock), self._method, options, self._loader)

        def pass_on(untimed: Run) -> None:
            run.bound.prove(untimed.bound.value, untimed.bound.source, by_search=True)
            if (best := untimed.best.incumbent) and best.objective < run.best.objective:
                run.best.offer_plans([best.plan])

        untimed = attrs.evolve(run, options=options).aside(course.dock, pass_on)
        ending = course.follow(untimed, [run.best.incumbent.plan] if run.best.incumbent else [])
        if (best := untimed.best.incumbent) and (start := Schedule.of(run.dock, best.plan)):
            start = dispatch(self._heuristic.day, start.door_of, start.crews)
            self.was_on_time = run.best.offer_schedule(start) < math.inf
            if self.was_on_time or not self._heuristic.pool:
                self._heuristic.adopt(start, run.best)
        return ending


@part
def prove_by_peak_period(run: Run, propagator: Propagator, loader: Loader) -> None:
    node = propagator.root()
    if not propagator.propagate(node, math.inf):
        return run.bound.prove(math.inf, SOURCE)
    dock, rest = peak_period_relaxation(propagator, node, run.clock)
    rush = run.aside(dock, lambda rush: run.bound.prove(rush.bound.value + rest, rush.bound.source))
    prove_by_counting(dock, rush.bound)
    follow_route([[Steps(Reach(dock, None, run.options)).section_bound(True)]], rush, loader)
