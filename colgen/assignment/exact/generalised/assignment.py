"""A linear dock without its capacities, and with every door's fastest crew, is an assignment.

That always gives a bound. Where doors fill by the number of trucks, it usually gives a proof.
"""

import math

import numpy as np

from colgen.arrays import Ints
from colgen.assignment.exact.generalised.crews import offer_staffed
from colgen.assignment.exact.generalised.linear_transfer import LinearTransfer
from colgen.assignment.exact.generalised.matching import match
from colgen.dock.side import DockSide
from colgen.run.state import Run

SOURCE = "linear assignment"

_MOST_SLOTS = 20_000


def assign(run: Run, transfer: LinearTransfer) -> None:
    dock = run.dock
    run.journal.enter("assignment")
    bound, placed = 0.0, []
    for side, costs in zip(dock.sides, transfer, strict=True):
        costs = np.where(side.usable, costs + np.outer(side.loads, side.rates.min(axis=1)), np.inf)
        # Counts that follow from larger capacities would cost much time, and prove little.
        counts = np.where(most_trucks(side) > 1, side.max_trucks, most_trucks(side))
        if counts.sum() > _MOST_SLOTS:
            counts = np.full(side.n_doors, side.n_trucks)  # each then takes its favourite door
        if (matched := match(costs, counts, run.clock.checkpoint)) is None:
            run.bound.prove(math.inf, SOURCE)
            return
        placed.append(matched[0])
        bound += matched[1]

    delay = offer_staffed(run.best, placed)
    if all(map(_has_same_crews_in_any_plan, dock.sides)):
        bound += delay
    run.bound.prove(bound, SOURCE)


def most_trucks(side: DockSide) -> Ints:
    """By door: no more trucks than this can stand there."""
    lightest = np.sort(side.loads).cumsum() * (1 - 1e-12)
    by_load = np.searchsorted(lightest, side.limit, side="right")
    counts: Ints = np.min([side.max_trucks, by_load, side.usable.sum(axis=0)], axis=0)
    return counts


def _has_same_crews_in_any_plan(side: DockSide) -> bool:
    """Whether the loads to be staffed, and their rates, are the same wherever the trucks stand."""
    if (side.usable.sum(axis=1) == 1).all():
        return True
    counts = most_trucks(side)
    rates, limits = side.rates[counts > 0], side.crew_limit[counts > 0]
    are_alike = (rates == rates[0]).all() and (
        not side.room_depends_on_crew or (limits == limits[0]).all()
    )
    return bool(counts.max() == 1 and are_alike)
