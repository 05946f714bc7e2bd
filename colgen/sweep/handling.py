"""A lower bound on the priced handling of every set of trucks, wherever its doors are.

Wages make full doors cheap, and a bound by load believes that every door can be filled. Whole
trucks seldom allow that. If each pattern may use its cheapest door, however often, the doors have
no order. A set's heaviest truck can then be packed first, and few patterns hold a heavy truck.
"""

import numpy as np

from colgen.arrays import Floats, Ints
from colgen.kernels import kernel
from colgen.sweep.budget import Budget

_MOST_TRUCKS = 26
_MOST_WORK = 2**32
_WORK_PER_CALL = 2**24


def least_handling(masks: Ints, costs: Floats, loads: Floats, budget: Budget) -> Floats | None:
    """By mask, given all doors' patterns; `None` if that table would take too long."""
    if len(loads) > _MOST_TRUCKS:
        return None
    order = np.argsort(costs, kind="stable")
    masks, first = np.unique(masks[order], return_index=True)
    masks, costs = masks[1:], costs[order][first][1:]  # without the empty pattern

    # For each pattern, the trucks up to its heaviest in the order of load.
    reach, lighter = np.zeros_like(masks), 0
    for truck in np.argsort(loads, kind="stable").tolist():
        lighter |= 1 << truck
        reach[masks >> truck & 1 == 1] = lighter
    order = np.argsort(reach, kind="stable")
    masks, costs, others = masks[order], costs[order], (reach & ~masks)[order]
    work = np.cumsum(2.0 ** np.bitwise_count(others).astype(np.int64))
    if len(masks) == 0 or work[-1] > _MOST_WORK:
        return None

    budget.reserve(8 << len(loads))
    table = np.full(1 << len(loads), np.inf)
    table[0] = 0.0
    starts = np.flatnonzero(np.diff(work // _WORK_PER_CALL, prepend=-1)).tolist()
    for part in map(slice, starts, [*starts[1:], None]):
        budget.checkpoint()
        _add_patterns(masks[part], costs[part], others[part], table)
    return table


@kernel
def _add_patterns(masks: Ints, costs: Floats, others: Ints, table: Floats) -> None:
    """Join each pattern to every subset of its `others`, whose entries are final by then."""
    for pattern in range(len(masks)):
        subset = others[pattern]
        while True:
            joined = subset | masks[pattern]
            table[joined] = min(table[joined], table[subset] + costs[pattern])
            if subset == 0:
                break
            subset = (subset - 1) & others[pattern]
