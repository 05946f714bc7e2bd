"""What ties a plan to an earlier one: trucks that keep their doors, and a limit on moves."""

from collections.abc import Callable

import attrs

from colgen.model.instance import SIDE_NAMES, Instance
from colgen.model.plan import DoorPlan, Plan
from colgen.model.trailers import whole_of
from colgen.model.validation import InputError, listing, quoted

Places = dict[tuple[str, str], str]  # a door, by side and truck


def places(plan: Plan | None) -> Places:
    return {
        (label, truck): entry.door
        for label in (SIDE_NAMES if plan else ())
        for entry in getattr(plan, label)
        for truck in entry.trucks
    }


@attrs.frozen(kw_only=True, eq=False)
class Fixings:
    kept: Places = attrs.field(factory=dict)
    homes: Places = attrs.field(factory=dict)  # the baseline's
    max_moves: int | None = None  # of trucks that have a home

    def allow(self, plan: Plan) -> bool:
        if not self.kept and self.max_moves is None:
            return True
        now = places(plan)
        moves = sum(now[truck] != door for truck, door in self.homes.items())
        return self.kept.items() <= now.items() and (
            self.max_moves is None or moves <= self.max_moves
        )

    @property
    def phrase(self) -> str | None:
        """It completes "the plans that"."""
        parts = []
        if count := len(self.kept):
            parts += [
                "keep 1 truck at its door" if count == 1 else f"keep {count} trucks at their doors"
            ]
        if self.max_moves is not None:
            parts += [f"move at most {self.max_moves} truck{'s' * (self.max_moves != 1)}"]
        return " and ".join(parts) or None


def for_today(instance: Instance, plan: Plan, on_note: Callable[[str], None]) -> Plan:
    """What an earlier plan says of the instance's trucks. It may lack trucks, or crews."""
    sides = []
    for label in SIDE_NAMES:
        side, entries = getattr(instance, label), getattr(plan, label)
        listed = [truck for entry in entries for truck in entry.trucks]
        today = _names_today(listed, [truck.name for truck in side.trucks])
        if absent := [truck for truck in listed if truck not in today]:
            on_note(f"no freight today, so left out: {label} {listing(absent)}")

        doors, seen, remaining = {door.name for door in side.doors}, set(), []
        for entry in entries:
            trucks = [today[truck] for truck in entry.trucks if truck in today]
            if trucks and entry.door not in doors:
                raise InputError(f"{label} door {quoted(entry.door)} is not in the instance")
            for truck in trucks:
                if truck in seen:
                    raise InputError(f"{label} truck {quoted(truck)} is placed twice")
                seen.add(truck)
            if trucks or not entry.trucks:
                remaining.append(DoorPlan(entry.door, entry.workers, trucks))
        sides.append(remaining)
    return Plan(*sides)


def _names_today(earlier: list[str], today: list[str]) -> dict[str, str]:
    """`Chicago 2/3` may be `Chicago 2/4` today, and `Chicago` is its own first trailer."""
    same = set(earlier) & set(today)
    others = {whole_of(name) or (name, 1): name for name in today if name not in same}
    names = {}
    for name in earlier:
        if found := name if name in same else others.pop(whole_of(name) or (name, 1), None):
            names[name] = found
    return names
