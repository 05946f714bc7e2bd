"""Days on a clock: made-up ones, in minutes and pallets, and ten public ones."""

import functools
import math
import os
import random
from pathlib import Path

import attrs
import numpy as np

import colgen
from bench.cases import Case
from bench.public_sets import DAY_FIGURES
from colgen import Instance, Side, Truck
from colgen.arrays import Floats, Floats2D, Ints

VARIABLE = "COLGEN_DAYS"
ADVICE = f"set {VARIABLE} to the folder that holds the public days (see bench/published/README.md)"
PUBLIC = [name for name in DAY_FIGURES if not name.startswith("day-")]

# Doors, by trucks. One seed draws these in turn, so a size depends on those before it.
_DOORS = {
    (8, 6): (3, 3),
    (40, 30): (8, 12),
    (100, 60): (18, 30),
    (200, 120): (35, 60),
    (2000, 2000): (350, 600),
}
_RATES = (2, 1.25, 1, 0.875)
_SETUP = 10
_USUAL_CREW = 2
_STEP = 5  # minutes, of arrivals and departures


def names(*sizes: str) -> list[str]:
    return [f"day-{size}{variant}" for size in sizes for variant in ("", "-live", "-departures")]


def is_wanted() -> bool:
    return bool(os.environ.get(VARIABLE))


def are_available() -> bool:
    return is_wanted() and all(_path_of(name).is_file() for name in PUBLIC)


def public(name: str) -> Case:
    return Case(name, "public", colgen.read(_path_of(name)))


def _path_of(name: str) -> Path:
    return Path(os.environ[VARIABLE], f"{name}.json")


@functools.cache
def made_up(name: str, seed: int) -> Case:
    """`name` is one of `names`."""
    _, size, *variant = name.split("-")
    stream = random.Random(seed)
    days = (_drawn(stream, trucks, doors) for trucks, doors in _DOORS.items())
    day = next(day for day in days if "{}x{}".format(*day.flows.shape) == size)
    if variant == ["departures"]:
        day = _with_departures(day)
    loading = "live" if variant == ["live"] else "staged"
    return Case(name, f"seed{seed}", attrs.evolve(day, name=name, loading=loading))


def _drawn(stream: random.Random, trucks: tuple[int, int], doors: tuple[int, int]) -> Instance:
    """Trailers of 16 to 30 pallets come within four hours, each for up to five destinations."""
    popularity = [stream.lognormvariate(0, 0.5) for _ in range(trucks[1])]
    flows = np.zeros(trucks)
    for trailer in flows:
        destinations = stream.choices(range(trucks[1]), popularity, k=5)
        np.add.at(trailer, stream.choices(destinations, k=stream.randint(16, 30)), 1)
    arriving = [Truck(f"T{n + 1}", arrival=_STEP * stream.randrange(48)) for n in range(trucks[0])]
    leaving = [Truck(f"R{n + 1}") for n in range(trucks[1])]
    inbound, outbound = (
        Side(fleet, [f"{letter}{n + 1}" for n in range(count)], _RATES, setup=_SETUP)
        for fleet, letter, count in zip((arriving, leaving), "IO", doors, strict=True)
    )
    # Each side's doors are spread over one length, which is measured in outbound doors.
    across, along = ((np.arange(count) + 0.5) / count * doors[1] for count in doors)
    return Instance(
        inbound=inbound,
        outbound=outbound,
        flows=flows,
        transfer=1 + np.rint(abs(across[:, None] - along)) / 8,
        workers=_USUAL_CREW * sum(doors),
        time_unit="min",
    )


def _with_departures(day: Instance) -> Instance:
    """Each leaves at the next step after its end under first come, first served."""
    arrivals = np.array([truck.arrival for truck in day.inbound.trucks])
    n_inbound, n_outbound = day.transfer.shape
    doors, unloaded = _first_come(np.tile(arrivals[:, None], n_inbound), day.flows.sum(axis=1))
    ready = np.zeros((len(day.outbound.trucks), n_outbound))
    for m, n in zip(*day.flows.nonzero(), strict=True):
        ready[n] = np.maximum(ready[n], unloaded[m] + day.flows[m, n] * day.transfer[doors[m]])
    _, loaded = _first_come(ready, day.flows.sum(axis=0))
    trucks = [
        attrs.evolve(truck, departure=_STEP * math.ceil(end / _STEP))
        for truck, end in zip(day.outbound.trucks, loaded, strict=True)
    ]
    return attrs.evolve(day, outbound=attrs.evolve(day.outbound, trucks=trucks))


def _first_come(ready: Floats2D, loads: Floats) -> tuple[Ints, Floats]:
    """Each truck's door and end. `ready` is by truck and door; the middle door sets the order."""
    free = np.zeros(ready.shape[1])
    doors, ends = np.zeros(len(loads), np.int64), np.zeros(len(loads))
    for truck in ready[:, len(free) // 2].argsort(kind="stable"):
        doors[truck] = door = free.argmin()
        start = max(free[door], ready[truck, door])
        ends[truck] = free[door] = start + _SETUP + _RATES[_USUAL_CREW - 1] * loads[truck]
    return doors, ends
