"""A dock, its trucks and its workers: checked when built, read-only afterwards."""

import math
from collections import Counter

import attrs
import numpy as np
from numpy.typing import NDArray

from colgen.model import validation as valid
from colgen.model.limits import LARGEST_CREW, MOST_DOORS, MOST_TRUCKS
from colgen.model.validation import InputError, checked, each, optional, plain, quoted
from colgen.model.wall_clock import moment, require_clock_unit

SIDE_NAMES = ("inbound", "outbound")
LOADINGS = ("staged", "live")


def rate_list(value: object) -> tuple[float, ...]:
    rates = each(valid.amount)(value)
    if not 1 <= len(rates) <= LARGEST_CREW:
        raise InputError(f"expected 1 to {LARGEST_CREW} rates, found {len(rates)}")
    return rates


def _amount_or_zero(value: object) -> float:
    return 0.0 if value is None else valid.amount(value)


@attrs.frozen
class Truck:
    """A truck. Times are in the instance's unit, counted from 0.

    Attributes:
        doors: The only doors that it may use; `None` allows any.
        arrival: It takes no door before this.
        departure: It must be done by this; `None` for no limit.
        setup: How long it holds its door besides handling; `None` for its side's.
    """

    name: str = attrs.field(converter=checked(valid.name))
    doors: tuple[str, ...] | None = attrs.field(
        default=None, converter=checked(optional(each(valid.name))), kw_only=True
    )
    arrival: float = attrs.field(default=0.0, converter=checked(_amount_or_zero), kw_only=True)
    departure: float | None = attrs.field(
        default=None, converter=checked(optional(valid.amount)), kw_only=True
    )
    setup: float | None = attrs.field(
        default=None, converter=checked(optional(valid.amount)), kw_only=True
    )

    def __attrs_post_init__(self) -> None:
        if self.departure is not None and self.departure < self.arrival:
            raise InputError(
                f"truck {quoted(self.name)}: its departure, {plain(self.departure)}, "
                f"is before its arrival, {plain(self.arrival)}"
            )


@attrs.frozen
class Door:
    """A door.

    Attributes:
        capacity: The most freight that it takes; `None` for no limit.
        max_trucks: The most trucks that it takes; `None` for no limit.
        max_time: The longest that it may work, as its load times its crew's rate, plus its
            trucks' setups; `None` for no limit. A larger crew then fits more freight.
        rates: Its own rates, in place of its side's.
        workers: Its crew whenever it has a truck; `None` leaves the crew to the solver.
        closed: Whether it takes no truck.
        x, y: Where it is drawn. Only the instance's `transfer` is costed.
    """

    name: str = attrs.field(converter=checked(valid.name))
    capacity: float | None = attrs.field(
        default=None, converter=checked(optional(valid.amount)), kw_only=True
    )
    max_trucks: int | None = attrs.field(
        default=None, converter=checked(optional(valid.count())), kw_only=True
    )
    max_time: float | None = attrs.field(
        default=None, converter=checked(optional(valid.amount)), kw_only=True
    )
    rates: tuple[float, ...] | None = attrs.field(
        default=None, converter=checked(optional(rate_list)), kw_only=True
    )
    workers: int | None = attrs.field(
        default=None, converter=checked(optional(valid.count(least=1))), kw_only=True
    )
    closed: bool = attrs.field(default=False, converter=checked(valid.flag), kw_only=True)
    x: float | None = attrs.field(
        default=None, converter=checked(optional(valid.coordinate)), kw_only=True
    )
    y: float | None = attrs.field(
        default=None, converter=checked(optional(valid.coordinate)), kw_only=True
    )


def _truck(value: object) -> Truck:
    return Truck(value) if isinstance(value, str) else valid.instance_of(Truck)(value)


def _door(value: object) -> Door:
    return Door(value) if isinstance(value, str) else valid.instance_of(Door)(value)


@attrs.frozen
class Side:
    """The unloading or the loading side of the dock.

    A bare name stands for a `Truck` or a `Door` with no limits. `rates` holds the time per unit
    of freight with 1, 2, ... workers, so its length is the largest crew. `setup` is how long a
    truck holds its door besides handling, unless it has its own.
    """

    trucks: tuple[Truck, ...] = attrs.field(converter=checked(each(_truck)))
    doors: tuple[Door, ...] = attrs.field(converter=checked(each(_door)))
    rates: tuple[float, ...] = attrs.field(default=(0.0,), converter=checked(rate_list))
    setup: float = attrs.field(default=0.0, converter=checked(_amount_or_zero), kw_only=True)

    def __attrs_post_init__(self) -> None:
        _require_distinct("trucks", [truck.name for truck in self.trucks], MOST_TRUCKS)
        _require_distinct("doors", [door.name for door in self.doors], MOST_DOORS)
        known = {door.name for door in self.doors}
        for truck in self.trucks:
            for door_name in truck.doors or ():
                if door_name not in known:
                    raise InputError(
                        f"truck {quoted(truck.name)}: this side has no door {quoted(door_name)}"
                    )
        for door in self.doors:
            largest = len(self.rates_at(door))
            if not door.closed and (door.workers or 0) > largest:
                raise InputError(
                    f"door {quoted(door.name)}: its fixed crew is {door.workers}, "
                    f"but its rates stop at a crew of {largest}"
                )

    def rates_at(self, door: Door) -> tuple[float, ...]:
        """The rates that hold at `door`: its own, or else the side's."""
        return door.rates or self.rates

    def setup_of(self, truck: Truck) -> float:
        """Its own, or else the side's."""
        return self.setup if truck.setup is None else truck.setup


def _require_distinct(place: str, names: list[str], most: int) -> None:
    if not names:
        raise InputError(f"{place}: there must be at least one")
    if len(names) > most:
        raise InputError(f"{place}: there are {len(names):,}; the limit is {most:,}")
    name, times = Counter(names).most_common(1)[0]
    if times > 1:
        raise InputError(f"{place}: the name {quoted(name)} is repeated")


_BY_VALUE = attrs.cmp_using(eq=np.array_equal)


@attrs.frozen(kw_only=True)
class Instance:
    """One problem to solve.

    Attributes:
        flows: Freight, with a row per inbound truck and a column per outbound truck.
        transfer: Time per unit, with a row per inbound door and a column per outbound door.
        workers: Workers in all; `None` for the default that `worker_total` gives.
        time_unit: A label such as "min", shown with every time.
        shift: Every truck must be done by this; `None` for no limit.
        loading: "staged" loads a truck once all its freight is at its door, "live" as it comes.
        time_zero: What the clock shows at time 0, as "06:00" or "2026-03-02 06:00". Times are then
            shown as clock times, which needs seconds, minutes or hours as the `time_unit`.
    """

    inbound: Side = attrs.field(converter=checked(valid.instance_of(Side)))
    outbound: Side = attrs.field(converter=checked(valid.instance_of(Side)))
    flows: NDArray[np.float64] = attrs.field(
        converter=checked(valid.matrix), eq=_BY_VALUE, hash=False
    )
    transfer: NDArray[np.float64] = attrs.field(
        converter=checked(valid.matrix), eq=_BY_VALUE, hash=False
    )
    workers: int | None = attrs.field(default=None, converter=checked(optional(valid.count())))
    name: str = attrs.field(default="", converter=checked(valid.text))
    time_unit: str | None = attrs.field(default=None, converter=checked(optional(valid.text)))
    shift: float | None = attrs.field(default=None, converter=checked(optional(valid.amount)))
    loading: str = attrs.field(default="staged", converter=checked(valid.one_of(LOADINGS)))
    time_zero: str | None = attrs.field(default=None, converter=checked(optional(moment)))

    def __attrs_post_init__(self) -> None:
        if self.time_zero is not None:
            require_clock_unit(self.time_unit)
        inbound, outbound = self.inbound, self.outbound
        for place, table, noun, shape in (
            ("flows", self.flows, "truck", (len(inbound.trucks), len(outbound.trucks))),
            ("transfer", self.transfer, "door", (len(inbound.doors), len(outbound.doors))),
        ):
            if table.shape != shape:
                raise InputError(
                    f"{place}: expected {shape[0]} rows of {shape[1]} (a row per inbound {noun}, "
                    f"a column per outbound {noun}), found {table.shape[0]} of {table.shape[1]}"
                )

    @property
    def worker_total(self) -> int:
        """`workers` if given; else each open door's fixed crew, or half its largest, rounded up."""
        if self.workers is not None:
            return self.workers
        return sum(
            door.workers or (len(side.rates_at(door)) + 1) // 2
            for side in (self.inbound, self.outbound)
            for door in side.doors
            if not door.closed
        )

    @property
    def has_clock(self) -> bool:
        """Whether any field speaks of when trucks are served."""
        return (self.shift is not None or self.loading == "live") or any(
            truck.arrival or truck.departure is not None or side.setup_of(truck)
            for side in (self.inbound, self.outbound)
            for truck in side.trucks
        )

    def due(self, truck: Truck) -> float:
        """The earlier of its departure and the shift's end. With neither, it is infinite."""
        limits = (truck.departure, self.shift)
        return min((limit for limit in limits if limit is not None), default=math.inf)
