"""Sharing the effort among walks: new starts first, then reheats of the best few.

The walks of a generation run on separate threads and share nothing, and their outcomes are taken
in a fixed order. So with an iteration limit a run repeats exactly.
"""

import math
from abc import ABC, abstractmethod
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from typing import Generic, Protocol, TypeVar

import numpy as np

from colgen.dock.numbered import Dock
from colgen.run.ending import Ending
from colgen.run.state import Run

REHEAT = (0.15, 0.55)  # of the hot temperature: enough to loosen a plan, too little to melt it

_EXPLORATION = 0.35
_WALKS_PER_POOL_PLACE = 12
_POOL = (4, 64)
_MOST_REHEATS = 8
_ROUNDS_BETWEEN_WAITS = 3000
_FIRST_EPOCH = 16  # short walks for each thread
_EARLY_SHARE = 0.125  # of the time limit: after that, the next epoch is the last


class _Costed(Protocol):
    @property
    def cost(self) -> float: ...


C = TypeVar("C", bound=_Costed)


class Threads(ThreadPoolExecutor):
    """Its walks end at once if an exception leaves them behind."""

    def __init__(self, run: Run):
        super().__init__(run.options.threads, "colgen")
        self.run, self._is_closed = run, False

    def __exit__(self, *_: object) -> None:
        self._is_closed = True
        self.shutdown(cancel_futures=True)

    def must_stop(self) -> bool:
        """A small gap waits for the generation's end, so that the run repeats exactly."""
        is_at_limit = self.run.clock.limit_reached not in (None, Ending.GAP)
        return self._is_closed or is_at_limit or self.run.bound.is_settled

    def is_done(self) -> bool:
        return self.must_stop() or bool(self.run.clock.limit_reached)


class Generations(ABC, Generic[C]):
    """Keeps its best plans from one call of `improve` to the next."""

    def __init__(self, dock: Dock, seed: int, shortest_walk: int):
        self.dock, self.shortest_walk = dock, shortest_walk
        self.random = np.random.default_rng(seed)
        self.pool: list[C] = []
        self.pool_size = _POOL[0]
        self.reheats: Counter[float] = Counter()  # by the plan's cost

    def improve(self, run: Run, iterations: int | None = None) -> None:
        """Walk for so many iterations, or else until it is stopped. An iteration is one round."""
        options = run.options
        knows_its_end = options.has_time_limit and not options.must_repeat
        last_epoch = (1 - _EARLY_SHARE) * run.clock.seconds_left if knows_its_end else 0.0
        with Threads(run) as executor:
            if iterations is not None:
                return self._walk_for(iterations, executor)
            # A plan may meet the bound at any time, so the effort is planned in epochs that
            # double, whatever the time limit. Only the last epoch is planned to the limit.
            iterations = _FIRST_EPOCH * self.shortest_walk * options.threads
            while not executor.is_done():
                is_last = run.clock.seconds_left < last_epoch
                self._walk_for(math.inf if is_last else iterations, executor)
                iterations *= 2

    def _walk_for(self, iterations: float, executor: Threads) -> None:
        run, threads = executor.run, executor.run.options.threads
        began, seconds = run.clock.seconds, run.clock.seconds_left
        shortest = self.shortest_walk
        # All three count rounds on one thread.
        done, rounds, planned = 0, shortest, iterations / threads

        while done < iterations / threads and not executor.is_done():
            run.journal.enter("heuristic")
            rounds = math.ceil(min(rounds, max(planned - done, shortest / 10)))
            # Short walks are handed out several at a time, so that threads seldom wait.
            each = max(1, int(min(_ROUNDS_BETWEEN_WAITS, done, (planned - done) / 4) / rounds))
            self._generation(executor, self._choose_parents(each * threads, done / planned), rounds)
            done += each * rounds
            run.clock.turns.step(each * rounds)
            if not run.options.must_repeat:
                planned = min(iterations / threads, done * seconds / (run.clock.seconds - began))
            # Walks start short, for an early plan, and grow to their full length.
            full_length = max(min(self._full_length(planned), planned / 2), shortest)
            rounds = math.ceil(min(4 * rounds, full_length))
            n_walks = threads * planned / full_length
            self.pool_size = int(np.clip(n_walks / _WALKS_PER_POOL_PLACE, *_POOL))

    @abstractmethod
    def _generation(self, executor: Threads, parents: list[C | None], rounds: int) -> None:
        """Walk from each parent, or from a new start for `None`, and `_keep` the outcomes."""

    @abstractmethod
    def _full_length(self, planned: float) -> float:
        """Of a walk, given the rounds that are planned for each thread."""

    @property
    def _exploration(self) -> float:
        """The share of the effort that is spent on new starts."""
        return _EXPLORATION

    def _choose_parents(self, count: int, progress: float) -> list[C | None]:
        exploration = self._exploration
        if progress < exploration or not self.pool:
            return [None] * count
        # The choice narrows from the whole pool to its best plan.
        remaining = max(0.0, (1 - progress) / (1 - exploration))
        width = min(len(self.pool), math.ceil(self.pool_size**remaining))
        parents = [self.pool[rank] for rank in self.random.integers(width, size=count)]
        return [parent if self._is_fresh(parent) else None for parent in parents]

    def _is_fresh(self, parent: C) -> bool:
        """Count a reheat. A plan that many have failed to improve yields to random starts."""
        self.reheats[parent.cost] += 1
        return self.reheats[parent.cost] <= _MOST_REHEATS

    def _keep(self, outcome: C, parent: C | None) -> None:
        """A reheated plan competes only with its parent, which keeps the pool varied."""
        if outcome.cost == math.inf:
            return
        if parent is not None and outcome.cost >= parent.cost:
            return
        others = [
            member
            for member in self.pool
            if member is not parent and not math.isclose(member.cost, outcome.cost)
        ]
        self.pool = sorted([*others, outcome], key=lambda member: member.cost)[: self.pool_size]
