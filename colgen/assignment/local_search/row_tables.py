"""A user's constraints as arrays for the annealing."""

import itertools
import statistics
from collections import defaultdict

import numpy as np

from colgen.arrays import Ints, Ints2D
from colgen.assignment.local_search.annealing_data import RowState
from colgen.dock.numbered import Dock
from colgen.dock.side import DockSide

_FIRST_LEVEL, _LEAST_LEVEL = 10.0, 1e-3  # of the hot temperature


class RowTables:
    """What all runs on one dock share."""

    def __init__(self, dock: Dock):
        self._dock = dock
        self._units = np.array([statistics.median(map(abs, r.weights or [1])) for r in dock.rows])
        self._least = np.array([row.least - row.margin for row in dock.rows]) / self._units
        self._most = np.array([row.most + row.margin for row in dock.rows]) / self._units
        self._sides = [self._tabulate(number) for number in (0, 1)]

    @property
    def work_per_round(self) -> int:
        """Each truck's moves touch the rows of its terms, and each turn looks at all rows."""
        in_moves = (len(side["term_rows"]) // len(side["crew_kind"]) for side in self._sides)
        return 2 * len(self._units) + 16 * sum(in_moves)

    def states(self, crews: list[Ints] | None, hot: float) -> list[RowState]:
        """By side, for one run. A door that `crews` leaves without one holds its fastest."""
        n_rows = len(self._units)
        total, stress, broken = np.zeros(n_rows), np.ones(n_rows), np.zeros(1, np.int64)
        level = np.array([_FIRST_LEVEL * hot])
        crews = crews or [np.zeros(side.n_doors, np.int64) for side in self._dock.sides]
        return [
            RowState(
                **tables,
                crew_limit=side.crew_limit,
                max_trucks=side.max_trucks,
                crew=np.where(given, given, side.rates.argmin(axis=1)),
                door_trucks=np.zeros(side.n_doors, np.int64),
                blame=np.zeros(side.n_trucks + side.n_doors),
                group_blame=np.zeros(side.n_doors),
                door_of=np.zeros(side.n_trucks, np.int64),
                moving=np.zeros(side.n_trucks, np.int64),
                least=self._least,
                most=self._most,
                total=total,
                stress=stress,
                broken=broken,
                level=level,
                least_level=_LEAST_LEVEL * hot,
            )
            for side, tables, given in zip(self._dock.sides, self._sides, crews, strict=True)
        ]

    def _tabulate(self, number: int) -> dict[str, np.ndarray]:
        side = self._dock.sides[number]
        entries: dict[int, list[tuple[int, float]]] = defaultdict(list)  # by term
        row_trucks, held_doors = [], set()
        for place, row in enumerate(self._dock.rows):
            for first, weights in ((0, row.trucks), (side.n_trucks, row.crews)):
                for (on, part, door), weight in weights.items():
                    if on == number:
                        entries[(first + part) * side.n_doors + door].append((place, weight))
            staffed = {door for on, _, door in row.crews if on == number}
            held_doors |= staffed
            # Any truck can open a door.
            named = {truck for on, truck, _ in row.trucks if on == number}
            row_trucks.append(range(side.n_trucks) if staffed else sorted(named))

        counts = np.zeros((side.n_trucks + side.rates.shape[1]) * side.n_doors + 1, np.int64)
        counts[[term + 1 for term in entries]] = list(map(len, entries.values()))
        in_order = [entry for term in sorted(entries) for entry in entries[term]]
        rows = np.array([row for row, _ in in_order], np.int64)
        return {
            "term_start": counts.cumsum(),
            "term_rows": rows,
            "term_weights": np.array([weight for _, weight in in_order]) / self._units[rows],
            "truck_start": np.cumsum([0, *map(len, row_trucks)]),
            "row_trucks": np.fromiter(itertools.chain(*row_trucks), np.int64),
            "held_doors": np.array(sorted(held_doors), np.int64),
            "crew_kind": _crew_kinds(side, entries),
        }


def _crew_kinds(side: DockSide, entries: dict[int, list[tuple[int, float]]]) -> Ints2D:
    """[door, crew]: the smallest crew with the same entries."""
    kinds = np.zeros(side.rates.shape, np.int64)
    for door in range(side.n_doors):
        crews = range(side.n_trucks, side.n_trucks + side.rates.shape[1])
        by_crew = [entries.get(crew * side.n_doors + door) for crew in crews]
        kinds[door] = list(map(by_crew.index, by_crew))
    return kinds
