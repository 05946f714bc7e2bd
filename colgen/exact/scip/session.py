"""Running a SCIP model so that it can be stopped at any moment without a false claim."""

import functools
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Protocol

import numpy as np
import psutil
from pyscipopt import SCIP_EVENTTYPE, SCIP_RESULT, Eventhdlr, Model

from colgen.arrays import Floats
from colgen.run.state import Run, Stopped

_POLL_SECONDS = 0.02
# SCIP cannot be interrupted inside an LP. After this long it is left to finish in the background.
_PATIENCE_SECONDS = 0.4
# A small memory limit is meant for the sweep's tables. SCIP needs this much to be of any use.
_LEAST_MEMORY = 2**29
# SCIP's tolerances are absolute, so the objective is scaled into this range. There, its bounds
# are trusted to within `_BOUND_ERROR`.
_OBJECTIVE_RANGE = (2.0**12, 2.0**20)
_BOUND_ERROR = 2e-5
_LARGEST_COEFFICIENT = 2.0**32


class Session:
    """One SCIP model, whose objective is total time × `scale`.

    SCIP works on a second thread, which leaves the caller's free to see Ctrl-C and the limits. An
    interrupted pricing loop can leave SCIP with any status, so nothing that it says counts as a
    proof once the session has halted.
    """

    def __init__(self, run: Run, source: str, reference: float):
        """`reference` is a guess at the optimum's magnitude, or infinity for none."""
        self.run = run
        self.source = source
        self.scale = _scale_for(reference if reference < math.inf else run.dock.cost_ceiling)
        self.largest_cost = _LARGEST_COEFFICIENT / self.scale
        self.model = Model()
        self.model.hideOutput()
        self.model.setParam("misc/catchctrlc", False)
        self.model.setParam("randomization/randomseedshift", run.options.seed % 2**31)
        self.halted = False
        self.has_searched = False  # whether SCIP's bound owes anything to branching or the sweep
        self._error: BaseException | None = None
        self._worker: threading.Thread | None = None
        self._ignored_above = math.inf
        self._process = psutil.Process()
        self._most_memory = self._memory() + allowed_memory(run)
        self._watches_memory = True

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *_: object) -> None:
        if self._worker is None or not self._worker.is_alive():
            self.model.free()

    def scaled(self, costs: Floats | float) -> Floats:
        """Costs as SCIP gets them. Capping those that no good plan pays keeps bounds valid."""
        return np.minimum(costs, self.largest_cost) * self.scale

    def is_out_of_scale(self) -> bool:
        """Whether the best plan's cost has turned out far from the reference."""
        scaled, (low, high) = self.run.objective * self.scale, _OBJECTIVE_RANGE
        return 0 < scaled < low / 2 or 2 * high < scaled < math.inf

    @contextmanager
    def memory_unwatched(self) -> Iterator[None]:
        self._watches_memory = False
        try:
            yield
        finally:
            # Freed memory may stay with the process, so SCIP's room is counted afresh.
            self._most_memory = max(self._most_memory, self._memory() + _LEAST_MEMORY)
            self._watches_memory = True

    def _memory(self) -> int:
        return self._process.memory_info().rss

    def checkpoint(self) -> None:
        """Raise `Stopped` if the run must end. For use while the model is being built."""
        self.run.checkpoint()
        if self._watches_memory and self._memory() > self._most_memory:
            raise Stopped("memory limit")

    def watch(self, on_solution: Callable[[Any], object]) -> None:
        """Pass each better solution to `on_solution`, and each better bound to the run."""
        self.model.includeEventhdlr(_Watcher(self, on_solution), "watcher", "reports to the run")

    def cut_off_at_incumbent(self) -> None:
        """Have SCIP look only for plans that beat the run's best."""
        if self.run.cutoff < self._ignored_above:
            self._ignored_above = self.run.cutoff
            self.model.setObjlimit(self._ignored_above * self.scale)

    def prove(self, scaled_bound: float, source: str | None = None) -> None:
        if self.halted or self.run.seconds_left == 0:
            return
        bound = (scaled_bound - _BOUND_ERROR) / self.scale
        if self.model.isInfinity(scaled_bound):
            bound = math.inf
        self.has_searched |= self.model.getNTotalNodes() > 1
        bound = min(bound, self._ignored_above)
        self.run.prove(bound, source or self.source, by_search=self.has_searched)

    def halt(self, error: BaseException | None = None) -> None:
        self.halted = True
        if isinstance(error, Stopped):
            self.run.stopped_by = str(error)
        elif self._error is None:
            self._error = error
        self.model.interruptSolve()

    def optimize(self) -> bool:
        """Return whether SCIP ran to its end. An exception inside a plugin is raised here."""
        # SCIP's own limit only ends a long LP. It falls just after ours, so we always halt first.
        self.model.setParam("limits/time", min(self.run.seconds_left + 0.05, 1e20))
        self._worker = threading.Thread(target=self._work, name="SCIP", daemon=True)
        self._worker.start()
        try:
            while self._worker.is_alive() and not self.halted:
                self._worker.join(_POLL_SECONDS)
                self.checkpoint()
        except BaseException as error:
            self.halt(error)
        give_up = time.perf_counter() + _PATIENCE_SECONDS
        while self._worker.is_alive() and time.perf_counter() < give_up:
            self.model.interruptSolve()  # again, since SCIP clears the request when it starts
            self._worker.join(_POLL_SECONDS)
        if self._error is not None:
            raise self._error
        return not self.halted and self.model.getStatus() in ("optimal", "infeasible", "inforunbd")

    def search(self) -> bool:
        """`optimize`, and prove of a finished search that no plan beats SCIP's best."""
        finished = self.optimize()
        if finished:
            found = self.model.getStatus() == "optimal"
            bound = self.model.getDualbound() if found else self.model.infinity()
            self.prove(bound)
        return finished

    def _work(self) -> None:
        try:
            self.model.optimizeNogil()
        except Exception as error:
            lp_failed = "error in LP solver" in str(error)
            self.halt(Stopped("numerical trouble") if lp_failed else error)


def allowed_memory(run: Run) -> float:
    return max(run.options.memory_limit * 2**30, _LEAST_MEMORY)


def _scale_for(reference: float) -> float:
    """A power of two, so that scaling rounds nothing; 1 where the reference is in range."""
    low, high = _OBJECTIVE_RANGE
    if reference == 0 or low <= reference <= high:
        return 1.0
    return 2.0 ** min(round(math.log2(math.sqrt(low * high)) - math.log2(reference)), 1000)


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
    def __init__(self, session: Session, on_solution: Callable[[Any], object]):
        self.session = session
        self.on_solution = on_solution

    def eventinit(self) -> None:
        self.model.catchEvent(SCIP_EVENTTYPE.BESTSOLFOUND, self)
        self.model.catchEvent(SCIP_EVENTTYPE.NODEFOCUSED, self)
        self.model.catchEvent(SCIP_EVENTTYPE.LPSOLVED, self)

    @guarded
    def eventexec(self, event: Any) -> dict[str, Any]:
        kind = event.getType()
        if kind == SCIP_EVENTTYPE.BESTSOLFOUND:
            self.on_solution(self.model.getBestSol())
            return {}
        self.session.run.nodes += kind == SCIP_EVENTTYPE.NODEFOCUSED
        self.session.prove(self.model.getDualbound())
        return {}
