"""A group's least crossing, by the semidefinite relaxation with triangles.

Let z be +1 for a truck inside a section and −1 outside, with z[0] = 1, and let X be the mean of zzᵀ
over the group. The crossing is linear in X. So are each truck's presence, whose multiplier is the
truck's price, the triangle inequalities, and each size and its square.
"""

import copy
from collections.abc import Callable

import numpy as np
from scipy import sparse

from colgen.arrays import Floats
from colgen.assignment.bounds.certificate import Quadratic, least_mean
from colgen.assignment.bounds.graph import Graph
from colgen.assignment.bounds.groups import Group, Inequality
from colgen.assignment.bounds.listing import can_list, least_priced_crossing
from colgen.assignment.bounds.rows import RowPool
from colgen.assignment.bounds.sizes import SizeLimits
from colgen.assignment.bounds.vectors import MEMORY, Descent, Products, Rows, descend
from colgen.native.simd import WIDTH, aligned_rows

_STEPS_PER_SEARCH = 4  # for triangles
_DESCENTS_PER_STEP = 14
_DESCENTS_TO_SETTLE = 130
_TRIES_TO_SETTLE = 3
_TOLERATED_LOSS = 1.5e-3  # of all freight, to the verification
_WORK_PER_CALL = 10_000_000  # in products of two vectors
# The vectors come to span fewer dimensions than the next triangles need. Noise restores them.
_NOISE = 0.05
_ROW_STIFFNESS = 0.05


class Relaxation:
    def __init__(self, graph: Graph, group: Group, known: Floats):
        """`known` has the z of each truck that is in all of the sections or in none, and else 0."""
        self.graph, self.group = graph, group
        self.rows = RowPool.of_ties(graph)
        self.sizes = SizeLimits(graph, group)
        self.vectors = aligned_rows(graph.count)
        self.vectors[:] = 0
        self.n_steps = 0
        self._hold(known)

    def narrowed(self, group: Group, known: Floats) -> "Relaxation":
        """A copy, as a start for some of its sections, or for trucks with fewer doors."""
        other = copy.copy(self)
        other.group, other.rows = group, copy.deepcopy(self.rows)
        other.sizes = SizeLimits(self.graph, group)
        other.sizes.arrays.forces[:] = self.sizes.arrays.forces
        other.vectors = aligned_rows(self.graph.count)
        other.vectors[:] = self.vectors
        other._hold(known)
        return other

    def _hold(self, known: Floats) -> None:
        self.known = np.append(1.0, known)
        held = self.known != 0
        self.vectors[held] = np.outer(self.known[held], np.eye(1, WIDTH))
        self._work: tuple[Descent, Products, Rows] | None = None

    def wishes(self) -> Floats:
        """By truck: the presence that the group would like at its prices."""
        return (self.rows.unpriced(self.vectors[1:, 0]) + 1) / 2

    def tie(self, presence: Floats) -> None:
        """Move the prices towards giving each truck this presence."""
        self.rows.tie(self.vectors[1:, 0], 2 * presence - 1)

    def step(self, checkpoint: Callable[[], None]) -> None:
        """Better vectors, and then better multipliers for the triangles and sizes."""
        if self._work is None or self.n_steps % _STEPS_PER_SEARCH == 0:
            if self.n_steps:
                self.rows = self.rows.renewed(self.vectors, self.graph)
            self._work = self._lay_out()
            self._shake()
        self.n_steps += 1
        rows = self._descend(_DESCENTS_PER_STEP, checkpoint)[1]
        rows.multipliers[rows.n_equations :] = rows.next_multipliers[rows.n_equations :]
        self.sizes.arrays.forces[:] = self.sizes.arrays.next_forces

    def settle(self, checkpoint: Callable[[], None]) -> Inequality | None:
        """What the multipliers prove, once the vectors have come to rest under them."""
        graph = self.graph
        best, least_loss = None, np.inf
        for attempt in range(_TRIES_TO_SETTLE):
            if attempt:
                self._shake()
            products, rows = self._descend(_DESCENTS_TO_SETTLE, checkpoint)
            prices = 2 * rows.next_multipliers[: rows.n_equations] / graph.freight
            if can_list(graph, self.group):
                least = least_priced_crossing(graph, self.group, prices, self.known[1:])
                best = Inequality(least, prices, np.zeros((len(graph.measures), 3)))
                break
            steepness, slopes, terms = self.sizes.multipliers()
            cost = self._lagrangian(products, rows, steepness, slopes)
            least, loss = least_mean(cost, self.vectors, self.known, graph.importance, checkpoint)
            if loss < least_loss:
                least -= rows.next_multipliers[rows.n_equations :].sum()
                constant = 0.5 + least / graph.freight - prices.sum() / 2
                best, least_loss = Inequality(constant, prices, terms / graph.freight), loss
            if loss < _TOLERATED_LOSS * graph.freight:
                break
        self._work = None
        return best

    def _lagrangian(
        self, products: Products, rows: Rows, steepness: Floats, slopes: Floats
    ) -> Quadratic:
        """What depends on X in: crossing − the rows' worth + Σ (steepness × d² − slope × d)."""
        count, sizes = self.graph.count, self.sizes.arrays
        worth = rows.next_multipliers[:, None] * rows.signs
        costs = products.costs - np.bincount(rows.pairs.ravel(), worth.ravel(), len(products.costs))
        # A size's offset d is a weighted sum of z, and so of the products with z[0].
        with_first = np.column_stack([np.arange(count), np.zeros(count, np.int64)])
        half = sparse.csr_array(
            (
                np.append(costs, -slopes @ sizes.weights) / 2,
                np.vstack([products.ends, with_first]).T,
            ),
            (count, count),
        )
        pushes = (sizes.next_forces + np.outer(slopes, np.eye(1, WIDTH))) / 2
        return Quadratic(half + half.T, sizes.weights, steepness, pushes)

    def _descend(self, n_descents: int, checkpoint: Callable[[], None]) -> tuple[Products, Rows]:
        assert self._work is not None
        state, products, rows = self._work
        per_call = 1 + _WORK_PER_CALL // (len(products.costs) + 30 * self.graph.count)
        for done in range(0, n_descents, per_call):
            checkpoint()
            descend(state, products, rows, self.sizes.arrays, min(per_call, n_descents - done))
        return products, rows

    def _shake(self) -> None:
        free = self.known == 0
        noise = np.random.default_rng(self.n_steps).standard_normal((free.sum(), WIDTH), np.float32)
        moved = self.vectors[free] + _NOISE / WIDTH**0.5 * noise
        self.vectors[free] = moved / np.linalg.norm(moved, axis=1, keepdims=True)

    def _lay_out(self) -> tuple[Descent, Products, Rows]:
        graph, pool, count = self.graph, self.rows, self.graph.count
        codes, places = np.unique(np.append(graph.lanes, pool.codes), return_inverse=True)
        lanes, pairs = np.split(places, [len(graph.lanes)])
        products = Products(
            ends=np.column_stack(np.divmod(codes, count)),
            costs=np.bincount(lanes, graph.lane_costs, len(codes)).astype(np.float64),
            values=np.empty(len(codes)),
            pulls=np.empty(len(codes)),
        )
        rows = Rows(
            n_equations=pool.n_ties,
            pairs=pairs.reshape(-1, 3),
            signs=pool.signs,
            constants=pool.constants,
            penalties=pool.penalties,
            multipliers=pool.multipliers,
            next_multipliers=np.empty(len(pool.constants)),
        )
        stiffness = np.bincount(products.ends[pairs].ravel(), pool.penalties.repeat(6), count)
        mobility = (self.known == 0) / (graph.importance + _ROW_STIFFNESS * stiffness)
        state = Descent(
            vectors=self.vectors,
            mobility=mobility,
            easing=self.sizes.easing(mobility),
            gradient=aligned_rows(count),
            trial=aligned_rows(count),
            trial_gradient=aligned_rows(count),
            direction=aligned_rows(count),
            steps=aligned_rows(MEMORY * count),
            changes=aligned_rows(MEMORY * count),
            curvatures=np.empty(MEMORY),
            shares=np.empty(MEMORY),
        )
        return state, products, rows
