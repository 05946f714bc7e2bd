"""Running a SCIP model so that it can be stopped at any moment without a false claim."""

import functools
import math
from collections.abc import Callable, Mapping
from typing import Any, Protocol

import psutil
from pyscipopt import SCIP_EVENTTYPE, SCIP_RESULT, Eventhdlr, Model

from colgen.dock.numbered import Solution
from colgen.model.objectives import OWN
from colgen.model.validation import InputError, quoted
from colgen.run.ending import Ending, Stopped
from colgen.run.options import LOG_PARAMETER, Options
from colgen.run.state import Run
from colgen.scip.library import interrupt_lp
from colgen.scip.scaling import Scaling, likely_optimum
from colgen.system.resources import available_memory
from colgen.system.watching import run_watched

# A small memory limit is meant for the sweep's tables. SCIP needs this much to be of any use.
_LEAST_MEMORY = 2**29


class Session:
    """One SCIP model, with its costs as `scaling` gives them.

    SCIP works on a second thread, which leaves the caller's free to see Ctrl-C and the limits. An
    interrupted pricing loop can leave SCIP with any status, so nothing that it says counts as a
    proof once the session has halted.
    """

    def __init__(
        self, run: Run, source: str, scaling: Scaling | None = None, most_provable: float = math.inf
    ):
        """No bound above `most_provable` is passed on to the run."""
        self.run = run
        self.source = source
        self.scaling = scaling or Scaling.around(likely_optimum(run))
        self.most_provable = most_provable
        self.last_plan: Solution | None = None  # the solver's best, which may not be valid
        self.fixed_parameters: dict[str, float] = {}  # these overrule the caller's
        self.model = Model()
        self.model.hideOutput(LOG_PARAMETER not in run.options.scip)
        self.model.setParam("misc/catchctrlc", False)
        self.model.setParam("randomization/randomseedshift", run.options.seed % 2**31)
        self.ending: Ending | None = None  # why it has halted
        self._error: BaseException | None = None
        self.cutoff = math.inf  # plans that take longer are ignored
        self.has_searched = False  # at the root, by other means than SCIP's branching
        self._has_cutoff = False
        self._process = psutil.Process()
        self._most_memory = self._memory() + allowed_memory(run.options)

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *_: object) -> None:
        self.model.free()

    @property
    def halted(self) -> bool:
        return self.ending is not None

    @property
    def node(self) -> int:
        """The number of the one that SCIP stands at."""
        node = self.model.getCurrentNode()
        return 1 if node is None else node.getNumber()

    def _memory(self) -> int:
        return self._process.memory_info().rss

    def checkpoint(self) -> None:
        """Raise `Stopped` if the run must end. For use while the model is being built."""
        self.run.clock.checkpoint()
        self._watch_limits()

    def _watch_limits(self) -> None:
        """The gap is left to SCIP's own thread, so that a run which it ends repeats exactly."""
        if (limit := self.run.clock.limit_reached) and limit is not Ending.GAP:
            raise Stopped(limit)
        if self._memory() > self._most_memory:
            raise Stopped(Ending.MEMORY)

    def watch(self, plan_in: Callable[[Any], Solution]) -> None:
        """Pass the plan in each better solution, and each better bound, to the run."""
        self.model.includeEventhdlr(_Watcher(self, plan_in), "watcher", "reports to the run")

    def offer(self, solution: Solution, objective: float) -> None:
        """`objective` is the solver's. It counts only where the model states its own problem."""
        if self.run.dock.objective is not OWN:
            self.last_plan = solution
            self.run.best.offer(solution)
            return
        cost = self.run.best.offer(solution, own=max(objective, 0.0) / self.scaling.factor)
        # Its other variables could cost a valid plan lower, so that must never be excluded.
        self.last_plan = solution if cost == math.inf else None

    def cut_off_at_incumbent(self) -> None:
        """Have SCIP look only for plans that beat the run's best."""
        self._has_cutoff = True
        if self.run.best.cutoff < self.cutoff:
            self.cutoff = self.run.best.cutoff
            self.model.setObjlimit(self.cutoff * self.scaling.factor)

    def prove(self, scaled_bound: float, source: str | None = None) -> None:
        if self.halted or self.run.clock.seconds_left == 0:
            return
        if self.model.isInfinity(scaled_bound):
            scaled_bound = math.inf
        bound = min(self.scaling.bound(scaled_bound, self.cutoff), self.most_provable)
        by_search = self.has_searched or self.model.getNTotalNodes() > 1
        self.run.bound.prove(bound, source or self.source, by_search=by_search)

    def halt(self, cause: BaseException | None = None) -> None:
        if isinstance(cause, Stopped):
            self.ending = self.ending or cause.ending
        else:
            self.ending, self._error = self.ending or Ending.INTERRUPT, self._error or cause
        self.model.interruptSolve()

    def optimize(self) -> Ending:
        """SCIP has ended when this returns. An exception inside a plugin is raised here."""
        self._limit_time()
        set_parameters(self.model, self.run.options.scip)
        self.model.setParams(self.fixed_parameters)
        try:
            run_watched(self._work, watch=self._watch_limits, stop=self._interrupt)
            self.checkpoint()
        except Stopped as stop:
            self.halt(stop)
        if self._error is not None:
            raise self._error
        if self.ending is not None:
            return self.ending
        if self.model.getStatus() in ("optimal", "infeasible", "inforunbd"):
            return Ending.FINISHED
        is_own_limit = self.run.options.scip and self.model.getStatus().endswith("limit")
        return self.run.clock.limit_reached or (Ending.SCIP if is_own_limit else Ending.NUMERICS)

    def solve(self) -> Ending:
        """`optimize`, and prove of a finished tree that no plan beats SCIP's best."""
        ending = self.optimize()
        if ending is Ending.FINISHED and not self.halted:
            found = self.model.getStatus() == "optimal"
            self.prove(self.model.getDualbound() if found else self.model.infinity())
            if not found and self.cutoff < math.inf:
                self._explain_cutoff()
        return ending

    def _limit_time(self) -> None:
        """SCIP hands its own limit down to heuristics that an interrupt does not reach.

        It falls just after ours, so we always halt first.
        """
        if "limits/time" not in self.run.options.scip:
            seconds = self.model.getSolvingTime() + self.run.clock.seconds_left + 0.05
            self.model.setParam("limits/time", min(seconds, 1e20))

    def _catch_up(self) -> None:
        """In a pause, other engines may have found a better plan, or compiled off our clock."""
        self._limit_time()
        if self._has_cutoff:
            self.cut_off_at_incumbent()

    def _work(self) -> None:
        try:
            with self.run.clock.turns.led_by_this_thread(on_resume=self._catch_up):
                self.model.optimizeNogil()
        except Exception as error:
            if "error in LP solver" in str(error):
                self.ending = self.ending or Ending.NUMERICS
            elif self.run.options.scip:
                self._error = self._error or InputError(f"scip: with these parameters, {error}")
            else:
                self._error = self._error or error

    def _explain_cutoff(self) -> None:
        if self.run.options.scip.get(LOG_PARAMETER):
            print(
                'colgen: "infeasible" above means only that no plan beats the best one, '
                f"which takes {self.run.best.objective:.10g} and was SCIP's objective limit",
                flush=True,
            )

    def _interrupt(self, cause: BaseException) -> None:
        self.halt(cause)
        interrupt_lp(self.model)


def set_parameters(model: Model, parameters: Mapping[str, object]) -> None:
    for name, value in parameters.items():
        if name not in model.getParams():
            raise InputError(f"scip: there is no parameter {quoted(name)}")
        try:
            model.setParam(name, value)
        except (TypeError, ValueError, OverflowError):
            raise InputError(f"scip: {name} cannot be {quoted(value)}") from None


def allowed_memory(options: Options) -> float:
    return max(min(options.memory_limit * 2**30, 0.9 * available_memory()), _LEAST_MEMORY)


class _Plugin(Protocol):
    session: Session


def guarded(callback: Callable[..., dict[str, Any]]) -> Callable[..., dict[str, Any]]:
    """Keep a callback's exception for `Session.optimize`, where SCIP would print and lose it."""

    @functools.wraps(callback)
    def call(plugin: _Plugin, *arguments: Any) -> dict[str, Any]:
        try:
            if not plugin.session.halted:
                return callback(plugin, *arguments)
            plugin.session.halt()
        except BaseException as error:
            plugin.session.halt(error)
        return {"result": SCIP_RESULT.DIDNOTRUN}

    return call


class _Watcher(Eventhdlr):
    def __init__(self, session: Session, plan_in: Callable[[Any], Solution]):
        self.session = session
        self.plan_in = plan_in

    def eventinit(self) -> None:
        self.model.catchEvent(SCIP_EVENTTYPE.BESTSOLFOUND, self)
        self.model.catchEvent(SCIP_EVENTTYPE.NODEFOCUSED, self)
        self.model.catchEvent(SCIP_EVENTTYPE.LPSOLVED, self)

    @guarded
    def eventexec(self, event: Any) -> dict[str, Any]:
        kind = event.getType()
        if kind == SCIP_EVENTTYPE.BESTSOLFOUND:
            best = self.model.getBestSol()
            self.session.offer(self.plan_in(best), self.model.getSolObjVal(best))
            return {}
        self.session.run.counters.nodes += kind == SCIP_EVENTTYPE.NODEFOCUSED
        self.session.prove(self.model.getDualbound())
        self.session.run.clock.checkpoint()
        return {}
