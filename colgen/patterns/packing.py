"""Pricing the workers in place of counting them, at the wage that gives the best bound.

The wage decides a search's work: one that is 4% off can make seventy times the labels.
"""

import math
from typing import NamedTuple

import numpy as np

from colgen.arrays import Floats2D
from colgen.dock.numbered import Dock
from colgen.dock.wage import best_wage
from colgen.patterns.chain import Chain
from colgen.patterns.tables import BoundTable, packing_tables

_MOST_ROUNDS = 10
# Of the wage. A smaller rise in the bound does not repay another round of tables.
_LEAST_GAIN = 0.02
# Of a plan's cost: a first guess at the payroll.
_PAYROLL = 0.75


class Packing(NamedTuple):
    """Both sides' packing tables at one wage."""

    wage: float
    workers: int  # 0 if they cannot run out, and are not counted
    tables: list[list[BoundTable]]  # by side and level
    least: list[float]  # by side: the bound for all its trucks
    offset: float  # what a plan costs beyond its priced patterns and the rest of its transfer

    @classmethod
    def at(cls, chains: list[Chain], wage: float, workers: int) -> "Packing":
        tables = [packing_tables(chain, wage) for chain in chains]
        least = [
            float(by_level[0].at(np.array([chain.everything]))[0])
            for chain, by_level in zip(chains, tables, strict=True)
        ]
        offset = sum(chain.fixed_cost for chain in chains) - wage * workers
        return cls(wage, workers, tables, least, offset)

    @property
    def bound(self) -> float:
        return self.offset + sum(self.least)


def pack(dock: Dock, chains: list[Chain], plan_cost: float, ceiling: float) -> Packing:
    """`plan_cost` is that of the best plan known, and no plan costs more than `ceiling`."""
    if not dock.workers_can_run_out:
        return Packing.at(chains, wage=0.0, workers=0)
    highest_wage = min(ceiling, dock.cost_ceiling + plan_cost)
    return _price_workers(chains, dock.workers, plan_cost, highest_wage)


def _price_workers(chains: list[Chain], workers: int, plan_cost: float, ceiling: float) -> Packing:
    """Cutting planes: the splits met so far overestimate the bound, and their best wage is next."""
    splits: list[list[Floats2D]] = [[], []]
    fixed_cost = sum(chain.fixed_cost for chain in chains)

    def overestimate(wage: float) -> float:
        priced = (
            (np.array(known) + wage * np.arange(known[0].shape[1])).min(axis=2).sum(axis=1).min()
            for known in splits
        )
        return float(fixed_cost + sum(priced) - wage * workers)

    wage = _PAYROLL * min(plan_cost, ceiling) / workers
    for _ in range(_MOST_ROUNDS - 1):
        packing = Packing.at(chains, wage, workers)
        if packing.bound == math.inf:
            return packing
        for side, known in enumerate(splits):
            known.append(_cheapest_split(chains[side], wage, packing.tables[side]))
        wage = best_wage(overestimate, ceiling, precision=1e-4)
        if overestimate(wage) - packing.bound <= _LEAST_GAIN * wage or wage == packing.wage:
            return packing
        del packing  # to make room for the next
    return Packing.at(chains, wage, workers)


def _cheapest_split(chain: Chain, wage: float, tables: list[BoundTable]) -> Floats2D:
    """[door, crew]: the handling costs of the patterns behind the table's least value."""
    waiting, costs = chain.everything, []
    for door, patterns in enumerate(chain.doors):
        fitting = np.flatnonzero(patterns.masks & ~waiting == 0)
        rest = tables[door + 1].at(waiting ^ patterns.masks[fitting])
        pattern = fitting[(chain.priced(door, wage)[fitting] + rest).argmin()]
        waiting ^= int(patterns.masks[pattern])
        costs.append(chain.costs[door][pattern])
    return np.array(costs)
