"""Sharing a run's time among its engines, in slices that grow."""

import math
from collections.abc import Sequence
from contextlib import ExitStack

import attrs

from colgen.run.ending import Ending
from colgen.run.engine import USELESS, Engine, Role
from colgen.run.state import Run
from colgen.run.turns import Coroutine
from colgen.solver.loading import Loader
from colgen.solver.priority import Account
from colgen.system.resources import resident_memory

_LEAST_SLICE = 0.01  # seconds
_SLICE_GROWTH = 0.1  # of the time that the engine has had
# An opening engine keeps the turn for so many seconds, or this share of the time limit.
_OPENING_SECONDS, _OPENING_SHARE = 10, 0.2
_POSTPROCESSING_SHARE = 0.15  # of the time limit, at most, is kept for it
# Under `iterations`, an engine that expects no proof gets this share of the heuristic's time.
_SHARE_OF_ITERATIONS = 0.25

# A run has stalled when the second half of its time has improved neither its plan by a share of
# its cost, nor its bound by a share of the gap.
_LEAST_SECONDS_TO_STALL = 5
_STALLED_PLAN, _STALLED_BOUND = 1e-3, 0.1


class Scheduler:
    def __init__(self, run: Run, engines: Sequence[Engine], loader: Loader):
        self._run, self._loader = run, loader
        self._postprocessing = [e for e in engines if e.role is Role.POSTPROCESSING]
        left = run.clock.seconds_left
        kept = sum(engine.estimate().first_gain for engine in self._postprocessing)
        self._clock = run.clock.allotted(left - min(kept, _POSTPROCESSING_SHARE * left))
        self._accounts = [self._account(e) for e in engines if e.role is not Role.POSTPROCESSING]
        self._began = run.clock.seconds
        self._history: list[tuple[float, float, float]] = []  # seconds, objective and bound

    def solve(self, may_give_up: bool, most_seconds: float = math.inf) -> Ending:
        """Return why it ended. With `may_give_up`, a run that cannot be proven may end early."""
        with ExitStack() as engines:
            for account in self._accounts:
                engines.callback(account.turns.close)
            ending = self._take_turns(may_give_up, most_seconds)
            for account in self._accounts if self._run.bound.is_settled else ():
                self._let_report(account)
        for engine in self._postprocessing:
            self._postprocess(engine)
        return ending

    def _take_turns(self, may_give_up: bool, most_seconds: float) -> Ending:
        run = self._run
        while not run.bound.is_settled:
            waiting = [account for account in self._accounts if account.has_work]
            for account in waiting:
                account.estimate = account.engine.estimate()
            if may_give_up and run.options.iterations:
                waiting = list(filter(self._is_owed_time, waiting))
                if not waiting:
                    return Ending.ITERATIONS
            if not waiting or self.seconds >= most_seconds:
                return self._setback or Ending.STALLED
            if may_give_up and self._has_stalled(waiting):
                return self._setback or Ending.STALLED
            account = self._choose(waiting)
            if self._loader.ready(run, account.engine.kernels):
                self._advance(account, max(_LEAST_SLICE, _SLICE_GROWTH * account.turns.seconds))
            # Only now, so that even a run with no time at all has the bound by counting.
            if not run.bound.is_settled and (limit := self._clock.limit_reached):
                return limit
        return Ending.FINISHED

    @property
    def _setback(self) -> Ending | None:
        """Why an engine that aimed at a proof, or the only one at work, has ended without it."""
        ended = [
            a for a in self._accounts if a.turns.ending and a.engine.run.dock is self._run.dock
        ]
        aimed = [a.turns.ending for a in ended if a.estimate.proof < math.inf]
        if len(ended) == len(self._accounts):
            aimed += [a.turns.ending for a in ended if a.turns.ending is not Ending.FINISHED]
        return aimed[0] if aimed else None

    def _choose(self, waiting: list[Account]) -> Account:
        opening = min(_OPENING_SECONDS, _OPENING_SHARE * self._run.options.time_limit)
        for account in waiting:
            if account.estimate.opens and account.turns.seconds <= opening:
                return account
        gap, left = self._run.best.objective - self._run.bound.value, self._seconds_left
        faith = max(account.faith(left) for account in waiting)
        return max(waiting, key=lambda account: account.priority(gap, left, faith))

    def _advance(self, account: Account, seconds: float) -> None:
        run, turns = self._run, account.turns
        objective, bound, memory = run.best.objective, run.bound.value, resident_memory()
        others = (other for other in self._accounts if other is not account and other.has_work)
        turns.memory_of_others = sum(max(other.memory, 0) for other in others)
        if account.phase:
            run.journal.enter(account.phase)
        with run.counters.timing(account.engine.name):
            turns.advance(seconds)
            account.engine.hand_over()
        account.phase = run.journal.phase
        account.memory += resident_memory() - memory
        if objective < math.inf:
            account.credit(objective - run.best.objective, run.bound.value - bound)
        self._history.append((self.seconds, run.best.objective, run.bound.value))

    def _let_report(self, account: Account) -> None:
        seconds = account.engine.seconds_to_report()
        is_wanted = seconds and account.turns.ending is None and not self._clock.limit_reached
        if is_wanted and self._loader.ready(self._run, account.engine.kernels):
            self._advance(account, seconds)

    def _postprocess(self, engine: Engine) -> None:
        run = attrs.evolve(engine.run, clock=self._run.clock)
        is_open = not (run.bound.is_settled or self._run.bound.is_settled)
        is_wanted = is_open and run.best.incumbent and engine.estimate() != USELESS
        if is_wanted and self._loader.ready(run, engine.kernels):
            with run.counters.timing(engine.name):
                engine.work(run)
                engine.hand_over()

    def _is_owed_time(self, account: Account) -> bool:
        """Under `iterations`, the heuristic's effort sets that of the bounds."""
        if account.estimate.opens or account.expects_proof(self._seconds_left):
            return True
        if account.estimate.first_gain == math.inf:
            return False
        if account.engine.counts_iterations:
            return True
        heuristic = sum(a.turns.seconds for a in self._accounts if a.engine.role is Role.PLANS)
        return account.turns.seconds <= _SHARE_OF_ITERATIONS * heuristic

    def _has_stalled(self, waiting: list[Account]) -> bool:
        run, seconds = self._run, self.seconds
        # With no end in sight, a proof that has failed must not leave the run going for ever.
        has_no_end = run.options.time_limit == math.inf and self._setback is not None
        if (run.options.has_time_limit and not has_no_end) or seconds < _LEAST_SECONDS_TO_STALL:
            return False
        if any(account.expects_proof(self._seconds_left) for account in waiting):
            return False
        earlier = [entry for entry in self._history if entry[0] <= seconds / 2]
        _, objective, bound = earlier[-1] if earlier else (0, math.inf, 0)
        return (
            objective - run.best.objective < _STALLED_PLAN * run.best.objective
            and run.bound.value - bound < _STALLED_BOUND * (run.best.objective - bound)
        )

    def _account(self, engine: Engine) -> Account:
        is_counted = self._run.options.must_repeat
        turns = Coroutine(lambda: engine.work(own), engine.seconds_per_step if is_counted else None)
        own = attrs.evolve(engine.run, clock=attrs.evolve(self._clock, turns=turns))
        return Account(engine, turns, engine.estimate())

    @property
    def seconds(self) -> float:
        """So far. A run that must repeat exactly goes by the work done, and never by the clock."""
        if self._run.options.must_repeat:
            return sum(account.turns.seconds for account in self._accounts)
        return self._clock.seconds - self._began

    @property
    def _seconds_left(self) -> float:
        options = self._run.options
        return (
            options.time_limit - self.seconds if options.must_repeat else self._clock.seconds_left
        )
