"""The tables that let a scan of the polish pass over most neighbours unseen.

A survey is taken before each turn. Later gains put it out of date, which can only make a scan miss
a further gain: the next turn finds it. A turn that gains nothing has missed nothing.
"""

from typing import NamedTuple

import numpy as np

from colgen.arrays import Bools2D, Floats, Floats2D, Ints
from colgen.assignment.local_search.placed import PlacedSide, Terms, handling_change
from colgen.native import kernel


class Survey(NamedTuple):
    """The tables are by [door, other door], and hold changes in cost."""

    by_door: Ints  # the trucks, door by door, each door's followed by -1 for its free place
    door_start: Ints  # a door's entries are door_start[door]:door_start[door + 1]
    sending_all: Floats2D  # in transfer, if all its trucks go there
    sending_one: Floats2D  # the least for any one of them
    shifting: Floats2D  # the least in handling, if load goes there and neither opens or closes

    @classmethod
    def blank(cls, n_trucks: int, n_doors: int) -> "Survey":
        tables = (np.zeros((n_doors, n_doors)) for _ in range(3))
        return cls(np.zeros(n_trucks + n_doors, np.int64), np.zeros(n_doors + 1, np.int64), *tables)


@kernel
def tabulate(
    table: Floats2D,
    trucks: Ints,
    flows: Floats2D,
    usable: Bools2D,
    opposite_door_of: Ints,
    transfer: Floats2D,
    to_door: Floats,
) -> None:
    """Work out these trucks' rows afresh. `transfer` has a row for each door opposite."""
    for truck in trucks:
        row, lanes = table[truck], flows[truck]
        for door in range(len(row)):
            row[door] = 0.0 if usable[truck, door] else np.inf
        for partner in range(len(lanes)):
            if lanes[partner]:
                to_door[opposite_door_of[partner]] += lanes[partner]
        for opposite in range(len(to_door)):
            freight = to_door[opposite]
            if freight:
                to_door[opposite], times = 0.0, transfer[opposite]
                for door in range(len(row)):
                    row[door] += freight * times[door]


@kernel
def take_survey(side: PlacedSide, terms: Terms, survey: Survey, start: int, stop: int) -> None:
    """Fill in the rows of these doors, whose trucks are listed already."""
    for door in range(start, stop):
        sending_all, sending_one = survey.sending_all[door], survey.sending_one[door]
        for target in range(len(side.limit)):
            sending_all[target], sending_one[target] = 0.0, np.inf
        heaviest = 0.0
        for truck in survey.by_door[survey.door_start[door] : survey.door_start[door + 1] - 1]:
            heaviest = max(heaviest, side.loads[truck])
            row, own = side.table[truck], side.table[truck, door]
            for target in range(len(row)):
                change, least = row[target] - own, sending_one[target]
                sending_all[target] += change
                sending_one[target] = change if change < least else least

        # The best handling is concave in the load shifted, so it is least at one end or the other.
        for target in range(len(side.limit)):
            least = -np.inf
            if side.door_trucks[door] and side.door_trucks[target]:
                load, other = side.door_load[door], side.door_load[target]
                most = min(heaviest, side.limit[target] - other)
                least = min(
                    handling_change(side, terms, door, target, (load, 1), (other, 1)),
                    handling_change(side, terms, door, target, (load - most, 1), (other + most, 1)),
                )
            survey.shifting[door, target] = least
