"""A user's constraints as the solvers see them: by number, and without what cannot matter."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from colgen.dock.side import DockSide
from colgen.model.constraints import ROW_MARGIN, Row
from colgen.model.instance import SIDE_NAMES, Instance

# A side, a truck or a crew's size, and a door.
Choice = tuple[int, int, int]


class Literal(NamedTuple):
    """That a choice is made, or else that it is not."""

    choice: Choice
    is_crew: bool = False
    is_made: bool = True


class Knapsack(NamedTuple):
    """One limit of a row: the sizes of the literals that hold must fit in the room."""

    sizes: dict[Literal, float]  # all positive
    room: float

    def tightened(self) -> "Knapsack":
        """The same limit, without any big M."""
        too_large = self.room + min(self.sizes.values())
        sizes = {literal: min(size, too_large) for literal, size in self.sizes.items()}
        excess = math.fsum([*sizes.values(), -self.room])
        if excess <= 0:
            return Knapsack({}, 0.0)
        sizes = {literal: min(size, excess) for literal, size in sizes.items()}
        return Knapsack(sizes, math.fsum([*sizes.values(), -excess]))

    def cover(self, holds: Callable[[Literal], bool]) -> list[Literal] | None:
        """The fewest of the literals that hold which do not fit together, if any."""
        held = sorted(filter(holds, self.sizes), key=self.sizes.__getitem__, reverse=True)
        sums = itertools.accumulate(map(self.sizes.__getitem__, held))
        return next((held[:n] for n, total in enumerate(sums, 1) if total > self.room), None)


class DockRow(NamedTuple):
    """A limit that no plan can pass is infinite."""

    title: str
    trucks: dict[Choice, float]
    crews: dict[Choice, float]
    least: float
    most: float

    @property
    def weights(self) -> list[float]:
        return [*self.trucks.values(), *self.crews.values()]

    @property
    def is_whole(self) -> bool:
        return all(weight.is_integer() for weight in self.weights)

    @property
    def margin(self) -> float:
        """The most by which the check lets any plan miss a limit."""
        return ROW_MARGIN * sum(map(abs, self.weights))

    @property
    def limits(self) -> tuple[float, float]:
        """Every plan that passes the check keeps these. Whole sums get whole limits."""
        least, most = self.least - self.margin, self.most + self.margin
        return (float(np.ceil(least)), float(np.floor(most))) if self.is_whole else (least, most)

    def knapsacks(self) -> Iterator[Knapsack]:
        terms = [(Literal(choice), weight) for choice, weight in self.trucks.items()]
        terms += [(Literal(choice, is_crew=True), weight) for choice, weight in self.crews.items()]
        for sign, limit in zip((-1, 1), self.limits, strict=True):
            if math.isfinite(limit):
                sizes = {term._replace(is_made=sign * w > 0): abs(w) for term, w in terms}
                unmade = (size for literal, size in sizes.items() if not literal.is_made)
                yield Knapsack(sizes, math.fsum([sign * limit, *unmade]))

    @property
    def reach(self) -> tuple[float, float]:
        """No plan's sum lies outside, as a truck has only one door and a door only one crew."""
        exclusive: dict[tuple[str, int, int], list[float]] = {}
        for (side, truck, _), weight in self.trucks.items():
            exclusive.setdefault(("truck", side, truck), [0.0]).append(weight)
        for (side, _, door), weight in self.crews.items():
            exclusive.setdefault(("door", side, door), [0.0]).append(weight)
        return math.fsum(map(min, exclusive.values())), math.fsum(map(max, exclusive.values()))

    @property
    def is_out_of_reach(self) -> bool:
        (lowest, highest), (least, most) = self.reach, self.limits
        return max(lowest, least) > min(highest, most)


def numbered_rows(
    instance: Instance, sides: Sequence[DockSide], rows: Sequence[Row]
) -> Iterator[DockRow]:
    """Terms that are 0 in every plan are left out, and so are rows that every plan keeps."""
    doors: dict[tuple[str, str], tuple[int, int]] = {}
    trucks: dict[tuple[str, str], int] = {}
    for number, (label, side) in enumerate(zip(SIDE_NAMES, sides, strict=True)):
        named = getattr(instance, label)
        doors |= {(label, named.doors[at].name): (number, n) for n, at in enumerate(side.doors)}
        trucks |= {(label, truck.name): n for n, truck in enumerate(named.trucks)}

    for row in rows:
        numbered = DockRow(row.title, {}, {}, row.least, row.most)
        for (label, name, part), weight in row.weights.items():
            if weight and (label, name) in doors:
                number, door = doors[label, name]
                if isinstance(part, str) and sides[number].usable[trucks[label, part], door]:
                    numbered.trucks[number, trucks[label, part], door] = weight
                elif isinstance(part, int) and part in sides[number].crews_at(door):
                    numbered.crews[number, part, door] = weight
        lowest, highest = numbered.reach
        if row.least > lowest or row.most < highest:
            yield numbered._replace(
                least=row.least if row.least > lowest else -math.inf,
                most=row.most if row.most < highest else math.inf,
            )
