"""What would give an infeasible instance a plan. Each figure is backed by a checked plan."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress

import attrs
import numpy as np

from colgen.dock.infeasibility import obvious_obstacle
from colgen.dock.numbered import Dock
from colgen.heuristic.pool import Heuristic
from colgen.problem.instance import SIDE_NAMES, Instance
from colgen.problem.limits import LARGEST_NUMBER
from colgen.run.clock import Clock
from colgen.run.ending import Stopped
from colgen.run.options import Options
from colgen.run.state import Run

_ITERATIONS = 600


def explain(dock: Dock, clock: Clock, seed: int) -> str | None:
    """Why there is no plan, in a planner's terms: the fullest answer that the time allows."""
    reason = None
    with suppress(Stopped):
        for fuller in _reasons(dock, clock, seed):
            reason = fuller
    return reason


def _reasons(dock: Dock, clock: Clock, seed: int) -> Iterator[str]:
    instance, no_limit = dock.instance, dock.freight

    def has_plan(inbound: float = 0, outbound: float = 0, workers: int | None = None) -> bool:
        clock.checkpoint()
        changed = Dock.of(_widened(instance, (inbound, outbound), workers or dock.workers))
        if obvious_obstacle(changed):
            return False
        trial = attrs.evolve(Run.start(changed, Options(threads=1)), clock=clock)
        Heuristic(changed, seed).improve(trial, _ITERATIONS)
        return trial.best.incumbent is not None

    every_door_staffed = sum(
        int(np.isfinite(side.rates).argmax(axis=1).sum()) for side in dock.sides
    )
    remedies = []
    if dock.workers < every_door_staffed and has_plan(workers=every_door_staffed):
        lacking = _least(
            lambda n: has_plan(workers=dock.workers + int(n)), every_door_staffed - dock.workers, 1
        )
        cause = f"the trucks do not fit in the doors that {dock.workers} workers can open"
        remedies.append(f"{dock.workers + int(lacking)} workers")
        yield f"{cause}; {remedies[0]} would do"
    else:
        cause = "the doors have enough capacity in all, but whole trucks cannot be packed into them"

    if not has_plan(no_limit, no_limit):
        return
    # Whole loads need whole capacities. Otherwise three digits are plenty.
    is_whole = all((side.loads % 1 == 0).all() for side in dock.sides)
    step = (
        1
        if is_whole
        else 10.0 ** (math.floor(math.log10(max(s.loads.max() for s in dock.sides))) - 3)
    )
    inbound = _least(lambda extra: has_plan(extra, no_limit), no_limit, step)
    outbound = _least(lambda extra: has_plan(inbound, extra), no_limit, step)
    extras = [
        f"{extra:.10g} more capacity at each {label} door"
        for label, extra in zip(SIDE_NAMES, (inbound, outbound), strict=True)
        if extra
    ]
    remedies.append(" and ".join(extras))
    yield f"{cause}; {', or '.join(remedies)} would do"


def _least(suffices: Callable[[float], bool], enough: float, step: float) -> float:
    """Bisect for the smallest multiple of `step` that suffices, given an amount that is enough."""
    if suffices(0):
        return 0
    low, high = 0, math.ceil(enough / step)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if suffices(middle * step) else (middle, high)
    return high * step


def _widened(instance: Instance, extras: tuple[float, float], workers: int) -> Instance:
    inbound, outbound = (
        attrs.evolve(
            side,
            doors=[
                door
                if door.capacity is None
                else attrs.evolve(door, capacity=min(door.capacity + extra, LARGEST_NUMBER))
                for door in side.doors
            ],
        )
        for side, extra in zip((instance.inbound, instance.outbound), extras, strict=True)
    )
    return attrs.evolve(instance, inbound=inbound, outbound=outbound, workers=workers)
