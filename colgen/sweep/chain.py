"""One side of a line as a chain of doors and sections, and its bounds by load alone."""

from collections.abc import Iterable

import attrs
import numpy as np

from colgen.arrays import Floats, Floats2D, Ints
from colgen.kernels import kernel
from colgen.problem.line import Line
from colgen.problem.rule_costs import RuleCosts
from colgen.sweep import crossing
from colgen.sweep.budget import Budget
from colgen.sweep.handling import least_handling
from colgen.sweep.patterns import PatternList, list_patterns

# A side's whole load is about this many units of size, or fewer if its loads are whole and small.
_SIZE_SCALE = 4096
# Floors look at every set of trucks, which takes seconds at this many.
_MOST_TRUCKS_FOR_FLOORS = 30
_MOST_PATTERNS_FOR_HANDLING = 1_000_000


@attrs.frozen(eq=False)
class Crossing:
    """A section as one side sees it."""

    level: int
    length: float
    partner_load: tuple[float, float]  # the least and most that the other side can have left of it


class Chain:
    def __init__(self, line: Line, number: int, rules: RuleCosts, budget: Budget):
        self.side = side = line.dock.sides[number]
        self.budget = budget
        self.truck_sizes = _truck_sizes(side.loads)
        self.total_size = int(self.truck_sizes.sum())
        self.sums = crossing.SetSums.of(line.dock.flows_from(number), self.truck_sizes)
        self.doors: list[PatternList] = list_patterns(
            side, line.door_terms[number], self.truck_sizes, budget
        )
        budget.reserve(sum(16 * door.masks.size * door.rates.size for door in self.doors))
        self.costs = [door.costs() for door in self.doors]
        self.most_extra = self._add_rules(number, rules) if line.dock.rules else 0.0
        self._cheapest_by_size = [
            _cheapest_by_size(door.sizes, costs)
            for door, costs in zip(self.doors, self.costs, strict=True)
        ]

        partner_limit = line.dock.sides[1 - number].limit
        self.crossings = [
            Crossing(
                section.doors_left[number],
                section.length,
                (
                    line.dock.freight - partner_limit[section.doors_left[1 - number] :].sum(),
                    partner_limit[: section.doors_left[1 - number]].sum(),
                ),
            )
            for section in line.sections
        ]
        # The sizes that each level can have: the rest must fit the doors on its right.
        reach = np.cumsum([0] + [door.sizes[-1] for door in self.doors])
        self._size_range = [
            (max(0, self.total_size - (reach[-1] - left)), min(self.total_size, left))
            for left in reach.tolist()
        ]
        self.floors = self._floors()
        self._door_terms = line.door_terms[number]
        self.handling: Floats | None = None  # by mask, at the main wage

    @property
    def n_doors(self) -> int:
        return len(self.doors)

    def priced(self, door: int, wages: Floats) -> Floats2D:
        """[pattern, wage]: the least of handling + wage × crew."""
        costs = self.costs[door]
        self.budget.reserve(24 * len(costs) * len(wages))
        priced = np.full((len(costs), len(wages)), np.inf)
        for crew in range(costs.shape[1]):
            self.budget.checkpoint()
            np.minimum(priced, costs[:, crew, None] + crew * wages, out=priced)
        return priced

    def crossing_costs(self, section: int, masks: Ints) -> Floats:
        """A lower bound on what the section costs, for each set of trucks on its left."""
        seen = self.crossings[section]
        freight, work = np.empty(len(masks)), self.sums.work_space()
        for part in self.budget.slices(len(masks), 1 << 17):
            crossing.least_crossings(
                self.sums, masks[part], *seen.partner_load, work, freight[part]
            )
        return seen.length * freight

    def sections_at(self, level: int) -> list[int]:
        return [section for section, seen in enumerate(self.crossings) if seen.level == level]

    def load_bounds(self, wage: float, with_sections: bool) -> Floats2D:
        """[level, size]: the least priced cost up to a level, with its own sections left out.

        It forgets which trucks a pattern holds, so one may count twice. That makes it quick.
        """
        priced = (
            (sizes, (costs + wage * np.arange(costs.shape[1])).min(axis=1))
            for sizes, costs in self._cheapest_by_size
        )
        return self._bounds_by_size(priced, with_sections)

    def transfer_bounds(self, with_sections: bool) -> Floats2D:
        """The same for the doors' transfer terms alone, to go with `handling`."""
        terms = (
            _cheapest_by_size(door.sizes, door.loads * term)
            for door, term in zip(self.doors, self._door_terms, strict=True)
        )
        return self._bounds_by_size(terms, with_sections)

    def tabulate_handling(self, wage: float) -> None:
        if sum(len(door.masks) for door in self.doors) > _MOST_PATTERNS_FOR_HANDLING:
            return
        costs = [
            self.priced(number, np.array([wage]))[:, 0] - door.loads * self._door_terms[number]
            for number, door in enumerate(self.doors)
        ]
        masks = np.concatenate([door.masks for door in self.doors])
        self.handling = least_handling(masks, np.concatenate(costs), self.side.loads, self.budget)

    def _bounds_by_size(
        self, doors: Iterable[tuple[Ints, Floats]], with_sections: bool
    ) -> Floats2D:
        bounds = np.full((self.n_doors + 1, self.total_size + 1), np.inf)
        bounds[0, 0] = 0.0
        for door, (sizes, costs) in enumerate(doors):
            self.budget.checkpoint()
            before = bounds[door] + self.floors[door] if with_sections else bounds[door]
            _add_door(before, sizes, costs, *self._size_range[door + 1], bounds[door + 1])
        return bounds

    def _add_rules(self, number: int, rules: RuleCosts) -> float:
        """Ask the door rules about every pattern. Return the most that they can add to a plan."""
        most = 0.0
        for door, (patterns, costs) in enumerate(zip(self.doors, self.costs, strict=True)):
            extras = np.zeros_like(costs)
            for part in self.budget.slices(len(costs), 16):
                for crew in self.side.crews_at(door):
                    masks = patterns.masks[part].tolist()
                    extras[part, crew] = [rules.extra(number, door, crew, mask) for mask in masks]
            costs += extras
            most += extras[np.isfinite(extras)].max()
        return most

    def _floors(self) -> Floats2D:
        """[level, size]: the least cost of the level's sections, over all sets of that size."""
        floors = np.zeros((self.n_doors + 1, self.total_size + 1))
        if self.side.n_trucks > _MOST_TRUCKS_FOR_FLOORS or not self.crossings:
            return floors
        freight = np.zeros((self.total_size + 1, len(self.crossings)))
        for section, seen in enumerate(self.crossings):
            least, most = self._size_range[seen.level]
            freight[least : most + 1, section] = np.inf
        windows = np.array([seen.partner_load for seen in self.crossings])
        work = self.sums.work_space()
        for part in self.budget.slices(1 << self.side.n_trucks, 1 << 18):
            crossing.lower_floors(self.sums, part.start, part.stop, windows, work, freight)
        for section, seen in enumerate(self.crossings):
            floors[seen.level] += seen.length * freight[:, section]
        return floors


def _truck_sizes(loads: Floats) -> Ints:
    """Whole numbers roughly in proportion to the loads.

    They only sort sets into classes, and never decide what fits, so rounding them is harmless.
    """
    total = loads.sum()
    if total > 0 and (total > _SIZE_SCALE or (loads != loads.round()).any()):
        loads = loads / total * _SIZE_SCALE
    return np.asarray(loads.round(), dtype=np.int64)


def _cheapest_by_size(sizes: Ints, costs: Floats2D) -> tuple[Ints, Floats2D]:
    starts = np.flatnonzero(np.diff(sizes, prepend=-1))
    return sizes[starts], np.minimum.reduceat(costs, starts)


@kernel
def _add_door(
    before: Floats, sizes: Ints, costs: Floats, least: int, most: int, after: Floats
) -> None:
    for pattern in range(len(sizes)):
        size, cost = sizes[pattern], costs[pattern]
        first = max(least, size)
        source, target = before[first - size :], after[first : most + 1]
        for index in range(len(target)):
            total = source[index] + cost
            target[index] = total if total < target[index] else target[index]
