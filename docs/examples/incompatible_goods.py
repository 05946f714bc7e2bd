"""Some inbound trucks must not share a door."""

import math

import colgen

APART = [{"M1", "M4"}, {"M7", "M8"}]


def keep_apart(pattern: colgen.Pattern) -> float:
    clash = pattern.side == "inbound" and any(pair <= set(pattern.trucks) for pair in APART)
    return math.inf if clash else 0.0


if __name__ == "__main__":
    result = colgen.solve(colgen.read("instances/example.json"), rules=[keep_apart])
    print(result.status, result.objective)
