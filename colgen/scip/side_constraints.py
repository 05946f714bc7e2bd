"""Rows that any model of a dock can take, given its variables for trucks and crews."""

import math
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
from pyscipopt import Model, quicksum
from pyscipopt.scip import ExprCons

from colgen.dock.numbered import Dock, Solution
from colgen.dock.rows import DockRow
from colgen.dock.side import NO_HOME

# From a side, a truck or a crew's size, and a door, to what is 1 if the door has it.
Indicator = Callable[[int, int, int], Any]

_LARGEST_WHOLE_WEIGHT = 2.0**14  # that a row keeps as it is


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


def keep_constraints(
    model: Model, dock: Dock, stands: Indicator, staffed: Indicator, as_given: bool = False
) -> None:
    """Add the user's rows. `staffed` must be 0 at a door that has no truck.

    Unless `as_given`, a row is scaled to suit the solver's absolute tolerances.
    """
    for row in dock.rows:
        factor = 1.0 if as_given else _factor(row)
        terms = [factor * weight * stands(*truck) for truck, weight in row.trucks.items()]
        terms += [factor * weight * staffed(*crew) for crew, weight in row.crews.items()]
        least, most = (factor * limit if math.isfinite(limit) else None for limit in _limits(row))
        if row.is_out_of_reach or (least is not None and most is not None and least > most):
            model.addCons(quicksum([]) >= 1)
        else:
            model.addCons(ExprCons(quicksum(terms), least, most))


def _factor(row: DockRow) -> float:
    """A power of two, which rounds nothing."""
    largest = max(map(abs, row.weights), default=1.0)
    if row.is_whole and largest <= _LARGEST_WHOLE_WEIGHT:
        return 1.0
    return 2.0 ** min(4 - math.frexp(largest)[1], 1000)


def _limits(row: DockRow) -> tuple[float, float]:
    """A whole sum has whole limits, which no solver's tolerance can blur."""
    if row.is_whole:
        return float(np.ceil(row.least - row.margin)), float(np.floor(row.most + row.margin))
    return row.least, row.most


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
