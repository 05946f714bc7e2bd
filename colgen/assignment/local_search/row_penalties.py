"""A user's constraints in the annealing, where each row may be broken at a penalty.

A door whose crew some row counts does not choose that crew by the wage. It holds one, or is shut,
until a move of its own changes that. The trucks at a shut door count as too many, which drives
them off one by one.
"""

import numpy as np

from colgen.arrays import Ints
from colgen.assignment.local_search.accounting import door_cost, fill
from colgen.assignment.local_search.annealing_data import RowState, SharedState, SideState
from colgen.assignment.local_search.draws import below, draw_tolerance, next_random
from colgen.native import helper

_STEP = 0.25  # of a row's usual weight: what even the least miss counts for
# In each turn, all charges rise while any row is broken, and that row's own grows besides.
_RISE, _FALL = 1.04, 0.98
_STRESS_GAIN, _STRESS_DECAY = 0.2, 0.98


@helper
def recount_rows(side: SideState, other: SideState, rows: RowState, others: RowState) -> None:
    """Sum the rows afresh, and blame each truck whose move could mend one."""
    for row in range(len(rows.total)):
        rows.total[row] = 0.0
    _count_terms(side, rows)
    _count_terms(other, others)
    for truck in range(len(rows.blame)):
        rows.blame[truck] = 0.0
    rows.broken[0] = 0
    for row in range(len(rows.total)):
        miss = _miss(rows, row)
        if miss > 0:
            rows.broken[0] += 1
            for entry in range(rows.truck_start[row], rows.truck_start[row + 1]):
                rows.blame[rows.row_trucks[entry]] += rows.level[0] * rows.stress[row] * miss


@helper
def adapt_charges(rows: RowState, has_plan: bool) -> None:
    for row in range(len(rows.total)):
        relaxed = 1 + _STRESS_DECAY * (rows.stress[row] - 1)
        rows.stress[row] = relaxed + _STRESS_GAIN * (_miss(rows, row) > 0)
    factor = _RISE if rows.broken[0] else _FALL if has_plan else 1.0
    rows.level[0] = min(max(rows.level[0] * factor, rows.least_level), 1e18 * rows.least_level)


@helper
def move_truck(side: SideState, rows: RowState, truck: int, source: int, target: int) -> float:
    """Count the truck at another door, and return the change in the penalties."""
    if truck >= side.n_trucks:
        return 0.0
    change = _count(rows, _term(side, truck, source), -1)
    change += _count(rows, _term(side, truck, target), 1)
    rows.door_trucks[source] -= 1
    if rows.door_trucks[source] == 0:
        change += _count(rows, _crew_term(side, rows, source), -1)
    if rows.door_trucks[target] == 0:
        change += _count(rows, _crew_term(side, rows, target), 1)
    rows.door_trucks[target] += 1
    return change


@helper
def allows_swap(
    side: SideState, rows: RowState, truck: int, partner: int, source: int, target: int, most: float
) -> bool:
    """Count the swap, if it adds less than `most` to the penalties."""
    change = move_truck(side, rows, truck, source, target)
    if change + move_truck(side, rows, partner, target, source) < most:
        return True
    move_truck(side, rows, partner, source, target)
    move_truck(side, rows, truck, target, source)
    return False


@helper
def allows_trade(
    side: SideState,
    rows: RowState,
    door_of: Ints,
    trucks: Ints,
    doors: tuple[int, int],
    most: float,
) -> bool:
    """Likewise, where each of these trucks goes from one of the two doors to the other."""
    change, both = 0.0, doors[0] + doors[1]
    for truck in trucks:
        change += move_truck(side, rows, truck, door_of[truck], both - door_of[truck])
    if change < most:
        return True
    for truck in trucks:
        move_truck(side, rows, truck, both - door_of[truck], door_of[truck])
    return False


@helper
def allows_exchange(side: SideState, rows: RowState, first: int, second: int, most: float) -> bool:
    """Likewise, for all the trucks of two doors."""
    count = 0
    for truck in range(side.n_trucks):
        rows.moving[count] = truck
        count += (rows.door_of[truck] == first) | (rows.door_of[truck] == second)
    if not allows_trade(side, rows, rows.door_of, rows.moving[:count], (first, second), most):
        return False
    for truck in rows.moving[:count]:
        rows.door_of[truck] = first + second - rows.door_of[truck]
    return True


@helper
def blame_groups(side: SideState, rows: RowState) -> None:
    """Make ready for exchanges, which leave the side's own `door_of` behind until their end."""
    for door in range(len(side.limit)):
        rows.group_blame[door] = 0.0
    for truck in range(side.n_trucks):
        rows.door_of[truck] = side.door_of[truck]
        rows.group_blame[side.door_of[truck]] += rows.blame[truck]


@helper
def recrew(side: SideState, rows: RowState, shared: SharedState, temperature: float) -> None:
    """Try another crew at each door that holds one, alone or with a change at a second door."""
    wage, held, state = shared.wage[0], rows.held_doors, shared.random[0]
    for first in held:
        state = next_random(state)
        tolerance = draw_tolerance(shared.exponentials, state, temperature)
        had, crew = rows.crew[first], below(state, side.rates.shape[1])
        # The second door makes up the difference, which keeps a row on their workers in all.
        state = next_random(state)
        second = held[below(state, len(held))]
        others_had = others_crew = rows.crew[second]
        if second != first and state >> 39 & 1:
            others_crew += had - crew
        if not (_may_hold(side, first, crew) and _may_hold(side, second, others_crew)):
            continue
        change = _change_crew(side, rows, second, others_crew, wage)
        if not change + _change_crew(side, rows, first, crew, wage) < tolerance:
            _change_crew(side, rows, first, had, wage)
            _change_crew(side, rows, second, others_had, wage)
    shared.random[0] = state


@helper
def hold_crews(side: SideState, rows: RowState) -> None:
    for door in rows.held_doors:
        _hold(side, rows, door)


@helper
def _may_hold(side: SideState, door: int, crew: int) -> bool:
    return crew == 0 or (0 < crew < side.rates.shape[1] and side.rates[door, crew] < np.inf)


@helper
def _change_crew(side: SideState, rows: RowState, door: int, crew: int, wage: float) -> float:
    """Return the change in the door's cost and the penalties."""
    if crew == rows.crew[door]:
        return 0.0
    contents = side.door_load[door], side.door_trucks[door]
    change = -door_cost(side, door, contents, wage)
    if contents[1]:
        change += _count(rows, _crew_term(side, rows, door), -1)
    rows.crew[door] = crew
    if contents[1]:
        change += _count(rows, _crew_term(side, rows, door), 1)
    _hold(side, rows, door)
    fill(side, door, contents, wage)
    return float(change + side.door_cost[door])


@helper
def _hold(side: SideState, rows: RowState, door: int) -> None:
    """Narrow the door's limits to its crew, and to any other that the rows count alike."""
    held = rows.crew[door]
    side.max_trucks[door] = rows.max_trucks[door] if held else 0
    side.limit[door] = -np.inf
    for crew in range(side.rates.shape[1]):
        is_alike = held == 0 or rows.crew_kind[door, crew] == rows.crew_kind[door, held]
        side.crew_limit[door, crew] = rows.crew_limit[door, crew] if is_alike else -np.inf
        side.limit[door] = max(side.limit[door], side.crew_limit[door, crew])


@helper
def _crew_term(side: SideState, rows: RowState, door: int) -> int:
    return _term(side, side.n_trucks + rows.crew[door], door)


@helper
def _term(side: SideState, truck: int, door: int) -> int:
    return int(truck * len(side.limit) + np.int64(door))  # a swap's doors are unsigned


@helper
def _count_terms(side: SideState, rows: RowState) -> None:
    for truck in range(side.n_trucks):
        _count(rows, _term(side, truck, side.door_of[truck]), 1)
    for door in range(len(side.limit)):
        rows.door_trucks[door] = side.door_trucks[door]
        if side.door_trucks[door]:
            _count(rows, _crew_term(side, rows, door), 1)


@helper
def _count(rows: RowState, term: int, sign: int) -> float:
    """Add a term to its rows or take it off, and return the change in the penalties."""
    change = 0.0
    for entry in range(rows.term_start[term], rows.term_start[term + 1]):
        row = rows.term_rows[entry]
        before = _miss(rows, row)
        rows.total[row] += sign * rows.term_weights[entry]
        after = _miss(rows, row)
        rows.broken[0] += int(after > 0) - int(before > 0)
        change += rows.stress[row] * (after - before)
    return float(rows.level[0] * change)


@helper
def _miss(rows: RowState, row: int) -> float:
    excess = max(rows.total[row] - rows.most[row], rows.least[row] - rows.total[row])
    return float(excess + _STEP) if excess > 0 else 0.0
