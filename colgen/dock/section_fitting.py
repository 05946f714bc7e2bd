"""The closest sections below a measured matrix, by linear programming."""

import time
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from colgen.arrays import Floats, Floats2D
from colgen.dock.line import door_orders, section_lengths
from colgen.dock.outliers import flattened
from colgen.dock.sections import SECTION_WORTH, Sections, likely_traffic, stretches, trees

# Of doors. An LP cannot be interrupted, and beyond this it takes seconds.
_MOST_PAIRS = 4000


def refit(t: Floats2D, rough: Sections, seconds: float) -> Sections:
    """The best of `rough`, a fitted tree and fitted walls, as far as `seconds` allow."""
    if t.size > _MOST_PAIRS or rough.is_exact(t):
        return rough
    t = flattened(t)
    traffic, deadline = likely_traffic(t), time.perf_counter() + seconds
    tree = max(trees(t), key=lambda one: one.promise(traffic))
    fits = (rough, _fit_tree(t, tree, traffic, deadline), _fit_walls(t, traffic, deadline))
    return max((fit for fit in fits if fit is not None), key=lambda fit: fit.promise(traffic))


def _fit_tree(t: Floats2D, tree: Sections, traffic: Floats2D, deadline: float) -> Sections | None:
    """The variables are the door terms, and the lengths of the tree's branches."""
    (n_inbound, n_outbound), (inbound, outbound) = t.shape, tree.inside
    crosses = (inbound[:, :, None] != outbound[:, None]).reshape(-1, t.size).T
    terms = np.hstack(
        [np.eye(n_inbound).repeat(n_outbound, axis=0), np.tile(np.eye(n_outbound), (n_inbound, 1))]
    )
    gains = traffic.ravel() @ np.hstack([terms, SECTION_WORTH * crosses])
    bounds = [(None, None)] * sum(t.shape) + [(0, None)] * len(tree.lengths)
    rows = sparse.csr_array(np.hstack([terms, crosses]))
    if (best := _maximise(gains, rows, t.ravel(), bounds, deadline)) is None:
        return None
    _, outbound_terms, lengths = np.split(best, np.cumsum(t.shape))
    return Sections.below(t, tree.inside, lengths, outbound_terms)


def _fit_walls(t: Floats2D, traffic: Floats2D, deadline: float) -> Sections | None:
    """The variables are the fitted times, since each length depends on only four of them."""
    orders = door_orders(t)
    inside = stretches(orders, [np.arange(count - 1) for count in t.shape])
    inbound, outbound = (doors.astype(np.float64) for doors in inside)
    crossing = (inbound @ traffic * (1 - outbound) + (1 - inbound) @ traffic * outbound).sum(axis=1)
    to_lengths = -sparse.kron(*(np.diff(np.eye(count), axis=0) for count in t.shape), "csr") / 2
    in_order = np.ix_(*orders)
    gains = traffic[in_order].ravel() - (1 - SECTION_WORTH) * (crossing @ to_lengths)
    bounds = [(None, time) for time in t[in_order].ravel()]
    if (best := _maximise(gains, -to_lengths, np.zeros(len(crossing)), bounds, deadline)) is None:
        return None
    fitted = np.empty_like(t)
    fitted[in_order] = best.reshape(t.shape)
    lengths = section_lengths(fitted[in_order]).ravel()
    _, outbound_terms = Sections.below(fitted, inside, lengths).door_terms
    return Sections.below(t, inside, lengths, outbound_terms)


def _maximise(
    gains: Floats, rows: Any, limits: Floats, bounds: list[Any], deadline: float
) -> Floats | None:
    options = {"time_limit": max(deadline - time.perf_counter(), 0)}
    solved = linprog(-gains / abs(gains).max(), rows, limits, bounds=bounds, options=options)
    return solved.x if solved.success else None
