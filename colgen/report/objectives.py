"""The total, the finish and the delay, as every report names and shows them."""

import math
from collections.abc import Iterable
from functools import partial

from colgen.model.figures import Figures
from colgen.model.instance import Instance
from colgen.model.objectives import OWN, REPORTED, is_timed
from colgen.model.timetable import time_of_day
from colgen.report.wording import number, with_unit


def title(name: str) -> str:
    return REPORTED[name].words.title


def beside(instance: Instance, objective: str) -> list[str]:
    """The other figures that a table of results shows. Only "delay" lets a plan have one."""
    names = ("total", "finish") if is_timed(instance, objective) else ()
    return [name for name in names if name != objective]


def moments(instance: Instance, times: Iterable[float | None]) -> list[str]:
    """For a column, whose title has any unit. If one clock time has seconds, all do."""
    show = partial(time_of_day, instance) if instance.time_zero else number
    column = ["" if when is None or when == math.inf else show(when) for when in times]
    if any(cell.count(":") == 2 for cell in column):
        return [f"{cell[:5]}:00{cell[5:]}" if cell.count(":") == 1 else cell for cell in column]
    return column


def shown(instance: Instance, name: str, value: float | None) -> str:
    """A finish is a moment. A model's own objective has no unit, and the others are times."""
    if name == OWN.name:
        return number(value)
    if REPORTED[name].is_moment and instance.time_zero and value is not None:
        return time_of_day(instance, value)
    return with_unit(instance, value)


def cells(instance: Instance, figures: Figures, names: list[str]) -> list[str]:
    return [shown(instance, name, getattr(figures, name)) for name in names]
