"""Raising a node's bound, by moving costs between its trucks, lanes and doors.

This is coordinate ascent on the dual of the LP that has a flow per lane and pair of doors. Every
step leaves a valid bound, and a node goes on from where its parent stopped.
"""

import numpy as np

from colgen.arrays import Floats
from colgen.assignment.exact.truck_search.nodes import OPEN, Network, Path
from colgen.native import helper


@helper
def share_lanes(network: Network, path: Path, depth: int, n_doors: int) -> None:
    """Split each open lane's cost anew, so that its two trucks agree better on their doors.

    No two shares add up to more than the lane's cost between their doors.
    """
    costs, shares, transfer = path.costs[depth], path.shares[depth], network.transfer
    origin_alone, destination_alone, offer = path.by_door[0], path.by_door[1], path.by_door[2]
    for place in range(path.n_lanes[depth]):
        lane = path.lanes[depth, place]
        freight = network.freight[lane]
        origin, destination = costs[network.ends[lane, 0]], costs[network.ends[lane, 1]]
        origin_share, destination_share = shares[2 * place], shares[2 * place + 1]
        for door in range(n_doors):
            origin_alone[door] = origin[door] - origin_share[door]
            destination_alone[door] = destination[door] - destination_share[door]
        # The origin passes on half of what it knows, and then takes what the lane has left.
        for i in range(n_doors):
            least = np.inf
            for j in range(n_doors):
                least = min(least, freight * transfer[i, j] + destination_alone[j])
            offer[i] = 0.5 * (origin_alone[i] - least)
        level = np.inf  # taken off, so that shares cannot drift and lose their precision
        for i in range(n_doors):
            level = min(level, offer[i])
        for j in range(n_doors):
            least = np.inf
            for i in range(n_doors):
                least = min(least, freight * transfer[i, j] + offer[i])
            destination_share[j] = least - level
            destination[j] = destination_alone[j] + (least - level)
        for j in range(n_doors):
            offer[j] = destination_share[j] if destination_alone[j] < np.inf else -np.inf
        for i in range(n_doors):
            least = np.inf
            for j in range(n_doors):
                least = min(least, freight * transfer[i, j] - offer[j])
            origin_share[i] = least
            origin[i] = origin_alone[i] + least


@helper
def price_doors(network: Network, path: Path, depth: int, row: int) -> None:
    """Move each price of a row of `Path.prices` to where the door's demand suits its room."""
    costs, room, prices = path.costs[depth], path.room[depth, row], path.prices[depth, row]
    trucks, sizes, premiums = path.open_trucks, path.open_sizes, path.by_truck
    n_doors, highest = len(room), network.highest_price[row // 2]
    first, last = (network.n_inbound, len(costs)) if row % 2 else (0, network.n_inbound)
    count, spare = 0, 0.0
    for truck in range(first, last):
        if path.door_of[depth, truck] == OPEN and network.sizes[row // 2, truck] > 0:
            trucks[count], sizes[count] = truck, network.sizes[row // 2, truck]
            spare -= sizes[count]
            count += 1
    for door in range(n_doors):
        spare += room[door]

    for door in range(n_doors):
        lowest = _least_elsewhere(prices, door)
        # The most that each truck would pay here, beyond the lowest of the other prices.
        for place in range(count):
            own = costs[trucks[place]]
            advantage = (_least_elsewhere(own, door) - own[door]) / sizes[place]
            premiums[place] = advantage + prices[door] - lowest
        # A door must also take what the others cannot. Its premium is then negative: they pay it.
        premium = _clearing_premium(premiums, sizes, count, room[door] - spare, room[door])
        for other in range(n_doors):
            wanted = premium if other == door else prices[other] - lowest - min(premium, 0.0)
            price = min(max(wanted, 0.0), highest)
            if price != prices[other]:
                for place in range(count):
                    costs[trucks[place], other] += (price - prices[other]) * sizes[place]
                prices[other] = price


@helper
def _least_elsewhere(by_door: Floats, door: int) -> float:
    least = np.inf
    for other in range(len(by_door)):
        least = min(least, by_door[other] if other != door else np.inf)
    return least


@helper
def _clearing_premium(
    premiums: Floats, sizes: Floats, count: int, least: float, most: float
) -> float:
    """The premium nearest 0 at which the trucks that would pay it fill from `least` to `most`."""
    keen, willing = 0.0, 0.0
    for place in range(count):
        keen += sizes[place] if premiums[place] > 0 else 0.0
        willing += sizes[place] if premiums[place] >= 0 else 0.0
    sign, excess = (1.0, keen - most) if keen > most else (-1.0, least - willing)
    reached = 0.0
    while excess > 0 and reached < np.inf:
        following = np.inf
        for place in range(count):
            distance = sign * premiums[place]
            following = min(following, distance if distance > reached else np.inf)
        for place in range(count):
            excess -= sizes[place] if sign * premiums[place] == following else 0.0
        reached = following
    return sign * reached
