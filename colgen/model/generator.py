"""Seeded instances in the family of Özçelik, Saraç and Öz (2023), or of a named shape."""

import math
from fractions import Fraction

import numpy as np

from colgen.arrays import Floats2D
from colgen.model import validation as valid
from colgen.model.instance import Door, Instance, Side
from colgen.model.limits import MOST_DOORS, MOST_TRUCKS
from colgen.model.rates import rate_ladder
from colgen.model.shapes import SHAPES, shaped
from colgen.model.validation import InputError, located, plain, quoted


def generate(
    trucks: tuple[int, int] | None = None,
    doors: tuple[int, int] | None = None,
    *,
    slack: float | None = None,
    density: float | None = None,
    shape: str | None = None,
    seed: int = 1,
) -> Instance:
    """A random dock. With little slack and few trucks per door it may have no plan.

    Args:
        trucks: The numbers of inbound and outbound trucks; (20, 20) unless given.
        doors: The numbers of inbound and outbound doors; (10, 10) unless given.
        slack: How far the doors' capacity exceeds the freight, in percent; 5 unless given.
        density: The share of truck pairs with freight; 0.25 unless given. No truck is left empty.
        shape: A kind of real dock, such as "tee" or "one-each", in place of the four above.
        seed: The same seed gives the same instance.
    """
    with located("seed"):
        seed = valid.count()(seed)
    if shape is None:
        return _in_the_papers_family(
            (20, 20) if trucks is None else trucks,
            (10, 10) if doors is None else doors,
            5 if slack is None else slack,
            0.25 if density is None else density,
            seed,
        )
    if not isinstance(shape, str) or shape not in SHAPES:
        raise InputError(f"shape: expected one of {', '.join(SHAPES)}, found {quoted(shape)}")
    for name, value in {
        "trucks": trucks,
        "doors": doors,
        "slack": slack,
        "density": density,
    }.items():
        if value is not None:
            raise InputError(f"{name}: cannot be given with a shape, which has its own")
    return shaped(shape, seed)


def _in_the_papers_family(
    trucks: tuple[int, int], doors: tuple[int, int], slack: float, density: float, seed: int
) -> Instance:
    with located("trucks"):
        trucks = _pair(trucks, MOST_TRUCKS)
    with located("doors"):
        doors = _pair(doors, MOST_DOORS)
    with located("slack"):
        slack = valid.amount(slack)
    with located("density"):
        if valid.amount(density) > 1:
            raise InputError(f"must be at most 1, found {density}")

    random = np.random.default_rng(seed)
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
