"""The least cost of one side when its freight may be divided among the doors at will.

Door costs and section bounds are concave in the loads, so some optimum is a vertex of the loads'
polytope. With every limit rounded outwards to a grid, all vertices lie on that grid, and dynamic
programming over it is exact.
"""

import numpy as np

from colgen.arrays import Floats, Floats2D, Ints
from colgen.kernels import kernel
from colgen.problem.dock import DockSide


class DivisibleSide:
    def __init__(self, side: DockSide, loads: Floats, n_cells: int):
        """`loads` may leave trucks out, by giving them a load of 0."""
        self.n_cells = n_cells
        self.cell = float(loads.sum()) / n_cells

        # A door with a limit on trucks takes no more than the largest loads that it may have.
        ranked = -np.sort(-np.where(side.usable.T, loads, 0), axis=1)
        fullest = ranked.cumsum(axis=1)[np.arange(side.n_doors), side.max_trucks - 1]
        self.widths = self._cells(np.minimum(side.limit, fullest * (side.max_trucks > 0)))
        # The same goes for all the doors left of a level, and for all those right of it.
        largest = self._cells(np.append(0, np.sort(loads)[::-1].cumsum()))
        left, right = (
            np.minimum(
                np.append(0, self.widths[::way].cumsum()),
                largest[np.append(0, side.max_trucks[::way].cumsum()).clip(max=len(loads))],
            )[::way]
            for way in (1, -1)
        )
        self.most, self.least = left, n_cells - right

    def middle(self) -> Floats:
        """By level: the share of the freight left of it when the doors fill evenly."""
        shares: Floats = np.append(0, self.widths.cumsum()) / max(self.widths.sum(), 1)
        return shares

    def least_cost(self, rates: Floats2D, wage: float, sections: Floats2D) -> float:
        """`sections[level]` holds c and α of a cost c − α (2 × share on the left − 1)²."""
        if (self.least > self.most).any():
            return np.inf
        costs, queue = np.empty((2, self.n_cells + 1)), np.empty(self.n_cells + 1, np.int64)
        return _cheapest_path(
            self.widths, self.least, self.most, rates * self.cell, wage, sections, costs, queue
        )

    def _cells(self, loads: Floats) -> Ints:
        return np.minimum(np.ceil(loads / self.cell + 1e-9), self.n_cells).astype(np.int64)


@kernel
def _cheapest_path(
    widths: Ints,
    least: Ints,
    most: Ints,
    cell_costs: Floats2D,
    wage: float,
    sections: Floats2D,
    costs: Floats2D,
    queue: Ints,
) -> float:
    n_cells = costs.shape[1] - 1
    costs[0, 0] = 0.0
    for door in range(len(widths)):
        before, after = costs[door % 2], costs[1 - door % 2]
        first, last = least[door + 1], most[door + 1]
        for cells in range(first, last + 1):  # the door stays empty
            after[cells] = before[cells] if least[door] <= cells <= most[door] else np.inf

        for crew in range(1, cell_costs.shape[1]):
            rate = cell_costs[door, crew]
            if rate == np.inf:
                continue
            # The best start within a door's width is a sliding minimum, kept in a rising queue.
            head = tail = 0
            start = least[door]
            for cells in range(first, last + 1):
                while start <= min(cells, most[door]):
                    while tail > head and before[start] <= (
                        before[queue[tail - 1]] + rate * (start - queue[tail - 1])
                    ):
                        tail -= 1
                    queue[tail] = start
                    tail, start = tail + 1, start + 1
                while head < tail and queue[head] < cells - widths[door]:
                    head += 1
                if head < tail:
                    cost = before[queue[head]] + rate * (cells - queue[head]) + wage * crew
                    after[cells] = min(after[cells], cost)

        constant, steepness = sections[door + 1, 0], sections[door + 1, 1]
        for cells in range(first, last + 1):
            after[cells] += constant - steepness * (2 * cells / n_cells - 1) ** 2
    return float(costs[len(widths) % 2, n_cells])
