"""An instance as the solvers see it: arrays, indexed by number, without the closed doors."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import attrs
import numpy as np

from colgen.arrays import Bools2D, Floats, Floats2D, Ints
from colgen.dock.rule_costs import RuleCosts, mask_of
from colgen.problem.checking import CAPACITY_MARGIN
from colgen.problem.instance import SIDE_NAMES, Instance, Side
from colgen.problem.plan import DoorPlan, Plan
from colgen.problem.rules import Rule
from colgen.problem.ties import Ties

NO_HOME = -1
_UNTIED = Ties()


class Placement(NamedTuple):
    """One side of a plan, by number."""

    door_of: Ints  # by truck
    crews: Ints  # by door; 0 where there is no truck

    @classmethod
    def blank(cls, side: "DockSide") -> "Placement":
        return cls(np.zeros(side.n_trucks, np.int64), np.zeros(side.n_doors, np.int64))


Solution = tuple[Placement, Placement]


@attrs.frozen(eq=False)
class DockSide:
    loads: Floats  # by truck
    doors: Ints  # each door's position in the instance
    # [door, crew]: the most load, within the door's time too. It is the side's whole load where
    # there is no limit, and −infinity for a crew that the door cannot have.
    crew_capacity: Floats2D
    max_trucks: Ints  # by door
    permitted: Bools2D  # [truck, door], as the instance and any kept plan say
    rates: Floats2D  # [door, crew]; infinite for a crew that the door cannot have, such as 0
    home: Ints  # by truck: its door in the baseline, where moves are limited

    @property
    def n_trucks(self) -> int:
        return len(self.loads)

    @property
    def n_doors(self) -> int:
        return len(self.doors)

    @cached_property
    def capacity(self) -> Floats:
        """By door, with its fastest crew."""
        return np.asarray(self.crew_capacity.max(axis=1))

    @cached_property
    def limit(self) -> Floats:
        """The largest load that fits each door."""
        return self.capacity * CAPACITY_MARGIN

    @cached_property
    def crew_limit(self) -> Floats2D:
        """[door, crew]: the largest load that fits."""
        return self.crew_capacity * CAPACITY_MARGIN

    @cached_property
    def room_depends_on_crew(self) -> bool:
        return bool(((self.crew_limit < self.limit[:, None]) & (self.rates < np.inf)).any())

    @cached_property
    def usable(self) -> Bools2D:
        """[truck, door]: whether the truck could stand there if it were alone."""
        return self.permitted & (self.loads[:, None] <= self.limit) & (self.max_trucks > 0)

    @property
    def door_fields(self) -> tuple[Floats2D, Ints, Floats2D, Bools2D]:
        """By door: all but the transfer times that can tell it from another."""
        return self.crew_capacity, self.max_trucks, self.rates, self.permitted.T

    def crews_at(self, door: int) -> list[int]:
        return [int(crew) for crew in np.flatnonzero(np.isfinite(self.rates[door]))]

    def crews_for(self, door: int, load: float) -> list[int]:
        """Those that are done with this load in time."""
        return [crew for crew, most in enumerate(self.crew_limit[door].tolist()) if load <= most]

    def least(self, by_door: Floats) -> Floats:
        """By truck: the least of these at any door that it can use."""
        return np.asarray(np.where(self.usable, by_door, np.inf).min(axis=1))

    def door_loads(self, door_of: Ints) -> Floats:
        return np.bincount(door_of, self.loads, self.n_doors).astype(np.float64)

    def moves(self, door_of: Ints) -> int:
        return int(np.count_nonzero((self.home != NO_HOME) & (self.home != door_of)))

    def reordered(self, order: Ints) -> "DockSide":
        return DockSide(
            loads=self.loads,
            doors=self.doors[order],
            crew_capacity=self.crew_capacity[order],
            max_trucks=self.max_trucks[order],
            permitted=np.ascontiguousarray(self.permitted[:, order]),
            rates=self.rates[order],
            home=np.append(order.argsort(), NO_HOME)[self.home],
        )


@attrs.frozen(eq=False)
class Dock:
    instance: Instance
    sides: tuple[DockSide, DockSide]
    flows: Floats2D
    transfer: Floats2D
    workers: int
    rules: tuple[Rule, ...]
    ties: Ties
    # The most trucks that may leave their homes, besides those whose home is closed. `None` if the
    # limit rules out no plan, or keeps every truck at home, which `permitted` then says.
    spare_moves: int | None
    objective: str = "total"
    # For choosing among equal plans: the objective that they tie in, and the most that it may be.
    tied_in: tuple[str, float] | None = None

    @classmethod
    def of(
        cls,
        instance: Instance,
        rules: tuple[Rule, ...] = (),
        ties: Ties = _UNTIED,
        objective: str = "total",
    ) -> "Dock":
        sides = [_dock_side(instance, number, ties) for number in (0, 1)]
        spare_moves = None
        if ties.max_moves is not None:
            n_homes = sum(int((side.home != NO_HOME).sum()) for side in sides)
            spare_moves = ties.max_moves - (len(ties.homes) - n_homes)
            if spare_moves == 0:
                sides, spare_moves = list(map(_held_at_home, sides)), None
            elif spare_moves >= n_homes:
                spare_moves = None
        inbound, outbound = sides
        return cls(
            instance=instance,
            sides=(inbound, outbound),
            flows=instance.flows.copy(),
            transfer=instance.transfer[np.ix_(inbound.doors, outbound.doors)],
            workers=instance.worker_total,
            rules=rules,
            ties=ties,
            spare_moves=spare_moves,
            objective=objective,
        )

    def reordered(self, inbound: Ints, outbound: Ints) -> "Dock":
        """The same dock, with its doors numbered in the given orders."""
        return attrs.evolve(
            self,
            sides=(self.sides[0].reordered(inbound), self.sides[1].reordered(outbound)),
            transfer=self.transfer[np.ix_(inbound, outbound)],
        )

    @cached_property
    def is_timed(self) -> bool:
        """Whether the order at a door matters."""
        return self.objective != "total" or self.tied_in is not None or self.instance.has_clock

    @property
    def has_limits(self) -> bool:
        """Whether anything but time keeps all trucks of a side from one door."""
        return (
            self.limits_moves
            or bool(self.rules)
            or any(
                (side.crew_limit[side.rates < np.inf] < self.freight).any()
                or (side.max_trucks < side.n_trucks).any()
                or not side.permitted.all()
                for side in self.sides
            )
        )

    @property
    def has_time_limits(self) -> bool:
        doors = self.instance.inbound.doors + self.instance.outbound.doors
        return any(door.max_time is not None for door in doors)

    @property
    def limits_moves(self) -> bool:
        return self.spare_moves is not None

    @property
    def most_moves(self) -> int:
        """For kernels: a number, even without a limit."""
        return sum(self.flows.shape) if self.spare_moves is None else self.spare_moves

    def allows_moves(self, doors: Sequence[Ints]) -> bool:
        """`doors` is by side and truck."""
        return self.spare_moves is None or (
            self.sides[0].moves(doors[0]) + self.sides[1].moves(doors[1]) <= self.spare_moves
        )

    def flows_from(self, side: int) -> Floats2D:
        """The flows, with a row per truck of `side`."""
        return np.ascontiguousarray(self.flows.T) if side else self.flows

    def lanes(self, side: int) -> tuple[Ints, Ints, Floats]:
        """Where each truck's lanes start, and each lane's partner and freight."""
        flows = self.flows_from(side)
        trucks, partners = np.nonzero(flows)
        starts = np.searchsorted(trucks, np.arange(len(flows) + 1))
        return starts, partners.copy(), flows[trucks, partners]

    @cached_property
    def rule_costs(self) -> RuleCosts:
        doors, loads = zip(*((side.doors, side.loads) for side in self.sides), strict=True)
        return RuleCosts(self.instance, self.rules, doors, loads)

    @property
    def n_routes(self) -> int:
        """The size of any LP for this dock: a variable per inbound truck and pair of doors."""
        return len(self.flows) * self.transfer.size

    @property
    def most_trucks(self) -> int:
        return max(side.n_trucks for side in self.sides)

    @property
    def placement_bits(self) -> list[float]:
        """By side: log₂ of the number of ways to give each truck a door."""
        return [float(np.log2(side.usable.sum(axis=1)).sum()) for side in self.sides]

    @cached_property
    def freight(self) -> float:
        return float(self.flows.sum())

    @cached_property
    def has_whole_costs(self) -> bool:
        """Whether every plan's objective is a whole number."""
        tables = [self.flows, self.transfer, self.sides[0].rates, self.sides[1].rates]
        if self.objective != "total":
            tables += truck_times(self.instance)
        elif self.rules:
            return False
        return all(np.array_equal(table, np.round(table)) for table in tables)

    @cached_property
    def workers_can_run_out(self) -> bool:
        return self.useful_workers > self.workers

    @cached_property
    def useful_workers(self) -> int:
        """Enough to give every door its fastest crew, or any crew if a rule may prefer one."""
        if self.rules:
            return sum(
                side.crews_at(door)[-1] for side in self.sides for door in range(side.n_doors)
            )
        return sum(int(side.rates.argmin(axis=1).sum()) for side in self.sides)

    @cached_property
    def cost_ceiling(self) -> float:
        """No plan costs more than this, the door rules aside."""
        slowest = sum(side.rates[np.isfinite(side.rates)].max(initial=0) for side in self.sides)
        return float(self.freight * (slowest + self.transfer.max(initial=0)))

    def extra_cost(self, solution: Solution) -> float:
        """By the door rules."""
        return sum(
            self.rule_costs.extra(number, door, crew, mask_of(np.flatnonzero(door_of == door)))
            for number, (door_of, crews) in enumerate(solution)
            for door, crew in enumerate(crews.tolist())
        )

    def plan(self, solution: Solution, orders: Sequence[Ints] | None = None) -> Plan:
        """The solution by name. `orders` lists each side's trucks in an order that doors keep."""
        sides = []
        for number, (door_of, crews) in enumerate(solution):
            named, positions = getattr(self.instance, SIDE_NAMES[number]), self.sides[number].doors
            queues: dict[int, list[str]] = {}
            for truck in orders[number] if orders else range(len(door_of)):
                queues.setdefault(int(door_of[truck]), []).append(named.trucks[truck].name)
            sides.append(
                [
                    DoorPlan(named.doors[positions[door]].name, int(crews[door]), queues[door])
                    for door in sorted(queues, key=positions.__getitem__)
                ]
            )
        return Plan(*sides)

    def solution(self, plan: Plan) -> Solution | None:
        """A plan that places every truck, by number; `None` if it uses a closed door."""
        inbound, outbound = placements = [Placement.blank(side) for side in self.sides]
        for label, side, (door_of, crews) in zip(SIDE_NAMES, self.sides, placements, strict=True):
            named = getattr(self.instance, label)
            doors = {named.doors[position].name: door for door, position in enumerate(side.doors)}
            trucks = {truck.name: number for number, truck in enumerate(named.trucks)}
            for entry in getattr(plan, label):
                if entry.trucks and entry.door not in doors:
                    return None
                for truck in entry.trucks:
                    door_of[trucks[truck]] = doors[entry.door]
                    crews[doors[entry.door]] = entry.workers
        return inbound, outbound


def truck_times(instance: Instance) -> tuple[Floats, Floats, Floats]:
    """Arrivals, setups and due times, by truck, with the inbound ones first."""
    arrivals, setups, dues = zip(
        *(
            (truck.arrival, side.setup_of(truck), instance.due(truck))
            for side in (instance.inbound, instance.outbound)
            for truck in side.trucks
        ),
        strict=True,
    )
    return np.array(arrivals), np.array(setups), np.array(dues)


def _held_at_home(side: DockSide) -> DockSide:
    home = side.home[:, None]
    is_no_move = (home == NO_HOME) | (home == np.arange(side.n_doors))
    return attrs.evolve(side, permitted=side.permitted & is_no_move)


def _dock_side(instance: Instance, axis: int, ties: Ties) -> DockSide:
    label, loads = SIDE_NAMES[axis], instance.flows.sum(axis=1 - axis)
    side: Side = getattr(instance, label)
    positions = [position for position, door in enumerate(side.doors) if not door.closed]
    doors = [side.doors[position] for position in positions]
    n_trucks = len(loads)

    largest_crew = max((len(side.rates_at(door)) for door in doors), default=1)
    rates = np.full((len(doors), largest_crew + 1), np.inf)
    crew_capacity = np.full(rates.shape, -np.inf)
    freight = float(loads.sum())
    for number, door in enumerate(doors):
        capacity = freight if door.capacity is None else door.capacity
        for crew, rate in enumerate(side.rates_at(door), 1):
            if door.workers in (None, crew):
                in_time = door.max_time / rate if rate and door.max_time is not None else np.inf
                rates[number, crew], crew_capacity[number, crew] = rate, min(capacity, in_time)

    permitted = np.ones((n_trucks, len(doors)), dtype=np.bool_)
    for row, truck in zip(permitted, side.trucks, strict=True):
        if truck.doors is not None:
            allowed = set(truck.doors)
            row[:] = [door.name in allowed for door in doors]
        if (kept := ties.kept.get((label, truck.name))) is not None:
            row &= [door.name == kept for door in doors]

    numbers: dict[str | None, int] = {door.name: number for number, door in enumerate(doors)}
    homes = {} if ties.max_moves is None else ties.homes
    home = [numbers.get(homes.get((label, truck.name)), NO_HOME) for truck in side.trucks]

    return DockSide(
        loads=loads,
        doors=np.array(positions, dtype=np.int64),
        crew_capacity=crew_capacity,
        max_trucks=np.array(
            [
                n_trucks if door.max_trucks is None else min(door.max_trucks, n_trucks)
                for door in doors
            ],
            dtype=np.int64,
        ),
        permitted=permitted,
        rates=rates,
        home=np.array(home, np.int64),
    )
