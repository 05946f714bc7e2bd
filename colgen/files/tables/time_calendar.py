"""Brings the times of a day to one zone and one calendar."""

from collections.abc import Callable
from datetime import date

from colgen.files.cells import dates
from colgen.files.cells.times import DAY, Time
from colgen.files.cells.zones import offset_of
from colgen.files.tables.stated import Stated
from colgen.model.validation import quoted

MOST_DAYS = 7  # times that are further apart are taken for a misreading

# Programs put a date before a time that has none. This is their day 0, by that date's year.
_DAY_0 = {
    1899: date(1899, 12, 30),
    1900: date(1899, 12, 31),
    1904: date(1904, 1, 1),
    1970: date(1970, 1, 1),
}

Times = dict[Stated, Time]
Days = dict[Stated, int]  # as `date.toordinal` numbers them


def on_calendar(times: Times) -> tuple[Times, Days, bool]:
    """The times, the days of those with a date, and whether it is sure which part is the month."""
    days, is_sure = _days(times)
    if days and all(date.fromordinal(day).year in _DAY_0 for day in days.values()):
        times, days = _without_dummy_dates(times, days), {}
    cells = [s for s in times if s.truck]
    _require_alike(
        cells, lambda s: s in days, "has a date, or lacks one, unlike", "write all alike"
    )
    return _in_one_zone(times, days), days, is_sure


def _require_alike(
    stated: list[Stated], key: Callable[[Stated], object], cause: str, advice: str
) -> None:
    for each in stated:
        if key(each) != key(first := stated[0]):
            raise each.refusal(f"{cause} {quoted(first.text)} in {first.seen_from(each)}; {advice}")


def _days(times: Times) -> tuple[Days, bool]:
    dated = {s: time.date for s, time in times.items() if time.date}
    readings = []
    for known in dates.readings(set(dated.values())).values():
        if odd := next((s for s in dated if dated[s] not in known), None):
            raise odd.refusal("has day and month in another order than the other dates")
        days = {s: known[text].toordinal() for s, text in dated.items()}
        if max(days.values(), default=0) >= date(9000, 1, 1).toordinal():
            raise max(days, key=days.__getitem__).refusal("is too far off; empty it for no limit")
        readings.append(days)
    one, other = readings[0], readings[-1]
    if len({one[s] - other[s] for s in one}) <= 1:
        return one, one == other
    near = [days for days in readings if max(days.values()) - min(days.values()) <= MOST_DAYS]
    is_anchored = any(
        dates.shows_order(dated[s]) or (s.role == "day_start" and one[s] == other[s]) for s in one
    )
    if is_anchored and len(near) == 1:
        return near[0], True
    doubtful = next(s for s in one if one[s] != other[s])
    days_meant = " or ".join(str(date.fromordinal(days[doubtful])) for days in readings)
    raise doubtful.refusal(
        f"could be on {days_meant}; give --day-start a date in that form and a time"
    )


def _without_dummy_dates(times: Times, days: Days) -> Times:
    """Beside times with no date, 1900-01-01 is Excel's day 1. Without them it is Python's day 0."""
    first = min(days.values())
    if any(s.truck and s not in days for s in times):
        first = _DAY_0[date.fromordinal(first).year].toordinal()
        if odd := next((s for s in days if not s.truck and days[s] != first), None):
            raise odd.refusal("could be on the first day or a later one; write it without the date")
    return times | {
        s: Time(times[s].seconds + (day - first) * DAY, "", times[s].zone, day > first)
        for s, day in days.items()
    }


def _in_one_zone(times: Times, days: Days) -> Times:
    """That of the day's start, or else of the earliest time. Options need not repeat it."""
    is_mixed = len({time.zone for time in times.values()} - {""}) > 1
    offsets = {s: offset_of(time.zone) for s, time in times.items()}
    if not is_mixed or None in offsets.values():
        zoned = [s for s in times if is_mixed or s.truck or times[s].zone]
        _require_alike(
            sorted(zoned, key=lambda s: offsets[s] is None),
            lambda s: offsets[s] is None and times[s].zone,
            "has no offset from UTC, and may be in another time zone than",
            "give each time or title its offset, as in UTC+01:00",
        )
        return times

    def order(s: Stated) -> tuple[bool, bool, int]:
        in_utc = days.get(s, 0) * DAY + times[s].seconds - (offsets[s] or 0)
        return s.role != "day_start", s.role != "arrival", in_utc

    home, moved = min(times, key=order), {}
    for each, time in times.items():
        seconds = time.seconds + (offsets[home] or 0) - (offsets[each] or 0)
        if not days and seconds // DAY != time.seconds // DAY:
            raise each.refusal(f"is on another day in {times[home].zone}; give the times dates")
        moved[each] = time._replace(seconds=seconds, zone=times[home].zone)
    return moved
