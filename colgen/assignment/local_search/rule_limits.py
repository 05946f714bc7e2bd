"""Guessing the limits behind door rules, so that the compiled annealer can keep to them.

Many rules only forbid crowded doors. Each door and crew is tried with ever more and ever heavier
trucks, to find the most that the rules allow. A rule may be anything, so the guess only steers
runs, and proves nothing.
"""

import bisect
import functools
import math
from collections.abc import Callable

import attrs
import numpy as np

from colgen.assignment.local_search.annealer import Annealer
from colgen.dock.infeasibility import obvious_obstacle
from colgen.dock.numbered import Dock
from colgen.dock.rule_costs import mask_of
from colgen.dock.side import DockSide

_SHARE_OF_RUNS = (0.1, 0.95)
_RANDOM_SETS = 3
_MOST_REFUSALS = 4  # before a set counts as full


class Guess:
    """It is tried about as often as it has led to plans that the rules allow."""

    def __init__(self, dock: Dock, random: np.random.Generator, must_stop: Callable[[], bool]):
        inbound, outbound = (_guess_side(dock, number, random, must_stop) for number in (0, 1))
        guessed = attrs.evolve(dock, sides=(inbound, outbound))
        self.annealer = None if obvious_obstacle(guessed) else Annealer.avoiding_outliers(guessed)
        self._successes = self._runs = 1

    def annealer_to_try(self, random: np.random.Generator) -> Annealer | None:
        share = np.clip(self._successes / self._runs, *_SHARE_OF_RUNS)
        return self.annealer if random.random() < share else None

    def record(self, is_allowed: bool) -> None:
        self._successes += is_allowed
        self._runs += 1


def _guess_side(
    dock: Dock, number: int, random: np.random.Generator, must_stop: Callable[[], bool]
) -> DockSide:
    side = dock.sides[number]
    crew_capacity, max_trucks = side.crew_capacity.copy(), side.max_trucks.copy()
    for door in range(side.n_doors):
        if must_stop():
            break
        probes = {crew: _Probe(dock, number, door, crew, random) for crew in side.crews_at(door)}
        max_trucks[door] = max(probe.most_trucks for probe in probes.values())
        for crew, probe in probes.items() if max_trucks[door] else ():
            crew_capacity[door, crew] = probe.capacity
    return attrs.evolve(side, crew_capacity=crew_capacity, max_trucks=max_trucks)


class _Probe:
    """One door with one crew. Where the rules refuse no load, it finds the door's own capacity."""

    def __init__(self, dock: Dock, number: int, door: int, crew: int, random: np.random.Generator):
        side = dock.sides[number]
        self._extra = functools.partial(dock.rule_costs.extra, number, door, crew)
        self._loads = side.loads.tolist()
        self._limit = float(side.crew_limit[door, crew])
        self._was_refused = False
        self.most_trucks = int(side.max_trucks[door])
        self.capacity = float(side.crew_capacity[door, crew])

        by_load = sorted(np.flatnonzero(side.usable[:, door]).tolist(), key=self._loads.__getitem__)
        orders = [by_load, *(random.permutation(by_load).tolist() for _ in range(_RANDOM_SETS))]
        full_sets = [self._filled(order) for order in orders]
        self.most_trucks, self._was_refused = max(map(len, full_sets)), False
        heaviest = max(self._load(self._made_heavy(trucks, by_load)) for trucks in full_sets)
        if self._was_refused or not self.most_trucks:
            self.capacity = heaviest if self.most_trucks else -math.inf

    def _filled(self, order: list[int]) -> list[int]:
        trucks, refusals = list[int](), 0
        for truck in order:
            if len(trucks) == self.most_trucks or refusals == _MOST_REFUSALS:
                break
            if self._allows([*trucks, truck]):
                trucks.append(truck)
            else:
                refusals += 1
        return trucks

    def _made_heavy(self, trucks: list[int], by_load: list[int]) -> list[int]:
        """Replace each truck in turn by the heaviest that is allowed in its place."""
        for truck in trucks:
            rest = [other for other in trucks if other != truck]
            heavier = [other for other in by_load[by_load.index(truck) :] if other not in rest]
            allowed = bisect.bisect(heavier, False, 1, key=lambda t: not self._allows([*rest, t]))
            trucks = [*rest, heavier[allowed - 1]]
        return trucks

    def _allows(self, trucks: list[int]) -> bool:
        if self._load(trucks) > self._limit:
            return False
        is_forbidden = self._extra(mask_of(trucks)) == math.inf
        self._was_refused |= is_forbidden
        return not is_forbidden

    def _load(self, trucks: list[int]) -> float:
        return math.fsum(self._loads[truck] for truck in trucks)
