"""The pattern LP, as `solve_root` hands it out."""

from collections.abc import Mapping

import attrs

from colgen.model.result import Statistics
from colgen.model.rules import Pattern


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
