"""A run from its request to its result: what comes before and after the scheduler's work."""

import math

import attrs

from colgen.assignment.bounds.counting import prove_by_counting
from colgen.assignment.engines import Counting, Start
from colgen.branch_and_price.engines import SIDE_KERNELS, BranchAndPrice, PatternLP
from colgen.branch_and_price.root import solve_root_lp
from colgen.dock.infeasibility import obvious_obstacle
from colgen.dock.line import along_line
from colgen.model.result import MasterKind, Result
from colgen.model.root_solution import RootSolution
from colgen.model.validation import InputError
from colgen.run.conclusion import Diagnosis, conclude, statistics
from colgen.run.display import Display
from colgen.run.ending import Ending, until_stopped
from colgen.run.features import features_of
from colgen.run.request import Request
from colgen.run.state import Run
from colgen.scheduling.engines import DayStart, Propagation
from colgen.solver.diagnosis import diagnose
from colgen.solver.loading import Loader
from colgen.solver.portfolio import GENERAL_METHODS, Portfolio, under_method
from colgen.solver.scheduler import Scheduler

_DIAGNOSIS_SECONDS = 5
_START_SHARE = 0.25  # of the time limit, at most, for the first columns of `solve_root`
# Each stage of choosing among equal plans gets so long. A run that takes all of its time limit
# leaves them a share of it instead.
_TIE_SECONDS = 3.0
_TIE_SHARE, _MOST_TIE_SECONDS = 0.08, 60.0


def drive(request: Request, method: str, display: Display, began: float) -> Result:
    options = under_method(request.options, method)
    loader = Loader(attrs.evolve(request, options=options), display)
    dock = request.dock()
    if dock.is_timed and request.options.needs_column_generation:
        raise InputError(_cannot_take_clock("branch-and-price"))
    if features_of(dock, options) <= Counting.handles and obvious_obstacle(dock):
        run = loader.start(loader.new_run(dock), [], began)
        obstacle = prove_by_counting(dock, run.bound)
        # Counting names the amount that is short, but in freight and not in time.
        is_about_time = dock.has_time_limits or dock.is_timed
        diagnosis = _diagnosis(request, run, loader) if is_about_time else None
        return conclude(run, Ending.FINISHED, obstacle, diagnosis)

    run = loader.new_run(dock if dock.is_timed else along_line(dock))
    with run.clock.stopwatch.uncounted():
        portfolio = Portfolio.of(run, may_relax=method in GENERAL_METHODS)
        portfolio.require(method)
        kernels = portfolio.first_kernels(options.time_limit)
    run = loader.start(run, kernels, began)
    run.counters.engine_notes |= portfolio.notes
    if request.known_bound is not None:
        run.bound.prove(*request.known_bound, by_search=True)
    starts = run.best.offer_plans(request.starts)

    ending = _solve_in_stages(run, portfolio, loader, may_give_up=method in GENERAL_METHODS)
    if starts and not dock.is_timed:
        run.best.turn_towards(starts[0])
    has_no_plan = run.bound.is_settled and run.best.incumbent is None
    return conclude(run, ending, None, _diagnosis(request, run, loader) if has_no_plan else None)


def _solve_in_stages(run: Run, portfolio: Portfolio, loader: Loader, may_give_up: bool) -> Ending:
    """The objective, and then each of its tie-breakers among the plans that are as good."""
    dock, left = run.dock, run.clock.seconds_left
    for_ties = min(_TIE_SHARE * left, _MOST_TIE_SECONDS) if dock.tie_breakers else 0.0
    scheduler = Scheduler(run.allotted(left - for_ties), portfolio.engines, loader)
    ending = scheduler.solve(may_give_up)

    def pass_on(tied: Run) -> None:
        if tied.best.incumbent is not None:
            run.best.offer_plans([tied.best.incumbent.plan])

    clock = run.clock.heeding_no_gap()
    # Under `iterations`, each stage takes as many of them as the first.
    seconds = _TIE_SECONDS + (scheduler.seconds if run.options.iterations else 0)
    while (best := run.best.incumbent) and not clock.limit_reached:
        n_stages = len(dock.tie_breakers)
        if (next_dock := dock.tie_break(best.verdict)) is None:
            break
        dock, own = next_dock, clock.allotted(clock.seconds_left / n_stages)
        tied = attrs.evolve(run.aside(dock, pass_on), clock=own, starts=[best.plan])
        tied.best.offer_plans(tied.starts)
        stage = Scheduler(tied, Portfolio.of(tied).engines, loader)
        stage.solve(may_give_up, math.inf if ending is Ending.TIME else seconds)
    return ending


def drive_to_root(
    request: Request, display: Display, began: float, master: MasterKind
) -> RootSolution:
    """Unlike a scheduler, this goes on when the run is settled."""
    dock, loader = request.dock(), Loader(request, display)
    if dock.is_timed:
        raise InputError(_cannot_take_clock("the pattern LP"))
    if unhandled := features_of(dock, request.options) - PatternLP.handles:
        raise InputError(f"the pattern LP cannot take {', '.join(sorted(unhandled))}")
    if obvious_obstacle(dock):
        return RootSolution(is_exact=True)
    run = loader.new_run(along_line(dock) if master == "sides" else dock)
    pricing = PatternLP if master == "patterns" else BranchAndPrice
    kernels = [*Start(run).kernels, *pricing.kernels, *(SIDE_KERNELS if master == "sides" else [])]
    run = attrs.evolve(run, options=under_method(run.options, "bp"))
    run, found = loader.start(run, kernels, began), [RootSolution()]
    run.best.offer_plans(request.starts)
    if run.best.incumbent is None:
        Start(run).work(run.allotted(_START_SHARE * run.clock.seconds_left))
    ending = until_stopped(lambda: solve_root_lp(run, master=master, keep=found.append))
    return attrs.evolve(found[-1], statistics=statistics(run, ending))


def _cannot_take_clock(culprit: str) -> str:
    return f"{culprit} cannot take a clock, or any objective but total; use the method auto alone"


def _diagnosis(request: Request, run: Run, loader: Loader) -> Diagnosis | None:
    dock = run.dock
    kernels = [*DayStart.kernels, *Propagation.kernels] if dock.is_timed else Start(run).kernels
    can_tell = dock.is_timed or not dock.rules
    if request.seeks_diagnosis and can_tell and loader.ready(run, kernels):
        return diagnose(dock, run.clock.allotted(_DIAGNOSIS_SECONDS), run.options.seed)
    return None
