"""Rates and crews given beside an instance, as on the command line."""

from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Decimal
from numbers import Real

import attrs

from colgen.model import validation as valid
from colgen.model.instance import Door, Instance, Side, Truck, rate_list
from colgen.model.limits import LARGEST_CREW
from colgen.model.validation import InputError, checked, each, optional


def rate_ladder(first: float, speedup: float, max_crew: int, rounded: bool) -> tuple[float, ...]:
    """The rates for 1 to `max_crew` workers, when each added one multiplies it by `speedup`."""
    # In binary, 45 × 0.7 is just below 31.5 and would round down.
    rates = [Decimal(repr(first))]
    while len(rates) < max_crew:
        rate = rates[-1] * Decimal(repr(speedup))
        rates.append(rate.to_integral_value(ROUND_HALF_UP) if rounded else rate)
    return tuple(map(float, rates))


def _rates(value: object) -> tuple[float, ...]:
    return (valid.amount(value),) if isinstance(value, Real) else rate_list(value)


def _crew_pair(value: object) -> tuple[int, ...]:
    crews = each(valid.count(least=1))(value)
    if len(crews) != 2:
        raise InputError("expected two crews, for unloading and for loading doors")
    return crews


@attrs.frozen(kw_only=True)
class CrewOptions:
    """Values that replace a file's side-wide ones. A door's own rates or crew stay."""

    unload_rates: tuple[float, ...] | None = attrs.field(
        default=None, converter=checked(optional(_rates))
    )
    load_rates: tuple[float, ...] | None = attrs.field(
        default=None, converter=checked(optional(_rates))
    )
    speedup: float = attrs.field(default=0.7, converter=checked(valid.amount))
    max_crew: int = attrs.field(default=5, converter=checked(valid.count(1, LARGEST_CREW)))
    round_rates: bool = attrs.field(default=False, converter=checked(valid.flag))
    workers: int | None = attrs.field(default=None, converter=checked(optional(valid.count())))
    crews: tuple[int, ...] | None = attrs.field(
        default=None, converter=checked(optional(_crew_pair))
    )

    def sides_of(self, instance: Instance) -> tuple[Side, Side]:
        inbound, outbound = (
            self.side(number, side.trucks, side.doors, side.rates, side.setup)
            for number, side in enumerate((instance.inbound, instance.outbound))
        )
        return inbound, outbound

    def side(
        self,
        number: int,
        trucks: Sequence[Truck],
        doors: Sequence[Door],
        rates: Sequence[float] = (0.0,),
        setup: float = 0.0,
    ) -> Side:
        """Build side 0 (inbound) or 1 from a file's parts, with these options in place."""
        given = (self.unload_rates, self.load_rates)[number]
        if given is not None and len(given) == 1:
            given = rate_ladder(given[0], self.speedup, self.max_crew, self.round_rates)
        if self.crews is not None:
            crew = self.crews[number]
            doors = [attrs.evolve(door, workers=door.workers or crew) for door in doors]
        return Side(trucks, doors, given or rates, setup=setup)
