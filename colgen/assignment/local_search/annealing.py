"""Simulated annealing over trucks' doors, compiled.

With one side held still, each truck of the other side has a known transfer cost at each door, so
a move is costed in constant time. The sides therefore take turns, and a side's table of those
costs is brought up to date only when its turn comes.

Three limits are soft. A door may be overfull, at a penalty. Workers are not counted but hired at a
price, so each door simply takes the crew that suits its load. A truck that leaves its home pays a
penalty. These charges adapt as the run goes on, and a promising state gets its exact crews before
it is kept.

A user's constraints are soft too. The kernel here has `None` for their rows, so numba compiles no
code for them. That of `row_annealing` is the same function, given rows.
"""

import numpy as np

from colgen.arrays import Floats2D
from colgen.assignment.local_search.accounting import (
    copy_into,
    is_overfull,
    moved_trucks,
    overfull_doors,
    recount,
    set_move_penalty,
    sum_of,
    transfer_cost,
    update_table,
    workers_hired,
)
from colgen.assignment.local_search.annealing_data import SharedState, SideState
from colgen.assignment.local_search.moves import exchange_doors, redeal, swap_trucks
from colgen.assignment.local_search.row_penalties import adapt_charges, recount_rows, recrew
from colgen.dock.crew_table import choose_crews
from colgen.native import helper, kernel

# A turn changes a charge by this factor. Overfull turns then come about as often as others.
_ADAPTATION = 1.04
_EVENING_OUT = 0.05  # a turn moves each door's penalty this far towards the mean


@kernel
def anneal(
    inbound: SideState,
    outbound: SideState,
    shared: SharedState,
    temperature: float,
    cooling: float,
    rounds: int,
    inbound_rows: None,
    outbound_rows: None,
) -> None:
    """Give each side `rounds` turns, multiplying the temperature by `cooling` after each round."""
    for turn in range(2 * rounds):
        side, other = (inbound, outbound) if turn % 2 == 0 else (outbound, inbound)
        rows = inbound_rows if turn % 2 == 0 else outbound_rows
        wage = shared.wage[0]
        update_table(side, other)
        set_move_penalty(side, shared.move_penalty[0])
        recount(side, side.door_of, wage)
        recount(other, other.door_of, wage)
        if inbound_rows is not None:
            recount_rows(side, other, rows, outbound_rows if turn % 2 == 0 else inbound_rows)
            recrew(side, rows, shared, temperature)
        exchange_doors(side, rows, shared, temperature)
        if wage > 0:
            for door in range(len(side.limit)):
                redeal(side, rows, shared, door, temperature)

        # Priced cost less the payroll is a lower bound on true cost, so it can screen states.
        to_beat = -np.inf
        if overfull_doors(other) == 0:
            to_beat = shared.best_cost[0] + wage * shared.workers - sum_of(other.door_cost)
        spare_moves = shared.max_moves - moved_trucks(side) - moved_trucks(other)
        if swap_trucks(side, rows, shared, temperature, to_beat, spare_moves):
            _keep_if_best(side, other, turn % 2 == 0, shared)

        _adapt_penalties(side, shared)
        if inbound_rows is not None:
            adapt_charges(rows, shared.best_cost[0] < np.inf)
        if wage > 0:
            hired = workers_hired(side, wage) + workers_hired(other, wage)
            if hired != shared.hiring_target:
                factor = _ADAPTATION if hired > shared.hiring_target else 1 / _ADAPTATION
                shared.wage[0] = _clamped(wage * factor, shared.least_wage)
        if shared.move_penalty[0] > 0:
            move_penalty = shared.move_penalty[0] * _ADAPTATION ** min(max(-spare_moves, -3), 6)
            shared.move_penalty[0] = min(
                max(move_penalty, shared.move_penalty_range[0]), shared.move_penalty_range[1]
            )
        if turn % 2 == 1:
            temperature *= cooling


@helper
def _keep_if_best(
    side: SideState, other: SideState, side_is_inbound: bool, shared: SharedState
) -> None:
    """Staff the turn's best state exactly, and keep it if it is the run's best plan."""
    recount(side, side.best_door_of, shared.wage[0])
    _cost_crews(side, shared.crew_costs, 0 if side_is_inbound else len(other.limit))
    _cost_crews(other, shared.crew_costs, len(side.limit) if side_is_inbound else 0)
    counted = shared.crew_table.shape[1] - 1
    choose_crews(shared.crew_costs, shared.crew_table, counted, shared.crews)

    cost = shared.crew_table[-1, counted] + transfer_cost(side, side.best_door_of)
    if cost < shared.best_cost[0] and overfull_doors(side) == 0:
        shared.best_cost[0] = cost
        copy_into(side.best_door_of, side.kept_door_of)
        copy_into(other.door_of[: other.n_trucks], other.kept_door_of)
        copy_into(shared.crews, shared.best_crews)
    recount(side, side.door_of, shared.wage[0])


@helper
def _cost_crews(side: SideState, costs: Floats2D, first_row: int) -> None:
    for door in range(len(side.limit)):
        is_open = side.door_trucks[door] > 0
        costs[first_row + door, 0] = np.inf if is_open else 0.0
        for crew in range(1, side.rates.shape[1]):
            load = side.door_load[door]
            is_allowed = is_open and load <= side.crew_limit[door, crew]
            costs[first_row + door, crew] = load * side.rates[door, crew] if is_allowed else np.inf


@helper
def _adapt_penalties(side: SideState, shared: SharedState) -> None:
    """Overfull doors grow dearer than the rest, so an overload moves on until it finds room."""
    overfull = overfull_doors(side)
    # Until there is a plan, a side that fits must stay so while the other catches up.
    relief = 1 / _ADAPTATION if overfull == 0 and shared.best_cost[0] < np.inf else 1.0
    mean = sum_of(side.penalty) / len(side.penalty)
    for door in range(len(side.penalty)):
        penalty = side.penalty[door] + _EVENING_OUT * (mean - side.penalty[door])
        if is_overfull(side, door):
            penalty += (_ADAPTATION - 1) * mean * len(side.penalty) / overfull
        side.penalty[door] = _clamped(penalty * relief, side.least_penalty)


@helper
def _clamped(charge: float, least: float) -> float:
    """Keep an adapting charge from sticking at zero, and from overflowing."""
    return min(max(charge, least), 1e18 * least)
