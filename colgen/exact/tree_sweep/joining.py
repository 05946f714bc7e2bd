"""Joining the labels of two branches, and of the last three, compiled.

A label is a mask of both sides' trucks, and a sum of reduced costs.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from colgen.arrays import Bools, Floats, Floats2D, Ints
from colgen.kernels import helper, kernel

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
    rewards: Floats2D  # [truck, truck]: for the freight between two, which then does not cross
    inbound_fits: Bools  # by mask
    outbound_fits: Bools


class Table(NamedTuple):
    """Labels by a hash of their masks. The size is a power of two."""

    masks: Ints
    costs: Floats
    room: Ints  # one number: how many more it takes
    adding: Floats  # scratch, by truck


@kernel
def join(many: Labels, few: Labels, mouth: Mouth, most: float, table: Table, first: int) -> int:
    """Keep each union that costs at most `most`. `few` rises in cost.

    Go on from `many`'s label at `first`, while there is room, and return the next.
    """
    masks, costs, adding, rewards = few.masks, few.costs, table.adding, mouth.rewards
    n_inbound, work = trailing_zeros(len(mouth.inbound_fits)), 0
    for place in range(first, len(many.masks)):
        if work > _WORK_PER_CALL or table.room[0] < len(masks):
            return place
        mask, spare = many.masks[place], most - many.costs[place]
        base = many.costs[place] + mouth.base + _paid(mask, mouth.prices, rewards)
        _price_beside(mask, mouth, adding)
        work += 50
        for other in range(len(masks)):
            if costs[other] > spare:
                break
            work += 1
            if mask & masks[other]:
                continue
            cost, union = (
                base + costs[other] + _paid(masks[other], adding, rewards),
                mask | masks[other],
            )
            inbound, outbound = union & (1 << n_inbound) - 1, union >> n_inbound
            if cost <= most and mouth.inbound_fits[inbound] and mouth.outbound_fits[outbound]:
                _put(table, union, cost)
    return len(many.masks)


@kernel
def put_all(labels: Labels, table: Table) -> None:
    for place in range(len(labels.masks)):
        _put(table, labels.masks[place], labels.costs[place])


@kernel
def meet(
    cheapest: Labels,
    second: Labels,
    dearest: Labels,
    whole: int,
    most: float,
    found: Ints,
    first: int,
) -> tuple[int, float]:
    """Find three labels that share out the trucks `whole`, and cost least.

    The first two lists rise in cost, and the third by mask. Plans whose three costs rise in another
    order may be missed. Go on from `first`, and return the next with the least cost so far.
    """
    work = 0
    for place in range(first, len(cheapest.masks)):
        mask, cost = cheapest.masks[place], cheapest.costs[place]
        if 3 * cost > most:
            break
        if work > _WORK_PER_CALL:
            return place, most
        for other in range(len(second.masks)):
            if cost + 2 * second.costs[other] > most:
                break
            work += 1
            if mask & second.masks[other]:
                continue
            rest, work = whole ^ mask ^ second.masks[other], work + 50
            total = cost + second.costs[other] + _cost_of(rest, dearest)
            if total <= most:
                most, found[0], found[1], found[2] = total, mask, second.masks[other], rest
    return len(cheapest.masks), most


@helper
def _paid(trucks: int, prices: Floats, rewards: Floats2D) -> float:
    paid = 0.0
    while trucks:
        truck = trailing_zeros(trucks)
        trucks &= trucks - 1
        paid += prices[truck]
        others = trucks
        while others:
            paid -= rewards[truck, trailing_zeros(others)]
            others &= others - 1
    return paid


@helper
def _price_beside(trucks: int, mouth: Mouth, adding: Floats) -> None:
    for other in range(len(adding)):
        adding[other] = mouth.prices[other]
    while trucks:
        rewards = mouth.rewards[trailing_zeros(trucks)]
        trucks &= trucks - 1
        for other in range(len(adding)):
            adding[other] -= rewards[other]


@helper
def _put(table: Table, mask: int, cost: float) -> None:
    last = len(table.masks) - 1
    slot = (mask * _SCRAMBLE >> 64 - trailing_zeros(last + 1)) & last
    while table.masks[slot] != VACANT and table.masks[slot] != mask:
        slot = (slot + 1) & last
    if table.masks[slot] == VACANT:
        table.masks[slot], table.costs[slot] = mask, cost
        table.room[0] -= 1
    table.costs[slot] = min(table.costs[slot], cost)


@helper
def _cost_of(mask: int, labels: Labels) -> float:
    low, high = 0, len(labels.masks)
    while low < high:
        middle = (low + high) // 2
        if labels.masks[middle] == mask:
            return float(labels.costs[middle])
        low, high = (middle + 1, high) if labels.masks[middle] < mask else (low, middle)
    return np.inf
