"""Destructive bounds: if propagation leaves no plan within a limit, every plan is above it."""

from collections.abc import Callable

import numpy as np

from colgen.arrays import Ints
from colgen.dock.day import day_of
from colgen.dock.numbered import Dock
from colgen.run.clock import Clock
from colgen.run.state import Run
from colgen.scheduling.propagation.propagator import Propagator
from colgen.scheduling.propagation.shaving import shave

SOURCE = "the trucks' time windows"


def prove_by_propagation(run: Run, propagator: Propagator) -> None:
    # So finely that a plan found later, right at the bound, is proven by it.
    _bisect(
        run, propagator, lambda most: propagator.propagate(propagator.root(), most), precision=1e-9
    )


def prove_by_shaving(run: Run, propagator: Propagator) -> None:
    if run.dock.objective.needs_timetable or run.best.incumbent is None:
        _bisect(
            run,
            propagator,
            lambda most: shave(propagator, propagator.root(), most, run.clock),
            2e-3,
        )


def _bisect(
    run: Run, propagator: Propagator, allows: Callable[[float], bool], precision: float
) -> None:
    run.clock.checkpoint()
    run.journal.enter("time windows")
    if not allows(run.best.cutoff):
        run.bound.prove(run.best.objective, SOURCE)
    elif run.dock.objective.needs_timetable:  # which the dock without its clock bounds far better
        low, high = run.bound.value, min(run.best.cutoff, propagator.horizon)
        least_step = (
            0.5 if propagator.has_whole_times else precision * propagator.summary.duration.mean()
        )
        while high - low > max(precision * high, least_step):
            run.clock.checkpoint()
            if allows(middle := (low + high) / 2):
                high = middle
            else:
                run.bound.prove(middle // 1 + 1 if propagator.has_whole_times else middle, SOURCE)
                low = max(middle, run.bound.value)


def conflicting_trucks(dock: Dock, clock: Clock) -> Ints:
    """Trucks whose due times cannot all be kept, with none that propagation could do without.

    It is empty if propagation finds no conflict, or finds one that needs no due time.
    """
    day = day_of(dock)

    def is_conflict(trucks: Ints) -> bool:
        clock.checkpoint()
        due = np.full(len(day.deadline), np.inf)
        due[trucks] = day.deadline[trucks]
        propagator = Propagator(dock, day._replace(deadline=due), clock.checkpoint)
        return not propagator.propagate(propagator.root(), np.inf)

    trucks = np.flatnonzero(day.deadline < np.inf)
    if not is_conflict(trucks):
        return trucks[:0]
    size = len(trucks)
    while size:  # leave out ever smaller runs of them
        for start in reversed(range(0, len(trucks), size)):
            if is_conflict(fewer := np.delete(trucks, slice(start, start + size))):
                trucks = fewer
        size //= 2
    return trucks
