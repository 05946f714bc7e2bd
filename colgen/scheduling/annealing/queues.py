"""The arrays that a day's annealing works on."""

from typing import NamedTuple

from colgen.arrays import Floats, Floats2D, Ints, Ints2D

NOBODY = -1
STALE = -1.0

# What is counted at each door, and summed over all.
EXTRA, FINES, STEERING, FAULTS, MOVES = range(5)
N_SUMS = 5
# These two are only kept by door.
OVERLOAD, PEAK = 5, 6
N_SCORES = 7

# The limits that no one truck or door has.
ON_WORKERS, ON_MOVES, ON_TOTAL = range(3)

# What has happened to a door in the move that is being tried.
UNTOUCHED, SHIFTED, ALTERED = range(3)


class Queues(NamedTuple):
    """A plan with its times. A walk has two: a move is tried on one, and copied or copied back.

    Each door's queue is a linked list. It starts at the door's own node, n_trucks + door.
    """

    after: Ints  # by node
    door_of: Ints  # by truck
    end: Floats
    allowed_end: Floats  # the earliest that its arrival and its freight allow, or STALE
    crew: Ints  # by door
    extra: Floats  # what the rules say of it
    scores: Floats2D  # [door, score]
    sums: Floats
    total: Floats  # one number: handling and transfer
    hired: Ints  # one number


class DayWalk(NamedTuple):
    minimises_total: bool
    rules: int  # the address of a callback from a door to its extra cost, or 0
    duration: float  # a typical truck's
    time_per_load: float
    neighbours: Ints2D  # [door]: those of its side, the most alike first
    exponentials: Floats
    round_length: int
    n_steps: int
    temperatures: Floats  # the first and the last
    bands: Floats  # likewise

    step: Ints  # these are one number each
    effort: Ints
    random: Ints
    temperature: Floats
    band: Floats  # trucks are steered if they pass their marks by nearly the most: within this
    steered_from: Floats

    urgency: Floats  # by truck: the weight of its steering
    truck_fines: Floats  # for each unit of time that it is late
    door_fines: Floats
    other_fines: Floats

    touched: Ints  # the doors that the move has touched; the last element is their number
    touch: Ints  # by door
    ready: Floats  # these two are work space, by lane
    freight: Floats

    best_cost: Floats  # one number
    best_door_of: Ints
    best_crews: Ints
    best_order: Ints
