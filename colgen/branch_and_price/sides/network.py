"""The sets and patterns of one side that may still lie on a plan better than the best one."""

from typing import NamedTuple

import numpy as np

from colgen.arrays import Floats, Indices, Ints
from colgen.native import kernel
from colgen.run.ending import Ending, Stopped
from colgen.sweep.arcs import find_arcs
from colgen.sweep.guide import TableGuide

_MOST_ARCS = 20_000_000  # a round of pricing then takes a tenth of a second


class Network(NamedTuple):
    """Sets are in order of level and mask. Every path leads from the first to the last."""

    levels: Ints  # where each level's sets start, and one more
    masks: Ints
    first: Ints  # by set: where its arcs start, and one more
    heads: Indices
    patterns: Indices  # numbered through all of the side's doors

    def level(self, level: int) -> slice:
        return slice(int(self.levels[level]), int(self.levels[level + 1]))

    def within(self, allowance: float, prices: Floats, leaving: Floats, to_go: Floats) -> "Network":
        """The arcs on paths that cost at most so much. The last two are by set."""
        is_kept = np.zeros(len(self.masks), np.bool_)
        counts, arcs = np.zeros_like(self.masks), np.empty(len(self.heads) + 1, np.int64)
        n_arcs = _arcs_within(self, allowance, prices, leaving, to_go, counts, arcs)
        heads = self.heads[arcs[:n_arcs]]
        is_kept[heads] = is_kept[counts > 0] = is_kept[[0, -1]] = True
        numbers = np.append(0, is_kept.cumsum())
        return Network(
            levels=numbers[self.levels],
            masks=self.masks[is_kept],
            first=np.append(0, counts[is_kept].cumsum()),
            heads=numbers[heads].astype(np.int32),
            patterns=self.patterns[arcs[:n_arcs]],
        )


def first_network(guide: TableGuide, side: int, allowance: float) -> Network:
    """What the sweep's tables leave of a side, if its paths may cost at most `allowance`."""
    chain = guide.chains[side]
    if allowance == -np.inf:
        return _without_paths(chain.everything, chain.n_doors)
    masks, counts, heads, patterns = [guide.first_sets(side).masks], [], [], []
    leaving, n_patterns = np.zeros(1), 0  # by set: the least cost up to and with its sections
    for door in range(chain.n_doors):
        arcs, sets = find_arcs(chain, guide.door(side, door), masks[-1], allowance - leaving)
        if len(arcs.heads) == 0:
            return _without_paths(chain.everything, chain.n_doors)
        counts.append(np.diff(arcs.first))
        heads.append(arcs.heads + sum(map(len, masks)))
        patterns.append(arcs.patterns + n_patterns)
        masks.append(sets.masks)
        n_patterns += len(chain.doors[door].masks)
        # The next door is likely to have as many arcs to a set.
        n_next = len(arcs.heads) * len(sets.masks) / len(leaving) * (2 * door + 2 < chain.n_doors)
        if sum(map(len, heads)) + n_next / 10 > _MOST_ARCS:
            raise Stopped(Ending.MEMORY)

        costs, leaving = leaving.repeat(counts[-1]) + arcs.costs, np.full(len(sets.masks), np.inf)
        np.minimum.at(leaving, arcs.heads, costs)
        for number, section in enumerate(guide.line.sections):
            if section.doors_left[side] == door + 1:
                leaving += guide.sections[side].least_costs(number, sets.masks)
    return Network(
        levels=np.cumsum([0, *map(len, masks)]),
        masks=np.concatenate(masks),
        first=np.concatenate([[0], *counts, [0]]).cumsum(),
        heads=np.concatenate(heads),
        patterns=np.concatenate(patterns),
    )


def _without_paths(everything: int, n_doors: int) -> Network:
    none = np.empty(0, np.int32)
    levels = np.array([0, *[1] * n_doors, 2])
    return Network(levels, np.array([everything, 0]), np.zeros(3, np.int64), none, none)


@kernel
def _arcs_within(
    network: Network,
    allowance: float,
    prices: Floats,
    leaving: Floats,
    to_go: Floats,
    counts: Ints,
    arcs: Ints,
) -> int:
    n_arcs = 0
    for tail in range(len(counts)):
        room, before = allowance - leaving[tail], n_arcs
        if room > -np.inf:
            for arc in range(network.first[tail], network.first[tail + 1]):
                arcs[n_arcs] = arc
                n_arcs += prices[network.patterns[arc]] + to_go[network.heads[arc]] <= room
        counts[tail] = n_arcs - before
    return n_arcs
