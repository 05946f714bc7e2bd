"""Small seeded days that mix every field of the clock and of a door, awkward values included."""

import attrs
import numpy as np

from colgen import Door, DoorPlan, Instance, Plan, Side, Truck
from tests.brute_force import open_doors
from tests.brute_force_days import timetable
from tests.huge_numbers import with_huge_numbers


def random_day(seed, most_trucks=(4, 3), most_doors=2):
    """Even seeds have whole numbers, and odd ones decimals. About a fifth have no timely plan.

    `most_trucks` is one number, or one for each side. Limits and due times are set near what
    a quick plan needs, so that they bind.
    """
    random = np.random.default_rng([seed, 5])

    def numbers(most, shape=None):
        """Few values, so that they tie. Zero is among them."""
        step = random.choice([0.1, 0.7, 1.37, 0.125]) if seed % 2 else 1
        return np.round(random.integers(0, most + 1, shape) * step, 3).tolist()

    def count(most):
        return int(random.integers(1 if random.random() < 0.15 else max(1, most - 1), most + 1))

    n_trucks = [count(most) for most in np.broadcast_to(most_trucks, 2)]
    n_doors = [most_doors if random.random() < 0.7 else count(most_doors) for _ in n_trucks]
    flows = numbers(9, n_trucks) * (random.random(n_trucks) < random.choice([0.5, 0.9]))
    if random.random() < 0.2:
        flows[(0, ...) if random.random() < 0.5 else (..., 0)] = 0
    # Doors are alike with no oddity, and with one transfer time.
    oddity = random.choice([0, 0, 0.15, 0.3])
    transfer = numbers(4, n_doors) if random.random() < 0.65 else np.full(n_doors, numbers(2))
    inbound, outbound = (_side(random, numbers, n_trucks[n], n_doors[n], oddity) for n in (0, 1))
    day = Instance(
        name=f"day {seed}",
        inbound=inbound,
        outbound=outbound,
        flows=flows,
        transfer=transfer,
        loading=str(random.choice(["staged", "live"])),
    )
    plans = [random_plan(day, 8 * seed + draw) for draw in range(8)]
    plan = min(plans, key=lambda plan: timetable(day, plan).finish)
    return _with_due_times(random, _with_limits(random, day, plan, oddity), plan, seed % 2 == 0)


def huge_day(seed):
    """With one or two huge numbers. Half lose their due times, which those would mostly break."""
    day = with_huge_numbers(random_day(seed), seed)
    if seed // 2 % 2:
        return day
    inbound, outbound = (
        attrs.evolve(side, trucks=[attrs.evolve(truck, departure=None) for truck in side.trucks])
        for side in (day.inbound, day.outbound)
    )
    return attrs.evolve(day, shift=None, inbound=inbound, outbound=outbound)


def random_plan(instance, seed):
    """Any doors, orders and crews. It may break a limit, but it has a timetable."""
    random = np.random.default_rng([seed, 6])

    def entries(side):
        doors = [random.choice(allowed or len(side.doors)) for allowed in open_doors(side)]
        order = random.permutation(len(doors))
        for number, door in enumerate(side.doors):
            crew = door.workers or int(random.integers(len(side.rates_at(door)))) + 1
            if number in doors:
                trucks = [side.trucks[truck].name for truck in order if doors[truck] == number]
                yield DoorPlan(door.name, crew, trucks)

    return Plan(list(entries(instance.inbound)), list(entries(instance.outbound)))


def _side(random, numbers, n_trucks, n_doors, oddity):
    def sometimes(value, chance=oddity):
        return value if random.random() < chance else None

    def rates():
        drawn = numbers(5, random.integers(1, 4))  # these may rise with the crew
        return [[0], drawn, sorted(drawn, reverse=True)][random.choice(3, p=[0.1, 0.3, 0.6])]

    side_rates, doors = rates(), []
    for number in range(n_doors):
        own = sometimes(rates())
        crew = sometimes(int(random.integers(len(own or side_rates))) + 1)
        closed = bool(number and random.random() < oddity / 2)
        doors.append(Door(f"D{number}", rates=own, workers=crew, closed=closed))
    arriving, usable = random.choice([0, 0.5, 1]), [door.name for door in doors if not door.closed]
    trucks = [
        Truck(
            f"T{number}",
            doors=sometimes([str(random.choice(usable))]),
            arrival=sometimes(5 * numbers(6), arriving),
            setup=sometimes(numbers(6), 0.2),
        )
        for number in range(n_trucks)
    ]
    return Side(trucks, doors, side_rates, setup=sometimes(numbers(6), 0.6))


def _near(random, needed):
    """Mostly just enough or with room to spare; at times a hair short, or well short."""
    factor = random.choice([1, 1.25, 1 - 1e-7, 0.75], p=[0.6, 0.3, 0.04, 0.06])
    return round(needed * factor, 9)


def _with_limits(random, day, plan, oddity):
    def limited(side, entries, loads):
        number = {truck.name: n for n, truck in enumerate(side.trucks)}
        needs = {door.name: (0, 0, 0) for door in side.doors}
        for door in side.doors:
            for entry in (entry for entry in entries if entry.door == door.name):
                trucks = [number[name] for name in entry.trucks]
                load, rate = loads[trucks].sum(), side.rates_at(door)[entry.workers - 1]
                setups = sum(side.setup_of(side.trucks[truck]) for truck in trucks)
                needs[door.name] = (load, setups + load * rate, len(trucks))

        def limits(load, time, trucks):
            drawn = {"capacity": _near(random, load), "max_time": _near(random, time)}
            drawn["max_trucks"] = int(trucks)
            return {field: limit for field, limit in drawn.items() if random.random() < 0.2}

        usual = limits(*np.max(list(needs.values()), axis=0))
        own = {name: limits(*need) for name, need in needs.items() if random.random() < 2 * oddity}
        doors = [attrs.evolve(door, **own.get(door.name, usual)) for door in side.doors]
        return attrs.evolve(side, doors=doors)

    workers = [None, plan.workers, plan.workers - 1, 12][random.choice(4, p=[0.2, 0.4, 0.15, 0.25])]
    return attrs.evolve(
        day,
        inbound=limited(day.inbound, plan.inbound, day.flows.sum(axis=1)),
        outbound=limited(day.outbound, plan.outbound, day.flows.sum(axis=0)),
        workers=workers,
    )


def _with_due_times(random, day, plan, whole):
    times = timetable(day, plan)

    def due(end, chance, earliest=0):
        time = _near(random, end)
        return max(earliest, int(time) if whole else time) if random.random() < chance else None

    def departing(label, chance):
        side = getattr(day, label)
        trucks = [
            attrs.evolve(t, departure=due(times.visits[label, t.name][2], chance, t.arrival))
            for t in side.trucks
        ]
        return attrs.evolve(side, trucks=trucks)

    day = attrs.evolve(
        day,
        inbound=departing("inbound", random.choice([0, 0, 0.4])),
        outbound=departing("outbound", random.choice([0, 0.5, 1])),
        shift=due(times.finish, 0.3),
    )
    return day if day.has_clock else attrs.evolve(day, shift=due(times.finish, 1))
