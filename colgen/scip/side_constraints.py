"""Rows that any model of a dock can take, given its variables for trucks and crews."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from pyscipopt import Model, quicksum
from pyscipopt.scip import ExprCons

from colgen.dock.numbered import Dock, Solution
from colgen.dock.rows import Knapsack, Literal
from colgen.dock.side import NO_HOME
from colgen.run.state import finite
from colgen.scip.scaling import WIDEST_SPREAD

# From a side, a truck or a crew's size, and a door, to what is 1 if the door has it.
Indicator = Callable[[int, int, int], Any]
# These must not all hold.
NoGood = list[Literal]

_LARGEST_WHOLE_WEIGHT = 2.0**14  # that a row keeps as it is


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

    Unless `as_given`, a row is made to suit the solver's tolerances. That can only weaken it, and
    a no-good then takes out any plan that slips through.
    """
    for row in dock.rows:
        sizes = list(map(abs, row.weights))
        if row.is_out_of_reach:
            model.addCons(quicksum([]) >= 1)
        elif as_given or max(sizes) <= WIDEST_SPREAD * min(sizes):
            factor = 1.0 if as_given else _factor(sizes)
            terms = [factor * weight * stands(*truck) for truck, weight in row.trucks.items()]
            terms += [factor * weight * staffed(*crew) for crew, weight in row.crews.items()]
            limits = row.limits if row.is_whole else (row.least, row.most)
            model.addCons(ExprCons(quicksum(terms), *(finite(factor * each) for each in limits)))
        else:
            for knapsack in row.knapsacks():
                _keep_largest(model, knapsack.tightened(), stands, staffed)


def _keep_largest(model: Model, knapsack: Knapsack, stands: Indicator, staffed: Indicator) -> None:
    least = max(knapsack.sizes.values(), default=0) / WIDEST_SPREAD
    if sizes := {literal: size for literal, size in knapsack.sizes.items() if size >= least}:
        factor = _factor(list(sizes.values()))
        terms = (factor * size * _value(each, stands, staffed) for each, size in sizes.items())
        model.addCons(quicksum(terms) <= factor * knapsack.room)


def _factor(sizes: list[float]) -> float:
    """A power of two, which rounds nothing."""
    if max(sizes) <= _LARGEST_WHOLE_WEIGHT and all(size.is_integer() for size in sizes):
        return 1.0
    return 2.0 ** min(4 - math.frexp(max(sizes))[1], 1000)


def _value(literal: Literal, stands: Indicator, staffed: Indicator) -> Any:
    is_made = (staffed if literal.is_crew else stands)(*literal.choice)
    return is_made if literal.is_made else 1 - is_made


def exclude(
    model: Model, no_goods: Iterable[NoGood], stands: Indicator, staffed: Indicator
) -> None:
    for literals in no_goods:
        held = quicksum(_value(literal, stands, staffed) for literal in literals)
        model.addCons(held <= len(literals) - 1)


def no_goods_of(dock: Dock, solution: Solution) -> list[NoGood]:
    """A minimal cover of each overfull door and each broken row, or else the whole plan."""
    covers, plan = [], []
    for number, (side, (door_of, crews)) in enumerate(zip(dock.sides, solution, strict=True)):
        for door in sorted(set(door_of.tolist())):
            crew, there = int(crews[door]), np.flatnonzero(door_of == door)
            there = there[np.argsort(-side.loads[there], kind="stable")]
            trucks = [Literal((number, truck, door)) for truck in there.tolist()]
            plan += [*trucks, Literal((number, crew, door), is_crew=True)]
            loads = side.loads[there].cumsum()
            if loads[-1] > side.crew_limit[door, crew]:
                last = int(np.argmax(loads > side.crew_limit[door, crew]))
                is_too_slow = loads[last] <= side.limit[door]
                covers.append(trucks[: last + 1] + (plan[-1:] if is_too_slow else []))
    made = set(plan)

    def holds(literal: Literal) -> bool:
        return (literal._replace(is_made=True) in made) == literal.is_made

    knapsacks = (knapsack for row in dock.rows for knapsack in row.knapsacks())
    covers += filter(None, (knapsack.cover(holds) for knapsack in knapsacks))
    return covers or [plan]
