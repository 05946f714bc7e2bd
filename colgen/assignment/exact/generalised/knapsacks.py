"""A node's bound in the knapsack search.

It is a Lagrangian relaxation. Each open truck has a multiplier, which a door earns by taking it,
and each worker costs a wage. Each door takes the crew and trucks that pay it best. Any multipliers
and wage give a bound, and the best give the pattern bound.
"""

import numpy as np

from colgen.arrays import Floats
from colgen.assignment.exact.generalised.tree import OPEN, Tree
from colgen.native import helper, kernel

_NOBODY = -1
_ROUNDING = 1e-13
_MEMORY = 0.7  # how much of its last direction a step keeps, against zigzagging
_PACE = 0.2


@kernel
def climb(tree: Tree, depth: int, enough: float, aim: float, n_steps: int) -> float:
    """Take subgradient steps towards `aim`, until the bound exceeds `enough`. Return the best."""
    multipliers, trial, direction = tree.multipliers[depth], tree.trial, tree.direction
    n_doors, n_trucks = tree.taken.shape
    for place in range(len(trial)):
        trial[place] = multipliers[place]
    best = -np.inf
    for step in range(n_steps):
        bound = tree.paid[depth] - trial[-1] * tree.workers * (1 + _ROUNDING)
        hired = 0
        for door in range(n_doors):
            cost, crew = _serve(tree, depth, door, trial, _NOBODY)
            bound, hired = bound + cost, hired + crew

        memory, weight = _MEMORY if step else 0.0, max(0.1, 1 / (step + 1))
        excess = hired - tree.workers if trial[-1] > 0 else max(hired - tree.workers, 0)
        direction[-1] = memory * direction[-1] + (1 - memory) * excess
        norm, is_plan = direction[-1] ** 2, excess == 0
        for truck in range(n_trucks):
            missing = 0.0
            if tree.door_of[depth, truck] == OPEN:
                bound += trial[truck] - _ROUNDING * abs(trial[truck])
                missing = 1.0
                for door in range(n_doors):
                    missing -= tree.taken[door, truck]
                    tree.usage[door, truck] *= 1 - weight
                    tree.usage[door, truck] += weight * tree.taken[door, truck]
            is_plan &= missing == 0
            direction[truck] = memory * direction[truck] + (1 - memory) * missing
            norm += tree.strides[truck] * direction[truck] ** 2

        if bound > best:
            best = bound
            for place in range(len(trial)):
                multipliers[place] = trial[place]
        if best > enough or is_plan:
            break
        length = _PACE * (aim - best) / max(norm, 0.1)
        for truck in range(n_trucks):
            trial[truck] += length * tree.strides[truck] * direction[truck]
        trial[-1] = max(trial[-1] + length * direction[-1], 0.0)
    return best


@helper
def bound_each_choice(tree: Tree, depth: int, bound: float) -> None:
    """Fill `tree.bounds`: a truck's door must take it, and every other door must do without it."""
    costs, multipliers, losses = tree.costs[depth], tree.multipliers[depth], tree.trial
    n_trucks, n_doors = costs.shape
    for truck in range(n_trucks):
        losses[truck] = 0.0
    for door in range(n_doors):
        least, _ = _serve(tree, depth, door, multipliers, _NOBODY)
        for truck in range(n_trucks):
            if tree.taken[door, truck]:
                loss = _serve(tree, depth, door, multipliers, truck)[0] - least
                losses[truck] += loss
                tree.bounds[truck, door] = -loss
            else:
                tree.bounds[truck, door] = np.inf
        _bound_newcomers(tree, depth, door, least)
    for truck in range(n_trucks):
        for door in range(n_doors):
            tree.bounds[truck, door] += bound + losses[truck]


@helper
def _bound_newcomers(tree: Tree, depth: int, door: int, least: float) -> None:
    """What the door loses by each truck that it has not taken. The table may count that twice."""
    costs, multipliers = tree.costs[depth], tree.multipliers[depth]
    for crew in range(1, tree.rates.shape[1]):
        rate, spare = tree.rates[door, crew], _spare(tree, depth, door, crew)
        if spare < 0:
            continue
        count, room = _fill(tree, depth, door, crew, multipliers, _NOBODY)
        staffed = multipliers[-1] * crew + rate * tree.door_load[depth, door]
        for truck in range(len(costs)):
            fits = costs[truck, door] < np.inf and tree.loads[truck] <= spare
            if fits and not tree.taken[door, truck]:
                cost = staffed + costs[truck, door] + rate * tree.loads[truck] - multipliers[truck]
                cost -= tree.earned[count, room - _size(tree, depth, door, truck)]
                tree.bounds[truck, door] = min(tree.bounds[truck, door], max(cost - least, 0.0))


@helper
def _serve(
    tree: Tree, depth: int, door: int, multipliers: Floats, left_out: int
) -> tuple[float, int]:
    """The door's least cost less multipliers, and its crew. Mark its trucks if none is left out."""
    least, best_crew = np.inf if tree.door_trucks[depth, door] else 0.0, 0
    if left_out == _NOBODY:
        _mark_taken(tree, depth, door, 0, 0)
    for crew in range(1, tree.rates.shape[1]):
        rate, spare = tree.rates[door, crew], _spare(tree, depth, door, crew)
        if spare < 0:
            continue
        count, room = _fill(tree, depth, door, crew, multipliers, left_out)
        cost = (
            multipliers[-1] * crew + rate * tree.door_load[depth, door] - tree.earned[count, room]
        )
        if cost < least:
            least, best_crew = cost, crew
            if left_out == _NOBODY:
                _mark_taken(tree, depth, door, count, room)
    return least, best_crew


@helper
def _fill(
    tree: Tree, depth: int, door: int, crew: int, multipliers: Floats, left_out: int
) -> tuple[int, int]:
    """Fill the door's knapsack table. Return its last row and column."""
    if tree.places[depth, door] == 0:
        return 0, 0
    rate, spare = tree.rates[door, crew], _spare(tree, depth, door, crew)
    room, count = 1, 0
    if tree.places[depth, door] > 1:
        room = int(spare * tree.cells_per_load)
    for truck in range(len(tree.loads)):
        profit = multipliers[truck] - tree.costs[depth, truck, door] - rate * tree.loads[truck]
        if profit > 0 and truck != left_out and tree.loads[truck] <= spare:
            size = _size(tree, depth, door, truck)
            before, after = tree.earned[count], tree.earned[count + 1]
            for cell in range(size):
                after[cell] = before[cell]
            without, shifted = before[size : room + 1], after[size : room + 1]
            for cell in range(len(without)):
                with_it = before[cell] + profit
                shifted[cell] = with_it if with_it > without[cell] else without[cell]
            tree.candidates[count] = truck
            count += 1
    return count, room


@helper
def _spare(tree: Tree, depth: int, door: int, crew: int) -> float:
    """The load that the door still takes with this crew. If negative, the crew will not do."""
    in_time = tree.crew_limit[door, crew] - tree.door_load[depth, door]
    return float(min(tree.room[depth, door], in_time))


@helper
def _mark_taken(tree: Tree, depth: int, door: int, count: int, room: int) -> None:
    for truck in range(len(tree.loads)):
        tree.taken[door, truck] = False
    for row in range(count - 1, -1, -1):
        if tree.earned[row + 1, room] > tree.earned[row, room]:
            tree.taken[door, tree.candidates[row]] = True
            room -= _size(tree, depth, door, tree.candidates[row])


@helper
def _size(tree: Tree, depth: int, door: int, truck: int) -> int:
    """A door that takes one more truck is a knapsack with one cell."""
    return int(tree.cells[truck]) if tree.places[depth, door] > 1 else 1
