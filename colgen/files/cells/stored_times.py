"""The text of a time that a workbook or a frame stores as a value, rounded to the second."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta

DAY_0 = datetime(1899, 12, 30)  # from which spreadsheets count, unless a file says otherwise
_MOST_DAYS = 999  # a greater count of days is a date
_ISO_LENGTH = re.compile(r"P(?=.)(?:0+Y)?(?:0+M)?(?:([0-9]{1,6})D)?(?:T(.{2,30}))?")


class Abridged(str):
    """A time's text, which as a name lacks a part: its zone, a midnight, or what a format hides."""

    exact: str

    @classmethod
    def of(cls, text: str, exact: str) -> "Abridged":
        cell = cls(text)
        cell.exact = exact
        return cell


def shown(value: date | time | timedelta) -> str:
    """As 2026-03-02 08:00, without the parts at the end that are zero."""
    if isinstance(value, timedelta):
        length = _rounded(value)
        return Abridged.of(str(length), "0 days " * (not length.days) + str(length))
    if not isinstance(value, datetime | time):
        return str(value)
    moment = value if isinstance(value, datetime) else datetime.combine(DAY_0, value)
    with suppress(OverflowError):  # the last moment of the year 9999
        moment += timedelta(milliseconds=500)
    text = moment.isoformat(" ", "seconds")
    if isinstance(value, time):
        text = text[11:] if moment.day == DAY_0.day else f"24{text[13:]}"
    name = text[: 8 if isinstance(value, time) else 19].removesuffix(":00").removesuffix(" 00:00")
    return Abridged.of(name, text) if value.tzinfo or ":" not in name else name


def counted(length: timedelta, day_0: datetime) -> str:
    """A spreadsheet holds a date, a time of day and a length alike, as the time since its day 0."""
    length = _rounded(length)
    if length.days > _MOST_DAYS:
        return str(day_0 + length)
    return "24:00:00" if length == timedelta(1) else str(length)


def from_iso(text: str) -> date | time | timedelta | None:
    """Python's own parser reads moments, since openpyxl's drops their offsets from UTC."""
    for kind in (time,) if ":" in text[:4] else (date, datetime):
        with suppress(ValueError):
            return kind.fromisoformat(text)
    return iso_length(text)


def iso_length(text: str) -> timedelta | None:
    """Such as PT1M30S or P1DT7H."""
    found = _ISO_LENGTH.fullmatch(text)
    if found is None:
        return None
    from openpyxl.utils.datetime import ISO_DURATION, from_ISO8601

    # openpyxl knows no days, and skips a part that has more than three decimals.
    rest = "PT" + re.sub(r"(?<=\.[0-9]{3})[0-9]+", "", found[2] or "0S")
    if ISO_DURATION.fullmatch(rest):
        with suppress(OverflowError):
            return timedelta(int(found[1] or 0), from_ISO8601(rest).total_seconds())
    return None


def _rounded(length: timedelta) -> timedelta:
    return timedelta(seconds=round(length.total_seconds()))
