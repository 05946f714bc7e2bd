"""Turning a rough solution of a semidefinite relaxation into a proof.

Every z has z[i]² = 1. So if S − diag(y) is positive semidefinite, then zᵀSz ≥ Σy. The vectors only
suggest y. A Cholesky factorisation in double precision is what verifies it.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg.lapack import dpotrf

from colgen.arrays import Floats, Floats2D, Singles2D

_SHIFTS = (1e-6, 4.0)
_FIRST_SHARE = 0.1  # of a shift's cost, which goes to z[0]


class Quadratic(NamedTuple):
    """zᵀ `matrix` z + Σ `steepness` × (`weights` @ z)²."""

    matrix: Any  # sparse
    weights: Floats2D
    steepness: Floats
    pushes: Floats2D  # `steepness` × `weights` @ vectors, without the vectors' error times as much


def least_mean(
    cost: Quadratic,
    vectors: Singles2D,
    known: Floats,
    importance: Floats,
    checkpoint: Callable[[], None],
) -> tuple[float, float]:
    """A bound for all z that agree with `known` where it is not 0, and what roughness cost it."""
    # The known trucks are merged into z[0].
    is_free = known == 0
    places = (np.arange(len(known)), is_free.cumsum() * is_free)
    merge = sparse.csr_array((known + is_free, places))
    matrix, weights = merge.T @ cost.matrix @ merge, cost.weights @ merge
    vectors = np.vstack([vectors[:1], vectors[is_free]])

    suggested = ((matrix @ vectors + weights.T @ cost.pushes) * vectors).sum(axis=1)
    dense = (weights.T * cost.steepness) @ weights + matrix
    diagonal = dense.diagonal() - suggested
    spread = np.append(_FIRST_SHARE * importance.sum(), importance[is_free])
    loss = _least_shift(dense, diagonal, spread, checkpoint) * spread.sum()
    magnitude = abs(diagonal).sum() + abs(suggested).sum() + abs(cost.matrix).sum()
    magnitude += cost.steepness @ abs(cost.weights).sum(axis=1) ** 2 / len(known)
    rounding = 4 * len(known) ** 2 * np.finfo(np.float64).eps * magnitude
    return float(suggested.sum() - loss - rounding), float(loss)


def _least_shift(
    matrix: Floats2D, diagonal: Floats, spread: Floats, checkpoint: Callable[[], None]
) -> float:
    """How many times `spread` makes the matrix definite. Large ones get fewer tries."""
    low, high = _SHIFTS
    if not (np.isfinite(matrix).all() and np.isfinite(diagonal).all()):
        return math.inf  # some builds of LAPACK would factorise it
    trial = np.empty_like(matrix, order="F")
    while high - low > max(1e-8 * len(matrix) ** 1.5, 0.05 * high):
        checkpoint()
        shift = math.sqrt(low * high)
        trial.T[:] = matrix
        np.fill_diagonal(trial, diagonal + shift * spread)
        is_definite = dpotrf(trial, lower=True, clean=False, overwrite_a=True)[1] == 0
        low, high = (low, shift) if is_definite else (shift, high)
    return high if high < _SHIFTS[1] else math.inf
