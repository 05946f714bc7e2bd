"""One side of a dock as arrays: its trucks, and its open doors."""

from functools import cached_property

import attrs
import numpy as np

from colgen.arrays import Bools2D, Floats, Floats2D, Ints
from colgen.model.checking import CAPACITY_MARGIN
from colgen.model.fixings import Fixings
from colgen.model.instance import SIDE_NAMES, Instance, Side

NO_HOME = -1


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


def held_at_home(side: DockSide) -> DockSide:
    home = side.home[:, None]
    is_no_move = (home == NO_HOME) | (home == np.arange(side.n_doors))
    return attrs.evolve(side, permitted=side.permitted & is_no_move)


def dock_side(instance: Instance, axis: int, fixings: Fixings) -> DockSide:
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
        if (kept := fixings.kept.get((label, truck.name))) is not None:
            row &= np.array([door.name == kept for door in doors], np.bool_)

    numbers: dict[str | None, int] = {door.name: number for number, door in enumerate(doors)}
    homes = {} if fixings.max_moves is None else fixings.homes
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
