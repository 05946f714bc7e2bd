"""İKA with each door split by crew size, in place of rows (14) to (17) and (19) to (24)."""

from pyscipopt import quicksum

from formulations.framework.compact import CompactModel, CompactSide


def build(model: CompactModel) -> None:
    model.route_freight()  # (6), (7)
    model.choose_crews()  # (11), (12), (13), (18)
    for side in model.sides:
        for door in side.doors:
            _add_door(model, side, door)


def _add_door(model: CompactModel, side: CompactSide, i: int) -> None:
    x, p, b, s = side.x, side.p, side.b, side.s
    trucks, crews, K = side.trucks, side.crews[i], side.K[i]
    # A truck at this door is handled by exactly one crew size,
    model.require(x[m, i] == quicksum(b[h, m, i] for h in crews) for m in trucks)
    # which is the door's,
    model.require(b[h, m, i] <= p[h, i] for h in crews for m in trucks)
    # and only that size has any capacity.
    model.require(quicksum(s[m] * b[h, m, i] for m in trucks) <= K[h] * p[h, i] for h in crews)
