"""A door's patterns, as arcs between the sets of waiting trucks before it and after it."""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from colgen.arrays import Floats, Indices, Ints, Ints2D
from colgen.native import kernel
from colgen.patterns.chain import Chain
from colgen.patterns.listing import mark_subsets
from colgen.patterns.tables import BoundTable, look_up

_PATTERNS_PER_CALL = 1 << 20


class Sets(NamedTuple):
    """Some of one side's sets at one level, with what each has yet to pay."""

    masks: Ints
    packing: Floats
    completion: Floats  # without the sections already passed


class Arcs(NamedTuple):
    """Each tail's arcs are together, in order of `with_completion`."""

    first: Ints  # by tail, and one more
    heads: Indices
    patterns: Indices
    costs: Floats
    with_completion: Floats  # the cost + the head's bound
    with_packing: Floats


class Door(NamedTuple):
    masks: Ints
    holding: Ints2D
    priced: Floats
    packing: BoundTable  # on its right
    completion: BoundTable


def find_arcs(chain: Chain, door: Door, tails: Ints, room: Floats) -> tuple[Arcs, Sets]:
    """The arcs that keep each tail's completion within its `room`, and the sets they lead to."""
    budget = chain.budget

    def from_part(numbers: Ints) -> tuple[Indices, Indices, Floats]:
        most = len(numbers) * len(door.masks) + 1
        origins, patterns, bounds = (
            np.empty(most, np.int32),
            np.empty(most, np.int32),
            np.empty(most),
        )
        marks = np.empty(door.holding.shape[1], np.int64)
        count = _find(door, tails, room, numbers, marks, origins, patterns, bounds)
        budget.reserve(96 * count)
        order = np.lexsort((bounds[:count], origins[:count]))
        return origins[order], patterns[order], bounds[order]

    in_use = np.flatnonzero(room > -np.inf)
    n_parts = 1 + len(in_use) * len(door.masks) // _PATTERNS_PER_CALL
    parts = budget.share(from_part, np.array_split(in_use, min(n_parts, len(in_use))))
    origins, patterns, bounds = map(np.concatenate, zip(*parts, strict=True))
    del parts

    budget.reserve(80 * len(origins))
    masks, heads = np.unique(tails[origins] ^ door.masks[patterns], return_inverse=True)
    budget.checkpoint()
    sets = Sets(masks, door.packing.at(masks), door.completion.at(masks))
    first = np.searchsorted(origins, np.arange(len(tails) + 1, dtype=np.int32))
    costs = door.priced[patterns]
    arcs = Arcs(first, heads.astype(np.int32), patterns, costs, bounds, costs + sets.packing[heads])
    return arcs, sets


@kernel
def _find(
    door: Door,
    tails: Ints,
    room: Floats,
    numbers: Ints,
    marks: Ints,
    origins: Indices,
    patterns: Indices,
    bounds: Floats,
) -> int:
    count = 0
    for tail in numbers:
        mark_subsets(door.holding, tails[tail], marks)
        for word, fitting in enumerate(marks):
            while fitting:
                pattern = 64 * word + trailing_zeros(fitting)
                fitting &= fitting - 1
                head = tails[tail] ^ door.masks[pattern]
                bound = door.priced[pattern] + look_up(door.completion, head)
                origins[count], patterns[count], bounds[count] = tail, pattern, bound
                count += bound <= room[tail]
    return count
