"""The master's LP in the problem's terms, and what own branching and own cuts answer."""

from collections.abc import Callable, Iterable, Mapping

import attrs

from colgen.model.constraints import Cut, Sum
from colgen.model.root_solution import Column


@attrs.frozen(kw_only=True, eq=False)
class NodeLP:
    """The LP at one node of branch-and-price. Trucks that cannot use a door are not listed there.

    A pattern's reduced cost is its cost, less its trucks' duals, less its crew's dual.

    Attributes:
        node: Its number. The root is 1.
        value: In units of time.
        trucks, truck_duals: By side, door and truck: the share that stands there, and its dual.
        crews, crew_duals: Likewise, by side, door and crew size.
        wage: What one more worker would save the LP.
        columns: The patterns that have a positive value. Under side columns, that value is the sum
            of those that have the pattern.
    """

    node: int
    value: float
    trucks: Mapping[tuple[str, str, str], float]
    crews: Mapping[tuple[str, str, int], float]
    truck_duals: Mapping[tuple[str, str, str], float]
    crew_duals: Mapping[tuple[str, str, int], float]
    wage: float
    columns: tuple[Column, ...] = ()


@attrs.frozen
class Pair:
    """Two trucks of one side, by name. They share a door in one child, and not in the other."""

    side: str
    first: str
    second: str


# A sum must have whole weights. One child rounds it down, and the other up.
Branching = Callable[[NodeLP], Sum | Pair | None]
Separator = Callable[[NodeLP], Iterable[Cut]]
