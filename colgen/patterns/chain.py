"""One side of a dock as a chain of doors, each with its patterns and their costs."""

import attrs
import numpy as np

from colgen.arrays import Floats, Ints
from colgen.dock.numbered import Dock
from colgen.dock.rule_costs import RuleCosts, members
from colgen.patterns.listing import list_patterns
from colgen.run.budget import Budget


class Chain:
    """Trucks are numbered from the lightest to the heaviest, on both sides."""

    def __init__(self, dock: Dock, number: int, door_terms: Floats, budget: Budget):
        """`door_terms` is the part of the transfer time that depends on this side's door alone."""
        self.budget = budget
        self.trucks = _by_load(dock, number)  # each one's number in the dock
        own = dock.sides[number]
        self.side = side = attrs.evolve(
            own,
            loads=own.loads[self.trucks],
            permitted=own.permitted[self.trucks],
            home=own.home[self.trucks],
        )
        self.flows = dock.flows_from(number)[np.ix_(self.trucks, _by_load(dock, 1 - number))]
        self.cost_scale = dock.cost_ceiling
        self.everything = (1 << side.n_trucks) - 1

        self.doors = list_patterns(side, budget)
        budget.reserve(16 * side.rates.shape[1] * sum(len(door.masks) for door in self.doors))
        # All freight pays the least rate. Counting that apart leaves no cost negative.
        rates = side.rates + door_terms[:, None]
        self.fixed_cost = float(rates.min()) * dock.freight
        self.costs = [
            patterns.costs(rates[door] - rates.min(), side.crew_limit[door])
            for door, patterns in enumerate(self.doors)
        ]
        self.most_extra = self._add_rules(number, dock.rule_costs) if dock.rules else 0.0

    @property
    def n_doors(self) -> int:
        return len(self.doors)

    def priced(self, door: int, wage: float) -> Floats:
        """By pattern: the least of handling + wage × crew."""
        costs = self.costs[door]
        least = costs[:, 0].copy()
        for crew in self.side.crews_at(door):
            np.minimum(least, costs[:, crew] + wage * crew, out=least)
        return least

    def is_uniform_from(self, level: int) -> bool:
        """Whether the doors right of the level could swap their patterns at no cost in handling."""
        return all(
            self.doors[door] is self.doors[level]
            and np.array_equal(self.costs[door], self.costs[level])
            for door in range(level + 1, self.n_doors)
        )

    def trucks_of(self, door: int, pattern: int) -> Ints:
        """As the dock numbers them."""
        return self.trucks[members(int(self.doors[door].masks[pattern]))]

    def _add_rules(self, number: int, rules: RuleCosts) -> float:
        """Ask the door rules about every pattern. Return the most that they can add to a plan."""
        most = 0.0
        for door, (patterns, costs) in enumerate(zip(self.doors, self.costs, strict=True)):
            extras = np.zeros_like(costs)
            for part in self.budget.slices(len(costs), 16):
                bits = patterns.masks[part, None] >> np.arange(len(self.trucks)) & 1
                masks = bits @ (1 << self.trucks)
                for crew in self.side.crews_at(door):
                    fits = costs[part, crew] < np.inf
                    extras[part, crew][fits] = [
                        rules.extra(number, door, crew, mask) for mask in masks[fits].tolist()
                    ]
            costs += extras
            most += extras[np.isfinite(extras)].max()
        return most


def _by_load(dock: Dock, side: int) -> Ints:
    return np.argsort(dock.sides[side].loads, kind="stable")
