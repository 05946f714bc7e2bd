"""One annealing run on a day."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from colgen.arrays import Floats, Ints2D
from colgen.assignment.local_search.draws import N_EXPONENTIALS
from colgen.dock.day import Day, Schedule, extra_cost_at
from colgen.dock.numbered import Dock
from colgen.model.objectives import TOTAL
from colgen.native.callback import Callback
from colgen.scheduling.annealing.metropolis import LEAST_PENALTY, anneal_day
from colgen.scheduling.annealing.queues import (
    N_LIMITS,
    N_SCORES,
    N_SUMS,
    NOBODY,
    AnnealingState,
    Queues,
)

_MOVES_PER_JOB = 2  # in a round
# These three are shares of a typical job's time at its door, at the start and the end of a run.
_TEMPERATURES_FOR_TOTAL = (0.4, 0.02)
_TEMPERATURES_FOR_ENDS = (0.07, 0.004)
_BANDS = (0.2, 0.04)


class DayOutcome(NamedTuple):
    cost: float
    schedule: Schedule


class DayAnnealer:
    """What all annealing runs on one day share."""

    def __init__(self, dock: Dock, day: Day):
        self.dock, self.day = dock, day
        load = float(day.loads.mean()) or 1.0
        handling = load * float(np.median(day.rates[day.rates < np.inf]))
        self.duration = (
            float(day.setup.mean()) + handling or load * float(dock.transfer.mean()) or 1.0
        )
        self.time_per_load = self.duration / load
        self.neighbours = _neighbours(dock)

    def anneal(
        self,
        start: Schedule,
        temperature_share: float,
        rounds: int,
        random: np.random.Generator,
        must_stop: Callable[[], bool],
    ) -> DayOutcome | None:
        """Cool from this share of the hot temperature. Return the best plan met, if any."""
        trial, kept = _queues(start), _queues(start)
        rules = Callback(
            lambda door: extra_cost_at(self.dock, door, int(trial.crew[door]), trial.door_of)
        )
        state = self._new_state(
            temperature_share, rounds, random, rules.address if self.dock.rules else 0
        )
        # The first slice is always taken, so that a start that is a plan is never lost.
        while not state.step[0] or (state.step[0] < state.n_steps and not must_stop()):
            anneal_day(self.day, state, trial, kept)
            rules.raise_any_error()
        if state.best_cost[0] == np.inf:
            return None
        best = Schedule(state.best_door_of, state.best_crews, state.best_order)
        return DayOutcome(float(state.best_cost[0]), best)

    def _cooling(self, shares: tuple[float, float], temperature_share: float) -> Floats:
        return np.multiply(
            self.duration, [max(temperature_share * shares[0], shares[1]), shares[1]]
        )

    def _new_state(
        self, temperature_share: float, rounds: int, random: np.random.Generator, rules: int
    ) -> AnnealingState:
        n_jobs, n_doors = self.day.usable.shape
        is_total, is_maximum = self.dock.objective is TOTAL, self.dock.objective.is_maximum
        round_length = _MOVES_PER_JOB * n_jobs
        return AnnealingState(
            minimises_total=is_total,
            minimises_maximum=is_maximum,
            rules=rules,
            duration=self.duration,
            time_per_load=self.time_per_load,
            neighbours=self.neighbours,
            exponentials=random.exponential(size=N_EXPONENTIALS),
            round_length=round_length,
            n_steps=rounds * round_length,
            temperatures=self._cooling(
                _TEMPERATURES_FOR_TOTAL if is_total else _TEMPERATURES_FOR_ENDS, temperature_share
            ),
            bands=self._cooling(_BANDS, temperature_share),
            step=np.zeros(1, np.int64),
            effort=np.zeros(1, np.int64),
            random=random.integers(0, 2**62, 1),
            temperature=np.zeros(1),
            band=np.zeros(1),
            steered_from=np.full(1, np.inf if is_total or is_maximum else 0.0),
            urgency=np.ones(n_jobs),
            job_penalties=np.full(n_jobs, LEAST_PENALTY),
            door_penalties=np.full(n_doors, LEAST_PENALTY),
            other_penalties=np.full(N_LIMITS, LEAST_PENALTY),
            touched=np.zeros(n_doors + 1, np.int64),
            touch=np.zeros(n_doors, np.int64),
            ready=np.zeros(n_jobs),
            freight=np.zeros(n_jobs),
            best_cost=np.full(1, np.inf),
            best_door_of=np.zeros(n_jobs, np.int64),
            best_crews=np.zeros(n_doors, np.int64),
            best_order=np.zeros(n_jobs, np.int64),
        )


def _queues(schedule: Schedule) -> Queues:
    n_jobs, n_doors = len(schedule.door_of), len(schedule.crews)
    order = schedule.order[schedule.door_of[schedule.order].argsort(kind="stable")]
    doors = schedule.door_of[order]
    is_first = np.append(True, doors[1:] != doors[:-1])
    after = np.full(n_jobs + n_doors, NOBODY)
    after[np.where(is_first, n_jobs + doors, np.roll(order, 1))] = order
    crews = schedule.crews * (after[n_jobs:] != NOBODY)
    return Queues(
        after=after,
        door_of=schedule.door_of.copy(),
        end=np.zeros(n_jobs),
        allowed_end=np.zeros(n_jobs),
        crew=crews,
        extra=np.zeros(n_doors),
        scores=np.zeros((n_doors, N_SCORES)),
        sums=np.zeros(N_SUMS),
        total=np.zeros(1),
        hired=np.array([crews.sum()]),
    )


def _neighbours(dock: Dock) -> Ints2D:
    n_inbound, n_outbound = dock.transfer.shape
    table = np.zeros((n_inbound + n_outbound, max(n_inbound, n_outbound)), np.int64)
    for first, rows in ((0, dock.transfer), (n_inbound, dock.transfer.T)):
        squares = (rows**2).sum(axis=1)
        distances = squares[:, None] + squares - 2 * rows @ rows.T
        np.fill_diagonal(distances, -np.inf)
        table[first : first + len(rows), : len(rows)] = first + distances.argsort(kind="stable")
    return table
