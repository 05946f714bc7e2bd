"""The parts of the solver as steps of a route: ready to call, and with their kernels."""

import functools
import math
from collections.abc import Callable, Sequence

import attrs

from colgen.assignment.bounds import divisible, rows, vectors
from colgen.assignment.bounds.few_moves import prove_move_bound
from colgen.assignment.bounds.section_bound import SectionBound
from colgen.assignment.exact import enumeration, patterns, sweep, tree_sweep
from colgen.assignment.exact import generalised as linear
from colgen.assignment.exact import truck_search as trucks
from colgen.assignment.exact.enumeration.enumerator import enumerate_plans
from colgen.assignment.exact.generalised import matching
from colgen.assignment.exact.generalised.assignment import assign
from colgen.assignment.exact.generalised.knapsack_search import (
    can_search_knapsacks,
    fills_by_load,
    search_knapsacks,
)
from colgen.assignment.exact.generalised.linear_transfer import LinearTransfer
from colgen.assignment.exact.generalised.mip import linear_model_fits, solve_linear_model
from colgen.assignment.exact.generalised.transport_bound import prove_transport_bound
from colgen.assignment.exact.patterns.tables import FEW_TRUCKS
from colgen.assignment.exact.sweep.beam_search import sweep_line
from colgen.assignment.exact.tree_sweep.meet_in_the_middle import sweep_tree
from colgen.assignment.exact.truck_search.branch_and_bound import search_trucks
from colgen.assignment.local_search import annealing, neighbours, packing, survey
from colgen.assignment.local_search.pool import Heuristic
from colgen.branch_and_price import packable
from colgen.branch_and_price import pricing as pricers
from colgen.branch_and_price.pricing import knapsack
from colgen.branch_and_price.root import solve_root_lp
from colgen.branch_and_price.search import branch_and_price
from colgen.branch_and_price.section_duals import Prices
from colgen.dock import crew_table
from colgen.model.root_solution import RootSolution
from colgen.native.marking import Kernel, every_kernel, kernels_in
from colgen.run.ending import Ending
from colgen.run.state import Run
from colgen.scheduling.annealing import metropolis
from colgen.scheduling.propagation import domains, energy, sums, time_windows
from colgen.solver.reach import TRUCKS_IN_MEMORY, Reach

ALL_KERNELS = every_kernel()  # since this module imports every part
ANNEALING_KERNELS = kernels_in(annealing, packing)
DAY_KERNELS = kernels_in(metropolis)
WINDOW_KERNELS = kernels_in(domains, sums, time_windows, energy)
POLISH_KERNELS = kernels_in(neighbours, survey, crew_table)

# For the first plan on a small dock. The sweep's narrow passes soon find good plans by themselves.
_SWEEP_EFFORT = 0.25
_OTHER_EFFORT = 4
_FIRST_PLAN_SHARE = 0.25
_PLAN_TRIAL_SHARE = 0.06
# A better plan saves real time, where a better bound only tells. So it counts for this much more.
_PLAN_WEIGHT = 4
_BRANCHING_SHARE = 0.75
_HORIZON_SECONDS = 3600  # shared between plan and bound, where there is no time limit
_REPORT_SECONDS = 1
_ROOT_SHARE = 0.2
_ROOT_SECONDS = 10


@attrs.frozen
class Step:
    part: Callable[[Run], Ending]
    kernels: Sequence[Kernel] = ()
    share: float = 1.0  # of the time that is left when it starts
    most_seconds: float = math.inf
    is_afterword: bool = False  # whether it runs only on a settled run, and not only on an open one

    def given(self, share: float, most_seconds: float = math.inf) -> "Step":
        return attrs.evolve(self, share=share, most_seconds=most_seconds)

    def only_if(self, is_wanted: Callable[[], bool]) -> "Step":
        """For what depends on the steps before it."""
        return attrs.evolve(
            self, part=lambda run: self.part(run) if is_wanted() else Ending.FINISHED
        )


class Steps:
    """Those of one run. The heuristic and the section bound go on where they last ended."""

    def __init__(self, reach: Reach):
        self.reach = reach
        self.heuristic = Heuristic(reach.dock, reach.options.seed)
        self._bound = SectionBound()

    # Plans

    def first_plan(self) -> Step:
        return Step(self.heuristic.first_plan, ANNEALING_KERNELS)

    def short_heuristic(self, effort: int) -> Step:
        iterations = self.reach.options.iterations
        improve = functools.partial(self.heuristic.improve, iterations=iterations or effort)
        return Step(improve, ANNEALING_KERNELS, 1 if iterations else _FIRST_PLAN_SHARE)

    def start_for_master(self) -> Step:
        return self.short_heuristic(self.effort_for_proof(will_search=False))

    def effort_for_proof(self, will_search: bool = True) -> int:
        """A better plan shortens the proof, so the effort grows with the proof's size."""
        dock = self.reach.dock
        n_trucks = min(dock.most_trucks, TRUCKS_IN_MEMORY[0])
        effort: float = 150 * 2 ** min(n_trucks / 2.5, 3 + max(dock.placement_bits) / 10)
        if will_search and dock.most_trucks <= FEW_TRUCKS:
            effort *= _SWEEP_EFFORT if self.reach.can_sweep else _OTHER_EFFORT
        return round(effort)

    def heuristic_to_the_limit(self) -> Step:
        """The polish will follow, and after Ctrl-C it would not wait to be compiled."""
        iterations = self.reach.options.iterations
        improve = functools.partial(self.heuristic.improve, iterations=iterations)
        return Step(improve, ANNEALING_KERNELS + POLISH_KERNELS)

    # Bounds

    def first_bound(self) -> Step:
        return Step(self._bound.prove_first, kernels_in(divisible))

    def priced_bound(self) -> Step:
        return Step(self._bound.price, kernels_in(divisible, rows, vectors))

    def section_bound(self, is_priced: bool) -> Step:
        """Those two, on one share of the time."""
        if not is_priced:
            return self.first_bound()

        def prove_both(run: Run) -> Ending:
            self._bound.prove_first(run)
            return self._bound.price(run)

        return attrs.evolve(self.priced_bound(), part=prove_both)

    def section_branching(self) -> Step:
        """For as long as the bound gains more than the heuristic would."""

        def branch(run: Run) -> Ending:
            least_rate = _PLAN_WEIGHT * self._plan_rate(run)
            return self._bound.branch(run.allotted(_BRANCHING_SHARE, _HORIZON_SECONDS), least_rate)

        step = Step(branch, [*self.priced_bound().kernels, *ANNEALING_KERNELS])
        return step.only_if(lambda: self._bound.can_branch)

    def move_bound(self) -> Step:
        return Step(prove_move_bound, kernels_in(divisible))

    def patterns_may_help(self) -> bool:
        """Sections that fit the dock hold nearly all that patterns know, unless trucks are tied."""
        dock, options = self.reach.dock, self.reach.options
        has_ties = not all(side.permitted.all() for side in dock.sides)
        return not self._bound.fits_exactly or has_ties or bool(dock.rules or options.plugins)

    def _plan_rate(self, run: Run) -> float:
        """Try the heuristic, and estimate what its last second would gain.

        Each doubling of its time gains about as much as the one before.
        """
        seconds, objectives = min(run.clock.seconds_left, _HORIZON_SECONDS), []
        for share in (0.25, 0.75):
            self.heuristic.improve(run.allotted(1, share * _PLAN_TRIAL_SHARE * seconds))
            objectives.append(run.best.objective)
        if objectives[0] == math.inf or seconds == 0:
            return math.inf  # any plan at all comes first
        return (objectives[0] - objectives[1]) / math.log(4) / seconds

    # Proofs without patterns

    def assignment(self, transfer: LinearTransfer) -> Step:
        return Step(lambda run: assign(run, transfer), kernels_in(matching, crew_table))

    def transport_bound(self, transfer: LinearTransfer) -> Step:
        return Step(lambda run: prove_transport_bound(run, transfer))

    def linear_proof(self, transfer: LinearTransfer) -> Step:
        dock = self.reach.dock
        has_model = linear_model_fits(dock, self.reach.options)
        if can_search_knapsacks(dock) and (fills_by_load(dock) or not has_model):
            return Step(lambda run: search_knapsacks(run, transfer), kernels_in(linear, crew_table))
        return self.linear_model(transfer)

    def linear_model(self, transfer: LinearTransfer) -> Step:
        step = Step(lambda run: solve_linear_model(run, transfer))
        return step.only_if(lambda: linear_model_fits(self.reach.dock, self.reach.options))

    def truck_search(self) -> Step:
        return Step(search_trucks, kernels_in(trucks))

    # Proofs over patterns

    def pattern_search(self) -> Step | None:
        """The sweep on a line, or else the enumeration, as far as they take the dock."""
        if self.reach.line is not None and self.reach.can_sweep:
            along_line = functools.partial(sweep_line, self.reach.line)
            return Step(along_line, kernels_in(patterns, sweep, crew_table))
        if self.reach.can_enumerate:
            return Step(enumerate_plans, kernels_in(patterns, enumeration, crew_table))
        return None

    def tree_sweep(self) -> Step:
        def price_and_sweep(run: Run) -> Ending:
            found: list[Prices] = []
            ending = solve_root_lp(run, with_sections=True, keep_prices=found.append)
            return sweep_tree(run, found[0]) if found and not run.bound.is_settled else ending

        return Step(price_and_sweep, kernels_in(pricers, packable, tree_sweep, crew_table))

    def branch_and_price(self) -> Step:
        return Step(branch_and_price, kernels_in(pricers, packable))

    def pattern_lp(self) -> Step:
        """With many trucks to a door, or no plan, it is slow. It must not starve a search."""

        def solve(run: Run) -> Ending:
            is_worth_waiting = run.best.incumbent is not None or self.reach.needs_root
            return solve_root_lp(run if is_worth_waiting else run.allotted(1, _REPORT_SECONDS))

        return Step(solve, kernels_in(knapsack), _ROOT_SHARE, _ROOT_SECONDS)

    def whole_root(self, keep: Callable[[RootSolution], object], with_sections: bool) -> Step:
        solve = functools.partial(solve_root_lp, with_sections=with_sections, keep=keep)
        return Step(solve, kernels_in(pricers, packable) if with_sections else kernels_in(knapsack))

    def root_report(self) -> Step:
        """A run that is settled early still reports the pattern LP, if that comes quickly."""

        def report(run: Run) -> Ending:
            is_wanted = run.best.incumbent is not None and run.bound.pattern_lp is None
            return solve_root_lp(run) if is_wanted else Ending.FINISHED

        return Step(report, kernels_in(knapsack), most_seconds=_REPORT_SECONDS, is_afterword=True)
