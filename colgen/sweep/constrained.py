"""A depth-first search of the paths that a pass has left, for plans that keep a user's constraints.

Labels merge the paths that meet, and so know nothing of rows across doors. Their costs to go are
exact all the same if the rows are left out, which makes them a strong bound here.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from colgen.arrays import Floats, Ints
from colgen.dock.numbered import Dock
from colgen.patterns.chain import Chain
from colgen.sweep.backward import Step


class _Prefix(NamedTuple):
    bound: float  # on the plans that start like this, less the fixed costs
    patterns: tuple[int, ...]  # by step
    label: int
    costs: Floats  # so far, with at most so many workers
    room: Floats  # that is left in each limit


class ConstrainedPaths:
    """It heeds the rows' terms for trucks, and leaves those for crews to the check of a plan."""

    def __init__(self, dock: Dock, chains: list[Chain], steps: list[Step]):
        self._chains, self._steps = chains, steps
        limits = [knapsack for row in dock.rows for knapsack in row.knapsacks()]
        chains[0].budget.reserve(16 * len(limits) * sum(side.usable.size for side in dock.sides))
        # By side, [door, truck, limit]: what it takes of the room by standing there, and by not.
        self._if_there, self._if_not = (
            [np.zeros((side.n_doors, side.n_trucks, len(limits))) for side in dock.sides]
            for _ in range(2)
        )
        ranks = [chain.trucks.argsort() for chain in chains]
        for number, limit in enumerate(limits):
            for ((side, truck, door), is_crew, is_made), size in limit.sizes.items():
                if not is_crew:
                    sizes = self._if_there if is_made else self._if_not
                    sizes[side][door, ranks[side][truck], number] = size
        room = np.array([limit.room + 1e-12 * sum(limit.sizes.values()) for limit in limits])
        self._stack = [_Prefix(0.0, (), 0, np.zeros(steps[0].at_heads.shape[1]), room)]

    @property
    def least_unseen(self) -> float:
        return min((prefix.bound for prefix in self._stack), default=np.inf)

    def plans(
        self, ceiling: Callable[[], float], most_steps: float
    ) -> Iterator[tuple[float, list[Ints]]]:
        """Those within a ceiling, which may fall: the cost with the best crews, and the doors."""
        n_steps = 0
        while self._stack and (n_steps := n_steps + 1) <= most_steps:
            self._chains[0].budget.checkpoint()
            prefix = self._stack.pop()
            if prefix.bound > ceiling():
                continue
            if len(prefix.patterns) == len(self._steps):
                yield prefix.bound, self._doors(prefix.patterns)
            else:
                self._stack += self._extensions(prefix, ceiling())

    def _extensions(self, prefix: _Prefix, ceiling: float) -> list[_Prefix]:
        """The best comes last."""
        stage, all_links, at_heads, section_costs = self._steps[len(prefix.patterns)]
        side, door, chain = stage.side, stage.door, self._chains[stage.side]
        links = all_links.part(
            slice(*all_links.tails.searchsorted([prefix.label, prefix.label + 1]))
        )

        by_crew, workers = chain.costs[door][links.patterns], np.arange(len(prefix.costs))
        left = workers - (len(workers) > 1) * np.arange(by_crew.shape[1])[:, None]
        before = np.where(left >= 0, prefix.costs[left.clip(min=0)], np.inf)
        costs = (by_crew[:, :, None] + before).min(axis=1)
        bounds = (costs + at_heads[links.heads, ::-1]).min(axis=1)
        costs += section_costs[links.heads, None]

        stands = chain.doors[door].masks[links.patterns, None] >> np.arange(len(chain.trucks)) & 1
        taken = stands @ self._if_there[side][door] + (1 - stands) @ self._if_not[side][door]
        room = prefix.room - taken
        is_open = (room >= 0).all(axis=1) & (bounds <= ceiling)
        return [
            _Prefix(
                bounds[n], (*prefix.patterns, links.patterns[n]), links.heads[n], costs[n], room[n]
            )
            for n in np.argsort(-bounds, kind="stable")
            if is_open[n]
        ]

    def _doors(self, patterns: tuple[int, ...]) -> list[Ints]:
        doors = [np.zeros(chain.side.n_trucks, np.int64) for chain in self._chains]
        for step, pattern in zip(self._steps, patterns, strict=True):
            side, door = step.stage.side, step.stage.door
            doors[side][self._chains[side].trucks_of(door, pattern)] = door
        return doors
