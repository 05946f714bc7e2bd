"""Which parts run on a day, in what order, and for what share of the time left.

This is the table in docs/clock.md.
"""

import functools
import math
from collections.abc import Sequence

import attrs

from colgen.bounding.counting import prove_by_counting
from colgen.bounding.windows.narrowing import Narrower, can_narrow
from colgen.bounding.windows.refuting import prove_by_narrowing, prove_by_shaving
from colgen.bounding.windows.relaxation import without_clock
from colgen.dock.day import Schedule, day_of
from colgen.dock.infeasibility import obvious_obstacle
from colgen.dock.numbered import Dock
from colgen.exact.day_search import DaySearch, can_search_day
from colgen.heuristic.day.dispatch import dispatch
from colgen.heuristic.day.pool import DayHeuristic
from colgen.problem.plan import Plan
from colgen.run.ending import Ending
from colgen.run.options import Options
from colgen.run.state import Run
from colgen.solver.course import Course, follow_route
from colgen.solver.loading import Loader
from colgen.solver.steps import DAY_KERNELS, WINDOW_KERNELS, Step
from colgen.solver.strategy import Route

DAY_METHODS = ("auto", "heuristic")

_FEW_TRUCKS = 24  # on both sides together: a proof is likely
_ROUNDS_PER_TRUCK = 100  # before the first try at a proof
_MOST_ROUNDS = 4000
# For choosing among equal plans: a share of the time limit, or after a proof at least so long.
_TIE_SHARE = 0.08
_TIE_SECONDS = (3.0, 60.0)


class DayCourse:
    """As `Course`, for a dock on which the order at a door matters."""

    def __init__(self, dock: Dock, method: str, options: Options, loader: Loader):
        self.dock, self._day = dock, day_of(dock)
        self._method, self._options, self._loader = method, options, loader
        self._heuristic = DayHeuristic(dock, self._day, options.seed)
        self._narrower = Narrower(dock, self._day) if can_narrow(dock) else None
        self.route = self._route()

    def follow(self, run: Run, plans: Sequence[Plan] = ()) -> Ending:
        prove_by_counting(run.dock, run.bound)
        run.best.offer_plans(plans)
        if plans and self._loader.ready(run, DAY_KERNELS):
            for start in filter(None, (Schedule.of(self.dock, plan) for plan in plans)):
                self._heuristic.adopt(start, run.best)
        if self.dock.tied_in is not None:
            return follow_route(self.route, run, self._loader)

        for_ties = min(_TIE_SHARE * run.clock.seconds_left, _TIE_SECONDS[1])
        ending = follow_route(
            self.route, run.allotted(1, run.clock.seconds_left - for_ties), self._loader
        )
        self._break_ties(run.allotted(1, max(for_ties, _TIE_SECONDS[0])))
        return ending

    def _route(self) -> Route:
        first_plan = Step(self._heuristic.first_plan, DAY_KERNELS)
        last = Step(functools.partial(self._heuristic.improve, iterations=self._options.iterations))
        untimed = Step(self._solve_without_clock)
        if self.dock.objective == "total" and self._any_order_will_do:
            return [[first_plan, untimed], [last]]

        n_trucks, narrower = len(self._day.loads), self._narrower
        rounds = self._options.iterations or min(_ROUNDS_PER_TRUCK * n_trucks, _MOST_ROUNDS)
        short = Step(functools.partial(self._heuristic.improve, iterations=rounds))
        opening = [short.given(1 if self._options.iterations else 0.08)]
        later = [Step(self._meet_due_times).given(0.5)]
        if narrower is not None:
            opening.insert(
                0, Step(lambda run: prove_by_narrowing(run, narrower), WINDOW_KERNELS, 0.1)
            )
            later.append(Step(lambda run: prove_by_shaving(run, narrower)).given(0.05, 10))
        if narrower is not None and self._method == "auto" and can_search_day(self.dock):
            search = Step(DaySearch(narrower).search)
            opening.append(
                search.given(0.3, 3) if n_trucks <= _FEW_TRUCKS else search.given(0.03, 1)
            )
            proof = [search.given(0.8)] if n_trucks <= _FEW_TRUCKS else []
        else:
            proof = []
        if self.dock.objective == "total" and self.dock.tied_in is None:
            later.append(untimed.given(0.12, 30))
        return [[first_plan], [*opening, *later, *proof, last]]

    @property
    def _any_order_will_do(self) -> bool:
        day = self._day
        return day.due.min() == math.inf and not (day.setup.any() and self.dock.has_time_limits)

    def _solve_without_clock(self, run: Run) -> Ending:
        """Its bounds hold for the day, and its plan is a start."""
        dock = without_clock(self.dock, self._day, self._narrower)
        if obvious_obstacle(dock):
            run.bound.prove(math.inf, "counting")
            return Ending.FINISHED
        options = attrs.evolve(run.options, time_limit=run.clock.seconds_left)
        course = Course(dock, self._method, options, self._loader)

        def pass_on(untimed: Run) -> None:
            run.bound.prove(untimed.bound.value, untimed.bound.source, by_search=True)
            if self._any_order_will_do and untimed.best.objective < run.best.objective:
                run.best.offer_plans(
                    [untimed.best.incumbent.plan] if untimed.best.incumbent else []
                )

        untimed = attrs.evolve(run, options=options).aside(course.dock, pass_on)
        ending = course.follow(untimed, [run.best.incumbent.plan] if run.best.incumbent else [])
        if untimed.best.incumbent and (
            start := Schedule.of(self.dock, untimed.best.incumbent.plan)
        ):
            start = dispatch(self._day, start.door_of, start.crews)
            run.best.offer_schedule(start)
            self._heuristic.adopt(start, run.best)
        return ending

    def _meet_due_times(self, run: Run) -> Ending:
        """Where no walk has, they are best met by walks that think of nothing else."""
        if run.best.incumbent or self.dock.objective == "delay":
            return Ending.FINISHED
        dock = attrs.evolve(self.dock, objective="delay")
        heuristic = DayHeuristic(dock, day_of(dock), run.options.seed)
        ending = heuristic.improve(run.aside(dock, lambda _: None), run.options.iterations)
        for outcome in heuristic.pool[:1]:
            self._heuristic.adopt(outcome.schedule, run.best)
        return ending

    def _break_ties(self, run: Run) -> None:
        """Seek the least total among plans as good as the best, or else the earliest finish."""
        run = attrs.evolve(run, clock=run.clock.heeding_no_gap())
        if (best := run.best.incumbent) is None or run.clock.limit_reached:
            return
        second = "finish" if self.dock.objective == "total" else "total"
        dock = attrs.evolve(
            self.dock, objective=second, tied_in=(self.dock.objective, best.objective)
        )

        def pass_on(tied: Run) -> None:
            if tied.best.incumbent is not None:
                run.best.offer_plans([tied.best.incumbent.plan])

        course = DayCourse(dock, self._method, run.options, self._loader)
        course.follow(run.aside(dock, pass_on), [best.plan])
