"""İKA, as Özçelik, Saraç and Öz (2023) print it: crews are decisions.

Rows (21) and (24) tie b to p and x only from below, which is why its LP bound is weak.
"""

from pyscipopt import quicksum

from formulations.framework.compact import CompactModel, CompactSide

TITLE = "İKA"


def build(model: CompactModel) -> None:
    model.route_freight()  # (6), (7)
    model.choose_crews()  # (11), (12), (13), (18)
    for side in model.sides:
        for door in side.doors:
            _add_door(model, side, door)


def _add_door(model: CompactModel, side: CompactSide, i: int) -> None:
    x, p, b, s = side.x, side.p, side.b, side.s
    trucks, crews = side.trucks, side.crews[i]
    # (14), (15): a door with a truck has a crew.
    model.require(x[m, i] <= quicksum(p[h, i] for h in crews) for m in trucks)
    # (16), (17): its capacity.
    model.require([quicksum(s[m] * b[h, m, i] for h in crews for m in trucks) <= side.C[i]])
    # (19), (22): a crew has a truck.
    model.require(p[h, i] <= quicksum(b[h, m, i] for m in trucks) for h in crews)
    # (20), (23): a truck is handled by some crew.
    model.require(x[m, i] <= quicksum(b[h, m, i] for h in crews) for m in trucks)
    # (21), (24): namely by its door's.
    model.require(b[h, m, i] >= p[h, i] + x[m, i] - 1 for h in crews for m in trucks)
    # Not in the paper: a slow crew takes only what it can do in the door's time.
    slow = [h for h in crews if side.K[i][h] < side.C[i]]
    model.require(quicksum(s[m] * b[h, m, i] for m in trucks) <= side.K[i][h] for h in slow)
