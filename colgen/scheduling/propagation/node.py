"""What is still possible on a day, and what the propagation works out from that."""

from typing import NamedTuple

import numpy as np

from colgen.arrays import Bools2D, Floats, Floats2D, Ints, Ints2D
from colgen.dock.day import Day

UNDECIDED = -1
UNRANKED = 1 << 30
# Whatever holds for starts holds for ends too, with time running backwards.
FORWARDS, BACKWARDS = 0, 1


class Node(NamedTuple):
    may_use: Bools2D  # [job, door]
    may_have: Bools2D  # [door, crew]; a door with no job may have any, and only it may have 0
    rank: Ints  # by job: its place at its door. Those that are UNRANKED come later.
    earliest_start: Floats
    earliest_end: Floats
    latest_end: Floats

    def copy(self) -> "Node":
        return Node._make([array.copy() for array in self])


class Summary(NamedTuple):
    """Taken of a node before each pass. What the pass then removes, it still allows."""

    fastest: Floats  # these are by door: its least rate, and its most
    slowest: Floats
    load: Floats  # of the jobs that are sure to be there
    setups: Floats
    n_members: Ints
    member_start: Ints
    members: Ints2D  # [direction]: those jobs, door by door, in the order of their `opens`
    n_candidates: Ints  # the jobs that may yet join them

    door_of: Ints  # these are by job
    n_doors: Ints
    rate: Floats  # the least
    duration: Floats
    nearest: Floats2D  # [job, door opposite]: the least transfer time between them
    nearest_of_all: Floats  # by door: the same, for a job that may use any door
    # [direction, job]: it holds its door for `duration` somewhere between these two.
    opens: Floats2D
    closes: Floats2D

    changes: Ints  # one number: what the pass has narrowed
    costs: Floats2D  # the rest is work space
    floats: Floats2D
    ints: Ints2D

    @classmethod
    def blank(cls, day: Day) -> "Summary":
        n_jobs, n_doors = day.usable.shape
        is_inbound = np.arange(n_doors) < day.n_inbound_doors
        opposite = np.where(is_inbound[:, None] != is_inbound, day.transfer, np.inf)
        longest = max(n_jobs, n_doors, day.rates.shape[2]) + 1
        return cls(
            fastest=np.zeros(n_doors),
            slowest=np.zeros(n_doors),
            load=np.zeros(n_doors),
            setups=np.zeros(n_doors),
            n_members=np.zeros(n_doors, np.int64),
            member_start=np.zeros(n_doors + 1, np.int64),
            members=np.zeros((2, n_jobs), np.int64),
            n_candidates=np.zeros(n_doors, np.int64),
            door_of=np.zeros(n_jobs, np.int64),
            n_doors=np.zeros(n_jobs, np.int64),
            rate=np.zeros(n_jobs),
            duration=np.zeros(n_jobs),
            nearest=np.zeros((n_jobs, n_doors)),
            nearest_of_all=opposite.min(axis=0),
            opens=np.zeros((2, n_jobs)),
            closes=np.zeros((2, n_jobs)),
            changes=np.zeros(1, np.int64),
            costs=np.zeros((n_jobs, n_doors)),
            floats=np.zeros((5, longest)),
            ints=np.zeros((2, longest), np.int64),
        )
