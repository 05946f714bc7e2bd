"""Raising the priced section bound further, by settling which way the heaviest trucks go.

Left to itself, the relaxation takes each truck to be at every end of the dock at once. The middle
sections can then put all heavy trucks on one side, at no cost to the sections beyond them.
"""

import math

import attrs
import numpy as np

from colgen.arrays import Bools2D
from colgen.assignment.bounds.first_bound import FirstBound
from colgen.assignment.bounds.priced import PricedBound
from colgen.dock.numbered import Dock
from colgen.dock.symmetry import without_mirror_images
from colgen.model.result import OPTIMALITY_TOLERANCE
from colgen.run.best import BestPlan
from colgen.run.budget import Budget

_LEAST_ROUNDS = (3, 2)  # at the root, and below it
# A leaf gets further rounds while so many in a row differ by this share of its gap.
_WORTHWHILE_GAIN = 0.03
_HEAVY = 0.04  # of all freight, on one truck
_BYTES_PER_VECTOR = 10_000  # with its triangles and work space


@attrs.define(eq=False)
class _Node:
    priced: PricedBound
    bounds: list[float]  # its parent's, and then the best after each round
    depth: int


class SectionTree:
    """The least bound of its leaves holds for the dock."""

    def __init__(self, first: FirstBound, best: BestPlan, time_limit: float):
        self.first, self._best = first, best
        self.leaves = [_Node(PricedBound.start(first, time_limit), [-math.inf], 0)]

    @property
    def bound(self) -> float:
        return self._lowest.bounds[-1]

    @property
    def has_branched(self) -> bool:
        return self._lowest.depth > 0

    @property
    def wants_to_branch(self) -> bool:
        """Whether further rounds have little to give the lowest leaf."""
        node = self._lowest
        if len(node.bounds) <= _LEAST_ROUNDS[node.depth > 0]:
            return False
        gain = node.bounds[-1] - node.bounds[-_LEAST_ROUNDS[node.depth > 0]]
        return not gain > _WORTHWHILE_GAIN * self.gap

    @property
    def suits_branching(self) -> bool:
        """Where all trucks are small, settling a few of them tells nothing."""
        return _heaviest_share(self.first.dock) > _HEAVY

    @property
    def gap(self) -> float:
        ceiling = min(self._best.objective, self.first.dock.cost_ceiling)
        return max(ceiling - self.bound, OPTIMALITY_TOLERANCE * ceiling)

    @property
    def _lowest(self) -> _Node:
        return min(self.leaves, key=lambda node: node.bounds[-1])

    def improve(self, budget: Budget) -> bool:
        """Give the lowest leaf a round. Return false if there was nothing left to try."""
        if self.wants_to_branch and not (self.suits_branching and self._branch(self._lowest)):
            return False
        node = self._lowest
        count, n_groups = node.priced.graph.count, len(node.priced.relaxations)
        certificates = 32 * count**2 * min(budget.n_threads, n_groups)
        lanes = 64 * len(node.priced.graph.lanes)
        budget.reserve(certificates + n_groups * (lanes + _BYTES_PER_VECTOR * count))
        node.bounds.append(max(node.bounds[-1], node.priced.improve(budget)))
        self.first.prove(self.bound, by_search=self.has_branched)
        return True

    def _branch(self, node: _Node) -> bool:
        dock = self.first.dock
        if node.depth == 0 and (halved := without_mirror_images(dock)) is not dock:
            choices = [[side.usable for side in halved.sides]]
        else:
            choices = self._split(node.priced)
        if choices:
            self.leaves.remove(node)
            for usable in choices:
                self.leaves.append(
                    _Node(node.priced.kept_to(usable), node.bounds[-1:], node.depth + 1)
                )
        return bool(choices)

    def _split(self, priced: PricedBound) -> list[list[Bools2D]]:
        """The truck whose freight is spread the widest goes inside a section, or outside it."""
        sections, best = self.first.sections, (0.0, 0, 0, 0)
        for side, spread in enumerate(priced.spreads):
            presence = spread.shares @ sections.inside[side].T
            doubt = np.where((presence > 0.01) & (presence < 0.99), presence * (1 - presence), 0)
            widths = doubt @ sections.lengths * self.first.dock.sides[side].loads ** 2
            truck = int(widths.argmax())
            best = max(best, (widths[truck], side, truck, int(doubt[truck].argmax())))
        width, side, truck, section = best
        choices = [priced.usable, priced.usable]
        choices[0][side][truck] &= sections.inside[side][section]
        choices[1][side][truck] &= ~sections.inside[side][section]
        return choices if width > 0 else []


def _heaviest_share(dock: Dock) -> float:
    return float(max(side.loads.max() for side in dock.sides) / dock.freight)
