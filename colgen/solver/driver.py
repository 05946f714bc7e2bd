"""Taking a run along its route, and what comes before and after the route for every method."""

import attrs

from colgen.bounding.counting import prove_by_counting
from colgen.dock.infeasibility import obvious_obstacle
from colgen.dock.line import find_line
from colgen.dock.numbered import Dock
from colgen.heuristic.polish import polish, seconds_to_keep
from colgen.kernels.marking import Kernel
from colgen.problem.result import Result
from colgen.problem.root_solution import RootSolution
from colgen.problem.validation import InputError
from colgen.run.conclusion import Remedies, conclude, statistics
from colgen.run.display import Display
from colgen.run.ending import Ending
from colgen.run.request import Request
from colgen.run.state import Run
from colgen.solver.loading import Loader
from colgen.solver.reach import Reach
from colgen.solver.remedy import find_remedies
from colgen.solver.steps import ANNEALING_KERNELS, POLISH_KERNELS, Step, Steps
from colgen.solver.strategy import Route, route_for

_REMEDY_SECONDS = 5


def drive(request: Request, method: str, display: Display, began: float) -> Result:
    options, loader = request.options, Loader(request, display)
    if options.plugins and method not in ("auto", "bp"):
        raise InputError(
            f"the method {method} prices no patterns, so it cannot take pricers, branching or cuts"
        )
    if options.without and method != "bp":
        raise InputError(f"the method {method} cannot do without parts; only bp can")
    dock = Dock.of(request.instance, options.rules, request.ties)
    if obvious_obstacle(dock):
        run = loader.start_run(dock, [], began)
        obstacle = prove_by_counting(dock, run.bound)
        # Counting names the amount that is short, but in freight and not in time.
        remedies = _remedies(request, run, loader) if dock.has_time_limits else None
        return conclude(run, Ending.FINISHED, obstacle, remedies)

    line = find_line(dock)
    dock = dock if line is None else line.dock  # the doors keep this order for the whole run
    steps = Steps(Reach(dock, line, options, request.needs_root_bound))
    route = route_for(method, steps)
    run = loader.start_run(dock, _kernels_of(route[0]), began)

    if request.known_bound is not None:
        run.bound.prove(*request.known_bound, by_search=True)
    prove_by_counting(dock, run.bound)
    starts = run.best.offer_plans(request.starts)
    if starts and loader.ready(run, ANNEALING_KERNELS):
        for start in starts:
            steps.heuristic.adopt([placement.door_of for placement in start], run.best)

    time_for_route = run.clock.seconds_left - seconds_to_keep(dock, run.clock)
    ending = _follow(route, run.allotted(1, time_for_route), loader)
    if run.best.incumbent and not run.bound.is_settled and loader.ready(run, POLISH_KERNELS):
        polish(run.best, run.clock)
    if starts:
        run.best.turn_towards(starts[0])

    has_no_plan = run.bound.is_settled and run.best.incumbent is None
    return conclude(run, ending, remedies=_remedies(request, run, loader) if has_no_plan else None)


def drive_to_root(
    request: Request, display: Display, began: float, with_sections: bool
) -> RootSolution:
    """Unlike a route, this goes on when the run is settled."""
    dock = Dock.of(request.instance, request.options.rules)
    if obvious_obstacle(dock):
        return RootSolution(is_exact=True)
    steps, found = Steps(Reach(dock, None, request.options)), [RootSolution()]
    heuristic, lp = steps.start_for_master(), steps.whole_root(found.append, with_sections)
    run = Loader(request, display).start_run(dock, _kernels_of([heuristic, lp]), began)
    run.best.offer_plans(request.starts)
    for step in [lp] if run.best.incumbent else [heuristic, lp]:
        ending = step.part(run.allotted(step.share))
    return attrs.evolve(found[-1], statistics=statistics(run, ending))


def _remedies(request: Request, run: Run, loader: Loader) -> Remedies | None:
    if request.seeks_remedy and not run.dock.rules and loader.ready(run, ANNEALING_KERNELS):
        return find_remedies(run.dock, run.clock.allotted(1, _REMEDY_SECONDS), run.options.seed)
    return None


def _follow(route: Route, run: Run, loader: Loader) -> Ending:
    """Return why the last step ended."""

    def is_due(step: Step) -> bool:
        return step.is_afterword == run.bound.is_settled and not run.clock.limit_reached

    ending = Ending.FINISHED
    for stage in route:
        if any(map(is_due, stage)):
            loader.ready(run, _kernels_of(stage))
        for step in filter(is_due, stage):
            ending = step.part(run.allotted(step.share, step.most_seconds))
    return run.clock.limit_reached or ending


def _kernels_of(stage: list[Step]) -> list[Kernel]:
    return [kernel for step in stage for kernel in step.kernels]
