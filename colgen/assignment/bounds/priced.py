"""The priced section bound, for trucks that are kept to given doors.

Each group's relaxation wishes some presence of each truck, each side spreads its trucks as near to
all the wishes as its doors allow, and the prices move by the difference. That is the alternating
direction method of multipliers. Whatever the prices are, they give a valid bound.
"""

import attrs
import numpy as np

from colgen.arrays import Bools2D
from colgen.assignment.bounds import groups
from colgen.assignment.bounds.divisible import flipped
from colgen.assignment.bounds.first_bound import FirstBound
from colgen.assignment.bounds.graph import Graph
from colgen.assignment.bounds.groups import Group, Inequality
from colgen.assignment.bounds.rows import TIE_PENALTY
from colgen.assignment.bounds.semidefinite import Relaxation
from colgen.assignment.bounds.spread import Spread
from colgen.run.budget import Budget

_FIRST_STEPS = 4  # for an early bound
_STEPS_PER_ROUND = 12
# A round takes time in proportion to groups × trucks. That product follows the time limit.
_WORK_PER_SECOND = 200
_WORK = (1200, 6000)
_GROUPS = (3, 40)


@attrs.define(eq=False)
class PricedBound:
    first: FirstBound
    graph: Graph
    relaxations: list[Relaxation]
    spreads: list[Spread]
    has_arms: bool  # whether each group keeps to one end of the dock

    @classmethod
    def start(cls, first: FirstBound, time_limit: float) -> "PricedBound":
        dock, sides = first.dock, first.sides
        grids = [grid for side in sides for grid in side.binding]
        has_forks = any(side.nesting.n_forks for side in sides)
        graph = Graph(dock, [grid.measure for grid in grids], has_forks)
        leading = [0, len(sides[0].binding)]
        ranges = np.stack([grid.ranges() for grid in grids], axis=1)
        whole = groups.whole_dock(first.sections, ranges, leading)
        work = np.clip(_WORK_PER_SECOND * time_limit, *_WORK)
        parts = groups.split_up(whole, leading, int(np.clip(work / graph.count, *_GROUPS)))
        if has_arms := not all(side.permitted.all() for side in dock.sides):
            parts = [arm for part in parts for arm in groups.by_arm(part)]

        usable = [side.usable for side in dock.sides]
        # The relaxations' penalty is on z, which is twice the presence.
        stiffness = 4 * TIE_PENALTY * graph.importance[1:] * graph.unit
        spreads = [
            Spread.even(
                [grid.measure for grid in side.binding],
                side.handling(first.wage),
                stiffness[graph.trucks_of(number)],
            )
            for number, side in enumerate(sides)
        ]
        relaxations = [Relaxation(graph, part, part.known_trucks(usable)) for part in parts]
        return cls(first, graph, relaxations, spreads, has_arms)

    @property
    def groups(self) -> list[Group]:
        return [relaxation.group for relaxation in self.relaxations]

    @property
    def usable(self) -> list[Bools2D]:
        return [spread.usable for spread in self.spreads]

    def kept_to(self, usable: list[Bools2D]) -> "PricedBound":
        """A copy that goes on from here, with fewer doors for some trucks."""
        relaxations = [
            relaxation.narrowed(part, part.known_trucks(usable))
            for relaxation in self.relaxations
            for part in ([relaxation.group] if self.has_arms else groups.by_arm(relaxation.group))
        ]
        spreads = [
            attrs.evolve(spread, handling=np.where(allowed, spread.handling, np.inf))
            for spread, allowed in zip(self.spreads, usable, strict=True)
        ]
        return attrs.evolve(self, relaxations=relaxations, spreads=spreads, has_arms=True)

    def improve(self, budget: Budget) -> float:
        """Make one round, and return the bound that it proves."""
        relaxations, graph = self.relaxations, self.graph
        for _ in range(_STEPS_PER_ROUND if relaxations[0].n_steps else _FIRST_STEPS):
            wishes = np.array([relaxation.wishes() for relaxation in relaxations])
            presence = np.hstack(
                [
                    spread.follow(self.groups, wishes[:, graph.trucks_of(side)], budget.checkpoint)
                    for side, spread in enumerate(self.spreads)
                ]
            )
            for relaxation, own in zip(relaxations, presence, strict=True):
                relaxation.tie(own)
            budget.share(lambda relaxation: relaxation.step(budget.checkpoint), relaxations)
        settled = budget.share(lambda relaxation: relaxation.settle(budget.checkpoint), relaxations)
        return self._total(
            [(group, one) for group, one in zip(self.groups, settled, strict=True) if one], budget
        )

    def _total(self, inequalities: list[tuple[Group, Inequality]], budget: Budget) -> float:
        """A group with no inequality counts as if nothing crossed."""
        first, graph = self.first, self.graph
        total = -first.wage * first.dock.workers
        prices = [np.zeros_like(spread.shares) for spread in self.spreads]
        terms = np.zeros((len(graph.measures), len(first.sections.lengths), 3))
        for group, inequality in inequalities:
            weight = group.length * first.dock.freight
            total += weight * inequality.constant
            for number, by_door in enumerate(prices):
                own = inequality.prices[graph.trucks_of(number)]
                by_door += weight * np.outer(own, group.door_presence(number))
            for by_section, polynomial in zip(terms, inequality.terms, strict=True):
                rows = np.outer(weight * group.weights, polynomial)
                np.add.at(by_section, group.sections, flipped(rows, group.is_flipped))

        by_side = np.split(terms, [len(first.sides[0].binding)])
        for side, spread, by_door, own in zip(
            first.sides, self.spreads, prices, by_side, strict=True
        ):
            total += side.least_cost(spread, by_door, own, first.wage, budget.checkpoint)
        return float(total)
