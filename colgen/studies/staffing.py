"""The best total, finish or delay for each number of workers."""

import bisect
import math
from typing import Any

import attrs

from colgen.dock.infeasibility import obvious_obstacle
from colgen.dock.numbered import Dock
from colgen.model import validation as valid
from colgen.model.instance import Instance
from colgen.model.result import OPTIMALITY_TOLERANCE, Result, Status
from colgen.model.validation import InputError, located
from colgen.report.wording import counted
from colgen.studies.series import Series


@attrs.frozen(kw_only=True)
class Curve:
    """The results by number of workers, and what lies beyond each end."""

    results: dict[int, Result]
    too_few: Result | None  # with one worker fewer than the first, if that is proven infeasible
    is_flat_beyond: bool  # whether it is proven that the rest, up to `most_tried`, save nothing
    most_tried: int
    with_most: Result  # even if it is left out above, for saving nothing
    most_useful: int  # every door can then have its fastest crew


def staffing(
    instance: Instance, between: tuple[int, int] | None = None, **options: Any
) -> dict[int, Result]:
    """Solve for each number of workers, from the fewest that can work to the most that help.

    The instance's own total is ignored. `between` narrows the range. Returns the results by number
    of workers, in rising order. Only the first can lack a plan: it then says why fewer workers were
    not tried. The options are those of `colgen.solve`, such as `objective`, and hold for each.
    """
    return staffing_in(Series.with_keywords(**options), instance, between).results


def staffing_in(series: Series, instance: Instance, between: tuple[int, int] | None) -> Curve:
    most_useful = Dock.of(instance, series.options.rules).useful_workers
    fewest, most = 0, most_useful
    if between is not None:
        with located("between"):
            ends = valid.each(valid.count())(between)
            if len(ends) != 2 or ends[0] > ends[1]:
                raise InputError("expected the fewest and the most workers, in that order")
        fewest, most = min(ends[0], most), min(ends[1], most)

    solved = _solved(series, instance, range(fewest, most + 1))
    results = _evened(solved)
    # The point below the fewest that can work has done its job, unless it is the only one.
    first = min(results)
    is_too_few = len(results) > 1 and results[first].status is Status.INFEASIBLE
    too_few = results.pop(first) if is_too_few else None
    return Curve(
        results=results,
        too_few=too_few,
        is_flat_beyond=solved[most].status is Status.OPTIMAL,
        most_tried=most,
        with_most=solved[most],
        most_useful=most_useful,
    )


def _solved(series: Series, instance: Instance, totals: range) -> dict[int, Result]:
    def may_suffice(workers: int) -> bool:
        staffed = attrs.evolve(instance, workers=workers)
        return not obvious_obstacle(Dock.of(staffed, objective=series.options.objective))

    points = len(totals) - bisect.bisect(totals, False, key=may_suffice)
    # Going down, each point's bound holds for the next, and its plan is a start for the next.
    results: dict[int, Result] = {}
    above: Result | None = None
    for point, workers in enumerate(reversed(totals), 1):
        if above is not None and above.plan is not None and above.plan.workers <= workers:
            results[workers] = above = attrs.evolve(above, seconds=0.0)
            continue
        if above is not None and series.interrupted:
            break
        request = series.request(attrs.evolve(instance, workers=workers))
        if above is not None and above.plan is not None:
            known = (above.bound or 0, "the bound for one more worker")
            request = attrs.evolve(
                request, starts=[above.plan], known_bound=known, seeks_diagnosis=False
            )
        # Past the last point, counting refuses at once.
        title = f"{point} of {points}: {counted(workers, 'worker')}" if point <= points else ""
        results[workers] = above = series.solve(request, title)
        if above.plan is None:
            break
    return dict(sorted(results.items()))


def _evened(results: dict[int, Result]) -> dict[int, Result]:
    """More workers are never shown as worse, and those that do not help are left out."""
    best: Result | None = None
    last_help = min(results)
    for workers, result in results.items():
        if best is None or _time(result) < _time(best) * (1 - OPTIMALITY_TOLERANCE / 100):
            best, last_help = result, workers
        elif _time(result) > _time(best):
            results[workers] = _with_plan_of(best, result)
    return {workers: result for workers, result in results.items() if workers <= last_help}


def _time(result: Result) -> float:
    return math.inf if result.objective is None else result.objective


def _with_plan_of(better: Result, result: Result) -> Result:
    is_proven = (result.bound or 0) >= _time(better) * (1 - OPTIMALITY_TOLERANCE)
    return attrs.evolve(
        result,
        plan=better.plan,
        times=better.times,
        timetable=better.timetable,
        status=Status.OPTIMAL if is_proven else Status.FEASIBLE,
        bound=better.objective if is_proven else result.bound,
    )
