"""The section bound, stage by stage: the first bound, truck prices, and branching."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from colgen.assignment.bounds.first_bound import FirstBound
from colgen.dock.sections import Sections, find_sections
from colgen.run.budget import Budget
from colgen.run.ending import part
from colgen.run.state import Run
from colgen.system.blas import one_blas_thread

if TYPE_CHECKING:  # it needs SciPy, which small docks should not wait for
    from colgen.assignment.bounds.branching import SectionTree

_MOST_TRUCKS_TO_PRICE = 2500  # on both sides together: a certificate is a dense matrix
_ITERATIONS_PER_ROUND = 2000
_FITTING_SHARE = 0.3  # of the time left


class SectionBound:
    """Each stage goes on from the one before, and does nothing if that one was not reached."""

    def __init__(self) -> None:
        self._first: FirstBound | None = None
        self._tree: SectionTree | None = None

    @property
    def can_branch(self) -> bool:
        return self._tree is not None and self._tree.suits_branching

    @property
    def fits_exactly(self) -> bool:
        first = self._first
        return first is not None and first.sections.is_exact(first.dock.transfer)

    @part
    def prove_first(self, run: Run) -> None:
        if self._first is None and run.dock.freight > 0:
            _enter(run)
            self._prove_on(run, find_sections(run.dock.transfer, run.clock.checkpoint))

    @part
    def price(self, run: Run) -> None:
        """Make rounds until they gain little, or match the effort that the heuristic was given."""
        if run.bound.is_settled or (tree := self._tree or self._plant(run)) is None:
            return
        most_rounds = 1 + (run.options.iterations or math.inf) / _ITERATIONS_PER_ROUND
        with _budget(run) as budget:
            while most_rounds >= 1 and not run.bound.is_settled and not tree.wants_to_branch:
                tree.improve(budget)
                most_rounds -= 1

    @part
    def branch(self, run: Run, least_rate: float) -> None:
        """Go on while the bound promises to rise by so much a second."""
        if (tree := self._tree) is None or not self.can_branch or run.bound.is_settled:
            return
        with _budget(run) as budget:
            while not run.bound.is_settled and tree.promise() > least_rate * tree.seconds:
                if not tree.improve(budget):
                    return

    def _prove_on(self, run: Run, sections: Sections) -> FirstBound:
        self._first = FirstBound(run.dock, sections, run.bound)
        self._first.prove_all(run.clock)
        return self._first

    def _plant(self, run: Run) -> "SectionTree | None":
        first = self._first
        if first is None or sum(run.dock.flows.shape) > _MOST_TRUCKS_TO_PRICE:
            return None
        _enter(run)
        from colgen.assignment.bounds.branching import SectionTree

        if not self.fits_exactly:
            from colgen.dock.section_fitting import refit

            seconds = _FITTING_SHARE * run.clock.seconds_left
            if (fitted := refit(run.dock.transfer, first.sections, seconds)) is not first.sections:
                first = self._prove_on(run, fitted)
        if len(first.sections.lengths) and not run.bound.is_settled:
            self._tree = SectionTree(first, run.best, run.options.time_limit)
        return self._tree


def _enter(run: Run) -> None:
    run.clock.checkpoint()
    run.journal.enter("section bound")


@contextmanager
def _budget(run: Run) -> Iterator[Budget]:
    _enter(run)
    # The groups share the threads already, and BLAS's own would only spin beside them.
    with one_blas_thread(), Budget(run.clock, run.options) as budget:
        yield budget
