"""Some inbound trucks must stand neither at one door nor at neighbouring doors."""

from collections.abc import Iterator

import colgen

APART = [("M1", "M4"), ("M7", "M8")]


def not_neighbours(instance: colgen.Instance) -> Iterator[colgen.Cut]:
    doors = [door.name for door in instance.inbound.doors]
    for one, other in APART:
        for place, door in enumerate(doors):
            near = doors[max(place - 1, 0) : place + 2]
            terms = [("inbound", door, one), *(("inbound", each, other) for each in near)]
            yield colgen.Cut(terms, at_most=1, name=f"{one} away from {other}")


if __name__ == "__main__":
    result = colgen.solve(colgen.read("instances/example.json"), constraints=[not_neighbours])
    print(result.status, result.objective)
