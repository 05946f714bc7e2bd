"""The forward half of a pass: labels from the left end of the dock to the right."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from colgen.arrays import Ints
from colgen.dock.line import Line
from colgen.patterns.chain import Chain
from colgen.sweep.arcs import Sets, find_arcs
from colgen.sweep.crossing import SetFlows
from colgen.sweep.guide import Guide
from colgen.sweep.labels import (
    Labels,
    Move,
    Outlook,
    bounds_of,
    extend,
    room_to_move,
    sort_by_stayer,
)

# Dropping a label forfeits the proof, so a step may hold this many times the width before it does.
_TOLERATED_WIDTHS = 4
# A label takes 16 bytes, but a batch stays while the next few steps have theirs, and their arcs.
_BYTES_PER_BATCHED_LABEL = 200


class _Step(NamedTuple):
    side: int
    door: int
    passed: int | None  # a section that both sides have then reached
    awaited: int | None  # one that only this side has


class Stage(NamedTuple):
    """One step of a pass, as the way back needs it."""

    side: int
    door: int
    move: Move
    labels: Labels  # before the move, by stayer
    starts: Ints


class Paths(NamedTuple):
    stages: list[Stage]
    least_cost: float  # priced


class Forward:
    def __init__(self, line: Line, chains: list[Chain], guide: Guide):
        self.line, self.chains, self.guide = line, chains, guide
        self.n_labels = 0
        self.least_dropped = math.inf  # in this pass, no path through a dropped label costs less
        self._flows = [SetFlows.of(chain) for chain in chains]

    def find_paths(self, allowance: float, width: float) -> Iterator[Paths]:
        """All paths within the allowance, unless a step has to keep only its best `width` labels.

        Labels that would not fit in memory together are followed to the end in batches.
        """
        self.least_dropped = math.inf
        budget, steps = self.chains[0].budget, list(_steps(self.line))
        room = budget.free_memory() / _BYTES_PER_BATCHED_LABEL
        batch_size = room if width == math.inf else math.inf

        stages: list[Stage] = []
        # For the start and after each stage: both sides' sets, and the batches still to follow.
        pending = [([self.guide.first_sets(side) for side in (0, 1)], iter([_first_label()]))]
        while pending:
            del stages[len(pending) - 1 :]
            sets, batches = pending[-1]
            labels = next(batches, None)
            if labels is None:
                pending.pop()
                continue
            self.n_labels += len(labels.costs)
            if len(labels.costs) > _TOLERATED_WIDTHS * width:
                labels = self._best_of(labels, stages[-1].move, int(width))
            if len(stages) == len(steps):
                yield Paths(stages, float(labels.costs[0]))
                continue

            step = steps[len(stages)]
            if stages and step.side != stages[-1].side:
                labels = labels.swapped()
            budget.reserve(16 * len(labels.costs))
            starts = sort_by_stayer(labels, len(sets[1 - step.side].masks))
            move = self._move(step, sets, labels, allowance)
            stages.append(Stage(step.side, step.door, move, labels, starts))
            sets = [move.stayer, move.mover] if step.side else [move.mover, move.stayer]
            pending.append((sets, extend(move, labels, starts, batch_size, budget)))

    def _best_of(self, labels: Labels, move: Move, count: int) -> Labels:
        self.chains[0].budget.reserve(32 * len(labels.costs))
        bounds = bounds_of(labels, move.mover, move.stayer)
        order = np.argpartition(bounds, count)
        self.least_dropped = min(self.least_dropped, float(bounds[order[count]]))
        return labels.part(order[:count])

    def _move(self, step: _Step, sets: list[Sets], labels: Labels, allowance: float) -> Move:
        side, guide = step.side, self.guide
        tails, before = sets[side].masks, sets[1 - side]
        room = room_to_move(labels, len(tails), before, allowance)
        arcs, mover = find_arcs(self.chains[side], guide.door(side, step.door), tails, room)
        outlook = None if step.awaited is None else guide.outlook(step.awaited, side, mover)
        stayer, length = before, 0.0
        if step.passed is not None:
            length = self.line.sections[step.passed].length
            stayer = guide.past(step.passed, 1 - side, before)
            mover = guide.past(step.passed, side, mover)
        return Move(
            arcs=arcs,
            stayer_before=before,
            stayer=stayer,
            mover=mover,
            section_length=length,
            stayer_flows=self._flows[1 - side],
            outlook=outlook or Outlook(0.0, self._flows[side], mover.completion),
            allowance=allowance,
        )


def _first_label() -> Labels:
    return Labels(np.zeros(1, np.int32), np.zeros(1, np.int32), np.zeros(1))


def _steps(line: Line) -> Iterator[_Step]:
    """The doors from left to right. Between two sections, the sides take turns."""
    levels = [0, 0]
    stops = [section.doors_left for section in line.sections] + [line.dock.transfer.shape]
    for number, stop in enumerate(stops):
        while tuple(levels) != stop:
            side = int(stop[1] - levels[1] > stop[0] - levels[0])
            levels[side] += 1
            reached = number if levels[side] == stop[side] and number < len(line.sections) else None
            passed, awaited = (reached, None) if tuple(levels) == stop else (None, reached)
            yield _Step(side, levels[side] - 1, passed, awaited)
