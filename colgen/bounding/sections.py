"""The section bound: handling, door terms and spectral bounds on every section, for any dock.

Each spectral inequality splits by side, so each side is a small dynamic program of its own.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from colgen.arrays import Bools, Floats, Floats2D
from colgen.bounding import spectral
from colgen.bounding.divisible import DivisibleSide
from colgen.bounding.spectral import Inequality
from colgen.bounding.wage import best_wage
from colgen.problem.dock import Dock
from colgen.problem.line import door_orders, section_lengths
from colgen.run import Run

SOURCE = "the section bound"

_CELLS_PER_DOOR = 2048
_MOST_CELLS = 1 << 17
_COARSER = 32  # the grid on which wages and stand-ins are compared
_MOST_GROUPS = 16
_MOST_TRUCKS_TO_TUNE = 1200  # on both sides together
# An eigenvalue routine cannot be interrupted. This overestimates its time per (matrix order)³.
_SECONDS_PER_CUBE = 2e-10


class _StandIn(NamedTuple):
    """Transfer times of the form door terms + sections, which nowhere exceed the true ones."""

    door_terms: tuple[Floats, Floats]
    lengths: Floats2D  # [inbound level − 1, outbound level − 1]


class _Freight:
    """Some trucks' freight, spread over the dock as if it were alone there."""

    def __init__(self, dock: Dock, members: tuple[Bools, Bools]):
        self.flows = dock.flows[np.ix_(*members)]
        self.inequalities = [Inequality(0.0, 0.0)]
        n_cells = min(_CELLS_PER_DOOR * max(dock.transfer.shape), _MOST_CELLS)
        self.fine, self.coarse = (
            [
                DivisibleSide(side, side.loads * member, cells)
                for side, member in zip(dock.sides, members, strict=True)
            ]
            for cells in (n_cells, n_cells // _COARSER)
        )

    def tighten(self, run: Run, thorough: bool) -> None:
        if (
            min(self.flows.shape) ** 2 * max(self.flows.shape) * _SECONDS_PER_CUBE
            > run.seconds_left
        ):
            return
        plain = spectral.plain_inequality(self.flows)
        self.inequalities.append(plain)
        n_trucks = sum(self.flows.shape)
        if thorough and n_trucks <= _MOST_TRUCKS_TO_TUNE:
            tuned = spectral.tuned_inequalities(self.flows, plain)
            # Some time is kept back, to turn the inequalities into a bound.
            reserve = run.seconds_left / 2 + 4 * n_trucks**3 * _SECONDS_PER_CUBE
            while run.seconds_left > reserve and not run.limit_reached:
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


def prove_section_bound(run: Run, thorough: bool) -> None:
    """`thorough` adds the tuned inequalities, which take some hundredths of a second more."""
    run.checkpoint()
    if run.dock.freight == 0 or run.is_settled:
        return
    run.enter("section bound")
    dock = run.dock
    if not _has_no_negative_section(dock.transfer):
        dock = dock.reordered(*door_orders(dock.transfer))
    whole = _Freight(dock, (dock.sides[0].loads > 0, dock.sides[1].loads > 0))

    def priced(
        grid: list[DivisibleSide], stand_in: _StandIn, wage: float, sections: list[Floats2D]
    ) -> float:
        total = -wage * dock.workers
        for divisible, side, terms, costs in zip(
            grid, dock.sides, stand_in.door_terms, sections, strict=True
        ):
            total += divisible.least_cost(side.rates + terms[:, None], wage, costs)
        return total

    def rough(stand_in: _StandIn, wage: float, sections: list[Floats2D]) -> float:
        # Out of time, the search runs out at once, and the best value so far still counts.
        return -np.inf if run.limit_reached else priced(whole.coarse, stand_in, wage, sections)

    def prove(bound: float, wage: float) -> None:
        run.prove(bound - 1e-12 * (dock.cost_ceiling + wage * dock.workers), SOURCE)

    stand_ins = list(_stand_ins(dock.transfer))
    no_sections = [np.zeros((side.n_doors + 1, 2)) for side in dock.sides]
    wage = 0.0
    if dock.workers_can_run_out:
        wage = best_wage(lambda wage: rough(stand_ins[0], wage, no_sections), dock.cost_ceiling)
    prove(priced(whole.coarse, stand_ins[0], wage, no_sections), wage)

    whole.tighten(run, thorough)
    stand_in = max(stand_ins, key=lambda one: rough(one, wage, whole.section_costs(one.lengths)))
    sections = whole.section_costs(stand_in.lengths)
    if dock.workers_can_run_out:
        wages = [wage * factor for factor in (1, 0.9, 1.1, 1.25, 1.5, 2)]
        wage = max(wages, key=lambda wage: rough(stand_in, wage, sections))
    prove(priced(whole.coarse if run.limit_reached else whole.fine, stand_in, wage, sections), wage)

    # Groups that exchange no freight can be split for nothing, which blinds the bound above. But
    # each group's own freight must still cross the sections that it spreads over.
    crossing = 0.0
    for members in _large_groups(dock):
        if run.limit_reached:
            break
        group = _Freight(dock, members)
        group.tighten(run, thorough)
        costs = group.section_costs(stand_in.lengths)
        alone = sum(
            divisible.least_cost(np.zeros((len(divisible.widths), 2)), 0.0, by_level)
            for divisible, by_level in zip(group.fine, costs, strict=True)
        )
        crossing += max(0.0, alone)
    if crossing:
        prove(crossing + priced(whole.coarse, stand_in, wage, no_sections), wage)


def _has_no_negative_section(t: Floats2D) -> bool:
    return bool((section_lengths(t) >= -1e-12 * t.max()).all())


def _stand_ins(t: Floats2D) -> Iterator[_StandIn]:
    if _has_no_negative_section(t):
        yield _stand_in(t, section_lengths(t).clip(min=0))
        return
    # Place the doors on a line by their times to the two ends, and try it at several scales.
    inbound, outbound = np.sort(t[:, 0] - t[:, -1]) / 2, np.sort(t[0] - t[-1]) / 2
    apart = abs((inbound - inbound.mean())[:, None] - (outbound - outbound.mean()))
    for scale in (0, 0.25, 0.5, 0.75, 1):
        yield _stand_in(t, scale * section_lengths(apart).clip(min=0))


def _stand_in(t: Floats2D, lengths: Floats2D) -> _StandIn:
    # passed[i, j] sums the sections that both doors are right of.
    passed = np.pad(lengths, ((1, 0), (1, 0))).cumsum(axis=0).cumsum(axis=1)
    rest = t - (passed[:, -1:] + passed[-1:] - 2 * passed)
    inbound = rest.min(axis=1)
    return _StandIn((inbound, (rest - inbound[:, None]).min(axis=0)), lengths)


def _large_groups(dock: Dock) -> list[tuple[Bools, Bools]]:
    """The largest groups of trucks that exchange freight only among themselves, if several."""
    linked = dock.flows > 0
    unseen = linked.any(axis=1)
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
    groups.sort(key=lambda group: -dock.sides[0].loads[group[0]].sum())
    return groups[:_MOST_GROUPS] if len(groups) > 1 else []
