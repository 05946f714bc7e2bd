"""Depth-first branch-and-bound over a day's crews, doors and order, propagating at every node.

A choice is a door's crew, a job's door, or the next job at a door that no more jobs can join.
The search takes the choice that promises the fewest children that survive, going by the last few
times. It starts again now and then, so that what it has learnt reaches the top of the tree.
"""

import math
from collections.abc import Iterator

import numpy as np

from colgen.arrays import Ints
from colgen.dock.day import Schedule, extra_cost_at
from colgen.dock.numbered import Dock
from colgen.dock.symmetry import without_mirror_images
from colgen.run.state import Run
from colgen.scheduling.propagation.node import UNDECIDED, UNRANKED, Node
from colgen.scheduling.propagation.propagator import Propagator

SOURCE = "the search over doors and order"

_DEEPEST = 500  # choices on one path, each a frame of Python's stack
_FIRST_NODES = 300
_GROWTH = 10  # of the nodes from one start to the next
_LEARNING = 0.1


def can_search_day(dock: Dock) -> bool:
    return 2 * sum(dock.flows.shape) + sum(dock.transfer.shape) <= _DEEPEST


class _Restart(Exception):
    pass


class DaySearch:
    """Choices are numbered: crews by door, then doors by job, then next jobs by door."""

    def __init__(self, propagator: Propagator):
        self._propagator, self._summary = propagator, propagator.summary
        self._dock, self._day = propagator.dock, propagator.day
        self._n_jobs, self._n_doors = self._day.usable.shape
        self._crew_sizes = np.arange(self._day.rates.shape[2])
        self._kinds = self._door_kinds()
        self._survival = np.ones(2 * self._n_doors + self._n_jobs)  # by choice
        self._nodes_per_start = self._nodes_left = _FIRST_NODES

    def search(self, run: Run) -> None:
        run.journal.enter("day search")
        while not run.bound.is_settled:
            self._nodes_left = self._nodes_per_start
            try:
                self._explore(run, self._root(), 0.0)
                run.bound.prove(run.best.objective, SOURCE, by_search=True)
            except _Restart:
                self._nodes_per_start *= _GROWTH

    def _root(self) -> Node:
        node, dock = self._propagator.root(), self._dock
        if not dock.has_time_limits:  # with setups, those may tell like doors apart
            permitted = without_mirror_images(dock).sides[0].permitted
            node.may_use[: len(permitted), : permitted.shape[1]] &= permitted
        return node

    def _explore(self, run: Run, node: Node, extra: float) -> bool:
        """Return whether the node survived propagation. The rules add at least `extra` to it."""
        run.clock.checkpoint()
        run.counters.nodes += 1
        self._nodes_left -= 1
        if self._nodes_left < 0:
            raise _Restart
        if not self._propagator.propagate(node, run.best.cutoff, extra):
            return False

        crews = self._crew_sizes[-1] - node.may_have[:, ::-1].argmax(axis=1)  # the largest
        n_crews, idle = node.may_have.sum(axis=1), self._day.workers - crews.sum()
        if self._dock.rules:
            n_crews *= self._summary.n_members > 0
            extra = self._extra_cost(crews, n_crews)
        elif idle >= 0:
            n_crews[:] = 1  # every door can have its fastest
            if self._could_hire(crews, idle):
                return False
        if extra == math.inf:
            return False

        sizes = np.concatenate([n_crews, self._summary.n_doors, self._n_to_rank(node)])
        if sizes.max() <= 1:
            order = node.rank.argsort(kind="stable")
            run.best.offer_schedule(Schedule(self._summary.door_of.copy(), crews, order))
            return True
        choice = int(np.where(sizes > 1, self._survival * sizes, np.inf).argmin())
        survivors = 0.1  # so that of two choices that always fail, the smaller is taken
        for child in list(self._children(node, choice)):
            survivors += self._explore(run, child, extra)
        self._survival[choice] += _LEARNING * (survivors / sizes[choice] - self._survival[choice])
        return True

    def _could_hire(self, crews: Ints, idle: int) -> bool:
        """Then each of the node's plans is matched by one with a faster crew, in another node."""
        added = self._crew_sizes - crews[:, None]
        return bool((self._propagator.useful_crews & (added > 0) & (added <= idle)).any())

    def _extra_cost(self, crews: Ints, n_crews: Ints) -> float:
        """At the doors whose crews and jobs are decided."""
        summary = self._summary
        doors = np.flatnonzero((n_crews == 1) & (summary.n_candidates == 0)).tolist()
        return sum(extra_cost_at(self._dock, d, int(crews[d]), summary.door_of) for d in doors)

    def _n_to_rank(self, node: Node) -> Ints:
        doors = self._summary.door_of[node.rank == UNRANKED]
        counts = np.bincount(doors[doors != UNDECIDED], minlength=self._n_doors)
        return np.where(self._summary.n_candidates == 0, counts, 0)

    def _children(self, node: Node, choice: int) -> Iterator[Node]:
        if (door := choice) < self._n_doors:
            for crew in np.flatnonzero(node.may_have[door])[::-1]:
                child = node.copy()
                child.may_have[door] = self._crew_sizes == crew
                yield child
        elif (job := choice - self._n_doors) < self._n_jobs:
            for door in self._unlike_doors(node, job):
                child = node.copy()
                child.may_use[job] = np.arange(self._n_doors) == door
                yield child
        else:
            is_here = self._summary.door_of == choice - self._n_doors - self._n_jobs
            waiting = np.flatnonzero(is_here & (node.rank == UNRANKED))
            for job in waiting[node.earliest_end[waiting].argsort(kind="stable")]:
                child = node.copy()
                child.rank[job] = is_here.sum() - len(waiting)
                yield child

    def _unlike_doors(self, node: Node, job: int) -> list[int]:
        """Of the doors that nothing in the node tells apart, one will do."""
        doors: dict[object, int] = {}
        for door in np.flatnonzero(node.may_use[job]).tolist():
            state = node.may_use[:, door].tobytes(), node.may_have[door].tobytes()
            doors.setdefault((self._kinds[door], state), door)
        return list(doors.values())

    def _door_kinds(self) -> Ints:
        day = self._day
        if self._dock.rules or self._dock.limits_moves:  # either may tell any two doors apart
            return np.arange(self._n_doors)
        limits = day.capacity, day.max_time, day.max_jobs
        fields = np.column_stack([*limits, day.least_rates, day.transfer])
        return np.unique(fields, axis=0, return_inverse=True)[1].ravel()
