"""A run's best plan and best bound. Any thread may offer or prove."""

import math
import threading
from collections.abc import Callable, Sequence

import attrs

from colgen.dock.day import Schedule
from colgen.dock.numbered import Dock, Solution
from colgen.dock.symmetry import nearer_image
from colgen.model.checking import Verdict, check, check_untimed
from colgen.model.plan import Plan
from colgen.model.result import OPTIMALITY_TOLERANCE
from colgen.model.timetable import DUE_MARGIN

# Searches prune far more finely than "optimal" needs, which leaves room for their rounding errors.
_PRUNING_TOLERANCE = OPTIMALITY_TOLERANCE / 100
# Objectives this close differ only by rounding, or by the margin on due times.
_TIE_TOLERANCE = 2e-9


@attrs.frozen
class Incumbent:
    solution: Solution
    plan: Plan
    verdict: Verdict  # with a timetable only where the dock is timed
    objective: float


class BestPlan:
    """The one way in for a plan, and it leads through the check."""

    def __init__(self, dock: Dock, on_improvement: Callable[[], None]):
        self.dock = dock
        self.incumbent: Incumbent | None = None
        self._on_improvement = on_improvement
        self._lock = threading.Lock()

    @property
    def objective(self) -> float:
        return math.inf if self.incumbent is None else self.incumbent.objective

    @property
    def cutoff(self) -> float:
        """Plans that cost more than this may be ignored: none of them beats the incumbent."""
        if self.incumbent is None:
            return math.inf
        least_saving = self.objective * _PRUNING_TOLERANCE
        if self.dock.has_whole_costs:
            least_saving = max(least_saving, 0.9)
        return self.objective - least_saving

    def offer(
        self, solution: Solution, in_order: Plan | None = None, own: float | None = None
    ) -> float:
        """Keep `solution` if it is the best yet. Return its cost, or infinity if it is invalid.

        On a timed dock, `in_order` is the same plan with its order at each door. `own` is its
        cost in a formulation that states another problem.
        """
        dock = self.dock
        plan = in_order if in_order and dock.is_timed else dock.plan(solution)
        if dock.is_timed:
            verdict = check(dock.instance, plan, dock.rules, objective=dock.first_objective.name)
        else:
            verdict = check_untimed(dock.instance, plan, dock.rules)
        if not (verdict.feasible and dock.fixings.allow(plan) and dock.constraints.allow(plan)):
            return math.inf
        for objective, most in dock.lexicographic_bounds:
            if objective.value(dock.instance, verdict) > most * DUE_MARGIN:
                return math.inf
        cost = dock.objective.value(dock.instance, verdict) if own is None else own
        offered = Incumbent(solution, plan, verdict, cost)
        with self._lock:
            if is_best := self._is_beaten_by(offered):
                self.incumbent = offered
        if is_best:
            self._on_improvement()
        return offered.objective

    def offer_schedule(self, schedule: Schedule) -> float:
        solution, orders = schedule.by_side(self.dock)
        return self.offer(solution, self.dock.plan(solution, orders))

    def offer_plans(self, plans: Sequence[Plan]) -> list[Solution]:
        """Return them by number, even if they break a rule, unless they use a closed door."""
        solutions = []
        for plan in plans:
            if solution := self.dock.solution(plan):
                self.offer(solution, plan)
                solutions.append(solution)
        return solutions

    def _is_beaten_by(self, offered: Incumbent) -> bool:
        """The first lexicographic stage in which the two differ decides."""
        if self.incumbent is None:
            return True
        new, old = offered.objective, self.incumbent.objective
        for objective in self.dock.tie_breakers:
            if not math.isclose(new, old, rel_tol=_TIE_TOLERANCE):
                break
            new, old = (
                objective.value(self.dock.instance, each.verdict)
                for each in (offered, self.incumbent)
            )
        return new < old

    def turn_towards(self, other: Solution) -> None:
        """Of two equally good plans, a planner wants the one that moves fewer trucks."""
        if self.incumbent is not None:
            nearer = nearer_image(self.dock, self.incumbent.solution, other)
            self.incumbent = attrs.evolve(
                self.incumbent, solution=nearer, plan=self.dock.plan(nearer)
            )


class BestBound:
    """No plan costs less than `value`. Infinity says that there is no plan."""

    def __init__(self, best: BestPlan, on_improvement: Callable[[], None]):
        self.value = 0.0
        self.source = "counting" if best.dock.objective.needs_timetable else "a total time of zero"
        self.before_search, self.source_before_search = 0.0, self.source
        self.pattern_lp: float | None = None
        self._best = best
        self._on_improvement = on_improvement
        self._lock = threading.Lock()

    @property
    def is_settled(self) -> bool:
        """Whether nothing is left to search for."""
        best = self._best
        return self.value >= min(best.cutoff, best.objective * (1 - 2 * _PRUNING_TOLERANCE))

    def prove(self, bound: float, source: str, *, by_search: bool = False) -> None:
        if self._best.dock.has_whole_costs and math.isfinite(bound):
            bound = self._rounded_up(bound)
        with self._lock:
            if self.is_settled:
                return
            if not by_search and bound > self.before_search:
                self.before_search, self.source_before_search = float(bound), source
            if is_best := bound > self.value:
                self.value, self.source = float(bound), source
        if is_best:
            self._on_improvement()

    def note_pattern_lp(self, value: float) -> None:
        """It is only reported. The bound that it gives is proven like any other."""
        self.pattern_lp = value

    def _rounded_up(self, bound: float) -> float:
        if self._best.cutoff <= bound < self._best.objective:
            return self._best.objective  # on large costs, the rounding below could fall just short
        rounded_up = math.ceil(bound - max(1e-6, abs(bound) * _PRUNING_TOLERANCE))
        return max(rounded_up, math.floor(bound))
