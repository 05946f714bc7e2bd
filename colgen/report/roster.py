"""Each side's doors as every report lists them."""

import functools

import attrs

from colgen.model.instance import SIDE_NAMES, Instance
from colgen.model.plan import Plan
from colgen.model.timetable import timetable_of
from colgen.model.workload import DoorWork, door_work
from colgen.report.objectives import moments
from colgen.report.person_time import PersonTime
from colgen.report.stays import Stay, stays_of
from colgen.report.wording import in_natural_order, in_ranges, natural, number

VERBS = {"inbound": "unloading", "outbound": "loading"}


@attrs.frozen
class Roster:
    """One side. Its doors are in natural order, and so are their trucks unless it has `stays`."""

    instance: Instance
    side: str
    doors: list[DoorWork]
    stays: dict[str, Stay]  # by truck; empty unless the report is timed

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
        doors, people = self.in_use, PersonTime.of(self.instance)
        columns = {
            "Crew": [str(work.workers) for work in doors],
            "Load": [against(work.load, work.door.capacity) for work in doors],
        }
        if any(work.time_with_setups or work.door.max_time for work in doors):
            time = "Time with setups" if any(work.setup for work in doors) else "Door time"
            columns |= {
                self._with_unit(time): [
                    against(work.time_with_setups, work.door.max_time) for work in doors
                ],
                people.title: [people.shown(work.person_time) for work in doors],
            }
        return list(columns), [list(row) for row in zip(*columns.values(), strict=True)]

    def times(self) -> tuple[list[str], dict[str, list[str]]]:
        """Titles, and a row by truck. A column that would say nothing is left out."""
        instance, stays = self.instance, self.stays.values()
        times = {
            "Arrival": [stay.arrival for stay in stays],
            "Start": [stay.start for stay in stays],
            "End": [stay.end for stay in stays],
            "Due": [stay.due for stay in stays],
        }
        if not any(times["Arrival"]):
            del times["Arrival"]
        if not any(stay.delay or stay.departure is not None for stay in stays):
            del times["Due"]
        columns = {
            title if instance.time_zero else self._with_unit(title): moments(instance, column)
            for title, column in times.items()
        }
        if any(stay.delay for stay in stays):
            late = [number(stay.delay) if stay.delay else "" for stay in stays]
            columns[self._with_unit("Late by")] = late
        rows = map(list, zip(*columns.values(), strict=True))
        return list(columns), dict(zip(self.stays, rows, strict=True))

    def _with_unit(self, title: str) -> str:
        return f"{title} ({self.instance.time_unit})" if self.instance.time_unit else title


def rosters(instance: Instance, plan: Plan, is_timed: bool) -> list[Roster]:
    doors = sorted(door_work(instance, plan), key=lambda work: natural(work.door.name))
    timetable = timetable_of(instance, plan) if is_timed else None
    if timetable is None:
        doors = [attrs.evolve(work, trucks=in_natural_order(work.trucks)) for work in doors]
    return [
        Roster(
            instance,
            side,
            [work for work in doors if work.side == side],
            stays_of(instance, timetable, side) if timetable else {},
        )
        for side in SIDE_NAMES
    ]


def against(value: float, limit: float | None) -> str:
    return number(value) if limit is None else f"{number(value)} of {number(limit)}"
