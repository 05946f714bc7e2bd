"""Joining the labels of two branches, and of the last three, compiled.

A label is a mask of both sides' trucks, and a sum of reduced costs.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from colgen.arrays import Bools, Floats, Floats2D, Ints
from colgen.native import helper, kernel

VACANT = -1

_WORK_PER_CALL = 5_000_000
_SCRAMBLE = 0x2545F4914F6CDD1D


class Labels(NamedTuple):
    masks: Ints
    costs: Floats

    def at(self, places: slice | Ints | Bools) -> "Labels":
        return Labels(self.masks[places], self.costs[places])


class Mouth(NamedTuple):
    """Where a branch meets the rest of the dock: what its trucks pay there, and which sets fit."""

    base: float
    prices: Floats  # by truck
    savings: Floats2D  # [truck, truck]: for the freight between two, which then does not cross
    inbound_fits: Bools  # by mask
    outbound_fits: Bools


class LastArm(NamedTuple):
    """It takes the trucks that the other two leave."""

    every_truck: int
    labels: Labels  # by mask
    horizon: float  # any label that is not among them costs more
    mouth: Mouth


class LabelHash(NamedTuple):
    """Labels by a hash of their masks. The size is a power of two."""

    masks: Ints
    costs: Floats
    room: Ints  # one number: how many more it takes
    adding: Floats  # scratch, by truck


@kernel
def join(many: Labels, few: Labels, mouth: Mouth, most: float, table: LabelHash, first: int) -> int:
    """Keep each union that costs at most `most`. `few` rises in cost.

    Go on from `many`'s label at `first`, while there is room, and return the next.
    """
    masks, costs, adding, savings = few.masks, few.costs, table.adding, mouth.savings
    work = 0
    for place in range(first, len(many.masks)):
        if work > _WORK_PER_CALL or table.room[0] < len(masks):
            return place
        mask, spare = many.masks[place], most - many.costs[place]
        base = many.costs[place] + mouth.base + _paid(mask, mouth.prices, savings)
        _price_beside(mask, mouth, adding)
        work += 50
        for other in range(len(masks)):
            if costs[other] > spare:
                break
            work += 1
            if mask & masks[other]:
                continue
            cost = base + costs[other] + _paid(masks[other], adding, savings)
            if cost <= most and _fits(mask | masks[other], mouth):
                _put(table, mask | masks[other], cost)
    return len(many.masks)


@kernel
def put_all(labels: Labels, table: LabelHash) -> None:
    for place in range(len(labels.masks)):
        _put(table, labels.masks[place], labels.costs[place])


@kernel
def meet(cheapest: Labels, second: Labels, last: LastArm, most: float, places: Ints) -> bool:
    """Find the next two labels that a dearer one of the last arm may complete within `most`.

    Both lists rise in cost. `places` holds one in each. It moves to that pair, or else some way on.
    """
    place, other, work = places[0], places[1], 0
    while place < len(cheapest.masks) and work < _WORK_PER_CALL:
        mask, cost, other = cheapest.masks[place], cheapest.costs[place], other + 1
        work += 1
        if 3 * cost > most:
            place = len(cheapest.masks)
        elif other == len(second.masks) or cost + 2 * second.costs[other] > most:
            place, other = place + 1, -1
        elif not mask & second.masks[other] and cost <= second.costs[other]:
            rest, work = last.every_truck ^ mask ^ second.masks[other], work + 50
            if cost + second.costs[other] + _least_for(rest, last) <= most:
                places[0], places[1] = place, other
                return True
    places[0], places[1] = place, other
    return False


@helper
def _least_for(trucks: int, arm: LastArm) -> float:
    low, high = 0, len(arm.labels.masks)
    while low < high:
        middle = (low + high) // 2
        if arm.labels.masks[middle] == trucks:
            return float(arm.labels.costs[middle])
        low, high = (middle + 1, high) if arm.labels.masks[middle] < trucks else (low, middle)
    if not _fits(trucks, arm.mouth):
        return np.inf
    return max(arm.horizon, arm.mouth.base + _paid(trucks, arm.mouth.prices, arm.mouth.savings))


@helper
def _fits(trucks: int, mouth: Mouth) -> bool:
    inbound = trucks & len(mouth.inbound_fits) - 1
    outbound = trucks >> trailing_zeros(len(mouth.inbound_fits))
    return bool(mouth.inbound_fits[inbound] and mouth.outbound_fits[outbound])


@helper
def _paid(trucks: int, prices: Floats, savings: Floats2D) -> float:
    paid = 0.0
    while trucks:
        truck = trailing_zeros(trucks)
        trucks &= trucks - 1
        paid += prices[truck]
        others = trucks
        while others:
            paid -= savings[truck, trailing_zeros(others)]
            others &= others - 1
    return paid


@helper
def _price_beside(trucks: int, mouth: Mouth, adding: Floats) -> None:
    for other in range(len(adding)):
        adding[other] = mouth.prices[other]
    while trucks:
        savings = mouth.savings[trailing_zeros(trucks)]
        trucks &= trucks - 1
        for other in range(len(adding)):
            adding[other] -= savings[other]


@helper
def _put(table: LabelHash, mask: int, cost: float) -> None:
    last = len(table.masks) - 1
    slot = (mask * _SCRAMBLE >> 64 - trailing_zeros(last + 1)) & last
    while table.masks[slot] != VACANT and table.masks[slot] != mask:
        slot = (slot + 1) & last
    if table.masks[slot] == VACANT:
        table.masks[slot], table.costs[slot] = mask, cost
        table.room[0] -= 1
    table.costs[slot] = min(table.costs[slot], cost)
