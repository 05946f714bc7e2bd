"""The best crews that the workers allow, by dynamic programming over doors and workers.

Row k of the table is the least cost of the first k doors, for each number of workers that they may
have. Where workers cannot run out, a row has one entry, and they are not counted.
"""

import numpy as np

from colgen.arrays import Floats, Floats2D, Ints
from colgen.native import helper, kernel


@kernel
def fill_table(costs: Floats2D, table: Floats2D, workers: int, crews: Ints) -> None:
    choose_crews(costs, table, workers, crews)


@helper
def choose_crews(costs: Floats2D, table: Floats2D, workers: int, crews: Ints) -> None:
    """Fill the table from `costs[door, crew]`, and read the best `crews` for so many workers."""
    for door in range(len(costs)):
        for entry in range(table.shape[1]):
            table[door + 1, entry] = np.inf
        add_door(costs[door], table[door], table[door + 1])
    for door in range(len(costs) - 1, -1, -1):
        crews[door] = best_crew(costs[door], table[door], workers)
        workers -= crews[door] if table.shape[1] > 1 else 0


@helper
def add_door(costs: Floats, without: Floats, with_door: Floats) -> None:
    """Lower each entry of one row to what another row and a door's `costs` by crew come to."""
    for crew in range(len(costs)):
        cost = costs[crew]
        if cost < np.inf:
            shifted = with_door[crew if len(with_door) > 1 else 0 :]
            for entry in range(len(shifted)):
                total = without[entry] + cost
                shifted[entry] = total if total < shifted[entry] else shifted[entry]


@helper
def best_crew(costs: Floats, without: Floats, workers: int) -> int:
    """The smallest crew behind the entry that `add_door` gives for so many workers."""
    best, least = 0, np.inf
    for crew in range(len(costs)):
        left = workers - crew if len(without) > 1 else 0
        if left >= 0 and without[left] + costs[crew] < least:
            best, least = crew, without[left] + costs[crew]
    return best
