"""Each door and truck with its freight, for the page's script to show."""

from typing import Any

import numpy as np

from colgen.arrays import Floats
from colgen.model.instance import SIDE_NAMES
from colgen.model.workload import DoorWork
from colgen.report.drawing.layout import Subject
from colgen.report.lanes import door_numbers
from colgen.report.objectives import shown
from colgen.report.person_time import PersonTime
from colgen.report.roster import VERBS, against
from colgen.report.stays import Stay
from colgen.report.wording import counted, natural, number, printable, with_unit

# So that the page stays small, the doors share this many lanes, and so do the trucks. Each lists
# its heaviest and sums up the rest.
_MOST_LANES = 60_000

Choice = dict[str, Any]


class Freight:
    """Whatever can be chosen has a number: the doors and then the trucks, inbound first."""

    def __init__(self, subject: Subject, stays: dict[str, dict[str, Stay]]):
        self._subject, self._instance, self._stays = subject, subject.instance, stays
        doors = [(work.side, work.door.name) for work in subject.doors]
        trucks = [
            (side, truck.name)
            for side in SIDE_NAMES
            for truck in getattr(subject.instance, side).trucks
        ]
        self.door_number = {door: n for n, door in enumerate(doors)}
        self.truck_number = {truck: n for n, truck in enumerate(trucks, len(doors))}

    def choices(self) -> list[Choice]:
        return self._doors() + self._trucks()

    def _doors(self) -> list[Choice]:
        doors, flows = self._subject.doors, self._subject.flows
        return [
            {
                "kind": f"{VERBS[work.side]} door",
                "name": printable(work.door.name),
                "door": door,
                "about": printable(self._about(work)),
                "trucks": [self.truck_number[work.side, name] for name in self._listed(work)],
                **_heaviest(flows[door] + flows[:, door], 0, len(doors)),
            }
            for door, work in enumerate(doors)
        ]

    def _listed(self, work: DoorWork) -> list[str]:
        return list(work.trucks) if self._stays[work.side] else sorted(work.trucks, key=natural)

    def _when(self, side: str, truck: str) -> str:
        if (stay := self._stays[side].get(truck)) is None:
            return ""
        start, end = (shown(self._instance, "finish", when) for when in (stay.start, stay.end))
        late = f", late by {with_unit(self._instance, stay.delay)}" if stay.delay else ""
        return printable(f", {start} to {end}{late}")

    def _about(self, work: DoorWork) -> str:
        if not work.trucks:
            return "Closed" if work.door.closed else "Unused"
        parts = [f"Crew of {work.workers}", f"{against(work.load, work.door.capacity)} units"]
        if work.time_with_setups:
            unit, people = self._instance.time_unit or "", PersonTime.of(self._instance)
            time = against(work.time_with_setups, work.door.max_time)
            parts.append(
                f"{'time with setups' if work.setup else 'door time'} {time} {unit}".rstrip()
            )
            parts.append(f"{people.title.lower()} {people.shown(work.person_time)}")
        return ", ".join(parts)

    def _trucks(self) -> list[Choice]:
        flows, first_inbound = self._instance.flows, len(self.door_number)
        first_partner = {"inbound": first_inbound + len(flows), "outbound": first_inbound}
        doors = np.concatenate(door_numbers(self._instance, self._subject.doors)).tolist()
        return [
            {
                "kind": f"{side} truck",
                "name": printable(name),
                "door": door,
                "about": f"{number(lanes.sum())} units{self._when(side, name)}",
                **_heaviest(lanes, first_partner[side], len(doors)),
            }
            for (side, name), door, lanes in zip(
                self.truck_number, doors, [*flows, *flows.T], strict=True
            )
        ]


def _heaviest(lanes: Floats, first_partner: int, sharers: int) -> Choice:
    used = lanes.nonzero()[0]
    listed, rest = np.split(used[np.argsort(-lanes[used], kind="stable")], [_MOST_LANES // sharers])
    entry: Choice = {"lanes": [(first_partner + int(n), number(lanes[n])) for n in listed]}
    if len(rest):
        entry["rest"] = f"and {number(lanes[rest].sum())} in {counted(len(rest), 'lighter lane')}"
    return entry
