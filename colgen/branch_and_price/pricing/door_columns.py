"""One door's side of pricing: duals to a plain problem, and patterns back to columns."""

import math
import time
from collections.abc import Sequence
from typing import TypeVar

import attrs
import numpy as np
from numpy.typing import NDArray
from pyscipopt import Variable

from colgen.arrays import Floats
from colgen.branch_and_price.master import DoorBlock, Master, read
from colgen.branch_and_price.pairings import MasterColumn, Pairing
from colgen.dock.numbered import Solution
from colgen.model.checking import CAPACITY_MARGIN
from colgen.model.door_problem import Choice, DoorProblem, Pricer, ask
from colgen.model.instance import SIDE_NAMES

A = TypeVar("A", bound=NDArray[np.generic])
_Pairs = tuple[tuple[int, int], ...]

# A column must gain this much. The objective is scaled, so this is about 1e-11 of it.
LEAST_GAIN = 1e-6
LEAST_FARKAS_GAIN = 1e-9


@attrs.define
class _Subproblem:
    problem: DoorProblem
    most_gain: float = math.inf  # in SCIP's units, as far as is proven
    is_settled: bool = False  # whether it is proven that it has no new column


class DoorColumns:
    def __init__(self, master: Master, block: DoorBlock):
        self.block, self._master = block, master
        self.session, self.run, self.model = master.session, master.session.run, master.model
        self.side = master.dock.sides[block.side]
        # Only the transformed rows are in the LP; a column added to an original one is lost.
        self.links = [self.model.getTransformedCons(row) for row in block.links]
        self.variables = [self.model.getTransformedVar(x) for x in block.stands + block.staffed]
        self._known: set[tuple[int, int]] = set()  # the crews and masks of trucks in the master

        names = self.run.dock.rule_costs.truck_names[block.side]
        self.truck_names = tuple(names[truck] for truck in block.trucks)
        self.loads = _read_only(self.side.loads[block.trucks])
        self._bits = [1 << truck for truck in block.trucks.tolist()]
        handling = np.outer(self.side.rates[block.door, block.crews], self.loads)
        self._handling = np.minimum(handling, self.session.scaling.largest_cost)
        self._capacities = self.side.crew_capacity[block.door, block.crews]
        self._farkas = False
        self._pairings: list[Pairing] = []
        self._subproblems: list[_Subproblem] = []

    @property
    def most_gain(self) -> float:
        """By any pattern in this round."""
        return max((subproblem.most_gain for subproblem in self._subproblems), default=0.0)

    @property
    def is_exhausted(self) -> bool:
        return all(subproblem.is_settled for subproblem in self._subproblems)

    def duals(self, farkas: bool) -> Floats:
        dual = self.model.getDualfarkasLinear if farkas else self.model.getDualsolLinear
        return read(dual, self.links)

    def set_duals(self, farkas: bool) -> None:
        """Set this round's problems. A Farkas round asks only what would make the LP feasible.

        Crews that a time limit gives different capacities get a problem each, so a pricer need
        not know of that limit.
        """
        block, run, n_trucks = self.block, self.run, len(self.loads)
        self._farkas, self._pairings = farkas, self._master.pairings.at_node(block.side)
        self._least_gain = LEAST_FARKAS_GAIN if farkas else LEAST_GAIN
        self._scale = 1.0 if farkas else self.session.scaling.factor
        duals = self.duals(farkas) / self._scale
        barred = read(Variable.getUbLocal, self.variables) < 0.5
        forced = read(Variable.getLbLocal, self.variables[:n_trucks]) > 0.5
        together, apart, parted = self._pairs()
        barred[parted] = True
        costs = np.zeros_like(self._handling) if farkas else self._handling
        on_offer = ~barred[n_trucks:] & ~barred[:n_trucks].all()

        self._subproblems = []
        for capacity in sorted(set(self._capacities[on_offer].tolist())):
            rows = np.flatnonzero(on_offer & (self._capacities == capacity))
            too_heavy = self.loads > capacity * CAPACITY_MARGIN
            if (too_heavy & forced).any() or (too_heavy | barred[:n_trucks]).all():
                continue
            problem = DoorProblem(
                side=SIDE_NAMES[block.side],
                door=run.dock.rule_costs.door_names[block.side][block.door],
                trucks=self.truck_names,
                loads=self.loads,
                capacity=capacity,
                max_trucks=int(self.side.max_trucks[block.door]),
                crews=tuple(block.crews[row] for row in rows),
                profits=_read_only(duals[:n_trucks] - costs[rows]),
                to_beat=_read_only(self._least_gain / self._scale - duals[n_trucks:][rows]),
                forced=_read_only(forced),
                forbidden=_read_only(too_heavy | barred[:n_trucks]),
                together=together,
                apart=apart,
                deadline=time.monotonic() + run.clock.seconds_left,
                must_stop=lambda: self.session.halted or bool(run.clock.limit_reached),
                round=run.counters.pricing_rounds,
                node=self.session.node,
                extra_cost=self._priced_extra if run.dock.rules or self._pairings else None,
            )
            self._subproblems.append(_Subproblem(problem))

    def find(self, pricer: Pricer) -> list[Choice]:
        """The patterns of this pricer that gain, with the best first."""
        found = []
        for subproblem in self._subproblems:
            if not subproblem.is_settled:
                self.run.counters.called.add(id(pricer))
                gainers, most_gain = ask(pricer, subproblem.problem)
                found += gainers
                subproblem.most_gain = min(
                    subproblem.most_gain, most_gain * self._scale + self._least_gain
                )
                # If the best pattern is in the master already, its gain is the LP's rounding error.
                best_gain = gainers[0][0] if gainers else 0.0
                subproblem.is_settled = (most_gain - best_gain) * self._scale <= self._least_gain
        return [choice for _, choice in sorted(found, key=lambda gainer: -gainer[0])]

    def price(self, pricer: Pricer) -> None:
        for choice in self.find(pricer):
            # In the tree, a door's further columns slow the LP by more than they save.
            if self._add(choice) and self.model.getDepth() > 0:
                break

    def add_from(self, solution: Solution) -> None:
        door_of, crews = solution[self.block.side]
        if crew := int(crews[self.block.door]):
            trucks = np.flatnonzero(door_of[self.block.trucks] == self.block.door)
            self._add(Choice(crew, trucks.tolist()))

    def _add(self, choice: Choice) -> bool:
        workers, trucks = choice
        key = (workers, self._mask(trucks))
        if key in self._known:
            return False
        self._known.add(key)
        row = self.block.crews.index(workers)
        cost = self._handling[row].take(trucks).sum() + self._extra(workers, trucks)
        column = self._master.add_column(cost * self.session.scaling.factor)
        patterns = [(self.block.door, *key)]
        self._master.columns.append(MasterColumn(column, self.block.side, patterns))
        for link in (*trucks, len(self.loads) + row):
            self.model.addConsCoeff(self.links[link], column, 1.0)
        return True

    def _pairs(self) -> tuple[_Pairs, _Pairs, list[int]]:
        """Those kept together and apart, and the trucks whose companions cannot stand here."""
        together: list[tuple[int, int]] = []
        apart: list[tuple[int, int]] = []
        parted = []
        for pairing in self._pairings:
            here = np.flatnonzero(np.isin(self.block.trucks, pairing.trucks)).tolist()
            if len(here) == 2:
                (together if pairing.is_together else apart).append((here[0], here[1]))
            elif pairing.is_together:
                parted += here
        return tuple(together), tuple(apart), parted

    def _priced_extra(self, workers: int, trucks: Sequence[int]) -> float:
        """To a pricer, a pairing is one more rule that forbids patterns."""
        if any(pairing.is_broken_by(self._mask(trucks)) for pairing in self._pairings):
            return math.inf
        extra = self._extra(workers, trucks)
        return 0.0 if self._farkas and extra < math.inf else extra

    def _extra(self, workers: int, trucks: Sequence[int]) -> float:
        if not self.run.dock.rules:
            return 0.0
        block = self.block
        extra = self.run.dock.rule_costs.extra(block.side, block.door, workers, self._mask(trucks))
        return extra if extra == math.inf else min(extra, self.session.scaling.largest_cost)

    def _mask(self, trucks: Sequence[int]) -> int:
        return sum(map(self._bits.__getitem__, trucks))


def _read_only(array: A) -> A:
    array.flags.writeable = False
    return array
