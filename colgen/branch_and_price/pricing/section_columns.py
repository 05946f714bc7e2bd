"""One section's columns in the master. A column is the trucks inside, and costs their crossing."""

import math
from typing import NamedTuple

import numpy as np
from pyscipopt import Variable

from colgen.arrays import Bools, Bools2D, Floats, Floats3D, Ints
from colgen.branch_and_price.master import Master, SectionBlock, read
from colgen.branch_and_price.pricing.door_columns import LEAST_FARKAS_GAIN, LEAST_GAIN
from colgen.branch_and_price.pricing.section_pricer import Cheapest, Given, Sought, try_sets
from colgen.branch_and_price.section_duals import PricedSection
from colgen.dock.numbered import Solution
from colgen.dock.rule_costs import mask_of
from colgen.dock.side import DockSide
from colgen.dock.truck_sets import sums_of

_COLUMNS_PER_ROUND = (6, 3)  # at the root, and below it
# With fewer sets than this to try, exact pricing is as quick as a guess.
_FEW_SETS = 20_000


class _Sets:
    """The sets of one side's trucks that can be inside."""

    def __init__(self, side: DockSide, doors: Bools, fits: Bools, sent: Floats3D):
        self.doors, self.fits, self.sent = doors, fits, sent
        self.loads, self.all = side.loads, np.flatnonzero(fits)
        self.known: set[int] = set()  # those in the master
        # Sizes guide the knapsack, so take the measure that varies less among the sets.
        measures = [_Sizes.of(sizes, self.all) for sizes in (side.loads, np.ones(side.n_trucks))]
        self._sizes = min(measures, key=lambda measure: measure.spread)
        self._forced = self._barred = 0
        self.masks = self.all  # those that the node allows

    def restrict(self, allowed: Bools2D) -> None:
        may_enter, may_leave = (
            (allowed & doors).any(axis=1) for doors in (self.doors, ~self.doors)
        )
        self._free = np.flatnonzero(may_enter & may_leave)
        forced, barred = (mask_of(np.flatnonzero(~may)) for may in (may_leave, may_enter))
        if (forced, barred) != (self._forced, self._barred):
            self._forced, self._barred = forced, barred
            self.masks = self._allowed(self.all)

    def given(self, prices: Floats, only_known: bool) -> Given:
        known = np.fromiter(self.known, np.int64) if only_known else None
        return Given(self.masks if known is None else self._allowed(known), prices, self.sent)

    def sought(self, prices: Floats) -> Sought:
        return Sought(self.fits, prices, *self._sizes, self._forced, self._free)

    def _allowed(self, masks: Ints) -> Ints:
        return np.extract(masks & (self._forced | self._barred) == self._forced, masks)


class _Sizes(NamedTuple):
    by_truck: Floats
    least: float
    most: float

    @classmethod
    def of(cls, by_truck: Floats, masks: Ints) -> "_Sizes":
        sizes = sums_of(by_truck, masks)
        return cls(by_truck, sizes.min(initial=by_truck.sum()), sizes.max(initial=0.0))

    @property
    def spread(self) -> float:
        return float((self.most - self.least) / (self.by_truck.sum() or 1))


class SectionColumns:
    def __init__(self, master: Master, block: SectionBlock, sent: list[Floats3D]):
        """`sent` is each side's flows by byte."""
        self.run, self.model, self.dock = master.session.run, master.model, master.dock
        self.links = [self.model.getTransformedCons(row) for row in block.links]
        self.columns: dict[tuple[int, int], Variable] = {}  # by the two masks
        self.most_gain = math.inf  # by any column in this round, as far as is proven

        self._section = section = block.section
        self._master, self._scale = master, master.scale
        self._length = section.length * self._scale
        self._sides = list(map(_Sets, self.dock.sides, section.doors, block.fits, sent))
        self._n_inbound = self.dock.sides[0].n_trucks
        self._loads = np.concatenate([side.loads for side in self.dock.sides])

    def set_duals(self, farkas: bool, allowed: list[Bools2D]) -> None:
        """A Farkas round asks only what would make the LP feasible, so crossing is free."""
        dual = self.model.getDualfarkasLinear if farkas else self.model.getDualsolLinear
        self._duals, self._farkas, self.most_gain = read(dual, self.links), farkas, math.inf
        for sets, doors in zip(self._sides, allowed, strict=True):
            sets.restrict(doors)

    def guess(self) -> None:
        """Answer each set that is in the master with the other side's best."""
        if min(len(sets.masks) for sets in self._sides) > _FEW_SETS:
            for side in (0, 1):
                self._price(side, only_known=True)

    def price_exactly(self) -> None:
        side = int(len(self._sides[1].masks) < len(self._sides[0].masks))
        self.most_gain = self._price(side, only_known=False)

    def priced(self) -> PricedSection:
        """After exact pricing at the root."""
        section, duals = self._section, self._duals / self._scale
        least = duals[-1] - self.most_gain / self._scale
        return PricedSection(section.length, np.concatenate(section.doors), duals[:-1], least)

    def add_from(self, solution: Solution) -> None:
        inbound, outbound = (
            mask_of(np.flatnonzero(sets.doors[placement.door_of]))
            for sets, placement in zip(self._sides, solution, strict=True)
        )
        self._add(np.array([[inbound, outbound]]))

    def _price(self, side: int, only_known: bool) -> float:
        """Add the best columns for this side's sets. Return the most that one gains."""
        length, least_gain = (
            (0.0, LEAST_FARKAS_GAIN) if self._farkas else (self._length, LEAST_GAIN)
        )
        duals = self._duals
        prices = np.split(length * self._loads - duals[:-1], [self._n_inbound])
        given = self._sides[side].given(prices[side], only_known)
        sought = self._sides[1 - side].sought(prices[1 - side])
        to_beat = duals[-1] - least_gain
        n_columns = _COLUMNS_PER_ROUND[self.model.getDepth() > 0]
        best = Cheapest.below(to_beat, n_columns, len(sought.prices))
        done = 0
        while done < len(given.masks) and len(self._sides[1 - side].masks):
            self.run.clock.checkpoint()
            done = try_sets(given, sought, 2 * length, best, done)
        masks = best.masks[best.costs < to_beat]
        self._add(masks[:, ::-1] if side else masks)
        return float(duals[-1] - best.costs[0])

    def _add(self, masks: Ints) -> None:
        inbound, outbound = (
            masks[:, [side]] >> np.arange(n_trucks) & 1
            for side, n_trucks in enumerate(self.dock.flows.shape)
        )
        flows = self.dock.flows
        crossing = (inbound @ flows * (1 - outbound) + (1 - inbound) @ flows * outbound).sum(axis=1)
        holds = np.column_stack([inbound, outbound, np.ones(len(masks), np.int64)])
        costs = self._length * crossing
        for (one, other), cost, rows in zip(masks.tolist(), costs.tolist(), holds, strict=True):
            if (one, other) in self.columns:
                continue
            self.columns[one, other] = column = self._master.add_column(cost)
            for row in rows.nonzero()[0].tolist():
                self.model.addConsCoeff(self.links[row], column, 1.0)
            self._sides[0].known.add(one)
            self._sides[1].known.add(other)
