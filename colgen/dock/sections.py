"""Transfer times as a term per door plus sections, found from the matrix alone.

A section is a set of doors. Freight with just one end inside it pays its length. The sum never
exceeds the true time, and equals it on lines, on trees and under diagonal travel.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from colgen.arrays import Bools2D, Floats, Floats2D, Ints
from colgen.dock.line import door_orders, section_lengths
from colgen.dock.outliers import flattened, largest_usual

# Bounds reach about this share of the freight that crosses a section, but all of a door's term.
SECTION_WORTH = 0.9

_NOISE = 1e-12  # of the longest transfer time
_SCALES = (1, 0.9, 0.75, 0.5, 0.25)
_MOST_LEVELS = 64
_ROOTS_TO_TRY = 4


class Sections(NamedTuple):
    """On each side, any two sections' doors are nested or disjoint, or cover the side together."""

    inside: tuple[Bools2D, Bools2D]  # by side: [section, door]
    lengths: Floats
    between: Floats2D  # [inbound door, outbound door]: the lengths that freight pays there
    door_terms: tuple[Floats, Floats]

    @classmethod
    def below(
        cls,
        t: Floats2D,
        inside: tuple[Bools2D, Bools2D],
        lengths: Floats,
        outbound: Floats | float = 0.0,
    ) -> "Sections":
        """With the largest door terms that stay below `t`, starting from a guess at one side's."""
        kept = lengths > _NOISE * t.max()
        for doors in inside:  # with all of a side or none, a section is only a term per door
            kept &= doors.any(axis=1) & ~doors.all(axis=1)
        inside, lengths = (inside[0][kept], inside[1][kept]), lengths[kept]
        between = _lengths_between(inside, lengths)
        return cls(inside, lengths, between, _door_terms(t - between, outbound))

    def scaled(self, t: Floats2D, scale: float) -> "Sections":
        between = scale * self.between
        return Sections(self.inside, scale * self.lengths, between, _door_terms(t - between, 0.0))

    def times(self, worth: float = 1.0) -> Floats2D:
        inbound, outbound = self.door_terms
        return inbound[:, None] + outbound + worth * self.between

    def is_exact(self, t: Floats2D) -> bool:
        return bool((t - self.times()).max() <= 1e3 * _NOISE * largest_usual(t))

    def promise(self, traffic: Floats2D) -> float:
        """Roughly the bound that they lead to, per unit of freight."""
        return float((traffic * self.times(SECTION_WORTH)).sum())


def find_sections(t: Floats2D, checkpoint: Callable[[], None] = lambda: None) -> Sections:
    """Exact if it can be. Otherwise it is rough, and `fitting` can do better."""
    if largest_usual(t) == t.max():
        return _best_shape(t, checkpoint)
    # A rough shape would bend to the outliers, and an exact one may have huge terms that cancel.
    exact = [shape for shape in _shapes(t) if shape.is_exact(t)]
    traffic = likely_traffic(t)
    return max([*exact, _best_shape(flattened(t), checkpoint)], key=lambda s: s.promise(traffic))


def _best_shape(t: Floats2D, checkpoint: Callable[[], None]) -> Sections:
    traffic = likely_traffic(t)
    nothing = np.zeros((0, t.shape[0]), np.bool_), np.zeros((0, t.shape[1]), np.bool_)
    best = Sections.below(t, nothing, np.zeros(0))
    for shape in _shapes(t):
        if shape.is_exact(t):
            return shape
        checkpoint()
        rough = [shape.scaled(t, scale) for scale in _SCALES]
        best = max([best, *rough], key=lambda one: one.promise(traffic))
    return best


def likely_traffic(t: Floats2D) -> Floats2D:
    """The share of freight between each two doors in a good plan, which favours short ways."""
    detours = t - t.min(axis=1)[:, None]
    traffic = np.exp(-np.minimum(detours / (2 * np.median(detours) or 1), 10))
    for axis in (0, 1) * 5:
        traffic /= traffic.sum(axis=axis, keepdims=True)
    return np.asarray(traffic / traffic.sum())


def _shapes(t: Floats2D) -> Iterator[Sections]:
    yield from trees(t)
    for orders in ((np.arange(t.shape[0]), np.arange(t.shape[1])), door_orders(t)):
        yield _along_walls(t, orders)
    yield _along_a_line(t)


def trees(t: Floats2D) -> Iterator[Sections]:
    """The branches of a tree, as seen from a few likely roots.

    A root must be two doors with no section between them. Those at the end of an arm stand out, by
    being much closer to each other than to the rest.
    """
    closeness = t.mean(axis=0) + t.mean(axis=1)[:, None] - t
    for row in np.argsort(-closeness.max(axis=1), kind="stable")[:_ROOTS_TO_TRY]:
        column = closeness[row].argmax()
        # How far the ways from the root to two doors run together.
        shared = (t[:, [column]] + t[row] - t - t[row, column]) / 2
        places, depths = _join_deepest_first(shared)
        starts, ends, lengths = _branches(depths)
        inbound, outbound = np.split(
            (starts[:, None] <= places) & (places < ends[:, None]), [len(t)], 1
        )
        yield Sections.below(t, (inbound, outbound), lengths)


def _join_deepest_first(shared: Floats2D) -> tuple[Ints, Floats]:
    """Prim's order of all doors, in which each branch is a run, and each place's joining depth."""
    n_inbound, count = len(shared), sum(shared.shape)
    places, depths = np.full(count, -1), np.full(count, -np.inf)
    reach = np.full(count, -np.inf)
    for place in range(count):
        door = int(np.where(places < 0, reach, -np.inf).argmax())
        places[door], depths[place] = place, reach[door]
        if door < n_inbound:
            reach[n_inbound:] = np.maximum(reach[n_inbound:], shared[door])
        else:
            reach[:n_inbound] = np.maximum(reach[:n_inbound], shared[:, door - n_inbound])
    return places, depths


def _branches(depths: Floats) -> tuple[Ints, Ints, Floats]:
    """The start and end of each run that is deeper than its surroundings, and by how much."""
    branches, floor = [], depths[1:].min()
    unfinished = [(0, floor)]  # starts and depths
    for place, depth in enumerate([*depths[1:], floor], 1):
        start = place - 1
        while unfinished[-1][1] > depth:
            start, own = unfinished.pop()
            branches.append((start, place, own - max(depth, unfinished[-1][1])))
        if unfinished[-1][1] < depth:
            unfinished.append((start, depth))
    starts, ends, lengths = np.reshape(branches, (-1, 3)).T
    return starts.astype(np.int64), ends.astype(np.int64), lengths


def _along_a_line(t: Floats2D) -> Sections:
    """Each door is placed by its times to the two ends."""
    rows, columns = door_orders(t)
    places = (t[:, columns[0]] - t[:, columns[-1]]) / 2, (t[rows[0]] - t[rows[-1]]) / 2
    inbound, outbound = (each - each.mean() for each in places)
    stops = np.unique(np.append(inbound, outbound))
    inside = inbound <= stops[:-1, None], outbound <= stops[:-1, None]
    return Sections.below(t, inside, np.diff(stops))


def _along_walls(t: Floats2D, orders: tuple[Ints, Ints]) -> Sections:
    """Every stretch of one wall with every stretch of the other. Long walls go in strides."""
    ends = [np.linspace(0, n - 1, min(n, _MOST_LEVELS)).round().astype(np.int64) for n in t.shape]
    lengths = section_lengths(t[np.ix_(orders[0][ends[0]], orders[1][ends[1]])])
    inside = stretches(orders, [(last[:-1] + last[1:]) // 2 for last in ends])
    return Sections.below(t, inside, lengths.ravel())


def stretches(orders: tuple[Ints, Ints], last_places: list[Ints]) -> tuple[Bools2D, Bools2D]:
    """A section from the first doors up to each pair of last places."""
    rows, columns = (grid.reshape(-1, 1) for grid in np.meshgrid(*last_places, indexing="ij"))
    return np.argsort(orders[0]) <= rows, np.argsort(orders[1]) <= columns


def _door_terms(rest: Floats2D, outbound: Floats | float) -> tuple[Floats, Floats]:
    inbound = (rest - outbound).min(axis=1)
    return inbound, (rest - inbound[:, None]).min(axis=0)


def _lengths_between(inside: tuple[Bools2D, Bools2D], lengths: Floats) -> Floats2D:
    inbound, outbound = inside
    both = (inbound.T * lengths) @ outbound.astype(np.float64)
    return np.asarray((lengths @ inbound)[:, None] + lengths @ outbound - 2 * both)
