"""One annealing run, from a random start or from an earlier plan."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from colgen.arrays import Ints
from colgen.assignment.local_search.annealing import anneal
from colgen.assignment.local_search.annealing_data import SharedState, SideState
from colgen.assignment.local_search.draws import N_EXPONENTIALS
from colgen.assignment.local_search.row_annealing import anneal_under_rows
from colgen.assignment.local_search.row_tables import RowTables
from colgen.dock.numbered import Dock, Placement, Solution
from colgen.dock.outliers import capped, without_outliers
from colgen.dock.side import NO_HOME, DockSide

# A run's last rounds cool this much further, to settle trucks far smaller than the rest.
_QUENCH = 1e-4
_QUENCH_SHARE = 0.03
_MOST_DEALT = 7
_WORK_PER_CALL = 2_000_000
_UPDATES_PER_WORK = 32  # the table's are vectorised


class Outcome(NamedTuple):
    """The best plan of a run, and the charges that it ended with."""

    cost: float
    solution: Solution
    wage: float
    move_penalty: float

    @property
    def doors(self) -> list[Ints]:
        return [placement.door_of for placement in self.solution]

    @property
    def crews(self) -> list[Ints]:
        return [placement.crews for placement in self.solution]


class Start(NamedTuple):
    """Where and how a run begins. What is `None` is drawn or estimated."""

    doors: list[Ints] | None = None  # by side and truck
    wage: float | None = None
    temperature_share: float = 1.0  # of the hot temperature
    keeps_fit: bool = False  # whether overfull doors are all but forbidden
    move_penalty: float | None = None
    crews: list[Ints] | None = None  # by side and door; only constraints on crews need them


class Annealer:
    """What all runs on one dock share."""

    def __init__(self, dock: Dock, scale: Dock | None = None):
        """Temperatures and first wages suit the times of `scale`, or else the dock's own."""
        self.dock = dock
        self.hot, self.cold = _temperatures(scale or dock)
        self.first_wage = max(5 * self.hot, _typical_saving(scale or dock))
        self.lanes = [dock.lanes(side) for side in (0, 1)]
        self.transfers = [dock.transfer, np.ascontiguousarray(dock.transfer.T)]
        self.work_per_round = sum(
            side.n_trucks * (40 + side.n_doors) + side.n_doors**2 for side in dock.sides
        )
        self.rows = RowTables(dock) if dock.rows else None
        self.work_per_round += self.rows.work_per_round if self.rows else 0
        # While it is hot, most trucks move, and each of their lanes changes a row of the table.
        self.table_work = len(self.lanes[0][1]) * sum(dock.transfer.shape) // _UPDATES_PER_WORK
        self.shortest_walk = int(np.clip(10 * _WORK_PER_CALL // self.work_per_round, 20, 200))

    @classmethod
    def avoiding_outliers(cls, dock: Dock) -> "Annealer":
        """Its runs are too cold to weigh huge times, and so can still tell the others apart."""
        usual = without_outliers(dock)
        return cls(capped(dock, usual.cost_ceiling), usual)

    def can_start_from(self, doors: list[Ints]) -> bool:
        return all(
            side.usable[np.arange(side.n_trucks), door_of].all()
            for side, door_of in zip(self.dock.sides, doors, strict=True)
        )

    def run(
        self,
        start: Start,
        rounds: int,
        random: np.random.Generator,
        must_stop: Callable[[], bool],
    ) -> Outcome | None:
        """Cool from the start. Return the best plan met, if any fitted."""
        doors = start.doors or [_first_doors(side, random) for side in self.dock.sides]
        inbound, outbound = (self._side_state(side, doors, start.keeps_fit) for side in (0, 1))
        shared = self._shared_state(start, random)
        rows = self.rows.states(start.crews, self.hot) if self.rows else [None, None]
        walk: Callable[..., None] = anneal_under_rows if self.rows else anneal

        hot = max(start.temperature_share * self.hot, self.cold)
        quench = int(rounds * _QUENCH_SHARE)
        per_call = max(1, _WORK_PER_CALL // (self.work_per_round + self.table_work))
        for first, last, count in (
            (hot, self.cold, rounds - quench),
            (self.cold, self.cold * _QUENCH, quench),
        ):
            for done in range(0, count, per_call):
                if must_stop():
                    break
                cooling = (last / first) ** (1 / count)
                temperature, length = first * cooling**done, min(per_call, count - done)
                walk(inbound, outbound, shared, temperature, cooling, length, *rows)

        if shared.best_cost[0] == np.inf:
            return None
        crews = np.split(shared.best_crews, [len(inbound.limit)])
        solution = (
            Placement(inbound.kept_door_of, crews[0]),
            Placement(outbound.kept_door_of, crews[1]),
        )
        return Outcome(
            float(shared.best_cost[0]),
            solution,
            float(shared.wage[0]),
            float(shared.move_penalty[0]),
        )

    def _side_state(self, number: int, doors: list[Ints], keeps_fit: bool) -> SideState:
        side = self.dock.sides[number]
        n_doors = side.n_doors
        lane_start, lane_partner, lane_freight = self.lanes[number]
        # Freight from each truck to each door opposite, and so its cost at each door of its own.
        n_opposite = self.dock.sides[1 - number].n_doors
        trucks = np.repeat(np.arange(side.n_trucks), np.diff(lane_start))
        cells = trucks * n_opposite + doors[1 - number][lane_partner]
        to_doors = np.bincount(cells, lane_freight, side.n_trucks * n_opposite)
        table = np.einsum("to,od->td", to_doors.reshape(-1, n_opposite), self.transfers[1 - number])
        truck_size = float(side.loads.mean()) or 1.0
        least_penalty = (1e9 if keeps_fit else 1e-6) * self.hot / truck_size
        return SideState(
            n_trucks=side.n_trucks,
            loads=np.pad(side.loads, (0, n_doors)),
            limit=side.limit.copy(),
            max_trucks=side.max_trucks.copy(),
            rates=side.rates,
            crew_limit=side.crew_limit.copy(),
            lane_start=lane_start,
            lane_partner=lane_partner,
            lane_freight=lane_freight,
            transfer=self.transfers[number],
            home=np.pad(side.home, (0, n_doors), constant_values=NO_HOME),
            truck_size=truck_size,
            door_of=np.append(doors[number], np.arange(n_doors)),
            table=np.pad(np.where(side.usable, table, np.inf), ((0, n_doors), (0, 0))),
            move_penalty=np.zeros(1),
            tabled_door_of=doors[number].copy(),
            best_door_of=doors[number].copy(),
            kept_door_of=doors[number].copy(),
            door_load=np.zeros(n_doors),
            door_trucks=np.zeros(n_doors, np.int64),
            door_cost=np.zeros(n_doors),
            door_waste=np.zeros(n_doors),
            contents_cost=np.zeros((n_doors, n_doors)),
            exchange=np.zeros((2, n_doors), np.int64),
            dealt=np.zeros(_MOST_DEALT, np.int64),
            least_rate=np.zeros(1),
            penalty=np.full(n_doors, max(least_penalty, 30 * self.hot / truck_size)),
            least_penalty=least_penalty,
        )

    def _shared_state(self, start: Start, random: np.random.Generator) -> SharedState:
        dock = self.dock
        n_doors = sum(dock.transfer.shape)
        counted = dock.workers if dock.workers_can_run_out else 0
        wage = start.wage or self.first_wage
        return SharedState(
            workers=dock.workers,
            # The best plan may be the cheapest only at a wage that hires a few more or fewer.
            hiring_target=dock.workers + int(random.choice([0, 0, 0, -1, 1, -2, 2])),
            least_wage=1e-6 * self.cold,
            wage=np.array([wage if counted else 0.0]),
            max_moves=dock.most_moves,
            move_penalty=np.array(
                [start.move_penalty or 10 * self.hot if dock.limits_moves else 0.0]
            ),
            # A higher penalty would forbid nothing more, and would drown the table in rounding.
            move_penalty_range=np.array([0.01 * self.cold, max(dock.cost_ceiling, 100 * self.hot)]),
            random=random.integers(0, 2**62, 1),
            exponentials=random.exponential(size=N_EXPONENTIALS),
            best_cost=np.array([np.inf]),
            best_crews=np.zeros(n_doors, np.int64),
            crew_costs=np.full((n_doors, max(side.rates.shape[1] for side in dock.sides)), np.inf),
            crew_table=np.zeros((n_doors + 1, counted + 1)),
            crews=np.zeros(n_doors, np.int64),
        )


def _first_doors(side: DockSide, random: np.random.Generator) -> Ints:
    """At home where that can be, and else at random."""
    liking = random.random(side.usable.shape) + (side.home[:, None] == np.arange(side.n_doors))
    doors: Ints = np.where(side.usable, liking, -1).argmax(axis=1)
    return doors


def _typical_saving(dock: Dock) -> float:
    """Roughly what one more worker saves at a door with an even share of the freight."""
    savings = []
    for side in dock.sides:
        finite = np.where(np.isfinite(side.rates), side.rates, np.nan)
        spread = np.nanmax(finite) - np.nanmin(finite)
        savings.append(spread / side.rates.shape[1] * dock.freight / side.n_doors)
    return float(np.mean(savings))


def _temperatures(dock: Dock) -> tuple[float, float]:
    """Where trucks begin to cluster, and where little moves any more."""
    t, lanes = dock.transfer, dock.flows[dock.flows > 0]
    # Terms that belong to one door alone do not make trucks attract each other.
    interaction = t - t.mean(axis=0) - t.mean(axis=1)[:, None] + t.mean()
    hot = 0.3 * np.sqrt((lanes**2).sum() / max(dock.flows.shape)) * interaction.std()
    own_terms = dock.freight / max(dock.flows.shape) * (t.mean(axis=0).std() + t.mean(axis=1).std())
    hot = float(max(hot, 0.02 * own_terms, 0.2 * _typical_saving(dock))) or 1.0
    return hot, 0.05 * hot
