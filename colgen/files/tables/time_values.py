"""What each stated time is: a time of day, a length of time, or a number in the instance's unit."""

import re
from collections.abc import Callable
from datetime import date, timedelta
from typing import NamedTuple

from colgen.files.cells.times import DAY, HOUR, Time, is_bare_date, length_in, time_in
from colgen.files.tables.stated import Stated
from colgen.model import validation as valid
from colgen.model.validation import InputError, quoted
from colgen.model.wall_clock import hours_and_minutes

_HOURS = re.compile(r"([01]?[0-9]|2[0-4])(?:\.([0-5][0-9]))? ?(?:h|hrs|o'clock)", re.IGNORECASE)
_FOUR_DIGITS = re.compile(r"0[0-9]{3}")
_TWO_DECIMALS = re.compile(r"[0-9]{1,2}[.,][0-9]{2}")
_SERIAL_DAYS = range(30_000, 70_000)  # as a spreadsheet counts 1982 to 2091
_SETTLE = "say which with --times clock or --times numbers"


class Length(NamedTuple):
    amount: float
    unit: int | None = None  # in seconds; `None` for the instance's


Value = Time | Length
_Style = Callable[[float], Time | None]


def _of_parts(hours: int, minutes: int) -> Time | None:
    is_time = minutes < 60 and (0, 0) <= (hours, minutes) <= (24, 0)
    return Time(hours * HOUR + minutes * 60) if is_time else None


def _dotted(number: float) -> Time | None:
    return _of_parts(*divmod(round(number * 100), 100)) if round(number, 2) == number else None


def _unmarked(number: float) -> Time | None:
    return _of_parts(*divmod(int(number), 100)) if number.is_integer() else None


def _serial(number: float) -> Time | None:
    """A spreadsheet's time that has lost its format."""
    days, seconds = divmod(round(number * DAY), DAY)
    if days in _SERIAL_DAYS:
        return Time(seconds, str(date(1899, 12, 30) + timedelta(days)))
    return Time(days * DAY + seconds) if 0 <= number < 1.5 else None


def values_of(stated: list[Stated], mode: str | None) -> dict[Stated, Value]:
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
    has_clock = bool(clocks) or any(s.role == "day_start" for s in stated)
    for each in stated:
        if each not in values:
            values[each] = _of_day(each, mode, has_clock)
    return values


def _moments(cells: list[Stated], mode: str | None) -> dict[Stated, Value]:
    numbers = {s: _amount(s) for s in cells if s.number is not None}
    has_clock = any(time_in(s.text) for s in cells)
    values = {s: _spelt(s, mode, has_clock) for s in cells if s not in numbers}
    styles = [f for f in (_dotted, _unmarked, _serial) if all(map(f, numbers.values()))]
    has_zeros = mode != "numbers" and any(_FOUR_DIGITS.fullmatch(s.text) for s in numbers)
    if numbers and (has_zeros or mode == "clock"):
        style = _unmarked if has_zeros else next(iter(styles), None)
        if style is None or (style is _dotted and _serial in styles and any(numbers.values())):
            raise next(iter(numbers)).refusal("and the other numbers are no clear clock times")
        return values | {s: style(number) or _no_time(s) for s, number in numbers.items()}
    for each, number in numbers.items() if mode != "numbers" else ():
        for style in styles:
            if not each.unit and _is_doubtful(each, number, style):
                raise _doubt(each, style(number), _SETTLE)
    return values | {s: Length(number, s.unit) for s, number in numbers.items()}


def _is_doubtful(stated: Stated, number: float, style: _Style) -> bool:
    """Whether it looks like a time in a style that all the numbers would fit."""
    if style is _dotted:
        return bool(number % 0.5 or _TWO_DECIMALS.fullmatch(stated.text))
    if style is _unmarked:
        return number >= 500
    return number > 2 or number % 1 > 0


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
    if is_bare_date(text):
        if not has_clock:
            raise stated.refusal("is a date with no time of day")
        return Time(0, text)  # as a spreadsheet's midnight is shown
    seconds = None if ":" in text else length_in(text)
    return _no_time(stated) if seconds is None else Length(seconds, 1)


def _of_day(stated: Stated, mode: str | None, has_clock: bool) -> Value:
    """The shift's end or the day's start."""
    is_start = stated.role == "day_start"
    if stated.number is None or is_bare_date(stated.text):
        value = _spelt(stated, "clock" if is_start else None, False)
        return _no_time(stated) if is_start and isinstance(value, Length) else value
    number = _amount(stated)
    if _FOUR_DIGITS.fullmatch(stated.text):
        return _unmarked(number) or _no_time(stated)
    time = _dotted(number) or _unmarked(number)
    if not stated.is_surely_number and mode != "numbers" and 0 < number < 1:
        raise _doubt(stated, _serial(number), "write it with a colon, or with its unit")
    if is_start:
        return time if time and not 0 < number < 1 else _no_time(stated)
    if time and not (stated.is_surely_number or stated.unit or mode == "numbers"):
        if mode == "clock":
            return time
        if _TWO_DECIMALS.fullmatch(stated.text) or (has_clock and (number >= 1000 or number % 0.5)):
            raise _doubt(stated, time, f"write it with a colon, or {_SETTLE}")
    return Length(number, stated.unit)


def _setup(stated: Stated) -> Length:
    if stated.number is not None:
        return Length(_amount(stated), stated.unit)
    seconds = length_in(stated.text)
    if seconds is None:
        raise stated.refusal("is no length of time, such as 10, 10 min or 0:10")
    if stated.text.count(":") == 1 and seconds >= 2 * HOUR:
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
