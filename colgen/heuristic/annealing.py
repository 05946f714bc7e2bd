"""Simulated annealing over trucks' doors, compiled.

With one side held still, each truck of the other side has a known transfer cost at each door, so
a move is costed in constant time. The sides therefore take turns, and a side's table of those
costs is brought up to date only when its turn comes.

Two limits are soft. A door may be overfull, at a penalty. Workers are not counted but hired at a
price, so each door simply takes the crew that suits its load. Both charges adapt as the walk goes
on, and a promising state gets its exact crews before it is kept.
"""

import numpy as np

from colgen.heuristic.accounting import (
    is_overfull,
    overfull_doors,
    recount,
    sum_of,
    update_table,
    workers_hired,
)
from colgen.heuristic.moves import exchange_doors, redeal, swap_trucks
from colgen.heuristic.staffing import keep_if_best
from colgen.heuristic.state import Walk, Walker
from colgen.kernels import helper, kernel

# A turn changes a charge by this factor. Overfull turns then come about as often as others.
_ADAPTATION = 1.04
_EVENING_OUT = 0.05  # a turn moves each door's penalty this far towards the mean


@kernel
def anneal(
    inbound: Walker,
    outbound: Walker,
    walk: Walk,
    temperature: float,
    cooling: float,
    rounds: int,
) -> None:
    """Give each side `rounds` turns, multiplying the temperature by `cooling` after each round."""
    for turn in range(2 * rounds):
        side, other = (inbound, outbound) if turn % 2 == 0 else (outbound, inbound)
        wage = walk.wage[0]
        update_table(side, other)
        recount(side, side.door_of, wage)
        recount(other, other.door_of, wage)
        exchange_doors(side, walk, temperature)
        if wage > 0:
            for door in range(len(side.limit)):
                redeal(side, walk, door, temperature)

        # Priced cost less the wage bill is a lower bound on true cost, so it can screen states.
        to_beat = -np.inf
        if overfull_doors(other) == 0:
            to_beat = walk.best_cost[0] + wage * walk.workers - sum_of(other.door_cost)
        if swap_trucks(side, walk, temperature, to_beat):
            keep_if_best(side, other, turn % 2 == 0, walk)

        _adapt_penalties(side, walk)
        if wage > 0:
            hired = workers_hired(side, wage) + workers_hired(other, wage)
            if hired != walk.hiring_target:
                factor = _ADAPTATION if hired > walk.hiring_target else 1 / _ADAPTATION
                walk.wage[0] = _clamped(wage * factor, walk.least_wage)
        if turn % 2 == 1:
            temperature *= cooling


@helper
def _adapt_penalties(side: Walker, walk: Walk) -> None:
    """Overfull doors grow dearer than the rest, so an overload moves on until it finds room."""
    overfull = overfull_doors(side)
    # Until there is a plan, a side that fits must stay so while the other catches up.
    relief = 1 / _ADAPTATION if overfull == 0 and walk.best_cost[0] < np.inf else 1.0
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
