"""Each truck's day: when it comes, what it waits for, and whether it leaves in time."""

import attrs

from colgen.model.instance import SIDE_NAMES, Instance
from colgen.model.timetable import Timetable, delay_of
from colgen.report.objectives import shown
from colgen.report.wording import natural, with_unit


@attrs.frozen(kw_only=True)
class Stay:
    side: str
    truck: str
    door: str
    arrival: float
    turn: float  # when it is there and its door is free; until its start, it waits for freight
    start: float
    end: float
    departure: float | None
    due: float

    @property
    def delay(self) -> float:
        return delay_of(self.end, self.due)


def stays_of(instance: Instance, timetable: Timetable, side: str) -> dict[str, Stay]:
    """By truck, in the plan's order."""
    trucks = {truck.name: truck for truck in getattr(instance, side).trucks}
    free: dict[str, float] = {}
    stays = {}
    for visit in getattr(timetable, side):
        truck = trucks[visit.truck]
        stays[truck.name] = Stay(
            side=side,
            truck=truck.name,
            door=visit.door,
            arrival=truck.arrival,
            turn=max(truck.arrival, free.get(visit.door, 0.0)),
            start=visit.start,
            end=visit.end,
            departure=truck.departure,
            due=instance.due(truck),
        )
        free[visit.door] = visit.end
    return stays


LATE_TITLES = ("Late truck", "Side", "Door", "Due", "Done", "Late by")


def late_rows(instance: Instance, timetable: Timetable | None) -> list[tuple[str, ...]]:
    """The latest first."""
    if timetable is None or not timetable.delay:
        return []
    stays = (stay for side in SIDE_NAMES for stay in stays_of(instance, timetable, side).values())
    return [
        (
            *(stay.truck, stay.side, stay.door),
            *(shown(instance, "finish", when) for when in (stay.due, stay.end)),
            with_unit(instance, stay.delay),
        )
        for stay in sorted(stays, key=lambda stay: (-stay.delay, natural(stay.truck)))
        if stay.delay
    ]
