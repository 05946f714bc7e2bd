"""The tree sweep: iterative deepening, in which labels from three arms meet in the middle."""

import itertools
from typing import NamedTuple

import numpy as np

from colgen.arrays import Ints
from colgen.assignment.exact.deepening import Deepening, Pace
from colgen.assignment.exact.tree_sweep.branches import Branch, arms_from_the_middle
from colgen.assignment.exact.tree_sweep.joining import Labels, LastArm, meet
from colgen.assignment.exact.tree_sweep.labels import Labeller
from colgen.branch_and_price.packable import MOST_SECTION_TRUCKS
from colgen.branch_and_price.section_duals import Prices
from colgen.dock.crews import CrewChooser
from colgen.dock.numbered import Dock
from colgen.dock.sections import find_sections
from colgen.dock.symmetry import symmetries
from colgen.model.result import OPTIMALITY_TOLERANCE
from colgen.run.budget import Budget
from colgen.run.ending import Ending, Stopped
from colgen.run.state import Run

SOURCE = "the tree sweep"

_PACE = Pace(growth=16, negligible_work=0)


def can_sweep_tree(dock: Dock) -> bool:
    """A label knows only its trucks, so nothing else may tie the branches together."""
    if (
        dock.most_trucks > MOST_SECTION_TRUCKS
        or dock.workers_can_run_out
        or dock.limits_moves
        or dock.rules
    ):
        return False
    sections = find_sections(dock.transfer)
    is_tree = arms_from_the_middle(np.hstack(sections.inside)) is not None
    return is_tree and sections.is_exact(dock.transfer)


def sweep_tree(run: Run, prices: Prices) -> None:
    run.journal.enter("tree sweep")
    with Budget(run.clock, run.options) as budget:
        _TreeSweep(run, prices, budget).make_passes()


class _Arm(NamedTuple):
    """Like arms share the labels of the first."""

    twin: Branch
    doors: Ints  # by the twin's door: this arm's


class _TreeSweep:
    def __init__(self, run: Run, prices: Prices, budget: Budget):
        self.run, self.budget, dock = run, budget, run.dock
        inside = np.array([section.doors for section in prices.sections], np.bool_)
        arms = arms_from_the_middle(inside.reshape(-1, len(prices.door_terms)))
        assert arms is not None
        self.labeller = Labeller(dock, prices, arms, budget)
        self.arms = _with_twins(dock, arms)
        self.constant = prices.trucks.sum() + sum(self.labeller.least(a.twin) for a in self.arms)
        duals = [prices.trucks, *(section.duals for section in prices.sections)]
        rounding = 2e-13 * (dock.cost_ceiling + np.abs(duals).sum())
        self.deepening = Deepening(run, SOURCE, rounding, dock.cost_ceiling)

    def make_passes(self) -> None:
        half_the_gap = (self.deepening.last - self.constant) / 2
        self.deepening.deepen(self._make_pass, self.constant, half_the_gap, _PACE)

    def _make_pass(self, threshold: float) -> int:
        """Offer the best plan within the threshold. Count the labels.

        Only its dearest arm can have more than half of the reduced costs, so the lists end there.
        """
        most, labels_before = max(0.0, threshold - self.constant), self.run.counters.labels
        labeller, horizon = self.labeller, most / 2 + self.deepening.error
        rising, last = {}, {}
        for twin in dict.fromkeys(arm.twin for arm in self.arms):
            labels = labeller.labels(twin, labeller.every_truck, horizon)
            self.run.counters.labels += len(labels.masks)
            rising[twin] = labeller.sorted_by(labels.costs, labels)
            by_mask = labeller.sorted_by(labels.masks, labels)
            last[twin] = LastArm(labeller.every_truck, by_mask, horizon, labeller.mouth(twin))
        orders = {tuple(a.twin for a in arms): arms for arms in itertools.permutations(self.arms)}
        for (one, two, three), arms in orders.items():
            self._meet(arms, rising[one], rising[two], last[three], most)
        # A label keeps only its cheapest way, and rounding may have chosen the wrong one.
        if self.deepening.error > OPTIMALITY_TOLERANCE / 4 * self.run.best.objective:
            raise Stopped(Ending.NUMERICS)
        return self.run.counters.labels - labels_before

    def _meet(
        self, arms: tuple[_Arm, ...], cheapest: Labels, second: Labels, last: LastArm, most: float
    ) -> None:
        places = np.array([0, -1])
        while places[0] < len(cheapest.masks):
            self.budget.checkpoint()
            most = min(most, self.deepening.last - self.constant)
            if meet(cheapest, second, last, most, places):
                one, two = int(cheapest.masks[places[0]]), int(second.masks[places[1]])
                rest = last.every_truck ^ one ^ two
                spare = most - cheapest.costs[places[0]] - second.costs[places[1]]
                if rest in self.labeller.labels(arms[2].twin, rest, spare).masks:
                    self._offer(arms, [one, two, rest], most + self.deepening.error)

    def _offer(self, arms: tuple[_Arm, ...], masks: list[int], most: float) -> None:
        dock, trucks = self.run.dock, np.arange(sum(self.run.dock.flows.shape))
        door_of = np.zeros_like(trucks)
        for arm, mask in zip(arms, masks, strict=True):
            for door, held in self.labeller.trace(arm.twin, mask, most).items():
                door_of[held >> trucks & 1 == 1] = arm.doors[door]
        inbound, outbound = np.split(door_of, [len(dock.flows)])
        self.run.best.offer(CrewChooser(dock).solution([inbound, outbound - len(dock.transfer)]))


def _with_twins(dock: Dock, arms: list[Branch]) -> list[_Arm]:
    ways = [np.append(inbound, len(inbound) + outbound) for inbound, outbound in symmetries(dock)]
    ways.append(np.arange(sum(dock.transfer.shape)))
    return [
        next(
            _Arm(twin, doors)
            for twin in arms
            for doors in ways
            if set(doors[list(twin.doors)].tolist()) == arm.doors
        )
        for arm in arms
    ]
