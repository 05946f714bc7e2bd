"""Total time for each number of workers."""

import math
from typing import Any

import attrs

from colgen.dock.numbered import Dock
from colgen.planning.series import Series
from colgen.problem import validation as valid
from colgen.problem.instance import Instance
from colgen.problem.result import OPTIMALITY_TOLERANCE, Result, Status
from colgen.problem.validation import InputError, located


def staffing(
    instance: Instance, between: tuple[int, int] | None = None, **options: Any
) -> dict[int, Result]:
    """Solve for each number of workers, from the fewest that can work to the most that help.

    The instance's own total is ignored. `between` narrows the range. Returns the results by number
    of workers, in rising order. Only the first can lack a plan: it then says why fewer workers were
    not tried. The options are those of `colgen.solve`, and hold for each solve.
    """
    return staffing_in(Series.with_keywords(**options), instance, between)


def staffing_in(
    series: Series, instance: Instance, between: tuple[int, int] | None
) -> dict[int, Result]:
    fewest, most = 0, Dock.of(instance, series.options.rules).useful_workers
    if between is not None:
        with located("between"):
            ends = valid.each(valid.count())(between)
            if len(ends) != 2 or ends[0] > ends[1]:
                raise InputError("expected the fewest and the most workers, in that order")
        fewest, most = min(ends[0], most), min(ends[1], most)

    # Going down, each point's bound holds for the next, and its plan is a start for the next.
    results: dict[int, Result] = {}
    above: Result | None = None
    for workers in range(most, fewest - 1, -1):
        if above is not None and above.plan is not None and above.plan.workers <= workers:
            results[workers] = above = attrs.evolve(above, seconds=0.0)
            continue
        if above is not None and series.interrupted:
            break
        request = series.request(attrs.evolve(instance, workers=workers))
        if above is not None and above.plan is not None:
            known = (above.bound or 0, "the bound for one more worker")
            request = attrs.evolve(
                request, starts=[above.plan], known_bound=known, seeks_remedy=False
            )
        results[workers] = above = series.solve(request)
        if above.plan is None:
            break
    return _tidied(dict(sorted(results.items())))


def _tidied(results: dict[int, Result]) -> dict[int, Result]:
    """More workers are never shown as worse, and those that do not help are left out."""
    best: Result | None = None
    last_help = min(results)
    for workers, result in results.items():
        if best is None or _time(result) < _time(best) * (1 - OPTIMALITY_TOLERANCE / 100):
            best, last_help = result, workers
        elif _time(result) > _time(best):
            results[workers] = _with_plan_of(best, result)
    shown = {workers: result for workers, result in results.items() if workers <= last_help}
    # The point below the fewest that can work has done its job, unless it is the only one.
    first = min(shown)
    if len(shown) > 1 and shown[first].status is Status.INFEASIBLE:
        del shown[first]
    return shown


def _time(result: Result) -> float:
    return math.inf if result.objective is None else result.objective


def _with_plan_of(better: Result, result: Result) -> Result:
    is_proven = (result.bound or 0) >= _time(better) * (1 - OPTIMALITY_TOLERANCE)
    return attrs.evolve(
        result,
        plan=better.plan,
        times=better.times,
        status=Status.OPTIMAL if is_proven else Status.FEASIBLE,
        bound=better.objective if is_proven else result.bound,
    )
