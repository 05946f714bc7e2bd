"""Which parts run on a day, in what order, and for what share of the time left.

This is the table in docs/clock.md.
"""

import functools
import math
from collections.abc import Sequence

import attrs

from colgen.assignment.bounds.counting import prove_by_counting
from colgen.dock.day import Schedule, day_of
from colgen.dock.numbered import Dock
from colgen.model.objectives import DELAY, TOTAL
from colgen.model.plan import Plan
from colgen.run.ending import Ending
from colgen.run.options import Options
from colgen.run.state import Run
from colgen.scheduling.annealing.heuristic import DayHeuristic
from colgen.scheduling.branch_and_bound import DaySearch, can_search_day
from colgen.scheduling.destructive_bounds import prove_by_propagation, prove_by_shaving
from colgen.scheduling.propagation.propagator import Propagator, can_propagate
from colgen.solver.course import follow_route
from colgen.solver.day_total import Untimed, prove_by_peak_period
from colgen.solver.loading import Loader
from colgen.solver.steps import DAY_KERNELS, WINDOW_KERNELS, Step
from colgen.solver.strategy import Route

DAY_METHODS = ("auto", "heuristic")

_FEW_TRUCKS = 24  # on both sides together: a proof is likely
_TRUCKS_TO_SHAVE = 100  # with more, it seldom ends
_ROUNDS_PER_TRUCK = 100  # before the first try at a proof
_MOST_ROUNDS = 4000
# For choosing among equal plans.
_TIE_SHARE = 0.08  # of the time limit
_LEAST_TIE_SECONDS, _MOST_TIE_SECONDS = 3.0, 60.0


class DayCourse:
    """As `Course`, for a dock on which the order at a door matters."""

    def __init__(self, dock: Dock, method: str, options: Options, loader: Loader):
        self.dock, self._day = dock, day_of(dock)
        self._method, self._options, self._loader = method, options, loader
        self._heuristic = DayHeuristic(dock, self._day, options.seed)
        self._propagator = Propagator(dock, self._day) if can_propagate(dock) else None
        self.route = self._route()

    def follow(self, run: Run, plans: Sequence[Plan] = ()) -> Ending:
        prove_by_counting(run.dock, run.bound)
        run.best.offer_plans(plans)
        if plans and self._loader.ready(run, DAY_KERNELS):
            for start in filter(None, (Schedule.of(self.dock, plan) for plan in plans)):
                self._heuristic.adopt(start, run.best)
        if self.dock.lexicographic_bounds:
            share = 0.5 if self.dock.tie_breakers else 1
            ending = follow_route(self.route, run.allotted(share), self._loader)
            self._break_ties(run)
            return ending

        for_ties = min(_TIE_SHARE * run.clock.seconds_left, _MOST_TIE_SECONDS)
        before_ties = run.allotted(1, run.clock.seconds_left - for_ties)
        ending = follow_route(self.route, before_ties, self._loader)
        if self._options.iterations is None:  # with it, a run must repeat exactly
            run = run.allotted(1, max(for_ties, _LEAST_TIE_SECONDS))
        self._break_ties(run)
        return ending

    def _route(self) -> Route:
        iterations, day = self._options.iterations, self._day
        first_plan = Step(self._heuristic.first_plan, DAY_KERNELS)
        last = Step(functools.partial(self._heuristic.improve, iterations=iterations))
        untimed = Untimed(self._heuristic, self._method, self._loader)
        has_setups_to_count = day.setup.any() and self.dock.has_time_limits
        if (
            self.dock.objective is TOTAL
            and day.deadline.min() == math.inf
            and not has_setups_to_count
        ):
            return [[first_plan, Step(untimed.solve), last]]  # any order will do

        rounds = iterations or min(_ROUNDS_PER_TRUCK * len(day.loads), _MOST_ROUNDS)
        short = Step(functools.partial(self._heuristic.improve, iterations=rounds))
        narrowing, shaving, rush = self._bounds()
        trial, proof = self._searches()
        bounds_total = self.dock.objective is TOTAL and not self.dock.lexicographic_bounds
        steps = [
            narrowing,
            short.given(1 if iterations else 0.06),
            Step(untimed.solve).given(0.1, 30) if bounds_total and self.dock.has_limits else None,
            trial,
            Step(self._meet_due_times).given(0.5),
            shaving,
            rush if bounds_total else None,
            Step(untimed.solve).given(0.8).only_if(lambda: untimed.was_on_time),
            proof,
            last,
        ]
        return [[first_plan], [step for step in steps if step]]

    def _bounds(self) -> Sequence[Step | None]:
        if (propagator := self._propagator) is None:
            return None, None, None
        shaving_share = 0.15 if len(self._day.loads) <= _TRUCKS_TO_SHAVE else 0.02
        return (
            Step(lambda run: prove_by_propagation(run, propagator), WINDOW_KERNELS, 0.1),
            Step(lambda run: prove_by_shaving(run, propagator)).given(shaving_share, 10),
            Step(lambda run: prove_by_peak_period(run, propagator, self._loader)).given(0.08, 30),
        )

    def _searches(self) -> Sequence[Step | None]:
        """A short try, and then one in earnest."""
        if self._propagator is None or self._method != "auto" or not can_search_day(self.dock):
            return None, None
        search = Step(DaySearch(self._propagator).search)
        if len(self._day.loads) > _FEW_TRUCKS:
            return search.given(0.02, 1), None
        return search.given(0.05, 0.5), search.given(
            0.9, 10 if self.dock.lexicographic_bounds else math.inf
        )

    def _meet_due_times(self, run: Run) -> Ending:
        """Where no walk has, they are best met by walks that think of nothing else."""
        if run.best.incumbent or self.dock.objective.allows_lateness:
            return Ending.FINISHED
        dock = attrs.evolve(self.dock, objective=DELAY)
        heuristic = DayHeuristic(dock, day_of(dock), run.options.seed)
        ending = heuristic.improve(run.aside(dock, lambda _: None), run.options.iterations)
        for outcome in heuristic.pool[:1]:
            self._heuristic.adopt(outcome.schedule, run.best)
        return ending

    def _break_ties(self, run: Run) -> None:
        """Go on to the next lexicographic stage, among plans as good as the best."""
        run = attrs.evolve(run, clock=run.clock.heeding_no_gap())
        if (best := run.best.incumbent) is None or run.clock.limit_reached:
            return
        if (dock := self.dock.tie_break(best.verdict)) is None:
            return

        def pass_on(tied: Run) -> None:
            if tied.best.incumbent is not None:
                run.best.offer_plans([tied.best.incumbent.plan])

        course = DayCourse(dock, self._method, run.options, self._loader)
        course.follow(run.aside(dock, pass_on), [best.plan])
