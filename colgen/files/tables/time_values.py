"""What each stated time is: a time of day, a length of time, or a number in the instance's unit."""

import re
from typing import NamedTuple

from colgen.files.cells.stored_times import iso_length
from colgen.files.cells.times import HOUR, Time, is_bare_date, length_in, time_in
from colgen.files.cells.zones import zone_in_title
from colgen.files.tables import time_digits as digits
from colgen.files.tables.stated import Stated
from colgen.model import validation as valid
from colgen.model.validation import InputError, quoted
from colgen.model.wall_clock import hours_and_minutes

_HOURS = re.compile(r"([01]?[0-9]|2[0-4])(?:\.([0-5][0-9]))? ?(?:h|hrs|o'clock)", re.IGNORECASE)
_WITH_H = re.compile(r"([0-9]{1,2}) ?(?:h ?([0-5][0-9])?|hrs?)", re.IGNORECASE)  # 8h or 7h30
_SETTLE = "say which with --times clock or --times numbers"


class Length(NamedTuple):
    amount: float
    unit: float | None = None  # in seconds; `None` for the instance's


Value = Time | Length


def values_of(stated: list[Stated], mode: str | None, is_on_clock: bool) -> dict[Stated, Value]:
    """`mode` is that of `--times`. The trucks' numbers are judged together."""
    values: dict[Stated, Value] = {s: _setup(s) for s in stated if s.role == "setup"}
    cells = [s for s in stated if s.truck and s.role != "setup"]
    values |= _moments(cells, mode)
    clocks = [s for s in cells if isinstance(values[s], Time)]
    if clocks and (other := next((s for s in cells if isinstance(values[s], Length)), None)):
        raise other.refusal(
            f"is no clock time, but {quoted(clocks[0].text)} in {clocks[0].seen_from(other)} is; "
            "write all alike, or use --times clock"
        )
    has_clock = is_on_clock or bool(clocks) or any(s.role == "day_start" for s in stated)
    for each in stated:
        if each not in values:
            is_like_trucks = _WITH_H.fullmatch(each.text) and any(
                _WITH_H.fullmatch(s.text) for s in clocks
            )
            values[each] = _of_day(each, "clock" if is_like_trucks else mode, has_clock)
    return values | {
        s: time._replace(zone=zone_in_title(s.title))
        for s, time in values.items()
        if isinstance(time, Time) and not time.zone
    }


def _moments(cells: list[Stated], mode: str | None) -> dict[Stated, Value]:
    numbers = {s: _amount(s) for s in cells if s.number is not None}
    has_clock = any(time_in(s.text) for s in cells)
    values = {s: _spelt(s, mode, has_clock) for s in cells if s not in numbers}
    if numbers and mode != "numbers":
        styles = digits.styles_of(numbers.values())
        style = next(filter(None, (digits.sure_style(s.text) for s in numbers)), None)
        if style is None and mode == "clock":
            is_twofold = {digits.dotted, digits.serial} <= set(styles) and any(numbers.values())
            if not styles or is_twofold:
                raise next(iter(numbers)).refusal("and the other numbers are no clear clock times")
            style = styles[0]
        if style:
            return values | {s: style(number) or _no_time(s) for s, number in numbers.items()}
        for each, number in numbers.items():
            for style in styles:
                if not each.unit and digits.suggests(style, number, each.text):
                    raise _doubt(each, style(number), _SETTLE)
    return values | {s: Length(number, s.unit) for s, number in numbers.items()}


def _spelt(stated: Stated, mode: str | None, has_clock: bool) -> Value:
    text = stated.text
    if time := time_in(text):
        return time
    if hour := _HOURS.fullmatch(text):
        time = Time(int(hour[1]) * HOUR + int(hour[2] or 0) * 60)
        if mode == "clock" or has_clock or text.endswith("clock"):
            return time
        if mode != "numbers":
            raise _doubt(
                stated,
                time,
                f"write {hours_and_minutes(time.seconds)} or {text.lower().rstrip(' hrs')} hours",
            )
    if stated.truck and mode != "numbers" and (length := iso_length(text)) is not None:
        time = Time(round(length.total_seconds()))  # as OData and pandas write a time of day
        if mode == "clock" or has_clock:
            return time
        raise _doubt(stated, time, _SETTLE)
    if is_bare_date(text):
        if not has_clock:
            raise stated.refusal("is a date with no time of day")
        return Time(0, text)  # as a spreadsheet's midnight is shown
    if time_in(text.rpartition("-")[0].rstrip()):
        raise stated.refusal(
            "may be a window; give one time, and write any offset as in 06:30 UTC-05:00"
        )
    seconds = None if ":" in text else length_in(text)
    return _no_time(stated) if seconds is None else Length(seconds, 1)


def _of_day(stated: Stated, mode: str | None, has_clock: bool) -> Value:
    """The shift's end or the day's start."""
    is_start = stated.role == "day_start"
    if (parts := _WITH_H.fullmatch(stated.text)) and not is_start:
        hours, minutes = int(parts[1]), int(parts[2] or 0)
        seconds = hours * HOUR + minutes * 60
        if mode == "clock":
            return Time(seconds)
        if has_clock and mode != "numbers" and hours <= 24:
            length = f"{hours} h {minutes} min" if minutes else f"{hours} hours"
            raise _doubt(stated, Time(seconds), f"write {hours:02}:{minutes:02} or {length}")
        return Length(seconds, 1)
    if stated.number is None or is_bare_date(stated.text):
        value = _spelt(stated, "clock" if is_start else None, False)
        return _no_time(stated) if is_start and isinstance(value, Length) else value
    number = _amount(stated)
    if style := digits.sure_style(stated.text):
        return style(number) or _no_time(stated)
    if not stated.is_surely_number and mode != "numbers" and 0 < number < 1:
        raise _doubt(stated, digits.serial(number), "write it with a colon, or with its unit")
    styles = [] if 0 < number < 1 else digits.styles_of([number])
    time = styles[0](number) if styles else None
    if is_start:
        return time or _no_time(stated)
    if time and not (stated.is_surely_number or stated.unit or mode == "numbers"):
        if mode == "clock":
            return time
        is_odd = number >= 1000 or number % 0.5
        if digits.TWO_DECIMALS.fullmatch(stated.text) or (has_clock and is_odd):
            raise _doubt(stated, time, f"write it with a colon, or {_SETTLE}")
    return Length(number, stated.unit)


def _setup(stated: Stated) -> Length:
    if stated.number is not None:
        return Length(_amount(stated), stated.unit)
    seconds = length_in(stated.text)
    if seconds is None:
        raise stated.refusal("is no length of time, such as 10, 10 min or 0:10")
    if stated.text.count(":") == 1:
        if re.search(r"(?<![:\w])(?:mm?|mins?):s", stated.title, re.IGNORECASE):
            return Length(seconds / 60, 1)
        if seconds >= 2 * HOUR:
            raise stated.refusal("could be hours or minutes; write it with its unit, as in 10 min")
    return Length(seconds, 1)


def _amount(stated: Stated) -> float:
    try:
        return valid.amount(stated.number)
    except InputError as error:
        raise stated.error(f"{stated.title}: {error}".removeprefix(": ")) from None


def _no_time(stated: Stated) -> Value:
    raise stated.refusal("is no time such as 06:30, 6.30 pm or 2026-03-02 06:30")


def _doubt(stated: Stated, time: Time | None, advice: str) -> InputError:
    assert time is not None
    clock = f"{time.date} {hours_and_minutes(time.seconds)}".lstrip()
    return stated.refusal(f"could be the time {clock} or a number; {advice}")
