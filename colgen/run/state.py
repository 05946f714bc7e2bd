"""The state of one run: its clock, its best plan and its best bound.

Every method reports to a `Run`, and only a `Run` makes a `Result`. So this is the one place that
lets a plan out, after checking it, and the one place that says "optimal".
"""

import math
import signal
import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

import attrs

from colgen.dock.numbered import Dock, Solution
from colgen.dock.rule_costs import RuleCosts
from colgen.problem.checking import check
from colgen.problem.plan import Plan, Times
from colgen.problem.result import OPTIMALITY_TOLERANCE, Result, Statistics, Status
from colgen.run.journal import Journal, Progress
from colgen.run.options import Options

# Searches prune far more finely than "optimal" needs, which leaves room for their rounding errors.
_PRUNING_TOLERANCE = OPTIMALITY_TOLERANCE / 100
_MOST_START_UP = 0.1  # of the time limit


class Stopped(Exception):
    """A part of the solver must stop. The argument names the limit that it met."""


@attrs.frozen
class Incumbent:
    solution: Solution
    plan: Plan
    times: Times


class Run:
    def __init__(self, dock: Dock, options: Options):
        self.dock = attrs.evolve(dock, rules=options.rules)
        self.options = options
        self.starts: list[Plan] = []  # each has a cost, but may break a rule
        self.seeks_remedy = True  # whether to work out what an infeasible instance lacks
        self.needs_root_bound = False  # even where a proof would come sooner without it
        self.started: float | None = None
        self._deadline = options.time_limit
        self.interrupted = False
        self.stopped_by: str | None = None

        self.incumbent: Incumbent | None = None
        self.bound = 0.0
        self.bound_source = "a total time of zero"
        self.reason: str | None = None
        self.root_bound: float | None = None
        self.bound_before_search = 0.0

        self.columns = 0
        self.nodes = 0
        self.labels = 0
        self.pricing_rounds = 0
        self.pricer_seconds: defaultdict[str, float] = defaultdict(float)
        self.journal = Journal(options.progress, self.progress)
        self._lock = threading.Lock()

    @cached_property
    def rule_costs(self) -> RuleCosts:
        """First asked for once the doors have their final order."""
        return RuleCosts(self.dock)

    # The clock

    def start_clock(self, start_up: float = 0.0) -> None:
        """`start_up` seconds come off the time limit, as far as that leaves most of it."""
        self.started = time.perf_counter()
        self._deadline -= min(start_up, _MOST_START_UP * self._deadline)

    @property
    def seconds(self) -> float:
        return 0.0 if self.started is None else time.perf_counter() - self.started

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._deadline - self.seconds)

    @property
    def limit_reached(self) -> str | None:
        if self.interrupted:
            return "interrupt"
        if self.journal.wants_stop():
            return "callback"
        if self.seconds_left == 0:
            return "time limit"
        if self.options.gap and self.objective <= self.bound * (1 + self.options.gap / 100):
            return "gap"
        return None

    def checkpoint(self) -> None:
        """Raise `Stopped` if the run must end."""
        if limit := self.limit_reached:
            raise Stopped(limit)

    @contextmanager
    def allotting(self, share: float, most_seconds: float = math.inf) -> Iterator[None]:
        """Give a part of the solver a share of the time left. `Stopped` ends only that part."""
        deadline = self._deadline
        self._deadline = min(deadline, self.seconds + min(share * self.seconds_left, most_seconds))
        try:
            yield
        except Stopped as stop:
            self.stopped_by = str(stop)
        finally:
            self._deadline = deadline

    @contextmanager
    def catching_interrupts(self) -> Iterator[None]:
        """Let Ctrl-C stop the run at its next checkpoint, unless the caller handles it already."""
        if (
            threading.current_thread() is not threading.main_thread()
            or signal.getsignal(signal.SIGINT) is not signal.default_int_handler
        ):
            yield
            return
        signal.signal(signal.SIGINT, lambda *_: setattr(self, "interrupted", True))
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)

    def enter(self, phase: str) -> None:
        self.journal.enter(phase)

    # Plans

    @property
    def objective(self) -> float:
        return math.inf if self.incumbent is None else self.incumbent.times.total

    def offer(self, solution: Solution) -> float:
        """Keep `solution` if it is the best yet. Return its cost, or infinity if it is invalid."""
        plan = self.dock.plan(solution)
        verdict = check(self.dock.instance, plan, self.dock.rules)
        if verdict.times is None or not verdict.feasible:
            return math.inf
        with self._lock:
            if is_best := verdict.times.total < self.objective:
                self.incumbent = Incumbent(solution, plan, verdict.times)
        if is_best:
            self.journal.improved()
        return verdict.times.total

    def offer_starts(self) -> None:
        for plan in self.starts:
            if (solution := self.dock.solution(plan)) is not None:
                self.offer(solution)

    # Bounds

    @property
    def cutoff(self) -> float:
        """Plans that cost more than this may be ignored: none of them beats the incumbent."""
        if self.incumbent is None:
            return math.inf
        least_saving = self.objective * _PRUNING_TOLERANCE
        if self.dock.has_whole_costs:
            least_saving = max(least_saving, 0.9)
        return self.objective - least_saving

    def prove(self, bound: float, source: str, *, by_search: bool = False) -> None:
        """Record that no plan costs less than `bound`. Infinity says that there is no plan."""
        if self.dock.has_whole_costs and self.cutoff <= bound < self.objective:
            bound = self.objective  # on large costs, the rounding below could fall just short
        elif self.dock.has_whole_costs and math.isfinite(bound):
            rounded_up = math.ceil(bound - max(1e-6, abs(bound) * _PRUNING_TOLERANCE))
            bound = max(rounded_up, math.floor(bound))
        with self._lock:
            if self.is_settled:
                return
            if not by_search:
                self.bound_before_search = max(self.bound_before_search, float(bound))
            if is_best := bound > self.bound:
                self.bound, self.bound_source = float(bound), source
        if is_best:
            self.journal.improved()

    def prove_infeasible(self, reason: str, source: str) -> None:
        self.reason = reason
        self.prove(math.inf, source)

    @property
    def is_settled(self) -> bool:
        """Whether nothing is left to search for."""
        return self.bound >= min(self.cutoff, self.objective * (1 - 2 * _PRUNING_TOLERANCE))

    # Reports

    def progress(self) -> Progress:
        objective = self.objective
        return Progress(
            seconds=self.seconds,
            phase=self.journal.phase,
            objective=_finite(objective),
            bound=_finite(objective if self.is_settled else self.bound),
            columns=self.columns,
            nodes=self.nodes,
        )

    def statistics(self) -> Statistics:
        phase_seconds = self.journal.phase_seconds()
        return Statistics(
            columns=self.columns,
            nodes=self.nodes,
            labels=self.labels,
            bound_before_search=_finite(min(self.bound_before_search, self.objective)),
            phases=tuple(phase_seconds),
            pricing_rounds=self.pricing_rounds,
            phase_seconds=phase_seconds,
            pricer_seconds=dict(self.pricer_seconds),
            history=tuple(self.journal.history),
        )

    def result(self) -> Result:
        best = self.incumbent
        proven = self.bound >= self.objective * (1 - OPTIMALITY_TOLERANCE)
        if best is not None and self.bound > self.objective * (1 + OPTIMALITY_TOLERANCE):
            raise RuntimeError(
                f"colgen has a bug: {self.bound_source} gave the bound {self.bound}, "
                f"but a plan costs {self.objective}"
            )
        stopped_by = None if proven else self.limit_reached or self.stopped_by
        if best is not None:
            status, reason = Status.OPTIMAL if proven else Status.FEASIBLE, None
        elif proven:
            status, reason = (
                Status.INFEASIBLE,
                self.reason or _NO_PACKING + _AND_RULES * bool(self.dock.rules),
            )
        else:
            status, reason = Status.UNKNOWN, _ADVICE.format(stopped_by or "method")
        bound = self.objective if proven else self.bound
        return Result(
            status=status,
            plan=best.plan if best else None,
            times=best.times if best else None,
            bound=_finite(bound),
            seconds=self.seconds,
            root_bound=None if self.root_bound is None else _finite(min(self.root_bound, bound)),
            proved_by=self.bound_source if proven else None,
            reason=reason,
            statistics=attrs.evolve(self.statistics(), stopped_by=stopped_by),
        )


_NO_PACKING = (
    "no way of sharing the trucks among the doors keeps to every door's capacity and most trucks, "
    "every truck's allowed doors, and the number of workers"
)
_AND_RULES = ", and to the door rules"
_ADVICE = (
    "stopped ({}) before a plan was found, though one may exist; "
    "allow a longer run, or add capacity, doors or workers"
)


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
