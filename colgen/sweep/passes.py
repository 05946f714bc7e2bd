"""Driving the sweep: price the workers, then make passes under a rising threshold.

A finished pass either finds the optimum, or proves that every plan costs more than its threshold.
"""

import math

import attrs
import numpy as np

from colgen.bounding.wage import best_wage
from colgen.problem.line import Line
from colgen.problem.mirror import without_mirror_images
from colgen.run import Run, Stopped
from colgen.sweep.budget import Budget
from colgen.sweep.chain import Chain
from colgen.sweep.growth import build_lattice
from colgen.sweep.labels import join
from colgen.sweep.lattice import Lattice

SOURCE = "the sweep"
MOST_TRUCKS = 62  # a set of trucks is a positive 64-bit integer

# Multiples of the best wage. The others prune paths that have hired too many or too few so far.
_WAGE_FACTORS = np.array([1, 0.93, 0.85, 1.15, 0.7, 1.4, 0.5, 2])
# Each pass aims at this many times the work of the last, so the earlier ones cost little in all.
_GROWTH = 8
_NEGLIGIBLE_WORK = 200_000


def can_sweep(line: Line) -> bool:
    return all(side.n_trucks <= MOST_TRUCKS for side in line.dock.sides)


def sweep(run: Run, line: Line, share_of_time: float = 1.0) -> None:
    """Settle the run, or raise its bound until the time or the memory is used up."""
    if run.is_settled:
        return
    run.enter("sweep")
    try:
        _Sweep(run, line, Budget(run, share_of_time)).make_passes()
    except Stopped as stop:
        run.stopped_by = str(stop)
    except MemoryError:
        run.stopped_by = "memory limit"


class _Sweep:
    def __init__(self, run: Run, line: Line, budget: Budget):
        self.run = run
        self.budget = budget
        self.line = attrs.evolve(line, dock=without_mirror_images(line.dock))
        self.chains = [Chain(self.line, side, run.rule_costs, budget) for side in (0, 1)]

        dock = line.dock
        self.ceiling = dock.cost_ceiling + sum(chain.most_extra for chain in self.chains)
        self.workers, self.wages = 0, np.zeros(1)
        if dock.workers_can_run_out:
            self.workers = dock.workers
            self.wages = _WAGE_FACTORS * best_wage(
                self._load_bound, min(self.ceiling, dock.cost_ceiling + run.objective)
            )
        # By side and wage: no plan's priced handling costs less.
        self.least_handling = [
            np.array([chain.load_bounds(wage, False)[-1, -1] for wage in self.wages])
            for chain in self.chains
        ]
        # With no wage and no rule, handling follows from the load, and the table would add nothing.
        for chain, least in zip(self.chains, self.least_handling, strict=True):
            if self.workers or dock.rules:
                chain.tabulate_handling(self.wages[0])
            if chain.handling is not None:
                least[0] = max(least[0], chain.handling[-1] + chain.transfer_bounds(False)[-1, -1])

    def _rounding(self, cost: float) -> float:
        """What a comparison near `cost` gives away, so that rounding never prunes a good plan."""
        dock = self.line.dock
        largest_sum = (
            dock.cost_ceiling + self.wages.max() * self.workers + min(abs(cost), self.ceiling)
        )
        return float(1e-14 * (largest_sum or 1) + self.line.error * dock.freight)

    def make_passes(self) -> None:
        run = self.run
        ceiling = self.ceiling
        self._prove(self._load_bound(self.wages[0]), by_search=False)
        self._prove(self._handling_bound(), by_search=False)
        threshold = run.bound
        step = max(min(run.cutoff - threshold, ceiling) / 8, self._rounding(threshold))
        if threshold > 0:
            step = min(step, threshold / 200)
        last_work = 0
        while not run.is_settled:
            # A last small step would only repeat the work of the pass before it.
            top = min(run.cutoff, ceiling)
            threshold = top if threshold + 1.5 * step >= top else threshold + step
            self.budget.work = 0
            if self._make_pass(threshold) or threshold == top:
                return
            step *= _step_factor(last_work, self.budget.work)
            last_work = self.budget.work

    def _make_pass(self, threshold: float) -> bool:
        """Return whether the pass found a plan within the threshold, which is then the best."""
        within = threshold + 2 * self._rounding(threshold)
        lattices = self._lattices(threshold, within)
        if lattices:
            joined = join(self.line, lattices, self.wages, self.workers, within)
            self.run.labels += joined.n_labels
            if joined.solution is not None:
                self.run.offer(joined.solution)
            # Idle workers earn a credit in the bounds, so a plan above the threshold can get
            # through while a better one does not. Such a plan is worth keeping, but is no proof.
            if joined.cost <= within:
                self._prove(joined.cost, by_search=True)
                return True
        self._prove(within, by_search=bool(lattices))
        return False

    def _lattices(self, threshold: float, within: float) -> list[Lattice]:
        """Both sides' paths that can be part of a plan `within` the threshold; none if none can."""
        budgets = within + self.wages * self.workers
        handling = list(self.least_handling)
        lattices: list[Lattice] = []
        # What is left of one side raises its least handling cost, which then prunes the other.
        for side in (0, 1, 0, 1):
            allowances = budgets - handling[1 - side]
            if side == len(lattices):
                lattices.append(build_lattice(self.chains[side], self.wages, allowances[0]))
            lattices[side].prune(allowances)
            if lattices[side].is_empty:
                return []
            handling[side] = lattices[side].packing()[0][0]
        by_wage = np.maximum(*(lattices[s].completion()[0][0] + handling[1 - s] for s in (0, 1)))
        self._prove(min(threshold, (by_wage - self.wages * self.workers).max()), by_search=False)
        return lattices

    def _load_bound(self, wage: float) -> float:
        """One side pays for the sections, and the other for its handling alone."""
        with_sections, without = (
            [chain.load_bounds(wage, sections)[-1, -1] for chain in self.chains]
            for sections in (True, False)
        )
        priced = max(with_sections[0] + without[1], with_sections[1] + without[0])
        return float(priced - wage * self.workers)

    def _handling_bound(self) -> float:
        """Both sides' least handling, and the sections as the stricter side sees them."""
        priced = [least[0] for least in self.least_handling]
        totals = [
            chain.handling[-1] + chain.transfer_bounds(True)[-1, -1] + priced[1 - side]
            for side, chain in enumerate(self.chains)
            if chain.handling is not None
        ]
        return float(max([sum(priced), *totals]) - self.wages[0] * self.workers)

    def _prove(self, bound: float, by_search: bool) -> None:
        bound -= self._rounding(bound)
        # A bound above the cost of every conceivable plan shows that there is none.
        beyond_all = bound > self.ceiling
        self.run.prove(math.inf if beyond_all else bound, SOURCE, by_search=by_search)


def _step_factor(work_before: int, work: int) -> float:
    """How to change the threshold's step, if work grows exponentially with the threshold."""
    if work < _NEGLIGIBLE_WORK:
        return 1.5
    growth = math.log(max(work / max(work_before, 1), 1.01))
    return min(max(math.log(_GROWTH) / growth, 0.5), 2.0)
