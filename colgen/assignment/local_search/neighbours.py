"""Scans of one side's neighbours, which take gains as they go.

Neighbours are numbered row by row. A scan runs from `start` to `stop`, the end of a row, and
returns the first neighbour that it leaves in doubt, or else `stop`.
"""

from colgen.assignment.local_search.placed import (
    IN_DOUBT,
    REFUSED,
    TAKEN,
    PlacedSide,
    Terms,
    fits,
    handling_change,
    judge,
)
from colgen.assignment.local_search.survey import Survey
from colgen.native import helper, kernel


@kernel
def scan_trucks(side: PlacedSide, terms: Terms, survey: Survey, start: int, stop: int) -> int:
    """Swaps and moves. A row is a truck, and a column an entry of `survey.by_door`."""
    width = len(survey.by_door)
    for truck in range(start // width, stop // width):
        row, resume = side.table[truck], start - truck * width
        for door in range(len(row)):
            source = side.door_of[truck]
            least = row[door] - row[source] + survey.shifting[source, door]
            first = end = survey.door_start[door + 1] - 1  # the door's free place
            # Load goes one way or the other in a swap, so each is met from its heavier truck.
            if least + survey.sending_one[door, source] < 0:
                first = survey.door_start[door]
            if least < 0 or side.door_trucks[source] == 1:
                end += 1
            for column in range(max(first, resume), end):
                if _trade(side, terms, truck, survey.by_door[column], door) == IN_DOUBT:
                    return truck * width + column
    return stop


@kernel
def scan_doors(side: PlacedSide, terms: Terms, survey: Survey, start: int, stop: int) -> int:
    """Exchanges of all trucks. Rows and columns are doors."""
    width = len(side.limit)
    for first in range(start // width, stop // width):
        for second in range(max(start - first * width, first + 1), width):
            surveyed = survey.sending_all[first, second] + survey.sending_all[second, first]
            if _exchange(side, terms, first, second, surveyed) == IN_DOUBT:
                return first * width + second
    return stop


@helper
def _trade(side: PlacedSide, terms: Terms, truck: int, partner: int, door: int) -> int:
    """Swap with a partner that is no heavier. With a partner of -1, move to `door`."""
    is_move = partner < 0
    source, target = side.door_of[truck], door if is_move else side.door_of[partner]
    load = side.loads[truck] - (0.0 if is_move else side.loads[partner])
    emptier = side.door_load[source] - load, side.door_trucks[source] - is_move
    fuller = side.door_load[target] + load, side.door_trucks[target] + is_move
    if (source == target) | (load < 0) | (not fits(side, target, fuller)):
        return REFUSED

    change = side.table[truck, target] - side.table[truck, source]
    if not is_move:
        change += side.table[partner, source] - side.table[partner, target]
    verdict = judge(side, terms, source, target, emptier, fuller, change)
    if verdict == TAKEN:
        side.door_of[truck] = target
        if not is_move:
            side.door_of[partner] = source
    return verdict


@helper
def _exchange(side: PlacedSide, terms: Terms, first: int, second: int, surveyed: float) -> int:
    at_first = side.door_load[first], side.door_trucks[first]
    at_second = side.door_load[second], side.door_trucks[second]
    is_trade = max(at_first[1], at_second[1]) < 2
    if is_trade or not (fits(side, first, at_second) and fits(side, second, at_first)):
        return REFUSED
    if surveyed + handling_change(side, terms, first, second, at_second, at_first) >= 0:
        return REFUSED

    change = 0.0
    for truck, door in enumerate(side.door_of):
        if door in (first, second):
            change += side.table[truck, first + second - door] - side.table[truck, door]
    verdict = judge(side, terms, first, second, at_second, at_first, change)
    if verdict == TAKEN:
        for truck, door in enumerate(side.door_of):
            if door in (first, second):
                side.door_of[truck] = first + second - door
    return verdict
