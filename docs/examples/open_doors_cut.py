"""A cut that rounds up the number of doors that the freight needs."""

import math
from collections.abc import Iterator

import colgen
from colgen.pricing import Cut, NodeLP

DOCK = colgen.generate((8, 8), (4, 4), slack=90, seed=3)


def enough_doors(lp: NodeLP) -> Iterator[Cut]:
    """The LP may open 2.4 doors where a plan needs three. A cut that it keeps is passed over."""
    for name, side in (("inbound", DOCK.inbound), ("outbound", DOCK.outbound)):
        largest = max(door.capacity or math.inf for door in side.doors)
        needed = math.ceil(DOCK.flows.sum() / largest)
        # An open door has one crew.
        yield Cut([term for term in lp.crews if term[0] == name], at_least=needed)


if __name__ == "__main__":
    for cuts in ([], [enough_doors]):
        result = colgen.solve(DOCK, method="bp", cuts=cuts, without=["sides"])
        work = result.statistics
        print(result.status, result.objective, work.root_node_bound, sum(work.cuts.values()))
