"""The compact models that colgen is measured against: "ka", "ika" and "tight", or your own.

For a day on a clock there is "interval", on CP-SAT.

The names below are the public interface, with `ika.build` and `tight.build`. All else is internal
and may change. docs/formulations.md shows how to write a formulation.
"""

import os
import pkgutil
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from colgen import Instance, Result, Rule
from colgen.model.constraints import Constraint
from colgen.model.option_names import errors_worded, for_python
from colgen.run.display import Display
from colgen.run.options import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT, Options, require_choice
from colgen.run.request import Request
from formulations.framework.own_problem import Build, own_problem

if TYPE_CHECKING:
    from formulations.framework.compact import CompactModel, CompactSide

__all__ = [
    "NAMES",
    "SOLVERS",
    "CompactModel",
    "CompactSide",
    "export",
    "lp_bound",
    "own_problem",
    "solve",
]

# Every module of this package is a formulation, with a function `build(model)`.
NAMES = tuple(module.name for module in pkgutil.iter_modules(__path__) if not module.ispkg)
INTERVAL = "interval"  # it is no compact model, and runs on CP-SAT alone
METHODS = (*NAMES, INTERVAL)
SOLVERS = ("scip", "highs", "cpsat")

_Formulation = str | Build


@errors_worded()
def solve(
    instance: Instance,
    formulation: _Formulation,
    *,
    solver: str = "scip",
    objective: str = "total",
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    gap: float = 0.0,
    threads: int | None = None,
    seed: int = 0,
    rules: Sequence[Rule] = (),
    constraints: Sequence[Constraint] = (),
    memory_limit: float | None = DEFAULT_MEMORY_LIMIT,
    scip: Mapping[str, object] | None = None,
) -> Result:
    """Solve a compact model with one of `SOLVERS`. The other options are those of `colgen.solve`.

    `formulation` is one of `NAMES`, or a function that adds to a `CompactModel`. The bound from a
    function is tried against a short run of `colgen.solve`, which the time limit does not count,
    unless the function is marked with `own_problem`.
    SCIP uses one thread, and the other two keep no memory limit.

    Only "interval" takes a clock, or another `objective` than the total. It runs on CP-SAT, and
    keeps the memory limit.

    Raises:
        InputError: For a bad option, for any door rule, for "ka" with a choice of crews, for a
            solver that is not installed, for "cpsat" with numbers that are not whole, or for a
            function that fails or is shown to be wrong.
    """
    from formulations.framework import runner

    _require_known(formulation, METHODS)
    require_choice("solver", solver, SOLVERS)
    options = Options(
        objective=objective,
        time_limit=time_limit,
        gap=gap,
        threads=threads,
        seed=seed,
        memory_limit=memory_limit,
        rules=rules,
        constraints=constraints,
        scip=scip,
    )
    return for_python(runner.solve(Request(instance, options), formulation, solver, Display()))


@errors_worded()
def lp_bound(
    instance: Instance,
    formulation: _Formulation,
    *,
    constraints: Sequence[Constraint] = (),
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> float | None:
    """The value of a model's linear relaxation; `None` if it is infeasible or was stopped."""
    from formulations.framework import runner

    _require_known(formulation)
    options = Options(time_limit=time_limit, constraints=constraints)
    return runner.lp_bound(Request(instance, options), formulation, Display())


@errors_worded()
def export(
    instance: Instance,
    formulation: _Formulation,
    path: str | os.PathLike[str],
    *,
    constraints: Sequence[Constraint] = (),
) -> None:
    """Write a model as `.lp` or `.mps`. Its costs are not scaled."""
    from formulations.framework.export import write

    _require_known(formulation)
    write(instance, formulation, os.fspath(path), constraints)


def _require_known(formulation: _Formulation, names: tuple[str, ...] = NAMES) -> None:
    if not callable(formulation):
        require_choice("formulation", formulation, names)


if not TYPE_CHECKING:

    def __getattr__(name: str) -> type:
        """The two classes load SCIP, which the command must be able to start without."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from formulations.framework import compact

        return getattr(compact, name)
