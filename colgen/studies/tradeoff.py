"""Finishing time against total time: the least total, with the shift's end ever earlier."""

import math
from typing import Any, NamedTuple

import attrs

from colgen.model.instance import Instance
from colgen.model.limits import LARGEST_NUMBER
from colgen.model.result import OPTIMALITY_TOLERANCE, Result, Status
from colgen.model.timetable import time_of_day
from colgen.model.validation import InputError
from colgen.studies.series import Series

_SHARE_OF_EACH = 0.125  # of the time limit
_JUST_BELOW = 1 - OPTIMALITY_TOLERANCE


def tradeoff(instance: Instance, **options: Any) -> list[Result]:
    """Plans from the earliest finish to the least total time, of which none is beaten in both.

    Each result's objective is the total. Its status and bound speak of the plans that finish no
    later, which `within` says. If no plan is found, the one result says why.

    The options are those of `colgen.solve`, but the time limit is for all solves together. Given
    the time, every such plan is found. With less, they are spread between the two ends.
    """
    if "objective" in options:
        raise InputError("objective: a tradeoff has two, the finish and the total")
    return tradeoff_in(Series.with_keywords(**options), instance)


def tradeoff_in(series: Series, instance: Instance) -> list[Result]:
    front = _Front(series, instance)
    earliest = front.solve("finish")
    if earliest.status is Status.UNKNOWN and front.can_go_on:
        earliest = front.solve("finish", n_shares=5)
    if earliest.finish is None:
        return [earliest]
    first, last = front.solve("total", earliest.finish), front.solve("total")

    stretches = _between(_finish(first), _total(first), last)
    while stretches and front.can_go_on:
        stretches.remove(stretch := max(stretches, key=lambda stretch: stretch.area))
        found = front.solve("total", stretch.shift)
        earlier = _between(stretch.begins, stretch.most_total, found)
        stretches += earlier
        if stretch.shift < stretch.ends:
            # Halving would never use up a stretch that hides nothing.
            most_total = min(stretch.most_total, _total(found))
            rest = stretch._replace(begins=stretch.shift, most_total=most_total)
            stretches.append(rest._replace(is_halved=bool(earlier)))
    return front.unbeaten()


class _Stretch(NamedTuple):
    """Of finishing times, in which a plan between these totals may hide."""

    begins: float
    ends: float
    most_total: float
    least_total: float
    is_halved: bool = True

    @property
    def area(self) -> float:
        return (1 - self.begins / self.ends) * (self.most_total - self.least_total)

    @property
    def shift(self) -> float:
        """Where to look. The total falls fastest at first, so the middle is taken by ratio."""
        return math.sqrt(self.begins * self.ends) if self.is_halved and self.begins else self.ends


def _between(finish: float, total: float, later: Result) -> list[_Stretch]:
    ends = _finish(later) * _JUST_BELOW
    return [_Stretch(finish, ends, total, _total(later))] if finish < ends < math.inf else []


class _Front:
    def __init__(self, series: Series, instance: Instance):
        self._series, self._instance = series, instance
        self._results: list[Result] = []
        self._seconds_left = series.options.time_limit
        self._seconds_each = _SHARE_OF_EACH * series.options.time_limit

    @property
    def can_go_on(self) -> bool:
        return self._seconds_left >= self._seconds_each / 2 > 0 and not self._series.interrupted

    def solve(self, objective: str, shift: float = math.inf, n_shares: int = 1) -> Result:
        instance, title = self._instance, f"the least {objective}"
        if shift <= LARGEST_NUMBER:
            instance = attrs.evolve(
                instance, shift=min(shift, math.inf if instance.shift is None else instance.shift)
            )
            title += f" by {time_of_day(instance, round(shift, 2))}"
        seconds = max(0.0, min(n_shares * self._seconds_each, self._seconds_left))
        in_time = [result for result in self._results if _finish(result) <= shift]
        start = min(in_time, key=_total).plan if in_time else None
        request = attrs.evolve(
            self._series.request(instance),
            options=attrs.evolve(self._series.options, objective=objective, time_limit=seconds),
            starts=[start] if start else [],
        )
        result = self._series.solve(request, title)
        self._seconds_left -= result.seconds
        if result.plan is not None:
            self._results.append(result)
        return result

    def unbeaten(self) -> list[Result]:
        by_total = [result for result in self._results if result.minimised == "total"]
        kept: list[Result] = []
        for result in sorted(by_total, key=lambda r: (_finish(r), _total(r), -(r.bound or 0))):
            if kept and _total(result) >= _total(kept[-1]) * _JUST_BELOW:
                continue
            if kept and _finish(result) * _JUST_BELOW <= _finish(kept[-1]):
                kept.pop()
            when = time_of_day(self._instance, _finish(result))
            kept.append(attrs.evolve(result, within=f"finish by {when}"))
        return kept


def _finish(result: Result) -> float:
    return math.inf if result.finish is None else result.finish


def _total(result: Result) -> float:
    return math.inf if result.total is None else result.total
