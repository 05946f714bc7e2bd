"""The ways to renumber a dock's doors that change nothing: its mirror image, or like arms."""

import itertools
from collections.abc import Iterator

import attrs
import numpy as np

from colgen.arrays import Floats2D, Ints
from colgen.dock.numbered import Dock, Placement, Solution
from colgen.dock.side import DockSide

_MOST_SYMMETRIES = 120  # five like arms
_MOST_STEPS = 3000


def symmetries(dock: Dock) -> list[tuple[Ints, Ints]]:
    """By side, each door's image. The identity is among them, but some may be missing."""
    if _may_tell_doors_apart(dock):
        return []
    kinds = [_kinds(side) for side in dock.sides]
    return list(itertools.islice(_search(dock.transfer, *kinds), _MOST_SYMMETRIES))


def is_own_mirror_image(dock: Dock) -> bool:
    """Whether reversing both sides' doors together changes nothing at all."""
    if _may_tell_doors_apart(dock):
        return False
    return np.array_equal(dock.transfer, dock.transfer[::-1, ::-1]) and all(
        np.array_equal(by_door, by_door[::-1])
        for side in dock.sides
        for by_door in side.door_fields
    )


def nearer_image(dock: Dock, solution: Solution, other: Solution) -> Solution:
    """The solution or its equally good mirror image, whichever is more like `other`."""
    if not is_own_mirror_image(dock):
        return solution

    def in_place(candidate: Solution) -> int:
        return sum(
            int((a.door_of == b.door_of).sum()) for a, b in zip(candidate, other, strict=True)
        )

    return max(solution, mirror_image(solution), key=in_place)


def mirror_image(solution: Solution) -> Solution:
    inbound, outbound = (
        Placement(len(crews) - 1 - doors, crews[::-1]) for doors, crews in solution
    )
    return inbound, outbound


def without_mirror_images(dock: Dock) -> Dock:
    """A dock with the same optimum: if valid, its largest inbound truck keeps to the left half."""
    if not is_own_mirror_image(dock):
        return dock
    inbound, outbound = dock.sides
    permitted = inbound.permitted.copy()
    permitted[inbound.loads.argmax(), (inbound.n_doors + 1) // 2 :] = False
    return attrs.evolve(dock, sides=(attrs.evolve(inbound, permitted=permitted), outbound))


def _may_tell_doors_apart(dock: Dock) -> bool:
    return bool(dock.rules or dock.constraints) or dock.limits_moves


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
