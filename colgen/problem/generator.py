"""Seeded instances in the family of Özçelik, Saraç and Öz (2023)."""

import math
from fractions import Fraction

import numpy as np

from colgen.arrays import Floats2D
from colgen.problem import validation as valid
from colgen.problem.instance import Door, Instance, Side
from colgen.problem.limits import MOST_DOORS, MOST_TRUCKS
from colgen.problem.rates import rate_ladder
from colgen.problem.validation import InputError, located, plain


def generate(
    trucks: tuple[int, int] = (20, 20),
    doors: tuple[int, int] = (10, 10),
    *,
    slack: float = 5,
    density: float = 0.25,
    seed: int = 1,
) -> Instance:
    """A random straight dock. With little slack and few trucks per door it may have no plan.

    Args:
        trucks: The numbers of inbound and outbound trucks.
        doors: The numbers of inbound and outbound doors.
        slack: How far the doors' capacity exceeds the freight, in percent.
        density: The share of truck pairs with freight. No truck is left empty.
        seed: The same seed gives the same instance.
    """
    with located("trucks"):
        trucks = _pair(trucks, MOST_TRUCKS)
    with located("doors"):
        doors = _pair(doors, MOST_DOORS)
    with located("slack"):
        slack = valid.amount(slack)
    with located("density"):
        if valid.amount(density) > 1:
            raise InputError(f"must be at most 1, found {density}")
    with located("seed"):
        random = np.random.default_rng(valid.count()(seed))

    flows = _flows(trucks, density, random)
    room = int(flows.sum()) * (1 + Fraction(repr(slack)) / 100)
    sides = []
    for n_trucks, n_doors, (truck, door), fastest in zip(
        trucks, doors, (("M", "I"), ("N", "O")), (doors[0], trucks[1]), strict=True
    ):
        first = int(random.integers(fastest, max(fastest, n_doors + n_trucks - 3), endpoint=True))
        capacity = math.ceil(room / n_doors)
        sides.append(
            Side(
                [f"{truck}{number + 1}" for number in range(n_trucks)],
                [Door(f"{door}{number + 1}", capacity=capacity) for number in range(n_doors)],
                rate_ladder(first, speedup=0.7, max_crew=5, rounded=True),
            )
        )
    return Instance(
        name=f"{trucks[0]}x{trucks[1]}-{doors[0]}x{doors[1]}-slack{plain(slack)}-seed{seed}",
        inbound=sides[0],
        outbound=sides[1],
        flows=flows,
        transfer=8 + abs(np.arange(doors[0])[:, None] - np.arange(doors[1])),
    )


def _pair(value: object, most: int) -> tuple[int, int]:
    counts = valid.each(valid.count(1, most))(value)
    if len(counts) != 2:
        raise InputError("expected two numbers, inbound and outbound")
    return counts[0], counts[1]


def _flows(trucks: tuple[int, int], density: float, random: np.random.Generator) -> Floats2D:
    # One lane for every truck first, then further lanes at random up to the density.
    lanes = np.zeros(trucks, dtype=np.bool_)
    rows, columns = (np.resize(random.permutation(count), max(trucks)) for count in trucks)
    lanes[rows, columns] = True
    missing = max(0, round(density * lanes.size) - max(trucks))
    lanes.flat[random.choice(np.flatnonzero(~lanes), missing, replace=False)] = True

    flows = np.zeros(trucks)
    flows[lanes] = random.integers(10, 50, int(lanes.sum()), endpoint=True)
    return flows
