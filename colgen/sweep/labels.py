"""Joining the two sides' lattices, with exact crossings and exact crews.

A label is an inbound set, an outbound set and the workers hired so far, with the least true cost
of getting there.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from colgen.arrays import Floats, Floats2D, Floats3D, Ints
from colgen.kernels import helper, kernel
from colgen.problem.dock import Placement, Solution
from colgen.problem.line import Line
from colgen.sweep.cheapest import Cheapest, Offers
from colgen.sweep.lattice import Arcs, Lattice

_BUFFER = 1 << 16
_WORK_PER_CALL = 1 << 20


class Step(NamedTuple):
    """Passing one door, and then perhaps a section."""

    side: int
    levels: tuple[int, int]  # afterwards
    section: int | None


class Labels(NamedTuple):
    mover: Ints  # the set of the side that steps next
    stayer: Ints
    hired: Ints
    costs: Floats


class Bounds(NamedTuple):
    """One side's sets at one level, with what is left to pay there, by wage."""

    masks: Ints
    packing: Floats2D
    completion: Floats2D  # without the sections already passed


class Move(NamedTuple):
    """All that the kernel needs to know of a step."""

    arcs: Arcs
    first_arc: Ints  # by tail
    costs: Floats2D  # [pattern, crew]
    priced: Floats2D  # [pattern, wage]
    mover: Bounds
    stayer: Bounds
    section_length: float  # 0 if the step passes no section
    stayer_flows: Floats3D  # see `SetSums`
    mover_loads: Floats
    wages: Floats
    workers: int  # 0 if they cannot run out, and are not counted
    threshold: float


class Join(NamedTuple):
    cost: float  # infinite if there is no solution
    solution: Solution | None
    n_labels: int


def join(
    line: Line, lattices: list[Lattice], wages: Floats, workers: int, threshold: float
) -> Join:
    """The cheapest plan that the bounds let through. They pass any within `threshold`."""
    budget = lattices[0].chain.budget
    packing = [lattice.packing() for lattice in lattices]
    completion = [lattice.completion() for lattice in lattices]

    def bounds(side: int, level: int, sections_passed: int) -> Bounds:
        lattice, rest = lattices[side], completion[side][level]
        for section in lattice.chain.sections_at(level):
            if section < sections_passed:
                rest = rest - lattice.section_costs[section][:, None]
        return Bounds(lattice.masks[level], packing[side][level], rest)

    start = np.zeros(1, np.int64)
    sets, hired, costs = [start, start], start, np.zeros(1)
    history: list[tuple[Step, Ints, Ints]] = []
    n_labels = sections_passed = 0
    for step in _steps(line):
        mover, stayer = lattices[step.side], lattices[1 - step.side]
        door = step.levels[step.side] - 1
        sections_passed += step.section is not None
        move = Move(
            arcs=mover.arcs[door],
            first_arc=np.searchsorted(
                mover.arcs[door].tails, np.arange(len(mover.masks[door]) + 1)
            ),
            costs=mover.chain.costs[door],
            priced=mover.priced[door],
            mover=bounds(step.side, door + 1, sections_passed),
            stayer=bounds(1 - step.side, step.levels[1 - step.side], sections_passed),
            section_length=0.0 if step.section is None else line.sections[step.section].length,
            stayer_flows=stayer.chain.sums.flows,
            mover_loads=mover.chain.side.loads,
            wages=wages,
            workers=workers,
            threshold=threshold,
        )
        labels = Labels(sets[step.side], sets[1 - step.side], hired, costs)

        found = Cheapest(budget)
        size = _BUFFER + int(np.diff(move.first_arc).max()) * move.costs.shape[1]
        budget.reserve(24 * size)
        offers, done = Offers.buffer(size), 0
        changes, room = np.empty(len(move.mover_loads)), np.empty((2, len(wages)))
        while done < len(costs):
            budget.checkpoint()
            done, count = _extend(move, labels, done, changes, room, offers)
            found.add(offers.part(slice(count)))
        keys, costs, origins = found.winners()
        del found
        n_labels += len(keys)
        if len(keys) == 0:
            return Join(np.inf, None, n_labels)
        budget.reserve(40 * len(keys))
        pairs, hired = np.divmod(keys, workers + 1)
        sets[step.side], sets[1 - step.side] = np.divmod(pairs, len(move.stayer.masks))
        history.append((step, sets[step.side], origins))
    return Join(float(costs.min()), _trace_back(lattices, history, int(costs.argmin())), n_labels)


def _steps(line: Line) -> Iterator[Step]:
    """The doors from left to right. Between two sections, the sides take turns."""
    levels = [0, 0]
    stops = [section.doors_left for section in line.sections] + [line.dock.transfer.shape]
    for number, stop in enumerate(stops):
        while tuple(levels) != stop:
            side = int(stop[1] - levels[1] > stop[0] - levels[0])
            levels[side] += 1
            at_section = tuple(levels) == stop and number < len(line.sections)
            yield Step(side, (levels[0], levels[1]), number if at_section else None)


def _trace_back(
    lattices: list[Lattice], history: list[tuple[Step, Ints, Ints]], label: int
) -> Solution:
    inbound, outbound = solution = [Placement.blank(lattice.chain.side) for lattice in lattices]
    for step, sets, origins in reversed(history):
        lattice, (door_of, crews) = lattices[step.side], solution[step.side]
        door = step.levels[step.side] - 1
        mask = lattice.masks[door + 1][sets[label]]
        door_of[mask >> np.arange(len(door_of)) & 1 == 1] = door
        label, crews[door] = divmod(int(origins[label]), lattice.chain.costs[door].shape[1])
    return inbound, outbound


@kernel
def _extend(
    move: Move, labels: Labels, start: int, changes: Floats, room: Floats2D, offers: Offers
) -> tuple[int, int]:
    """Extend labels from `start` on by every arc and crew. Return the next start and the count."""
    count = work = 0
    n_crews = move.costs.shape[1]
    for label in range(start, len(labels.costs)):
        if count > _BUFFER or work > _WORK_PER_CALL:
            return label, count
        tail, stayer, hired = labels.mover[label], labels.stayer[label], labels.hired[label]
        _measure_room(move, stayer, labels.costs[label], hired, room)
        stayer_load = _crossing_changes(move, stayer, changes) if move.section_length else 0.0
        work += 8 + move.first_arc[tail + 1] - move.first_arc[tail]

        for arc in range(move.first_arc[tail], move.first_arc[tail + 1]):
            head, pattern = move.arcs.heads[arc], move.arcs.patterns[arc]
            section_cost = 0.0
            if move.section_length:
                crossing = stayer_load + _sum_over(move.mover.masks[head], changes)
                section_cost = move.section_length * crossing
            # Most arcs fail at the main wage, whatever their crew.
            if section_cost + move.priced[pattern, 0] > _room_at(move, head, 0, room):
                continue
            for crew in range(n_crews):
                counted = crew if move.workers else 0
                cost = section_cost + move.costs[pattern, crew]
                if hired + counted <= move.workers and _fits(move, head, cost, counted, room):
                    pair = head * len(move.stayer.masks) + stayer
                    offers.keys[count] = pair * (move.workers + 1) + hired + counted
                    offers.costs[count] = labels.costs[label] + cost
                    offers.notes[count] = label * n_crews + crew
                    count += 1
    return len(labels.costs), count


@helper
def _measure_room(move: Move, stayer: int, cost: float, hired: int, room: Floats2D) -> None:
    """What the mover may still spend at each wage, if it pays for the sections and if not."""
    for wage in range(len(move.wages)):
        left = move.threshold - cost + move.wages[wage] * (move.workers - hired)
        room[0, wage] = left - move.stayer.packing[stayer, wage]
        room[1, wage] = left - move.stayer.completion[stayer, wage]


@helper
def _room_at(move: Move, head: int, wage: int, room: Floats2D) -> float:
    """Either side's completion bounds the sections ahead. The other side adds only its packing."""
    mover_pays = room[0, wage] - move.mover.completion[head, wage]
    stayer_pays = room[1, wage] - move.mover.packing[head, wage]
    return float(mover_pays if mover_pays < stayer_pays else stayer_pays)


@helper
def _fits(move: Move, head: int, cost: float, crew: int, room: Floats2D) -> bool:
    for wage in range(len(move.wages)):
        if cost + move.wages[wage] * crew > _room_at(move, head, wage, room):
            return False
    return True


@helper
def _crossing_changes(move: Move, stayer: int, changes: Floats) -> float:
    """Fill in what each mover's truck adds to the crossing from the left; return the rest of it."""
    mask, load = move.stayer.masks[stayer], 0.0
    for truck in range(len(changes)):
        changes[truck] = move.mover_loads[truck]
    for byte in range(len(move.stayer_flows)):
        flows = move.stayer_flows[byte, mask >> 8 * byte & 255]
        for truck in range(len(changes)):
            changes[truck] -= 2 * flows[truck]
            load += flows[truck]
    return load


@helper
def _sum_over(mask: int, values: Floats) -> float:
    total = 0.0
    while mask:
        total += values[trailing_zeros(mask)]
        mask &= mask - 1
    return total
