"""Extending labels by one door, with true crossings and priced workers.

A label is a set of waiting trucks on each side, with the least priced cost of getting there. One
side moves while the other stays. So two labels can only lead to the same one if they share the
stayer's set, and each such group is extended by itself: with no hashing, and on any thread.
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from colgen.arrays import Floats, Floats2D, Indices, Ints
from colgen.native import helper, kernel
from colgen.patterns.tables import MOST_SWEEP_TRUCKS
from colgen.run.budget import Budget
from colgen.sweep.arcs import Arcs, Sets
from colgen.sweep.crossing import SetFlows, crossing_changes

_ARCS_PER_CALL = (1 << 17, 1 << 22)
_CALLS_PER_STEP = 16


class Labels(NamedTuple):
    mover: Indices  # each one's place among its side's `Sets`
    stayer: Indices
    costs: Floats

    @classmethod
    def blank(cls, count: int) -> "Labels":
        return cls(np.empty(count, np.int32), np.empty(count, np.int32), np.empty(count))

    def part(self, which: slice | Ints | Indices) -> "Labels":
        return Labels(self.mover[which], self.stayer[which], self.costs[which])

    def copy(self) -> "Labels":
        return Labels(self.mover.copy(), self.stayer.copy(), self.costs.copy())

    def swapped(self) -> "Labels":
        return Labels(self.stayer, self.mover, self.costs)


class Outlook(NamedTuple):
    """A section that the mover has reached, and the stayer has yet to."""

    length: float  # 0 if there is none
    mover_flows: SetFlows
    beyond: Floats  # by the mover's set: its completion without that section


class Move(NamedTuple):
    """Passing one door, and then perhaps a section."""

    arcs: Arcs
    stayer_before: Sets
    stayer: Sets  # afterwards
    mover: Sets
    section_length: float  # 0 if there is none
    stayer_flows: SetFlows
    outlook: Outlook
    allowance: float  # the most that a whole path may cost


def sort_by_stayer(labels: Labels, n_sets: int) -> Ints:
    """Sort the labels into groups, in place. Return where each set's group starts."""
    starts = np.zeros(n_sets + 2, np.int64)
    _group(labels.copy(), starts, labels)
    return starts[:-1]


def room_to_move(labels: Labels, n_sets: int, stayer: Sets, allowance: float) -> Floats:
    """By the mover's set: the most that any of its labels leaves for the mover's completion."""
    room = np.full(n_sets, -np.inf)
    _raise_room(labels, stayer.packing, allowance, room)
    return room


def bounds_of(labels: Labels, mover: Sets, stayer: Sets) -> Floats:
    bounds = np.empty_like(labels.costs)
    _fill_bounds(labels, mover, stayer, bounds)
    return bounds


def extend(
    move: Move, labels: Labels, starts: Ints, most: float, budget: Budget
) -> Iterator[Labels]:
    """The labels after the move that can lie on a path, in batches of not much over `most`."""
    n_heads = len(move.mover.masks)
    work = np.zeros(len(starts), np.int64)
    _count_arcs(move.arcs.first, labels.mover, starts, work)
    size = np.clip(work[-1] // _CALLS_PER_STEP, *_ARCS_PER_CALL)
    cuts = [0, *np.flatnonzero(np.diff(work[:-1] // size)) + 1, len(starts) - 1]

    def extend_groups(groups: tuple[int, int]) -> Labels:
        first, end = groups
        found = Labels.blank(min(work[end] - work[first], (end - first) * n_heads))
        scratch = _Scratch(
            np.full(n_heads, np.inf),
            np.empty(n_heads + 1, np.int32),
            np.empty(MOST_SWEEP_TRUCKS),
            np.zeros((MOST_SWEEP_TRUCKS // 8, 256)),
        )
        count = _extend(move, labels, starts[first : end + 1], scratch, found)
        budget.reserve(48 * count)
        return found.part(slice(count)).copy()

    parts: list[Labels] = []
    calls = list(itertools.pairwise(cuts))
    for some in budget.slices(len(calls), _CALLS_PER_STEP):
        parts += budget.share(extend_groups, calls[some])
        count = sum(len(part.costs) for part in parts)
        if count > most or (count and some.stop == len(calls)):
            budget.reserve(16 * count)
            yield _joined(parts)


def _joined(parts: list[Labels]) -> Labels:
    """Empties `parts`, so that their memory is free for the steps to come."""
    joined = Labels(*map(np.concatenate, zip(*parts, strict=True)))
    parts.clear()
    return joined


class _Scratch(NamedTuple):
    cheapest: Floats  # by head; infinite between groups
    reached: Indices
    changes: Floats  # by truck
    by_byte: Floats2D  # [byte of the mover's mask, its value]: the sum of those changes


@kernel
def _extend(move: Move, labels: Labels, starts: Ints, scratch: _Scratch, found: Labels) -> int:
    count = 0
    for group in range(len(starts) - 1):
        n_reached = _follow_arcs(move, labels, starts[group], starts[group + 1], scratch)
        if n_reached == 0:
            continue
        stayer = labels.stayer[starts[group]]
        if move.section_length:
            _tabulate_section(move, stayer, scratch)
        for head in scratch.reached[:n_reached]:
            cost, scratch.cheapest[head] = scratch.cheapest[head], np.inf
            if move.section_length:
                for byte in range(MOST_SWEEP_TRUCKS // 8):
                    cost += scratch.by_byte[byte, move.mover.masks[head] >> 8 * byte & 255]
            if cost + _to_go(move.mover, head, move.stayer, stayer) > move.allowance:
                continue
            if (
                move.outlook.length
                and cost + _foreseen(move, head, stayer, scratch) > move.allowance
            ):
                continue
            found.mover[count], found.stayer[count], found.costs[count] = head, stayer, cost
            count += 1
    return count


@helper
def _follow_arcs(move: Move, labels: Labels, first: int, end: int, scratch: _Scratch) -> int:
    """Find the cheapest way from a group to each head. Return how many heads it reaches."""
    arcs, n_reached = move.arcs, 0
    for label in range(first, end):
        tail, stayer, cost = labels.mover[label], labels.stayer[label], labels.costs[label]
        room_if_mover_pays = move.allowance - cost - move.stayer_before.packing[stayer]
        room_if_stayer_pays = move.allowance - cost - move.stayer_before.completion[stayer]
        for arc in range(np.uint64(arcs.first[tail]), np.uint64(arcs.first[tail + 1])):
            if arcs.with_completion[arc] > room_if_mover_pays:
                break
            if arcs.with_packing[arc] <= room_if_stayer_pays:
                head = np.uint32(arcs.heads[arc])
                scratch.reached[n_reached] = head
                n_reached += scratch.cheapest[head] == np.inf
                scratch.cheapest[head] = min(scratch.cheapest[head], cost + arcs.costs[arc])
    return n_reached


@helper
def _tabulate_section(move: Move, stayer: int, scratch: _Scratch) -> None:
    """With the stayer's set known, the section's cost is a sum over the mover's waiting trucks."""
    n_trucks = len(move.stayer_flows.partner_loads)
    mask = move.stayer.masks[stayer]
    crossing = crossing_changes(move.stayer_flows, mask, scratch.changes[:n_trucks])
    scratch.by_byte[0, 0] = move.section_length * crossing
    for truck in range(n_trucks):
        sums, bit = scratch.by_byte[truck >> 3], 1 << (truck & 7)
        change = move.section_length * scratch.changes[truck]
        for value in range(bit):
            sums[bit + value] = sums[value] + change


@helper
def _to_go(mover: Sets, own: int, stayer: Sets, other: int) -> float:
    """Either side's completion bounds the sections ahead. The other side adds only its packing."""
    mover_pays = mover.completion[own] + stayer.packing[other]
    stayer_pays = stayer.completion[other] + mover.packing[own]
    return float(mover_pays if mover_pays > stayer_pays else stayer_pays)


@helper
def _foreseen(move: Move, head: int, stayer: int, scratch: _Scratch) -> float:
    """The completion lets every partner choose its side of a section. A placed one has no choice.

    This drops about two labels in three.
    """
    outlook, waiting = move.outlook, move.stayer.masks[stayer]
    changes = scratch.changes[: len(outlook.mover_flows.partner_loads)]
    crossing = crossing_changes(outlook.mover_flows, move.mover.masks[head], changes)
    for partner in range(len(changes)):
        crossing += changes[partner] if (changes[partner] < 0) & (waiting >> partner & 1) else 0.0
    return float(outlook.length * crossing + outlook.beyond[head] + move.stayer.packing[stayer])


@kernel
def _fill_bounds(labels: Labels, mover: Sets, stayer: Sets, bounds: Floats) -> None:
    for label, cost in enumerate(labels.costs):
        bounds[label] = cost + _to_go(mover, labels.mover[label], stayer, labels.stayer[label])


@kernel
def _raise_room(labels: Labels, stayer_packing: Floats, allowance: float, room: Floats) -> None:
    for label, mover in enumerate(labels.mover):
        left = allowance - labels.costs[label] - stayer_packing[labels.stayer[label]]
        room[mover] = max(room[mover], left)


@kernel
def _count_arcs(first_arc: Ints, movers: Indices, starts: Ints, before: Ints) -> None:
    """By group: the arcs of all labels before it."""
    for group in range(len(starts) - 1):
        before[group + 1] = before[group]
        for tail in movers[starts[group] : starts[group + 1]]:
            before[group + 1] += first_arc[tail + 1] - first_arc[tail]


@kernel
def _group(labels: Labels, starts: Ints, grouped: Labels) -> None:
    """A counting sort. Each group's cursor is one place up, and ends as the next one's start."""
    for stayer in labels.stayer:
        starts[stayer + 2] += 1
    for group in range(2, len(starts)):
        starts[group] += starts[group - 1]
    for label, stayer in enumerate(labels.stayer):
        place = starts[stayer + 1]
        starts[stayer + 1] += 1
        grouped.mover[place], grouped.stayer[place] = labels.mover[label], stayer
        grouped.costs[place] = labels.costs[label]
