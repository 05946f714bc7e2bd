"""The sizes that a relaxation is tuned to.

They are only a guess: each size is taken to lie at the two ends of its range equally often, as when
the freight is packed to the left or to the right. The multipliers make a polynomial that holds at
every size, and `divisible` then finds the worst.
"""

import numpy as np

from colgen.arrays import Floats, Floats2D
from colgen.assignment.bounds.graph import Graph
from colgen.assignment.bounds.groups import Group
from colgen.assignment.bounds.vectors import Sizes
from colgen.native.simd import WIDTH

_PENALTY = 50
_STEEPEST = 1e4


class SizeLimits:
    """A size's offset d is its distance from the group's centre, in average trucks."""

    def __init__(self, graph: Graph, group: Group):
        measures = graph.measures
        self.is_fixed = group.is_fixed
        self.scales = np.array([len(measure.sizes) for measure in measures], np.float64)
        self.centres = group.weights @ group.ranges.mean(axis=2)
        offsets = (group.ranges - self.centres[:, None]) * self.scales[:, None]
        radii = np.sqrt(group.weights @ (offsets**2).mean(axis=2))
        ceilings = np.minimum(group.weights @ offsets[:, :, 1], radii)
        least = [measure.least_mean(group.door_presence(measure.number)) for measure in measures]

        means = self.centres
        if graph.has_forks:
            # With much room, three arms cannot all be half full. Packed ones hold less on average
            # than evenly filled ones, and the more so the more room there is.
            even = np.array([one.even_mean(group.door_presence(one.number)) for one in measures])
            means = np.minimum(means, even**3 / (means**2 + 1e-30))
        floors = np.maximum(least, means)

        weights = np.zeros((len(measures), graph.count))
        weights[:, 0] = 0.5 - self.centres
        for row, measure in zip(weights[:, 1:], measures, strict=True):
            row[graph.trucks_of(measure.number)] = measure.sizes / measure.total / 2
        weights *= self.scales[:, None]
        self.arrays = Sizes(
            weights=weights,
            radii=radii,
            floors=((floors - self.centres) * self.scales).clip(-radii, 0.9 * ceilings),
            ceilings=ceilings,
            penalties=_PENALTY / (weights[:, 1:] ** 2 / graph.importance[1:]).sum(axis=1),
            forces=np.zeros((len(measures), WIDTH), np.float32),
            next_forces=np.zeros((len(measures), WIDTH), np.float32),
            nearest=np.zeros((len(measures), WIDTH), np.float32),
        )

    def easing(self, mobility: Floats) -> Floats:
        """For the preconditioner, which applies it twice."""
        reach = self.arrays.weights**2 @ mobility
        return np.asarray((1 - (1 + self.arrays.penalties * reach / 2) ** -0.5) / (reach + 1e-30))

    def multipliers(self) -> tuple[Floats, Floats, Floats2D]:
        """By measure: steepness, slope, and the terms of slope × d − steepness × d² by share."""
        forces, nearest = (
            each.astype(np.float64) for each in (self.arrays.next_forces, self.arrays.nearest)
        )
        pull, reach = (np.linalg.norm(each[:, 1:], axis=1) for each in (forces, nearest))
        steepness = np.minimum(pull / (2 * reach + 1e-30), _STEEPEST)
        steepness[self.is_fixed] = _STEEPEST
        slopes = 2 * steepness * nearest[:, 0] - forces[:, 0]

        linear, square, centres = slopes * self.scales, steepness * self.scales**2, self.centres
        terms = np.column_stack(
            [-linear * centres - square * centres**2, linear + 2 * square * centres, -square]
        )
        terms[self.is_fixed] = 0  # since d is
        return steepness, slopes, terms
