"""Each door and truck with its freight: for the script to show, and for trailers' loading lists."""

from collections.abc import Iterator, Sequence
from typing import Any

import attrs
import numpy as np

from colgen.arrays import Floats
from colgen.problem.instance import SIDE_NAMES, Instance
from colgen.problem.trailers import whole_of
from colgen.problem.workload import DoorWork
from colgen.report.lanes import door_flows, door_numbers
from colgen.report.roster import VERBS
from colgen.report.wording import counted, natural, number, printable, with_unit

# So that the page stays small, the doors share this many lanes, and so do the trucks. Each lists
# its heaviest and sums up the rest.
_MOST_LANES = 60_000


@attrs.frozen(eq=False)
class Stop:
    """A truck at its door. `number` is its place among the doors and then the trucks."""

    number: int
    side: str
    name: str
    door: int
    lanes: Floats  # by the other side's trucks


class Freight:
    def __init__(self, instance: Instance, doors: Sequence[DoorWork]):
        self.instance, self.doors = instance, doors
        self.stops: dict[str, list[Stop]] = {}
        first, flows = len(doors), (instance.flows, instance.flows.T)
        for side, door_of, lanes in zip(
            SIDE_NAMES, door_numbers(instance, doors), flows, strict=True
        ):
            self.stops[side] = [
                Stop(first + n, side, truck.name, int(door_of[n]), lanes[n])
                for n, truck in enumerate(getattr(instance, side).trucks)
            ]
            first += len(door_of)
        self.door_number = {(work.side, work.door.name): n for n, work in enumerate(doors)}
        self.truck_number = {(stop.side, stop.name): stop.number for stop in self._all_stops()}

    def index(self, side: str) -> list[Stop]:
        return sorted(self.stops[side], key=lambda stop: natural(stop.name))

    def trailers(self, side: str) -> Iterator[tuple[Stop, list[tuple[Stop, float]]]]:
        """Those of a split origin or destination, each with all its lanes."""
        partners = self._partners(side)
        for stop in self.index(side):
            if whole_of(stop.name):
                lanes = [(partners[n], float(stop.lanes[n])) for n in stop.lanes.nonzero()[0]]
                yield stop, sorted(lanes, key=lambda lane: natural(lane[0].name))

    def choices(self) -> list[dict[str, Any]]:
        """What `lookup.js` shows, by number."""
        flows, stops = door_flows(self.instance, self.doors), self._all_stops()
        doors = [
            self._door(n, work) | _heaviest(flows[n] + flows[:, n], 0, len(self.doors))
            for n, work in enumerate(self.doors)
        ]
        trucks = [
            self._truck(stop)
            | _heaviest(stop.lanes, self._partners(stop.side)[0].number, len(stops))
            for stop in stops
        ]
        return doors + trucks

    def _door(self, door: int, work: DoorWork) -> dict[str, Any]:
        about = "Closed" if work.door.closed else "Unused"
        if work.trucks:
            about = f"Crew of {work.workers}, {number(work.load)} units"
        if work.time:
            about += f", working time {with_unit(self.instance, work.time)}"
        return {
            "kind": f"{VERBS[work.side]} door",
            "name": printable(work.door.name),
            "door": door,
            "about": printable(about),
            "trucks": [self.truck_number[work.side, n] for n in sorted(work.trucks, key=natural)],
        }

    def _truck(self, stop: Stop) -> dict[str, Any]:
        about = f"{number(stop.lanes.sum())} units"
        return {"kind": f"{stop.side} truck", "name": printable(stop.name), "door": stop.door, "about": about}

    def _all_stops(self) -> list[Stop]:
        return [stop for side in SIDE_NAMES for stop in self.stops[side]]

    def _partners(self, side: str) -> list[Stop]:
        return self.stops[SIDE_NAMES[1 - SIDE_NAMES.index(side)]]


def _heaviest(lanes: Floats, first_partner: int, sharers: int) -> dict[str, Any]:
    used = lanes.nonzero()[0]
    listed, rest = np.split(used[np.argsort(-lanes[used], kind="stable")], [_MOST_LANES // sharers])
    entry: dict[str, Any] = {"lanes": [(first_partner + int(n), number(lanes[n])) for n in listed]}
    if len(rest):
        entry["rest"] = f"and {number(lanes[rest].sum())} in {counted(len(rest), 'lighter lane')}"
    return entry
