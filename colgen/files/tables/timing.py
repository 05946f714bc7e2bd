"""Putting stated times into an instance, as numbers from 0."""

from collections.abc import Iterable

import attrs

from colgen.files.cells.dates import count_days
from colgen.files.cells.sheet import some
from colgen.files.cells.times import DAY, Time, is_bare_date, time_in
from colgen.files.tables.notes import Notes
from colgen.files.tables.stated import Stated, on_day
from colgen.files.tables.time_calendar import MOST_DAYS
from colgen.files.tables.time_line import TimeLine, line_up
from colgen.files.tables.time_values import Length, Value, values_of
from colgen.files.tables.time_words import ROLES
from colgen.files.tables.truck_names import names_of
from colgen.files.tables.units import seconds_at_end
from colgen.model.instance import SIDE_NAMES, Instance, Side, Truck
from colgen.model.timetable import time_of_day
from colgen.model.trailers import whole_name
from colgen.model.validation import quoted
from colgen.model.wall_clock import parsed, seconds_per

_MOST_DAYS_UNREMARKED = 2

_Key = tuple[str, int | None, str]  # a role, a side and a truck


def with_times(
    instance: Instance, stated: list[Stated], mode: str | None, notes: Notes
) -> Instance:
    """What is not stated stays as the instance has it."""
    stated = _with_days(_of_present_trucks(instance, stated, notes))
    if seconds_per(instance.time_unit):
        stated = [s._replace(unit=s.unit or seconds_at_end(s.title)) for s in stated]
    values = values_of(stated, mode, bool(instance.time_zero))
    instance = _with_unit(instance, values, notes)
    size = seconds_per(instance.time_unit) or 1
    numbers = {
        s: value.amount if value.unit in (None, size) else value.amount * value.unit / size
        for s, value in values.items()
        if isinstance(value, Length)
    }
    if mode is None and seconds_per(instance.time_unit):
        _require_near_zero({s: number * size for s, number in numbers.items()})
    if times := {s: value for s, value in values.items() if isinstance(value, Time)}:
        start = next((s for s in times if s.role == "day_start"), None)
        if start is None and instance.time_zero:
            own = Stated.by_option("day_start", instance.time_zero)._replace(where="time_zero")
            times[own] = time_in(own.text) or Time(0)
        line = line_up(times)
        _check_length(line, times, mode, notes)
        numbers |= {s: seconds / size for s, seconds in line.seconds.items()}
        instance = _starting_at(instance, line.time_zero, start)
        _remark_on(line, times, notes)

    chosen: dict[_Key, tuple[float, Stated]] = {}
    for each, number in numbers.items():
        known, first = chosen.setdefault((each.role, each.side, each.truck), (number, each))
        if known != number:
            raise each.error(
                f"truck {quoted(each.truck)} has the {each.role} {quoted(each.text)} here, but "
                f"{quoted(first.text)} in {first.seen_from(each)}; make them agree"
            )
    for (role, side, truck), (number, each) in chosen.items():
        # A departure before its own arrival is named as that.
        if role != "arrival" and number < 0 and chosen.get(("arrival", side, truck), [-1])[0] < 0:
            raise each.refusal(_before(f"the day starts, at {time_of_day(instance, 0)}"))
    inbound, outbound = (_side(instance, number, chosen) for number in (0, 1))
    shift = chosen.get(("shift", None, ""), [instance.shift])[0]
    return attrs.evolve(instance, inbound=inbound, outbound=outbound, shift=shift)


def _with_days(stated: list[Stated]) -> list[Stated]:
    """A table's one day counts once another table, or the day's start, states a different one."""
    starts = [time.date for s in stated if s.role == "day_start" and (time := time_in(s.text))]
    days = [s.day for s in stated if s.day]
    if count_days(days + starts * all(map(is_bare_date, days))) < 2:
        return stated
    return [s._replace(text=on_day(s.day, s.text), number=None) if s.day else s for s in stated]


def _require_near_zero(seconds: dict[Stated, float]) -> None:
    """Such numbers count from something else. But one far departure may just mean no limit."""
    cells = [s for s in seconds if s.truck and s.role != "setup"]
    arrivals = [s for s in cells if s.role == "arrival"]
    for each in arrivals or sorted(cells, key=seconds.__getitem__)[:1]:
        if seconds[each] > MOST_DAYS * DAY:
            raise each.refusal(
                f"would be {seconds[each] / DAY:,.0f} days after time 0; "
                "write it as a clock time, or if that is meant, give --times numbers"
            )


def _check_length(line: TimeLine, times: Iterable[Stated], mode: str | None, notes: Notes) -> None:
    """A day of weeks comes of a slip in a date, unless the user vouches for the times."""
    at = {s: line.seconds.get(s, 0) for s in times}
    order = sorted(at, key=at.__getitem__)
    first, middle, last = (order[n] for n in (0, len(order) // 2, -1))
    days = (at[last] - at[first]) / DAY
    if days <= _MOST_DAYS_UNREMARKED:
        return
    is_early = at[middle] - at[first] > at[last] - at[middle]
    odd, other, way = (first, last, "before") if is_early else (last, first, "after")
    cause = f"is {days:,.0f} days {way} {quoted(other.text)} in {other.seen_from(odd)}"
    if days > MOST_DAYS and mode is None:
        raise odd.refusal(
            f"{cause}; check the year, and the order of day and month, "
            "or if that is meant, give --times yes"
        )
    notes.warn(str(odd.refusal(cause)))


def _before(what: str) -> str:
    return f"is before {what}; if the day starts at another time, give --day-start"


def _of_present_trucks(instance: Instance, stated: list[Stated], notes: Notes) -> list[Stated]:
    """Each with its side, and its truck's own spelling."""
    sides = [names_of(instance.inbound), names_of(instance.outbound)]
    present, absent = [], {}
    for each in stated:
        found = [
            each._replace(side=side, truck=name)
            for side, names in enumerate(sides)
            if each.truck and each.side in (None, side) and (name := names.find(each.truck))
        ]
        if len(found) > 1:
            raise each.error(f"both sides have a truck {quoted(each.truck)}; add a Side column")
        if each.truck and not found:
            absent[quoted(each.truck)] = each
        else:
            present.append(found[0] if found else each)
    if absent and not any(each.truck for each in present):
        raise next(iter(absent.values())).error(f"none of its trucks has freight: {some(absent)}")
    if absent:
        notes.warn(f"no freight today for {some(absent, most=20)}, so those times are not used")
    return present


def _with_unit(instance: Instance, values: dict[Stated, Value], notes: Notes) -> Instance:
    absolute = [s for s, value in values.items() if isinstance(value, Time) or value.unit]
    if not absolute or seconds_per(instance.time_unit):
        return instance
    sides = (instance.inbound, instance.outbound)
    if (
        instance.time_unit
        or instance.has_clock
        or instance.transfer.any()
        or any(door.max_time or any(side.rates_at(door)) for side in sides for door in side.doors)
        or any(isinstance(v, Length) and v.amount and not v.unit for v in values.values())
    ):
        unit = f"is {quoted(instance.time_unit)}" if instance.time_unit else "is not known"
        raise absolute[0].refusal(
            f"cannot be set against rates and transfer times whose unit {unit}; "
            "give --time-unit s, min or h"
        )
    notes.add("Times", "counted in min (--time-unit)")
    return attrs.evolve(instance, time_unit="min")


def _starting_at(instance: Instance, time_zero: str, start: Stated | None) -> Instance:
    """If it was on a clock already, its trucks keep their clock times."""
    old = instance.time_zero
    if old is None or start is None:
        return attrs.evolve(instance, time_zero=old or time_zero)
    seconds = (parsed(time_zero) - parsed(old)).total_seconds()
    if " " not in old or " " not in time_zero:
        seconds = (seconds + DAY / 2) % DAY - DAY / 2
    later = seconds / (seconds_per(instance.time_unit) or 1)

    def end(time: float | None) -> float | None:
        if time is not None and time < later:
            raise start.refusal(f"is after {time_of_day(instance, time)}, when a truck is due")
        return None if time is None else time - later

    def moved(truck: Truck) -> Truck:
        arrival = truck.arrival and max(0, truck.arrival - later)  # 0 is there from the start
        return attrs.evolve(truck, arrival=arrival, departure=end(truck.departure))

    sides = {label: getattr(instance, label) for label in SIDE_NAMES}
    sides = {key: attrs.evolve(s, trucks=map(moved, s.trucks)) for key, s in sides.items()}
    return attrs.evolve(instance, time_zero=time_zero, shift=end(instance.shift), **sides)


def _remark_on(line: TimeLine, times: dict[Stated, Time], notes: Notes) -> None:
    seconds = line.seconds
    if line.zone:
        notes.warn(f"clock times are shown in {line.zone}, and those with no zone are read in it")
    if bare := [s for s in seconds if is_bare_date(s.text)]:
        notes.warn(f"{bare[0].refusal('is read as 00:00, the start of that day')}")
    zero = time_in(line.time_zero) or Time(0)
    for each, time in times.items():
        is_moved = zero.seconds + seconds.get(each, 0) == time.seconds + DAY
        if each.day and time.seconds and not time.date and is_moved:
            notes.warn(f"{each.refusal(f'is taken for the day after {quoted(each.day)}')}")
            break
    if early := {quoted(s.truck): None for s in seconds if seconds[s] < 0}:
        notes.add("Times", f"waiting when the day starts: {some(early)}")


def _side(instance: Instance, number: int, chosen: dict[_Key, tuple[float, Stated]]) -> Side:
    side: Side = getattr(instance, SIDE_NAMES[number])
    names = {truck.name for truck in side.trucks}

    def timed(truck: Truck) -> Truck:
        # A trailer has the times of its origin or destination, unless it has its own.
        owners = [name for name in (whole_name(truck.name),) if name not in names] + [truck.name]
        own = {
            role: chosen[role, number, name]
            for name in owners
            for role in ROLES
            if (role, number, name) in chosen
        }
        fields = attrs.asdict(truck) | {role: value for role, (value, _) in own.items()}
        fields["arrival"] = max(0, fields["arrival"])
        if fields["departure"] is not None and fields["departure"] < fields["arrival"]:
            leaves, comes = (time_of_day(instance, fields[k]) for k in ("departure", "arrival"))
            cause = f"its arrival, {comes}"
            raise (own.get("departure") or own["arrival"])[1].error(
                f"truck {quoted(truck.name)}: its departure, {leaves}, "
                + (_before(cause) if instance.time_zero else f"is before {cause}")
            )
        return Truck(**fields) if own else truck

    setup = chosen.get(("setup", number, ""), [side.setup])[0]
    return attrs.evolve(side, trucks=map(timed, side.trucks), setup=setup)
