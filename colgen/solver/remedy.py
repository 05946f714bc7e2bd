"""What would give an infeasible instance a plan. Each figure is backed by a checked plan."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import attrs

from colgen.dock.infeasibility import obvious_obstacle
from colgen.dock.numbered import Dock
from colgen.heuristic.pool import Heuristic
from colgen.problem.instance import SIDE_NAMES, Door, Instance
from colgen.problem.limits import LARGEST_NUMBER
from colgen.problem.ties import Ties
from colgen.run.clock import Clock
from colgen.run.conclusion import Remedies
from colgen.run.ending import Stopped
from colgen.run.options import Options
from colgen.run.state import Run

_ITERATIONS = 600
_PACKING = "the doors have enough capacity in all, but whole trucks cannot be packed into them"


def find_remedies(dock: Dock, clock: Clock, seed: int) -> Remedies:
    """In a planner's terms, and as many as the time allows."""
    trials = _Trials(dock, clock, seed)
    cause, changes = None, []
    with suppress(Stopped):
        if workers := trials.enough_workers():
            changes.append(f"{workers} workers")
            can = "open and finish in time" if dock.has_time_limits else "open"
            cause = f"the trucks do not fit in the doors that {dock.workers} workers can {can}"
        if dock.ties.max_moves is not None and (moves := trials.enough_moves()):
            changes.append(f"{moves} moves")
        if dock.has_time_limits and (time := trials.enough_time()):
            changes.append(time)
        elif capacity := trials.enough_capacity():
            changes.append(capacity)
            cause = cause or (None if dock.ties.phrase else _PACKING)
    return Remedies(cause, changes)


@attrs.frozen
class _Trials:
    """Each `enough_…` gives `None` if no amount of that alone helps."""

    dock: Dock
    clock: Clock
    seed: int

    def enough_workers(self) -> int | None:
        dock = self.dock
        most = sum(int(side.crew_limit.argmax(axis=1).sum()) for side in dock.sides)

        def suffices(more: float) -> bool:
            return self._has_plan(attrs.evolve(dock.instance, workers=dock.workers + int(more)))

        if dock.workers >= most or not suffices(most - dock.workers):
            return None
        return dock.workers + int(_least(suffices, most - dock.workers, 1))

    def enough_moves(self) -> int | None:
        ties, given = self.dock.ties, self.dock.ties.max_moves or 0

        def suffices(more: float) -> bool:
            freer = attrs.evolve(ties, max_moves=given + int(more))
            return self._has_plan(self.dock.instance, freer)

        most = len(ties.homes)
        return given + int(_least(suffices, most, 1)) if suffices(most) else None

    def enough_time(self) -> str | None:
        """Every shorter limit is raised to it."""
        dock, unit = self.dock, self.dock.instance.time_unit

        def suffices(time: float) -> bool:
            return self._has_plan(self._raised("max_time", lambda _, own: max(own, time)))

        if not suffices(dock.cost_ceiling):
            return None
        time, step = dock.cost_ceiling, math.inf
        while time and (finer := _step(time, digits=3)) < step:
            time, step = _least(suffices, time, finer), finer
        return f"a door time of {time:.10g}{f' {unit}' if unit else ''}"

    def enough_capacity(self) -> str | None:
        sides, no_limit = self.dock.sides, self.dock.freight

        def suffices(*extras: float) -> bool:
            return self._has_plan(self._raised("capacity", lambda side, own: own + extras[side]))

        if not suffices(no_limit, no_limit):
            return None
        # Whole loads need whole capacities.
        is_whole = all((side.loads % 1 == 0).all() for side in sides)
        step = 1 if is_whole else _step(max(side.loads.max() for side in sides), digits=4)
        inbound = _least(lambda extra: suffices(extra, no_limit), no_limit, step)
        outbound = _least(lambda extra: suffices(inbound, extra), no_limit, step)
        return " and ".join(
            f"{extra:.10g} more capacity at each {label} door"
            for label, extra in zip(SIDE_NAMES, (inbound, outbound), strict=True)
            if extra
        )

    def _raised(self, field: str, new_limit: Callable[[int, float], float]) -> Instance:
        """With `new_limit(side, own)` at each door that has this field."""

        def raised(number: int, door: Door) -> Door:
            if (own := getattr(door, field)) is None:
                return door
            changes: dict[str, Any] = {field: min(new_limit(number, own), LARGEST_NUMBER)}
            return attrs.evolve(door, **changes)

        instance = self.dock.instance
        inbound, outbound = (
            attrs.evolve(side, doors=[raised(number, door) for door in side.doors])
            for number, side in enumerate((instance.inbound, instance.outbound))
        )
        return attrs.evolve(instance, inbound=inbound, outbound=outbound)

    def _has_plan(self, instance: Instance, ties: Ties | None = None) -> bool:
        self.clock.checkpoint()
        changed = Dock.of(instance, ties=ties or self.dock.ties)
        if obvious_obstacle(changed):
            return False
        trial = attrs.evolve(Run.start(changed, Options(threads=1)), clock=self.clock)
        Heuristic(changed, self.seed).improve(trial, _ITERATIONS)
        return trial.best.incumbent is not None


def _step(size: float, digits: int) -> float:
    return float(10.0 ** (math.floor(math.log10(size)) + 1 - digits))


def _least(suffices: Callable[[float], bool], enough: float, step: float) -> float:
    """Bisect for the smallest multiple of `step` that suffices, given an amount that is enough."""
    if suffices(0):
        return 0
    low, high = 0, math.ceil(enough / step)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if suffices(middle * step) else (middle, high)
    return high * step
