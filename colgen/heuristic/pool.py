"""The heuristic: walks from random starts, then reheats of the best few.

The walks of a generation run on separate threads and share nothing, and their outcomes are taken
in a fixed order. So with an iteration limit a run repeats exactly.
"""

import math
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from colgen.arrays import Ints
from colgen.dock.numbered import Dock
from colgen.heuristic.packing import Packer
from colgen.heuristic.rule_limits import Guess
from colgen.heuristic.rule_walk import RuleWalk
from colgen.heuristic.walk import Outcome, Start, Terrain
from colgen.run.best import BestPlan
from colgen.run.ending import Ending
from colgen.run.state import Run

_EXPLORATION = 0.35  # the share of the effort spent on random starts
_RUGGED_EXPLORATION = 0.9
_GENERATIONS = 60  # aimed at, as far as that leaves walks of a useful length
_WALKS_PER_POOL_PLACE = 12
_POOL = (4, 64)
_LARGE_POOL = 12
_MOST_REHEATS = 8
_ROUNDS_BETWEEN_WAITS = 3000
_LEAST_FULL_LENGTH = 900  # shorter walks spend so long in Python that a second thread adds nothing
_REHEAT = (0.15, 0.55)  # of the hot temperature: enough to loosen a plan, too little to melt it
_PACKING_STEPS_PER_ROUND = 40
_RULE_STEPS_PER_ROUND = 2


class _Threads(ThreadPoolExecutor):
    """Its walks end at once if an exception leaves them behind."""

    def __init__(self, run: Run):
        super().__init__(run.options.threads, "colgen")
        self.run, self._is_closed = run, False

    def __exit__(self, *_: object) -> None:
        self._is_closed = True
        self.shutdown(cancel_futures=True)

    def must_stop(self) -> bool:
        return self._is_closed or bool(self.run.clock.limit_reached) or self.run.bound.is_settled


class Heuristic:
    """Keeps its best plans from one call of `improve` to the next."""

    def __init__(self, dock: Dock, seed: int):
        self.dock = dock
        self.terrain = Terrain(dock)
        self.random = np.random.default_rng(seed)
        self.pool: list[Outcome] = []
        self.pool_size = _POOL[0]
        self.reheats: Counter[float] = Counter()  # by the plan's cost
        self.packer: Packer | None = None  # only once walks have failed to find a plan
        self.guess: Guess | None = None  # only once the rules have forbidden a walk's plan

    def adopt(self, doors: list[Ints], best: BestPlan) -> None:
        """Staff these doors anew, polish them, and take the plan into the pool if it fits."""
        if self.terrain.can_start_from(doors):
            start = Start(doors, heat=0, keeps_fit=True)
            if outcome := self.terrain.walk(start, 1, self.random, lambda: False):
                self._admit(outcome, None, best)

    def first_plan(self, run: Run) -> Ending:
        return self.improve(run, self.terrain.shortest_walk * run.options.threads)

    def improve(self, run: Run, iterations: int | None = None) -> Ending:
        """Walk for so many iterations, or else for the time left. An iteration is one round."""
        with _Threads(run) as executor:
            if iterations is not None or run.clock.seconds_left < math.inf:
                self._walk_for(iterations or math.inf, executor)
            else:
                iterations = 10_000
                while not executor.must_stop():
                    self._walk_for(iterations, executor)
                    iterations *= 2
        return run.clock.limit_reached or Ending.ITERATIONS

    def _walk_for(self, iterations: float, executor: _Threads) -> None:
        run, threads = executor.run, executor.run.options.threads
        began, seconds = run.clock.seconds, run.clock.seconds_left
        # Small docks are best served by many short walks, and large ones by a few long ones.
        short, long = (sum(run.dock.flows.shape) ** 2 / divisor for divisor in (10, 3))
        long = max(long, _LEAST_FULL_LENGTH)
        shortest = self.terrain.shortest_walk
        # All three count rounds on one thread.
        done, rounds, planned = 0, shortest, iterations / threads

        while done < iterations / threads and not executor.must_stop():
            run.journal.enter("heuristic")
            rounds = math.ceil(min(rounds, max(planned - done, shortest / 10)))
            # Short walks are handed out several at a time, so that threads seldom wait.
            each = max(1, int(min(_ROUNDS_BETWEEN_WAITS, done, (planned - done) / 4) / rounds))
            self._generation(executor, each * threads, rounds, progress=done / planned)
            done += each * rounds
            if iterations == math.inf:
                planned = done * seconds / (run.clock.seconds - began)
            # Walks start short, for an early plan, and grow to their full length.
            full_length = min(max(planned / _GENERATIONS, short), long, planned / 2)
            full_length = max(full_length, shortest)
            rounds = math.ceil(min(4 * rounds, full_length))
            n_walks = threads * planned / full_length
            self.pool_size = int(np.clip(n_walks / _WALKS_PER_POOL_PLACE, *_POOL))

    def _generation(self, executor: _Threads, count: int, rounds: int, progress: float) -> None:
        parents = self._choose_parents(count, progress)
        has_packing = False
        terrains = [self._terrain_for(parent) for parent in parents]
        walks = [
            executor.submit(terrain.walk, self._start(parent), rounds, random, executor.must_stop)
            for terrain, parent, random in zip(
                terrains, parents, self.random.spawn(count), strict=True
            )
        ]
        for terrain, parent, walk in zip(terrains, parents, walks, strict=True):
            outcome = walk.result()
            has_packing |= outcome is not None
            if self.dock.rules:
                outcome = self._under_rules(outcome, terrain, parent, rounds, executor.must_stop)
            if outcome:
                self._admit(outcome, parent, executor.run.best)
        if not self.pool and not has_packing:
            self._pack(executor, rounds)

    def _terrain_for(self, parent: Outcome | None) -> Terrain:
        guessed = self.guess and self.guess.terrain_to_try(self.random)
        if guessed and (parent is None or guessed.can_start_from(parent.doors)):
            return guessed
        return self.terrain

    def _under_rules(
        self,
        outcome: Outcome | None,
        terrain: Terrain,
        parent: Outcome | None,
        rounds: int,
        must_stop: Callable[[], bool],
    ) -> Outcome | None:
        """Go on from a walk's plan, or from its parent, with the door rules in sight."""
        extra = self.dock.extra_cost(outcome.solution) if outcome else math.inf
        if outcome and extra == math.inf and self.guess is None:
            self.guess = Guess(self.dock, self.random, must_stop)
        if self.guess and terrain is self.guess.terrain:
            self.guess.record(is_allowed=extra < math.inf)
        if extra == 0:
            return outcome  # the walk has seen all that its plan costs
        # A compiled reheat forgets what the rules have taught the parent, so most are set aside.
        start = parent if parent and self.random.random() < 0.7 else outcome
        if start is None:
            return None
        steps = _RULE_STEPS_PER_ROUND * rounds + 20 * sum(self.dock.flows.shape)
        hot = self.terrain.hot * self.random.uniform(*_REHEAT)
        walk = RuleWalk(self.dock, start.solution, int(self.random.integers(2**32)))
        solution = walk.best(steps, hot, self.terrain.cold, must_stop)
        return None if solution is None else start._replace(solution=solution)

    def _start(self, parent: Outcome | None) -> Start:
        # Where a packing was hard to find, a walk that leaves it seldom finds its way back.
        packing = self._packing()
        keeps_fit = packing is not None and self.random.random() < 0.5
        if parent is None:
            return Start(packing, keeps_fit=True) if keeps_fit else Start()
        heat = self.random.uniform(*_REHEAT)
        return Start(parent.doors, parent.wage, heat, keeps_fit, parent.toll)

    def _pack(self, executor: _Threads, rounds: int) -> None:
        packer = self.packer = self.packer or Packer(self.dock)
        steps = _PACKING_STEPS_PER_ROUND * rounds
        for side in [
            executor.submit(packer.pack, number, steps, random, executor.must_stop)
            for number, random in enumerate(self.random.spawn(2))
        ]:
            side.result()
        if packing := self._packing():
            self.adopt(packing, executor.run.best)

    def _packing(self) -> list[Ints] | None:
        sides = [
            doors for doors in (self.packer.packed if self.packer else []) if doors is not None
        ]
        return sides if len(sides) == 2 else None

    def _choose_parents(self, count: int, progress: float) -> list[Outcome | None]:
        # Wages freeze a plan's packing, which a reheat seldom changes. So where there is time for
        # many walks, new starts do more.
        is_rugged = self.dock.workers_can_run_out and self.pool_size >= _LARGE_POOL
        exploration = _RUGGED_EXPLORATION if is_rugged else _EXPLORATION
        if progress < exploration or not self.pool:
            return [None] * count
        # The choice narrows from the whole pool to its best plan.
        remaining = max(0.0, (1 - progress) / (1 - exploration))
        width = min(len(self.pool), math.ceil(self.pool_size**remaining))
        parents = [self.pool[rank] for rank in self.random.integers(width, size=count)]
        return [parent if self._is_fresh(parent) else None for parent in parents]

    def _is_fresh(self, parent: Outcome) -> bool:
        """Count a reheat. A plan that many have failed to improve yields to random starts."""
        self.reheats[parent.cost] += 1
        return self.reheats[parent.cost] <= _MOST_REHEATS

    def _admit(self, outcome: Outcome, parent: Outcome | None, best: BestPlan) -> None:
        """A reheated plan competes only with its parent, which keeps the pool varied."""
        if outcome.cost < best.objective or self.dock.rules:
            outcome = outcome._replace(cost=best.offer(outcome.solution))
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
