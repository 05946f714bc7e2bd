"""Bounds by refutation: if narrowing leaves no plan within a limit, every plan is above it."""

from collections.abc import Callable

import numpy as np

from colgen.arrays import Ints
from colgen.dock.day import day_of
from colgen.dock.numbered import Dock
from colgen.run.clock import Clock
from colgen.run.ending import part
from colgen.run.state import Run
from colgen.scheduling.propagation.narrowing import Narrower
from colgen.scheduling.propagation.shaving import shave

SOURCE = "the trucks' time windows"


@part
def prove_by_narrowing(run: Run, narrower: Narrower) -> None:
    # So finely that a plan found later, right at the bound, is proven by it.
    _bisect(run, narrower, lambda most: narrower.narrow(narrower.root(), most), precision=1e-9)


@part
def prove_by_shaving(run: Run, narrower: Narrower) -> None:
    if run.dock.objective != "total" or run.best.incumbent is None:
        _bisect(run, narrower, lambda most: shave(narrower, narrower.root(), most, run.clock), 2e-3)


def _bisect(
    run: Run, narrower: Narrower, allows: Callable[[float], bool], precision: float
) -> None:
    run.clock.checkpoint()
    run.journal.enter("time windows")
    if not allows(run.best.cutoff):
        run.bound.prove(run.best.objective, SOURCE)
    elif run.dock.objective != "total":  # which the dock without its clock bounds far better
        low, high = run.bound.value, min(run.best.cutoff, narrower.horizon)
        least_step = (
            0.5 if narrower.has_whole_times else precision * narrower.census.duration.mean()
        )
        while high - low > max(precision * high, least_step):
            run.clock.checkpoint()
            if allows(middle := (low + high) / 2):
                high = middle
            else:
                run.bound.prove(middle // 1 + 1 if narrower.has_whole_times else middle, SOURCE)
                low = max(middle, run.bound.value)


def conflicting_trucks(dock: Dock, clock: Clock) -> Ints:
    """Trucks whose due times cannot all be kept, with none that narrowing could do without.

    It is empty if narrowing finds no conflict, or finds one that needs no due time.
    """
    day = day_of(dock)

    def is_conflict(trucks: Ints) -> bool:
        clock.checkpoint()
        due = np.full(len(day.due), np.inf)
        due[trucks] = day.due[trucks]
        narrower = Narrower(dock, day._replace(due=due))
        return not narrower.narrow(narrower.root(), np.inf)

    trucks = np.flatnonzero(day.due < np.inf)
    if not is_conflict(trucks):
        return trucks[:0]
    size = len(trucks)
    while size:  # leave out ever smaller runs of them
        for start in reversed(range(0, len(trucks), size)):
            if is_conflict(fewer := np.delete(trucks, slice(start, start + size))):
                trucks = fewer
        size //= 2
    return trucks
