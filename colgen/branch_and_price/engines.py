"""Column generation at the root, and branch-and-price, as engines of the portfolio."""

import math
from functools import cached_property

from colgen import patterns, sweep
from colgen.branch_and_price import packable, sides
from colgen.branch_and_price import pricing as pricers
from colgen.branch_and_price.pricing import knapsack
from colgen.branch_and_price.root import solve_root_lp
from colgen.branch_and_price.search import branch_and_price
from colgen.branch_and_price.sides.first_subproblem import line_for_sides
from colgen.dock import crew_table
from colgen.dock.sections import find_sections
from colgen.native.marking import kernels_in
from colgen.run.ending import Ending
from colgen.run.engine import USELESS, Engine, Estimate
from colgen.run.features import CONSTRAINED
from colgen.run.state import Run

_AFFORDABLE_ROUTES = 30_000  # the master's variables for freight between doors
_PROVABLE_BITS = 64  # there are 2^this ways to place the trucks of one side
# The pattern LP takes only a moment with so few trucks a side, or with more but few to a door.
_QUICK_TRUCKS, _SMALL_TRUCKS, _TRUCKS_PER_DOOR = 16, 20, 5

SIDE_KERNELS = kernels_in(patterns, sweep, sides, crew_table)


class PatternLP(Engine):
    """Results report its bound. It is seldom the best, so it runs only where it is quick."""

    name, handles, kernels = "pattern-lp", CONSTRAINED, kernels_in(knapsack)

    def estimate(self) -> Estimate:
        if self.run.options.needs_column_generation:
            return Estimate(opens=self.dock.n_routes <= _AFFORDABLE_ROUTES, first_gain=1)
        return Estimate(opens=True) if self._is_quick and self.run.best.incumbent else USELESS

    def seconds_to_report(self) -> float:
        is_missing = self.run.best.incumbent is not None and self.run.bound.pattern_lp is None
        is_wanted = self._is_quick or self.run.options.needs_column_generation
        return 1.0 if is_missing and is_wanted else 0.0

    def work(self, run: Run) -> Ending:
        return solve_root_lp(run)

    @property
    def _is_quick(self) -> bool:
        dock = self.dock
        if dock.limits_moves or dock.n_routes > _AFFORDABLE_ROUTES:
            return False
        is_spread = all(side.n_trucks <= _TRUCKS_PER_DOOR * side.n_doors for side in dock.sides)
        return dock.most_trucks <= (_SMALL_TRUCKS if is_spread else _QUICK_TRUCKS)


class BranchAndPrice(Engine):
    name, handles, kernels = "bp", CONSTRAINED, kernels_in(pricers, packable)

    def __init__(self, run: Run):
        super().__init__(run)
        self._has_sides = run.options.may_use_sides and line_for_sides(run.dock) is not None
        if self._has_sides:
            self.kernels = [*self.kernels, *SIDE_KERNELS]

    def estimate(self) -> Estimate:
        dock = self.dock
        if dock.n_routes > _AFFORDABLE_ROUTES:
            return USELESS
        root = 1 + dock.n_routes / 3000
        first_gain = root if self._may_beat_sections else math.inf
        if dock.limits_moves:
            return Estimate(proof=root, first_gain=first_gain)
        if self._has_sides and not self._leaves_it_to_sweep:
            # Like the sweep's, its tables double with each further truck.
            return Estimate(proof=root + 30 * 2.0 ** (dock.most_trucks - 25), first_gain=first_gain)
        if min(dock.placement_bits) > _PROVABLE_BITS:
            return Estimate(first_gain=first_gain)
        tree = 2 ** ((sum(dock.placement_bits) / 2 - 16) / 3)
        return Estimate(proof=5 * root + tree, first_gain=first_gain)

    def work(self, run: Run) -> Ending:
        return branch_and_price(run)

    @property
    def _leaves_it_to_sweep(self) -> bool:
        """Where the sweep can prove a dock, it does so sooner, with the same tables."""
        return "sweep" not in self.run.options.without and not self.dock.constraints

    @cached_property
    def _may_beat_sections(self) -> bool:
        """Sections that fit the dock hold nearly all that patterns know, unless trucks are tied."""
        dock, options = self.dock, self.run.options
        is_tied = dock.limits_moves or not all(side.permitted.all() for side in dock.sides)
        if is_tied or dock.rules or dock.constraints or options.plugins:
            return True
        return not find_sections(dock.transfer).is_exact(dock.transfer)
