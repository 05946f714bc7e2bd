"""`solve`, which loads the heavy libraries only when it is called."""

import logging
import time
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from colgen.dock.numbered import Dock
from colgen.problem.instance import Instance
from colgen.problem.plan import Plan
from colgen.problem.result import Result
from colgen.problem.rules import Rule
from colgen.problem.validation import instance_of, located
from colgen.problem.workload import costed
from colgen.run.journal import Progress
from colgen.run.options import (
    DEFAULT_MEMORY_LIMIT,
    DEFAULT_TIME_LIMIT,
    METHODS,
    Options,
    require_choice,
)
from colgen.run.state import Run

if TYPE_CHECKING:
    from colgen.problem.door_problem import Pricer

COMPILE_NOTICE = "Compiling colgen's kernels. This happens once, and is not part of the time limit."


def solve(
    instance: Instance,
    *,
    method: str = "auto",
    rules: Sequence[Rule] = (),
    pricers: "Sequence[Pricer]" = (),
    knapsack: bool = True,
    start: Plan | None = None,
    progress: Callable[[Progress], object] | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    gap: float = 0.0,
    threads: int | None = None,
    seed: int = 0,
    iterations: int | None = None,
    memory_limit: float | None = DEFAULT_MEMORY_LIMIT,
) -> Result:
    """Find the plan with the least total time.

    Ctrl-C ends the run like a time limit: the best plan and bound so far are returned, with
    `statistics.stopped_by` set to "interrupt".

    Args:
        instance: The problem.
        method: "auto", "bp" (branch-and-price without the sweep), "sweep" or "heuristic".
        rules: Functions from a `Pattern` to its extra cost. `math.inf` forbids the pattern.
        pricers: Stages of pricing to try first, in order. See `colgen.pricing`.
        knapsack: Whether the built-in exact pricer runs after them.
        progress: Called with a `Progress` at each improvement and about ten times a second, never
            on two threads at once. Returning true stops the run.
        start: A plan to begin from. The result is no worse, unless this plan breaks a rule.
        time_limit: In seconds, not counting any compiling; `None` for no limit.
        gap: Stop once the gap is this small, in percent.
        threads: The most threads to use; `None` for one per core.
        seed: For the heuristic's random choices.
        iterations: The heuristic's effort. With it, one seed and thread count give one plan.
        memory_limit: In GB, beyond what the process holds already; `None` for no limit.

    Raises:
        InputError: For a bad option, a bad cost from a rule, or a method that cannot take this
            dock or these pricers. An exception in the caller's own code is raised as it is.
    """
    with located("instance"):
        instance_of(Instance)(instance)
    require_choice("method", method, METHODS)
    options = Options(
        time_limit=time_limit,
        gap=gap,
        threads=threads,
        seed=seed,
        iterations=iterations,
        memory_limit=memory_limit,
        rules=rules,
        pricers=pricers,
        knapsack=knapsack,
        progress=progress,
    )
    run = Run(Dock.of(instance), options)
    if start is not None:
        with located("start"):
            run.starts = [instance_of(Plan)(start)]
            costed(instance, start)
    return execute(run, method, log_notice)


def execute(run: Run, method: str, notify: Callable[[str], None]) -> Result:
    with run.catching_interrupts():
        began = time.perf_counter()
        from colgen.solver import strategy

        prepare(run, notify, began)
        strategy.follow(run, method)
        return run.result()


def prepare(run: Run, notify: Callable[[str], None], began: float) -> None:
    """Load the kernels and start the clock. Loading counts as time used, but not compiling."""
    from colgen import kernels
    from colgen.exact.pricers import knapsack  # noqa: F401 (its pricer would import it on the clock)

    compiled = kernels.compile_kernels(lambda: notify(COMPILE_NOTICE), lambda: run.interrupted)
    run.start_clock(start_up=0.0 if compiled else time.perf_counter() - began)


def log_notice(message: str) -> None:
    logging.getLogger("colgen").warning(message)
