"""How much freight must cross any split of the trucks, from the spectrum of the flows.

Let z be +1 for the trucks on the left and −1 for the rest, and L the Laplacian of the flows. Then
4 × crossing = zᵀLz. Let s and r hold each side's loads, padded with zeros. Whenever
L + α(ssᵀ + rrᵀ) − diag(u) is positive semidefinite, every split has

    4 × crossing ≥ Σu − α((s·z)² + (r·z)²),

which depends on nothing but the two loads on the left. All freight here is a share of the whole.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from colgen.arrays import Floats, Floats2D

# Taken off each eigenvalue. Dense LAPACK routines err by far less on matrices of norm near 1.
_MARGIN = 1e-9
# Values of α, as shares of the way from the plain bound's to 1. Low ones suit the dock's ends.
_STEEPER = (0.08, 0.3, 0.14, 0.04, 1.0)
_RANK = 16
_STEPS = 150


class Inequality(NamedTuple):
    """crossing ≥ `half(inbound share on the left)` + `half(outbound share on the left)`."""

    constant: float  # Σu
    steepness: float  # α

    def half(self, share: Floats) -> Floats:
        return self.constant / 8 - self.steepness * (2 * share - 1) ** 2 / 4


def plain_inequality(flows: Floats2D) -> Inequality:
    """With u in proportion to the loads, the best α is 1 − σ, for the second singular value σ."""
    scaled = flows / np.sqrt(flows.sum(axis=1))[:, None] / np.sqrt(flows.sum(axis=0))
    gram = scaled @ scaled.T if len(scaled) <= scaled.shape[1] else scaled.T @ scaled
    second = np.linalg.eigvalsh(gram)[-2] if len(gram) > 1 else 0.0
    steepness = max(0.0, 1 - float(np.sqrt(max(second, 0) + _MARGIN)))
    return Inequality(2 * steepness, steepness)


def tuned_inequalities(flows: Floats2D, plain: Inequality) -> Iterator[Inequality]:
    """The best u for several α. That is a semidefinite program, solved roughly, then verified."""
    shares = flows / flows.sum()
    s, r = shares.sum(axis=1), shares.sum(axis=0)
    loads = np.concatenate([s, r])
    vectors = np.random.default_rng(0).normal(size=(len(loads), _RANK))
    for way in _STEEPER:
        steepness = plain.steepness + way * (1 - plain.steepness)
        matrix = np.diag(loads) + np.block(
            [[steepness * np.outer(s, s), -shares], [-shares.T, steepness * np.outer(r, r)]]
        )
        vectors = _descend(matrix / loads[:, None], vectors)
        u = (matrix @ vectors * vectors).sum(axis=1)
        # Whatever u is, adding the least eigenvalue × the loads makes it valid.
        slack = (matrix - np.diag(u)) / np.sqrt(np.outer(loads, loads))
        least = np.linalg.eigvalsh(slack)[0] - _MARGIN
        yield Inequality(float(u.sum() + 2 * least), steepness)


def _descend(scaled_matrix: Floats2D, vectors: Floats2D) -> Floats2D:
    """Minimise zᵀMz with a unit vector in place of each ±1, by gradient steps with momentum."""
    vectors = vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
    previous = vectors
    for _ in range(_STEPS):
        ahead = vectors + 0.85 * (vectors - previous)
        moved = ahead - scaled_matrix @ ahead / 3  # its eigenvalues are at most 3
        previous, vectors = vectors, moved / np.linalg.norm(moved, axis=1, keepdims=True)
    return np.asarray(vectors)
