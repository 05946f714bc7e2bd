"""Finding the sets of one side's trucks that can lie on a plan within a threshold.

Going left, sets are grown with their exact cost on the right, and a bound by load for the left.
Going right again, both costs are exact, and the few sets that remain are linked by their patterns.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from colgen.arrays import Floats, Floats2D, Ints, Ints2D
from colgen.kernels import helper, kernel
from colgen.sweep.chain import Chain
from colgen.sweep.cheapest import Cheapest, Offers
from colgen.sweep.lattice import Arcs, Lattice

_BUFFER = 1 << 16
_WORK_PER_CALL = 1 << 22


class Door(NamedTuple):
    """A door's `PatternList`, as the kernel needs it."""

    masks: Ints
    sizes: Ints
    holding: Ints2D
    priced: Floats
    truck_sizes: Ints


class Sieve(NamedTuple):
    """Which new sets are worth a look, given the cost of the path so far."""

    barred: int  # a mask of trucks that the set must not hold
    room: Floats  # by size: the most that the path may cost
    handling: Floats  # by mask: see `Chain.handling`; a single −infinity where it is not known
    room_with_handling: Floats  # by size: the most that the path and that may cost together


_NO_HANDLING = np.array([-np.inf])


def build_lattice(chain: Chain, wages: Floats, allowance: float) -> Lattice:
    """All paths whose cost, priced at `wages[0]`, is at most `allowance`."""
    priced = [chain.priced(door, wages) for door in range(chain.n_doors)]
    doors = [
        Door(door.masks, door.sizes, door.holding, costs[:, 0].copy(), chain.truck_sizes)
        for door, costs in zip(chain.doors, priced, strict=True)
    ]
    levels = _grow_leftwards(chain, doors, chain.load_bounds(wages[0], True), allowance)
    masks, arcs = _link_rightwards(chain, doors, levels, allowance)
    return Lattice(chain, priced, masks, arcs)


class _Level(NamedTuple):
    masks: Ints
    sizes: Ints
    section_costs: Floats
    costs_on_right: Floats  # the level's own sections included


def _grow_leftwards(
    chain: Chain, doors: list[Door], bounds: Floats2D, allowance: float
) -> list[_Level]:
    handling = _NO_HANDLING if chain.handling is None else chain.handling
    transfer = chain.transfer_bounds(with_sections=True)
    everything = (1 << chain.side.n_trucks) - 1
    levels = [
        _Level(np.array([everything]), np.array([chain.total_size]), np.zeros(1), np.zeros(1))
    ]
    for level in reversed(range(chain.n_doors)):
        right = levels[-1]
        found = Cheapest(chain.budget)
        # A truck with no usable door further left must leave the set here.
        misplaced = sum(1 << int(t) for t in np.flatnonzero(~chain.side.usable[:, :level].any(1)))
        room = allowance - chain.floors[level]
        sieve = Sieve(misplaced, room - bounds[level], handling, room - transfer[level])
        for offers, _ in _steps(chain, doors[level], right.masks, right.costs_on_right, sieve, -1):
            found.add(offers)
        masks, costs, sizes = found.winners()
        del found
        chain.budget.reserve(40 * len(masks))
        section_costs = np.zeros(len(masks))
        for section in chain.sections_at(level):
            section_costs += chain.crossing_costs(section, masks)
        costs += section_costs
        by_handling = handling[masks & len(handling) - 1] + transfer[level][sizes]
        keep = np.flatnonzero(costs + np.fmax(bounds[level][sizes], by_handling) <= allowance)
        levels.append(_Level(masks[keep], sizes[keep], section_costs[keep], costs[keep]))
    return levels[::-1]


def _link_rightwards(
    chain: Chain, doors: list[Door], levels: list[_Level], allowance: float
) -> tuple[list[Ints], list[Arcs]]:
    masks, arcs = [levels[0].masks], []
    costs_on_left = np.zeros(len(masks[0]))
    for door, right in zip(doors, levels[1:], strict=True):
        index = Cheapest(chain.budget)
        index.add(Offers(right.masks, right.costs_on_right, np.arange(len(right.masks))))
        least_on_right = np.full(chain.total_size + 1, np.inf)
        np.minimum.at(least_on_right, right.sizes, right.costs_on_right)

        reached = np.full(len(right.masks), np.inf)
        pieces = [np.empty((3, 0), np.int64)]
        room = allowance - least_on_right
        sieve = Sieve(0, room, _NO_HANDLING, room)
        for offers, origins in _steps(chain, door, masks[-1], costs_on_left, sieve, 1):
            heads = index.notes_of(offers.keys)
            keep = np.flatnonzero(heads >= 0)
            keep = keep[offers.costs[keep] + right.costs_on_right[heads[keep]] <= allowance]
            np.minimum.at(reached, heads[keep], offers.costs[keep])
            chain.budget.reserve(24 * len(keep))
            pieces.append(np.array([origins[0, keep], heads[keep], origins[1, keep]]))

        chain.budget.reserve(32 * sum(piece.shape[1] for piece in pieces))
        tails, heads, patterns = np.concatenate(pieces, axis=1)
        alive = np.isfinite(reached)
        arcs.append(Arcs(tails, (np.cumsum(alive) - 1)[heads], patterns))
        masks.append(right.masks[alive])
        costs_on_left = reached[alive] + right.section_costs[alive]
    return masks, arcs


def _steps(
    chain: Chain, door: Door, masks: Ints, costs: Floats, sieve: Sieve, direction: int
) -> Iterator[tuple[Offers, Ints2D]]:
    """Batches of the sets that one pattern leads to, each with its parent set and pattern."""
    size = _BUFFER + len(door.masks)
    chain.budget.reserve(40 * size)
    offers, origins = Offers.buffer(size), np.empty((2, size), np.int64)
    open_sizes = np.flatnonzero(sieve.room > -np.inf)
    if len(open_sizes) == 0:
        return
    work = np.empty(door.holding.shape[1], np.int64)
    done = 0
    while done < len(masks):
        chain.budget.checkpoint()
        done, count = _step(
            door,
            masks,
            costs,
            done,
            direction,
            sieve,
            open_sizes[0],
            open_sizes[-1],
            work,
            offers,
            origins,
        )
        yield offers.part(slice(count)), origins[:, :count]


@kernel
def _step(
    door: Door,
    masks: Ints,
    costs: Floats,
    start: int,
    direction: int,
    sieve: Sieve,
    smallest: int,
    largest: int,
    excluded: Ints,
    offers: Offers,
    origins: Ints2D,
) -> tuple[int, int]:
    """Add (`direction` 1) or remove (−1) each pattern that a set allows, from `masks[start]` on.

    Return the next start, and the number of new sets that passed the sieve.
    """
    count = work = 0
    for parent in range(start, len(masks)):
        if count > _BUFFER or work > _WORK_PER_CALL:
            return parent, count
        mask, size = masks[parent], 0
        for truck in range(len(door.truck_sizes)):
            size += door.truck_sizes[truck] * (mask >> truck & 1)
        one_end, other_end = direction * (smallest - size), direction * (largest - size)
        first = _first_at_least(door.sizes, min(one_end, other_end))
        end = _first_at_least(door.sizes, max(one_end, other_end) + 1)
        words = slice(first >> 6, (end + 63) >> 6)
        _patterns_holding(door, mask if direction > 0 else ~mask, words, excluded)
        work += 64 + (end - first) // 4

        for word in range(words.start, words.stop):
            candidates = ~excluded[word]
            while candidates:
                pattern = 64 * word + trailing_zeros(candidates)
                candidates &= candidates - 1
                if first <= pattern < end:
                    new_mask = mask ^ door.masks[pattern]
                    new_size = size + direction * door.sizes[pattern]
                    cost = costs[parent] + door.priced[pattern]
                    offers.keys[count], offers.costs[count] = new_mask, cost
                    offers.notes[count] = new_size
                    origins[0, count], origins[1, count] = parent, pattern
                    if cost <= sieve.room[new_size] and new_mask & sieve.barred == 0:
                        handling = sieve.handling[new_mask & (len(sieve.handling) - 1)]
                        count += cost + handling <= sieve.room_with_handling[new_size]
    return len(masks), count


@helper
def _patterns_holding(door: Door, trucks: int, words: slice, bits: Ints) -> None:
    """Set the bit of each pattern that holds any of `trucks`."""
    target = bits[words]
    for word in range(len(target)):
        target[word] = 0
    trucks &= (1 << len(door.holding)) - 1
    while trucks:
        source = door.holding[trailing_zeros(trucks), words.start : words.stop]
        trucks &= trucks - 1
        for word in range(len(target)):
            target[word] |= source[word]


@helper
def _first_at_least(ascending: Ints, value: int) -> int:
    low, high = 0, len(ascending)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if ascending[middle] < value else (low, middle)
    return low
