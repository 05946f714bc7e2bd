"""A relaxation's linear rows: a tie for each truck's presence, and then triangle inequalities.

Of any three ±1 numbers two are equal, whichever signs they are given. So for i > j > k, and signs
whose product is 1, `1 + signs @ (X[i,j], X[i,k], X[j,k])` is never negative.
"""

import attrs
import numpy as np

from colgen.arrays import Floats, Floats2D, Ints, Ints2D, Singles, Singles2D
from colgen.assignment.bounds.graph import Graph
from colgen.native import kernel

# Penalties are per unit of a truck's importance.
TIE_PENALTY = 0.5
_TRIANGLE_PENALTY = 0.05
_SIGNS = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]], np.float64)
_LEAST_VIOLATION = 0.02
_NEW_PER_TRUCK = 10
_MOST_TRUCKS_TO_SEPARATE = 800  # separation is cubic


@attrs.frozen(eq=False)
class RowPool:
    """See `vectors.Rows`. A row names its pairs by their codes here."""

    n_ties: int
    codes: Ints2D
    signs: Floats2D
    constants: Floats
    penalties: Floats
    multipliers: Floats

    @classmethod
    def of_ties(cls, graph: Graph) -> "RowPool":
        count = graph.count - 1
        codes = np.outer(np.arange(1, graph.count) * graph.count, [1, 1, 1])
        signs = np.outer(np.ones(count), [1, 0, 0])
        penalties = TIE_PENALTY * graph.importance[1:]
        return cls(count, codes, signs, np.zeros(count), penalties, np.zeros(count))

    def unpriced(self, means: Singles) -> Floats:
        """Each mean of z, less the pull of its price."""
        return means - self.multipliers[: self.n_ties] / self.penalties[: self.n_ties]

    def tie(self, means: Singles, targets: Floats) -> None:
        self.constants[: self.n_ties] = -targets
        self.multipliers[: self.n_ties] -= self.penalties[: self.n_ties] * (means - targets)

    def renewed(self, vectors: Singles2D, graph: Graph) -> "RowPool":
        """Without the idle triangles, and with those that the vectors violate most."""
        if graph.count > _MOST_TRUCKS_TO_SEPARATE:
            return self
        kept = (self.multipliers > 0) | (np.arange(len(self.codes)) < self.n_ties)
        corners, signs = _violated_triangles(vectors, graph.importance)
        codes = corners[:, [0, 0, 1]] * graph.count + corners[:, [1, 2, 2]]
        new = ~np.isin(_keys(codes, signs), _keys(self.codes[kept], self.signs[kept]))
        importance = 1 / (1 / graph.importance[corners[new]]).mean(axis=1)
        return RowPool(
            n_ties=self.n_ties,
            codes=np.vstack([self.codes[kept], codes[new]]),
            signs=np.vstack([self.signs[kept], signs[new]]),
            constants=np.append(self.constants[kept], np.ones(new.sum())),
            penalties=np.append(self.penalties[kept], _TRIANGLE_PENALTY * importance),
            multipliers=np.append(self.multipliers[kept], np.zeros(new.sum())),
        )


def _keys(codes: Ints2D, signs: Floats2D) -> Ints:
    return np.asarray(
        (codes[:, 0] * _MOST_TRUCKS_TO_SEPARATE**2 + codes[:, 1]) * 4 + (signs[:, :2] > 0) @ [1, 2]
    )


def _violated_triangles(vectors: Singles2D, importance: Floats) -> tuple[Ints2D, Floats2D]:
    products = vectors @ vectors.T
    violations, thirds = np.zeros_like(products), np.zeros(products.shape, np.int64)
    _worst_by_pair(products, violations, thirds)
    i, j = np.nonzero(violations > _LEAST_VIOLATION)
    k, most = thirds[i, j], _NEW_PER_TRUCK * len(vectors)
    if len(k) > most:
        worth = violations[i, j] * (importance[i] * importance[j] * importance[k]) ** 0.25
        chosen = np.argpartition(-worth, most)[:most]
        i, j, k = i[chosen], j[chosen], k[chosen]
    sums = np.column_stack([products[i, j], products[i, k], products[j, k]]) @ _SIGNS.T
    return np.column_stack([i, j, k]), _SIGNS[sums.argmin(axis=1)]


@kernel
def _worst_by_pair(products: Singles2D, violations: Singles2D, thirds: Ints2D) -> None:
    for i in range(len(products)):
        for j in range(i):
            ij, worst = products[i, j], np.float32(1)
            for k in range(j):
                ik, jk = products[i, k], products[j, k]
                excess = max(abs(ik + jk) - ij, abs(ik - jk) + ij)
                if excess > worst:
                    worst, thirds[i, j] = excess, k
            violations[i, j] = worst - 1
