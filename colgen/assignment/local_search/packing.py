"""Finding any packing at all, for doors so full that annealing on cost never meets one.

A step takes two doors, and deals some of their trucks out again in the way that overfills them
least. Noise, lowered step by step, lets an overload wander until it meets room.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from colgen.arrays import Bools, Bools2D, Floats, Floats2D, Ints
from colgen.dock.numbered import Dock
from colgen.dock.side import DockSide
from colgen.native import helper, kernel

_MOST_DEALT = 8  # trucks in one step, which tries every split of them
_STEPS_PER_CALL = 2000
_NOISE = (0.02, 0.0005)  # at the first and the last step, as a share of the mean load


class _Bins(NamedTuple):
    loads: Floats
    limit: Floats
    max_trucks: Ints
    usable: Bools2D
    truck_size: float  # a truck too many, or at a barred door, counts as this much overload
    door_of: Ints
    overload: Floats  # by door
    dealt: Ints  # work space


class Packer:
    """Works on each side alone, and remembers a side that fits."""

    def __init__(self, dock: Dock):
        self.sides = dock.sides
        self.open_doors = _doors_to_open(dock)
        self.limits = _limits_with_spare_workers(dock, self.open_doors)
        self.packed: list[Ints | None] = [None, None]

    def pack(
        self, number: int, steps: int, random: np.random.Generator, must_stop: Callable[[], bool]
    ) -> None:
        if self.packed[number] is not None:
            return
        side, doors = self.sides[number], np.flatnonzero(self.open_doors[number])
        usable = np.ascontiguousarray(side.usable[:, doors])
        limits = self.limits[number][doors]
        bins = _Bins(
            side.loads,
            limits,
            side.max_trucks[doors],
            usable,
            float(side.loads.mean()) or 1.0,
            _largest_first(side.loads, limits, usable),
            np.zeros(len(doors)),
            np.zeros(side.n_trucks, np.int64),
        )
        per_call = min(steps, _STEPS_PER_CALL)
        for noise in np.geomspace(*_NOISE, steps // per_call):
            if must_stop():
                return
            if _redeal(bins, noise * bins.truck_size, random.random((per_call, 4))):
                self.packed[number] = doors[bins.door_of]
                return


def _doors_to_open(dock: Dock) -> list[Bools]:
    """All doors, if each can have its smallest crew; else the roomiest that the workers allow."""
    is_open = [np.zeros(side.n_doors, np.bool_) for side in dock.sides]
    crews = [np.isfinite(side.rates).argmax(axis=1) for side in dock.sides]
    workers = dock.workers
    if crews[0].sum() + crews[1].sum() <= workers:
        return [~doors for doors in is_open]

    def fullness(side: DockSide, doors: Bools) -> float:
        if not side.usable[:, doors].any(axis=1).all():
            return np.inf
        by_load = side.loads.sum() / max(side.limit[doors].sum(), 1e-300)
        return float(max(by_load, side.n_trucks / side.max_trucks[doors].sum()))

    while True:
        number = max((0, 1), key=lambda n: fullness(dock.sides[n], is_open[n]))
        side, doors = dock.sides[number], is_open[number]
        stranded = ~side.usable[:, doors].any(axis=1)
        useful = side.usable[stranded.argmax()] if stranded.any() else side.usable.any(axis=0)
        choices = np.flatnonzero(useful & ~doors & (crews[number] <= workers))
        if len(choices) == 0:
            break
        door = choices[(side.limit / crews[number])[choices].argmax()]
        doors[door] = True
        workers -= crews[number][door]
    return [doors if doors.any() else ~doors for doors in is_open]


def _limits_with_spare_workers(dock: Dock, is_open: list[Bools]) -> list[Floats]:
    """By side and door. Under time limits, each goes where the fuller side gains most room."""
    crews = [np.isfinite(side.rates).argmax(axis=1) for side in dock.sides]
    idle = dock.workers - sum(int(c[doors].sum()) for c, doors in zip(crews, is_open, strict=True))
    limits = [s.crew_limit[np.arange(len(c)), c] for s, c in zip(dock.sides, crews, strict=True)]
    growing = {number for number, side in enumerate(dock.sides) if side.room_depends_on_crew}
    while growing:
        number = min(growing, key=lambda n: limits[n][is_open[n]].sum())
        by_crew = dock.sides[number].crew_limit
        hired = np.arange(by_crew.shape[1]) - crews[number][:, None]
        can_hire = is_open[number][:, None] & (hired > 0) & (hired <= idle)
        gains = np.where(can_hire, (by_crew - limits[number][:, None]) / hired.clip(min=1), 0)
        door, crew = np.unravel_index(gains.argmax(), gains.shape)
        if gains[door, crew] > 0:
            idle -= hired[door, crew]
            crews[number][door], limits[number][door] = crew, by_crew[door, crew]
        else:
            growing.remove(number)
    return limits


def _largest_first(loads: Floats, limit: Floats, usable: Bools2D) -> Ints:
    door_of, room = np.zeros(len(loads), np.int64), limit.copy()
    for truck in np.argsort(-loads, kind="stable"):
        door_of[truck] = door = np.where(usable[truck], room, -np.inf).argmax()
        room[door] -= loads[truck]
    return door_of


@kernel
def _redeal(bins: _Bins, noise: float, draws: Floats2D) -> bool:
    """Make a step for each row of uniform draws. Return whether every door now fits."""
    n_doors = len(bins.limit)
    for door in range(n_doors):
        load, trucks, barred = _contents(bins, door)
        bins.overload[door] = _overload(bins, door, load, trucks, barred)
    for draw in draws:
        first = int(draw[0] * n_doors)
        overfull = first
        while bins.overload[overfull] == 0:
            overfull = (overfull + 1) % n_doors
            if overfull == first:
                return True
        if n_doors > 1:
            # Doors that fit are stirred too, or their trucks would never be on offer in new ways.
            first = overfull if draw[1] < 0.5 else first
            second = (first + 1 + int(2 * draw[1] % 1 * (n_doors - 1))) % n_doors
            _deal(bins, first, second, -noise * np.log(1 - draw[2]), draw[3])
    return False


@helper
def _deal(bins: _Bins, first: int, second: int, tolerance: float, draw: float) -> None:
    """Move to the best other split of some of the two doors' trucks, if it is good enough."""
    count = 0
    for truck in range(len(bins.loads)):
        bins.dealt[count] = truck
        count += (bins.door_of[truck] == first) | (bins.door_of[truck] == second)
    for place in range(min(count, _MOST_DEALT)):  # shuffle, with the digits of one draw
        draw *= count - place
        other = place + int(draw)
        bins.dealt[place], bins.dealt[other] = bins.dealt[other], bins.dealt[place]
        draw %= 1
    count = min(count, _MOST_DEALT)

    first_load, first_trucks, first_barred = _contents(bins, first)
    second_load, second_trucks, second_barred = _contents(bins, second)
    least, best_moves = bins.overload[first] + bins.overload[second] + tolerance, 0
    moves = 0
    # In Gray code, each split differs from the last by one truck. The last truck stays, so that
    # the two doors never just change places.
    for split in range(1, 1 << (count - 1 if count > 2 else count)):
        place = trailing_zeros(split)
        moves ^= 1 << place
        truck = bins.dealt[place]
        way = 1 if (bins.door_of[truck] == second) == (moves >> place & 1) else -1
        first_load += way * bins.loads[truck]
        second_load -= way * bins.loads[truck]
        first_trucks, second_trucks = first_trucks + way, second_trucks - way
        first_barred += way * (not bins.usable[truck, first])
        second_barred -= way * (not bins.usable[truck, second])
        overload = _overload(bins, first, first_load, first_trucks, first_barred)
        overload += _overload(bins, second, second_load, second_trucks, second_barred)
        if overload < least:
            least, best_moves = overload, moves

    if best_moves:
        for place in range(count):
            if best_moves >> place & 1:
                truck = bins.dealt[place]
                bins.door_of[truck] = first + second - bins.door_of[truck]
        for door in (first, second):
            load, trucks, barred = _contents(bins, door)
            bins.overload[door] = _overload(bins, door, load, trucks, barred)


@helper
def _contents(bins: _Bins, door: int) -> tuple[float, int, int]:
    """A door's load, its trucks, and how many of those may not be there."""
    load, trucks, barred = 0.0, 0, 0
    for truck in range(len(bins.loads)):
        if bins.door_of[truck] == door:
            load, trucks = load + bins.loads[truck], trucks + 1
            barred += not bins.usable[truck, door]
    return load, trucks, barred


@helper
def _overload(bins: _Bins, door: int, load: float, trucks: int, barred: int) -> float:
    misplaced = barred + max(0, trucks - bins.max_trucks[door])
    return float(max(0.0, load - bins.limit[door]) + bins.truck_size * misplaced)
