"""Each side's doors as every report lists them."""

import functools

import attrs

from colgen.problem.instance import SIDE_NAMES, Instance
from colgen.problem.plan import Plan
from colgen.problem.workload import DoorWork, door_work
from colgen.report.person_time import PersonTime
from colgen.report.wording import in_natural_order, in_ranges, natural, number

VERBS = {"inbound": "unloading", "outbound": "loading"}


@attrs.frozen
class Roster:
    """One side. Its doors, and each door's trucks, are in natural order."""

    instance: Instance
    side: str
    doors: list[DoorWork]

    @property
    def heading(self) -> str:
        return f"{VERBS[self.side].capitalize()} doors"

    @property
    def in_use(self) -> list[DoorWork]:
        return [work for work in self.doors if work.trucks]

    @functools.cached_property
    def door_of(self) -> dict[str, str]:
        """By truck, in natural order."""
        doors = {truck: work.door.name for work in self.doors for truck in work.trucks}
        return in_natural_order(doors)

    @property
    def idle(self) -> list[str]:
        """A line for the unused doors and one for the closed, if there are any."""
        doors = [work.door for work in self.doors if not work.trucks]
        names = {
            "Unused": [door.name for door in doors if not door.closed],
            "Closed": [door.name for door in doors if door.closed],
        }
        return [f"{state}: {in_ranges(group)}" for state, group in names.items() if group]

    def figures(self) -> tuple[list[str], list[list[str]]]:
        """Titles, and a row for each door in use. A side without rates has no times to show."""
        doors, unit, people = self.in_use, self.instance.time_unit, PersonTime.of(self.instance)
        columns = {
            "Crew": [str(work.workers) for work in doors],
            "Load": [against(work.load, work.door.capacity) for work in doors],
        }
        if any(work.time or work.door.max_time for work in doors):
            time = f"Door time ({unit})" if unit else "Door time"
            columns |= {
                time: [against(work.time, work.door.max_time) for work in doors],
                people.title: [people.shown(work.person_time) for work in doors],
            }
        return list(columns), [list(row) for row in zip(*columns.values(), strict=True)]


def rosters(instance: Instance, plan: Plan) -> list[Roster]:
    doors = [
        attrs.evolve(work, trucks=in_natural_order(work.trucks))
        for work in sorted(door_work(instance, plan), key=lambda work: natural(work.door.name))
    ]
    return [
        Roster(instance, side, [work for work in doors if work.side == side]) for side in SIDE_NAMES
    ]


def against(value: float, limit: float | None) -> str:
    return number(value) if limit is None else f"{number(value)} of {number(limit)}"
