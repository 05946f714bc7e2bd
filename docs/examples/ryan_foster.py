"""Ryan and Foster's branching: two trucks share a door in one child, and not in the other."""

from collections import defaultdict
from itertools import combinations

import colgen
from colgen.pricing import NodeLP, Pair


def ryan_foster(lp: NodeLP) -> Pair | None:
    together: dict[Pair, float] = defaultdict(float)
    for column in lp.columns:
        for trucks in combinations(column.pattern.trucks, 2):
            together[Pair(column.pattern.side, *trucks)] += column.value
    # If even this pair is whole, the built-in rule goes on, and gives the groups their doors.
    return min(together, key=lambda pair: abs(together[pair] - 0.5), default=None)


if __name__ == "__main__":
    dock = colgen.generate((9, 9), (4, 4), slack=25, seed=4)
    for rule in (None, ryan_foster):
        result = colgen.solve(dock, method="bp", branching=rule, without=["closing", "mirror"])
        print(result.status, result.objective, result.statistics.nodes)
