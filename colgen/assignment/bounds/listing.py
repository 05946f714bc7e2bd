"""A small section's least priced crossing, by trying every set of one side's trucks."""

import functools
import itertools
import math

import numpy as np

from colgen.arrays import Floats, Floats2D
from colgen.assignment.bounds.graph import Graph
from colgen.assignment.bounds.groups import Group

_MOST_WORK = 800_000  # sets × trucks


def can_list(graph: Graph, group: Group) -> bool:
    counts = _counts(graph, group)
    shape = graph.flows.shape
    return len(counts) == 2 and min(map(math.comb, shape, counts)) * sum(shape) <= _MOST_WORK


def least_priced_crossing(graph: Graph, group: Group, prices: Floats, known: Floats) -> float:
    """The share of freight that crosses, less the prices of the trucks inside."""
    counts, flows = _counts(graph, group), graph.flows / graph.freight
    first = int(np.argmin(list(map(math.comb, flows.shape, counts))))
    own, other = graph.trucks_of(first), graph.trucks_of(1 - first)
    flows = flows.T if first else flows

    sets = _subsets(len(flows), counts[first])
    sets = sets[sets @ known[own] == (known[own] > 0).sum()]
    costs = sets @ (flows.sum(axis=1) - prices[own])
    # For each set, the other side's free places go to the trucks that add least.
    adding = flows.sum(axis=0) - prices[other] - 2 * sets @ flows
    is_in = known[other] > 0
    costs += adding[:, is_in].sum(axis=1)
    costs += np.sort(adding[:, known[other] == 0])[
        :, : max(0, counts[1 - first] - is_in.sum())
    ].sum(axis=1)
    # With no set there is no plan, and any finite figure will do.
    return float(costs.min(initial=1 + abs(prices).sum()))


def _counts(graph: Graph, group: Group) -> list[int]:
    """The number of trucks inside, for each side that has a fixed one and no other measure."""
    return [
        round(group.ranges[0, number, 0] * measure.total)
        for number, measure in enumerate(graph.measures)
        if len(graph.measures) == 2 and group.is_fixed[number] and (measure.sizes == 1).all()
    ]


@functools.lru_cache(16)
def _subsets(count: int, size: int) -> Floats2D:
    members = np.array(list(itertools.combinations(range(count), size)), np.int64)
    sets = np.zeros((len(members), count))
    np.put_along_axis(sets, members, 1, axis=1)
    return sets
