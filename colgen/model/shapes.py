"""Seeded docks like planners' own: uneven freight, a truck to a door, and floors that branch."""

import math
from collections.abc import Callable

import attrs
import numpy as np

from colgen.arrays import Floats, Floats2D
from colgen.model.instance import Door, Instance, Side, Truck

_WIDTH = 70  # from the inbound wall to the outbound one
_SPACING = 12  # from a door to the next
_FIRST_DOOR = 30  # from the junction of a T
_SLACK = 0.15  # of doors that trucks share
_CREW_RATES = (90, 55, 42, 36)


def _along_the_walls(doors: tuple[int, int]) -> Floats2D:
    """How far apart two doors are lengthwise, when each side's are spread evenly over its wall."""
    length = _SPACING * max(doors)
    inbound, outbound = (np.round((np.arange(count) + 0.5) * length / count) for count in doors)
    return np.abs(inbound[:, None] - outbound)


def _straight(doors: tuple[int, int]) -> Floats2D:
    return _WIDTH + _along_the_walls(doors)


def _diagonal(doors: tuple[int, int]) -> Floats2D:
    distance: Floats2D = np.hypot(_WIDTH, _along_the_walls(doors))
    return distance.round()


def _tee(doors: tuple[int, int]) -> Floats2D:
    """Three equal arms. Freight that changes arms passes the junction."""
    arm, place = np.divmod(np.arange(doors[0]), doors[0] // 3)
    depth = _FIRST_DOOR + _SPACING * place.astype(np.float64)
    same_arm = arm[:, None] == arm
    return _WIDTH + np.where(same_arm, np.abs(depth[:, None] - depth), depth[:, None] + depth)


@attrs.frozen
class Shape:
    """What a seed does not change. Pairs hold the inbound side first."""

    trucks: tuple[int, int]
    doors: tuple[int, int]
    floor: Callable[[tuple[int, int]], Floats2D] = _straight
    shares_doors: tuple[bool, bool] = (False, False)  # or else a door takes one truck
    workers: int | None = None  # `None` for a dock without crews, where only transfer counts
    regions: int = 1  # groups of trucks that keep most of their freight among themselves
    has_heavy_lane: bool = False  # one lane with about half of all freight
    measuring_error: int = 0  # the most by which a transfer time is off
    pins_inbound: bool = False  # whether each inbound truck may use only one door


SHAPES = {
    "one-each": Shape((38, 38), (38, 38)),
    "heavy-lane": Shape((38, 38), (38, 38), has_heavy_lane=True),
    "tee": Shape((36, 36), (36, 36), _tee),
    "small-tee": Shape((18, 18), (18, 18), _tee),
    "regions": Shape((36, 36), (36, 36), regions=4),
    "spare-doors": Shape((30, 45), (40, 50)),
    "terminal": Shape((60, 30), (12, 30), shares_doors=(True, False), workers=80),
    "diagonal": Shape((38, 38), (38, 38), _diagonal),
    "measured": Shape((38, 38), (38, 38), measuring_error=3),
    "tee-shared": Shape((60, 60), (15, 15), _tee, shares_doors=(True, True)),
    "inbound-fixed": Shape((30, 60), (30, 60), pins_inbound=True),
    "inbound-fixed-shared": Shape(
        (30, 60), (30, 15), shares_doors=(False, True), pins_inbound=True
    ),
    "two-doors": Shape((30, 30), (2, 2), shares_doors=(True, True), workers=10),
    "three-doors": Shape((24, 24), (3, 3), shares_doors=(True, True), workers=14),
}


def shaped(name: str, seed: int) -> Instance:
    """One of `SHAPES`. The name joins the seed, so that shapes of one size differ in freight."""
    instance = drawn(SHAPES[name], np.random.default_rng([seed, *name.encode()]))
    return attrs.evolve(instance, name=f"{name}-seed{seed}")


def drawn(shape: Shape, random: np.random.Generator) -> Instance:
    flows = _uneven_flows(shape, random)
    error = shape.measuring_error
    transfer = shape.floor(shape.doors) + random.integers(-error, error, shape.doors, endpoint=True)
    inbound, outbound = (_side(shape, side, flows.sum(axis=1 - side)) for side in (0, 1))
    return Instance(
        inbound=_pinned(inbound, random) if shape.pins_inbound else inbound,
        outbound=outbound,
        flows=flows,
        transfer=transfer,
        workers=shape.workers or sum(shape.doors),
    )


def _uneven_flows(shape: Shape, random: np.random.Generator) -> Floats2D:
    """A lane's freight grows with the sizes of both its trucks, which are log-normal."""
    origins, destinations = np.indices(shape.trucks)
    is_local = origins % shape.regions == destinations % shape.regions
    chance = 0.4 if shape.regions == 1 else np.where(is_local, 0.8, 0.04)
    lanes = random.random(shape.trucks) < chance
    turns = np.arange(max(shape.trucks))
    lanes[turns % shape.trucks[0], turns % shape.trucks[1]] = True  # no truck is left empty

    sizes = np.outer(*(random.lognormal(0, 0.8, count) for count in shape.trucks))
    flows: Floats2D = np.ceil(4 * sizes * random.lognormal(0, 0.7, shape.trucks))
    flows[~lanes] = 0
    if shape.has_heavy_lane:
        flows[0, 0] = flows.sum()
    return flows


def _side(shape: Shape, side: int, loads: Floats) -> Side:
    letter, n_doors = "IO"[side], shape.doors[side]
    names = [f"{letter}D{number + 1}" for number in range(n_doors)]
    if shape.shares_doors[side]:
        capacity = max(loads.max(), math.ceil(loads.sum() / n_doors * (1 + _SLACK)))
        doors = [Door(name, capacity=capacity) for name in names]
    else:
        doors = [Door(name, max_trucks=1) for name in names]
    trucks = [f"{letter}{number + 1}" for number in range(len(loads))]
    return Side(trucks, doors, _CREW_RATES if shape.workers else (0,))


def _pinned(side: Side, random: np.random.Generator) -> Side:
    places = random.choice(len(side.doors), len(side.trucks), replace=False)
    trucks = [
        Truck(truck.name, doors=[side.doors[place].name])
        for truck, place in zip(side.trucks, places, strict=True)
    ]
    return attrs.evolve(side, trucks=trucks)
