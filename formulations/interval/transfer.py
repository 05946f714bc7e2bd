"""The time to move a unit between two trucks' doors, in as few constraints as the dock allows.

Take any row r of the transfer times as a *landmark*. Then t[i,j] ≥ r[j] + min(t[i] − r), which
is a term for each truck and none for the pair. Along a straight wall, the rows of its two ends
give every time exactly. Only an inbound door that they miss needs a constraint for each lane.
"""

import numpy as np

from colgen.arrays import Ints2D
from formulations.interval.doors import SideModel
from formulations.interval.hinted import HintedModel, Term


class Transfer:
    def __init__(self, model: HintedModel, table: Ints2D, inbound: SideModel, outbound: SideModel):
        self._model, self._table, self._inbound, self._outbound = model, table, inbound, outbound
        one_end = table[np.ptp(table - table[0], axis=1).argmax()]
        other_end = table[np.ptp(table - one_end, axis=1).argmax()]
        # The nearest door's times help the bound on the total.
        self._landmarks = np.unique([one_end, other_end, table.min(axis=0)], axis=0)
        offsets = (table - self._landmarks[:, None]).min(axis=2)
        envelope = (offsets[:, :, None] + self._landmarks[:, None]).max(axis=0)
        self._missed = np.flatnonzero((envelope < table).any(axis=1)).tolist()
        self._offsets = [
            [inbound.at_its_door(m, row) for row in offsets] for m in range(len(inbound.at))
        ]

    def times_to(self, n: int, senders: list[int]) -> dict[int, Term]:
        """By inbound truck. A variable may exceed the true time, which gains nothing."""
        model, table, inbound, outbound = self._model, self._table, self._inbound, self._outbound
        marks = [outbound.at_its_door(n, row) for row in self._landmarks]
        if len(marks) == 1:  # the rows differ only by a constant
            return {m: self._offsets[m][0] + marks[0] for m in senders}
        exact = {door: outbound.at_its_door(n, table[door]) for door in self._missed}
        times = {}
        for m in senders:
            hinted = table[inbound.hint.doors[m], outbound.hint.doors[n]]
            times[m] = time = model.whole(table.min(), table.max(), hinted)
            for offset, mark in zip(self._offsets[m], marks, strict=True):
                model.add(time >= offset + mark)
            for door, needed in exact.items():
                if door in inbound.at[m]:
                    model.add(time >= needed).only_enforce_if(inbound.at[m][door])
        return times
