"""Small seeded instances that mix every field, awkward values included."""

import math
import zlib

import attrs
import numpy as np

from colgen import Cut, Door, DoorPlan, Instance, Plan, Side, Truck
from tests.brute_force import staffed_placements

LINES = ("even", "uneven", "shuffled")
OTHER_DOCKS = ("random", "grid", "squared", "barred")
REAL_DOCKS = ("tree", "tee", "diagonal", "measured")


def random_instance(
    seed, docks=LINES + OTHER_DOCKS, fixed_crews=False, most_trucks=5, most_doors=4, trucks=None
):
    random = np.random.default_rng(seed)
    n_trucks = random.integers(1 if random.random() < 0.2 else 3, most_trucks + 1, 2)
    n_trucks = n_trucks if trucks is None else np.array(trucks)
    n_doors = random.integers(1 if random.random() < 0.2 else 2, most_doors + 1, 2)
    flows = _flows(random, n_trucks)
    # Plain sides on an even dock are their own mirror image.
    oddity = random.choice([0, 0.1, 0.25])
    sides = [
        _side(random, flows.sum(axis=1 - axis), n_doors[axis], oddity, fixed_crews)
        for axis in (0, 1)
    ]
    workers = [None, int(random.integers(2, n_doors.sum() + 2)), int(random.integers(6, 20))]
    instance = Instance(
        name=f"seed {seed}",
        inbound=sides[0],
        outbound=sides[1],
        flows=flows,
        transfer=random_transfer(random, n_doors, random.choice(docks)),
        workers=workers[random.choice(3, p=[0.4, 0.15, 0.45])],
    )
    return with_time_limits(instance, seed) if random.random() < 0.35 else instance


def like_arms(seed, depth=None):
    """A T or a cross. Its doors take one truck each, or are few and shared."""
    random = np.random.default_rng([seed, 4])
    n_arms, depth = [(3, 2), (3, 1), (4, 1)][seed % 3] if depth is None else (3, depth)
    arm, place = np.divmod(np.arange(n_arms * depth), depth)
    apart = np.where(arm[:, None] == arm, abs(place[:, None] - place), place[:, None] + place + 3)
    n_trucks = 5 if depth < 3 else len(arm)
    flows = random.integers(1, 30, (n_trucks, n_trucks)) * (random.random((n_trucks,) * 2) < 0.6)
    limits = {"max_trucks": 1} if depth > 1 else {"max_trucks": 2, "capacity": 0.6 * flows.sum()}
    doors = [Door(f"D{number}", **limits) for number in range(len(arm))]
    side = Side([f"T{number}" for number in range(n_trucks)], doors, [5, 3] if depth == 1 else [0])
    return Instance(
        inbound=side, outbound=side, flows=flows, transfer=2 + 3 * apart, workers=3 * len(arm)
    )


def with_time_limits(instance, seed):
    """Near what an even share of the freight takes, so that some crews are too slow for it."""
    random = np.random.default_rng([seed, 2])

    def limited(side, loads):
        def max_time(rates):
            # Exactly the time of some trucks, or a hair less, or a share with slack.
            exact = loads[random.random(len(loads)) < 0.7].sum() * random.choice(rates)
            share = max(loads.max(), loads.sum() / len(side.doors)) * random.uniform(1, 1.7)
            times = [None, exact, exact * (1 - 1e-7), share * random.choice(rates)]
            return times[random.choice(4, p=[0.1, 0.1, 0.1, 0.7])]

        usual, oddity = max_time(side.rates), random.choice([0, 0.4])
        keeps_capacity = random.random() < 0.5 or usual is None
        doors = [
            attrs.evolve(
                door,
                max_time=max_time(side.rates_at(door)) if random.random() < oddity else usual,
                capacity=door.capacity if keeps_capacity else None,
            )
            for door in side.doors
        ]
        return attrs.evolve(side, doors=doors)

    return attrs.evolve(
        instance,
        inbound=limited(instance.inbound, instance.flows.sum(axis=1)),
        outbound=limited(instance.outbound, instance.flows.sum(axis=0)),
    )


def random_ties(instance, seed):
    """Keywords for `solve`. The plans are often partial, and may break any limit."""
    random = np.random.default_rng([seed, 3])

    def plan(*shares):
        sides = []
        for side, share in zip((instance.inbound, instance.outbound), shares, strict=True):
            named = [truck.name for truck in side.trucks if random.random() < share]
            doors = random.permutation(max(len(named), len(side.doors))) % len(side.doors)
            crews = int(random.random() < 0.7)
            at = [[t for t, d in zip(named, doors, strict=False) if d == n] for n in set(doors)]
            sides.append(
                [
                    DoorPlan(door.name, crews * (door.workers or 1), trucks)
                    for door, trucks in zip(side.doors, at, strict=True)
                    if trucks
                ]
            )
        return Plan(*sides)

    ties = {}
    if random.random() < 0.4:
        ties["keep"] = plan(*random.choice([0, 0.25, 0.25, 1], 2))
    if not ties or random.random() < 0.5:
        ties["start"] = plan(*random.choice([0.5, 1, 1, 1], 2))
        ties["max_moves"] = int(random.integers(0, 6))
    return ties


def random_transfer(random, n_doors, kind):
    if kind == "even":
        inbound, outbound = (np.arange(count) - count / 2 for count in n_doors)
        return random.choice([0, 8]) + 2 * abs(inbound[:, None] - outbound)
    if kind in ("uneven", "shuffled", "squared"):
        spots = [random.integers(0, 12, count) * random.choice([1, 0.7]) for count in n_doors]
        inbound, outbound = spots if kind == "shuffled" else map(np.sort, spots)
        apart = abs(inbound[:, None] - outbound) ** (2 if kind == "squared" else 1)
        return (
            apart + random.integers(0, 4, n_doors[0])[:, None] + random.integers(0, 4, n_doors[1])
        )
    if kind in ("tree", "tee"):
        return _along_a_tree(random, n_doors, kind == "tee")
    if kind in ("diagonal", "measured"):
        inbound, outbound = (12 * random.permutation(count) for count in n_doors)
        apart = abs(inbound[:, None] - outbound)
        return (
            np.hypot(30, apart)
            if kind == "diagonal"
            else 9 + apart + random.integers(0, 7, n_doors)
        )
    if kind == "grid":
        inbound, outbound = (random.integers(0, 6, (count, 2)) for count in n_doors)
        return abs(inbound[:, None] - outbound).sum(axis=2)
    transfer = random.integers(0, 15, n_doors) * random.choice([1, 0.37])
    if kind == "barred":  # a huge time, as people write for "no way through"
        transfer[random.random(n_doors) < 0.25] = 1e6
    return transfer


def _along_a_tree(random, n_doors, is_tee):
    """Doors at random nodes. A T's arms are alike but for their doors, or differ a little."""
    count = max(n_doors) + 2
    apart = np.zeros((count, count))
    for node in range(1, count):
        parent = max(node - 3, 0) if is_tee else random.integers(node)
        length = random.choice([12, 12, 12, 13]) if is_tee else random.integers(1, 30) * 0.7
        apart[node, :node] = apart[:node, node] = apart[parent, :node] + length
    inbound, outbound = (random.permutation(count)[:n] for n in n_doors)
    return apart[np.ix_(inbound, outbound)] + random.integers(0, 3, n_doors[1])


def _flows(random, n_trucks):
    whole = random.integers(1, 50, n_trucks).astype(float)
    flows = [
        whole,
        np.full(n_trucks, 10.0),
        random.integers(1, 4, n_trucks) / 10,
        whole * 1.37,
        1e6 + random.integers(-3, 4, n_trucks),
        random.choice([0.1, 0.3, 25, 1e6], n_trucks),
    ][random.choice(6, p=[0.35, 0.1, 0.15, 0.1, 0.15, 0.15])]
    flows[random.random(n_trucks) < random.choice([0.2, 0.6])] = 0
    if random.random() < 0.2:
        flows[0] = 0
    return flows


def _side(random, loads, n_doors, oddity, fixed_crews):
    def sometimes(value):
        return value if random.random() < oddity else None

    def capacity():
        # Exactly the load of some trucks, or a hair less, or an even share with slack.
        exact = loads[random.random(len(loads)) < 0.6].sum()
        share = max(loads.max(), loads.sum() / n_doors) * random.uniform(1.1, 1.8)
        return [None, exact, exact * (1 - 1e-7), share][random.choice(4, p=[0.1, 0.06, 0.06, 0.78])]

    side_rates, side_capacity = _rates(random), capacity()
    doors = []
    for number in range(n_doors):
        rates = sometimes(_rates(random))
        crew = int(random.integers(1, len(rates or side_rates) + 1))
        doors.append(
            Door(
                f"D{number}",
                capacity=sometimes(capacity()) or side_capacity,
                max_trucks=sometimes(int(random.choice([0, 1, 1, 2, 2, 3]))),
                rates=rates,
                workers=crew if fixed_crews else sometimes(crew),
                closed=bool(random.random() < oddity / 3),
            )
        )
    trucks = [
        Truck(f"T{number}", doors=sometimes([d.name for d in doors if random.random() < 0.7]))
        for number in range(len(loads))
    ]
    return Side(trucks, doors, side_rates)


def _rates(random):
    length = random.integers(1, 5)
    return [
        [0],
        [7, 5, 4, 3][:length],
        (random.uniform(5, 30) * 0.7 ** np.arange(length)).tolist(),
        random.integers(0, 12, length).tolist(),  # these may rise with the crew
    ][random.choice(4, p=[0.15, 0.3, 0.3, 0.25])]


def random_constraints(instance, seed):
    """Rows of every form. Most of them suit one hidden plan, which is seldom the best."""
    random = np.random.default_rng([seed, 5])
    sides = {"inbound": instance.inbound, "outbound": instance.outbound}

    def some(items, count=1):
        return [items[n] for n in random.permutation(len(items))[:count]]

    trucks = [(s, d.name, t.name) for s in sides for d in sides[s].doors for t in sides[s].trucks]
    crews = [(s, d.name, crew) for s in sides for d in sides[s].doors for crew in (1, 2, 3, 4)]
    hidden = set()
    for label in sides:
        plans = sorted(staffed_placements(instance, label), key=lambda plan: plan[3])
        frugal = plans[: 1 + int(len(plans) * random.random() ** 2)]
        hidden |= some(frugal)[0][1] if plans else set()

    def row():
        pool = [trucks, trucks, crews, trucks + crews][random.integers(4)]
        if random.random() < 0.6:
            label = some(list(sides))[0]
            pool = [term for term in pool if term[0] == label]
        terms = some(pool, random.integers(1, 9)) + some([t for t in pool if t in hidden])
        scales = [[1], [1], [-1, 1], [-3, -1, 2, 5], [0.1, 0.2, -0.3], [1e-9, 3e-9], [1e9, -2e9]]
        scale = some([*scales, [1, 1, 1e7]])[0]
        weights = {term: some(scale)[0] for term in terms}
        total = math.fsum(weight for term, weight in weights.items() if term in hidden)
        step = min(map(abs, scale))
        total += step * random.choice([0, 1, -1, -1e-3], p=[0.9, 0.04, 0.03, 0.03])
        limits = [{"at_most": total}, {"at_least": total}, {"equals": total}]
        limits += [{"at_least": total - step / 2, "at_most": total + step}]
        return Cut(list(weights) if scale == [1] else weights, **some(limits)[0])

    return [row() for _ in range(random.integers(1, 6))]


def random_rules(seed):
    """One or two rules. Most depend on the door or the crew, and are not monotone."""
    random = np.random.default_rng([seed, 1])
    size = float(random.choice([0.5, 40, 3000, 1e9], p=[0.3, 0.35, 0.3, 0.05]))

    def dice(*facts):
        return zlib.crc32(repr((seed, *facts)).encode()) % 100

    rules = [
        lambda p: math.inf if dice(p.side, p.door, p.workers, p.trucks) < 25 else 0,
        lambda p: math.inf if dice(p.side, p.trucks) < 20 else 0,
        lambda p: size * dice(p.side, p.door, p.workers, p.trucks) / 7,
        lambda p: size * (dice(p.door, p.workers) % 3),
        lambda p: math.inf if "T0" in p.trucks and "T1" not in p.trucks else 0,
        lambda p: math.inf if {"T1", "T2"} <= set(p.trucks) else 0,
        lambda p: size / p.workers**2 * len(p.trucks),
        lambda p: 0.02 * min(p.load, 1000) ** 2,
    ]
    return [rules[n] for n in random.choice(len(rules), random.integers(1, 3), replace=False)]
