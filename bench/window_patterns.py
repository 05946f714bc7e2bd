"""Branch-and-price on a day: a pattern must have an order that keeps its trucks' windows.

That leaves out which truck waits for which, so its optimum is only a bound on the day's total.
"""

import functools
import math

import colgen
from colgen.dock.day import day_of
from colgen.dock.numbered import Dock
from colgen.model.timetable import time_at_door
from colgen.run.options import Options
from colgen.run.state import Run
from colgen.scheduling.propagation.propagator import Propagator
from colgen.scheduling.propagation.shaving import shave
from colgen.scheduling.relaxations import without_clock


def by_patterns(instance: colgen.Instance) -> colgen.Result:
    """For a day whose trucks all have different names, and whose doors have their side's rates."""
    dock = Dock.of(instance)
    propagator = Propagator(dock, day := day_of(dock))
    shave(propagator, node := propagator.root(), math.inf, Run.start(dock, Options()).clock)
    numbers = {t.name: n for n, t in enumerate(instance.inbound.trucks + instance.outbound.trucks)}

    @functools.cache
    def done(trucks: frozenset[int], rate: float) -> float:
        ends = [math.inf if trucks else 0.0]
        for last in trucks:
            start = max(done(trucks - {last}, rate), node.earliest_start[last])
            duration = time_at_door(day.setup[last], day.loads[last], rate)
            end = max(start + duration, node.earliest_end[last])
            ends += [end] * bool(end <= node.latest_end[last])
        return min(ends)

    def keeps_windows(pattern: colgen.Pattern) -> float:
        rate = getattr(instance, pattern.side).rates[pattern.workers - 1]
        is_late = done(frozenset(numbers[name] for name in pattern.trucks), rate) == math.inf
        return math.inf if is_late else 0.0

    return colgen.solve(without_clock(dock).instance, method="bp", rules=[keeps_windows])
