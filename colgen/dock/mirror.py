"""Docks that are their own mirror image, on which half of all plans repeat the other half."""

import attrs
import numpy as np

from colgen.dock.numbered import Dock, Placement, Solution


def is_own_mirror_image(dock: Dock) -> bool:
    """Whether reversing both sides' doors together changes nothing at all."""
    if dock.rules or dock.limits_moves:  # either may tell any two doors apart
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
    inbound, outbound = (
        Placement(len(crews) - 1 - doors, crews[::-1]) for doors, crews in solution
    )

    def in_place(candidate: Solution) -> int:
        return sum(
            int((a.door_of == b.door_of).sum()) for a, b in zip(candidate, other, strict=True)
        )

    return max(solution, (inbound, outbound), key=in_place)


def without_mirror_images(dock: Dock) -> Dock:
    """A dock with the same optimum: if valid, its largest inbound truck keeps to the left half."""
    if not is_own_mirror_image(dock):
        return dock
    inbound, outbound = dock.sides
    permitted = inbound.permitted.copy()
    permitted[inbound.loads.argmax(), (inbound.n_doors + 1) // 2 :] = False
    return attrs.evolve(dock, sides=(attrs.evolve(inbound, permitted=permitted), outbound))
