"""The compact models that colgen is measured against: "ka", "ika" and "tight".

The names below are the public interface. Every submodule is internal and may change.
"""

import os
import pkgutil
from collections.abc import Sequence

from colgen import Instance, Result, Rule
from colgen.run.display import Display
from colgen.run.options import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT, Options, require_choice
from colgen.run.request import Request

__all__ = ["NAMES", "SOLVERS", "export", "lp_bound", "solve"]

# Every module of this package is a formulation, with a function `build(model)`.
NAMES = tuple(module.name for module in pkgutil.iter_modules(__path__) if not module.ispkg)
SOLVERS = ("scip", "highs", "cpsat")


def solve(
    instance: Instance,
    formulation: str,
    *,
    solver: str = "scip",
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    gap: float = 0.0,
    threads: int | None = None,
    seed: int = 0,
    rules: Sequence[Rule] = (),
    memory_limit: float | None = DEFAULT_MEMORY_LIMIT,
) -> Result:
    """Solve a compact model with one of `SOLVERS`. The other options are those of `colgen.solve`.

    SCIP uses one thread, and the other two keep no memory limit.

    Raises:
        InputError: For a bad option, for any door rule, for "ka" with a choice of crews, for a
            solver that is not installed, or for "cpsat" with numbers that are not whole.
    """
    from formulations.engine import runner

    require_choice("formulation", formulation, NAMES)
    require_choice("solver", solver, SOLVERS)
    options = Options(
        time_limit=time_limit,
        gap=gap,
        threads=threads,
        seed=seed,
        memory_limit=memory_limit,
        rules=rules,
    )
    return runner.solve(Request(instance, options), formulation, solver, Display())


def lp_bound(
    instance: Instance, formulation: str, *, time_limit: float | None = DEFAULT_TIME_LIMIT
) -> float | None:
    """The value of a model's linear relaxation; `None` if it is infeasible or was stopped."""
    from formulations.engine import runner

    require_choice("formulation", formulation, NAMES)
    return runner.lp_bound(
        Request(instance, Options(time_limit=time_limit)), formulation, Display()
    )


def export(instance: Instance, formulation: str, path: str | os.PathLike[str]) -> None:
    """Write a model as `.lp` or `.mps`. Its objective is the total time."""
    from formulations.engine.export import write

    require_choice("formulation", formulation, NAMES)
    write(instance, formulation, os.fspath(path))
