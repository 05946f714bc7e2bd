"""`solve`, which loads the heavy libraries only when it is called."""

import logging
import time
from collections.abc import Callable, Mapping, Sequence

from colgen.model.constraints import Constraint
from colgen.model.door_problem import Pricer
from colgen.model.fixings import for_today
from colgen.model.instance import Instance
from colgen.model.node_lp import Branching, NodeLP, Separator
from colgen.model.option_names import errors_worded, for_python
from colgen.model.plan import Plan
from colgen.model.progress import Progress
from colgen.model.result import Result, Round, Statistics
from colgen.model.rules import Rule
from colgen.model.validation import instance_of, located
from colgen.run.display import Display
from colgen.run.options import (
    DEFAULT_MEMORY_LIMIT,
    DEFAULT_TIME_LIMIT,
    METHODS,
    Options,
    require_choice,
)
from colgen.run.request import Request
from colgen.solver.baseline import Baseline, tied


@errors_worded()
def solve(
    instance: Instance,
    *,
    objective: str = "total",
    method: str = "auto",
    rules: Sequence[Rule] = (),
    constraints: Sequence[Constraint] = (),
    pricers: Sequence[Pricer] = (),
    knapsack: bool = True,
    branching: Branching | None = None,
    cuts: Sequence[Separator] = (),
    on_round: Callable[[Round, NodeLP], object] | None = None,
    without: Sequence[str] = (),
    scip: Mapping[str, object] | None = None,
    start: Plan | None = None,
    keep: Plan | None = None,
    max_moves: int | None = None,
    progress: Callable[[Progress], object] | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    gap: float = 0.0,
    threads: int | None = None,
    seed: int = 0,
    iterations: int | None = None,
    memory_limit: float | None = DEFAULT_MEMORY_LIMIT,
) -> Result:
    """Find the best plan.

    Ctrl-C ends the run like a time limit: the best plan and bound so far are returned, with
    `statistics.stopped_by` set to "interrupt".

    Args:
        instance: The problem.
        objective: "total" for the least total time, "finish" for the earliest last end, or "delay"
            to miss due times by as little as can be. The first two must keep them.
        method: "auto", "bp" (branch-and-price without the sweep), "heuristic", or the name of any
            other engine, such as "sweep".
        rules: Functions from a `Pattern` to its extra cost. `math.inf` forbids the pattern.
        constraints: Rows across doors that the plan must keep. Each is a `Cut`, or a function from
            the instance to any number of them. They cannot go with a clock.
        pricers: Stages of pricing to try first, in order. See `colgen.pricing`.
        knapsack: Whether the built-in exact pricer runs after them.
        branching: Asked first at each node that branches. See `colgen.pricing`, as for `cuts`.
        cuts: Functions from a `NodeLP` to rows that every plan keeps.
        on_round: Called after each round of pricing, with its record and the LP that was priced.
        without: Engines to leave out, such as "start", or parts of branch-and-price: "sections",
            "stabilisation", "cuts" and "mirror".
        scip: SCIP's own parameters, by name. `{"display/verblevel": 4}` prints its log.
        progress: Called with a `Progress` at each improvement and about ten times a second, never
            on two threads at once. Returning true stops the run.
        start: A plan to begin from. The result is no worse, unless this plan breaks a rule. It
            may lack trucks, or crews, which are then 0.
        keep: The trucks that this plan names stay at their doors. Its crews do not.
        max_moves: The most of `start`'s trucks that may get another door. Under this and `keep`,
            the status and the bound speak only of the plans that they allow. Either plan may name
            trucks that the instance lacks, which is logged to the logger "colgen".
        time_limit: In seconds, not counting any compiling; `None` for no limit. If it is not
            given, a run that cannot be proven ends once it stops gaining, and after 60 at most.
        gap: Stop once the gap is this small, in percent.
        threads: The most threads to use; `None` for one per core.
        seed: For the heuristic's random choices.
        iterations: The heuristic's effort. With it, one seed and thread count give one plan.
        memory_limit: In GB, beyond what the process holds already; `None` for no limit.

    Raises:
        InputError: For a bad option, a bad row or cost, or a method that cannot take this
            dock or these pricers. An exception in the caller's own code is raised as it is.
    """
    with located("instance"):
        instance_of(Instance)(instance)
    require_choice("method", method, METHODS)
    options = Options(
        objective=objective,
        time_limit=time_limit,
        gap=gap,
        threads=threads,
        seed=seed,
        iterations=iterations,
        memory_limit=memory_limit,
        rules=rules,
        constraints=constraints,
        pricers=pricers,
        knapsack=knapsack,
        branching=branching,
        cuts=cuts,
        on_round=on_round,
        without=without,
        scip=scip,
        progress=progress,
    )
    start, keep = _for_today(instance, start, "start"), _for_today(instance, keep, "keep")
    request = tied(Request(instance, options), keep, start, max_moves)
    with request.stop.on_signals():
        if start is not None:
            with located("start"):
                baseline = Baseline.of(request, start, lambda to: execute(to, "auto", Display()))
            request = baseline.request
        result = execute(request, method, Display())
    if note := never_called(result.statistics):
        logging.getLogger("colgen").warning(note)
    return for_python(result)


def never_called(statistics: Statistics) -> str | None:
    """A note for the caller."""
    if not statistics.never_called:
        return None
    names = ", ".join(statistics.never_called)
    if statistics.stopped_by is None:
        return f"never called, as the run was settled before it was needed: {names}"
    return f"never called: {names}; the method bp gives branch-and-price all of the time limit"


def _for_today(instance: Instance, plan: Plan | None, keyword: str) -> Plan | None:
    if plan is None:
        return None
    with located(keyword):
        return for_today(instance, instance_of(Plan)(plan), logging.getLogger("colgen").info)


def execute(request: Request, method: str, display: Display) -> Result:
    with request.stop.on_signals():
        began = time.perf_counter()
        from colgen.solver.driver import drive

        return drive(request, method, display, began)
