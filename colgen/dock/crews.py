"""The best crews for trucks that have their doors, with what the rules add to each crew's cost."""

from typing import NamedTuple

import numpy as np

from colgen.arrays import Floats, Floats2D, Ints
from colgen.dock.crew_table import fill_table
from colgen.dock.numbered import Dock, Placement, Solution
from colgen.dock.rule_costs import mask_of


class CrewChoice(NamedTuple):
    """Arrays by door hold the inbound side first."""

    costs: Floats2D  # [door, crew]; infinite for a crew that cannot take its load
    crews: Ints
    cost: float  # infinite if no crews will do
    # What it adds to `cost` if these doors must give up so many workers. The middle entry is for
    # none, and those before it for workers that they get.
    hiring_cost: Floats


class _Door(NamedTuple):
    number: int
    mask: int
    handling: dict[int, float]  # by the crews that can take its load


class CrewChooser:
    def __init__(self, dock: Dock):
        self.dock = dock
        self.extra = dock.rule_costs.extra if dock.rules else lambda *_: 0.0
        self.width = max(side.rates.shape[1] for side in dock.sides)
        self.most_hired = 2 * (self.width - 1)  # by two doors
        counted = dock.workers + self.most_hired if dock.workers_can_run_out else 0
        n_doors = sum(dock.transfer.shape)
        self._table = np.zeros((n_doors + 1, counted + 1))

    def solution(self, doors: list[Ints]) -> Solution:
        """These doors with their best crews, given that some will do."""
        return self.staffed(doors, self.best(doors))

    def staffed(self, doors: list[Ints], choice: CrewChoice) -> Solution:
        inbound, outbound = np.split(choice.crews, [self.dock.sides[0].n_doors])
        return Placement(doors[0], inbound), Placement(doors[1], outbound)

    def best(self, doors: list[Ints]) -> CrewChoice:
        """`doors` is by side and truck."""
        return self._choose(np.vstack([self._costs(side, doors[side]) for side in (0, 1)]))

    def revised(
        self, now: CrewChoice, side: int, door_of: Ints, changed: tuple[int, int], to_beat: float
    ) -> CrewChoice | None:
        """The best choice once two doors have other trucks, if that adds less than `to_beat`."""
        one, other = (self._door(side, door, door_of) for door in changed)
        rows = [door + side * self.dock.sides[0].n_doors for door in changed]
        had = [int(now.crews[row]) for row in rows]
        budget = float(to_beat + now.costs[rows[0], had[0]] + now.costs[rows[1], had[1]])
        hiring_cost = now.hiring_cost[self.most_hired - sum(had) :].tolist()
        # The scans' bound again, now with the rules. They are slow, so each is asked last.
        if not any(
            (left := budget - handling - more - hiring_cost[crew + others]) > 0
            and (left := left - self.extra(side, one.number, crew, one.mask)) > 0
            and left > self.extra(side, other.number, others, other.mask)
            for crew, handling in one.handling.items()
            for others, more in other.handling.items()
        ):
            return None

        costs = now.costs.copy()
        costs[rows] = np.inf
        for row, door in zip(rows, (one, other), strict=True):
            for crew, handling in door.handling.items():
                costs[row, crew] = handling + self.extra(side, door.number, crew, door.mask)
        choice = self._choose(costs)
        return choice if choice.cost - now.cost < to_beat else None

    def _door(self, number: int, door: int, door_of: Ints) -> _Door:
        side, trucks = self.dock.sides[number], (door_of == door).nonzero()[0]
        if not len(trucks):
            return _Door(door, 0, {0: 0.0})
        load, rates = sum(side.loads[trucks].tolist()), side.rates[door].tolist()
        handling = {crew: load * rates[crew] for crew in side.crews_for(door, load)}
        return _Door(door, mask_of(trucks.tolist()), handling)

    def _costs(self, number: int, door_of: Ints) -> Floats2D:
        side = self.dock.sides[number]
        is_open = np.bincount(door_of, minlength=side.n_doors) > 0
        costs = np.full((side.n_doors, self.width), np.inf)
        costs[~is_open, 0] = 0
        loads = side.door_loads(door_of)
        doors, crews = np.nonzero(is_open[:, None] & (loads[:, None] <= side.crew_limit))
        costs[doors, crews] = loads[doors] * side.rates[doors, crews]
        if self.dock.rules:
            masks = [mask_of(np.flatnonzero(door_of == door)) for door in range(side.n_doors)]
            for door, crew in zip(doors.tolist(), crews.tolist(), strict=True):
                costs[door, crew] += self.extra(number, door, crew, masks[door])
        return costs

    def _choose(self, costs: Floats2D) -> CrewChoice:
        workers = self.dock.workers if self.dock.workers_can_run_out else 0
        crews = np.zeros(len(costs), np.int64)
        fill_table(costs, self._table, workers, crews)
        by_workers = self._table[-1]
        cost = float(by_workers[workers])
        hiring_cost = np.zeros(2 * self.most_hired + 1)
        if self.dock.workers_can_run_out and cost < np.inf:
            left = workers - np.arange(-self.most_hired, self.most_hired + 1)
            hiring_cost = np.where(left >= 0, by_workers[left.clip(0)] - cost, np.inf)
        return CrewChoice(costs, crews, cost, hiring_cost)
