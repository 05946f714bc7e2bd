"""Taking a run along its route."""

from collections.abc import Sequence

from colgen.assignment.bounds.counting import prove_by_counting
from colgen.assignment.local_search.polish import polish, seconds_to_keep
from colgen.dock.line import find_line
from colgen.dock.numbered import Dock
from colgen.model.plan import Plan
from colgen.native.marking import Kernel
from colgen.run.ending import Ending
from colgen.run.options import Options
from colgen.run.state import Run
from colgen.solver.loading import Loader
from colgen.solver.reach import Reach
from colgen.solver.steps import ANNEALING_KERNELS, POLISH_KERNELS, Step, Steps
from colgen.solver.strategy import Route, route_for


class Course:
    """For a dock without a clock. The run must be on `dock`, whose doors may be reordered."""

    def __init__(
        self, dock: Dock, method: str, options: Options, loader: Loader, needs_root: bool = False
    ):
        line = find_line(dock)
        self.dock, self._loader = dock if line is None else line.dock, loader
        self._steps = Steps(Reach(self.dock, line, options, needs_root))
        self.route = route_for(method, self._steps)

    def follow(self, run: Run, plans: Sequence[Plan] = ()) -> Ending:
        """Starting from these plans."""
        loader = self._loader
        prove_by_counting(run.dock, run.bound)
        starts = run.best.offer_plans(plans)
        if starts and loader.ready(run, ANNEALING_KERNELS):
            for start in starts:
                self._steps.heuristic.adopt([placement.door_of for placement in start], run.best)

        time_for_route = run.clock.seconds_left - seconds_to_keep(run.dock, run.clock)
        ending = follow_route(self.route, run.allotted(1, time_for_route), loader)
        if run.best.incumbent and not run.bound.is_settled and loader.ready(run, POLISH_KERNELS):
            polish(run.best, run.clock)
        if starts:
            run.best.turn_towards(starts[0])
        return ending


def follow_route(route: Route, run: Run, loader: Loader) -> Ending:
    """Return why the last step ended."""

    def is_due(step: Step) -> bool:
        return step.is_afterword == run.bound.is_settled and not run.clock.limit_reached

    ending = Ending.FINISHED
    for stage in route:
        if any(map(is_due, stage)):
            loader.ready(run, kernels_of(stage))
        for step in filter(is_due, stage):
            ending = step.part(run.allotted(step.share, step.most_seconds))
    return run.clock.limit_reached or ending


def kernels_of(stage: list[Step]) -> list[Kernel]:
    return [kernel for step in stage for kernel in step.kernels]
