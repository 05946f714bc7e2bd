"""Sharing one truck's lanes among trailers: fewest trailers, then fewest cut lanes, then even.

A cut lane can be poured into whatever room is left, so the largest lanes are the best to cut. It
remains to find how few must be, for the others to be packed whole.
"""

import bisect
import math
from decimal import Decimal

import numpy as np

from colgen.arrays import Floats, Floats2D
from colgen.model.validation import InputError

_DIGITS = 12  # of a trailer's size, that are counted
# Packing is NP-hard. Past these efforts, one more lane is cut.
_MOST_SWAPS = 200
_MOST_STEPS = 20_000
_MOST_SEARCHED_LANES = 60


class Splitting:
    """Counts freight in ticks, the largest decimal step that fits every figure."""

    def __init__(self, lanes: Floats, most: float):
        self.lanes = lanes
        self.order = [int(n) for n in np.argsort(-lanes, kind="stable") if lanes[n] > 0]
        places = max(0, _DIGITS - 1 - math.floor(math.log10(most)))
        figures = [1.0, most, *lanes[self.order].tolist()]
        ticks = [int(Decimal(repr(figure)).scaleb(places)) for figure in figures]
        tick = math.gcd(*ticks)
        self.unit, self.room, *self.sizes = (count // tick for count in ticks)

        whole = sum(size for size in self.sizes if size % self.unit == 0)
        whole_room = self.room - self.room % self.unit
        if whole and not whole_room:
            raise InputError("must be at least 1, as whole quantities stay whole")
        self.n_trailers = max(-(-sum(self.sizes) // self.room), -(-whole // (whole_room or 1)), 1)

    def loads(self) -> Floats2D:
        """A row of lanes for each trailer."""
        least = sum(size > self.room for size in self.sizes)
        loads = self._cutting(least)
        if loads is None:
            counts = range(least + 1, len(self.sizes) + 1)
            found = bisect.bisect(counts, False, key=lambda n: self._cutting(n) is not None)
            loads = self._cutting(counts[found])
        assert loads is not None, "with every lane cut, there is room"
        return loads

    def _cutting(self, n_cut: int) -> Floats2D | None:
        """The loads if only so many of the largest lanes may be cut."""
        homes = _packed(self.sizes[n_cut:], self.n_trailers, self.room)
        if homes is None:
            return None
        loads = np.zeros((self.n_trailers, len(self.lanes)))
        loads[homes, self.order[n_cut:]] = self.lanes[self.order[n_cut:]]
        filled = _filled(self.sizes[n_cut:], homes, self.n_trailers)

        # Whole lanes go first, as they can use only whole units of room.
        for is_whole, step in ((True, self.unit), (False, 1)):
            cut = [n for n in range(n_cut) if (self.sizes[n] % self.unit == 0) == is_whole]
            shares = _levelling(filled, sum(self.sizes[n] for n in cut), step, self.room)
            if shares is None:
                return None
            filled = [load + share for load, share in zip(filled, shares, strict=True)]
            trailer = 0
            for n in cut:
                left = self.sizes[n]
                while left:
                    piece = min(left, shares[trailer])
                    loads[trailer, self.order[n]] = piece / self.unit
                    left -= piece
                    shares[trailer] -= piece
                    trailer += not shares[trailer]
        return loads


def _levelling(filled: list[int], amount: int, step: int, room: int) -> list[int] | None:
    """Each trailer's share of `amount`, in steps, if the emptiest always gets the next one."""

    def shares_up_to(level: int) -> list[int]:
        return [max(0, level - load) // step * step for load in filled]

    level = bisect.bisect_left(range(room + 1), amount, key=lambda n: sum(shares_up_to(n)))
    if level > room:
        return None
    shares, most = shares_up_to(level - 1), shares_up_to(level)
    for trailer in range(len(filled)):
        shares[trailer] = min(most[trailer], shares[trailer] + amount - sum(shares))
    return shares


def _packed(sizes: list[int], count: int, room: int) -> list[int] | None:
    """A trailer for each of these falling sizes."""
    homes, filled = [], [0] * count
    for size in sizes:
        homes.append(filled.index(min(filled)))
        filled[homes[-1]] += size
    homes = _evened(sizes, homes, count)
    if max(_filled(sizes, homes, count)) <= room:
        return homes
    found = _searched(sizes, count, room) if len(sizes) <= _MOST_SEARCHED_LANES else None
    return found and _evened(sizes, found, count)


def _evened(sizes: list[int], start: list[int], count: int) -> list[int]:
    """Lighten the fullest trailer by moving a lane, or swapping two, for as long as that helps."""
    # An empty lane in each trailer makes a move a swap.
    size, homes = np.array([*sizes, *[0] * count]), np.array([*start, *range(count)])
    for _ in range(_MOST_SWAPS):
        filled = np.bincount(homes, size)
        fullest = filled.argmax()
        own = np.flatnonzero(homes == fullest)
        shift = size[own, None] - size
        gain = shift * (filled[fullest] - filled[homes] - shift)  # in the sum of squared loads
        if gain.max() <= 0:
            break
        mine, other = divmod(int(gain.argmax()), len(size))
        homes[own[mine]] = homes[other]
        if other < len(sizes):
            homes[other] = fullest
    return [int(home) for home in homes[: len(sizes)]]


def _searched(sizes: list[int], count: int, room: int) -> list[int] | None:
    """Depth first, from the best fit."""
    spare = count * room - sum(sizes)
    stack: list[list[int]] = [[]]
    for _ in range(_MOST_STEPS):
        if not stack:
            break
        homes = stack.pop()
        if len(homes) == len(sizes):
            return homes
        filled = _filled(sizes, homes, count)
        if sum(room - load for load in filled if room - load < sizes[-1]) <= spare:
            fitting = {load for load in filled if load + sizes[len(homes)] <= room}
            stack += [[*homes, filled.index(load)] for load in sorted(fitting)]
    return None


def _filled(sizes: list[int], homes: list[int], count: int) -> list[int]:
    filled = [0] * count
    for size, home in zip(sizes, homes, strict=False):
        filled[home] += size
    return filled
