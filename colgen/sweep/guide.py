"""What steers a pass: a price for each pattern, and bounds on the rest of a path."""

from typing import Protocol

import numpy as np

from colgen.dock.line import Line
from colgen.patterns.chain import Chain
from colgen.patterns.packing import Packing
from colgen.patterns.tables import BoundTable, completion_tables
from colgen.sweep.arcs import Door, Sets
from colgen.sweep.crossing import Sections
from colgen.sweep.labels import Outlook


class Guide(Protocol):
    """Either side's completion and the other's packing add up to a bound on the rest of a path."""

    def first_sets(self, side: int) -> Sets: ...

    def door(self, side: int, door: int) -> Door: ...

    def past(self, section: int, side: int, sets: Sets) -> Sets:
        """The same sets, once the path has paid for this section."""

    def outlook(self, section: int, side: int, sets: Sets) -> Outlook | None:
        """For sets that have reached a section before the other side has."""


class TableGuide:
    """Workers are paid a wage, and each side's tables know nothing of the other's trucks."""

    def __init__(self, line: Line, chains: list[Chain], packing: Packing):
        self.line, self.chains, self.packing = line, chains, packing
        self.sections = [Sections(line, side, chains[side]) for side in (0, 1)]
        self._completion: dict[int, list[BoundTable]] = {}  # by side and level

    def tabulate(self, side: int, halved: bool) -> float:
        """Build a side's completion tables. No path costs less than it returns.

        Every plan or its mirror image has the heaviest inbound truck in the left half. `halved`
        keeps it there.
        """
        self._completion[side] = completion_tables(
            self.chains[side], self.packing.wage, self.sections[side], halved and side == 0
        )
        return float(self.first_sets(side).completion[0]) + self.packing.least[1 - side]

    def first_sets(self, side: int) -> Sets:
        masks = np.array([self.chains[side].everything])
        packing, completion = self.packing.tables[side][0], self._completion[side][0]
        return Sets(masks, packing.at(masks), completion.at(masks))

    def door(self, side: int, door: int) -> Door:
        chain = self.chains[side]
        return Door(
            chain.doors[door].masks,
            chain.doors[door].holding,
            chain.priced(door, self.packing.wage),
            self.packing.tables[side][door + 1],
            self._completion[side][door + 1],
        )

    def past(self, section: int, side: int, sets: Sets) -> Sets:
        paid = self.sections[side].least_costs(section, sets.masks)
        return sets._replace(completion=sets.completion - paid)

    def outlook(self, section: int, side: int, sets: Sets) -> Outlook:
        beyond = self.past(section, side, sets).completion
        return Outlook(self.line.sections[section].length, self.sections[side].flows, beyond)
