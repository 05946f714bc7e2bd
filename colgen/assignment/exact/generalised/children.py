"""The steps down the knapsack search's tree: choosing a truck, and placing it."""

import numpy as np

from colgen.assignment.exact.generalised.knapsacks import bound_each_choice
from colgen.assignment.exact.generalised.tree import OPEN, Tree
from colgen.native import helper, kernel


@kernel
def choose_branch(tree: Tree, depth: int, bound: float, threshold: float) -> bool:
    """Bar the doors that cost too much, and pick the truck to try. Return whether one was open."""
    bound_each_choice(tree, depth, bound)
    costs, chosen, best_score = tree.costs[depth], OPEN, -np.inf
    for truck in range(len(costs)):
        if tree.door_of[depth, truck] != OPEN:
            continue
        n_choices, certainty, work = 0, 0.0, 1e-9
        for door in range(costs.shape[1]):
            if tree.bounds[truck, door] > threshold:
                costs[truck, door] = np.inf
            else:
                n_choices += 1
                certainty = max(certainty, tree.usage[door, truck])
                if threshold > bound:
                    work += ((threshold - tree.bounds[truck, door]) / (threshold - bound)) ** 2
        # Best is a heavy truck, on which the doors disagree, and whose branches have little left.
        score = tree.loads[truck] ** 2 * (1.3 - certainty) / work
        if n_choices <= 1:  # a dead end comes first; a single door is taken in any child
            score = -1.0 if n_choices else np.inf
        if score > best_score:
            chosen, best_score = truck, score
    tree.branch[depth] = chosen
    return chosen != OPEN


@kernel
def make_child(tree: Tree, depth: int, door: int) -> bool:
    """Place the parent's branching truck, and those with one door left. Return whether they fit."""
    parent, costs = depth - 1, tree.costs[depth]
    n_trucks, n_doors = costs.shape
    tree.paid[depth] = tree.paid[parent]
    for other in range(n_doors):
        tree.door_load[depth, other] = tree.door_load[parent, other]
        tree.door_trucks[depth, other] = tree.door_trucks[parent, other]
        tree.room[depth, other] = tree.room[parent, other]
        tree.places[depth, other] = tree.places[parent, other]
    for place in range(n_trucks + 1):
        tree.multipliers[depth, place] = tree.multipliers[parent, place]
    for truck in range(n_trucks):
        tree.door_of[depth, truck] = tree.door_of[parent, truck]
        n_choices, choice = 0, 0
        for other in range(n_doors):
            costs[truck, other] = tree.costs[parent, truck, other]
            if costs[truck, other] < np.inf:
                n_choices, choice = n_choices + 1, other
        if truck == tree.branch[parent]:
            n_choices, choice = 1, door
        if n_choices == 1 and not _place(tree, depth, truck, choice):
            return False
    return _bar_full_doors(tree, depth)


@helper
def _place(tree: Tree, depth: int, truck: int, door: int) -> bool:
    tree.door_of[depth, truck] = door
    tree.paid[depth] += tree.costs[depth, truck, door]
    tree.door_load[depth, door] += tree.loads[truck]
    tree.door_trucks[depth, door] += 1
    tree.room[depth, door] -= tree.loads[truck]
    tree.places[depth, door] -= 1
    return bool(tree.room[depth, door] >= 0 and tree.places[depth, door] >= 0)


@helper
def _bar_full_doors(tree: Tree, depth: int) -> bool:
    """Leave costs only where an open truck fits. Return whether each has such a door."""
    costs = tree.costs[depth]
    for truck in range(len(costs)):
        is_open, has_door = tree.door_of[depth, truck] == OPEN, False
        for door in range(costs.shape[1]):
            fits = tree.loads[truck] <= tree.room[depth, door] and tree.places[depth, door] > 0
            if not (is_open and fits):
                costs[truck, door] = np.inf
            has_door |= costs[truck, door] < np.inf
        if is_open and not has_door:
            return False
    return True
