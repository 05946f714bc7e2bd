"""Closing a node by enumeration: the sweep's labels, steered by the node's multipliers.

The two sides' paths then bound a label far more tightly than the sweep's own tables do.
"""

import math
from typing import NamedTuple

import numpy as np

from colgen.arrays import Floats, Ints
from colgen.branch_and_price.sides.subproblem import Pricing
from colgen.dock.crews import CrewChooser
from colgen.dock.truck_sets import sums_of
from colgen.patterns.tables import BoundTable
from colgen.run.state import Run
from colgen.sweep.arcs import Door, Sets
from colgen.sweep.backward import best_plan, go_back
from colgen.sweep.constrained import ConstrainedPaths
from colgen.sweep.forward import Forward
from colgen.sweep.labels import Outlook


class Enumerated(NamedTuple):
    bound: float  # on the node's plans, up to the cutoff
    n_labels: int
    is_complete: bool  # whether nothing was left out for want of width


def enumerate_plans(run: Run, pricing: Pricing, cutoff: float, width: float) -> Enumerated:
    """Offer the best plan on the explored paths. `width` limits the labels at each step."""
    dock, chains = run.dock, pricing.problem.chains
    forward = Forward(pricing.problem.line, chains, _DualGuide(pricing))
    offset, rounding = pricing.multipliers.constant, 10 * pricing.rounding
    fixed_cost = sum(chain.fixed_cost for chain in chains)
    workers = dock.workers if dock.workers_can_run_out else 0
    least_seen = least_unseen = math.inf

    def ceiling() -> float:
        return min(cutoff, run.best.cutoff, least_seen - 2 * rounding) + rounding

    def offer(cost: float, doors: list[Ints] | None) -> None:
        """If its best crews break a row, dearer ones may not. So any plan bounds the node."""
        nonlocal least_seen
        if doors is not None:
            run.best.offer(CrewChooser(dock).solution(doors))
            least_seen = min(least_seen, cost + fixed_cost)

    for paths in forward.find_paths(ceiling() - offset, width):
        backward = chains, paths.stages, workers, ceiling() - offset + rounding
        if dock.rows:
            search = ConstrainedPaths(dock, chains, go_back(*backward)[1])
            for plan in search.plans(lambda: ceiling() - fixed_cost, most_steps=width):
                offer(*plan)
            least_unseen = min(least_unseen, search.least_unseen + fixed_cost)
        else:
            offer(*best_plan(*backward))
    least_unseen = min(least_unseen, forward.least_dropped + offset)
    bound = min(least_seen - 2 * rounding, least_unseen - rounding, cutoff, run.best.cutoff)
    return Enumerated(bound, forward.n_labels, is_complete=least_unseen == math.inf)


class _DualGuide:
    """A label pays for the crossing freight alone, and knows nothing of the partners' prices.

    So an outbound truck pays those when it is placed, for each section at which it has waited. The
    bound of an outbound set includes what its trucks owe so far.
    """

    def __init__(self, pricing: Pricing):
        self._pricing, self._problem = pricing, pricing.problem
        self._partners = partners = pricing.multipliers.partners
        levels = np.array([section.doors_left[1] for section in self._problem.line.sections])
        n_doors = self._problem.chains[1].n_doors
        self._owed = (levels < np.arange(n_doors + 1)[:, None]) @ partners  # on reaching a level

    def first_sets(self, side: int) -> Sets:
        paths = self._pricing.paths[side]
        return Sets(paths.network.masks[:1], paths.to_go[:1], paths.to_go[:1])

    def door(self, side: int, door: int) -> Door:
        paths, patterns = self._pricing.paths[side], self._problem.patterns[side]
        listed, level = patterns.chain.doors[door], paths.network.level(door + 1)
        masks, to_go = paths.network.masks[level], paths.to_go[level]
        prices = paths.prices[patterns.of_door(door)]
        if side == 1:
            prices = prices + sums_of(self._owed[door + 1], listed.masks)
            to_go = to_go + sums_of(self._owed[door + 1], masks)
        table = BoundTable.of(masks, to_go, patterns.chain.everything)
        return Door(listed.masks, listed.holding, prices, table, table)

    def past(self, section: int, side: int, sets: Sets) -> Sets:
        to_go = sets.completion + self._change(section, side, sets.masks)
        return Sets(sets.masks, to_go, to_go)

    def outlook(self, section: int, side: int, sets: Sets) -> Outlook | None:
        if side == 1:
            return None  # the inbound bound holds this section already
        flows, length = self._problem.flows, self._problem.line.sections[section].length
        priced = flows._replace(
            partner_loads=flows.partner_loads + self._partners[section] / length
        )
        return Outlook(length, priced, self.past(section, side, sets).completion)

    def _change(self, section: int, side: int, masks: Ints) -> Floats:
        if side == 1:
            return sums_of(self._partners[section], masks)
        return -self._pricing.paths[0].section_costs(section, masks)
