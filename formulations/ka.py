"""KA (Nassief, Contreras and Jaumard 2018): each door has one rate, and crews are no decision."""

from pyscipopt import quicksum

from colgen import InputError
from colgen.dock.numbered import Dock
from formulations.framework.compact import CompactModel, CompactSide

TITLE = "KA"


def require_applicable(dock: Dock) -> None:
    if any(len(side.crews_at(door)) > 1 for side in dock.sides for door in range(side.n_doors)):
        raise InputError(
            "KA cannot choose crews: it needs fixed crews (such as --crews 3,3) "
            "or a single rate at each door"
        )


def build(model: CompactModel) -> None:
    model.route_freight()  # (6), (7)
    for side in model.sides:
        _add_side(model, side)

    # The paper's KA has no workers. They are counted only where they could be too few.
    if model.dock.workers_can_run_out:
        for side in model.sides:
            _open_doors(model, side)
        model.limit_workers()


def _add_side(model: CompactModel, side: CompactSide) -> None:
    x, s, trucks, doors = side.x, side.s, side.trucks, side.doors
    model.add_costs(  # (1)
        (x[m, i], side.handling_time(side.crews[i][0], m, i)) for m in trucks for i in doors
    )
    model.require(quicksum(s[m] * x[m, i] for m in trucks) <= side.C[i] for i in doors)  # (4), (5)


def _open_doors(model: CompactModel, side: CompactSide) -> None:
    for i, (h,) in enumerate(side.crews):
        side.p[h, i] = model.binary(side.symbols[1], h, i)
        model.require(side.x[m, i] <= side.p[h, i] for m in side.trucks)
