"""A bound under a limit on moves: the baseline's transfer, less the most that so few can save."""

import attrs
import numpy as np

from colgen.arrays import Floats
from colgen.assignment.bounds.first_bound import FirstBound
from colgen.dock.numbered import Dock
from colgen.dock.outliers import capped
from colgen.dock.sections import find_sections
from colgen.dock.side import NO_HOME
from colgen.run.clock import Clock
from colgen.run.state import Run

SOURCE = "the bound on what the moves can save"


def prove_move_bound(run: Run) -> None:
    dock = capped(run.dock, run.best.objective)
    if dock.freight == 0 or dock.spare_moves is None:
        return
    run.journal.enter("move bound")
    staying, moving = np.hstack([_shares(dock, number, run.clock) for number in (0, 1)])
    is_bound_to_move = staying == np.inf
    savings = np.sort((staying - moving)[~is_bound_to_move].clip(min=0))[::-1]
    transfer = np.where(is_bound_to_move, moving, staying).sum()
    transfer -= savings[: max(dock.spare_moves - is_bound_to_move.sum(), 0)].sum()

    no_transfer = attrs.evolve(dock, transfer=np.zeros_like(dock.transfer))
    handling = FirstBound(no_transfer, find_sections(no_transfer.transfer), run.bound)
    bound = transfer + handling.without_sections(run.clock)
    run.bound.prove(bound - 1e-11 * (dock.cost_ceiling + handling.wage * dock.workers), SOURCE)


def _shares(dock: Dock, number: int, clock: Clock) -> tuple[Floats, Floats]:
    """By truck: its least share of the transfer time if it stays, and if it moves.

    Each end of a lane pays half of what the lane takes at home, and all that its own move changes.
    Two ends that both move may save more together, and each is credited with half of that. A truck
    without a home stays nowhere: its partner pays for the shortest way from its own door.
    """
    side, other = dock.sides[number], dock.sides[1 - number]
    t, most = dock.transfer.T if number else dock.transfer, dock.spare_moves or 0
    has_home, shortest = other.home != NO_HOME, t.min(axis=1)
    staying, moving = np.zeros((2, side.n_trucks))
    for truck, (home, lanes) in enumerate(zip(side.home, dock.flows_from(number), strict=True)):
        clock.checkpoint()
        to_homeless = lanes[~has_home].sum() * shortest
        if home == NO_HOME:
            staying[truck] = moving[truck] = to_homeless[side.usable[truck]].min() / 2
            continue
        partners = np.flatnonzero(has_home & (lanes > 0))
        freight, homes = lanes[partners], other.home[partners]
        by_door = to_homeless + (t[:, homes] - t[home, homes] / 2) @ freight
        staying[truck] = by_door[home] if side.usable[truck, home] else np.inf

        change = t - t[home]
        together = freight * (change.min(axis=1, keepdims=True) - change[:, homes])
        by_door += np.sort(together, axis=1)[:, : max(most - 1, 0)].sum(axis=1) / 2
        moving[truck] = by_door[side.usable[truck]].min()
    return staying, moving
