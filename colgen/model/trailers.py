"""Splitting a large origin or destination among trailers, named like `Chicago 1/3`."""

import itertools
import re
from typing import NamedTuple

import attrs
import numpy as np

from colgen.arrays import Floats2D
from colgen.model.instance import SIDE_NAMES, Instance, Side
from colgen.model.limits import MOST_TRUCKS
from colgen.model.splitting import Splitting
from colgen.model.validation import InputError

_TRAILER = re.compile(r"(.+) ([1-9][0-9]{0,3})/([1-9][0-9]{0,3})(?: \([0-9]+\))?", re.DOTALL)


def whole_of(name: str) -> tuple[str, int] | None:
    """`("Chicago", 1)` for `Chicago 1/3`, and `None` for a name that is not a trailer's."""
    found = _TRAILER.fullmatch(name)
    if found is None or int(found[3]) < max(2, int(found[2])):
        return None
    return found[1], int(found[2])


def whole_name(name: str) -> str:
    """The origin or destination that a trailer is a part of. Any other truck is its own."""
    return (whole_of(name) or [name])[0]


class Cargo(NamedTuple):
    """One lane's freight on one trailer."""

    side: str
    trailer: str
    partner: str  # the other side's truck
    quantity: float


def cargo_of_trailers(instance: Instance) -> list[Cargo]:
    """What goes on which trailer. It is empty if no truck is split."""
    inbound, outbound = instance.inbound.trucks, instance.outbound.trucks
    return [
        Cargo(label, truck.name, partners[n].name, float(lanes[n]))
        for label, trucks, partners, flows in (
            (SIDE_NAMES[0], inbound, outbound, instance.flows),
            (SIDE_NAMES[1], outbound, inbound, instance.flows.T),
        )
        for truck, lanes in zip(trucks, flows, strict=True)
        if whole_of(truck.name)
        for n in lanes.nonzero()[0]
    ]


def split(instance: Instance, most: float) -> Instance:
    """Turn each truck with more freight than `most` into the fewest trailers that hold it."""
    inbound, rows = _split_side(instance.inbound, instance.flows, most, SIDE_NAMES[0])
    outbound, columns = _split_side(instance.outbound, rows.T, most, SIDE_NAMES[1])
    return attrs.evolve(instance, inbound=inbound, outbound=outbound, flows=columns.T)


def _split_side(side: Side, flows: Floats2D, most: float, label: str) -> tuple[Side, Floats2D]:
    """`flows` has a row for each of the side's trucks."""
    splittings = {n: Splitting(lanes, most) for n, lanes in enumerate(flows) if lanes.sum() > most}
    n_trucks = len(flows) + sum(splitting.n_trailers - 1 for splitting in splittings.values())
    if n_trucks > MOST_TRUCKS:
        raise InputError(f"it makes {n_trucks:,} {label} trucks; the limit is {MOST_TRUCKS:,}")

    taken = {truck.name for truck in side.trucks}
    trucks, rows = [], []
    for number, truck in enumerate(side.trucks):
        loads = splittings[number].loads() if number in splittings else flows[[number]]
        trucks += [attrs.evolve(truck, name=name) for name in _names(truck.name, len(loads), taken)]
        rows.append(loads)
    return attrs.evolve(side, trucks=trucks), np.concatenate(rows)


def _names(whole: str, count: int, taken: set[str]) -> list[str]:
    """As `Chicago 1/3 (2)` if another truck is called `Chicago 1/3` already."""
    if count == 1:
        return [whole]
    endings = itertools.chain([""], (f" ({n})" for n in itertools.count(2)))
    choices = ([f"{whole} {n}/{count}{end}" for n in range(1, count + 1)] for end in endings)
    return next(names for names in choices if taken.isdisjoint(names))
