"""The backward half of a pass: exact crews, over every path within the allowance.

The forward costs are now an exact bound, so few labels remain. Each of those gets its true cost to
go for every number of workers.
"""

import math
from typing import NamedTuple

import numpy as np

from colgen.arrays import Floats, Floats2D, Indices, Ints
from colgen.dock.crew_table import add_door
from colgen.native import kernel
from colgen.patterns.chain import Chain
from colgen.sweep.arcs import Arcs
from colgen.sweep.crossing import true_crossings
from colgen.sweep.forward import Stage
from colgen.sweep.labels import Labels

_LINKS_PER_CALL = 1 << 16


class Links(NamedTuple):
    """A stage's arcs between labels that lie on a path within the allowance."""

    tails: Indices
    heads: Indices
    patterns: Indices
    to_go: Floats  # priced, from the tail

    def part(self, which: slice | Ints) -> "Links":
        return Links(self.tails[which], self.heads[which], self.patterns[which], self.to_go[which])


class Step(NamedTuple):
    stage: Stage
    links: Links
    at_heads: Floats2D  # [label, workers]: the least true cost to go, with at most so many
    section_costs: Floats  # by the same labels: the part of that which they pay where they stand


def best_plan(
    chains: list[Chain], stages: list[Stage], workers: int, allowance: float
) -> tuple[float, list[Ints] | None]:
    """The cheapest plan along those paths: its cost less the fixed costs, and its trucks' doors."""
    cost, steps = go_back(chains, stages, workers, allowance)
    return cost, None if cost == math.inf else _trace(chains, steps, workers)


def go_back(
    chains: list[Chain], stages: list[Stage], workers: int, allowance: float
) -> tuple[float, list[Step]]:
    """The least cost along those paths, and their links from left to right."""
    budget = chains[0].budget
    # These labels hold their priced cost to go.
    live = Labels(np.zeros(1, np.int32), np.zeros(1, np.int32), np.zeros(1))
    exact, last_side = np.zeros((1, workers + 1)), stages[-1].side
    steps = []
    for stage in reversed(stages):
        live = live if stage.side == last_side else live.swapped()
        chain, last_side = chains[stage.side], stage.side
        section_costs = _section_costs(chain, stage, live)
        exact += section_costs[:, None]
        links = _link(chain, stage, live._replace(costs=live.costs + section_costs), allowance)

        tails, numbers = np.unique(links.tails, return_inverse=True)
        links = links._replace(tails=numbers.astype(np.int32))
        steps.append(Step(stage, links, exact, section_costs))
        budget.reserve(8 * (workers + 4) * len(tails))
        live = stage.labels.part(tails)._replace(costs=np.full(len(tails), np.inf))
        np.minimum.at(live.costs, links.tails, links.to_go)
        at_heads, exact = exact, np.full((len(tails), workers + 1), np.inf)
        for part in budget.slices(len(links.tails), _LINKS_PER_CALL):
            _hire(links.part(part), chain.costs[stage.door], at_heads, exact)
    return float(exact[0, workers]) if len(exact) else math.inf, steps[::-1]


def _section_costs(chain: Chain, stage: Stage, live: Labels) -> Floats:
    move, costs = stage.move, np.zeros(len(live.costs))
    for part in chain.budget.slices(len(costs) if move.section_length else 0, 1 << 14):
        masks = move.mover.masks[live.mover[part]], move.stayer.masks[live.stayer[part]]
        costs[part] = move.section_length * true_crossings(chain.flows, *masks)
    return costs


def _link(chain: Chain, stage: Stage, live: Labels, allowance: float) -> Links:
    arcs, budget = stage.move.arcs, chain.budget
    order = np.argsort(live.stayer, kind="stable")
    live = live.part(order)
    live_starts = np.searchsorted(live.stayer, np.arange(len(stage.starts), dtype=np.int32))
    size = _LINKS_PER_CALL + len(chain.doors[stage.door].masks)
    indices = np.empty((3, size), np.int32)
    buffer = Links(indices[0], indices[1], indices[2], np.empty(size))
    live_at = np.full(len(stage.move.mover.masks), -1, np.int32)

    pieces, label = [buffer.part(slice(0))], 0
    while label < len(stage.labels.costs):
        label, count = _find_links(
            arcs, stage.labels, stage.starts, label, live, live_starts, allowance, live_at, buffer
        )
        budget.reserve(80 * count)
        pieces.append(buffer.part(np.arange(count)))
    links = Links(*map(np.concatenate, zip(*pieces, strict=True)))
    return links._replace(heads=order[links.heads].astype(np.int32))


def _trace(chains: list[Chain], steps: list[Step], workers: int) -> list[Ints]:
    """Follow the cheapest path. Which link is next depends on the workers that are left."""
    doors = [np.zeros(chain.side.n_trucks, np.int64) for chain in chains]
    label, is_counted = 0, workers > 0
    for stage, links, at_heads, _ in steps:
        chain, own = chains[stage.side], links.part(np.flatnonzero(links.tails == label))
        costs = chain.costs[stage.door][own.patterns]
        left = workers - is_counted * np.arange(costs.shape[1])
        totals = np.where(left >= 0, costs + at_heads[own.heads][:, left.clip(min=0)], np.inf)
        link, crew = np.unravel_index(totals.argmin(), totals.shape)
        doors[stage.side][chain.trucks_of(stage.door, own.patterns[link])] = stage.door
        label, workers = int(own.heads[link]), int(left[crew])
    return doors


@kernel
def _find_links(
    arcs: Arcs,
    labels: Labels,
    starts: Ints,
    label: int,
    live: Labels,
    live_starts: Ints,
    allowance: float,
    live_at: Indices,
    links: Links,
) -> tuple[int, int]:
    """Link the labels from `label` on to `live` ones. Return the next label, and the count."""
    count = work = 0
    while label < len(labels.costs) and count < _LINKS_PER_CALL and work < 64 * _LINKS_PER_CALL:
        stayer = labels.stayer[label]
        first, end = live_starts[stayer], live_starts[stayer + 1]
        if first == end:
            label = starts[stayer + 1]
            continue
        for number in range(first, end):
            live_at[live.mover[number]] = number
        while label < starts[stayer + 1] and count < _LINKS_PER_CALL:
            tail = labels.mover[label]
            work += arcs.first[tail + 1] - arcs.first[tail]
            for arc in range(arcs.first[tail], arcs.first[tail + 1]):
                head = live_at[arcs.heads[arc]]
                if head >= 0:
                    to_go = arcs.costs[arc] + live.costs[head]
                    links.tails[count], links.heads[count] = label, head
                    links.patterns[count], links.to_go[count] = arcs.patterns[arc], to_go
                    count += labels.costs[label] + to_go <= allowance
            label += 1
        for number in range(first, end):
            live_at[live.mover[number]] = -1
    return label, count


@kernel
def _hire(links: Links, costs: Floats2D, at_heads: Floats2D, at_tails: Floats2D) -> None:
    for link, pattern in enumerate(links.patterns):
        add_door(costs[pattern], at_heads[links.heads[link]], at_tails[links.tails[link]])
