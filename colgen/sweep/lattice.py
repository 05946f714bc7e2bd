"""One side's remaining paths as a layered graph, and the bound tables over it."""

from typing import NamedTuple

import numpy as np

from colgen.arrays import Bools, Floats, Floats2D, Ints
from colgen.kernels import kernel
from colgen.sweep.chain import Chain

_SLICE = 1 << 20


class Arcs(NamedTuple):
    """A door's patterns between the sets of two levels, in order of tail."""

    tails: Ints
    heads: Ints
    patterns: Ints

    def part(self, which: slice | Bools) -> "Arcs":
        return Arcs(self.tails[which], self.heads[which], self.patterns[which])


class Lattice:
    """Tables hold a row per set and a column per wage, for any wage gives a valid bound."""

    def __init__(self, chain: Chain, priced: list[Floats2D], masks: list[Ints], arcs: list[Arcs]):
        self.chain = chain
        self.priced = priced  # by door
        self.masks = masks  # by level
        self.arcs = arcs  # by door
        self.section_costs = [
            chain.crossing_costs(section, masks[seen.level])
            for section, seen in enumerate(chain.crossings)
        ]

    @property
    def is_empty(self) -> bool:
        return any(len(arcs.tails) == 0 for arcs in self.arcs)

    def packing(self) -> list[Floats2D]:
        """By level: the least priced handling cost on the right of each set."""
        return self._shortest_paths(leftwards=True, with_sections=False)

    def completion(self) -> list[Floats2D]:
        """By level: the same with the sections on its right, the level's own included."""
        return self._shortest_paths(leftwards=True, with_sections=True)

    def prune(self, allowances: Floats) -> None:
        """Drop each arc that lies on no path within the allowance of some wage."""
        left = self._shortest_paths(leftwards=False, with_sections=True)
        right = self.completion()
        for door, arcs in enumerate(self.arcs):
            self.chain.budget.reserve(32 * len(arcs.tails))
            keep = np.empty(len(arcs.tails), np.bool_)
            for part in self.chain.budget.slices(len(keep), _SLICE):
                _within(
                    arcs.part(part),
                    left[door],
                    self.priced[door],
                    right[door + 1],
                    allowances,
                    keep[part],
                )
            self.arcs[door] = arcs.part(keep)
        for level in range(1, self.chain.n_doors):
            self._drop_unlinked(level)

    def _drop_unlinked(self, level: int) -> None:
        self.chain.budget.checkpoint()
        into, out_of = self.arcs[level - 1], self.arcs[level]
        linked = np.zeros(len(self.masks[level]), np.bool_)
        linked[into.heads] = linked[out_of.tails] = True
        new_number = np.cumsum(linked) - 1
        self.arcs[level - 1] = into._replace(heads=new_number[into.heads])
        self.arcs[level] = out_of._replace(tails=new_number[out_of.tails])
        self.masks[level] = self.masks[level][linked]
        for section in self.chain.sections_at(level):
            self.section_costs[section] = self.section_costs[section][linked]

    def _shortest_paths(self, leftwards: bool, with_sections: bool) -> list[Floats2D]:
        n_wages = self.priced[0].shape[1]
        self.chain.budget.reserve(8 * n_wages * sum(map(len, self.masks)))
        tables = [np.full((len(masks), n_wages), np.inf) for masks in self.masks]
        tables[-1 if leftwards else 0][:] = 0.0
        for door in range(len(self.arcs))[:: -1 if leftwards else 1]:
            arcs, known, new = self.arcs[door], door, door + 1
            if leftwards:
                arcs, known, new = Arcs(arcs.heads, arcs.tails, arcs.patterns), new, known
            for part in self.chain.budget.slices(len(arcs.tails), _SLICE):
                _relax(arcs.part(part), tables[known], self.priced[door], tables[new])
            if with_sections:
                for section in self.chain.sections_at(new):
                    tables[new] += self.section_costs[section][:, None]
        return tables


@kernel
def _relax(arcs: Arcs, at_tails: Floats2D, priced: Floats2D, at_heads: Floats2D) -> None:
    for arc in range(len(arcs.tails)):
        known, costs = at_tails[arcs.tails[arc]], priced[arcs.patterns[arc]]
        least = at_heads[arcs.heads[arc]]
        for wage in range(len(least)):
            total = known[wage] + costs[wage]
            least[wage] = total if total < least[wage] else least[wage]


@kernel
def _within(
    arcs: Arcs, left: Floats2D, priced: Floats2D, right: Floats2D, allowances: Floats, keep: Bools
) -> None:
    for arc in range(len(arcs.tails)):
        before, after = left[arcs.tails[arc]], right[arcs.heads[arc]]
        costs = priced[arcs.patterns[arc]]
        within = True
        for wage in range(len(allowances)):
            within &= before[wage] + costs[wage] + after[wage] <= allowances[wage]
        keep[arc] = within
