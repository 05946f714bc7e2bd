"""One knapsack per crew size, by depth-first branch and bound.

Loads are real numbers and are never rounded, so this decides what fits exactly as the check does.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from colgen.arrays import Bools, Bools2D, Floats, Floats2D, Ints
from colgen.branch_and_price.pricing.dynamic_program import solve_by_load
from colgen.model.door_problem import DoorProblem
from colgen.native import helper, kernel

_FIRST_WORK = 1 << 16  # enough for nearly every door with a few trucks
_WORK_PER_CALL = 1 << 21


class _Problem(NamedTuple):
    """For each crew on offer, find the most profitable set of trucks, if it beats a value."""

    loads: Floats  # by truck
    limit: float
    max_trucks: int
    profits: Floats2D  # [crew on offer, truck]
    to_beat: Floats  # by crew on offer
    forced: Bools  # by truck
    forbidden: Bools


class _State(NamedTuple):
    best_profit: Floats  # by crew on offer
    best_trucks: Bools2D
    cursor: Ints  # where a paused search resumes: crew, depth, next item
    items: Ints  # the trucks worth taking, by falling profit per unit of load
    top_profit: Floats  # the largest profit from each item on
    path: Ints  # by depth: the item taken
    path_load: Floats
    path_profit: Floats


class Knapsack:
    """Holds the work space for doors with `n_trucks` trucks and `n_crews` crews on offer."""

    def __init__(self, n_trucks: int, n_crews: int):
        self._state = _State(
            np.empty(n_crews),
            np.empty((n_crews, n_trucks), np.bool_),
            np.empty(3, np.int64),
            np.empty(n_trucks, np.int64),
            np.empty(n_trucks + 1),
            np.empty(n_trucks, np.int64),
            np.empty(n_trucks + 1),
            np.empty(n_trucks + 1),
        )

    def solve(
        self, door: DoorProblem, checkpoint: Callable[[], None] = lambda: None
    ) -> tuple[Floats, Bools2D]:
        """Each crew's best profit and trucks. A profit equal to `to_beat` means that none beats it.

        A long search calls `checkpoint` often. The empty set counts, and door rules do not.
        """
        # The kernel takes writable arrays of exactly these types.
        problem = _Problem(
            np.array(door.loads, np.float64),
            float(door.limit),
            int(door.max_trucks),
            np.array(door.profits, np.float64, order="C"),
            np.array(door.to_beat, np.float64),
            np.array(door.forced, np.bool_),
            np.array(door.forbidden, np.bool_),
        )
        if not _search(problem, self._state, False, _FIRST_WORK):
            checkpoint()
            if found := solve_by_load(door):
                return found
            while not _search(problem, self._state, True, _WORK_PER_CALL):
                checkpoint()
        return self._state.best_profit, self._state.best_trucks


@kernel
def _search(problem: _Problem, state: _State, resume: bool, most_work: int) -> bool:
    """Return whether the search has finished."""
    crew, depth, item = (state.cursor[0], state.cursor[1], state.cursor[2]) if resume else (0, 0, 0)
    work = 0
    while crew < len(problem.to_beat):
        profits = problem.profits[crew]
        n_items, slots = _prepare(problem, profits, state)
        if not resume:
            state.best_profit[crew] = problem.to_beat[crew]
            depth, item = (0 if slots >= 0 else -1), 0
        resume = False

        while depth >= 0:
            work += n_items
            if work > most_work:
                state.cursor[0], state.cursor[1], state.cursor[2] = crew, depth, item
                return False
            load, profit = state.path_load[depth], state.path_profit[depth]
            if profit > state.best_profit[crew]:
                _record(problem, state, crew, depth)
            while item < n_items and load + problem.loads[state.items[item]] > problem.limit:
                item += 1

            by_count = (slots - depth) * state.top_profit[item]
            by_load = _fractional_fill(problem, profits, state.items[item:n_items], load)
            if profit + min(by_count, by_load) > state.best_profit[crew]:
                truck = state.items[item]
                state.path[depth] = item
                depth, item = depth + 1, item + 1
                state.path_load[depth] = load + problem.loads[truck]
                state.path_profit[depth] = profit + profits[truck]
            else:
                depth -= 1
                if depth >= 0:
                    item = _next_unlike(problem, profits, state.items[:n_items], state.path[depth])
        crew += 1
    return True


@helper
def _prepare(problem: _Problem, profits: Floats, state: _State) -> tuple[int, int]:
    """Take the forced trucks and sort the rest. Return their number, and how many more can fit."""
    loads, items = problem.loads, state.items
    load = profit = 0.0
    n_items, slots, lightest = 0, problem.max_trucks, np.inf
    for truck in range(len(loads)):
        if problem.forced[truck]:
            load, profit, slots = load + loads[truck], profit + profits[truck], slots - 1
        elif profits[truck] > 0 and not problem.forbidden[truck]:
            place = n_items
            while place and (
                profits[truck] * loads[items[place - 1]] > profits[items[place - 1]] * loads[truck]
            ):
                items[place] = items[place - 1]
                place -= 1
            items[place] = truck
            n_items, lightest = n_items + 1, min(lightest, loads[truck])

    state.path_load[0], state.path_profit[0] = load, profit
    state.top_profit[n_items] = 0.0
    for item in range(n_items - 1, -1, -1):
        state.top_profit[item] = max(state.top_profit[item + 1], profits[items[item]])
    if load > problem.limit:
        return n_items, -1
    if lightest > 0 and problem.limit - load < slots * lightest:
        slots = int((problem.limit - load) / lightest + 1e-6)
    return n_items, slots


@helper
def _fractional_fill(problem: _Problem, profits: Floats, trucks: Ints, load: float) -> float:
    """Dantzig's bound: fill the door greedily, and take a fraction of the last truck."""
    room, profit = problem.limit - load, 0.0
    for truck in trucks:
        if load + problem.loads[truck] <= problem.limit:
            if problem.loads[truck] > room:
                return float(profit + profits[truck] * room / problem.loads[truck])
            room -= problem.loads[truck]
            profit += profits[truck]
    return profit


@helper
def _next_unlike(problem: _Problem, profits: Floats, items: Ints, item: int) -> int:
    """Taking a twin in place of a truck just left out would only repeat the search."""
    left_out = items[item]
    while (
        item < len(items)
        and problem.loads[items[item]] == problem.loads[left_out]
        and profits[items[item]] == profits[left_out]
    ):
        item += 1
    return item


@helper
def _record(problem: _Problem, state: _State, crew: int, depth: int) -> None:
    state.best_profit[crew] = state.path_profit[depth]
    for truck in range(len(problem.loads)):
        state.best_trucks[crew, truck] = problem.forced[truck]
    for item in state.path[:depth]:
        state.best_trucks[crew, state.items[item]] = True
