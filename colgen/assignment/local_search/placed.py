"""The arrays that the polish works on, and what new contents would cost two doors.

If a neighbour gains with the workers that its two doors have, or that are idle, it is taken at
once. Otherwise it may still gain by staffing all doors anew, which takes long to find out. But the
other doors can give up workers no more cheaply than all the present doors can, and that cost is
known. It rules out nearly every neighbour, and the rest are left in doubt.
"""

from typing import NamedTuple

import numpy as np

from colgen.arrays import Floats, Floats2D, Ints
from colgen.dock.side import DockSide
from colgen.native import helper

Contents = tuple[float, int]  # a door's load and number of trucks
REFUSED, TAKEN, IN_DOUBT = range(3)


class PlacedSide(NamedTuple):
    """One side's data, and where its trucks and crews stand."""

    loads: Floats  # by truck
    limit: Floats  # by door
    max_trucks: Ints  # by door
    rates: Floats2D  # [door, crew]
    crew_limit: Floats2D

    door_of: Ints  # by truck
    table: Floats2D  # [truck, door]: its transfer cost there; infinite where barred
    door_load: Floats
    door_trucks: Ints
    crews: Ints  # by door
    door_cost: Floats  # handling, and what the rules add


class Terms(NamedTuple):
    """What a neighbour is judged by."""

    hiring_cost: Floats  # as in `CrewChoice`
    idle: Ints  # one number: the workers at no door
    least_gain: float
    takes_gains: bool  # false under rules, constraints or a limit on moves, which Python sees
    stops_in_doubt: bool  # false to refuse what cannot be taken at once


def placed(side: DockSide, door_of: Ints) -> PlacedSide:
    """Its table and its sums by door are still to be filled in."""
    return PlacedSide(
        loads=side.loads,
        limit=side.limit,
        max_trucks=side.max_trucks,
        rates=side.rates,
        crew_limit=side.crew_limit,
        door_of=door_of.astype(np.int64),
        table=np.zeros((side.n_trucks, side.n_doors)),
        door_load=np.zeros(side.n_doors),
        door_trucks=np.zeros(side.n_doors, np.int64),
        crews=np.zeros(side.n_doors, np.int64),
        door_cost=np.zeros(side.n_doors),
    )


@helper
def fits(side: PlacedSide, door: int, contents: Contents) -> bool:
    return bool((contents[0] <= side.limit[door]) & (contents[1] <= side.max_trucks[door]))


@helper
def judge(
    side: PlacedSide,
    terms: Terms,
    first: int,
    second: int,
    at_first: Contents,
    at_second: Contents,
    transfer_change: float,
) -> int:
    """Weigh new contents for two doors. If they are taken, only the trucks remain to be moved."""
    to_beat = -terms.least_gain - transfer_change
    if handling_change(side, terms, first, second, at_first, at_second) >= to_beat:
        return REFUSED

    had = side.crews[first] + side.crews[second]
    least, crews = np.inf, (0, 0)
    for crew in _crew_sizes(side, at_first):
        for other in _crew_sizes(side, at_second):
            cost = _handling(side, first, at_first, crew) + _handling(
                side, second, at_second, other
            )
            if cost < least and crew + other <= had + terms.idle[0]:
                least, crews = cost, (crew, other)
    if terms.takes_gains and least - side.door_cost[first] - side.door_cost[second] < to_beat:
        terms.idle[0] += had - crews[0] - crews[1]
        _fill(side, first, at_first, crews[0])
        _fill(side, second, at_second, crews[1])
        return TAKEN
    return IN_DOUBT if terms.stops_in_doubt else REFUSED


@helper
def handling_change(
    side: PlacedSide,
    terms: Terms,
    first: int,
    second: int,
    at_first: Contents,
    at_second: Contents,
) -> float:
    """A lower bound, if two doors get these contents and all doors are staffed anew."""
    none_hired = len(terms.hiring_cost) // 2 - side.crews[first] - side.crews[second]
    least = np.inf
    for crew in _crew_sizes(side, at_first):
        own = _handling(side, first, at_first, crew)
        for other in _crew_sizes(side, at_second):
            cost = own + _handling(side, second, at_second, other)
            cost += terms.hiring_cost[none_hired + crew + other]
            least = cost if cost < least else least
    return float(least - side.door_cost[first] - side.door_cost[second])


@helper
def _crew_sizes(side: PlacedSide, contents: Contents) -> range:
    return range(1, side.rates.shape[1]) if contents[1] else range(1)


@helper
def _handling(side: PlacedSide, door: int, contents: Contents, crew: int) -> float:
    if crew == 0:
        return 0.0
    load = max(contents[0], 0.0)  # rounding may have left less than nothing
    return float(load * side.rates[door, crew]) if load <= side.crew_limit[door, crew] else np.inf


@helper
def _fill(side: PlacedSide, door: int, contents: Contents, crew: int) -> None:
    side.door_load[door], side.door_trucks[door] = contents
    side.crews[door], side.door_cost[door] = crew, _handling(side, door, contents, crew)
