"""A day in whole numbers, as CP-SAT needs. Time is in ticks, and nothing is rounded."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from colgen import InputError, Side
from colgen.arrays import Bools2D, Floats2D, Ints, Ints2D
from colgen.dock.numbered import Dock
from colgen.dock.side import DockSide
from colgen.model.checking import CAPACITY_MARGIN
from colgen.model.timetable import DUE_MARGIN

# Below this, a float is within a small part of a tick, and CP-SAT's sums fit 64 bits.
_MOST_TICKS = 2**44
_REFUSAL = (
    "CP-SAT takes only whole numbers, and these times and quantities are too large, or have too "
    "many digits, to be scaled exactly; round them, or use --method auto"
)


class WholeDoor(NamedTuple):
    rates: dict[int, int]  # by crew, for those that are worth having
    capacity: int | None  # each limit is `None` if it rules out nothing
    max_trucks: int | None
    max_time: int | None


class WholeSide(NamedTuple):
    """All but `doors` are by truck."""

    doors: list[WholeDoor]
    usable: Bools2D  # [truck, door]
    home: Ints
    loads: list[int]
    arrivals: list[int]
    setups: list[int]
    dues: list[Fraction | None]  # these may lie between ticks

    def durations(self, rate: int) -> list[int]:
        return [setup + load * rate for setup, load in zip(self.setups, self.loads, strict=True)]

    @property
    def rates(self) -> list[int]:
        return sorted({rate for door in self.doors for rate in door.rates.values()})


class WholeDay(NamedTuple):
    ticks: int  # in the instance's unit of time
    sides: tuple[WholeSide, WholeSide]
    flows: Ints2D
    transfer: Ints2D
    horizon: int  # no plan's timetable ends later
    delay_parts: int  # of a tick: the unit of a delay
    largest: float  # no time or objective in the model exceeds it

    @classmethod
    def of(cls, dock: Dock) -> "WholeDay":
        named = (dock.instance.inbound, dock.instance.outbound)
        rates = [side.rates[np.isfinite(side.rates)] for side in dock.sides]
        per_unit = np.unique(np.concatenate([dock.transfer.ravel(), *rates]))
        times = [time for s in named for t in s.trucks for time in (t.arrival, s.setup_of(t))]
        pieces = _denominator(map(_exact, np.unique(dock.flows)))  # in a unit of freight
        ticks = _denominator(map(_exact, times), pieces * _denominator(map(_exact, per_unit)))
        flows, transfer = _table(dock.flows, pieces), _table(dock.transfer, ticks // pieces)
        _require_small(dock.freight * pieces)
        inbound, outbound = (
            _side(dock, named[n], dock.sides[n], flows.sum(axis=1 - n).tolist(), pieces, ticks)
            for n in (0, 1)
        )
        horizon = max(inbound.arrivals + outbound.arrivals) + int(flows.max()) * int(transfer.max())
        horizon += sum(sum(side.durations(side.rates[-1])) for side in (inbound, outbound))
        dues = inbound.dues + outbound.dues if dock.objective.allows_lateness else []
        parts = _denominator(due for due in dues if due is not None and due < horizon)
        _require_small(largest := max(horizon * parts, dock.cost_ceiling * ticks))
        return cls(ticks, (inbound, outbound), flows, transfer, horizon, parts, largest)

    def scale_of(self, objective: str) -> int:
        return self.ticks * (self.delay_parts if objective in ("delay", "tardiness") else 1)


def last_on_time(due: Fraction) -> int:
    return math.floor(due * Fraction(DUE_MARGIN))


def _side(
    dock: Dock, named: Side, side: DockSide, loads: list[int], pieces: int, ticks: int
) -> WholeSide:
    def limit(value: float | None, scale: int, needed: int) -> int | None:
        most = needed if value is None else _exact(value) * scale * Fraction(CAPACITY_MARGIN)
        return math.floor(most) if most < needed else None

    setups = [int(_exact(named.setup_of(truck)) * ticks) for truck in named.trucks]
    doors = []
    for number, position in enumerate(side.doors):
        # A larger crew that is no faster helps no objective, nor does sparing idle workers.
        rates: dict[int, int] = {}
        for crew in side.crews_at(number):
            rate = int(_exact(side.rates[number, crew]) * (ticks // pieces))
            if rate < min(rates.values(), default=math.inf):
                rates = (rates if dock.workers_can_run_out else {}) | {crew: rate}
        door, longest = named.doors[position], sum(setups) + sum(loads) * max(rates.values())
        _require_small(max(rates.values()))
        doors.append(
            WholeDoor(
                rates,
                capacity=limit(door.capacity, pieces, sum(loads)),
                max_trucks=limit(door.max_trucks, 1, len(loads)),
                max_time=limit(door.max_time, ticks, longest),
            )
        )
    arrivals = [int(_exact(truck.arrival) * ticks) for truck in named.trucks]
    dues = [
        _exact(due) * ticks if due < math.inf else None
        for due in map(dock.instance.due, named.trucks)
    ]
    return WholeSide(doors, side.usable, side.home, loads, arrivals, setups, dues)


def _exact(value: float) -> Fraction:
    """The number that a float stands for, such as a third, or else its decimal digits."""
    simple = Fraction(value).limit_denominator(10**5)
    is_same = abs(simple - value) <= 4 * math.ulp(value)
    return simple if is_same else Fraction(repr(float(value)))


def _denominator(values: Iterable[Fraction], common: int = 1) -> int:
    for value in values:
        _require_small(common := math.lcm(common, value.denominator))
    return common


def _table(table: Floats2D, scale: int) -> Ints2D:
    _require_small(table.max() * scale)
    return np.rint(table * scale).astype(np.int64)


def _require_small(value: float) -> None:
    if value > _MOST_TICKS:
        raise InputError(_REFUSAL)
