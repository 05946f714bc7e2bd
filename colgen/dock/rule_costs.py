"""The door rules as the solvers ask them: by number, and only once for each pattern."""

import functools
import math
from collections.abc import Iterable, Sequence

from colgen.arrays import Floats, Ints
from colgen.model.instance import SIDE_NAMES, Instance
from colgen.model.rules import Pattern, Rule, extra_cost

_REMEMBERED = 1 << 19


class RuleCosts:
    """A set of trucks is a bit mask here, of any length."""

    def __init__(
        self,
        instance: Instance,
        rules: Sequence[Rule],
        doors: Sequence[Ints],
        loads: Sequence[Floats],
    ):
        """By side: each door's position in the instance, and each truck's load."""
        self._rules = rules
        named = (instance.inbound, instance.outbound)
        self.truck_names = [[truck.name for truck in side.trucks] for side in named]
        self.door_names = [
            [side.doors[position].name for position in positions]
            for side, positions in zip(named, doors, strict=True)
        ]
        self._loads = [by_truck.tolist() for by_truck in loads]
        self.extra = functools.lru_cache(_REMEMBERED)(self._extra)

    def pattern(self, side: int, door: int, crew: int, mask: int) -> Pattern:
        trucks = members(mask)
        return Pattern(
            side=SIDE_NAMES[side],
            door=self.door_names[side][door],
            workers=crew,
            trucks=tuple(self.truck_names[side][truck] for truck in trucks),
            load=math.fsum(self._loads[side][truck] for truck in trucks),
        )

    def _extra(self, side: int, door: int, crew: int, mask: int) -> float:
        return extra_cost(self._rules, self.pattern(side, door, crew, mask)) if mask else 0.0


def mask_of(trucks: Iterable[int]) -> int:
    return sum(1 << int(truck) for truck in trucks)


def members(mask: int) -> list[int]:
    trucks = []
    while mask:
        trucks.append((mask & -mask).bit_length() - 1)
        mask &= mask - 1
    return trucks
