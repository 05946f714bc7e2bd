"""The section bound in its two strengths: spectral, and semidefinite with branching."""

import math

from colgen.assignment.bounds.first_bound import FirstBound
from colgen.dock.sections import Sections, find_sections
from colgen.run.budget import Budget
from colgen.run.state import Run
from colgen.system.blas import one_blas_thread

_MOST_TRUCKS_TO_PRICE = 2500  # on both sides together: a certificate is a dense matrix
_ITERATIONS_PER_ROUND = 2000
_FITTING_SHARE = 0.3  # of the time left, at most: an LP solver cannot be paused


def first_bound(run: Run) -> FirstBound | None:
    """Prove the spectral bound, once in a run."""
    return run.once(_first_bound) if run.dock.freight > 0 else None


def prove_semidefinite_bound(run: Run) -> None:
    """Make rounds until they gain little. Then branch, if some trucks are heavy."""
    if sum(run.dock.flows.shape) > _MOST_TRUCKS_TO_PRICE or (first := first_bound(run)) is None:
        return
    run.journal.enter("section bound")
    # These need SciPy, which small docks should not wait for.
    from colgen.assignment.bounds.branching import SectionTree
    from colgen.dock.section_fitting import refit

    seconds = _FITTING_SHARE * run.clock.seconds_left
    if (fitted := refit(run.dock.transfer, first.sections, seconds)) is not first.sections:
        first = _prove_on(run, fitted)
    if not len(first.sections.lengths):
        return
    tree = SectionTree(first, run.best, run.options.time_limit)
    rounds_left = 1 + (run.options.iterations or math.inf) / _ITERATIONS_PER_ROUND
    # The groups share the threads already, and BLAS's own would only spin beside them.
    with one_blas_thread(), Budget(run.clock, run.options) as budget:
        while rounds_left >= 1 and not run.bound.is_settled and tree.improve(budget):
            rounds_left -= 1


def _first_bound(run: Run) -> FirstBound:
    run.clock.checkpoint()
    run.journal.enter("section bound")
    return _prove_on(run, find_sections(run.dock.transfer, run.clock.checkpoint))


def _prove_on(run: Run, sections: Sections) -> FirstBound:
    first = FirstBound(run.dock, sections, run.bound)
    first.prove_all(run.clock)
    return first
