"""Depth-first search over the doors' patterns, one side after the other, for any dock.

Transfer times here are what is left of them beyond the door terms, so none is negative. While the
first side is placed, each truck of the second may pick its best door. With the first side known,
the second's transfer cost is a plain sum over its trucks.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from colgen.arrays import Floats, Floats2D, Floats3D, Ints, Ints2D, Ints3D
from colgen.dock.crew_table import add_door
from colgen.native import helper, kernel
from colgen.patterns.listing import mark_subsets

PAUSED, FOUND, FINISHED = range(3)
_STEPS_PER_CALL = 1 << 21


class Tree(NamedTuple):
    """A door for each depth: the first side's, then the second's."""

    masks: Ints2D  # [depth, pattern]
    holding: Ints3D
    priced: Floats2D
    costs: Floats3D  # [depth, pattern, crew]
    packing: Floats2D  # [depth, set]: the least priced handling at all greater depths
    second_trucks: int  # the mask of them all
    flows: Floats3D  # from the first side: [byte of a mask, its value, partner]
    transfer: Floats2D  # [first side's door, second side's door]
    nearest: Floats2D  # the least of `transfer` from each row on, and a last row of zeros
    workers: int  # 0 if they are not counted
    at_home: Ints  # by depth: the mask of the trucks whose home this door is
    home_later: Ints  # and of those whose home is a later door of its side
    max_moves: int
    n_walkers: int


class Walker(NamedTuple):
    """One thread's place in the tree. Arrays are by depth."""

    number: int
    depth: Ints  # a single number
    waiting: Ints
    paid: Floats  # the priced handling so far, and the transfer of the second side's placed trucks
    moves: Ints  # the trucks that have passed their home, or stand before it
    transfer_ahead: Floats  # a bound on the other transfer
    untried: Ints2D  # a bit per pattern
    chosen: Ints
    at_door: Floats3D  # [depth, second side's door, its truck]: the freight placed so far
    least_from: Floats2D  # [second side's door, its truck]: the least of that, from this door on
    sent: Floats2D  # by partner: from the waiting trucks, from the pattern, and a least cost
    crew_table: Floats2D  # [depth, most workers]: the least true handling from here on

    @classmethod
    def at_root(cls, tree: Tree, number: int, first_trucks: int) -> "Walker":
        n_depths, (n_first, n_second) = len(tree.masks), tree.transfer.shape
        n_partners = tree.flows.shape[2]
        walker = cls(
            number=number,
            depth=np.zeros(1, np.int64),
            waiting=np.full(n_depths, first_trucks),
            paid=np.zeros(n_depths + 1),
            moves=np.zeros(n_depths + 1, np.int64),
            transfer_ahead=np.zeros(n_depths),
            untried=np.zeros((n_depths, tree.holding.shape[2]), np.int64),
            chosen=np.zeros(n_depths, np.int64),
            at_door=np.zeros((n_first + 1, n_second, n_partners)),
            least_from=np.zeros((n_second + 1, n_partners)),
            sent=np.zeros((3, n_partners)),
            crew_table=np.zeros((n_depths + 1, tree.workers + 1)),
        )
        walker.untried[0] = ~tree.holding[0, -1]
        return walker


@kernel
def descend(tree: Tree, walker: Walker, allowance: float, most_cost: float) -> tuple[int, int]:
    """Go on through the plans whose priced cost is within the allowance.

    Stop at one whose true cost is at most `most_cost`. Return why it stopped, and the steps made.
    """
    depth, last = walker.depth[0], len(tree.masks) - 1
    outcome, steps = PAUSED, 0
    while outcome == PAUSED and steps < _STEPS_PER_CALL:
        has_chosen, n_tried = _choose(tree, walker, depth, allowance)
        steps += n_tried + walker.untried.shape[1]
        if not has_chosen:
            depth -= 1
            outcome = FINISHED if depth < 0 else PAUSED
        elif depth == last:
            outcome = FOUND if _true_cost(tree, walker) <= most_cost else PAUSED
        elif depth != 1 or _is_own_branch(tree, walker):
            depth += 1
            mark_subsets(tree.holding[depth], walker.waiting[depth], walker.untried[depth])
    walker.depth[0] = depth
    return outcome, steps


@helper
def _choose(tree: Tree, walker: Walker, depth: int, allowance: float) -> tuple[bool, int]:
    """Take the door's next pattern that the bounds allow, and set up the depth below.

    Return whether there was one, and how many were tried.
    """
    untried, n_first, n_tried = walker.untried[depth], len(tree.transfer), 0
    for word in range(len(untried)):
        while untried[word]:
            pattern = 64 * word + trailing_zeros(untried[word])
            untried[word] &= untried[word] - 1
            n_tried += 1
            mask = tree.masks[depth, pattern]
            waiting = walker.waiting[depth] ^ mask
            paid = walker.paid[depth] + tree.priced[depth, pattern]
            room = allowance - paid - tree.packing[depth, waiting]
            # No pattern can lower the bound on transfer, so most need no closer look.
            if walker.transfer_ahead[depth] > room:
                continue
            movers = waiting & tree.at_home[depth] | mask & tree.home_later[depth]
            walker.moves[depth + 1] = walker.moves[depth] + _count(movers)
            if walker.moves[depth + 1] > tree.max_moves:
                continue
            if depth < n_first:
                transfer, ahead = 0.0, _send(tree, walker, depth, mask, waiting)
            else:
                transfer = _sum_over(mask, walker.at_door[n_first, depth - n_first])
                ahead = _sum_over(waiting, walker.least_from[depth - n_first + 1])
            if transfer + ahead <= room:
                walker.chosen[depth], walker.paid[depth + 1] = pattern, paid + transfer
                if depth == n_first - 1:
                    waiting = tree.second_trucks
                    _find_least_from(walker)
                if depth + 1 < len(walker.waiting):
                    walker.waiting[depth + 1], walker.transfer_ahead[depth + 1] = waiting, ahead
                return True, n_tried
    return False, n_tried


@helper
def _send(tree: Tree, walker: Walker, door: int, mask: int, waiting: int) -> float:
    """Place a pattern on the first side. Return a bound on all transfer.

    Each partner takes its best door, and the waiting trucks' freight the shortest way there.
    """
    from_waiting, from_pattern, least = walker.sent[0], walker.sent[1], walker.sent[2]
    for partner in range(len(least)):
        from_waiting[partner], from_pattern[partner], least[partner] = 0.0, 0.0, np.inf
    for byte in range(len(tree.flows)):
        later = tree.flows[byte, waiting >> 8 * byte & 255]
        now = tree.flows[byte, mask >> 8 * byte & 255]
        for partner in range(len(least)):
            from_waiting[partner] += later[partner]
            from_pattern[partner] += now[partner]
    for other in range(tree.transfer.shape[1]):
        before, after = walker.at_door[door, other], walker.at_door[door + 1, other]
        time, shortest = tree.transfer[door, other], tree.nearest[door + 1, other]
        for partner in range(len(least)):
            after[partner] = before[partner] + time * from_pattern[partner]
            least[partner] = min(least[partner], after[partner] + shortest * from_waiting[partner])
    return float(least.sum())


@helper
def _find_least_from(walker: Walker) -> None:
    at_door, least = walker.at_door[-1], walker.least_from
    for door in range(len(at_door) - 1, -1, -1):
        for truck in range(least.shape[1]):
            further = least[door + 1, truck] if door + 1 < len(at_door) else np.inf
            least[door, truck] = min(at_door[door, truck], further)


@helper
def _is_own_branch(tree: Tree, walker: Walker) -> bool:
    """The walkers share out the tree by a hash of its first two patterns."""
    key = (walker.chosen[0] * 1_000_003 + walker.chosen[1]) * 0x2545F491 >> 16
    return bool(key % tree.n_walkers == walker.number)


@helper
def _true_cost(tree: Tree, walker: Walker) -> float:
    """The chosen patterns' cost with their best crews, and their transfer."""
    transfer, n_first = 0.0, len(tree.transfer)
    for depth in range(len(walker.chosen) - 1, -1, -1):
        pattern = walker.chosen[depth]
        if depth >= n_first:
            at_door = walker.at_door[n_first, depth - n_first]
            transfer += _sum_over(tree.masks[depth, pattern], at_door)
        walker.crew_table[depth] = np.inf
        add_door(tree.costs[depth, pattern], walker.crew_table[depth + 1], walker.crew_table[depth])
    return float(transfer + walker.crew_table[0, tree.workers])


@helper
def _sum_over(mask: int, values: Floats) -> float:
    total = 0.0
    while mask:
        total += values[trailing_zeros(mask)]
        mask &= mask - 1
    return total


@helper
def _count(mask: int) -> int:
    count = 0
    while mask:
        count, mask = count + 1, mask & mask - 1
    return count
