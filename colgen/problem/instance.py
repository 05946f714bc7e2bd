"""A dock, its trucks and its workers: checked when built, read-only afterwards."""

from collections import Counter

import attrs
import numpy as np
from numpy.typing import NDArray

from colgen.problem import validation as valid
from colgen.problem.limits import LARGEST_CREW, MOST_DOORS, MOST_TRUCKS
from colgen.problem.validation import InputError, checked, each, optional, quoted

SIDE_NAMES = ("inbound", "outbound")


def rate_list(value: object) -> tuple[float, ...]:
    rates = each(valid.amount)(value)
    if not 1 <= len(rates) <= LARGEST_CREW:
        raise InputError(f"expected 1 to {LARGEST_CREW} rates, found {len(rates)}")
    return rates


@attrs.frozen
class Truck:
    """A truck. `doors` names the only doors that it may use; `None` allows any."""

    name: str = attrs.field(converter=checked(valid.name))
    doors: tuple[str, ...] | None = attrs.field(
        default=None, converter=checked(optional(each(valid.name))), kw_only=True
    )


@attrs.frozen
class Door:
    """A door.

    Attributes:
        capacity: The most freight that it takes; `None` for no limit.
        max_trucks: The most trucks that it takes; `None` for no limit.
        max_time: The longest that it may work, as its load times its crew's rate; `None` for no
            limit. A larger crew then fits more freight.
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
    of freight with 1, 2, ... workers, so its length is the largest crew.
    """

    trucks: tuple[Truck, ...] = attrs.field(converter=checked(each(_truck)))
    doors: tuple[Door, ...] = attrs.field(converter=checked(each(_door)))
    rates: tuple[float, ...] = attrs.field(default=(0.0,), converter=checked(rate_list))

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

    def __attrs_post_init__(self) -> None:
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
