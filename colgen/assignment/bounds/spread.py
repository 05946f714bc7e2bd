"""One side's trucks, each spread over the doors, as near as they can be to what the groups wish.

This ties the groups together. It minimises handling, plus a penalty on each truck's distance from
each wish, by gradient steps with momentum. Doors that overflow get prices.
"""

from collections.abc import Callable

import attrs
import numpy as np

from colgen.arrays import Bools2D, Floats, Floats2D
from colgen.assignment.bounds.groups import Group
from colgen.assignment.bounds.measures import Measure

_STEPS = (4, 40)
_WORK = 1_000_000  # steps × trucks × doors
_DOOR_PENALTY = 0.3  # beside that of the wishes


@attrs.define(eq=False)
class Spread:
    measures: list[Measure]
    handling: Floats2D  # [truck, door]; infinite where it may not stand
    stiffness: Floats  # by truck: its penalty, per unit of a group's length
    shares: Floats2D  # [truck, door]
    door_prices: Floats2D  # [measure, door]

    @classmethod
    def even(cls, measures: list[Measure], handling: Floats2D, stiffness: Floats) -> "Spread":
        usable = np.isfinite(handling)
        shares = usable / usable.sum(axis=1, keepdims=True)
        return cls(
            measures, handling, stiffness, shares, np.zeros((len(measures), shares.shape[1]))
        )

    def follow(
        self, groups: list[Group], wishes: Floats2D, checkpoint: Callable[[], None]
    ) -> Floats2D:
        """Return the trucks' presence. Both it and the wishes are by group and truck."""
        presence = np.array([group.door_presence(self.measures[0].number) for group in groups])
        lengths = np.array([[group.length] for group in groups])
        weighted = presence * lengths
        centred = presence - presence.mean(axis=1, keepdims=True)  # a truck's shares sum to 1
        curvature = max(np.linalg.norm(centred * lengths**0.5, 2) ** 2, 1e-3 * lengths.sum())
        sizes, widths = self._room()
        stiffness = self.stiffness[:, None]
        penalties = _DOOR_PENALTY * curvature / (sizes**2 @ (1 / stiffness))
        rate = 1 / (curvature * (1 + _DOOR_PENALTY * len(sizes)) * stiffness)

        shares = last = self.shares
        # A change takes about a step to travel from one door to the next.
        for step in range(np.clip(min(shares.shape[1], _WORK // shares.size), *_STEPS)):
            checkpoint()
            ahead = shares + step / (step + 3) * (shares - last)
            prices = np.maximum(self.door_prices + penalties * (sizes @ ahead - widths), 0)
            slope = stiffness * (ahead @ presence.T - wishes.T) @ weighted + sizes.T @ prices
            last, shares = shares, _summing_to_one(ahead - rate * (slope + self.handling))
        self.shares, self.door_prices = shares, prices
        return presence @ shares.T

    def least_cost(self, costs: Floats2D) -> float:
        """A bound: each truck picks its door, and pays for the room that it takes there."""
        sizes, widths = self._room()
        paid = (costs + sizes.T @ self.door_prices).min(axis=1, where=self.usable, initial=np.inf)
        return float(paid.sum() - (widths * self.door_prices).sum() * (1 + 1e-12))

    @property
    def usable(self) -> Bools2D:
        return np.isfinite(self.handling)

    def _room(self) -> tuple[Floats2D, Floats2D]:
        """By measure: the trucks' sizes, and the doors' widths."""
        sizes = np.array([measure.sizes for measure in self.measures])
        return sizes, np.array([measure.widths for measure in self.measures])


def _summing_to_one(points: Floats2D) -> Floats2D:
    """The nearest rows that sum to 1, with no entry negative."""
    sums = np.sort(points, axis=1)[:, ::-1].cumsum(axis=1)
    level = ((sums - 1) / np.arange(1, points.shape[1] + 1)).max(axis=1, keepdims=True)
    return np.asarray(np.maximum(points - level, 0))
