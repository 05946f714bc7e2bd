"""One side's patterns, numbered through all of its doors, and the columns that they make."""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from colgen.arrays import Floats, Floats2D, Ints, Ints2D
from colgen.branch_and_price.sides.multipliers import Multipliers
from colgen.native import kernel
from colgen.patterns.chain import Chain


class Columns(NamedTuple):
    """Some plans of one side."""

    side: int
    patterns: Ints2D  # [column, door]
    crews: Ints2D
    choices: Floats2D  # [column, door and choice]: 1 for each truck and crew that it has
    partners: Floats2D  # [column, section and outbound truck]: 1 if it waits. Inbound only
    costs: Floats  # as the chain has them, and the crossing freight

    def priced(self, multipliers: Multipliers, weight: float) -> Floats:
        prices = weight * self.costs + self.choices @ multipliers.doors[self.side].ravel()
        return prices if self.side else prices + self.partners @ multipliers.partners.ravel()


class SidePatterns:
    def __init__(self, chain: Chain):
        self.chain = chain
        self.masks = np.concatenate([door.masks for door in chain.doors])
        self.costs = np.concatenate(chain.costs)  # [pattern, crew]
        self.starts = np.cumsum([0, *(len(door.masks) for door in chain.doors)])

    def of_door(self, door: int) -> slice:
        return slice(int(self.starts[door]), int(self.starts[door + 1]))

    def number(self, door: int, trucks: Ints) -> int | None:
        """Of the pattern with these trucks, as the dock numbers them."""
        mask = np.isin(self.chain.trucks, trucks) @ (1 << np.arange(len(self.chain.trucks)))
        found = np.flatnonzero(self.masks[self.of_door(door)] == mask)
        return int(self.starts[door] + found[0]) if len(found) else None

    def priced(self, by_choice: Floats2D, weight: float) -> tuple[Floats, Ints]:
        """By pattern: what it costs with its best crew, and that crew."""
        prices, crews = np.empty(len(self.masks)), np.empty_like(self.masks)
        _price(self.starts, self.masks, self.costs, weight, by_choice, prices, crews)
        return prices, crews


@kernel
def _price(
    starts: Ints,
    masks: Ints,
    costs: Floats2D,
    weight: float,
    by_choice: Floats2D,
    prices: Floats,
    crews: Ints,
) -> None:
    n_trucks = by_choice.shape[1] - costs.shape[1]
    for door in range(len(by_choice)):
        for pattern in range(starts[door], starts[door + 1]):
            least, best = np.inf, 0
            for crew in range(costs.shape[1]):
                # Where the cost is infinite and its weight 0, this is no number, and never less.
                price = weight * costs[pattern, crew] + by_choice[door, n_trucks + crew]
                if price < least:
                    least, best = price, crew
            trucks = masks[pattern]
            while trucks:
                least += by_choice[door, trailing_zeros(trucks)]
                trucks &= trucks - 1
            prices[pattern], crews[pattern] = least, best
