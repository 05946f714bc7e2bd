"""The arrays that a day's annealing works on."""

from typing import NamedTuple

from colgen.arrays import Floats, Floats2D, Ints, Ints2D

NOBODY = -1
STALE = -1.0

# What is counted at each door, and summed over all.
EXTRA, PENALTIES, STEERING, TARDINESS, FAULTS, MOVES = range(6)
N_SUMS = 6
# These two are only kept by door.
OVERLOAD, MAXIMUM = 6, 7
N_SCORES = 8

# The limits that no one job or door has.
ON_WORKERS, ON_MOVES, ON_TOTAL, ON_TARDINESS = range(4)
N_LIMITS = 4

# What has happened to a door in the move that is being tried.
UNTOUCHED, SHIFTED, ALTERED = range(3)


class Queues(NamedTuple):
    """A plan with its times. A run has two: a move is tried on one, and copied or copied back.

    Each door's queue is a linked list. It starts at the door's own node, n_jobs + door.
    """

    after: Ints  # by node
    door_of: Ints  # by job
    end: Floats
    allowed_end: Floats  # the earliest that its arrival and its freight allow, or STALE
    crew: Ints  # by door
    extra: Floats  # what the rules say of it
    scores: Floats2D  # [door, score]
    sums: Floats
    total: Floats  # one number: handling and transfer
    hired: Ints  # one number


class AnnealingState(NamedTuple):
    """The state of one annealing run."""

    minimises_total: bool
    minimises_maximum: bool  # with neither, it is the sum of the tardiness
    rules: int  # the address of a callback from a door to its extra cost, or 0
    duration: float  # a typical job's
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
    band: Floats  # jobs are steered if their lateness is within this of the maximum
    steered_from: Floats

    urgency: Floats  # by job: the weight of its steering
    job_penalties: Floats  # for each unit of time that it is late
    door_penalties: Floats
    other_penalties: Floats

    touched: Ints  # the doors that the move has touched; the last element is their number
    touch: Ints  # by door
    ready: Floats  # these two are work space, by arc
    freight: Floats

    best_cost: Floats  # one number
    best_door_of: Ints
    best_crews: Ints
    best_order: Ints
