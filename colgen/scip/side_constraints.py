"""Rows that any model of a dock can take, given its variables for trucks and crews."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
from pyscipopt import Model, quicksum

from colgen.dock.numbered import Dock, Solution
from colgen.dock.side import NO_HOME

# From a side, a truck or a crew's size, and a door, to what is 1 if the door has it.
Indicator = Callable[[int, int, int], Any]


class NoGood(NamedTuple):
    """Choices that must not all be made. Each holds the arguments of an `Indicator`."""

    trucks: list[tuple[int, int, int]]
    crews: list[tuple[int, int, int]]


def limit_moves(model: Model, dock: Dock, stands: Indicator) -> list[Any]:
    """Add the row for any limit on moves, and return its terms."""
    if dock.spare_moves is None:
        return []
    at_home = [
        stands(number, truck, home)
        for number, side in enumerate(dock.sides)
        for truck, home in enumerate(side.home.tolist())
        if home != NO_HOME
    ]
    model.addCons(quicksum(at_home) >= len(at_home) - dock.spare_moves)
    return at_home


def exclude(
    model: Model, no_goods: Iterable[NoGood], stands: Indicator, staffed: Indicator
) -> None:
    for trucks, crews in no_goods:
        chosen = [stands(*truck) for truck in trucks] + [staffed(*crew) for crew in crews]
        model.addCons(quicksum(chosen) <= len(chosen) - 1)


def no_goods_of(dock: Dock, solution: Solution) -> list[NoGood]:
    """A minimal cover of each overfull door, or else the whole plan."""
    covers, plan = [], NoGood([], [])
    for number, (side, (door_of, crews)) in enumerate(zip(dock.sides, solution, strict=True)):
        for door in sorted(set(door_of.tolist())):
            crew, there = int(crews[door]), np.flatnonzero(door_of == door)
            there = there[np.argsort(-side.loads[there], kind="stable")]
            trucks = [(number, truck, door) for truck in there.tolist()]
            plan.trucks.extend(trucks)
            plan.crews.append((number, crew, door))
            loads = side.loads[there].cumsum()
            if loads[-1] > side.crew_limit[door, crew]:
                last = int(np.argmax(loads > side.crew_limit[door, crew]))
                is_too_slow = loads[last] <= side.limit[door]
                covers.append(NoGood(trucks[: last + 1], plan.crews[-1:] if is_too_slow else []))
    return covers or [plan]
