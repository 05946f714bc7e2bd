"""The warning for a plan that crowds a side into one door, only because nothing forbids it."""

from colgen.problem.instance import SIDE_NAMES, Instance, Side
from colgen.problem.plan import DoorPlan, Plan
from colgen.report.roster import VERBS

_WAY_ON = "Limit the doors with --max-door-time, --max-trucks or --capacity."


def crowding_warning(instance: Instance, plan: Plan | None) -> str | None:
    """It judges by the plan, so it is silent whenever rules or allowed doors spread the trucks."""
    if plan is None:
        return None
    in_use = {
        side: [entry for entry in getattr(plan, side) if entry.trucks] for side in SIDE_NAMES
    }
    if instance.worker_total <= sum(map(len, in_use.values())):
        return None  # no one is left to open another door
    match [side for side in SIDE_NAMES if _is_crowded(getattr(instance, side), in_use[side])]:
        case []:
            return None
        case [side]:
            cause = f"no {VERBS[side]} door has a limit, so every {side} truck goes to one door"
        case _:
            cause = "no door has a limit, so everything goes to one door on each side"
    return f"Warning: {cause}. {_WAY_ON}"


def _is_crowded(side: Side, in_use: list[DoorPlan]) -> bool:
    doors = [door for door in side.doors if not door.closed]
    if any({door.capacity, door.max_trucks, door.max_time} != {None} for door in doors):
        return False
    if len(in_use) > 1 or len(side.trucks) == 1:
        return False
    others = {door.name for door in doors} - {in_use[0].door}
    return any(others.intersection(truck.doors or others) for truck in side.trucks)
