"""Clock times as seconds from the day's start, across midnight and across dates."""

from collections.abc import Callable
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from colgen.files.cells import dates
from colgen.files.cells.times import DAY, HOUR, Time
from colgen.files.tables.stated import Stated
from colgen.model.validation import quoted
from colgen.model.wall_clock import hours_and_minutes

_LONGEST_NIGHT = 12 * HOUR  # that is taken to pass midnight without being told
_PLAIN_DAY = 14 * HOUR  # times within this on one day are never taken for a night
_FULL_DAY = 20 * HOUR  # times over more than this may start anywhere
_EARLY = 4 * HOUR  # how long before the day's start a truck with no date may be waiting
_ASK = "say when the day starts with --day-start"

Seconds = dict[Stated, int]


class TimeLine(NamedTuple):
    time_zero: str
    seconds: Seconds  # below 0 for what comes before it


def line_up(times: dict[Stated, Time]) -> TimeLine:
    """One of the times may be the day's start. Otherwise that is the first arrival."""
    start = next((s for s in times if s.role == "day_start"), None)
    cells = [s for s in times if s.truck]
    _require_alike(cells, lambda s: times[s].zone, "is in another time zone than")
    _require_alike(
        [s for s in times if times[s].zone], lambda s: times[s].zone, "differs in zone from"
    )
    _require_alike(cells, lambda s: bool(times[s].date), "has a date, or lacks one, unlike")
    if start is None and not any(s.role == "arrival" and s.side == 0 for s in cells):
        raise next(iter(times)).refusal(f"is a clock time, but no inbound truck has one; {_ASK}")

    days, is_sure = _days(times, start)
    at = {s: time.seconds + days.get(s, 0) * DAY for s, time in times.items()}
    if cells and cells[0] in days:
        zero = _dated_start([at[s] for s in cells], at, start, start in days)
        at |= {s: zero + 1 + (at[s] - zero - 1) % DAY for s in at if s not in days}
    else:
        undated = {s: at[s] or DAY * _is_end(s) for s in at if s not in days and s is not start}
        if start is None:
            cut = _start_of_night(undated)
            at = _wrapped(undated, cut)
            zero = min(at[s] for s in at if s.role == "arrival")
        else:
            zero = at[start]
            midnight = zero - zero % DAY
            at |= {s: midnight + t for s, t in _after(undated, zero % DAY).items()}
        if start not in days and (dated := next(iter(days), None)):
            raise dated.refusal(f"has a date, but the day's start has none; {_ASK}")
    clock = hours_and_minutes(zero)
    has_date = bool(days) and is_sure and zero >= DAY
    time_zero = f"{date.fromordinal(zero // DAY)} {clock}" if has_date else clock
    return TimeLine(time_zero, {s: t - zero for s, t in at.items() if s is not start})


def _require_alike(stated: list[Stated], key: Callable[[Stated], object], cause: str) -> None:
    for each in stated:
        if key(each) != key(first := stated[0]):
            raise each.refusal(
                f"{cause} {quoted(first.text)} in {first.seen_from(each)}; write all alike"
            )


def _days(times: dict[Stated, Time], start: Stated | None) -> tuple[dict[Stated, int], bool]:
    """The number of each time's day, and whether it is sure which part is the month."""
    dated = {s: time.date for s, time in times.items() if time.date}
    readings = []
    for moments in dates.readings(set(dated.values())).values():
        if odd := next((s for s in dated if dated[s] not in moments), None):
            raise odd.refusal("has day and month in another order than the other dates")
        days = {s: moments[text].day.toordinal() for s, text in dated.items()}
        if max(days.values(), default=0) >= date(9000, 1, 1).toordinal():
            raise max(days, key=days.__getitem__).refusal("is too far off; empty it for no limit")
        readings.append(days)
    one, other = readings[0], readings[-1]
    if len({one[s] - other[s] for s in one}) <= 1:
        return one, one == other
    if start in one and one[start] == other[start]:
        return min(readings, key=lambda days: max(days.values()) - min(days.values())), True
    doubtful = next(s for s in one if one[s] != other[s])
    days_meant = " or ".join(str(date.fromordinal(days[doubtful])) for days in readings)
    raise doubtful.refusal(
        f"could be on {days_meant}; give --day-start a date in that form and a time"
    )


def _dated_start(cells: list[int], at: Seconds, start: Stated | None, has_date: bool) -> int:
    if start is None:
        return min(at[s] for s in at if s.role == "arrival")
    if has_date:
        return at[start]
    first = min(cells)
    nearest = first + (at[start] - first + DAY // 2) % DAY - DAY // 2
    return nearest - DAY * (nearest > max(first + _EARLY, sorted(cells)[len(cells) // 2]))


def _is_end(stated: Stated) -> bool:
    return stated.role != "arrival"


def _wrapped(at: Seconds, cut: int) -> Seconds:
    """What comes before the cut is on the next day."""
    return {s: t + DAY * (t < cut) for s, t in at.items()}


def _span(at: Seconds) -> int:
    return max(at.values()) - min(at.values())


def _too_late(at: Seconds) -> list[Stated]:
    """The arrivals that come after their own departure, or after the shift's end."""
    due = {(s.side, s.truck): t for s, t in at.items() if _is_end(s)}
    shift = due.get((None, ""), 999 * DAY)
    return [
        s for s, t in at.items() if not _is_end(s) and t > min(shift, due.get((s.side, s.truck), t))
    ]


def _start_of_night(at: Seconds) -> int:
    """The first arrival of a shift that passes midnight, or else 0."""
    arrivals = {t for s, t in at.items() if not _is_end(s)}
    clock = sorted(set(at.values()))
    pauses = {t: t - before for before, t in pairwise(clock) if t in arrivals}
    cut = max(pauses, key=pauses.__getitem__, default=0)
    night, span = _wrapped(at, cut), _span(at)
    suits_night = _span(night) < span and not _too_late(night)
    suits_day = clock[0] in arrivals and not _too_late(at)
    if suits_day and span <= _PLAIN_DAY:
        return 0
    if suits_night and _span(night) <= _LONGEST_NIGHT and (not suits_day or span > _FULL_DAY):
        return cut
    if suits_day and clock[-1] <= DAY and (suits_night or span > _FULL_DAY):
        first = min(at, key=at.__getitem__)
        raise first.refusal(
            f"could begin the day, or follow a night from {hours_and_minutes(cut)}; {_ASK}"
        )
    return 0


def _after(at: Seconds, start: int) -> Seconds:
    """Each time at its first turn after the start, but for trucks that came a little early."""
    at = {s: t + DAY * (t < start + _is_end(s)) for s, t in at.items()}
    last = {s for s, t in at.items() if not _is_end(s) and 0 < start + DAY - t <= _EARLY}
    others = max([start, *(t for s, t in at.items() if s not in last)])
    is_apart = all(at[s] - others >= _EARLY for s in last)
    early = last if is_apart else last.intersection(_too_late(at))
    return {s: t - DAY * (s in early) for s, t in at.items()}
