"""Annealing under door rules, which are Python and so out of the compiled annealer's sight.

It starts from a plan that suits everything but the rules, and keeps to all other limits at
every step. One forbidden door counts for more than any time.
"""

import math
import random
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from colgen.arrays import Ints
from colgen.dock.numbered import Dock, Placement, Solution
from colgen.dock.rule_costs import mask_of, members

_Place = tuple[int, int]  # side and door


class _Door(NamedTuple):
    mask: int
    crew: int
    cost: float  # handling and extra; handling alone if forbidden
    is_forbidden: bool


class RuleAnnealer:
    def __init__(self, dock: Dock, start: Solution, seed: int):
        self.dock, self.extra = dock, dock.rule_costs.extra
        self.random = random.Random(seed)
        self.door_of = [placement.door_of.copy() for placement in start]
        self.flows = [self.dock.flows_from(side) for side in (0, 1)]
        self.transfers = [self.dock.transfer, self.dock.transfer.T]
        self.loads = [side.loads.tolist() for side in self.dock.sides]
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
                best, least = self._solution(self.door_of, {}), self.cost
            if step % 64 == 0 and must_stop():
                break
            self._step(hot * (cold / hot) ** (step / steps))
        return best

    def _step(self, temperature: float) -> None:
        draw = self.random
        side = draw.randrange(2)
        door = int(self.door_of[side][draw.randrange(len(self.door_of[side]))])
        tolerance = temperature * draw.expovariate(1)
        if self.forbidden and draw.random() < 0.5:
            side, door = draw.choice(sorted(self.forbidden))
            # No single move may mend a door, so some are let through whatever they cost.
            tolerance = math.inf if draw.random() < 0.1 else tolerance
        if draw.random() < 0.2:
            self._redraw_crews((side, door), tolerance)
        else:
            self._trade(side, door, draw.randrange(len(self.doors[side])), tolerance)

    def _redraw_crews(self, place: _Place, tolerance: float) -> None:
        other_side = self.random.randrange(2)
        other = other_side, self.random.randrange(len(self.doors[other_side]))
        contents = {(s, d): (self.doors[s][d].mask, 0) for s, d in (place, other)}
        self._try(contents, self.door_of, 0.0, tolerance)

    def _trade(self, side: int, first: int, second: int, tolerance: float) -> None:
        """Up to two trucks go each way, or now and then all of them, with their crews."""
        one, other = self.doors[side][first], self.doors[side][second]
        if self.random.random() < 0.06:
            going, coming, crews = one.mask, other.mask, (other.crew, one.crew)
        else:
            going = self._some(one.mask, self.random.choice((1, 1, 1, 2)))
            coming = self._some(other.mask, self.random.choice((0, 1, 1, 2)))
            crews = (one.crew, other.crew)
        masks = one.mask ^ going ^ coming, other.mask ^ going ^ coming
        fits = self._fits(side, first, coming, masks[0]) and self._fits(
            side, second, going, masks[1]
        )
        if first == second or not fits:
            return

        leaving, arriving = members(going), members(coming)
        doors = list(self.door_of)
        doors[side] = doors[side].copy()
        doors[side][leaving], doors[side][arriving] = second, first
        if not self.dock.allows_moves(doors):
            return
        freight = self.flows[side][leaving].sum(axis=0) - self.flows[side][arriving].sum(axis=0)
        detour = self.transfers[side][second] - self.transfers[side][first]
        contents = {(side, first): (masks[0], crews[0]), (side, second): (masks[1], crews[1])}
        self._try(contents, doors, float(freight @ detour[self.door_of[1 - side]]), tolerance)

    def _try(
        self,
        contents: dict[_Place, tuple[int, int]],
        door_of: list[Ints],
        transfer: float,
        tolerance: float,
    ) -> None:
        """Give doors new trucks and crews, if that is good enough. An unfit crew is drawn anew."""
        old = [self.doors[side][door] for side, door in contents]
        new = []
        for (side, door), (mask, crew) in contents.items():
            choices = self.dock.sides[side].crews_for(door, self._load(side, mask))
            new.append(
                self._costed(
                    side, door, mask, crew if crew in choices else self.random.choice(choices)
                )
            )
        hired = sum(door.crew for door in new) - sum(door.crew for door in old)
        worse = sum(door.is_forbidden for door in new) - sum(door.is_forbidden for door in old)
        change = transfer + sum(door.cost for door in new) - sum(door.cost for door in old)
        if hired > self.idle or worse > 0 or (worse == 0 and change >= tolerance):
            return
        changed = dict(zip(contents, new, strict=True))
        if self.dock.rows and not self.dock.keeps_rows(self._solution(door_of, changed)):
            return

        self.cost, self.idle, self.door_of = self.cost + change, self.idle - hired, door_of
        for place, filled in changed.items():
            self.doors[place[0]][place[1]] = filled
            (self.forbidden.add if filled.is_forbidden else self.forbidden.discard)(place)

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

    def _solution(self, door_of: list[Ints], changed: dict[_Place, _Door]) -> Solution:
        crews = [np.array([door.crew for door in doors]) for doors in self.doors]
        for (side, number), door in changed.items():
            crews[side][number] = door.crew
        return Placement(door_of[0].copy(), crews[0]), Placement(door_of[1].copy(), crews[1])
