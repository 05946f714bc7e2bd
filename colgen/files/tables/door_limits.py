"""Limits that the options give to each door that states none."""

import math
from fractions import Fraction

import attrs

from colgen.arrays import Floats2D
from colgen.files.tables.options import TableOptions
from colgen.model.instance import Instance, Side


def limit_doors(instance: Instance, options: TableOptions) -> Instance:
    def limited(side: Side, max_trucks: int | None) -> Side:
        capacity = options.capacity
        if options.slack is not None:
            capacity = _even_share(instance.flows, side, options.slack)
        limits = {"capacity": capacity, "max_trucks": max_trucks, "max_time": options.max_door_time}
        doors = [
            attrs.evolve(door, **{key: limits[key] for key in limits if getattr(door, key) is None})
            for door in side.doors
        ]
        return attrs.evolve(side, doors=doors)

    sides = (instance.inbound, instance.outbound)
    inbound, outbound = map(limited, sides, options.max_trucks or (None, None))
    if (inbound, outbound) == sides:
        return instance
    return attrs.evolve(instance, inbound=inbound, outbound=outbound)


def _even_share(flows: Floats2D, side: Side, slack: float) -> float:
    n_open = max(1, sum(not door.closed for door in side.doors))
    share = Fraction(f"{flows.sum():.13g}") / n_open * (1 + Fraction(repr(slack)) / 100)
    # Rounding up to a whole unit would swamp the slack where loads are small.
    return math.ceil(share) if (flows % 1 == 0).all() else float(share)
