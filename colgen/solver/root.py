"""Column generation at the root, on its own."""

import time
from collections.abc import Callable, Sequence

from colgen.model import validation as valid
from colgen.model.constraints import Constraint
from colgen.model.door_problem import Pricer
from colgen.model.instance import Instance
from colgen.model.plan import Plan
from colgen.model.progress import Progress
from colgen.model.result import MasterKind
from colgen.model.root_solution import RootSolution
from colgen.model.rules import Rule
from colgen.model.validation import located
from colgen.model.workload import costed
from colgen.run.display import Display
from colgen.run.options import DEFAULT_TIME_LIMIT, Options
from colgen.run.request import Request


def solve_root(
    instance: Instance,
    *,
    rules: Sequence[Rule] = (),
    constraints: Sequence[Constraint] = (),
    pricers: Sequence[Pricer] = (),
    knapsack: bool = True,
    start: Plan | None = None,
    progress: Callable[[Progress], object] | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> RootSolution:
    """Solve the pattern LP, with no cuts or branching. For the options, see `colgen.solve`.

    The first columns are those of `start`, a whole plan. If there is none, or it breaks a limit,
    the heuristic finds one.
    """
    options = Options(
        rules=rules,
        constraints=constraints,
        pricers=pricers,
        knapsack=knapsack,
        progress=progress,
        time_limit=time_limit,
    )
    if start is not None:
        with located("start"):
            costed(instance, valid.instance_of(Plan)(start))
    return execute_root(Request(instance, options, starts=[start] if start else []), Display())


def execute_root(
    request: Request, display: Display, master: MasterKind = "patterns"
) -> RootSolution:
    with request.stop.on_signals():
        began = time.perf_counter()
        from colgen.solver.driver import drive_to_root

        return drive_to_root(request, display, began, master)
