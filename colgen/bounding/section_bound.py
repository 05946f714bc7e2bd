"""The section bound, stage by stage: the first bound, truck prices, and branching."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from threadpoolctl import threadpool_limits

# Their kernels are loaded before the clock starts. What uses them needs SciPy, and comes later.
from colgen.bounding import rows, vectors  # noqa: F401
from colgen.bounding.first_bound import FirstBound
from colgen.bounding.sections import find_sections
from colgen.run.budget import Budget
from colgen.run.state import Run

if TYPE_CHECKING:
    from colgen.bounding.branching import SectionTree

_MOST_TRUCKS_TO_PRICE = 2500  # on both sides together: a certificate is a dense matrix
_ITERATIONS_PER_ROUND = 2000
_FITTING_SHARE = 0.3  # of the time left


class SectionBound:
    """Each stage goes on from the one before, and does nothing if that one was not reached."""

    def __init__(self, run: Run):
        self.run = run
        self._first: FirstBound | None = None
        self._tree: SectionTree | None = None

    def prove_first(self) -> None:
        run = self.run
        if self._first is None and run.dock.freight > 0 and not run.is_settled:
            self._enter()
            self._first = FirstBound(run, find_sections(run.dock.transfer, run.checkpoint))
            self._first.prove_all()

    def price(self) -> None:
        """Make rounds until they gain little, or match the effort that the heuristic was given."""
        run = self.run
        if run.is_settled or (tree := self._tree or self._plant()) is None:
            return
        most_rounds = 1 + (run.options.iterations or math.inf) / _ITERATIONS_PER_ROUND
        with self._budget() as budget:
            while most_rounds >= 1 and not run.is_settled and not tree.wants_to_branch:
                tree.improve(budget)
                most_rounds -= 1

    def branch(self, least_rate: float) -> None:
        """Go on while the bound promises to rise by so much a second."""
        run, tree = self.run, self._tree
        if tree is None or not self.can_branch:
            return
        with self._budget() as budget:
            while not run.is_settled and tree.promise() > least_rate * tree.seconds:
                if not tree.improve(budget):
                    return

    @property
    def can_branch(self) -> bool:
        return self._tree is not None and self._tree.suits_branching and not self.run.is_settled

    @property
    def fits_exactly(self) -> bool:
        return self._first is not None and self._first.sections.is_exact(self.run.dock.transfer)

    def _plant(self) -> "SectionTree | None":
        run, first = self.run, self._first
        if first is None or sum(run.dock.flows.shape) > _MOST_TRUCKS_TO_PRICE:
            return None
        self._enter()
        from colgen.bounding.branching import SectionTree

        if not self.fits_exactly:
            from colgen.bounding.fitting import refit

            fitted = refit(run.dock.transfer, first.sections, _FITTING_SHARE * run.seconds_left)
            if fitted is not first.sections:
                first = self._first = FirstBound(run, fitted)
                first.prove_all()
        if len(first.sections.lengths) and not run.is_settled:
            self._tree = SectionTree(first)
        return self._tree

    def _enter(self) -> None:
        self.run.checkpoint()
        self.run.enter("section bound")

    @contextmanager
    def _budget(self) -> Iterator[Budget]:
        self._enter()
        # The groups share the threads already, and BLAS's own would only spin beside them.
        with threadpool_limits(1, "blas"), Budget(self.run) as budget:
            yield budget
