"""Some trucks' freight, spread over the dock as if it were alone there."""

import numpy as np

from colgen.arrays import Bools, Floats2D
from colgen.bounding import spectral
from colgen.bounding.divisible import DivisibleSide
from colgen.bounding.spectral import Inequality
from colgen.problem.dock import Dock
from colgen.run import Run

_CELLS_PER_DOOR = 2048
_MOST_CELLS = 1 << 17
_COARSER = 32
_MOST_TRUCKS_TO_TUNE = 1200  # on both sides together
# An eigenvalue routine cannot be interrupted. This overestimates its time per (matrix order)³.
_SECONDS_PER_CUBE = 1.2e-10


class Freight:
    def __init__(self, dock: Dock, members: tuple[Bools, Bools]):
        self.flows = dock.flows[np.ix_(*members)]
        self.inequalities = [Inequality(0.0, 0.0)]
        n_cells = min(_CELLS_PER_DOOR * max(dock.transfer.shape), _MOST_CELLS)
        # The coarse grid serves for comparing choices, and the fine one for the final bound.
        self.fine, self.coarse = (
            [
                DivisibleSide(side, side.loads * member, cells)
                for side, member in zip(dock.sides, members, strict=True)
            ]
            for cells in (n_cells, n_cells // _COARSER)
        )

    def find_inequalities(self, run: Run, thorough: bool) -> None:
        """As many as the time allows."""
        fewer, more = sorted(self.flows.shape)
        if run.limit_reached or fewer**2 * more * _SECONDS_PER_CUBE > run.seconds_left:
            return
        plain = spectral.plain_inequality(self.flows)
        self.inequalities.append(plain)
        if thorough and fewer + more <= _MOST_TRUCKS_TO_TUNE:
            tuned = spectral.tuned_inequalities(self.flows, plain)
            seconds_each = 5 * (fewer + more) ** 3 * _SECONDS_PER_CUBE
            while run.seconds_left > 2 * seconds_each and not run.limit_reached:
                if (inequality := next(tuned, None)) is None:
                    return
                self.inequalities.append(inequality)

    def section_costs(self, lengths: Floats2D) -> list[Floats2D]:
        """By side and level, from the inequality that is best where the doors fill evenly."""
        left_in, left_out = (side.middle()[1:-1] for side in self.coarse)
        values = [one.half(left_in)[:, None] + one.half(left_out) for one in self.inequalities]
        chosen = np.array(self.inequalities)[np.argmax(values, axis=0)] / (8, 4)
        weighted = chosen * lengths[:, :, None] * self.flows.sum()
        return [np.pad(weighted.sum(axis=1 - side), ((1, 1), (0, 0))) for side in (0, 1)]

    def crossing_cost(self, lengths: Floats2D) -> float:
        """A bound on what the sections alone cost."""
        cost = sum(
            side.least_cost(np.zeros((len(side.widths), 2)), 0.0, by_level)
            for side, by_level in zip(self.fine, self.section_costs(lengths), strict=True)
        )
        return max(0.0, cost)


def separate_groups(flows: Floats2D) -> list[tuple[Bools, Bools]]:
    """The groups of trucks that exchange freight only among themselves, heaviest first."""
    linked, loads = flows > 0, flows.sum(axis=1)
    unseen = loads > 0
    groups = []
    while unseen.any():
        inbound, outbound = np.zeros_like(unseen), np.zeros(linked.shape[1], np.bool_)
        new = np.array([unseen.argmax()])
        while len(new):
            inbound[new] = True
            partners = np.flatnonzero(linked[new].any(axis=0) & ~outbound)
            outbound[partners] = True
            new = np.flatnonzero(linked[:, partners].any(axis=1) & ~inbound)
        unseen &= ~inbound
        groups.append((inbound, outbound))
    return sorted(groups, key=lambda group: -loads[group[0]].sum())
