"""Simulated annealing over trucks' doors, compiled.

With one side held still, each truck of the other side has a known transfer cost at each door, so
a move is costed in constant time. The sides therefore take turns, and a side's table of those
costs is brought up to date only when its turn comes.

Two limits are soft. A door may be overfull, at a penalty. Workers are not counted but hired at a
price, so each door simply takes the crew that suits its load. Both charges adapt as the walk goes
on, and a promising state gets its exact crews before it is kept.
"""

import math

import numpy as np

from colgen.arrays import Floats, Ints
from colgen.kernels import helper, kernel
from colgen.search.state import Search, Walker

# A turn changes a charge by this factor. Overfull turns then come about as often as others.
_ADAPTATION = 1.02
_EVENING_OUT = 0.05  # a turn moves each door's penalty this far towards the mean
_MOVES_PER_TRUCK = 16
N_EXPONENTIALS = 1024


@kernel
def anneal(
    inbound: Walker,
    outbound: Walker,
    search: Search,
    temperature: float,
    cooling: float,
    rounds: int,
) -> None:
    """Give each side `rounds` turns, multiplying the temperature by `cooling` after each round."""
    for turn in range(2 * rounds):
        side, other = (inbound, outbound) if turn % 2 == 0 else (outbound, inbound)
        wage = search.wage[0]
        _update_table(side, other)
        _recount(side, side.door_of, wage)
        _recount(other, other.door_of, wage)
        _exchange_doors(side, search, temperature)

        # Priced cost less the wage bill is a lower bound on true cost, so it can screen states.
        to_beat = -np.inf
        if _overfull_doors(other) == 0:
            to_beat = search.best_cost[0] + wage * search.workers - _sum(other.door_cost)
        if _move_trucks(side, search, temperature, to_beat):
            _keep_if_best(side, other, turn % 2 == 0, search)

        _adapt_penalties(side, search)
        if wage > 0:
            hired = _hired(side, wage) + _hired(other, wage)
            if hired != search.hiring_target:
                factor = _ADAPTATION if hired > search.hiring_target else 1 / _ADAPTATION
                search.wage[0] = _clamped(wage * factor, search.least_wage)
        if turn % 2 == 1:
            temperature *= cooling


@helper
def _move_trucks(side: Walker, search: Search, temperature: float, to_beat: float) -> bool:
    """Try random swaps. Return whether a state that fits cost less than `to_beat`."""
    door_of, table, waste = side.door_of, side.table, side.door_waste
    wage = search.wage[0]
    overfull = _overfull_doors(side)
    cost = _sum(side.door_cost) + _transfer_cost(side, door_of)
    found = overfull == 0 and cost < to_beat
    if found:
        to_beat = cost
        _copy(door_of[: side.n_trucks], side.best_door_of)

    state = search.random[0]
    for truck in range(side.n_trucks):
        for _ in range(_MOVES_PER_TRUCK):
            state = _next_random(state)
            partner, tolerance = _below(state, len(door_of)), _tolerance(search, state, temperature)
            source, target = np.uint64(door_of[truck]), np.uint64(door_of[partner])
            change = table[truck, target] - table[truck, source]
            change += table[partner, source] - table[partner, target]
            # Two doors can save no more than they now waste, which settles most moves.
            if (change - waste[source] - waste[target] >= tolerance) | (source == target):
                continue

            load, trucks = side.loads[truck] - side.loads[partner], int(partner >= side.n_trucks)
            emptier = side.door_load[source] - load, side.door_trucks[source] - trucks
            fuller = side.door_load[target] + load, side.door_trucks[target] + trucks
            change += _door_cost(side, source, emptier, wage) - side.door_cost[source]
            change += _door_cost(side, target, fuller, wage) - side.door_cost[target]
            if change < tolerance:
                cost += change
                door_of[truck] = target
                if partner < side.n_trucks:
                    door_of[partner] = source
                overfull += _fill(side, source, emptier, wage) + _fill(side, target, fuller, wage)
                if overfull == 0 and cost < to_beat:
                    to_beat, found = cost, True
                    _copy(door_of[: side.n_trucks], side.best_door_of)
    search.random[0] = state
    return found


@helper
def _exchange_doors(side: Walker, search: Search, temperature: float) -> None:
    """Try swapping all the trucks of two doors, which no chain of single moves does cheaply."""
    n_doors, wage = len(side.limit), search.wage[0]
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
    state = search.random[0]
    for first in range(n_doors):
        for second in range(first):
            state = _next_random(state)
            tolerance = _tolerance(search, state, temperature)
            one, other = group_at[first], group_at[second]
            change = contents[one, second] - contents[one, first]
            change += contents[other, first] - contents[other, second]
            if change - waste[first] - waste[second] >= tolerance:
                continue
            at_first = side.door_load[first], side.door_trucks[first]
            at_second = side.door_load[second], side.door_trucks[second]
            change += _door_cost(side, first, at_second, wage) - side.door_cost[first]
            change += _door_cost(side, second, at_first, wage) - side.door_cost[second]
            if change < tolerance:
                group_at[first], group_at[second] = other, one
                _fill(side, first, at_second, wage)
                _fill(side, second, at_first, wage)
    search.random[0] = state

    for door in range(n_doors):
        door_of_group[group_at[door]] = door
    for truck in range(side.n_trucks):
        side.door_of[truck] = door_of_group[side.door_of[truck]]


@helper
def _keep_if_best(side: Walker, other: Walker, side_is_inbound: bool, search: Search) -> None:
    """Staff the turn's best state exactly, by dynamic programming over doors and workers."""
    _recount(side, side.best_door_of, search.wage[0])
    inbound, outbound = (side, other) if side_is_inbound else (other, side)
    n_inbound = len(inbound.door_load)
    n_doors = n_inbound + len(outbound.door_load)
    least, chosen = search.staffed_cost, search.staffed_crew
    budget = least.shape[1] - 1  # 0 if workers cannot run out, and then they are not counted

    for door in range(n_doors):
        owner, own = (inbound, door) if door < n_inbound else (outbound, door - n_inbound)
        for workers in range(budget + 1):
            least[door + 1, workers] = np.inf if owner.door_trucks[own] else least[door, workers]
            chosen[door, workers] = 0
        for crew in range(1, owner.rates.shape[1]):
            if owner.door_trucks[own] and owner.rates[own, crew] < np.inf:
                counted = crew if budget else 0
                handling = owner.door_load[own] * owner.rates[own, crew]
                for workers in range(counted, budget + 1):
                    if least[door, workers - counted] + handling < least[door + 1, workers]:
                        least[door + 1, workers] = least[door, workers - counted] + handling
                        chosen[door, workers] = crew

    cost = least[n_doors, budget] + _transfer_cost(side, side.best_door_of)
    if cost < search.best_cost[0] and _overfull_doors(side) == 0:
        search.best_cost[0] = cost
        _copy(side.best_door_of, side.kept_door_of)
        _copy(other.door_of[: other.n_trucks], other.kept_door_of)
        workers = budget
        for door in range(n_doors - 1, -1, -1):
            search.best_crews[door] = chosen[door, workers]
            workers -= chosen[door, workers] if budget else 0
    _recount(side, side.door_of, search.wage[0])


@helper
def _update_table(side: Walker, other: Walker) -> None:
    for truck in range(other.n_trucks):
        old, new = other.tabled_door_of[truck], other.door_of[truck]
        if old != new:
            other.tabled_door_of[truck] = new
            before, after = other.transfer[old], other.transfer[new]
            for lane in range(other.lane_start[truck], other.lane_start[truck + 1]):
                row, freight = side.table[other.lane_partner[lane]], other.lane_freight[lane]
                for door in range(len(row)):
                    row[door] += freight * (after[door] - before[door])


@helper
def _recount(side: Walker, door_of: Ints, wage: float) -> None:
    """Sum the doors afresh, so that rounding errors do not pile up."""
    for door in range(len(side.door_load)):
        side.door_load[door], side.door_trucks[door] = 0.0, 0
    for truck in range(side.n_trucks):
        side.door_load[door_of[truck]] += side.loads[truck]
        side.door_trucks[door_of[truck]] += 1
    side.least_rate[0] = np.inf
    for door, limit in enumerate(side.limit):
        if limit > 0:
            rate = _best_crew(side, door, limit, wage)[1] / limit
            side.least_rate[0] = min(side.least_rate[0], rate)
    if side.least_rate[0] == np.inf:
        side.least_rate[0] = 0.0
    for door in range(len(side.door_load)):
        _fill(side, door, (side.door_load[door], side.door_trucks[door]), wage)


@helper
def _door_cost(side: Walker, door: int, contents: tuple[float, int], wage: float) -> float:
    load, trucks = contents
    fitting = min(load, side.limit[door])
    cost = _best_crew(side, door, fitting, wage)[1] + side.least_rate[0] * (load - fitting)
    return float(cost + side.penalty[door] * _overload(side, door, load, trucks)) if trucks else 0.0


@helper
def _best_crew(side: Walker, door: int, load: float, wage: float) -> tuple[int, float]:
    best_crew, least = 0, math.inf
    for crew in range(1, side.rates.shape[1]):
        cost = load * side.rates[door, crew] + wage * crew  # NaN for 0 × inf, which never wins
        if cost < least:
            best_crew, least = crew, cost
    return best_crew, least


@helper
def _overload(side: Walker, door: int, load: float, trucks: int) -> float:
    extra_trucks = max(0, trucks - side.max_trucks[door])
    return float(max(0.0, load - side.limit[door]) + side.truck_size * extra_trucks)


@helper
def _is_overfull(side: Walker, door: int) -> bool:
    return _overload(side, door, side.door_load[door], side.door_trucks[door]) > 0


@helper
def _fill(side: Walker, door: int, contents: tuple[float, int], wage: float) -> int:
    """Set a door's load and number of trucks. Return the change in the number of overfull doors."""
    was_overfull = _is_overfull(side, door)
    side.door_load[door], side.door_trucks[door] = contents
    side.door_cost[door] = _door_cost(side, door, contents, wage)
    side.door_waste[door] = side.door_cost[door] - side.least_rate[0] * contents[0]
    return int(_is_overfull(side, door)) - int(was_overfull)


@helper
def _overfull_doors(side: Walker) -> int:
    count = 0
    for door in range(len(side.door_load)):
        count += _is_overfull(side, door)
    return count


@helper
def _hired(side: Walker, wage: float) -> int:
    workers = 0
    for door in range(len(side.door_load)):
        if side.door_trucks[door]:
            workers += _best_crew(side, door, min(side.door_load[door], side.limit[door]), wage)[0]
    return workers


@helper
def _transfer_cost(side: Walker, door_of: Ints) -> float:
    cost = 0.0
    for truck in range(side.n_trucks):
        cost += side.table[truck, door_of[truck]]
    return cost


@helper
def _adapt_penalties(side: Walker, search: Search) -> None:
    """Overfull doors grow dearer than the rest, so an overload moves on until it finds room."""
    overfull = _overfull_doors(side)
    # Until there is a plan, a side that fits must stay so while the other catches up.
    relief = 1 / _ADAPTATION if overfull == 0 and search.best_cost[0] < np.inf else 1.0
    mean = _sum(side.penalty) / len(side.penalty)
    for door in range(len(side.penalty)):
        penalty = side.penalty[door] + _EVENING_OUT * (mean - side.penalty[door])
        if _is_overfull(side, door):
            penalty += (_ADAPTATION - 1) * mean * len(side.penalty) / overfull
        side.penalty[door] = _clamped(penalty * relief, side.least_penalty)


@helper
def _clamped(charge: float, least: float) -> float:
    """Keep an adapting charge from sticking at zero, and from overflowing."""
    return min(max(charge, least), 1e18 * least)


@helper
def _next_random(state: int) -> int:
    """Knuth's 64-bit linear congruential generator. Only its upper bits are used."""
    product = np.uint64(state) * np.uint64(6364136223846793005)  # unsigned, so it may wrap
    return int(np.int64(product + np.uint64(1442695040888963407)))


@helper
def _below(state: int, count: int) -> int:
    return (state >> 40 & 0xFFFFFF) * count >> 24


@helper
def _tolerance(search: Search, state: int, temperature: float) -> float:
    """How much worse a move may be: the Metropolis rule, with its logarithms drawn beforehand."""
    return float(temperature * search.exponentials[state >> 30 & (N_EXPONENTIALS - 1)])


@helper
def _sum(values: Floats) -> float:
    total = 0.0
    for value in values:
        total += value
    return total


@helper
def _copy(source: Ints, target: Ints) -> None:
    for index in range(len(source)):
        target[index] = source[index]
