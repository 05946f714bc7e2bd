"""The engines for a dock without a clock: what each handles, and what it expects of itself.

The estimates were fitted to measured runs. They decide who gets time, and never what is proven.
"""

from colgen import patterns, sweep
from colgen.assignment.bounds import divisible, rows, vectors
from colgen.assignment.bounds.counting import prove_by_counting
from colgen.assignment.bounds.few_moves import prove_move_bound
from colgen.assignment.bounds.section_bound import first_bound, prove_semidefinite_bound
from colgen.assignment.exact import enumeration, generalised, tree_sweep
from colgen.assignment.exact import truck_search as trucks
from colgen.assignment.exact.beam_search import sweep_line
from colgen.assignment.exact.enumeration.enumerator import can_enumerate, enumerate_plans
from colgen.assignment.exact.generalised import matching
from colgen.assignment.exact.generalised.assignment import assign
from colgen.assignment.exact.generalised.knapsack_search import (
    can_search_knapsacks,
    fills_by_load,
    search_knapsacks,
)
from colgen.assignment.exact.generalised.linear_transfer import LinearTransfer
from colgen.assignment.exact.generalised.mip import assignment_mip_fits, solve_assignment_mip
from colgen.assignment.exact.generalised.transport_bound import prove_transport_bound
from colgen.assignment.exact.tree_sweep.meet_in_the_middle import can_sweep_tree, sweep_tree
from colgen.assignment.exact.truck_search.branch_and_bound import search_trucks
from colgen.assignment.local_search import annealing, neighbours, packing, row_annealing, survey
from colgen.assignment.local_search.polish import expected_seconds, polish
from colgen.assignment.local_search.pool import Heuristic
from colgen.assignment.structure import Structure
from colgen.branch_and_price import packable
from colgen.branch_and_price import pricing as pricers
from colgen.branch_and_price.root import solve_root_lp
from colgen.branch_and_price.section_duals import Prices
from colgen.dock import crew_table
from colgen.native.marking import kernels_in
from colgen.patterns.tables import FEW_TRUCKS, MOST_SWEEP_TRUCKS
from colgen.run.ending import Ending
from colgen.run.engine import Engine, Estimate, Role
from colgen.run.features import ASSIGNMENT, CONSTRAINED, DAY, PLAIN
from colgen.run.state import Run

# Seconds, for a search whose time no formula foretells, until it makes a forecast of its own.
_LIKELY_QUICK, _LIKELY_SLOW = 0.3, 30.0


class _DockEngine(Engine):
    handles = ASSIGNMENT

    def __init__(self, run: Run):
        super().__init__(run)
        self.structure = run.once(Structure)


class Counting(Engine):
    name, handles = "counting", CONSTRAINED | DAY

    def estimate(self) -> Estimate:
        return Estimate(opens=True)

    def work(self, run: Run) -> None:
        prove_by_counting(run.dock, run.bound)


# Plans


def _heuristic(run: Run) -> Heuristic:
    heuristic = Heuristic(run.dock, run.options.seed)
    for start in filter(None, map(run.dock.solution, run.starts)):
        doors, crews = map(list, zip(*start, strict=True))
        heuristic.adopt(doors, run.best, crews)
    return heuristic


class Start(_DockEngine):
    """A fixed amount of annealing, for the first plan."""

    name, role, kernels = "start", Role.PLANS, kernels_in(annealing, packing)
    handles, counts_iterations = CONSTRAINED, True

    def __init__(self, run: Run):
        super().__init__(run)
        self.kernels = [*self.kernels, *(kernels_in(row_annealing) if self.dock.rows else ())]

    @property
    def seconds_per_step(self) -> float:
        """A step is one round, in which each truck tries each door."""
        sides = self.dock.sides
        return 2e-9 * sum(side.n_trucks * (40 + side.n_doors) + side.n_doors**2 for side in sides)

    def estimate(self) -> Estimate:
        return Estimate(opens=True, first_gain=self.seconds_per_step * (self.rounds or 1))

    def work(self, run: Run) -> None:
        heuristic = run.once(_heuristic)
        heuristic.improve(run, self.rounds or heuristic.shortest_walk * run.options.threads)

    @property
    def rounds(self) -> int | None:
        """A better plan shortens the proof, so the effort grows with the proof's size."""
        dock, structure = self.dock, self.structure
        if self.run.options.iterations:
            return self.run.options.iterations
        if dock.limits_moves or structure.is_linear:
            return 4000
        if dock.most_trucks > MOST_SWEEP_TRUCKS - 5 and not structure.has_few_placements:
            return None
        rounds = 150 * 2 ** min(dock.most_trucks / 2.5, 3 + max(dock.placement_bits) / 10, 10.4)
        if dock.most_trucks <= FEW_TRUCKS and structure.will_sweep:
            rounds /= 4  # its narrow passes soon find good plans by themselves
        elif dock.most_trucks <= FEW_TRUCKS and "enumeration" not in self.run.options.without:
            rounds *= 4
        return round(rounds)


class Annealing(Start):
    name = "annealing"
    # The polish will follow, and after Ctrl-C it would not wait to be compiled.
    kernels = kernels_in(annealing, packing, neighbours, survey, crew_table)

    def estimate(self) -> Estimate:
        return Estimate(first_gain=max(0.25, super().estimate().first_gain))

    def work(self, run: Run) -> None:
        options = run.options
        if not options.iterations or "start" in options.without:
            run.once(_heuristic).improve(run, options.iterations)


class Polish(_DockEngine):
    name, handles, role = "polish", CONSTRAINED, Role.POSTPROCESSING
    kernels = kernels_in(neighbours, survey, crew_table)

    def estimate(self) -> Estimate:
        return Estimate(first_gain=expected_seconds(self.dock))

    def work(self, run: Run) -> None:
        polish(run.best, run.clock)


# Bounds. Constraints only take plans away, so these may ignore them.


class MoveBound(_DockEngine):
    name, handles, kernels = "move-bound", CONSTRAINED, kernels_in(divisible)

    def objection(self) -> str | None:
        return None if self.dock.limits_moves else "needs a limit on moves"

    def estimate(self) -> Estimate:
        return Estimate(opens=True, first_gain=1)

    def work(self, run: Run) -> None:
        prove_move_bound(run)


class Spectral(_DockEngine):
    name, handles, kernels = "spectral", CONSTRAINED, kernels_in(divisible)

    def estimate(self) -> Estimate:
        return Estimate(opens=not self.structure.is_linear, first_gain=1)

    def work(self, run: Run) -> None:
        first_bound(run)


class Semidefinite(_DockEngine):
    """It leaves constraints to a relaxation, so that it ends once a search has settled that."""

    name, kernels = "semidefinite", kernels_in(divisible, rows, vectors)
    counts_iterations = True

    def estimate(self) -> Estimate:
        if self.structure.is_linear:
            return Estimate(first_gain=2)
        return Estimate(first_gain=0.5, promise=0.5)

    def work(self, run: Run) -> None:
        prove_semidefinite_bound(run)


# The generalised assignment problem


class _LinearEngine(_DockEngine):
    handles = PLAIN

    def objection(self) -> str | None:
        if self.structure.linear_transfer is None:
            return "needs each truck's transfer time to depend on its own door alone"
        return None

    @property
    def transfer(self) -> LinearTransfer:
        assert self.structure.linear_transfer is not None
        return self.structure.linear_transfer


class Matching(_LinearEngine):
    name, kernels = "matching", kernels_in(matching, crew_table)

    def estimate(self) -> Estimate:
        return Estimate(opens=True, first_gain=_LIKELY_QUICK)

    def work(self, run: Run) -> None:
        assign(run, self.transfer)


class Transport(_LinearEngine):
    name = "transport"

    def estimate(self) -> Estimate:
        return Estimate(first_gain=0.03)

    def work(self, run: Run) -> None:
        prove_transport_bound(run, self.transfer)


class KnapsackSearch(_LinearEngine):
    name, kernels = "knapsack-search", kernels_in(generalised, crew_table)

    def objection(self) -> str | None:
        too_large = "needs some trucks to place, and tables that fit"
        return super().objection() or (None if can_search_knapsacks(self.dock) else too_large)

    def estimate(self) -> Estimate:
        is_best = fills_by_load(self.dock) or not assignment_mip_fits(self.dock, self.run.options)
        return Estimate(proof=_LIKELY_QUICK if is_best else _LIKELY_SLOW, first_gain=0.5)

    def work(self, run: Run) -> None:
        search_knapsacks(run, self.transfer)


class AssignmentMip(_LinearEngine):
    name, handles = "assignment-mip", PLAIN | {"max_moves", "constraints"}

    def objection(self) -> str | None:
        if objection := super().objection():
            return objection
        if self.dock.constraints.name_crews:
            return "cannot take constraints on crews"
        return None if assignment_mip_fits(self.dock, self.run.options) else "needs a smaller model"

    def estimate(self) -> Estimate:
        dock = self.dock
        is_alone = dock.limits_moves or bool(dock.constraints)
        is_best = is_alone or not (can_search_knapsacks(dock) and fills_by_load(dock))
        return Estimate(proof=_LIKELY_QUICK if is_best else _LIKELY_SLOW, first_gain=1)

    def work(self, run: Run) -> Ending:
        return solve_assignment_mip(run, self.transfer)


# The quadratic problem


class TruckSearch(_DockEngine):
    name, handles, kernels = "truck-search", PLAIN, kernels_in(trucks)

    def objection(self) -> str | None:
        return None if self.structure.has_few_doors else "needs few doors, trucks and crew sizes"

    def estimate(self) -> Estimate:
        structure = self.structure
        is_best = structure.pattern_factor > (20 if structure.will_sweep else 5)
        is_best |= self.dock.most_trucks > (26 if structure.will_sweep else FEW_TRUCKS)
        if is_best and not structure.is_linear:
            return Estimate(proof=_LIKELY_QUICK, first_gain=0.5)
        return Estimate(proof=10 * _LIKELY_SLOW)

    def work(self, run: Run) -> None:
        search_trucks(run)


class Sweep(_DockEngine):
    name, handles = "sweep", ASSIGNMENT - {"max_moves"}
    kernels = kernels_in(patterns, sweep, crew_table)

    def objection(self) -> str | None:
        if self.structure.line is not None:
            return None
        return (
            "needs a dock whose doors lie along a line, and at most "
            f"{MOST_SWEEP_TRUCKS} trucks a side"
        )

    def estimate(self) -> Estimate:
        """Each further truck doubles its tables."""
        size = 2.0 ** (self.dock.most_trucks - 25)
        seconds = 0.03 + 10 * size * self.structure.pattern_factor
        return Estimate(proof=seconds + self.structure.is_linear, gigabytes=2 * size)

    def work(self, run: Run) -> None:
        assert self.structure.line is not None
        sweep_line(self.structure.line, run)


class TreeSweep(_DockEngine):
    name, handles = "tree-sweep", ASSIGNMENT - {"max_moves", "rules"}
    kernels = kernels_in(pricers, packable, tree_sweep, crew_table)

    def objection(self) -> str | None:
        if self.structure.will_sweep:
            return "leaves a line to the sweep"
        no_tree = "needs a small dock that forks like a tree, and no shortage of workers"
        return None if can_sweep_tree(self.dock) else no_tree

    def estimate(self) -> Estimate:
        """Each further truck doubles the time of the section LP, which it needs first."""
        seconds = 0.5 + 15 * 2.0 ** (self.dock.most_trucks - 18)
        return Estimate(proof=seconds + self.structure.is_linear, first_gain=seconds)

    def work(self, run: Run) -> Ending:
        found: list[Prices] = []
        ending = solve_root_lp(run, master="sections", keep_prices=found.append)
        if found and not run.bound.is_settled:
            sweep_tree(run, found[0])
        elif not found and ending is Ending.FINISHED and "sections" not in run.options.without:
            return Ending.NUMERICS  # the LP leaves the sections out where huge times would cancel
        return ending


class Enumeration(_DockEngine):
    name, kernels = "enumeration", kernels_in(patterns, enumeration, crew_table)

    def objection(self) -> str | None:
        return None if can_enumerate(self.dock) else f"needs at most {FEW_TRUCKS} trucks a side"

    def estimate(self) -> Estimate:
        dock, structure = self.dock, self.structure
        if dock.limits_moves:  # it is quick or else hopeless, and would cut the plug-ins short
            is_rival = self.run.options.needs_column_generation or structure.is_linear
            return Estimate(proof=_LIKELY_SLOW if is_rival else _LIKELY_QUICK)
        seconds = 0.05 * 2 ** ((min(dock.placement_bits) - 20) / 3) * structure.pattern_factor
        if structure.will_sweep:
            return Estimate(proof=30 * max(seconds, 1))
        # Even where it will not finish, its first passes prove much.
        return Estimate(proof=seconds + structure.is_linear, first_gain=_LIKELY_QUICK)

    def work(self, run: Run) -> None:
        enumerate_plans(run)
