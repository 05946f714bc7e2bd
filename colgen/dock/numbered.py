"""An instance as the solvers see it: arrays, indexed by number, without the closed doors."""

import itertools
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import attrs
import numpy as np

from colgen.arrays import Floats, Floats2D, Ints
from colgen.dock.rows import DockRow, numbered_rows
from colgen.dock.rule_costs import RuleCosts, mask_of
from colgen.dock.side import NO_HOME, DockSide, dock_side, held_at_home
from colgen.model.constraints import NO_CONSTRAINTS, Constraints
from colgen.model.figures import Figures
from colgen.model.fixings import Fixings
from colgen.model.instance import SIDE_NAMES, Instance
from colgen.model.objectives import OBJECTIVES, OWN, TOTAL, Objective, is_timed
from colgen.model.plan import DoorPlan, Plan
from colgen.model.rules import Rule

_NO_FIXINGS = Fixings()


class Placement(NamedTuple):
    """One side of a plan, by number."""

    door_of: Ints  # by truck
    crews: Ints  # by door; 0 where there is no truck

    @classmethod
    def blank(cls, side: DockSide) -> "Placement":
        return cls(np.zeros(side.n_trucks, np.int64), np.zeros(side.n_doors, np.int64))


Solution = tuple[Placement, Placement]


@attrs.frozen(eq=False)
class Dock:
    instance: Instance
    sides: tuple[DockSide, DockSide]
    flows: Floats2D
    transfer: Floats2D
    workers: int
    rules: tuple[Rule, ...]
    fixings: Fixings
    # The most trucks that may leave their homes, besides those whose home is closed. `None` if the
    # limit rules out no plan, or keeps every truck at home, which `permitted` then says.
    spare_moves: int | None
    objective: Objective = TOTAL
    constraints: Constraints = NO_CONSTRAINTS
    # When choosing among equal plans: each earlier objective, and the most that it may be.
    lexicographic_bounds: tuple[tuple[Objective, float], ...] = ()

    @classmethod
    def of(
        cls,
        instance: Instance,
        rules: tuple[Rule, ...] = (),
        fixings: Fixings = _NO_FIXINGS,
        objective: str = "total",
        constraints: Constraints = NO_CONSTRAINTS,
    ) -> "Dock":
        sides = [dock_side(instance, number, fixings) for number in (0, 1)]
        spare_moves = None
        if fixings.max_moves is not None:
            n_homes = sum(int((side.home != NO_HOME).sum()) for side in sides)
            spare_moves = fixings.max_moves - (len(fixings.homes) - n_homes)
            if spare_moves == 0:
                sides, spare_moves = list(map(held_at_home, sides)), None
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
            fixings=fixings,
            spare_moves=spare_moves,
            objective=OBJECTIVES[objective],
            constraints=constraints,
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
        return bool(self.lexicographic_bounds) or is_timed(self.instance, self.objective.name)

    @property
    def first_objective(self) -> Objective:
        """The one that the user asked for. It says whether due times must be kept."""
        return self.lexicographic_bounds[0][0] if self.lexicographic_bounds else self.objective

    @property
    def tie_breakers(self) -> tuple[Objective, ...]:
        """The objectives of the lexicographic stages that are still to come."""
        stages = self.first_objective.stages if self.is_timed else ()
        return stages[len(self.lexicographic_bounds) + 1 :]

    def tie_break(self, verdict: Figures) -> "Dock | None":
        """The next stage in which this plan may be beaten, among the plans as good as it so far."""
        bounds = self.lexicographic_bounds
        for settled, objective in itertools.pairwise((self.objective, *self.tie_breakers)):
            bounds += ((settled, settled.value(self.instance, verdict)),)
            if objective.value(self.instance, verdict) > 0:
                return attrs.evolve(self, objective=objective, lexicographic_bounds=bounds)
        return None

    @cached_property
    def truck_times(self) -> tuple[Floats, Floats, Floats]:
        """Arrivals, setups and due times, by truck, with the inbound ones first."""
        rows = (
            (truck.arrival, side.setup_of(truck), self.instance.due(truck))
            for side in (self.instance.inbound, self.instance.outbound)
            for truck in side.trucks
        )
        arrivals, setups, dues = map(np.array, zip(*rows, strict=True))
        return arrivals, setups, dues

    @property
    def has_limits(self) -> bool:
        """Whether anything but time keeps all trucks of a side from one door."""
        return (
            self.limits_moves
            or bool(self.rules or self.constraints)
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

    @cached_property
    def rows(self) -> tuple[DockRow, ...]:
        """The constraints, by number."""
        if not self.constraints:
            return ()
        return tuple(numbered_rows(self.instance, self.sides, self.constraints.rows))

    def keeps_rows(self, solution: Solution) -> bool:
        return not self.rows or self.constraints.allow(self.plan(solution))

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
        if self.objective is OWN:
            return False
        tables = [self.flows, self.transfer, self.sides[0].rates, self.sides[1].rates]
        if self.objective.needs_timetable:
            tables += self.truck_times
        elif self.rules:
            return False
        return all(np.array_equal(table, np.round(table)) for table in tables)

    @cached_property
    def workers_can_run_out(self) -> bool:
        return self.useful_workers > self.workers

    @cached_property
    def useful_workers(self) -> int:
        """Enough to give every door its fastest crew, or any if the user may prefer one."""
        if self.rules or self.constraints.name_crews:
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
