"""The heuristic for a dock without a clock: where its runs start, and what follows them."""

import math
from collections.abc import Callable

from colgen.arrays import Ints
from colgen.assignment.local_search.annealer import Annealer, Outcome, Start
from colgen.assignment.local_search.generations import REHEAT, Generations, Threads
from colgen.assignment.local_search.packing import Packer
from colgen.assignment.local_search.rule_annealer import RuleAnnealer
from colgen.assignment.local_search.rule_limits import Guess
from colgen.dock.numbered import Dock
from colgen.dock.outliers import without_outliers
from colgen.run.best import BestPlan

_GENERATIONS = 60  # aimed at, as far as that leaves runs of a useful length
_LEAST_FULL_LENGTH = 900  # shorter runs spend so long in Python that a second thread adds nothing
_RUGGED_EXPLORATION = 0.9
_LARGE_POOL = 12
_PACKING_STEPS_PER_ROUND = 40
_RULE_STEPS_PER_ROUND = 2


class Heuristic(Generations[Outcome]):
    def __init__(self, dock: Dock, seed: int):
        self.annealer = Annealer.avoiding_outliers(dock)
        # Where every plan may need a huge time, some runs are hot enough to weigh those.
        self.usual_ceiling = without_outliers(dock).cost_ceiling
        self.hot_annealer = Annealer(dock) if self.usual_ceiling < dock.cost_ceiling else None
        super().__init__(dock, seed, self.annealer.shortest_walk)
        self.packer: Packer | None = None  # only once runs have failed to find a plan
        self.guess: Guess | None = None  # only once the rules have forbidden a run's plan

    def adopt(self, doors: list[Ints], best: BestPlan, crews: list[Ints] | None = None) -> None:
        """Staff these doors anew, polish them, and take the plan into the pool if it fits."""
        if self.annealer.can_start_from(doors):
            start = Start(doors, temperature_share=0, keeps_fit=True, crews=crews)
            if outcome := self.annealer.run(start, 1, self.random, lambda: False):
                self._admit(outcome, None, best)

    def _full_length(self, planned: float) -> float:
        # Small docks are best served by many short runs, and large ones by a few long ones.
        short, long = (sum(self.dock.flows.shape) ** 2 / divisor for divisor in (10, 3))
        return min(max(planned / _GENERATIONS, short), max(long, _LEAST_FULL_LENGTH))

    @property
    def _exploration(self) -> float:
        # Wages freeze a plan's packing, which a reheat seldom changes. So where there is time for
        # many runs, new starts do more.
        is_rugged = self.dock.workers_can_run_out and self.pool_size >= _LARGE_POOL
        return _RUGGED_EXPLORATION if is_rugged else super()._exploration

    def _generation(self, executor: Threads, parents: list[Outcome | None], rounds: int) -> None:
        has_packing = False
        annealers = [self._annealer_for(parent) for parent in parents]
        futures = [
            executor.submit(annealer.run, self._start(parent), rounds, random, executor.must_stop)
            for annealer, parent, random in zip(
                annealers, parents, self.random.spawn(len(parents)), strict=True
            )
        ]
        for annealer, parent, future in zip(annealers, parents, futures, strict=True):
            outcome = future.result()
            has_packing |= outcome is not None
            if self.dock.rules:
                outcome = self._under_rules(outcome, annealer, parent, rounds, executor.must_stop)
            if outcome:
                self._admit(outcome, parent, executor.run.best)
        if not self.pool and not has_packing:
            self._pack(executor, rounds)

    def _annealer_for(self, parent: Outcome | None) -> Annealer:
        is_huge = not self.pool or self.pool[0].cost > self.usual_ceiling
        if self.hot_annealer and is_huge and parent is None and self.random.random() < 0.5:
            return self.hot_annealer
        guessed = self.guess and self.guess.annealer_to_try(self.random)
        if guessed and (parent is None or guessed.can_start_from(parent.doors)):
            return guessed
        return self.annealer

    def _under_rules(
        self,
        outcome: Outcome | None,
        annealer: Annealer,
        parent: Outcome | None,
        rounds: int,
        must_stop: Callable[[], bool],
    ) -> Outcome | None:
        """Go on from a run's plan, or from its parent, with the door rules in sight."""
        extra = self.dock.extra_cost(outcome.solution) if outcome else math.inf
        if outcome and extra == math.inf and self.guess is None:
            self.guess = Guess(self.dock, self.random, must_stop)
        if self.guess and annealer is self.guess.annealer:
            self.guess.record(is_allowed=extra < math.inf)
        if extra == 0:
            return outcome  # the run has seen all that its plan costs
        # A compiled reheat forgets what the rules have taught the parent, so most are set aside.
        start = parent if parent and self.random.random() < 0.7 else outcome
        if start is None:
            return None
        steps = _RULE_STEPS_PER_ROUND * rounds + 20 * sum(self.dock.flows.shape)
        hot = self.annealer.hot * self.random.uniform(*REHEAT)
        under_rules = RuleAnnealer(self.dock, start.solution, int(self.random.integers(2**32)))
        solution = under_rules.best(steps, hot, self.annealer.cold, must_stop)
        return None if solution is None else start._replace(solution=solution)

    def _start(self, parent: Outcome | None) -> Start:
        # Where a packing was hard to find, a run that leaves it seldom finds its way back.
        packing = self._packing()
        keeps_fit = packing is not None and self.random.random() < 0.5
        if parent is None:
            return Start(packing, keeps_fit=True) if keeps_fit else Start()
        temperature_share = self.random.uniform(*REHEAT)
        return Start(
            parent.doors,
            parent.wage,
            temperature_share,
            keeps_fit,
            parent.move_penalty,
            parent.crews,
        )

    def _pack(self, executor: Threads, rounds: int) -> None:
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

    def _admit(self, outcome: Outcome, parent: Outcome | None, best: BestPlan) -> None:
        if outcome.cost < best.objective or self.dock.rules:
            outcome = outcome._replace(cost=best.offer(outcome.solution))
        self._keep(outcome, parent)
