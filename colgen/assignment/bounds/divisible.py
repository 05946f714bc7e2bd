"""The least cost of one side when its trucks may be divided among the doors at will.

Door costs and section bounds are concave in the doors' contents, so some optimum is a vertex of
their polytope. Its limits are on nested sets of doors. With each rounded outwards to a grid, all
vertices lie on that grid, and dynamic programming over it is exact.
"""

import math
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from colgen.arrays import Bools, Bools2D, Floats, Floats2D, Ints, Ints2D
from colgen.assignment.bounds.measures import Measure
from colgen.native import kernel

_CELLS_PER_DOOR = 2048
_MOST_CELLS = 1 << 17
_MOST_CELLS_AT_A_FORK = 1 << 14  # where the work is quadratic


class _Costs(NamedTuple):
    """Of some doors, by the cells that they hold together."""

    first: int
    values: Floats


class Nesting:
    """One side of the sections, as a tree of sets of doors. Children come before their parent."""

    def __init__(self, inside: Bools2D):
        # Each section stands for its inside or its outside, whichever lacks a door at one far end.
        everything = np.ones((1, inside.shape[1]), np.bool_)
        sets = np.vstack([inside, ~inside, everything])
        root = min(sets[sets.any(axis=1)], key=np.count_nonzero).argmax()
        self.is_flipped = inside[:, root]
        unflipped = [doors.tobytes() for doors in inside ^ self.is_flipped[:, None]]
        distinct = sorted({*unflipped, everything.tobytes()}, key=lambda key: (key.count(1), key))
        nodes = {key: node for node, key in enumerate(distinct)}
        self.node_of = np.array([nodes[key] for key in unflipped], np.int64)
        self.doors = np.array([np.frombuffer(key, np.bool_) for key in distinct])

        self.children: list[list[int]] = []
        self.own_doors: list[list[int]] = []
        largest = np.full(inside.shape[1], -1)  # by door: the last set so far that has it
        for node, doors in enumerate(self.doors):
            children = sorted(set(largest[doors].tolist()) - {-1})
            assert not self.doors[children][:, ~doors].any(), "two sections overlap"
            self.children.append(children)
            self.own_doors.append(np.flatnonzero(doors & (largest < 0)).tolist())
            largest[doors] = node
        self.n_forks = sum(len(children[1:]) for children in self.children)


class DivisibleSide:
    def __init__(self, measure: Measure, nesting: Nesting, coarser: int = 1):
        self.measure, self.nesting = measure, nesting
        n_cells = min(_CELLS_PER_DOOR * measure.side.n_doors, _MOST_CELLS)
        if nesting.n_forks:
            n_cells = min(n_cells, int(_MOST_CELLS_AT_A_FORK / math.sqrt(nesting.n_forks)))
        n_cells //= coarser
        self._is_whole = bool(measure.total <= n_cells and (measure.sizes % 1 == 0).all())
        self.n_cells = int(measure.total) if self._is_whole else n_cells
        self.widths = self._cells(measure.widths)
        self.most = self._cells(measure.most_within(nesting.doors))
        self.least = self.n_cells - self._cells(measure.most_within(~nesting.doors))

    def ranges(self) -> Floats2D:
        """By section: the least and the greatest share inside."""
        nesting = self.nesting
        cells = np.column_stack([self.least, self.most])[nesting.node_of]
        cells = np.where(nesting.is_flipped[:, None], self.n_cells - cells[:, ::-1], cells)
        return np.asarray(cells / self.n_cells)

    def least_cost(
        self,
        sections: Floats2D,
        rates: Floats2D | None = None,
        wage: float = 0,
        checkpoint: Callable[[], None] = lambda: None,
    ) -> float:
        """A section costs `sections[s] @ (1, x, x²)` for the share x inside, which is concave.

        `rates` are per unit of load, and so only for that measure.
        """
        nesting, n_cells = self.nesting, self.n_cells
        by_node = np.zeros((len(nesting.doors), 3))
        np.add.at(by_node, nesting.node_of, flipped(sections, nesting.is_flipped))
        if rates is None:
            rates, widths = np.zeros((len(self.widths), 2)), np.tile(self.widths[:, None], 2)
        else:
            widths = self._crew_widths
        cell_costs = rates * (self.measure.total / n_cells)

        done: dict[int, _Costs] = {}
        for node, (constant, slope, curvature) in enumerate(by_node.tolist()):
            costs = _Costs(0, np.zeros(1))
            for child in nesting.children[node]:
                checkpoint()
                costs = _together(costs, done.pop(child), self.most[node])
            to_come = int(self.widths[nesting.own_doors[node]].sum())
            for door in nesting.own_doors[node]:
                checkpoint()
                width = int(self.widths[door])
                to_come -= width
                after = _blank(
                    max(costs.first, self.least[node] - to_come),
                    min(costs.first + len(costs.values) - 1 + width, self.most[node]),
                )
                queue = np.empty(len(costs.values), np.int64)
                _add_door(costs, after, widths[door], cell_costs[door], wage, queue)
                costs = after
            share = (costs.first + np.arange(len(costs.values))) / n_cells
            values = costs.values + constant + share * (slope + curvature * share)
            first = max(costs.first, int(self.least[node]))
            done[node] = _Costs(first, values[first - costs.first :])
        (whole,) = done.values()
        rounding = 1e-14 * abs(sections).sum()  # steep polynomials are differences of large terms
        return float(whole.values.min(initial=np.inf) - rounding)

    @cached_property
    def _crew_widths(self) -> Ints2D:
        measure = self.measure
        return self._cells(measure.side.crew_limit.clip(0, measure.widths[:, None]))

    def _cells(self, sizes: Floats) -> Ints:
        if self._is_whole:
            cells = np.floor(sizes * (1 + 1e-12))
        else:
            cells = np.ceil(sizes / self.measure.total * self.n_cells + 1e-9)
        return np.minimum(cells, self.n_cells).astype(np.int64)


def flipped(polynomials: Floats2D, which: Bools) -> Floats2D:
    """With 1 − x in place of x, in the chosen rows of coefficients."""
    of_rest = polynomials @ np.array([[1, 0, 0], [1, -1, 0], [1, -2, 1]])
    return np.where(which[:, None], of_rest, polynomials)


def _blank(first: int, last: int) -> _Costs:
    return _Costs(int(first), np.full(max(0, last - first + 1), np.inf))


def _together(one: _Costs, other: _Costs, most: int) -> _Costs:
    first = one.first + other.first
    both = _blank(first, min(first + len(one.values) + len(other.values) - 2, most))
    _convolve(one.values, other.values, both.values)
    return both


@kernel
def _convolve(one: Floats, other: Floats, both: Floats) -> None:
    for start in range(min(len(one), len(both))):
        cost, sums = one[start], both[start : start + len(other)]
        for cells in range(len(sums)):
            sums[cells] = min(sums[cells], cost + other[cells])


@kernel
def _add_door(
    before: _Costs, after: _Costs, widths: Ints, cell_costs: Floats, wage: float, queue: Ints
) -> None:
    old, new, shift = before.values, after.values, after.first - before.first
    for cells in range(shift, min(len(old), shift + len(new))):  # the door stays empty
        new[cells - shift] = old[cells]

    for crew in range(1, len(cell_costs)):
        rate, width = cell_costs[crew], widths[crew]
        if rate == np.inf:
            continue
        # The best start within a door's width is a sliding minimum, kept in a rising queue.
        head = tail = start = 0
        for cells in range(shift, shift + len(new)):
            while start <= min(cells, len(old) - 1):
                while tail > head and old[start] <= (
                    old[queue[tail - 1]] + rate * (start - queue[tail - 1])
                ):
                    tail -= 1
                queue[tail] = start
                tail, start = tail + 1, start + 1
            while head < tail and queue[head] < cells - width:
                head += 1
            if head < tail:
                cost = old[queue[head]] + rate * (cells - queue[head]) + wage * crew
                new[cells - shift] = min(new[cells - shift], cost)
