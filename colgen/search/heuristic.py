"""The heuristic: walks from random starts, then reheats of the best few.

The walks of a generation run on separate threads and share nothing, and their outcomes are taken
in a fixed order. So with an iteration limit a run repeats exactly.
"""

import math
from concurrent.futures import Executor, ThreadPoolExecutor

import numpy as np

from colgen.run import Run
from colgen.search.walk import Outcome, Terrain

_EXPLORATION = 0.35  # the share of the effort spent on random starts
_GENERATIONS = 60  # where the effort allows so many walks of a useful length
_POOL = 10
_REHEAT = (0.15, 0.55)  # of the hot temperature: enough to loosen a plan, too little to melt it
_SHORTEST_WALK = 200  # rounds
_USEFUL_ROUNDS_PER_TRUCK = 15


class Heuristic:
    """Keeps its best plans from one call of `improve` to the next."""

    def __init__(self, run: Run):
        self.run = run
        self.terrain = Terrain(run.dock)
        self.random = np.random.default_rng(run.options.seed)
        self.pool: list[Outcome] = []

    def first_plan(self) -> None:
        self.improve(_SHORTEST_WALK * self.run.options.threads)

    def improve(self, iterations: int | None = None) -> None:
        """Search for so many iterations, or else for the time left. An iteration is one round."""
        if iterations is not None or self.run.seconds_left < math.inf:
            self._search(iterations or math.inf)
            return
        iterations = 10_000
        while not self._must_stop():
            self._search(iterations)
            iterations *= 2

    def _search(self, iterations: float) -> None:
        run, threads = self.run, self.run.options.threads
        began, seconds = run.seconds, run.seconds_left
        useful = _USEFUL_ROUNDS_PER_TRUCK * sum(run.dock.flows.shape)
        # All three count rounds on one thread.
        done, rounds, planned = 0, _SHORTEST_WALK, iterations / threads

        with ThreadPoolExecutor(threads) as executor:
            while done < iterations / threads and not self._must_stop():
                run.enter("heuristic")
                rounds = math.ceil(min(rounds, max(planned - done, _SHORTEST_WALK / 10)))
                self._generation(executor, rounds, progress=done / planned)
                done += rounds
                if iterations == math.inf:
                    planned = done * seconds / (run.seconds - began)
                # Walks start short, for an early plan, and grow to their full length.
                full_length = max(planned / _GENERATIONS, min(useful, planned / 2), _SHORTEST_WALK)
                rounds = math.ceil(min(4 * rounds, full_length))

    def _must_stop(self) -> bool:
        return bool(self.run.limit_reached) or self.run.is_settled

    def _generation(self, executor: Executor, rounds: int, progress: float) -> None:
        threads = self.run.options.threads
        starts = self._choose_starts(threads, progress)
        heats = [self.random.uniform(*_REHEAT) if start else 1.0 for start in starts]
        walks = [
            executor.submit(self.terrain.walk, start, heat, rounds, random, self._must_stop)
            for start, heat, random in zip(starts, heats, self.random.spawn(threads), strict=True)
        ]
        for start, walk in zip(starts, walks, strict=True):
            if outcome := walk.result():
                self._admit(outcome, start)

    def _choose_starts(self, count: int, progress: float) -> list[Outcome | None]:
        if progress < _EXPLORATION or not self.pool:
            return [None] * count
        # The choice narrows from the whole pool to its best plan.
        remaining = max(0.0, (1 - progress) / (1 - _EXPLORATION))
        width = min(len(self.pool), math.ceil(_POOL**remaining))
        return [self.pool[rank] for rank in self.random.integers(width, size=count)]

    def _admit(self, outcome: Outcome, parent: Outcome | None) -> None:
        """A reheated plan competes only with its parent, which keeps the pool varied."""
        if outcome.cost < self.run.objective and not self.run.offer(outcome.solution):
            return
        if parent is not None and outcome.cost >= parent.cost:
            return
        others = [
            member
            for member in self.pool
            if member is not parent and not math.isclose(member.cost, outcome.cost)
        ]
        self.pool = sorted([*others, outcome], key=lambda member: member.cost)[:_POOL]
