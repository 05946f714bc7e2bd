"""Annealing under door rules, which are Python and so out of the compiled walk's sight.

It starts from a plan that suits everything but the rules, and keeps capacities and workers in
bounds at every step. One forbidden door counts for more than any time.
"""

import math
import random
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from colgen.problem.dock import Placement, Solution
from colgen.problem.rule_costs import mask_of, members
from colgen.run import Run


class _Door(NamedTuple):
    mask: int
    crew: int
    cost: float  # handling and extra; handling alone if forbidden
    is_forbidden: bool


class RuleWalk:
    def __init__(self, run: Run, start: Solution, seed: int):
        self.dock, self.extra = run.dock, run.rule_costs.extra
        self.random = random.Random(seed)
        self.door_of = [placement.door_of.copy() for placement in start]
        self.flows = [self.dock.flows_from(side) for side in (0, 1)]
        self.transfers = [self.dock.transfer, self.dock.transfer.T]
        self.loads = [side.loads.tolist() for side in self.dock.sides]
        self.crews = [[side.crews_at(d) for d in range(side.n_doors)] for side in self.dock.sides]
        self.doors = [
            [
                self._costed(side, door, mask_of(np.flatnonzero(door_of == door)), int(crew))
                for door, crew in enumerate(crews)
            ]
            for side, (door_of, crews) in enumerate(start)
        ]
        self.forbidden = {
            (side, n)
            for side in (0, 1)
            for n, door in enumerate(self.doors[side])
            if door.is_forbidden
        }
        self.idle = self.dock.workers - sum(int(placement.crews.sum()) for placement in start)
        self.cost = 0.0  # relative to the start

    def best(
        self, steps: int, hot: float, cold: float, must_stop: Callable[[], bool]
    ) -> Solution | None:
        """The best plan met that no rule forbids."""
        best, least = None, math.inf
        for step in range(steps + 1):
            if not self.forbidden and self.cost < least:
                best, least = self._solution(), self.cost
            if step % 64 == 0 and must_stop():
                break
            self._step(hot * (cold / hot) ** (step / steps))
        return best

    def _step(self, temperature: float) -> None:
        draw = self.random
        side = draw.randrange(2)
        first = int(self.door_of[side][draw.randrange(len(self.door_of[side]))])
        is_repair = bool(self.forbidden) and draw.random() < 0.5
        if is_repair:
            side, first = draw.choice(sorted(self.forbidden))
        kind = draw.random()
        other_side = draw.randrange(2) if kind < 0.2 else side
        second = draw.randrange(len(self.doors[other_side]))
        if (side, first) == (other_side, second) and kind >= 0.2:
            return
        one, other = self.doors[side][first], self.doors[other_side][second]

        # The trucks that go each way: none (only the crews change), one or two, or all.
        going = coming = 0
        if kind > 0.95:
            going, coming = one.mask, other.mask
        elif kind >= 0.2:
            going = self._some(one.mask, draw.choice((1, 1, 1, 2)))
            coming = self._some(other.mask, draw.choice((0, 1, 1, 2)))
        places = {(side, first): one.mask ^ going ^ coming}
        places[other_side, second] = other.mask ^ going ^ coming
        if not self._fits(side, first, coming, places[side, first]) or not self._fits(
            other_side, second, going, places[other_side, second]
        ):
            return
        self._try(
            places,
            kind < 0.2,
            going,
            coming,
            math.inf if is_repair and draw.random() < 0.1 else temperature * draw.expovariate(1),
        )

    def _try(
        self,
        places: dict[tuple[int, int], int],
        redraws_crews: bool,
        going: int,
        coming: int,
        tolerance: float,
    ) -> None:
        old = [self.doors[side][door] for side, door in places]
        crews = [
            0
            if not mask
            else self.random.choice(self.crews[side][door])
            if redraws_crews or not before.crew
            else before.crew
            for ((side, door), mask), before in zip(places.items(), old, strict=True)
        ]
        hired = sum(crews) - sum(door.crew for door in old)
        if hired > self.idle:
            return
        new = [
            self._costed(*place, mask, crew)
            for (place, mask), crew in zip(places.items(), crews, strict=True)
        ]
        worse = sum(door.is_forbidden for door in new) - sum(door.is_forbidden for door in old)
        if worse > 0:
            return

        (side, first), (_, second) = next(iter(places)), list(places)[-1]
        change = sum(door.cost for door in new) - sum(door.cost for door in old)
        leaving, arriving = members(going), members(coming)
        if going or coming:
            freight = self.flows[side][leaving].sum(axis=0) - self.flows[side][arriving].sum(axis=0)
            detour = self.transfers[side][second] - self.transfers[side][first]
            change += float(freight @ detour[self.door_of[1 - side]])
        if worse == 0 and change >= tolerance:
            return

        self.cost, self.idle = self.cost + change, self.idle - hired
        self.door_of[side][leaving], self.door_of[side][arriving] = second, first
        for place, door in zip(places, new, strict=True):
            self.doors[place[0]][place[1]] = door
            (self.forbidden.add if door.is_forbidden else self.forbidden.discard)(place)

    def _some(self, mask: int, count: int) -> int:
        trucks = members(mask)
        return mask_of(self.random.sample(trucks, min(count, len(trucks))))

    def _fits(self, number: int, door: int, arriving: int, mask: int) -> bool:
        side = self.dock.sides[number]
        return bool(
            mask.bit_count() <= side.max_trucks[door]
            and self._load(number, mask) <= side.limit[door]
            and all(side.usable[truck, door] for truck in members(arriving))
        )

    def _load(self, side: int, mask: int) -> float:
        return math.fsum(map(self.loads[side].__getitem__, members(mask)))

    def _costed(self, side: int, door: int, mask: int, crew: int) -> _Door:
        if not mask:
            return _Door(0, 0, 0.0, False)
        handling = self._load(side, mask) * float(self.dock.sides[side].rates[door, crew])
        extra = self.extra(side, door, crew, mask)
        return _Door(mask, crew, handling + (0 if extra == math.inf else extra), extra == math.inf)

    def _solution(self) -> Solution:
        inbound, outbound = (
            Placement(door_of.copy(), np.array([door.crew for door in doors]))
            for door_of, doors in zip(self.door_of, self.doors, strict=True)
        )
        return inbound, outbound
