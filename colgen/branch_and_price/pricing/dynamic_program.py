"""The knapsack by dynamic programming, for loads that are whole numbers of some decimal unit.

With many trucks to a door, profits are nearly proportional to loads. Branch and bound can then
prune almost nothing, while this takes the same time as ever.
"""

import numpy as np

from colgen.arrays import Bools2D, Floats
from colgen.model.door_problem import DoorProblem

_MOST_CELLS = 30_000_000


def solve_by_load(door: DoorProblem) -> tuple[Floats, Bools2D] | None:
    """As `Knapsack.solve`; `None` if the loads are too fine, or the trucks too many."""
    for per_unit in (1, 10, 100, 1000):
        sizes = (door.loads * per_unit).round()
        if np.allclose(sizes, door.loads * per_unit, rtol=1e-14, atol=0):
            break
    else:
        return None
    free = np.flatnonzero(~door.forced & ~door.forbidden & (door.profits > 0).any(axis=0))
    room = int(min(door.limit * per_unit - sizes[door.forced].sum(), sizes[free].sum()) // 1)
    n_crews = len(door.crews)
    if room < 0 or n_crews * (len(free) + 8) * room > _MOST_CELLS:
        return None

    best = np.zeros((n_crews, room + 1))  # [crew, room used at most]
    steps = []
    for truck, size in zip(free.tolist(), sizes[free].astype(int).tolist(), strict=True):
        if size <= room:
            with_it = best[:, : room + 1 - size] + door.profits[:, truck, None]
            steps.append((truck, size, with_it > best[:, size:]))
            np.maximum(best[:, size:], with_it, out=best[:, size:])

    chosen = np.tile(door.forced, (n_crews, 1))
    for crew in range(n_crews):
        left = room
        for truck, size, is_taken in reversed(steps):
            if left >= size and is_taken[crew, left - size]:
                chosen[crew, truck], left = True, left - size
    if (chosen.sum(axis=1) > door.max_trucks).any():
        return None
    return np.maximum((door.profits * chosen).sum(axis=1), door.to_beat), chosen
