"""The annealing's moves. Each changes one side, and is accepted by the Metropolis rule."""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from colgen.assignment.local_search.accounting import (
    copy_into,
    door_cost,
    fill,
    is_home,
    overfull_doors,
    overload_penalty,
    sum_of,
    transfer_cost,
)
from colgen.assignment.local_search.annealing_data import RowState, SharedState, SideState
from colgen.assignment.local_search.draws import below, draw_tolerance, next_random
from colgen.assignment.local_search.row_penalties import (
    allows_exchange,
    allows_swap,
    allows_trade,
    blame_groups,
)
from colgen.native import helper

_MOVES_PER_TRUCK = 16


@helper
def swap_trucks(
    side: SideState,
    rows: RowState | None,
    shared: SharedState,
    temperature: float,
    to_beat: float,
    spare_moves: int,
) -> bool:
    """Try random swaps. Return whether a state within all limits cost less than `to_beat`."""
    door_of, table, waste = side.door_of, side.table, side.door_waste
    wage = shared.wage[0]
    overfull = overfull_doors(side)
    cost = sum_of(side.door_cost) + transfer_cost(side, door_of)
    found = overfull == 0 and spare_moves >= 0 and cost < to_beat and _are_kept(rows)
    if found:
        to_beat = cost
        copy_into(door_of[: side.n_trucks], side.best_door_of)

    state = shared.random[0]
    for truck in range(side.n_trucks):
        for _ in range(_MOVES_PER_TRUCK):
            state = next_random(state)
            partner, tolerance = (
                below(state, len(door_of)),
                draw_tolerance(shared.exponentials, state, temperature),
            )
            source, target = _unsigned(door_of[truck]), _unsigned(door_of[partner])
            change = table[truck, target] - table[truck, source]
            change += table[partner, source] - table[partner, target]
            hope = (
                tolerance if rows is None else tolerance + rows.blame[truck] + rows.blame[partner]
            )
            # Two doors can save no more than they now waste, which settles most moves.
            if (change - waste[source] - waste[target] >= hope) | (source == target):
                continue

            load, trucks = side.loads[truck] - side.loads[partner], int(partner >= side.n_trucks)
            emptier = side.door_load[source] - load, side.door_trucks[source] - trucks
            fuller = side.door_load[target] + load, side.door_trucks[target] + trucks
            # At full doors the penalty settles most of the rest, before any crew is chosen.
            penalties = overload_penalty(side, source, emptier) + overload_penalty(
                side, target, fuller
            )
            if change + penalties - waste[source] - waste[target] >= hope:
                continue
            change += door_cost(side, source, emptier, wage) - side.door_cost[source]
            change += door_cost(side, target, fuller, wage) - side.door_cost[target]
            if change < hope:
                if rows is not None and not allows_swap(
                    side, rows, truck, partner, source, target, tolerance - change
                ):
                    continue
                homed = is_home(side, truck, target) - is_home(side, truck, source)
                homed += is_home(side, partner, source) - is_home(side, partner, target)
                cost, spare_moves = (
                    cost + change + side.move_penalty[0] * homed,
                    spare_moves + homed,
                )
                door_of[truck] = target
                if partner < side.n_trucks:
                    door_of[partner] = source
                overfull += fill(side, source, emptier, wage) + fill(side, target, fuller, wage)
                if overfull == 0 and spare_moves >= 0 and cost < to_beat and _are_kept(rows):
                    to_beat, found = cost, True
                    copy_into(door_of[: side.n_trucks], side.best_door_of)
    shared.random[0] = state
    return found


@helper
def exchange_doors(
    side: SideState, rows: RowState | None, shared: SharedState, temperature: float
) -> None:
    """Try swapping all the trucks of two doors, which no chain of single moves does cheaply."""
    n_doors, wage = len(side.limit), shared.wage[0]
    contents, waste = side.contents_cost, side.door_waste
    for door in range(n_doors):
        for column in range(n_doors):
            contents[door, column] = 0.0
    for truck in range(side.n_trucks):
        row = contents[side.door_of[truck]]
        for door in range(n_doors):
            row[door] += side.table[truck, door]

    # Only each door's group of trucks is tracked here. The trucks follow at the end.
    group_at, door_of_group = side.exchange[0], side.exchange[1]
    for door in range(n_doors):
        group_at[door] = door
    if rows is not None:
        blame_groups(side, rows)
    state = shared.random[0]
    for first in range(n_doors):
        for second in range(first):
            state = next_random(state)
            tolerance = draw_tolerance(shared.exponentials, state, temperature)
            one, other = group_at[first], group_at[second]
            change = contents[one, second] - contents[one, first]
            change += contents[other, first] - contents[other, second]
            hope = tolerance
            if rows is not None:
                hope += rows.group_blame[one] + rows.group_blame[other]
            if change - waste[first] - waste[second] >= hope:
                continue
            at_first = side.door_load[first], side.door_trucks[first]
            at_second = side.door_load[second], side.door_trucks[second]
            change += door_cost(side, first, at_second, wage) - side.door_cost[first]
            change += door_cost(side, second, at_first, wage) - side.door_cost[second]
            if change < hope:
                if rows is not None and not allows_exchange(
                    side, rows, first, second, tolerance - change
                ):
                    continue
                group_at[first], group_at[second] = other, one
                fill(side, first, at_second, wage)
                fill(side, second, at_first, wage)
    shared.random[0] = state

    for door in range(n_doors):
        door_of_group[group_at[door]] = door
    for truck in range(side.n_trucks):
        side.door_of[truck] = door_of_group[side.door_of[truck]]


@helper
def redeal(
    side: SideState, rows: RowState | None, shared: SharedState, first: int, temperature: float
) -> None:
    """Try every way to share a few trucks between `first` and a random other door.

    Wages make full doors so cheap that a swap of unequal trucks is seldom accepted, even as a step
    towards two for one.
    """
    state = shared.random[0] = next_random(shared.random[0])
    second, wage = below(state, len(side.limit)), shared.wage[0]
    if first == second:
        return
    dealt, count = side.dealt, 0
    truck = below(next_random(state), side.n_trucks)
    for _ in range(side.n_trucks):
        truck = truck + 1 if truck + 1 < side.n_trucks else 0
        is_here = side.door_of[truck] == first or side.door_of[truck] == second
        if is_here and side.table[truck, first] + side.table[truck, second] < np.inf:
            dealt[count], count = truck, count + 1
            if count == len(dealt):
                break

    at_first = best_first = side.door_load[first], side.door_trucks[first]
    at_second = best_second = side.door_load[second], side.door_trucks[second]
    waste = side.door_waste[first] + side.door_waste[second]
    tolerance = draw_tolerance(shared.exponentials, state, temperature)
    least, best_moves = tolerance, 0
    change, moves = 0.0, 0
    for split in range(1, 1 << count):  # in Gray code, so each differs by one truck
        place = trailing_zeros(split)
        moves ^= 1 << place
        truck = dealt[place]
        way = 1 if (side.door_of[truck] == second) == (moves >> place & 1) else -1
        at_first = at_first[0] + way * side.loads[truck], at_first[1] + way
        at_second = at_second[0] - way * side.loads[truck], at_second[1] - way
        change += way * (side.table[truck, first] - side.table[truck, second])
        if (
            change
            + overload_penalty(side, first, at_first)
            + overload_penalty(side, second, at_second)
            - waste
            < least
        ):
            total = change + door_cost(side, first, at_first, wage) - side.door_cost[first]
            total += door_cost(side, second, at_second, wage) - side.door_cost[second]
            if total < least:
                least, best_moves, best_first, best_second = total, moves, at_first, at_second

    n_moved = 0
    for place in range(count):
        dealt[n_moved] = dealt[place]
        n_moved += best_moves >> place & 1
    if rows is not None and not allows_trade(
        side, rows, side.door_of, dealt[:n_moved], (first, second), tolerance - least
    ):
        return
    for place in range(n_moved):
        side.door_of[dealt[place]] = first + second - side.door_of[dealt[place]]
    fill(side, first, best_first, wage)
    fill(side, second, best_second, wage)


@helper
def _are_kept(rows: RowState | None) -> bool:
    if rows is None:
        return True
    return bool(rows.broken[0] == 0)


@helper
def _unsigned(index: int) -> int:
    """Spares numba its test for an index that counts from the end."""
    return np.uint64(index)  # type: ignore[return-value]
