"""First multipliers for the knapsack search: the duals of the LP in which freight is divisible.

Subgradient steps alone are slow to find what room at a door is worth. Any multipliers give a valid
bound, so nothing rests on the LP's accuracy.
"""

from contextlib import suppress

import numpy as np
from pyscipopt import LP, SCIP_LPPARAM

from colgen.arrays import Floats
from colgen.assignment.exact.generalised.tree import Tree

_MOST_PIVOTS = 20_000  # the LP cannot be interrupted


def first_multipliers(tree: Tree) -> Floats:
    """By truck, and then the wage."""
    n_trucks = len(tree.loads)
    least = (tree.costs[0] + np.outer(tree.loads, tree.rates.min(axis=1))).min(axis=1)
    unit = least.mean() or 1.0
    with suppress(Exception):  # all that PySCIPOpt raises for numerical trouble
        lp = _relaxation(tree, unit)
        lp.setIntParam(SCIP_LPPARAM.LPITLIM, _MOST_PIVOTS)
        lp.solve()
        if lp.isOptimal():
            duals = unit * np.array(lp.getDual())
            return np.append(duals[:n_trucks], max(-duals[n_trucks], 0.0))
    return np.append(least, 0.0)


def _relaxation(tree: Tree, unit: float) -> LP:
    """Rows: each truck, the workers, and for each door its load and its choice of a crew."""
    n_trucks, n_doors = tree.costs[0].shape
    workers_row, load_rows = n_trucks, n_trucks + 1 + np.arange(n_doors)
    crew_rows = load_rows + n_doors
    placed, full = tree.door_load[0], tree.door_load[0] + tree.room[0]
    full = np.where(full > 0, full, 1.0)

    # Each column is a cost and its entries. A door's loads are shares of a full door.
    columns = [
        (
            tree.costs[0, truck, door],
            [(truck, 1), (load_rows[door], -tree.loads[truck] / full[door])],
        )
        for truck, door in np.argwhere(tree.costs[0] < np.inf)
    ]
    for door, crew in np.argwhere(tree.rates < np.inf):
        idle = [(workers_row, crew), (crew_rows[door], 1)]
        columns.append((0.0, idle))
        load = min(full[door], tree.crew_limit[door, crew])
        busy = [*idle, (load_rows[door], load / full[door])]
        columns.append((tree.rates[door, crew] * load, busy))

    lp, shares = LP(), (placed / full).tolist()
    lp.addRows(
        [[] for _ in range(crew_rows[-1] + 1)],
        lhss=[1] * n_trucks + [0] + shares + (tree.door_trucks[0] > 0).astype(float).tolist(),
        rhss=[1] * n_trucks + [tree.workers] + shares + [1] * n_doors,
    )
    lp.addCols(
        [[(int(row), float(value)) for row, value in entries if value] for _, entries in columns],
        objs=[min(cost / unit, 1e9) for cost, _ in columns],
    )
    return lp
