"""The pricing problem of both sides: its networks at a node, and its solution."""

import math
from functools import cached_property
from typing import NamedTuple

import attrs
import numpy as np

from colgen.arrays import Bools, Floats2D, Ints2D
from colgen.branch_and_price.sides.multipliers import Multipliers
from colgen.branch_and_price.sides.network import Network
from colgen.branch_and_price.sides.partners import Partners
from colgen.branch_and_price.sides.paths import Junction, Paths
from colgen.branch_and_price.sides.patterns import Columns, SidePatterns
from colgen.dock.line import Line
from colgen.dock.numbered import Solution
from colgen.dock.rule_costs import mask_of
from colgen.patterns.chain import Chain
from colgen.run.budget import Budget
from colgen.sweep.crossing import SetFlows

_ARCS_WORTH_A_THREAD = 100_000


class Barred(NamedTuple):
    """What a node rules out on one side."""

    choices: Floats2D  # [door, choice]: infinite for a truck or a crew that it bars, and else 0
    patterns: Bools


@attrs.frozen(eq=False, slots=False)
class Subproblem:
    """Every plan at a node that beats the best one is a path in each of the two networks."""

    line: Line
    patterns: list[SidePatterns]
    flows: SetFlows  # of the inbound sets
    networks: list[Network]
    budget: Budget

    @property
    def chains(self) -> list[Chain]:
        return [patterns.chain for patterns in self.patterns]

    @property
    def n_sets(self) -> int:
        return sum(len(network.masks) for network in self.networks)

    @property
    def n_arcs(self) -> int:
        return sum(len(network.heads) for network in self.networks)

    @property
    def is_empty(self) -> bool:
        return not all(np.diff(network.levels).all() for network in self.networks)

    @cached_property
    def partners(self) -> list[Partners]:
        """By section."""

        def at(doors_left: tuple[int, int], length: float) -> Partners:
            inbound, outbound = (
                network.masks[network.level(level)]
                for network, level in zip(self.networks, doors_left, strict=True)
            )
            return Partners(self.flows, length, inbound, outbound)

        return [at(*section) for section in self.line.sections]

    def columns(self, side: int, patterns: Ints2D, crews: Ints2D, partners: Ints2D) -> Columns:
        """The arrays have a row for each column. `partners` has a mask for each section."""
        own, count = self.patterns[side], len(patterns)
        n_own, n_other = own.chain.flows.shape
        trucks = own.masks[patterns][..., None] >> np.arange(n_own) & 1
        has_crew = crews[..., None] == np.arange(own.costs.shape[1])
        choices = np.concatenate([trucks, has_crew], axis=2, dtype=np.float64)
        waits = (partners[..., None] >> np.arange(n_other) & 1).astype(np.float64)
        costs = own.costs[patterns, crews].sum(axis=1)
        if side == 0:
            levels, lengths = zip(*self.line.sections, strict=True)
            placed = trucks.cumsum(axis=1)[:, [inbound - 1 for inbound, _ in levels]]
            crossing = np.where(waits, placed @ own.chain.flows, (1 - placed) @ own.chain.flows)
            costs += crossing.sum(axis=2) @ lengths
        choices, waits = (a.reshape(count, math.prod(a.shape[1:])) for a in (choices, waits))
        return Columns(side, patterns, crews, choices, waits, costs)

    def column_of(self, side: int, solution: Solution) -> Columns | None:
        own, (door_of, crews) = self.patterns[side], solution[side]
        patterns = [own.number(door, np.flatnonzero(door_of == door)) for door in range(len(crews))]
        if None in patterns:  # by a rounding, the check can pass a load that the listing did not
            return None
        doors = solution[1].door_of[self.chains[1].trucks]
        levels = [] if side else [section.doors_left[1] for section in self.line.sections]
        partners = [mask_of(np.flatnonzero(doors >= level)) for level in levels]
        rows = (np.array([each], np.int64) for each in (patterns, crews, partners))
        return self.columns(side, *rows)


class Pricing:
    """`weight` is 1, or 0 if the multipliers are a Farkas proof, at which nothing has a cost."""

    def __init__(
        self, problem: Subproblem, multipliers: Multipliers, barred: list[Barred], weight: float = 1
    ):
        self.problem, self.multipliers = problem, multipliers
        self._crews = [np.empty(0, np.int64)] * 2  # by side and pattern
        junctions = [
            Junction(section.doors_left[0], partners, prices)
            for section, partners, prices in zip(
                problem.line.sections, problem.partners, multipliers.partners, strict=True
            )
        ]

        def paths_of(side: int) -> Paths:
            by_choice = multipliers.doors[side] + barred[side].choices
            prices, self._crews[side] = problem.patterns[side].priced(by_choice, weight)
            prices[barred[side].patterns] = np.inf
            own = [] if side else junctions
            return Paths(problem.networks[side], prices, own, weight, problem.budget)

        is_large = problem.n_arcs > _ARCS_WORTH_A_THREAD
        self.paths = (
            problem.budget.share(paths_of, (0, 1)) if is_large else [paths_of(0), paths_of(1)]
        )

    @cached_property
    def rounding(self) -> float:
        return self.multipliers.rounding + 1e-13 * self.problem.line.dock.cost_ceiling

    @property
    def bound(self) -> float:
        """The Lagrangian bound. Exploring the paths can raise it."""
        return self.multipliers.constant + sum(paths.least for paths in self.paths) - self.rounding

    def cheapest(self, side: int, count: int) -> Columns:
        patterns, partners = self.paths[side].cheapest(count)
        return self.problem.columns(side, patterns, self._crews[side][patterns], partners)

    def cheapest_with(self, side: int, door: int, pattern: int, crew: int) -> Columns:
        patterns, partners = self.paths[side].cheapest_with(pattern)
        crews = self._crews[side][patterns]
        crews[:, door] = crew
        return self.problem.columns(side, patterns, crews, partners)

    def explore_up_to(self, cutoff: float) -> bool:
        """Explore every path of a plan that costs at most so much. Return whether one may."""
        return self.bound < math.inf and all(
            paths.explore(self._allowance(paths, cutoff)) for paths in self.paths
        )

    def reduced(self, cutoff: float) -> Subproblem:
        """After `explore_up_to`: reduced-cost fixing, which drops all that no such plan has."""
        networks = [paths.network_within(self._allowance(paths, cutoff)) for paths in self.paths]
        return attrs.evolve(self.problem, networks=networks)

    def _allowance(self, paths: Paths, cutoff: float) -> float:
        return cutoff - self.bound + paths.least + self.rounding
