"""The last word on a plan: no move, swap or exchange of two doors' trucks is left to improve it.

A neighbour counts with the best crews at all doors. The sides take turns, as in the annealing, but
a turn scans every neighbour and takes only gains.
"""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import suppress

import attrs
import numpy as np

from colgen.arrays import Ints
from colgen.assignment.local_search.neighbours import scan_doors, scan_trucks
from colgen.assignment.local_search.placed import PlacedSide, Terms, placed
from colgen.assignment.local_search.survey import Survey, tabulate, take_survey
from colgen.dock.crews import CrewChoice, CrewChooser
from colgen.dock.numbered import Dock, Placement, Solution
from colgen.run.best import BestPlan
from colgen.run.clock import Clock
from colgen.run.ending import Ending, Stopped

_GRACE_SECONDS = 0.5  # that it gets in all, even if the run has been told to stop
_LEAST_GAIN = 1e-11  # of the plan's cost; anything less may be a rounding error
_WORK_PER_CALL = 20_000_000

# About what all the turns of a polish take together, for each neighbour.
_SECONDS_PER_MOVE = 3e-6
_SECONDS_PER_SWAP = 4e-7
_SECONDS_PER_RULED_NEIGHBOUR = 6e-4


def polish(best: BestPlan, clock: Clock) -> None:
    """Offer a local optimum, or what it has reached when its time is up."""
    if best.incumbent is None:
        return
    start = best.incumbent.solution
    descent = _Descent(_holding_crews(best.dock, start), clock, start)
    with suppress(Stopped):
        descent.descend()
    inbound, outbound = (Placement(side.door_of, side.crews) for side in descent.sides)
    best.offer((inbound, outbound))


def expected_seconds(dock: Dock) -> float:
    moves = sum(side.n_trucks * side.n_doors for side in dock.sides)
    swaps = sum(math.comb(side.n_trucks, 2) for side in dock.sides)
    if dock.rules or dock.limits_moves:
        return (moves + swaps) * _SECONDS_PER_RULED_NEIGHBOUR
    return moves * _SECONDS_PER_MOVE + swaps * _SECONDS_PER_SWAP


def _holding_crews(dock: Dock, solution: Solution) -> Dock:
    """Crews are chosen blind to the constraints, so those that a row counts must stay."""
    counted = {(side, door) for row in dock.rows for side, _, door in row.crews}
    if not counted:
        return dock
    sides = []
    for number, (side, (_, crews)) in enumerate(zip(dock.sides, solution, strict=True)):
        is_held = np.array([(number, door) in counted for door in range(side.n_doors)]) & (
            crews > 0
        )
        is_barred = is_held[:, None] & (np.arange(side.rates.shape[1]) != crews[:, None])
        rates = np.where(is_barred, np.inf, side.rates)
        crew_capacity = np.where(is_barred, -np.inf, side.crew_capacity)
        sides.append(attrs.evolve(side, rates=rates, crew_capacity=crew_capacity))
    return attrs.evolve(dock, sides=(sides[0], sides[1]))


class _Descent:
    """`sides` holds a valid plan at every look at the clock."""

    def __init__(self, dock: Dock, clock: Clock, start: Solution):
        self.dock, self.clock = dock, clock
        self.end_of_grace = time.perf_counter() + _GRACE_SECONDS
        self.scans_see_all = not (dock.rules or dock.rows or dock.limits_moves)
        self.flows = [self.dock.flows_from(number) for number in (0, 1)]
        self.transfers = [self.dock.transfer, np.ascontiguousarray(self.dock.transfer.T)]
        self.sides = [placed(self.dock.sides[n], start[n].door_of) for n in (0, 1)]
        self.surveys = [Survey.blank(side.n_trucks, side.n_doors) for side in self.dock.sides]
        # Where the other side's table takes each truck to be.
        self.tabled_door_of = [np.full(side.n_trucks, -1) for side in self.dock.sides]
        self.chooser = CrewChooser(dock)
        self.hiring_cost = np.zeros(2 * self.chooser.most_hired + 1)
        self.idle = np.zeros(1, np.int64)
        self._staff_anew()

    def descend(self) -> None:
        # A neighbour in doubt is slow to settle, and few are left once the plain gains are in.
        for is_thorough in (False, True) if self.scans_see_all else (True,):
            number, has_gained = 0, [True, True]
            while any(has_gained):
                has_gained[number] = self._turn(number, is_thorough)
                number = 1 - number

    def _turn(self, number: int, is_thorough: bool) -> bool:
        side = self.sides[number]
        n_trucks, n_doors = side.table.shape
        self._update_table(number)
        before = self.choice.cost + _transfer_cost(side, side.door_of)
        terms = Terms(
            hiring_cost=self.hiring_cost,
            idle=self.idle,
            least_gain=_LEAST_GAIN * before,
            takes_gains=self.scans_see_all,
            stops_in_doubt=is_thorough,
        )
        survey = self._survey(number, terms)

        for truck, column in self._doubts(scan_trucks, number, terms, n_trucks, n_trucks + n_doors):
            door_of, source = side.door_of.copy(), side.door_of[truck]
            if (partner := survey.by_door[column]) < 0:
                door_of[truck] = survey.door_start.searchsorted(column, "right") - 1
            else:
                door_of[truck], door_of[partner] = door_of[partner], source
            self._try(number, door_of, (int(source), int(door_of[truck])), terms.least_gain)
        for first, second in self._doubts(scan_doors, number, terms, n_doors, n_doors):
            door_of = side.door_of.copy()
            door_of[side.door_of == first], door_of[side.door_of == second] = second, first
            self._try(number, door_of, (first, second), terms.least_gain)

        self._keep_staffed(number)
        after = self.choice.cost + _transfer_cost(side, side.door_of)
        return after < before - terms.least_gain / 2

    def _update_table(self, number: int) -> None:
        side, opposite = self.sides[number], self.sides[1 - number].door_of
        has_moved = opposite != self.tabled_door_of[1 - number]
        self.tabled_door_of[1 - number] = opposite.copy()
        stale = np.arange(len(side.loads))
        if not has_moved.all():
            stale = stale[self.flows[1 - number][has_moved].any(axis=0)]
        usable, transfer = self.dock.sides[number].usable, self.transfers[1 - number]
        to_door = np.zeros(len(transfer))
        for start, stop in self._slices(len(stale), len(opposite) + transfer.size):
            trucks = stale[start:stop]
            tabulate(side.table, trucks, self.flows[number], usable, opposite, transfer, to_door)

    def _survey(self, number: int, terms: Terms) -> Survey:
        side, survey = self.sides[number], self.surveys[number]
        ends = side.door_trucks.cumsum()
        survey.by_door[:] = np.insert(side.door_of.argsort(kind="stable"), ends, -1)
        survey.door_start[1:] = (side.door_trucks + 1).cumsum()
        # The survey needs handling to be concave in the load, which it is without time limits.
        untimed = side._replace(crew_limit=np.where(side.rates < np.inf, np.inf, -np.inf))
        for start, stop in self._slices(len(ends), len(ends) * side.rates.shape[1] ** 2):
            take_survey(untimed, terms, survey, start, stop)
        return survey

    def _doubts(
        self,
        scan: Callable[[PlacedSide, Terms, Survey, int, int], int],
        number: int,
        terms: Terms,
        n_rows: int,
        width: int,
    ) -> Iterator[tuple[int, int]]:
        """Scan all rows, and pause at the row and column of each neighbour that is in doubt."""
        side, survey = self.sides[number], self.surveys[number]
        for start, stop in self._slices(n_rows, width * side.rates.shape[1] ** 2):
            position = start * width - 1
            while (
                position := scan(side, terms, survey, position + 1, stop * width)
            ) < stop * width:
                yield divmod(position, width)
                self._checkpoint()

    def _try(self, number: int, door_of: Ints, doors: tuple[int, int], least_gain: float) -> None:
        """Take this neighbour if it gains, with the rules asked and all doors staffed anew."""
        by_side = [door_of if n == number else side.door_of for n, side in enumerate(self.sides)]
        if not self.dock.allows_moves(by_side):
            return
        self._keep_staffed(number)
        side = self.sides[number]
        saving = sum(
            side.table[truck, side.door_of[truck]] - side.table[truck, door_of[truck]]
            for truck in (door_of != side.door_of).nonzero()[0].tolist()
        )
        choice = self.chooser.revised(self.choice, number, door_of, doors, saving - least_gain)
        if choice and self.dock.keeps_rows(self.chooser.staffed(by_side, choice)):
            side.door_of[:] = door_of
            self._adopt(choice)

    def _keep_staffed(self, number: int) -> None:
        if not np.array_equal(self.sides[number].door_of, self.staffed_door_of[number]):
            self._staff_anew()

    def _staff_anew(self) -> None:
        self._adopt(self.chooser.best([side.door_of for side in self.sides]))

    def _adopt(self, choice: CrewChoice) -> None:
        """Sum the doors afresh too, so that rounding errors do not pile up."""
        self.choice = choice
        self.staffed_door_of = [side.door_of.copy() for side in self.sides]
        self.hiring_cost[:] = choice.hiring_cost
        self.idle[0] = self.dock.workers - choice.crews.sum()
        first = 0
        for side, data in zip(self.sides, self.dock.sides, strict=True):
            rows = first + np.arange(data.n_doors)
            side.door_load[:] = data.door_loads(side.door_of)
            side.door_trucks[:] = np.bincount(side.door_of, minlength=data.n_doors)
            side.crews[:] = choice.crews[rows]
            side.door_cost[:] = choice.costs[rows, side.crews]
            first += data.n_doors

    def _slices(self, count: int, work_each: int) -> Iterator[tuple[int, int]]:
        step = max(1, _WORK_PER_CALL // work_each)
        for start in range(0, count, step):
            self._checkpoint()
            yield start, min(start + step, count)

    def _checkpoint(self) -> None:
        # A gap that is small enough is no reason to hurry.
        is_at_limit = self.clock.limit_reached not in (None, Ending.GAP)
        if is_at_limit and time.perf_counter() > self.end_of_grace:
            raise Stopped(Ending.TIME)


def _transfer_cost(side: PlacedSide, door_of: Ints) -> float:
    return float(side.table[np.arange(len(door_of)), door_of].sum())
