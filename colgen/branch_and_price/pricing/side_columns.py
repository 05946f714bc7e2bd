"""Side columns in the master: a node's rounds, its reduced-cost fixing, and its closing."""

import math
from collections.abc import Sequence
from itertools import chain

import attrs
import numpy as np

from colgen.branch_and_price.master import DoorBlock, Master
from colgen.branch_and_price.pricing.door_columns import LEAST_FARKAS_GAIN, LEAST_GAIN
from colgen.branch_and_price.pricing.side_links import Duals, Links
from colgen.branch_and_price.sides.enumeration import enumerate_plans
from colgen.branch_and_price.sides.first_subproblem import Start
from colgen.branch_and_price.sides.multipliers import Multipliers
from colgen.branch_and_price.sides.patterns import Columns
from colgen.branch_and_price.sides.subproblem import Barred, Pricing, Subproblem
from colgen.dock.numbered import Solution
from colgen.dock.symmetry import mirror_image
from colgen.model.door_problem import Choice

_COLUMNS_PER_ROUND = 16  # for each side
_SMOOTHING = 0.8  # the weight of the best multipliers so far, against the LP's duals
_FIXING_STEP = 0.8  # fix again once the node's gap has shrunk to this share
_TAILING_OFF = 0.1  # enumerate once the LP can close no more than this share of the node's gap
# The LP's work is its iterations × its rows², of which 1e9 take about a second. Once a node has had
# that much, it tries an enumeration that may take about as long, and so again as the work grows.
_FIRST_WORK, _WORK_STEP = 1e9, 3
_NARROW, _WIDE = 64, 32_768  # labels at a step: to find a plan, and to close a node at that work


@attrs.define
class _Node:
    problem: Subproblem
    centre: Multipliers  # those with the best bound so far
    work_before: float  # the LP's, at other nodes
    work_to_close: float  # infinite once the LP has tailed off
    bound: float = -math.inf  # infinite if no plan here beats the best one
    gap_when_fixed: float = math.inf


class SideColumns:
    def __init__(self, master: Master, start: Start, has_tree: bool):
        """Without `has_tree`, this solves the LP over all columns, whatever plan is known."""
        self._master, self._start, self._has_tree = master, start, has_tree
        self._width = 0.0  # if it is time to try to close the node
        self._session, self._run, self._model = master.session, master.session.run, master.model
        self._links = Links(master, start.problem)
        self._nodes: dict[int, _Node] = {}  # by number
        self._margins = [1e-4 * start.ceiling] * 2
        options = self._run.options
        self._smoothing = 0.0 if "stabilisation" in options.without else _SMOOTHING
        self._fixes = has_tree and "fixing" not in options.without
        # The caller's own branching and cuts would have no tree to work on.
        self._closes = has_tree and "closing" not in options.without and not options.has_own_tree

    def add_from(self, solution: Solution) -> None:
        problem = self._start.problem
        door_of, heaviest = solution[0].door_of, problem.chains[0].trucks[-1]
        if self._start.is_halved and 2 * door_of[heaviest] >= problem.chains[0].n_doors:
            solution = mirror_image(solution)
        for side in (0, 1):
            if column := problem.column_of(side, solution):
                self._links.add(column, [0])

    def price(self, value: float) -> float:
        """For an optimal LP. Return a bound on the node. Both are in SCIP's units."""
        if self._has_tree:
            self._session.cut_off_at_incumbent()
        node, barred = self._node(), self._links.barred()
        duals, lp = self._links.projected_duals(value), value / self._master.scale
        if node.bound == -math.inf:
            self._fix(node, barred)
        # Wentges's smoothing. While no column gains at the LP's duals, move further towards them.
        share, has_found = 0.0, False
        while share < 1 and not has_found and node.bound < lp:
            share = min(1.0, share + 1 - self._smoothing + 1e-9)
            pricing = Pricing(node.problem, node.centre.towards(duals.multipliers, share), barred)
            for side in (0, 1) if pricing.bound < math.inf else ():
                has_found |= self._add_gaining(self._nearly_cheapest(pricing, side), duals, 1)
            if pricing.bound > node.bound:
                node.centre, node.bound = pricing.multipliers, pricing.bound

        gap = self._cutoff - node.bound
        is_tailing_off = not has_found or lp - node.bound <= _TAILING_OFF * min(gap, 0.01 * abs(lp))
        if 0 < gap < _FIXING_STEP * node.gap_when_fixed:
            self._fix(node, barred)
        self._width = self._width_due(node, is_tailing_off)
        return min(node.bound, self._cutoff) * self._master.scale

    def price_plainly(self, farkas: bool) -> None:
        """For an LP that is infeasible, or that SCIP has not solved to the end."""
        duals, weight = self._links.plain_duals(farkas), 0 if farkas else 1
        if pricing := self._gaining_paths(duals, weight):
            for side in (0, 1):
                self._add_gaining(pricing.cheapest(side, _COLUMNS_PER_ROUND), duals, weight)

    def add_with(self, offers: Sequence[tuple[DoorBlock, Choice]], farkas: bool) -> None:
        """For each pattern of a caller's pricer, the cheapest column that has it, if that gains."""
        duals, weight = self._links.plain_duals(farkas), 0 if farkas else 1
        if offers and (pricing := self._gaining_paths(duals, weight)):
            for block, (crew, trucks) in offers:
                patterns = pricing.problem.patterns[block.side]
                if (pattern := patterns.number(block.door, block.trucks[trucks])) is not None:
                    columns = pricing.cheapest_with(block.side, block.door, pattern, crew)
                    self._add_gaining(columns, duals, weight)

    def _gaining_paths(self, duals: Duals, weight: float) -> Pricing | None:
        if (problem := self._node().problem).is_empty:
            return None
        pricing = Pricing(problem, duals.multipliers, self._links.barred(), weight)
        for paths, to_beat in zip(pricing.paths, duals.to_beat, strict=True):
            paths.explore(to_beat)
        return pricing

    def _nearly_cheapest(self, pricing: Pricing, side: int) -> Columns:
        """Explore only a margin above the bound, which is kept just wide enough for a round."""
        paths, least = pricing.paths[side], pricing.paths[side].least
        while not paths.explore(least + self._margins[side]):
            self._margins[side] *= 2
        columns = pricing.cheapest(side, _COLUMNS_PER_ROUND)
        self._margins[side] *= 0.8 if len(columns.costs) == _COLUMNS_PER_ROUND else 1.5
        self._margins[side] = min(max(self._margins[side], pricing.rounding), self._start.ceiling)
        return columns

    def _add_gaining(self, columns: Columns, duals: Duals, weight: float) -> bool:
        least_gain = LEAST_GAIN / self._master.scale if weight else LEAST_FARKAS_GAIN
        gains = duals.to_beat[columns.side] - columns.priced(duals.multipliers, weight)
        # One that the master has already gains only by rounding, and must not end the round.
        return self._links.add(columns, np.flatnonzero(gains > least_gain).tolist())

    def _fix(self, node: _Node, barred: list[Barred]) -> None:
        """Drop what no better plan has, and bound the node at its centre."""
        cutoff = self._cutoff
        if node.problem.is_empty:
            node.bound = math.inf
        elif self._fixes and (pricing := self._explored(node, barred)):
            node.problem, node.gap_when_fixed = pricing.reduced(cutoff), cutoff - node.bound
            if node.problem.is_empty:
                node.bound = math.inf
        elif node.bound == -math.inf:
            node.bound = Pricing(node.problem, node.centre, barred).bound

    def _width_due(self, node: _Node, is_tailing_off: bool) -> float:
        work = self._lp_work - node.work_before
        is_due = node.work_to_close < math.inf and (is_tailing_off or work >= node.work_to_close)
        if not (self._closes and is_due and node.bound < self._cutoff):
            return 0.0
        node.work_to_close = math.inf if is_tailing_off else _WORK_STEP * work
        return _WIDE * max(1.0, work / _FIRST_WORK)

    @property
    def is_ripe(self) -> bool:
        """Whether the latest round calls for `close`."""
        return self._width > 0

    def close(self) -> float:
        """Enumerate the node's plans, as far as the width allows. Return a bound on them."""
        node, barred, run = self._node(), self._links.barred(), self._run
        bound = -math.inf
        for width in (_NARROW, self._width):
            self._fix(node, barred)
            if node.bound >= self._cutoff or not (pricing := self._explored(node, barred)):
                break
            found = enumerate_plans(run, pricing, self._cutoff, width)
            run.counters.labels += found.n_labels
            self._session.has_searched = True
            self._session.cut_off_at_incumbent()
            if (bound := max(bound, found.bound)) >= self._cutoff:
                self._master.note(f"is closed by enumeration, with {found.n_labels:,} labels")
            if found.is_complete or bound >= self._cutoff:
                break
        return min(max(node.bound, bound), self._cutoff) * self._master.scale

    def _explored(self, node: _Node, barred: list[Barred]) -> Pricing | None:
        """At the centre. `None` if no plan at the node can beat the best one."""
        pricing = Pricing(node.problem, node.centre, barred)
        may_beat = pricing.explore_up_to(self._cutoff)
        node.bound = max(node.bound, pricing.bound) if may_beat else math.inf
        return pricing if may_beat else None

    @property
    def _lp_work(self) -> float:
        return float(self._model.getNLPIterations() * self._model.getNLPRows() ** 2)

    @property
    def _cutoff(self) -> float:
        return min(self._session.cutoff, 1.01 * self._start.ceiling)

    def _node(self) -> _Node:
        """A child starts from its parent's networks and centre."""
        if (number := self._session.node) not in self._nodes:
            problem, centre = self._start.problem, self._start.multipliers
            ancestor = self._model.getCurrentNode()
            while ancestor and (ancestor := ancestor.getParent()):
                if known := self._nodes.get(ancestor.getNumber()):
                    problem, centre = known.problem, known.centre
                    break
            self._forget_finished_nodes()
            self._nodes[number] = _Node(problem, centre, self._lp_work, work_to_close=_FIRST_WORK)
        return self._nodes[number]

    def _forget_finished_nodes(self) -> None:
        parents = {node.getParent().getNumber() for node in chain(*self._model.getOpenNodes())}
        self._nodes = {number: node for number, node in self._nodes.items() if number in parents}
