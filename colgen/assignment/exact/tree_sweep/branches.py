"""A dock's doors as a binary tree. Doors and trucks are numbered with the inbound ones first."""

from typing import NamedTuple

import numpy as np

from colgen.arrays import Bools2D


class Branch(NamedTuple):
    doors: frozenset[int]
    parts: tuple["Branch", ...] = ()  # two, or none for a single door
    section: int | None = None  # the one that has these doors inside, or outside

    def descendants(self) -> list["Branch"]:
        """With itself."""
        return [self, *(inner for part in self.parts for inner in part.descendants())]


def arms_from_the_middle(sections: Bools2D) -> list[Branch] | None:
    """Three, with every door. `None` if these sections, as [section, door], form no tree."""
    everything = frozenset(range(sections.shape[1]))
    halves = []
    for inside in sections:
        doors = frozenset(np.flatnonzero(inside).tolist())
        halves.append(min(doors, everything - doors, key=lambda half: (len(half), 0 in half)))

    loose = [Branch(frozenset([door])) for door in sorted(everything)]
    for section, doors in sorted(enumerate(halves), key=lambda pair: len(pair[1])):
        inside = [branch for branch in loose if branch.doors <= doors]
        if len(inside) < 2 or sum(len(branch.doors) for branch in inside) < len(doors):
            return None
        loose = [branch for branch in loose if not branch.doors <= doors]
        loose.append(Branch(doors, tuple(_paired_down(inside, 2)), section))
    return _paired_down(loose, 3) if len(loose) >= 3 else None


def _paired_down(branches: list[Branch], count: int) -> list[Branch]:
    """The smallest are paired first, so a long branch only ever meets a section's pruning."""
    while len(branches) > count:
        one, other, *branches = sorted(branches, key=lambda branch: len(branch.doors))
        branches.append(Branch(one.doors | other.doors, (one, other)))
    return branches
