"""Depth-first search over the trucks' doors, for one choice of crews."""

import numpy as np

from colgen.arrays import Floats
from colgen.assignment.exact.truck_search.dual_ascent import price_doors, share_lanes
from colgen.assignment.exact.truck_search.nodes import OPEN, Network, Path
from colgen.native import helper, kernel

PAUSED, FOUND = range(2)

# A node's ascent ends after so many rounds, or one that gains less than this share of the gap.
_MOST_ROUNDS = 10
_LEAST_GAIN = 0.2
_LOAD_WEIGHT = 0.3


@kernel
def explore(network: Network, path: Path, threshold: float, most_nodes: int) -> tuple[int, int]:
    """Go on through the plans that cost at most `threshold`, and stop at the next one.

    That plan is one below the path's depth. Return why it stopped, and the number of nodes.
    """
    depth, n_nodes, outcome = path.depth[0], 0, PAUSED
    while depth >= 0 and n_nodes < most_nodes and outcome == PAUSED:
        untried, door = path.untried[depth], 0
        for other in range(len(untried)):
            door = other if untried[other] < untried[door] else door
        if untried[door] > threshold:
            depth -= 1
            continue
        untried[door] = np.inf
        n_nodes += 1
        if not _make_child(network, path, depth + 1, door):
            continue
        bound = _raise_bound(network, path, depth + 1, threshold)
        if bound > threshold:
            continue
        if _choose_branch(network, path, depth + 1, bound, threshold):
            depth += 1
        elif path.paid[depth + 1] <= threshold:
            outcome = FOUND
    path.depth[0] = depth
    return outcome, n_nodes


@helper
def _make_child(network: Network, path: Path, depth: int, door: int) -> bool:
    """Place the parent's branching truck, and those with one door left. Return whether they fit."""
    parent, costs, door_of = depth - 1, path.costs[depth], path.door_of[depth]
    n_trucks, n_doors = costs.shape
    path.paid[depth] = path.paid[parent]
    for row in range(2 * network.n_measures):
        for other in range(n_doors):
            path.room[depth, row, other] = path.room[parent, row, other]
            path.prices[depth, row, other] = path.prices[parent, row, other]
    for truck in range(n_trucks):
        door_of[truck] = path.door_of[parent, truck]
        if door_of[truck] == OPEN:
            n_choices, choice = 0, 0
            for other in range(n_doors):
                costs[truck, other] = path.costs[parent, truck, other]
                if costs[truck, other] < np.inf:
                    n_choices, choice = n_choices + 1, other
            if truck == path.branch[parent]:
                n_choices, choice = 1, door
            if n_choices == 1 and not _place(network, path, depth, truck, choice):
                return False
    _inherit_lanes(network, path, depth)
    return _bar_full_doors(network, path, depth)


@helper
def _place(network: Network, path: Path, depth: int, truck: int, door: int) -> bool:
    path.door_of[depth, truck] = door
    path.paid[depth] += path.costs[depth, truck, door]
    fits = True
    for measure in range(network.n_measures):
        row, size = 2 * measure + (truck >= network.n_inbound), network.sizes[measure, truck]
        path.paid[depth] -= size * path.prices[depth, row, door]
        path.room[depth, row, door] -= size
        fits &= path.room[depth, row, door] >= 0
    return fits


@helper
def _inherit_lanes(network: Network, path: Path, depth: int) -> None:
    """Keep the lanes that are still open. Of the others, charge what the shares left unpaid."""
    costs, door_of, shares = path.costs[depth], path.door_of[depth], path.shares[depth - 1]
    n_doors, n_open = costs.shape[1], 0
    for place in range(path.n_lanes[depth - 1]):
        lane = path.lanes[depth - 1, place]
        origin, destination = network.ends[lane, 0], network.ends[lane, 1]
        i, j, freight = door_of[origin], door_of[destination], network.freight[lane]
        origin_share, destination_share = shares[2 * place], shares[2 * place + 1]
        if i == OPEN and j == OPEN:
            path.lanes[depth, n_open] = lane
            for door in range(n_doors):
                path.shares[depth, 2 * n_open, door] = origin_share[door]
                path.shares[depth, 2 * n_open + 1, door] = destination_share[door]
            n_open += 1
        elif i == OPEN:
            for door in range(n_doors):
                shared = origin_share[door] + destination_share[j]
                costs[origin, door] += freight * network.transfer[door, j] - shared
        elif j == OPEN:
            for door in range(n_doors):
                shared = origin_share[i] + destination_share[door]
                costs[destination, door] += freight * network.transfer[i, door] - shared
        else:
            shared = origin_share[i] + destination_share[j]
            path.paid[depth] += freight * network.transfer[i, j] - shared
    path.n_lanes[depth] = n_open


@helper
def _bar_full_doors(network: Network, path: Path, depth: int) -> bool:
    """Return whether every open truck still fits some door."""
    costs, room = path.costs[depth], path.room[depth]
    for truck in range(len(costs)):
        if path.door_of[depth, truck] == OPEN:
            side, has_door = truck >= network.n_inbound, False
            for door in range(costs.shape[1]):
                for measure in range(network.n_measures):
                    if network.sizes[measure, truck] > room[2 * measure + side, door]:
                        costs[truck, door] = np.inf
                has_door |= costs[truck, door] < np.inf
            if not has_door:
                return False
    return True


@helper
def _raise_bound(network: Network, path: Path, depth: int, threshold: float) -> float:
    bound = _bound(network, path, depth)
    for _ in range(_MOST_ROUNDS):
        if bound > threshold:
            break
        # Told of the commonest number of doors, the compiler unrolls the loops over them.
        if len(network.transfer) == 3:
            share_lanes(network, path, depth, 3)
        else:
            share_lanes(network, path, depth, len(network.transfer))
        for row in range(2 * network.n_measures):
            price_doors(network, path, depth, row)
        before, bound = bound, _bound(network, path, depth)
        if bound - before < _LEAST_GAIN * (threshold - bound):
            break
    return bound


@helper
def _bound(network: Network, path: Path, depth: int) -> float:
    costs, bound = path.costs[depth], path.paid[depth]
    for truck in range(len(costs)):
        if path.door_of[depth, truck] == OPEN:
            bound += _least(costs[truck])
    for row in range(2 * network.n_measures):
        for door in range(costs.shape[1]):
            bound -= path.prices[depth, row, door] * path.room[depth, row, door]
    return float(bound)


@helper
def _choose_branch(
    network: Network, path: Path, depth: int, bound: float, threshold: float
) -> bool:
    """Bar the doors that cost too much, and pick the truck to try. Return whether one was open."""
    costs, weight = path.costs[depth], path.by_truck
    # Open lanes are what the bound knows least about, and the sizes of trucks come next.
    for truck in range(len(costs)):
        weight[truck] = _LOAD_WEIGHT * network.sizes[0, truck]
    for place in range(path.n_lanes[depth]):
        lane = path.lanes[depth, place]
        for side in range(2):
            weight[network.ends[lane, side]] += network.freight[lane]

    chosen = OPEN
    for truck in range(len(costs)):
        if path.door_of[depth, truck] == OPEN:
            least, n_choices = _least(costs[truck]), 0
            for door in range(costs.shape[1]):
                if costs[truck, door] - least > threshold - bound:
                    costs[truck, door] = np.inf
                n_choices += costs[truck, door] < np.inf
            if n_choices == 1:  # any child will place it
                weight[truck] = -1.0
            if chosen == OPEN or weight[truck] > weight[chosen]:
                chosen = truck
    if chosen == OPEN:
        return False
    path.branch[depth], least = chosen, _least(costs[chosen])
    for door in range(costs.shape[1]):
        path.untried[depth, door] = bound + (costs[chosen, door] - least)
    return True


@helper
def _least(by_door: Floats) -> float:
    least = np.inf
    for door in range(len(by_door)):
        least = min(least, by_door[door])
    return least
