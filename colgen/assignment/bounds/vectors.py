"""The semidefinite relaxation's inner loop, with a unit vector in place of each ±1.

It minimises an augmented Lagrangian by L-BFGS. Single precision will do, since nothing here is
trusted: `certificate` verifies whatever multipliers come of it.
"""

import math
from typing import NamedTuple

from colgen.arrays import Floats, Floats2D, Ints2D, Singles2D
from colgen.native import helper, kernel
from colgen.native.simd import WIDTH, load, spread, store, total

MEMORY = 4  # of L-BFGS, in steps
_SUFFICIENT_FALL = 1e-4
_FIRST_SCALE = 0.3
_SHORTEST = 1e-3


class Rows(NamedTuple):
    """`constant + Σ sign × product ≥ 0`, over three products of two vectors."""

    n_equations: int  # the first rows must be 0 exactly
    pairs: Ints2D  # [row, 3]
    signs: Floats2D  # [row, 3]
    constants: Floats
    penalties: Floats
    multipliers: Floats
    next_multipliers: Floats  # set by each evaluation


class Sizes(NamedTuple):
    """By measure, a weighted sum of the vectors lies in a ball, and its first entry in a range."""

    weights: Floats2D  # [measure, vector]
    radii: Floats
    floors: Floats
    ceilings: Floats
    penalties: Floats
    forces: Singles2D  # the multipliers, a vector each
    next_forces: Singles2D  # set by each evaluation
    nearest: Singles2D  # likewise: the allowed sum that they pull towards


class Products(NamedTuple):
    """The pairs of vectors that a lane or a row needs."""

    ends: Ints2D  # [pair, 2]
    costs: Floats
    values: Floats  # work space
    pulls: Floats  # set by each evaluation: the derivative by each value


class Descent(NamedTuple):
    """Each array has a row per vector, or `MEMORY` blocks of such rows."""

    vectors: Singles2D
    mobility: Floats  # the preconditioner; 0 holds a vector still
    easing: Floats  # by measure: how far the preconditioner holds back a change in its size
    gradient: Singles2D
    trial: Singles2D
    trial_gradient: Singles2D
    direction: Singles2D
    steps: Singles2D
    changes: Singles2D  # of the gradient, in each step
    curvatures: Floats  # by step
    shares: Floats  # by step


@kernel
def descend(state: Descent, products: Products, rows: Rows, sizes: Sizes, n_trials: int) -> None:
    """Each trial is taken, or else tried at a shorter length. The first and last stand still."""
    value, length, slope, scale, n_known = math.inf, 0.0, 0.0, _FIRST_SCALE, 0
    _copy(state.vectors, state.direction)  # any numbers will do
    for trials_left in range(n_trials + 1, -1, -1):
        for at in range(0, len(state.vectors) * WIDTH, WIDTH):
            moved = load(state.vectors, at) - load(state.direction, at) * (
                length * (trials_left > 0)
            )
            store(state.trial, at, moved * spread(1 / math.sqrt(total(moved * moved))))
        trial_value = _evaluate(state.trial, state.trial_gradient, products, rows, sizes)
        if trials_left == 0:
            break
        if trial_value <= value - _SUFFICIENT_FALL * length * slope:
            curvature, change = _take_step(state, sizes, n_known % MEMORY)
            if length > 0 and curvature > 0 and change > 0:
                scale, n_known = curvature / change, n_known + 1
            else:
                n_known = 0
            value = trial_value
        elif length > _SHORTEST:
            length /= 3
            continue
        else:
            n_known = 0  # the memory has misled
        length, slope = 1.0, _choose_direction(state, sizes, n_known, scale)


@helper
def _choose_direction(state: Descent, sizes: Sizes, n_known: int, scale: float) -> float:
    """The two loops of L-BFGS. Return the slope along the direction."""
    direction, size = state.direction, len(state.vectors) * WIDTH
    _copy(state.gradient, direction)
    oldest = max(0, n_known - MEMORY)
    for step in range(n_known - 1, oldest - 1, -1):
        slot = step % MEMORY
        state.shares[slot] = _dot(direction, state.steps, slot * size) / state.curvatures[slot]
        _add(direction, state.changes, slot * size, -state.shares[slot])
    _precondition(direction, state, sizes, scale)
    for step in range(oldest, n_known):
        slot = step % MEMORY
        share = _dot(direction, state.changes, slot * size) / state.curvatures[slot]
        _add(direction, state.steps, slot * size, state.shares[slot] - share)
    return _dot(direction, state.gradient, 0)


@helper
def _take_step(state: Descent, sizes: Sizes, slot: int) -> tuple[float, float]:
    """Move to the trial. Return step · change, and the change's preconditioned square."""
    size = len(state.vectors) * WIDTH
    curvature = spread(0.0)
    for at in range(0, size, WIDTH):
        step = load(state.trial, at) - load(state.vectors, at)
        change = load(state.trial_gradient, at) - load(state.gradient, at)
        store(state.steps, slot * size + at, step)
        store(state.changes, slot * size + at, change)
        store(state.vectors, at, load(state.trial, at))
        store(state.gradient, at, load(state.trial_gradient, at))
        curvature = curvature + step * change
        store(state.direction, at, change)
    state.curvatures[slot] = total(curvature)
    _precondition(state.direction, state, sizes, 1.0)
    return total(curvature), _dot(state.direction, state.changes, slot * size)


@helper
def _precondition(block: Singles2D, state: Descent, sizes: Sizes, scale: float) -> None:
    """A size's penalty is far stiffer than the rest. There and back keeps this symmetric."""
    n_measures = len(state.easing)
    for vector, mobility in enumerate(state.mobility):
        store(block, vector * WIDTH, load(block, vector * WIDTH) * (scale * mobility))
    for turn in range(2 * n_measures):
        measure = min(turn, 2 * n_measures - 1 - turn)
        growth = spread(0.0)
        for vector, weight in enumerate(sizes.weights[measure]):
            if weight != 0:
                growth = growth + load(block, vector * WIDTH) * weight
        for vector, weight in enumerate(sizes.weights[measure]):
            if weight != 0:
                share = weight * state.mobility[vector] * state.easing[measure]
                store(block, vector * WIDTH, load(block, vector * WIDTH) - growth * share)


@helper
def _evaluate(
    vectors: Singles2D, gradient: Singles2D, products: Products, rows: Rows, sizes: Sizes
) -> float:
    ends, values, pulls = products.ends, products.values, products.pulls
    value = 0.0
    for pair in range(len(ends)):
        one, other = ends[pair, 0] * WIDTH, ends[pair, 1] * WIDTH
        values[pair] = total(load(vectors, one) * load(vectors, other))
        pulls[pair] = products.costs[pair]
        value += products.costs[pair] * values[pair]

    for row in range(len(rows.constants)):
        slack = rows.constants[row]
        for term in range(3):
            slack += rows.signs[row, term] * values[rows.pairs[row, term]]
        multiplier = rows.multipliers[row] - rows.penalties[row] * slack
        if row >= rows.n_equations:
            multiplier = max(multiplier, 0.0)
        rows.next_multipliers[row] = multiplier
        value += multiplier**2 / (2 * rows.penalties[row])
        for term in range(3):
            pulls[rows.pairs[row, term]] -= multiplier * rows.signs[row, term]

    for measure in range(len(sizes.radii)):
        value += _pull_size(vectors, sizes, measure)
    for vector in range(len(vectors)):
        force = spread(0.0)
        for measure in range(len(sizes.radii)):
            force = (
                force + load(sizes.next_forces, measure * WIDTH) * sizes.weights[measure, vector]
            )
        store(gradient, vector * WIDTH, force)
    for pair in range(len(ends)):
        pull = pulls[pair]
        if pull != 0:
            one, other = ends[pair, 0] * WIDTH, ends[pair, 1] * WIDTH
            store(gradient, one, load(gradient, one) + load(vectors, other) * pull)
            store(gradient, other, load(gradient, other) + load(vectors, one) * pull)

    for at in range(0, len(vectors) * WIDTH, WIDTH):  # only turning a vector counts
        own, slope = load(vectors, at), load(gradient, at)
        store(gradient, at, slope - own * total(slope * own))
    return value


@helper
def _pull_size(vectors: Singles2D, sizes: Sizes, measure: int) -> float:
    """Set the measure's next force, and return its penalty."""
    at, penalty, radius = measure * WIDTH, sizes.penalties[measure], sizes.radii[measure]
    point = load(sizes.forces, at) * (1 / penalty)
    for vector in range(len(vectors)):
        point = point + load(vectors, vector * WIDTH) * sizes.weights[measure, vector]

    store(sizes.nearest, at, point)
    first, square = float(sizes.nearest[measure, 0]), total(point * point)
    allowed = first * min(1.0, radius / math.sqrt(square + 1e-30))
    allowed = min(max(allowed, sizes.floors[measure]), sizes.ceilings[measure])
    shrink = math.sqrt(max(radius**2 - allowed**2, 0.0) / max(square - first**2, 1e-30))
    store(sizes.nearest, at, point * min(1.0, shrink))
    sizes.nearest[measure, 0] = allowed

    excess = point - load(sizes.nearest, at)
    store(sizes.next_forces, at, excess * penalty)
    return float(penalty * total(excess * excess) / 2)


@helper
def _copy(source: Singles2D, target: Singles2D) -> None:
    for at in range(0, len(source) * WIDTH, WIDTH):
        store(target, at, load(source, at))


@helper
def _dot(block: Singles2D, blocks: Singles2D, start: int) -> float:
    sums = spread(0.0)
    for at in range(0, len(block) * WIDTH, WIDTH):
        sums = sums + load(block, at) * load(blocks, start + at)
    return total(sums)


@helper
def _add(block: Singles2D, blocks: Singles2D, start: int, factor: float) -> None:
    for at in range(0, len(block) * WIDTH, WIDTH):
        store(block, at, load(block, at) + load(blocks, start + at) * factor)
