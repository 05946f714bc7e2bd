"""What comes before and after the route, for every method."""

import attrs

from colgen.assignment.bounds.counting import prove_by_counting
from colgen.dock.infeasibility import obvious_obstacle
from colgen.dock.numbered import Dock
from colgen.model.result import Result
from colgen.model.root_solution import RootSolution
from colgen.model.validation import InputError
from colgen.run.conclusion import Diagnosis, conclude, statistics
from colgen.run.display import Display
from colgen.run.ending import Ending
from colgen.run.request import Request
from colgen.run.state import Run
from colgen.solver.course import Course, kernels_of
from colgen.solver.day_course import DAY_METHODS, DayCourse
from colgen.solver.diagnosis import diagnose
from colgen.solver.loading import Loader
from colgen.solver.reach import Reach
from colgen.solver.steps import (
    ANNEALING_KERNELS,
    DAY_KERNELS,
    WINDOW_KERNELS,
    Steps,
)

_REMEDY_SECONDS = 5


def drive(request: Request, method: str, display: Display, began: float) -> Result:
    options, loader = request.options, Loader(request, display)
    if options.plugins and method not in ("auto", "bp"):
        raise InputError(
            f"the method {method} prices no patterns, so it cannot take pricers, branching or cuts"
        )
    if options.without and method != "bp":
        raise InputError(f"the method {method} cannot do without parts; only bp can")
    dock = Dock.of(request.instance, options.rules, request.fixings, options.objective)
    if dock.is_timed and (method not in DAY_METHODS or options.plugins or options.on_round):
        culprit = "branch-and-price" if method in DAY_METHODS else f"the method {method}"
        raise InputError(_cannot_take_clock(culprit))
    if obvious_obstacle(dock):
        run = loader.start_run(dock, [], began)
        obstacle = prove_by_counting(dock, run.bound)
        # Counting names the amount that is short, but in freight and not in time.
        is_about_time = dock.has_time_limits or dock.is_timed
        diagnosis = _remedies(request, run, loader) if is_about_time else None
        return conclude(run, Ending.FINISHED, obstacle, diagnosis)

    course = (
        DayCourse(dock, method, options, loader)
        if dock.is_timed
        else Course(dock, method, options, loader, request.needs_root_bound)
    )
    run = loader.start_run(course.dock, kernels_of(course.route[0]), began)
    if request.known_bound is not None:
        run.bound.prove(*request.known_bound, by_search=True)
    ending = course.follow(run, request.starts)

    has_no_plan = run.bound.is_settled and run.best.incumbent is None
    return conclude(run, ending, diagnosis=_remedies(request, run, loader) if has_no_plan else None)


def drive_to_root(
    request: Request, display: Display, began: float, with_sections: bool
) -> RootSolution:
    """Unlike a route, this goes on when the run is settled."""
    dock = Dock.of(request.instance, request.options.rules)
    if dock.is_timed:
        raise InputError(_cannot_take_clock("the pattern LP"))
    if obvious_obstacle(dock):
        return RootSolution(is_exact=True)
    steps, found = Steps(Reach(dock, None, request.options)), [RootSolution()]
    heuristic, lp = steps.start_for_master(), steps.whole_root(found.append, with_sections)
    run = Loader(request, display).start_run(dock, kernels_of([heuristic, lp]), began)
    run.best.offer_plans(request.starts)
    for step in [lp] if run.best.incumbent else [heuristic, lp]:
        ending = step.part(run.allotted(step.share))
    return attrs.evolve(found[-1], statistics=statistics(run, ending))


def _cannot_take_clock(culprit: str) -> str:
    return f"{culprit} cannot take a clock, or any objective but total; use the method auto alone"


def _remedies(request: Request, run: Run, loader: Loader) -> Diagnosis | None:
    dock = run.dock
    kernels = DAY_KERNELS + WINDOW_KERNELS if dock.is_timed else ANNEALING_KERNELS
    if request.seeks_diagnosis and (dock.is_timed or not dock.rules) and loader.ready(run, kernels):
        return diagnose(dock, run.clock.allotted(1, _REMEDY_SECONDS), run.options.seed)
    return None
