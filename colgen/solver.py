"""`solve`, which loads the heavy libraries only when it is called."""

import logging
from collections.abc import Callable

from colgen.options import (
    DEFAULT_MEMORY_LIMIT,
    DEFAULT_TIME_LIMIT,
    METHODS,
    Options,
    require_choice,
)
from colgen.problem.dock import Dock
from colgen.problem.instance import Instance
from colgen.problem.plan import Plan
from colgen.problem.result import Result
from colgen.problem.validation import instance_of, located
from colgen.problem.workload import costed
from colgen.run import Run

COMPILE_NOTICE = "Compiling colgen's kernels. This happens once, and is not part of the time limit."


def solve(
    instance: Instance,
    *,
    method: str = "auto",
    start: Plan | None = None,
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
        start: A plan to begin from. The result is no worse, unless this plan breaks a rule.
        time_limit: In seconds, from when the compiled kernels are loaded; `None` for no limit.
        gap: Stop once the gap is this small, in percent.
        threads: The most threads to use; `None` for one per core.
        seed: For the heuristic's random choices.
        iterations: The heuristic's effort. With it, one seed and thread count give one plan.
        memory_limit: In GB, beyond what the process holds already; `None` for no limit.

    Raises:
        InputError: For a bad option, or for "sweep" on a dock that it cannot take.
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
    )
    notify = logging.getLogger("colgen").warning
    run = Run(Dock.of(instance), options)
    if start is not None:
        with located("start"):
            run.starts = [instance_of(Plan)(start)]
            costed(instance, start)
    return execute(run, method, notify)


def execute(run: Run, method: str, notify: Callable[[str], None]) -> Result:
    with run.catching_interrupts():
        from colgen import kernels, strategy

        kernels.compile_kernels(lambda: notify(COMPILE_NOTICE), cancelled=lambda: run.interrupted)
        run.start_clock()
        strategy.follow(run, method)
        return run.result()
