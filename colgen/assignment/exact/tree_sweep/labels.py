"""A branch's labels: the sets of trucks that it can hold, each at its least reduced cost.

A plan costs a constant, plus a reduced cost for each door and section. None of these is negative,
so a label that is dear by itself is in no cheap plan.
"""

import itertools

import numpy as np

from colgen.arrays import Floats, Ints
from colgen.assignment.exact.tree_sweep.branches import Branch
from colgen.assignment.exact.tree_sweep.joining import (
    VACANT,
    LabelHash,
    Labels,
    Mouth,
    join,
    put_all,
)
from colgen.branch_and_price.packable import Packable
from colgen.branch_and_price.section_duals import PricedSection, Prices
from colgen.dock.numbered import Dock
from colgen.dock.truck_sets import sums_of
from colgen.patterns.listing import PatternList, list_patterns
from colgen.run.budget import Budget

_LABELS_PER_CALL = 1 << 20
_PAIRS_PER_THREAD = 10_000_000


class Labeller:
    def __init__(self, dock: Dock, prices: Prices, arms: list[Branch], budget: Budget):
        self.dock, self.budget = dock, budget
        self.every_truck = (1 << len(prices.trucks)) - 1
        self._loads = np.concatenate([side.loads for side in dock.sides])
        self._packable = [Packable(side, budget) for side in dock.sides]
        self._mouths: dict[frozenset[int], Mouth] = {}
        self._sections = {
            branch.doors: prices.sections[branch.section].around(min(branch.doors))
            for arm in arms
            for branch in arm.descendants()
            if branch.section is not None
        }
        by_door = np.outer(prices.door_terms, self._loads) - prices.trucks
        for section in self._sections.values():
            by_door[section.doors] += section.duals
        self._doors = [
            self._priced(side, door, patterns, by_door[side * len(dock.transfer) + door])
            for side in (0, 1)
            for door, patterns in enumerate(list_patterns(dock.sides[side], budget))
        ]

    def least(self, branch: Branch) -> float:
        """Its share of the constant."""
        sections = (s.least for doors, s in self._sections.items() if doors <= branch.doors)
        return float(sum(self._doors[door].costs.min() for door in branch.doors) + sum(sections))

    def labels(self, branch: Branch, trucks: int, most: float) -> Labels:
        """Those that hold none but these trucks, and cost at most `most`."""
        if not branch.parts:
            masks, costs = self._doors[min(branch.doors)]
            reduced = costs - costs.min()
            return Labels(masks, reduced).at((reduced <= most) & (masks & ~trucks == 0))
        parts = [self.labels(part, trucks, most) for part in branch.parts]
        few, many = sorted(parts, key=lambda labels: len(labels.masks))
        return self._joined(many, self.sorted_by(few.costs, few), self.mouth(branch), most)

    def trace(self, branch: Branch, trucks: int, most: float) -> dict[int, int]:
        """Each door's trucks in a label. They are few, so the branch is simply swept again."""
        if not branch.parts:
            return {min(branch.doors): trucks}
        left, right = branch.parts
        one, other = (self.labels(part, trucks, most) for part in branch.parts)
        rests, mine, theirs = np.intersect1d(trucks ^ one.masks, other.masks, return_indices=True)
        rest = int(rests[(one.costs[mine] + other.costs[theirs]).argmin()])
        return self.trace(left, trucks ^ rest, most) | self.trace(right, rest, most)

    def mouth(self, branch: Branch) -> Mouth:
        if branch.doors not in self._mouths:
            self._mouths[branch.doors] = self._new_mouth(branch)
        return self._mouths[branch.doors]

    def sorted_by(self, values: Ints | Floats, labels: Labels) -> Labels:
        self.budget.reserve(32 * len(values))
        return labels.at(values.argsort())

    def _priced(self, number: int, door: int, patterns: PatternList, prices: Floats) -> Labels:
        side, first = self.dock.sides[number], number * len(self.dock.flows)
        self.budget.reserve(32 * len(patterns.masks) * side.rates.shape[1])
        handling = patterns.costs(side.rates[door], side.crew_limit[door]).min(axis=1)
        paid = sums_of(prices[first : first + side.n_trucks], patterns.masks)
        return Labels(patterns.masks << first, handling + paid)

    def _new_mouth(self, branch: Branch) -> Mouth:
        self.budget.reserve(sum(1 << side.n_trucks for side in self.dock.sides))
        doors = np.isin(np.arange(len(self._doors)), list(branch.doors))
        nothing = PricedSection(0.0, doors, np.zeros(len(self._loads)), 0.0)
        length, _, duals, least = self._sections.get(branch.doors, nothing)
        n_inbound, n_outbound = self.dock.flows.shape
        savings = np.pad(2 * length * self.dock.flows, ((0, n_outbound), (n_inbound, 0)))
        by_side = np.split(doors, [len(self.dock.transfer)])
        inbound, outbound = map(Packable.inside, self._packable, by_side)
        return Mouth(-least, length * self._loads - duals, savings + savings.T, inbound, outbound)

    def _joined(self, many: Labels, few: Labels, mouth: Mouth, most: float) -> Labels:
        def join_piece(piece: Labels) -> Labels:
            found, done = few.at(slice(0)), 0
            while done < len(piece.masks):
                table = self._table_with([found], len(few.masks) + len(piece.masks) - done)
                while done < len(piece.masks) and table.room[0] >= len(few.masks):
                    self.budget.checkpoint()
                    done = join(piece, few, mouth, most, table, done)
                found = self._emptied(table)
            return found

        n_pairs = len(many.masks) * len(few.masks)
        n_pieces = min(1 + n_pairs // _PAIRS_PER_THREAD, self.budget.n_threads)
        ends = np.linspace(0, len(many.masks), n_pieces + 1).astype(int)
        found = self.budget.share(
            join_piece, (many.at(slice(*e)) for e in itertools.pairwise(ends))
        )
        return found[0] if n_pieces == 1 else self._emptied(self._table_with(found, 0))

    def _table_with(self, lists: list[Labels], n_more: int) -> LabelHash:
        count = sum(len(labels.masks) for labels in lists)
        size = 4 << ((count + n_more) // 3).bit_length()
        self.budget.reserve(16 * size)
        room, scratch = np.array([3 * size // 4]), np.zeros(len(self._loads))
        table = LabelHash(np.full(size, VACANT), np.zeros(size), room, scratch)
        for labels in lists:
            for piece in self.budget.slices(len(labels.masks), _LABELS_PER_CALL):
                put_all(labels.at(piece), table)
        return table

    def _emptied(self, table: LabelHash) -> Labels:
        self.budget.reserve(13 * len(table.masks))
        return Labels(table.masks, table.costs).at(table.masks != VACANT)
