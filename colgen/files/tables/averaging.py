"""The days whose mean `--average-over` takes. A plan for the mean may overfill doors on some."""

from typing import NamedTuple

import attrs
import numpy as np

from colgen.files.cells.names import name_key
from colgen.files.cells.sheet import some
from colgen.files.tables.freight import Flows, Lane
from colgen.model.checking import check
from colgen.model.instance import Instance, Side
from colgen.model.plan import Plan
from colgen.model.trailers import whole_name
from colgen.model.validation import quoted


class Average(NamedTuple):
    mean: Flows
    days: dict[str, list[Lane]]

    def warning_without_plan(self, instance: Instance) -> str | None:
        doors = instance.inbound.doors + instance.outbound.doors
        if len(self.days) < 2 or not (
            instance.has_clock or any(door.capacity or door.max_time for door in doors)
        ):
            return None
        return (
            f"the limits hold for the mean of {len(self.days):,} days, and a plan may break them "
            "on some; to check it against one day, read that with --where"
        )

    def warning(self, instance: Instance, plan: Plan, objective: str) -> str | None:
        """Of the days on which the plan breaks a limit that it keeps for the mean."""
        if not check(instance, plan, objective=objective).feasible:
            return None
        broken = {}
        for day, lanes in self.days.items():
            verdict = check(self._with(lanes, instance), plan, objective=objective)
            if not verdict.feasible:
                broken[quoted(day)] = verdict.violations[0]
        if not broken:
            return None
        day, violation = next(iter(broken.items()))
        return (
            f"the plan is for the mean, and breaks a limit on {len(broken):,} of the "
            f"{len(self.days):,} days: {some(broken, most=31)}. On {day}, {violation}"
        )

    def _with(self, lanes: list[Lane], instance: Instance) -> Instance:
        """Trailers share each lane of the day as they share its mean."""
        numbers = [{name_key(name): n for n, name in enumerate(s)} for s in self.mean.trucks]
        scale = np.zeros_like(self.mean.freight)
        for lane in lanes:
            cell = numbers[0][name_key(lane.origin)], numbers[1][name_key(lane.destination)]
            scale[cell] += lane.quantity and lane.quantity / self.mean.freight[cell]
        wholes = map(_wholes, (instance.inbound, instance.outbound), numbers)
        return attrs.evolve(instance, flows=instance.flows * scale[np.ix_(*wholes)])


def _wholes(side: Side, numbers: dict[str, int]) -> list[int]:
    """The number of each truck, or of the truck that it was split from."""
    names = (truck.name for truck in side.trucks)
    wholes = (n if name_key(n) in numbers else whole_name(n) for n in names)
    return [numbers[name_key(name)] for name in wholes]
