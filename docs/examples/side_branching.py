"""A branching rule that first settles how many workers each side has."""

import colgen
from colgen.pricing import NodeLP


def workers_of_a_side(lp: NodeLP) -> dict[tuple[str, str, int], int] | None:
    for side in ("inbound", "outbound"):
        weights = {term: term[2] for term in lp.crews if term[0] == side}  # each crew's size
        workers = sum(size * lp.crews[term] for term, size in weights.items())
        if abs(workers - round(workers)) > 0.01:
            return weights  # one child rounds this sum down, and the other up
    return None  # the built-in rule goes on


if __name__ == "__main__":
    dock = colgen.generate((9, 9), (4, 4), slack=25, seed=4)
    for rule in (None, workers_of_a_side):
        result = colgen.solve(dock, method="bp", branching=rule, without=["closing", "mirror"])
        print(result.status, result.objective, result.statistics.nodes)
