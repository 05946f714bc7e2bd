"""Driving the truck search: a tree for each staffing, shared among the threads."""

import math

import numpy as np

from colgen.assignment.exact.deepening import Deepening, Pace, settle
from colgen.assignment.exact.truck_search.depth_first import FOUND, explore
from colgen.assignment.exact.truck_search.nodes import Network, Path
from colgen.assignment.exact.truck_search.staffings import Staffing, count_staffings, list_staffings
from colgen.dock.numbered import Dock, Placement, Solution
from colgen.dock.side import DockSide
from colgen.dock.symmetry import without_mirror_images
from colgen.run.budget import Budget
from colgen.run.state import Run

SOURCE = "the truck search"

_MOST_DOORS = 5
_MOST_TRUCKS_IN_ALL = 200
_MOST_LANES = 2500
_MOST_STAFFINGS = 2_000_000
_GRID = 256

_WORK_PER_CALL = 1 << 21  # in lanes × pairs of doors: some milliseconds
_PATHS_PER_THREAD = 4  # so that a thread whose tree ends early has another to go on with
_ROUNDING = 1e-13  # relative to the largest sums
_PACE = Pace(growth=8, negligible_work=2000)

Task = tuple[Path, Staffing]


def can_search_trucks(dock: Dock) -> bool:
    return (
        not dock.rules
        and max(dock.transfer.shape) <= _MOST_DOORS
        and sum(dock.flows.shape) <= _MOST_TRUCKS_IN_ALL
        and int(np.count_nonzero(dock.flows)) <= _MOST_LANES
        and count_staffings(dock) <= _MOST_STAFFINGS
    )


def most_patterns(dock: Dock) -> float:
    """At any one door."""
    return max(_count_patterns(side, door) for side in dock.sides for door in range(side.n_doors))


def _count_patterns(side: DockSide, door: int) -> float:
    """Roughly: loads are rounded to a grid."""
    loads = side.loads[side.usable[:, door]]
    sets = np.zeros((side.max_trucks[door] + 1, _GRID + 1))  # by their trucks and load
    sets[0, 0] = 1
    for size in np.round(loads / (side.limit[door] or 1) * _GRID).astype(np.int64):
        sets[1:, size:] += sets[:-1, : _GRID + 1 - size].copy()
    return float(sets.sum())


def search_trucks(run: Run) -> None:
    run.journal.enter("truck search")
    settle(run, lambda run, budget: _Search(run, budget).make_passes())


class _Search:
    def __init__(self, run: Run, budget: Budget):
        self.run, self.budget, self.dock = run, budget, run.dock
        self.halved = without_mirror_images(run.dock)
        self.network = Network.of(run.dock)
        self.n_doors = len(self.network.transfer)
        ceiling = self.dock.cost_ceiling
        self.deepening = Deepening(run, SOURCE, _ROUNDING * self.n_doors * (ceiling or 1), ceiling)
        self.staffings = list_staffings(run.dock, self.deepening.last, budget.checkpoint)

        self.paths = [Path.blank(self.network)]
        path_bytes = sum(array.nbytes for array in self.paths[0])
        budget.reserve(path_bytes)
        n_paths = min(_PATHS_PER_THREAD * run.options.threads, budget.free_memory() // path_bytes)
        self.paths += [Path.blank(self.network) for _ in range(int(n_paths) - 1)]

    def make_passes(self) -> None:
        # Passes below the run's bound prove nothing new, but are quick, and show how work grows.
        start = self.staffings[0].bound if self.staffings else math.inf
        step = (self.deepening.last - start) / 16
        if self.run.best.incumbent is None:
            step = math.inf  # nothing says where the optimum lies, and a deep dive finds a plan
        self.deepening.deepen(self._make_pass, start, step, _PACE)

    def _make_pass(self, threshold: float) -> int:
        """Find the best plan within the threshold, or prove that there is none. Count the nodes."""
        run, network, nodes_before = self.run, self.network, self.run.counters.nodes
        most_nodes = 1 + _WORK_PER_CALL // ((len(network.ends) + 100) * self.n_doors**2)
        waiting = self.staffings[::-1]
        busy: list[Task] = []

        def go_on(task: Task) -> tuple[int, int]:
            return explore(network, task[0], threshold, most_nodes)

        # Work and better plans change hands only between rounds, so that a run repeats exactly.
        while busy := self._hand_out(busy, waiting, threshold):
            outcomes = self.budget.share(go_on, busy)
            for (path, staffing), (outcome, n_nodes) in zip(busy, outcomes, strict=True):
                run.counters.nodes += n_nodes
                if outcome == FOUND:
                    run.best.offer(self._solution(path, staffing))
            threshold = self.deepening.tightened(threshold)
        return run.counters.nodes - nodes_before

    def _hand_out(self, busy: list[Task], waiting: list[Staffing], threshold: float) -> list[Task]:
        """Give each finished path the next staffing, or else a branch of another path."""
        busy = [(path, staffing) for path, staffing in busy if not path.is_finished]
        for path in [path for path in self.paths if path.is_finished]:
            if waiting and waiting[-1].bound <= threshold:
                self._start(path, waiting[-1])
                busy.append((path, waiting.pop()))
                continue
            for other, staffing in busy:
                if path.take_over_from(other, threshold):
                    busy.append((path, staffing))
                    break
        return busy

    def _start(self, path: Path, staffing: Staffing) -> None:
        # Of any other staffing, the mirror image has been left out instead.
        dock = self.halved if staffing.is_symmetric else self.dock
        handling = np.full((sum(dock.flows.shape), self.n_doors), np.inf)
        by_side = np.split(handling, [self.network.n_inbound])
        room, prices = np.zeros((4, self.n_doors)), np.zeros((2, self.n_doors))
        for number, (side, crews) in enumerate(zip(dock.sides, staffing.crews, strict=True)):
            doors = np.flatnonzero(crews)
            rates = side.rates[doors, crews[doors]]
            costs = side.loads[:, None] * rates
            by_side[number][:, doors] = np.where(side.usable[:, doors], costs, np.inf)
            limits = side.crew_limit[doors, crews[doors]]
            room[number, doors] = np.minimum(limits, dock.freight) * (1 + _ROUNDING)
            room[2 + number, doors] = side.max_trucks[doors]
            # The ascent is slow to find that fast doors are worth what they save on the slowest
            # one that is needed.
            order = rates.argsort()
            n_full = np.searchsorted(room[number, doors[order[:-1]]].cumsum(), dock.freight)
            prices[number, doors] = (rates[order[n_full]] - rates).clip(min=0)
        path.start(self.network, handling, room, prices)

    def _solution(self, path: Path, staffing: Staffing) -> Solution:
        doors = np.split(path.door_of[path.depth[0] + 1].copy(), [self.network.n_inbound])
        inbound, outbound = (
            Placement(door_of, crews * (np.bincount(door_of, minlength=len(crews)) > 0))
            for door_of, crews in zip(doors, staffing.crews, strict=True)
        )
        return inbound, outbound
