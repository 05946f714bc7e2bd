"""Clock times that are written as bare numbers, such as 6.30, 630 or 202603020630."""

import re
from collections.abc import Callable, Collection
from datetime import timedelta

from colgen.files.cells.stored_times import DAY_0
from colgen.files.cells.times import DAY, HOUR, Time, time_in

Style = Callable[[float], Time | None]

TWO_DECIMALS = re.compile(r"[0-9]{1,2}[.,][0-9]{2}")
_SERIAL_DAYS = range(30_000, 70_000)  # as a spreadsheet counts 1982 to 2091
_UNIX_DAY_0 = 25_569  # 1970-01-01, as a spreadsheet counts it


def _of_parts(hours: int, minutes: int, seconds: int = 0) -> Time | None:
    is_time = max(minutes, seconds) < 60 and (hours, minutes, seconds) <= (24, 0, 0)
    return Time(hours * HOUR + minutes * 60 + seconds) if is_time else None


def dotted(number: float) -> Time | None:
    return _of_parts(*divmod(round(number * 100), 100)) if round(number, 2) == number else None


def hhmm(number: float) -> Time | None:
    return None if number % 1 else _of_parts(*divmod(int(number), 100))


def hhmmss(number: float) -> Time | None:
    hours, rest = divmod(int(number), 10_000)
    return None if number % 1 else _of_parts(hours, *divmod(rest, 100))


def stamp(number: float) -> Time | None:
    """A date and a time, with or without seconds."""
    digits = f"{number:.15g}"
    return time_in(f"{digits[:8]}T{digits[8:]}") if len(digits) in (12, 14) else None


def unix(number: float) -> Time | None:
    """Seconds or milliseconds, from 2001 to 2033. Greater ones could be the digits of a date."""
    seconds = number / 1000 if number >= 1e12 else number
    time = serial(_UNIX_DAY_0 + seconds / DAY) if 1e9 <= seconds < 2e9 else None
    return time and time._replace(zone="UTC")


def serial(number: float) -> Time | None:
    """A spreadsheet's time that has lost its format."""
    days, seconds = divmod(round(number * DAY), DAY)
    if days in _SERIAL_DAYS:
        return Time(seconds, str(DAY_0.date() + timedelta(days)))
    return Time(days * DAY + seconds) if number < 1.5 else None


def serial_of_week(number: float) -> Time | None:
    return Time(round(number * DAY)) if number < 7 else None


def sure_style(text: str) -> Style | None:
    """Nobody writes an amount with a leading zero, or one that spells a date."""
    if not (text.isascii() and text.isdigit()):
        return None
    if text.startswith("0"):
        return {4: hhmm, 6: hhmmss}.get(len(text))
    return stamp if stamp(float(text)) else None


def sure_time(text: str) -> Time | None:
    return style(float(text)) if (style := sure_style(text)) else time_in(text)


def styles_of(numbers: Collection[float]) -> list[Style]:
    """Those that all the numbers fit, the likeliest first."""
    styles = [dotted, hhmm, hhmmss, stamp, unix, serial, serial_of_week]
    # Most small numbers fit these two, so one of them must point to it.
    for loose in (hhmmss, serial_of_week):
        if not any(suggests(loose, number) for number in numbers):
            styles.remove(loose)
    return [style for style in styles if all(map(style, numbers))]


def suggests(style: Style, number: float, text: str = "") -> bool:
    """Whether a number that fits the style looks more like a time than like an amount."""
    if style is dotted:
        return bool(number % 0.5 or TWO_DECIMALS.fullmatch(text))
    if style is serial_of_week:
        return number < 1 and round(number, 4) != number
    if style is serial:
        return number > 2 or number % 1 > 0
    return number >= (500 if style is hhmm else 10_000)
