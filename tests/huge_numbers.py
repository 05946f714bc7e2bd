"""Seeded instances in which one or two numbers dwarf the rest, up to the largest that is taken."""

import attrs
import numpy as np

from colgen.model.limits import LARGEST_NUMBER
from tests.random_instances import random_instance

FIELDS = ("flows", "transfer", "rates", "capacity")


def huge_instance(seed, fields=FIELDS, **kind):
    """`kind` is for `random_instance`."""
    return with_huge_numbers(random_instance(seed, **kind), seed, fields)


def with_huge_numbers(instance, seed, fields=FIELDS):
    """Any instance, a day included, with one or two entries of 1e6 to 1e15 among these fields."""
    random = np.random.default_rng([seed, 5])
    for field in random.choice(fields, random.integers(1, 3)):
        digits = random.choice([1, random.uniform(1, 10)])  # a round number, or one that rounds
        huge = float(min(digits * 10.0 ** random.integers(6, 16), LARGEST_NUMBER))
        instance = _SETTERS[field](instance, huge, random)
    return instance


def assert_no_false_claim(result, optimum):
    """`optimum` is by brute force, and `None` if there is no plan. To prove nothing is allowed."""
    if optimum is None:
        assert result.plan is None
        return
    assert result.status != "infeasible"
    for bound in (result.bound, result.root_bound, result.statistics.bound_before_search):
        assert (bound or 0) <= optimum * (1 + 1e-6)
    assert result.plan is None or result.objective >= optimum * (1 - 1e-9)


def _set_transfer(instance, huge, random):
    transfer = instance.transfer.copy()
    transfer.flat[random.integers(transfer.size)] = huge
    return attrs.evolve(instance, transfer=transfer)


def _set_flow(instance, huge, random):
    """The limits of some doors grow with it, or there would seldom be a plan."""
    flows = instance.flows.copy()
    flows.flat[random.integers(flows.size)] = huge

    def grown(limit, more):
        return None if limit is None or limit + more > LARGEST_NUMBER else limit + more

    for label in ("inbound", "outbound"):
        side = getattr(instance, label)
        doors = [
            attrs.evolve(
                door,
                capacity=grown(door.capacity, huge),
                max_time=grown(door.max_time, huge * max(side.rates_at(door))),
            )
            if random.random() < 0.8
            else door
            for door in side.doors
        ]
        instance = attrs.evolve(instance, **{label: attrs.evolve(side, doors=doors)})
    return attrs.evolve(instance, flows=flows)


def _set_rate(instance, huge, random):
    def slowed(side, door):
        rates = list(side.rates_at(door))
        rates[random.integers(len(rates))] = huge
        return attrs.evolve(door, rates=rates)

    return _with_one_door(instance, slowed, random)


def _set_capacity(instance, huge, random):
    return _with_one_door(instance, lambda _, door: attrs.evolve(door, capacity=huge), random)


def _with_one_door(instance, change, random):
    label = str(random.choice(["inbound", "outbound"]))
    side = getattr(instance, label)
    doors, number = list(side.doors), random.integers(len(side.doors))
    doors[number] = change(side, doors[number])
    return attrs.evolve(instance, **{label: attrs.evolve(side, doors=doors)})


_SETTERS = {
    "flows": _set_flow,
    "transfer": _set_transfer,
    "rates": _set_rate,
    "capacity": _set_capacity,
}
