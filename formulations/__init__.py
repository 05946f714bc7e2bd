"""The compact models that colgen is measured against: "ka", "ika" and "tight".

The names below are the public interface. Every submodule is internal and may change.
"""

from collections.abc import Sequence

from colgen import Instance, Result, Rule
from colgen.options import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT, Options, require_choice
from colgen.problem.dock import Dock
from colgen.run import Run

__all__ = ["NAMES", "lp_bound", "solve"]

# Each is a module of this package with a function `build(model)`.
NAMES = ("ka", "ika", "tight")


def solve(
    instance: Instance,
    formulation: str,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    gap: float = 0.0,
    seed: int = 0,
    rules: Sequence[Rule] = (),
    memory_limit: float | None = DEFAULT_MEMORY_LIMIT,
) -> Result:
    """Solve a compact model with SCIP, on one thread. The options are those of `colgen.solve`.

    Raises:
        InputError: For a bad option, for any door rule, or for "ka" with a choice of crews.
    """
    from formulations import runner

    require_choice("formulation", formulation, NAMES)
    options = Options(
        time_limit=time_limit, gap=gap, seed=seed, memory_limit=memory_limit, rules=rules
    )
    return runner.solve(Run(Dock.of(instance), options), formulation)


def lp_bound(
    instance: Instance, formulation: str, *, time_limit: float | None = DEFAULT_TIME_LIMIT
) -> float | None:
    """The value of a model's linear relaxation; `None` if it is infeasible or was stopped."""
    from formulations import runner

    require_choice("formulation", formulation, NAMES)
    return runner.lp_bound(Run(Dock.of(instance), Options(time_limit=time_limit)), formulation)
