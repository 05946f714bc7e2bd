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
from colgen.sweep.backward import best_plan
from colgen.sweep.forward import Forward
from colgen.sweep.labels import Outlook


class Enumerated(NamedTuple):
    bound: float  # on the node's plans, up to the cutoff
    n_labels: int
    is_complete: bool  # whether no label was dropped for want of width


def enumerate_plans(run: Run, pricing: Pricing, cutoff: float, width: float) -> Enumerated:
    """Offer the best plan on the explored paths. It may break a row of the master all the same."""
    problem, dock = pricing.problem, run.dock
    forward = Forward(problem.line, problem.chains, _DualGuide(pricing))
    offset, rounding = pricing.multipliers.constant, 10 * pricing.rounding
    fixed_cost = sum(chain.fixed_cost for chain in problem.chains)
    workers = dock.workers if dock.workers_can_run_out else 0
    least = math.inf
    for paths in forward.find_paths(cutoff - offset + rounding, width):
        allowance = min(cutoff, least) - offset + 2 * rounding
        cost, doors = best_plan(problem.chains, paths.stages, workers, allowance)
        if doors is not None:
            run.best.offer(CrewChooser(dock).solution(doors))
            least = min(least, cost + fixed_cost)
    bound = min(least, forward.least_dropped + offset) - rounding
    return Enumerated(min(bound, cutoff), forward.n_labels, forward.least_dropped == math.inf)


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
