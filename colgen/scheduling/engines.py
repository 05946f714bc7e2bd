"""The engines for a day: what each handles, and what it expects of itself."""

import math
from functools import cached_property

import attrs

from colgen.assignment.bounds.counting import prove_by_counting
from colgen.assignment.bounds.section_bound import prove_semidefinite_bound
from colgen.assignment.engines import Semidefinite
from colgen.dock.day import Day, Schedule, day_of
from colgen.model.objectives import DELAY, TOTAL
from colgen.native.marking import kernels_in
from colgen.run.engine import USELESS, Engine, Estimate, Role
from colgen.run.features import DAY
from colgen.run.state import Run
from colgen.scheduling import annealing, propagation
from colgen.scheduling.annealing.heuristic import DayHeuristic
from colgen.scheduling.branch_and_bound import DaySearch, can_search_day
from colgen.scheduling.destructive_bounds import SOURCE, prove_by_propagation, prove_by_shaving
from colgen.scheduling.propagation.propagator import Propagator, can_propagate
from colgen.scheduling.relaxations import peak_period_relaxation

_FEW_TRUCKS = 24  # on both sides together: a proof is likely
_TRUCKS_TO_SHAVE = 100  # with more, it seldom ends


def day_arrays(run: Run) -> Day:
    return day_of(run.dock)


def day_heuristic(run: Run) -> DayHeuristic:
    heuristic = DayHeuristic(run.dock, run.once(day_arrays), run.options.seed)
    for start in filter(None, (Schedule.of(run.dock, plan) for plan in run.starts)):
        heuristic.adopt(start, run.best)
    return heuristic


def any_order_will_do(run: Run) -> bool:
    """Whether the day has the plans and the costs of the dock without its clock."""
    dock, day = run.dock, run.once(day_arrays)
    has_setups_to_count = day.setup.any() and dock.has_time_limits
    is_total = dock.objective is TOTAL and not dock.lexicographic_bounds
    return is_total and day.deadline.min() == math.inf and not has_setups_to_count


class _DayEngine(Engine):
    handles = DAY

    def objection(self) -> str | None:
        return None if self.dock.is_timed else "needs a day with a clock"

    @property
    def n_trucks(self) -> int:
        return sum(self.dock.flows.shape)

    @cached_property
    def is_outdone(self) -> bool:
        """By the engines for the dock without its clock."""
        return any_order_will_do(self.run)


# Plans


class DayStart(_DayEngine):
    """The dispatching rule and a fixed amount of annealing, for the first plan."""

    name, role, kernels = "day-start", Role.PLANS, kernels_in(annealing)
    counts_iterations = True

    @property
    def seconds_per_step(self) -> float:
        """A step is one round, with a move for each truck."""
        return 2e-8 * self.n_trucks * (self.n_trucks + float((self.dock.flows > 0).sum()) / 4)

    def estimate(self) -> Estimate:
        return Estimate(opens=True, first_gain=0.1)

    def work(self, run: Run) -> None:
        heuristic = run.once(day_heuristic)
        rounds = heuristic.shortest_walk * run.options.threads
        if self.n_trucks <= _FEW_TRUCKS and not self.is_outdone:
            rounds = 100 * self.n_trucks  # a better plan shortens the proof
        heuristic.improve(run, run.options.iterations or rounds)


class DayAnnealing(DayStart):
    name = "day-annealing"

    def estimate(self) -> Estimate:
        return USELESS if self.is_outdone and self.run.best.incumbent else Estimate(first_gain=0.1)

    def work(self, run: Run) -> None:
        options = run.options
        if not options.iterations or "day-start" in options.without:
            run.once(day_heuristic).improve(run, options.iterations)


class DueTimes(DayStart):
    """Until there is a plan, it anneals for the least delay, and thinks of nothing else."""

    name = "due-times"

    def objection(self) -> str | None:
        dock = self.dock
        if dock.is_timed and dock.first_objective.allows_lateness:
            return "needs due times that must be kept"
        return super().objection()

    def estimate(self) -> Estimate:
        return USELESS if self.run.best.incumbent else Estimate(first_gain=0.1)

    def work(self, run: Run) -> None:
        if run.best.incumbent is None:
            dock = attrs.evolve(run.dock, objective=DELAY)
            on_time = attrs.evolve(run.aside(dock, lambda _: None), starts=run.starts)
            heuristic = on_time.once(day_heuristic)
            heuristic.dispatched = run.once(day_heuristic).dispatched
            heuristic.improve(on_time, run.options.iterations)
            for outcome in heuristic.pool[:1]:
                run.once(day_heuristic).adopt(outcome.schedule, run.best)


# Bounds and proofs


class Propagation(_DayEngine):
    name, kernels = "propagation", kernels_in(propagation)

    def objection(self) -> str | None:
        too_large = "needs fewer trucks or doors"
        return super().objection() or (None if can_propagate(self.dock) else too_large)

    def estimate(self) -> Estimate:
        # It seldom bounds a large day's total, but often settles its other objectives.
        opens = self.n_trucks <= _TRUCKS_TO_SHAVE or self.dock.objective is not TOTAL
        return USELESS if self.is_outdone else Estimate(opens=opens, first_gain=0.05)

    def work(self, run: Run) -> None:
        prove_by_propagation(run, self._propagator(run))

    def _propagator(self, run: Run) -> Propagator:
        return Propagator(self.dock, run.once(day_arrays), run.clock.checkpoint)


class Shaving(Propagation):
    name = "shaving"

    def estimate(self) -> Estimate:
        if self.is_outdone:
            return USELESS
        return Estimate(first_gain=0.3 if self.n_trucks <= _TRUCKS_TO_SHAVE else 3)

    def work(self, run: Run) -> None:
        prove_by_shaving(run, self._propagator(run))


class PeakPeriod(Propagation):
    """The section bound, on the freight of each side's busiest hours."""

    name, kernels = "peak-period", [*Propagation.kernels, *Semidefinite.kernels]
    handles = DAY - {"lexicographic_bounds"}
    counts_iterations = True

    def objection(self) -> str | None:
        return super().objection() or (None if self.dock.objective is TOTAL else "bounds the total")

    def estimate(self) -> Estimate:
        return USELESS if self.is_outdone else Estimate(first_gain=0.3, promise=0.3)

    def work(self, run: Run) -> None:
        propagator = self._propagator(run)
        node = propagator.root()
        if not propagator.propagate(node, math.inf):
            return run.bound.prove(math.inf, SOURCE)
        dock, rest = peak_period_relaxation(propagator, node, run.clock)
        peak = run.aside(dock, lambda it: run.bound.prove(it.bound.value + rest, it.bound.source))
        prove_by_counting(dock, peak.bound)
        prove_semidefinite_bound(peak)


class DayBranchAndBound(Propagation):
    name = "day-search"

    def objection(self) -> str | None:
        too_deep = "needs fewer trucks or doors"
        return super().objection() or (None if can_search_day(self.dock) else too_deep)

    def estimate(self) -> Estimate:
        if self.is_outdone:
            return USELESS
        if self.n_trucks > _FEW_TRUCKS:
            return Estimate(first_gain=0.3)  # it ends only where the windows are tight
        return Estimate(proof=0.01 * 2 ** ((self.n_trucks - 10) / 2))

    def work(self, run: Run) -> None:
        DaySearch(self._propagator(run)).search(run)
