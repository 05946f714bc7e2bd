"""A hash table that keeps the cheapest offer for each key."""

from typing import NamedTuple

import numpy as np

from colgen.arrays import Floats, Floats2D, Ints, Ints2D
from colgen.kernels import helper, kernel
from colgen.sweep.budget import Budget

_FREE = -1
_KEY, _COST, _NOTE = range(3)
_SLICE = 1 << 20


class Offers(NamedTuple):
    keys: Ints  # not negative
    costs: Floats
    notes: Ints  # whatever the caller needs to know of the offer that wins

    @classmethod
    def buffer(cls, size: int) -> "Offers":
        return cls(np.empty(size, np.int64), np.empty(size), np.empty(size, np.int64))

    def part(self, which: slice | Ints) -> "Offers":
        return Offers(self.keys[which], self.costs[which], self.notes[which])


class Cheapest:
    def __init__(self, budget: Budget):
        self._budget = budget
        self._count = 0
        # A slot's three fields lie side by side, so that a look-up is one cache miss.
        self._slots = np.full((64, 3), _FREE)

    def add(self, offers: Offers) -> None:
        self._budget.work += len(offers.keys)
        needed = self._count + len(offers.keys)
        if needed > 0.7 * len(self._slots):
            self._resize(1 << (2 * needed).bit_length())
        for part in self._budget.slices(len(offers.keys), _SLICE):
            self._count += _add(self._slots, self._slots.view(np.float64), offers.part(part))

    def winners(self) -> Offers:
        self._budget.reserve(24 * self._count)
        winners, filled = Offers.buffer(self._count), 0
        for part in self._budget.slices(len(self._slots), _SLICE):
            slots = self._slots[part]
            filled += _gather(slots, slots.view(np.float64), winners.part(slice(filled, None)))
        return winners

    def notes_of(self, keys: Ints) -> Ints:
        """Each key's note, or -1 for a key that was never offered."""
        notes = np.empty_like(keys)
        _look_up(self._slots, keys, notes)
        return notes

    def _resize(self, size: int) -> None:
        winners = self.winners()
        self._slots = np.empty((0, 3), np.int64)
        self._budget.reserve(24 * size)
        self._slots, self._count = np.empty((size, 3), np.int64), 0
        for part in self._budget.slices(size, _SLICE):
            self._slots[part] = _FREE
        self.add(winners)


@helper
def _slot_of(slots: Ints2D, key: int) -> int:
    """Where the key is, or belongs: multiplicative hashing, then linear probing."""
    last = len(slots) - 1
    mixed = (key ^ (key >> 29)) * 0x2545F4914F6CDD1D
    slot = (mixed >> 32) & last
    while slots[slot, _KEY] != key and slots[slot, _KEY] != _FREE:
        slot = (slot + 1) & last
    return slot


@kernel
def _add(slots: Ints2D, as_floats: Floats2D, offers: Offers) -> int:
    added = 0
    for offer in range(len(offers.keys)):
        slot = _slot_of(slots, offers.keys[offer])
        is_new = slots[slot, _KEY] == _FREE
        if is_new or offers.costs[offer] < as_floats[slot, _COST]:
            slots[slot, _KEY] = offers.keys[offer]
            as_floats[slot, _COST] = offers.costs[offer]
            slots[slot, _NOTE] = offers.notes[offer]
            added += is_new
    return added


@kernel
def _gather(slots: Ints2D, as_floats: Floats2D, winners: Offers) -> int:
    count = 0
    for slot in range(len(slots)):
        if slots[slot, _KEY] != _FREE:
            winners.keys[count] = slots[slot, _KEY]
            winners.costs[count] = as_floats[slot, _COST]
            winners.notes[count] = slots[slot, _NOTE]
            count += 1
    return count


@kernel
def _look_up(slots: Ints2D, keys: Ints, notes: Ints) -> None:
    for index in range(len(keys)):
        notes[index] = slots[_slot_of(slots, keys[index]), _NOTE]
