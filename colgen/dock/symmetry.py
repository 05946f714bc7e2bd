"""The ways to renumber a dock's doors that change nothing: its mirror image, or like arms."""

import itertools
from collections.abc import Iterator

import numpy as np

from colgen.arrays import Floats2D, Ints
from colgen.dock.numbered import Dock
from colgen.dock.side import DockSide

_MOST_SYMMETRIES = 120  # five like arms
_MOST_STEPS = 3000


def symmetries(dock: Dock) -> list[tuple[Ints, Ints]]:
    """By side, each door's image. The identity is among them, but some may be missing."""
    if dock.rules or dock.limits_moves:  # either may tell any two doors apart
        return []
    kinds = [_kinds(side) for side in dock.sides]
    return list(itertools.islice(_search(dock.transfer, *kinds), _MOST_SYMMETRIES))


def _kinds(side: DockSide) -> Ints:
    """Doors with the same fields get the same number."""
    return np.unique(np.column_stack(side.door_fields), axis=0, return_inverse=True)[1].ravel()


def _search(t: Floats2D, inbound: Ints, outbound: Ints) -> Iterator[tuple[Ints, Ints]]:
    """Choose the inbound images in turn, as long as the outbound doors can still be matched."""
    profiles = np.column_stack([inbound, np.sort(t, axis=1)])
    stack: list[list[int]] = [[]]
    for _ in range(_MOST_STEPS):
        if not stack:
            return
        images = stack.pop()
        before, after = (np.vstack([outbound, t[rows]]) for rows in (slice(len(images)), images))
        sources, targets = np.lexsort(before), np.lexsort(after)
        if not np.array_equal(before[:, sources], after[:, targets]):
            continue
        if len(images) == len(t):
            yield np.array(images), targets[sources.argsort()]
            continue
        alike = np.flatnonzero((profiles == profiles[len(images)]).all(axis=1)).tolist()
        stack += [[*images, door] for door in reversed(alike) if door not in images]
