"""Clock times as seconds from the day's start, across midnight and across dates.

A day that a time states is kept. Only a time that states none may be moved past midnight.
"""

from collections.abc import Collection
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from colgen.files.cells.times import DAY, HOUR
from colgen.files.tables.stated import Stated
from colgen.files.tables.time_calendar import Times, on_calendar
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
    zone: str


def line_up(times: Times) -> TimeLine:
    """One of the times may be the day's start. Otherwise that is the first arrival."""
    times, days, is_sure = on_calendar(times)
    start = next((s for s in times if s.role == "day_start"), None)
    cells = [s for s in times if s.truck]
    if start is None and not any(s.role == "arrival" and s.side == 0 for s in cells):
        raise next(iter(times)).refusal(f"is a clock time, but no inbound truck has one; {_ASK}")

    at = {s: time.seconds + days.get(s, 0) * DAY for s, time in times.items()}
    undated = {s: time for s, time in times.items() if s not in days and s is not start}
    if cells and cells[0] in days:
        zero = _dated_start([at[s] for s in cells], at, start, start in days)
        for each, time in undated.items():
            next_turn = zero + 1 + (time.seconds - zero - 1) % DAY
            at[each] = zero - zero % DAY + time.seconds if time.states_day else next_turn
    elif start not in days and (dated := next(iter(days), None)):
        raise dated.refusal(f"has a date, but the day's start has none; {_ASK}")
    elif start is None:
        at = _placed(undated, None)
        zero = min(at[s] for s in at if s.role == "arrival")
    else:
        zero, midnight = at[start], days.get(start, 0) * DAY
        at |= {s: midnight + t for s, t in _placed(undated, zero - midnight).items()}
    clock = hours_and_minutes(zero)
    time_zero = f"{date.fromordinal(zero // DAY)} {clock}" if days and is_sure else clock
    zone = max(time.zone for time in times.values())
    return TimeLine(time_zero, {s: t - zero for s, t in at.items() if s is not start}, zone)


def _dated_start(cells: list[int], at: Seconds, start: Stated | None, has_date: bool) -> int:
    if start is None:
        return min(at[s] for s in at if s.role == "arrival")
    if has_date:
        return at[start]
    first = min(cells)
    if at[start] > DAY:
        return first - first % DAY + at[start]
    nearest = first + (at[start] - first + DAY // 2) % DAY - DAY // 2
    return nearest - DAY * (nearest > max(first + _EARLY, sorted(cells)[len(cells) // 2]))


def _placed(times: Times, start: int | None) -> Seconds:
    """Times without dates, as seconds since the first midnight."""
    at = {s: time.seconds or DAY * _is_end(s) for s, time in times.items()}
    counting = _columns_that_count_days(times)
    movable = {s for s in at if at[s] < DAY and s.column not in counting}
    placed = _across_midnight(at, movable) if start is None else _after(at, movable, start)
    is_any_stated = any(time.states_day for time in times.values())
    for each, time in times.items():
        if placed[each] != at[each]:
            is_doubtful = time.states_day or (is_any_stated and start is None and not _is_end(each))
        else:
            is_doubtful = (
                not (time.states_day or _is_end(each)) and at[each] < (start or 0) - _EARLY
            )
        if is_doubtful:
            raise each.refusal(
                "could be on the first day or the next; "
                f"write {hours_and_minutes(at[each])} +1d for the next, or {_ASK}"
            )
    return placed


def _columns_that_count_days(times: Times) -> set[tuple[str, str]]:
    """Where one time is on a later day, those that do not say so are on the first.

    24:00 may be just a way to write midnight, unless the column has 00:00 too.
    """
    from_midnight = {s.column for s, time in times.items() if not time.seconds}
    return {
        s.column
        for s, time in times.items()
        if time.seconds > DAY
        or (time.seconds == DAY and (time.counts_days or s.column in from_midnight))
    }


def _is_end(stated: Stated) -> bool:
    return stated.role != "arrival"


def _span(at: Seconds) -> int:
    return max(at.values()) - min(at.values())


def _too_late(at: Seconds) -> list[Stated]:
    """The arrivals that come after their own departure, or after the shift's end."""
    due = {(s.side, s.truck): t for s, t in at.items() if _is_end(s)}
    shift = due.get((None, ""), 999 * DAY)
    return [
        s for s, t in at.items() if not _is_end(s) and t > min(shift, due.get((s.side, s.truck), t))
    ]


def _across_midnight(at: Seconds, movable: Collection[Stated]) -> Seconds:
    """As they are, or as a night that starts with the arrival after the longest pause."""
    arrivals = {t for s, t in at.items() if not _is_end(s)}
    clock = sorted(set(at.values()))
    pauses = {t: t - before for before, t in pairwise(clock) if t in arrivals and t < DAY}
    cut = max(pauses, key=pauses.__getitem__, default=0)
    night, span = {s: t + DAY * (t < cut and s in movable) for s, t in at.items()}, _span(at)
    suits_night = _span(night) < span and not _too_late(night)
    suits_day = clock[0] in arrivals and not _too_late(at)
    if suits_day and span <= _PLAIN_DAY:
        return at
    last_due = max((t for s, t in night.items() if _is_end(s)), default=2 * DAY)
    beats_day = not suits_day or (span > _FULL_DAY and max(night.values()) <= last_due)
    if suits_night and _span(night) <= _LONGEST_NIGHT and beats_day:
        return night
    first = min(at, key=at.__getitem__)
    if suits_day and first in movable and clock[-1] <= DAY and (suits_night or span > _FULL_DAY):
        raise first.refusal(
            f"could begin the day, or follow a night from {hours_and_minutes(cut)}; {_ASK}"
        )
    return at


def _after(at: Seconds, movable: Collection[Stated], start: int) -> Seconds:
    """Each time at its first turn after the start, but for trucks that came a little early."""
    moved = {s for s in movable if at[s] < start + _is_end(s)}
    at = {s: t + DAY * (s in moved) for s, t in at.items()}
    last = {s for s in moved if not _is_end(s) and 0 < start + DAY - at[s] <= _EARLY}
    others = max([start, *(t for s, t in at.items() if s not in last)])
    is_apart = all(at[s] - others >= _EARLY for s in last)
    early = last if is_apart else last.intersection(_too_late(at))
    return {s: t - DAY * (s in early) for s, t in at.items()}
