"""The linear assignment problem by shortest augmenting paths, one truck at a time."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from colgen.arrays import Bools, Floats, Floats2D, Ints
from colgen.native import kernel

_FREE = -1


class Matching(NamedTuple):
    """A door has a slot for each truck that it takes. Arrays are by slot, except `costs`."""

    costs: Floats2D  # [truck, door]; infinite where it cannot stand
    door: Ints
    truck: Ints
    price: Floats  # 0 while the slot is free
    distance: Floats
    previous: Ints  # on the shortest path to the slot
    is_reached: Bools


def match(
    costs: Floats2D, counts: Ints, checkpoint: Callable[[], None]
) -> tuple[Ints, float] | None:
    """The cheapest doors, with at most `counts` trucks at each, and a bound on their cost.

    The bound comes from the prices, so it holds whatever rounding did to the search. `None` says
    that the trucks cannot all be placed.
    """
    favourites = costs.argmin(axis=1)
    if (np.bincount(favourites, minlength=len(counts)) <= counts).all():
        return favourites, float(costs.min(axis=1).sum())

    doors = np.repeat(np.arange(len(counts)), counts)
    matching = Matching(
        costs=np.ascontiguousarray(costs),
        door=doors,
        truck=np.full(len(doors), _FREE),
        price=np.zeros(len(doors)),
        distance=np.zeros(len(doors)),
        previous=np.zeros(len(doors), np.int64),
        is_reached=np.zeros(len(doors), np.bool_),
    )
    for truck in range(len(costs)):
        checkpoint()
        if not _add_truck(matching, truck):
            return None
    is_taken = matching.truck != _FREE
    door_of = doors[is_taken][matching.truck[is_taken].argsort()]
    prices = np.full(len(counts), np.inf)
    np.minimum.at(prices, doors, matching.price.clip(min=0))
    prices[counts == 0] = 0.0
    paid = (costs + prices).min(axis=1).sum()
    return door_of, float(paid * (1 - 1e-14) - (prices * counts).sum())


@kernel
def _add_truck(matching: Matching, newcomer: int) -> bool:
    """Place it, and move others as cheaply as possible to make room. Return whether they can."""
    distance, price, is_reached = matching.distance, matching.price, matching.is_reached
    for slot in range(len(distance)):
        distance[slot], is_reached[slot] = np.inf, False
    truck, last, offset = newcomer, _FREE, 0.0
    while truck != _FREE:
        costs, nearest, least = matching.costs[truck], _FREE, np.inf
        if last != _FREE:
            offset = distance[last] - costs[matching.door[last]] - price[last]
        for slot in range(len(distance)):
            if is_reached[slot]:
                continue
            by_truck = offset + costs[matching.door[slot]] + price[slot]
            if by_truck < distance[slot]:
                distance[slot], matching.previous[slot] = by_truck, last
            # Among equals a free slot ends the search, and ties are common.
            if distance[slot] < least or (
                distance[slot] == least and matching.truck[slot] == _FREE
            ):
                nearest, least = slot, distance[slot]
        if least == np.inf:
            return False
        is_reached[nearest] = True
        truck, last = matching.truck[nearest], nearest

    for slot in range(len(distance)):
        if is_reached[slot]:
            price[slot] += distance[last] - distance[slot]
    while last != _FREE:
        previous = matching.previous[last]
        matching.truck[last] = newcomer if previous == _FREE else matching.truck[previous]
        last = previous
    return True
