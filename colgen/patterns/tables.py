"""For every set of waiting trucks, a lower bound on what one side has yet to pay.

A *packing* table counts priced handling alone, and a *completion* table adds the sections. A row
holds the 64 sets that differ only in the six lightest trucks, and is worked on as one vector.
"""

from typing import NamedTuple, Protocol

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros

from colgen.arrays import Floats, Indices, Ints, Ints2D, Singles, Singles2D
from colgen.dock.rule_costs import mask_of
from colgen.dock.side import DockSide
from colgen.dock.truck_sets import subset_sums
from colgen.native import helper, kernel
from colgen.native.simd import WIDTH, WIDTH_BITS, aligned_rows, lesser, load, spread, store
from colgen.patterns.chain import Chain
from colgen.patterns.listing import holding_bits, mark_subsets

MOST_SWEEP_TRUCKS = 32  # where the tables take tens of gigabytes
FEW_TRUCKS = 20  # up to here, a table takes a few megabytes

_PATTERNS_PER_CALL = 1 << 22
# [light trucks, slot]: 0 where the slot's set holds them all
_UNLESS_HELD = np.where(np.arange(WIDTH)[:, None] & ~np.arange(WIDTH), np.inf, 0).astype(np.float32)


class SectionCosts(Protocol):
    """What the sweep knows of a line's sections."""

    def __len__(self) -> int: ...

    def add_to_rows(self, level: int, rows: Ints, unit: float, values: Singles2D) -> None: ...


class BoundTable(NamedTuple):
    """One level's bounds."""

    row_of: Indices  # by the mask of heavy trucks; row 0 stands in for those that have none
    values: Singles2D
    unit: float

    @classmethod
    def of(cls, masks: Ints, bounds: Floats, everything: int) -> "BoundTable":
        """With these bounds, rounded down, and infinity for every other set."""
        rows, places = np.unique(masks >> WIDTH_BITS, return_inverse=True)
        table = cls(
            _row_index(everything), np.full((len(rows) + 1, WIDTH), np.inf, np.float32), 1.0
        )
        table.row_of[rows] = np.arange(1, len(rows) + 1)
        singles = bounds.astype(np.float32)
        lowered = np.where(singles > bounds, np.nextafter(singles, -np.inf), singles)
        table.values[places + 1, masks & WIDTH - 1] = lowered
        return table

    def at(self, masks: Ints) -> Floats:
        values = self.values[self.row_of[masks >> WIDTH_BITS], masks & WIDTH - 1]
        return np.asarray(values, np.float64) * self.unit


@helper
def look_up(table: BoundTable, mask: int) -> float:
    return float(table.unit * table.values[table.row_of[mask >> WIDTH_BITS], mask & WIDTH - 1])


def packing_tables(chain: Chain, wage: float) -> list[BoundTable]:
    """By level."""
    is_free = not wage and all(costs.min(axis=1).max() == 0 for costs in chain.costs)
    if is_free and chain.side.n_trucks > FEW_TRUCKS:
        # A large table would only tell which sets fit, and the completion table does that too.
        free = BoundTable(_row_index(chain.everything), np.zeros((1, WIDTH), np.float32), 1.0)
        return [free] * (chain.n_doors + 1)
    return _tabulate(chain, wage, None, chain.n_doors)


def completion_tables(
    chain: Chain, wage: float, sections: SectionCosts, halved: bool
) -> list[BoundTable]:
    """By level, its own sections included. If `halved`, the heaviest truck keeps to the left."""
    return _tabulate(chain, wage, sections, (chain.n_doors + 1) // 2 if halved else chain.n_doors)


class _Door(NamedTuple):
    """A door's patterns. Those in one 64-bit word of `holding` have the same light trucks."""

    light: Ints  # by word
    heavy: Ints
    costs: Singles
    holding: Ints2D
    takes_heaviest: bool  # whether the heaviest waiting truck may be assumed to go here


def _tabulate(
    chain: Chain, wage: float, sections: SectionCosts | None, doors_for_heaviest: int
) -> list[BoundTable]:
    budget = chain.budget
    unit = chain.cost_scale + wage * chain.side.rates.size or 1.0
    # No term is negative, so each rounding in single precision errs by a tiny share of the sum.
    n_roundings = 2 * chain.n_doors + 3 * len(sections or ())
    rounded_down = unit * (1 - n_roundings * 2.0**-23)

    right = BoundTable(
        _row_index(chain.everything), np.full((2, WIDTH), np.inf, np.float32), rounded_down
    )
    right.row_of[0], right.values[1, 0] = 1, 0  # at the far end, nobody waits
    budget.reserve(32 * len(right.row_of))
    heavy_loads = subset_sums(chain.side.loads[WIDTH_BITS:])
    rows_by_level = []
    for level in range(chain.n_doors):
        rows = _possible_rows(chain.side, level, heavy_loads)
        if level >= doors_for_heaviest and len(heavy_loads) > 1:
            rows = rows[rows < len(heavy_loads) // 2]
        budget.reserve(rows.nbytes)
        rows_by_level.append(rows)
    # Tables that do not all fit are of no use, and it is better to know that at once.
    budget.reserve(sum(4 * WIDTH * len(rows) + right.row_of.nbytes for rows in rows_by_level))

    tables = [right]
    for level in reversed(range(chain.n_doors)):
        # Where the doors are alike and no section tells them apart, any may be the next.
        takes_heaviest = sections is None and chain.is_uniform_from(level)
        door = _door(chain, level, chain.priced(level, wage) / unit, takes_heaviest)
        tables.append(
            _next_table(chain, level, door, tables[-1], rows_by_level.pop(), sections, unit)
        )
    return tables[::-1]


def _next_table(
    chain: Chain,
    level: int,
    door: _Door,
    right: BoundTable,
    rows: Ints,
    sections: SectionCosts | None,
    unit: float,
) -> BoundTable:
    table = BoundTable(_row_index(chain.everything), aligned_rows(len(rows) + 1), right.unit)
    table.row_of[rows] = np.arange(1, len(rows) + 1)
    table.values[0] = np.inf

    def fill(part: slice) -> None:
        values, marks = table.values[1:][part], np.empty_like(door.light)
        shifter = np.zeros((2, WIDTH), np.float32)
        _add_door(door, right, rows[part], _UNLESS_HELD, marks, shifter, values)
        if sections is not None:
            sections.add_to_rows(level, rows[part], unit, values)

    size = 1 + _PATTERNS_PER_CALL // (len(door.heavy) + 1024)
    chain.budget.share(fill, chain.budget.slices(len(rows), size))
    return table


def _row_index(everything: int) -> Indices:
    return np.zeros(1 + (everything >> WIDTH_BITS), np.int32)


def _possible_rows(side: DockSide, level: int, heavy_loads: Floats) -> Ints:
    """The heavy trucks that wait must suit the doors on the right, and the others the left."""
    noise = 1e-12 * side.loads.sum()
    least = heavy_loads[-1] - side.limit[:level].sum() - noise
    most = side.limit[level:].sum() + noise
    rows = np.flatnonzero((least <= heavy_loads) & (heavy_loads <= most))
    fits = np.ones(len(rows), np.bool_)
    for members, doors in ((rows, slice(level, None)), (len(heavy_loads) - 1 - rows, slice(level))):
        misplaced = mask_of(np.flatnonzero(~side.usable[WIDTH_BITS:, doors].any(axis=1)))
        fits &= members & misplaced == 0
        fits &= np.bitwise_count(members) <= side.max_trucks[doors].sum()
    return rows[fits]


def _door(chain: Chain, level: int, costs: Floats, takes_heaviest: bool) -> _Door:
    allowed = np.isfinite(costs)
    masks, costs = chain.doors[level].masks[allowed], costs[allowed]
    # Lowering a cost keeps every bound valid, and these would not survive single precision.
    costs = np.where(costs < 1e-30, 0, np.minimum(costs, 1e30))

    light = (masks & WIDTH - 1).astype(np.uint8)
    order = np.argsort(light, kind="stable")
    counts = np.bincount(light, minlength=WIDTH)
    padding = -counts % 64
    places = np.arange(len(masks)) + (np.cumsum(padding) - padding)[light[order]]
    n_heavy = max(chain.side.n_trucks - WIDTH_BITS, 0)
    heavy = np.full((counts + padding).sum(), 1 << n_heavy)
    singles = np.zeros(len(heavy), np.float32)
    heavy[places], singles[places] = masks[order] >> WIDTH_BITS, costs[order]
    by_word = np.repeat(np.arange(WIDTH), (counts + padding) // 64)
    return _Door(by_word, heavy, singles, holding_bits(heavy, n_heavy), takes_heaviest)


@kernel
def _add_door(
    door: _Door,
    right: BoundTable,
    rows: Ints,
    unless_held: Singles2D,
    marks: Ints,
    shifter: Singles2D,
    values: Singles2D,
) -> None:
    """For each set, the least over its patterns of their cost + the bound on what is left."""
    for index, row in enumerate(rows):
        mark_subsets(door.holding, row, marks)
        if door.takes_heaviest and row:
            holders = door.holding[63 - leading_zeros(row)]
            for word in range(len(marks)):
                marks[word] &= holders[word]

        best, least, found = spread(np.inf), spread(np.inf), 0
        for word, fitting in enumerate(marks):
            while fitting:
                pattern = np.uint64(64 * word + trailing_zeros(fitting))
                fitting &= fitting - 1
                source = right.row_of[np.uint64(row ^ door.heavy[pattern])]
                least = lesser(least, load(right.values, source * WIDTH) + door.costs[pattern])
                found |= source
            light = door.light[word]
            if found and (word + 1 == len(marks) or door.light[word + 1] != light):
                # Adding the light trucks to a set moves it `light` slots up.
                store(shifter, WIDTH, least)
                shifted = load(shifter, WIDTH - light) + load(unless_held, light * WIDTH)
                best, least, found = lesser(best, shifted), spread(np.inf), 0
        store(values, index * WIDTH, best)
