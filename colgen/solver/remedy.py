"""What would give an infeasible instance a plan. Each figure is backed by a checked plan."""

import math
from collections.abc import Callable

import attrs
import numpy as np

from colgen.dock.infeasibility import obvious_obstacle
from colgen.dock.numbered import Dock
from colgen.heuristic.pool import Heuristic
from colgen.problem.instance import SIDE_NAMES, Instance
from colgen.problem.limits import LARGEST_NUMBER
from colgen.run.state import Run

_ITERATIONS = 600


def explain(run: Run) -> None:
    """Give the run a reason in a planner's terms. `Stopped` leaves it the best so far."""
    instance, dock = run.dock.instance, run.dock
    no_limit = dock.freight

    def has_plan(inbound: float = 0, outbound: float = 0, workers: int | None = None) -> bool:
        run.checkpoint()
        changed = _widened(instance, (inbound, outbound), workers or dock.workers)
        limits = {"time_limit": run.seconds_left, "threads": 1}
        trial = Run(Dock.of(changed), attrs.evolve(run.options, gap=0, **limits))
        if obvious_obstacle(trial.dock) is None:
            trial.start_clock()
            Heuristic(trial).improve(_ITERATIONS)
        return trial.incumbent is not None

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
        run.reason = f"{cause}; {remedies[0]} would do"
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
    run.reason = f"{cause}; {', or '.join(remedies)} would do"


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
