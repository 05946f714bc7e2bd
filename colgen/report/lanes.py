"""The freight between doors."""

from collections.abc import Sequence

import numpy as np

from colgen.arrays import Floats2D, Ints
from colgen.model.instance import SIDE_NAMES, Instance
from colgen.model.workload import DoorWork


def door_numbers(instance: Instance, doors: Sequence[DoorWork]) -> list[Ints]:
    """By side and truck: its door's place in `doors`."""
    place = {(work.side, truck): n for n, work in enumerate(doors) for truck in work.trucks}
    return [
        np.array([place[side, truck.name] for truck in getattr(instance, side).trucks])
        for side in SIDE_NAMES
    ]


def door_flows(instance: Instance, doors: Sequence[DoorWork]) -> Floats2D:
    """From each of `doors` to each."""
    inbound, outbound = door_numbers(instance, doors)
    lanes = (inbound[:, None] * len(doors) + outbound).ravel()
    totals = np.bincount(lanes, instance.flows.ravel(), len(doors) ** 2)
    return np.asarray(totals, dtype=np.float64).reshape(len(doors), -1)
