"""Column generation at the root, on its own."""

import time
from collections.abc import Mapping, Sequence

import attrs

from colgen.dock.numbered import Dock
from colgen.problem.door_problem import Pricer
from colgen.problem.instance import Instance
from colgen.problem.result import Statistics
from colgen.problem.rules import Pattern, Rule
from colgen.run.options import DEFAULT_TIME_LIMIT, Options
from colgen.run.state import Run
from colgen.solver import solve as solver


@attrs.frozen(kw_only=True)
class Column:
    """A pattern in the master, with its handling and extra cost, and its value in the LP."""

    pattern: Pattern
    cost: float
    value: float


@attrs.frozen(kw_only=True, eq=False)
class RootSolution:
    """The pattern LP where column generation ended.

    A column's reduced cost is its cost, less its trucks' duals, less its crew's dual.

    Attributes:
        value: The LP's value over `columns`; `None` if it was never feasible.
        is_exact: Whether no pattern is missing. Only then is `value` a lower bound on the optimum,
            or does `None` prove that there is no plan.
        truck_duals: By side, door and truck.
        crew_duals: By side, door and crew size.
        wage: What one more worker would save the LP.
    """

    value: float | None = None
    is_exact: bool = False
    columns: tuple[Column, ...] = ()
    truck_duals: Mapping[tuple[str, str, str], float] = attrs.field(factory=dict)
    crew_duals: Mapping[tuple[str, str, int], float] = attrs.field(factory=dict)
    wage: float = 0.0
    statistics: Statistics = attrs.field(factory=Statistics)


def solve_root(
    instance: Instance,
    *,
    rules: Sequence[Rule] = (),
    pricers: Sequence[Pricer] = (),
    knapsack: bool = True,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> RootSolution:
    """Solve the pattern LP, with no cuts or branching. For the options, see `colgen.solve`."""
    options = Options(rules=rules, pricers=pricers, knapsack=knapsack, time_limit=time_limit)
    run = Run(Dock.of(instance), options)
    with run.catching_interrupts():
        began = time.perf_counter()
        from colgen.exact.scip.root import generate_columns

        solver.prepare(run, solver.log_notice, began)
        return generate_columns(run)
