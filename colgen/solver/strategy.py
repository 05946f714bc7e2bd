"""Which parts of the solver run for each method, in what order, and for how long."""

import functools
import math

import attrs

from colgen.bounding.counting import prove_by_counting
from colgen.bounding.section_bound import SectionBound
from colgen.dock.line import Line, find_line
from colgen.dock.mirror import nearer_image
from colgen.dock.numbered import Dock
from colgen.exact.enumeration.passes import can_enumerate, enumerate_plans
from colgen.exact.linear.assignment import assign
from colgen.exact.linear.costs import LinearTransfer, linear_transfer
from colgen.exact.linear.divisible import prove_transport_bound
from colgen.exact.linear.search import can_search_knapsacks, fills_by_load, search_knapsacks
from colgen.exact.patterns.tables import FEW_TRUCKS, MOST_TRUCKS
from colgen.exact.scip.branch_and_price import branch_and_price, master_fits
from colgen.exact.scip.linear import linear_model_fits, solve_linear_model
from colgen.exact.scip.pricer import RAN_DRY, SLOW_ROOT
from colgen.exact.scip.relaxator import Search
from colgen.exact.sweep.passes import can_sweep, sweep
from colgen.exact.trucks.search import can_search_trucks, most_patterns, search_trucks
from colgen.heuristic.polish import leaving_time_to_polish, polish
from colgen.heuristic.pool import Heuristic
from colgen.problem.validation import InputError
from colgen.run.state import Run
from colgen.solver import remedy

# Each further truck doubles the sweep's tables. These fit in so many seconds, and so many GB.
_TRUCKS_IN_TIME = (25, 10)
_TRUCKS_IN_MEMORY = (26, 4)
# Otherwise a proof is in reach up to 2^this ways to place one side.
_PROVABLE_BITS = 64
# Beyond that, the pattern bound is tried where the master has at most this many routes.
_AFFORDABLE_ROUTES = 30_000
# With more patterns than this at a door, the truck search beats the sweep, or the enumeration.
_SWEEP_PATTERNS = 400_000
_OTHER_PATTERNS = 100_000
# Up to here an exact search is so quick that pricing the sections before it would be wasted.
_QUICK_TRUCKS = 16
# A better plan saves real time, where a better bound only tells. So it counts for this much more.
_PLAN_WEIGHT = 4

# For the first plan on a small dock. The sweep's narrow passes soon find good plans by themselves.
_SWEEP_EFFORT = 0.25
_OTHER_EFFORT = 4
# In iterations. Where many plans tie, as with one door on a side, a linear dock lacks only a plan.
_LINEAR_EFFORT = 3000

# Shares of the time that is left.
_FIRST_PLAN_SHARE = 0.25
_BOUND_SHARE = 0.2
_PRICING_SHARE = 0.5
_PLAN_TRIAL_SHARE = 0.06
_BRANCHING_SHARE = 0.75
_PATTERN_BOUND_SHARE = 0.1
_LINEAR_TRIAL_SHARE = 0.3
_LINEAR_SHARE = 0.6
_SEARCH_SHARE = 0.9

_LINEAR_TRIAL_SECONDS = 2
_HORIZON_SECONDS = 3600  # shared between plan and bound, where there is no time limit
_REMEDY_SECONDS = 5
_REPORT_SECONDS = 1


def follow(run: Run, method: str) -> None:
    if run.options.pricers and method not in ("auto", "bp"):
        raise InputError(f"the method {method} prices no patterns, so it cannot take pricers")
    prove_by_counting(run)
    if run.bound == math.inf:
        return
    line = find_line(run.dock)
    if line is not None:
        run.dock = line.dock
    run.offer_starts()
    starts = [solution for plan in run.starts if (solution := run.dock.solution(plan))]
    heuristic = Heuristic(run)
    for start in starts:
        heuristic.adopt([placement.door_of for placement in start])

    with leaving_time_to_polish(run):
        _run_parts(run, method, line, heuristic)
    polish(run)

    if run.incumbent is not None and starts:
        # Of two equally good plans, a planner wants the one that moves fewer trucks.
        nearer = nearer_image(run.dock, run.incumbent.solution, starts[0])
        run.incumbent = attrs.evolve(run.incumbent, solution=nearer, plan=run.dock.plan(nearer))
    if run.bound == math.inf and run.seeks_remedy and not run.dock.rules:
        with run.allotting(1, _REMEDY_SECONDS):
            remedy.explain(run)


def _run_parts(run: Run, method: str, line: Line | None, heuristic: Heuristic) -> None:
    sweepable = line if line is not None and can_sweep(line) else None
    if method == "sweep" and sweepable is None:
        raise InputError(
            "the sweep needs a dock whose doors lie along a line, and at most "
            f"{MOST_TRUCKS} trucks a side; use the method auto"
        )

    if method == "auto" and _run_special_parts(run, sweepable, heuristic):
        return
    if method == "heuristic" or (method == "auto" and not _is_provable(run, sweepable)):
        _improve_plan_and_bound(run, heuristic, with_patterns=method == "auto", line=line)
        return

    _find_first_plan(run, heuristic, _first_plan_effort(run.dock, method, sweepable))
    if method != "bp":
        with run.allotting(_BOUND_SHARE):
            bound = SectionBound(run)
            bound.prove_first()
            # The sweep's tables far exceed the priced bound.
            if run.dock.most_trucks > _QUICK_TRUCKS and not _tables_fit(run, sweepable):
                bound.price()
    # A settled run goes on only to report its pattern bound, if that comes quickly.
    with run.allotting(1, _REPORT_SECONDS if run.is_settled else math.inf):
        if method == "sweep":
            assert sweepable is not None
            sweep(sweepable, run)
        else:
            _prove(run, _search_for(run.dock, sweepable) if method == "auto" else None)
    if method == "auto" and run.options.iterations is None and run.seconds_left < math.inf:
        heuristic.improve()  # with any time that a memory limit has left unused


def _run_special_parts(run: Run, sweepable: Line | None, heuristic: Heuristic) -> bool:
    """Try the methods for linear docks and for few doors. Return whether the run is over."""
    dock = run.dock
    if dock.rules or run.options.pricers or run.needs_root_bound:
        return False
    has_search = can_enumerate(dock) or _tables_fit(run, sweepable)
    suits_trucks = can_search_trucks(dock) and (
        not has_search or most_patterns(dock) > (_SWEEP_PATTERNS if sweepable else _OTHER_PATTERNS)
    )
    if (transfer := linear_transfer(dock)) is not None:
        with run.allotting(_LINEAR_SHARE):
            assign(run, transfer)
        _find_first_plan(run, heuristic, _LINEAR_EFFORT)
        with run.allotting(_LINEAR_TRIAL_SHARE, _LINEAR_TRIAL_SECONDS):
            _prove_linear(run, transfer)
        if run.is_settled:
            # A small dock goes on to report its pattern bound.
            return dock.most_trucks > _QUICK_TRUCKS or run.incumbent is None
        if has_search and not suits_trucks:
            return False
        with run.allotting(_LINEAR_TRIAL_SHARE):
            prove_transport_bound(run, transfer)
    elif not suits_trucks:
        return False

    _find_first_plan(run, heuristic, _first_plan_effort(dock, "auto", sweepable))
    bound = SectionBound(run)
    with run.allotting(_BOUND_SHARE):
        bound.prove_first()
    if transfer is not None:
        with run.allotting(_LINEAR_SHARE):
            _prove_linear(run, transfer)
    else:
        search_trucks(run, _SEARCH_SHARE)
    with run.allotting(_BOUND_SHARE if has_search else _PRICING_SHARE):
        bound.price()
    if has_search and (search := _search_for(dock, sweepable)):
        search(run, _SEARCH_SHARE)
    heuristic.improve(run.options.iterations)
    run.stopped_by = "iterations"
    return True


def _prove_linear(run: Run, transfer: LinearTransfer) -> None:
    if run.is_settled:
        return
    has_model = linear_model_fits(run)
    if can_search_knapsacks(run.dock) and (fills_by_load(run.dock) or not has_model):
        search_knapsacks(run, transfer)
    elif has_model:
        solve_linear_model(run, transfer)


def _search_for(dock: Dock, sweepable: Line | None) -> Search | None:
    if sweepable is not None:
        return functools.partial(sweep, sweepable)
    return enumerate_plans if can_enumerate(dock) else None


def _prove(run: Run, search: Search | None) -> None:
    needs_root = run.needs_root_bound or run.options.pricers
    if search is not None and run.dock.most_trucks > FEW_TRUCKS and not needs_root:
        # The root would take seconds that the tables need, for a bound that they far exceed.
        search(run, 1.0)
        if run.is_settled or run.limit_reached:
            return
        search = None
    if not master_fits(run):
        run.stopped_by = "memory limit"
        return
    branch_and_price(run, search)
    cause = run.stopped_by
    if search is not None and cause in (RAN_DRY, SLOW_ROOT):
        search(run, 1.0)  # it needs no master
        if cause == SLOW_ROOT and not run.is_settled:
            branch_and_price(run)


def _first_plan_effort(dock: Dock, method: str, sweepable: Line | None) -> int:
    """A better plan shortens the proof, so the effort grows with the proof's size."""
    n_trucks = min(dock.most_trucks, _TRUCKS_IN_MEMORY[0])
    effort: float = 150 * 2 ** min(n_trucks / 2.5, 3 + max(dock.placement_bits) / 10)
    if method != "bp" and dock.most_trucks <= FEW_TRUCKS:
        effort *= _SWEEP_EFFORT if sweepable else _OTHER_EFFORT
    return round(effort)


def _find_first_plan(run: Run, heuristic: Heuristic, effort: int) -> None:
    with run.allotting(1 if run.options.iterations else _FIRST_PLAN_SHARE):
        heuristic.improve(run.options.iterations or effort)


def _improve_plan_and_bound(
    run: Run, heuristic: Heuristic, with_patterns: bool, line: Line | None
) -> None:
    dock, bound = run.dock, SectionBound(run)
    heuristic.first_plan()
    with run.allotting(_PRICING_SHARE):
        bound.prove_first()
        bound.price()
    # Where sections fit the dock, they hold nearly all that the patterns know, unless trucks are
    # tied to doors.
    may_help = not bound.fits_exactly or not all(side.permitted.all() for side in dock.sides)
    may_help |= bool(dock.rules or run.options.pricers)
    if with_patterns and may_help and dock.n_routes <= _AFFORDABLE_ROUTES and not run.is_settled:
        with run.allotting(_PATTERN_BOUND_SHARE, most_seconds=60):
            branch_and_price(run)
    if with_patterns and may_help and line is None and can_enumerate(dock):
        with run.allotting(_BOUND_SHARE, most_seconds=120):
            enumerate_plans(run)  # it will not finish, but its first passes prove much
    if run.options.iterations is None and bound.can_branch:
        plan_rate = _plan_rate(run, heuristic)
        with run.allotting(_BRANCHING_SHARE, _HORIZON_SECONDS):
            bound.branch(least_rate=_PLAN_WEIGHT * plan_rate)
    heuristic.improve(run.options.iterations)
    run.stopped_by = "iterations"


def _plan_rate(run: Run, heuristic: Heuristic) -> float:
    """Try the heuristic, and estimate what its last second would gain.

    Each doubling of its time gains about as much as the one before.
    """
    seconds, objectives = min(run.seconds_left, _HORIZON_SECONDS), []
    for share in (0.25, 0.75):
        with run.allotting(1, share * _PLAN_TRIAL_SHARE * seconds):
            heuristic.improve()
        objectives.append(run.objective)
    if objectives[0] == math.inf or seconds == 0:
        return math.inf  # any plan at all comes first
    return (objectives[0] - objectives[1]) / math.log(4) / seconds


def _is_provable(run: Run, sweepable: Line | None) -> bool:
    dock = run.dock
    if _tables_fit(run, sweepable):
        return True
    return min(dock.placement_bits) <= _PROVABLE_BITS and dock.n_routes <= _AFFORDABLE_ROUTES


def _tables_fit(run: Run, sweepable: Line | None) -> bool:
    dock, options = run.dock, run.options
    limits = ((_TRUCKS_IN_TIME, options.time_limit), (_TRUCKS_IN_MEMORY, options.memory_limit))
    return sweepable is not None and all(
        needed * 2.0 ** (dock.most_trucks - trucks) <= limit for (trucks, needed), limit in limits
    )
