"""Sections of about one size, to be bounded together.

One inequality serves all of a group's sections, wherever they lie, which saves work at the like
ends of a dock. It holds for each of them alone, so no symmetry is assumed.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import attrs
import numpy as np

from colgen.arrays import Bools, Bools2D, Floats, Floats2D, Floats3D, Ints
from colgen.dock.sections import Sections

_SAME_ARM = 0.75  # the share of a section's doors that a larger one must hold


class Inequality(NamedTuple):
    """A bound on the share of freight that crosses, for each of a group's sections.

    It is `constant`, plus the `prices` of the trucks inside, plus `terms[measure] @ (1, x, x²)` for
    the share x of each measure inside.
    """

    constant: float
    prices: Floats
    terms: Floats2D


@attrs.frozen(eq=False)
class Group:
    sections: Ints
    is_flipped: Bools  # whether the group takes a section's outside, which is then the smaller
    lengths: Floats
    ranges: Floats3D  # [section, measure]: the least and the greatest share inside
    doors: tuple[Bools2D, Bools2D]  # by side: [section, door]

    @cached_property
    def length(self) -> float:
        return float(self.lengths.sum())

    @cached_property
    def weights(self) -> Floats:
        return self.lengths / self.length

    def part(self, chosen: Bools) -> "Group":
        return Group(
            self.sections[chosen],
            self.is_flipped[chosen],
            self.lengths[chosen],
            self.ranges[chosen],
            (self.doors[0][chosen], self.doors[1][chosen]),
        )

    def door_presence(self, side: int) -> Floats:
        """By door: the share of the group's length that has it inside."""
        return np.asarray(self.weights @ self.doors[side])

    @cached_property
    def is_fixed(self) -> Bools:
        """By measure: whether every section has one and the same size in every plan."""
        # Shares lie on a grid that is far coarser than this, which only covers 1 − (1 − x).
        return np.asarray(np.ptp(self.ranges, axis=(0, 2)) < 1e-14)

    def known_trucks(self, usable: Sequence[Bools2D]) -> Floats:
        """By truck: 1 if it must be inside all the sections, −1 if inside none, and else 0."""
        known = [
            1.0 * allowed[:, inside.any(axis=0)].any(axis=1)
            - allowed[:, ~inside.all(axis=0)].any(axis=1)
            for allowed, inside in zip(usable, self.doors, strict=True)
        ]
        return np.concatenate(known)


def whole_dock(sections: Sections, ranges: Floats3D, leading: list[int]) -> Group:
    """Each section by its smaller part, as the `leading` measures tell. A tie goes both ways."""
    size = ranges[:, leading].mean(axis=(1, 2))
    upright, flipped = (np.flatnonzero(share < 0.5 + 1e-6) for share in (size, 1 - size))
    chosen = np.append(upright, flipped)
    is_flipped = np.arange(len(chosen)) >= len(upright)
    inbound, outbound = (inside[chosen] ^ is_flipped[:, None] for inside in sections.inside)
    return Group(
        sections=chosen,
        is_flipped=is_flipped,
        lengths=sections.lengths[chosen] / np.bincount(chosen)[chosen],
        ranges=np.where(is_flipped[:, None, None], 1 - ranges[chosen, :, ::-1], ranges[chosen]),
        doors=(inbound, outbound),
    )


def split_up(whole: Group, leading: list[int], most: int) -> list[Group]:
    """Halve the group that loses most by its mix of sizes, until there are `most`."""
    groups = [(whole, *_halves(whole, leading))]
    while len(groups) < most:
        groups.sort(key=lambda entry: entry[1])
        if groups[-1][1] <= 0:
            break
        groups += [(half, *_halves(half, leading)) for half in groups.pop()[2]]
    return [group for group, _, _ in groups]


def by_arm(group: Group) -> list[Group]:
    """Once trucks are tied to doors, the dock's ends are no longer alike."""
    doors = np.hstack(group.doors).astype(np.float32)
    largest = np.argsort(-doors.sum(axis=1), kind="stable")
    # Each section joins the largest that holds most of its doors.
    arms = (doors @ doors[largest].T > _SAME_ARM * doors.sum(axis=1)[:, None]).argmax(axis=1)
    return [group.part(arms == arm) for arm in np.unique(arms)]


def _halves(group: Group, leading: list[int]) -> tuple[float, list[Group]]:
    """What the best split gains, and its parts."""
    sizes = group.ranges[:, leading].mean(axis=2)
    best: tuple[float, list[Group]] = 0.0, []
    for direction in ((1, 1), (1, -1)):
        along = sizes @ direction
        is_larger = along > group.weights @ along + 1e-9
        if is_larger.any():
            halves = [group.part(is_larger), group.part(~is_larger)]
            gain = _blur(group, leading) - sum(_blur(half, leading) for half in halves)
            if gain > best[0]:
                best = gain, halves
    return best


def _blur(group: Group, leading: list[int]) -> float:
    """A bound loses in proportion to the spread of the sizes that it must hold for."""
    ranges = group.ranges[:, leading]
    middle = group.weights @ ranges.mean(axis=2)
    return group.length * float(
        np.sqrt(group.weights @ ((ranges - middle[:, None]) ** 2).sum(axis=(1, 2)))
    )
