"""Dates: one way to show them, and the many ways in which they are spelt."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from colgen.files.cells.names import name_key
from colgen.files.cells.row import tidy

_MONTHS = {
    name: number
    for names in (
        "jan feb mar apr may jun jul aug sep oct nov dec",
        "oca şub mar nis may haz tem ağu eyl eki kas ara",
    )
    for number, name in enumerate(names.split(), 1)
}
_CLOCK = re.compile(
    r"[ T,]+([0-9]{1,2}):([0-9]{2})(?::([0-9]{2})[.,0-9]*)? ?(?:([ap])m)? ?(?:z|utc|[+-][0-9:]+)?$",
    re.IGNORECASE,
)
# Of a date that has lost its format, as 46083.25 for six in the morning.
_SERIAL_TIME = re.compile(r"(?<=^[3-6][0-9]{4})[.,][0-9]+$")
_WEEKDAY = r"(?:[^\W\d]+\.?,? )??"
_YEAR = r"(?P<y>[0-9]{4}|[0-9]{2})"
_DAY = r"(?P<d>[0-9]{1,2})(?:st|nd|rd|th)?"
_MONTH = r"(?P<m>[^\W\d]{3,9})\.?"
_CLEAR_FORMS = (
    r"(?P<y>[0-9]{4})[-/.] ?(?P<m>[0-9]{1,2})[-/.] ?(?P<d>[0-9]{1,2})",
    r"(?P<y>20[0-9]{2})(?P<m>[0-9]{2})(?P<d>[0-9]{2})",
    rf"(?P<d>[0-9]{{1,2}})\. ?(?P<m>[0-9]{{1,2}})\. ?{_YEAR}",
    rf"{_DAY}\.?[-/ ]?{_MONTH}[-/, ]*{_YEAR}",
    rf"{_MONTH}[-/ ]{_DAY}[-/, ]+{_YEAR}",
)
_DAY_FIRST = rf"(?P<d>[0-9]{{1,2}})[-/](?P<m>[0-9]{{1,2}})[-/]{_YEAR}"
_MONTH_FIRST = rf"(?P<m>[0-9]{{1,2}})[-/](?P<d>[0-9]{{1,2}})[-/]{_YEAR}"


class Moment(NamedTuple):
    day: date
    second: int | None  # of the day, if a time is given

    def includes(self, other: "Moment") -> bool:
        return self.day == other.day and self.second in (None, other.second or 0)


class Abridged(str):
    """A time's text, which as a name lacks a part: its zone, or what a format leaves out."""

    exact: str

    @classmethod
    def of(cls, text: str, exact: str) -> "Abridged":
        cell = cls(text)
        cell.exact = exact
        return cell


def shown(value: date | time | timedelta) -> str:
    """As 2026-03-02 08:00, without the parts at the end that are zero."""
    if isinstance(value, datetime | time):
        text = str(value.replace(microsecond=0, tzinfo=None))
        text = text.removesuffix(":00").removesuffix(" 00:00")
        return Abridged.of(text, value.isoformat(timespec="seconds")) if value.tzinfo else text
    return str(value)


def readings(texts: Iterable[str]) -> dict[str, dict[str, Moment]]:
    """The dates among these texts, by each order of day and month that makes sense of the most."""
    clocks = {text: _without_clock(text) for text in texts}
    days = {day for day, _ in clocks.values()}
    found = {
        order: {text: day for text in days if (day := _day(text, form))}
        for order, form in (("day first", _DAY_FIRST), ("month first", _MONTH_FIRST))
    }
    most = max(map(len, found.values()))
    return {
        order: {text: Moment(known[day], at) for text, (day, at) in clocks.items() if day in known}
        for order, known in found.items()
        if len(known) == most
    }


def is_date(text: str) -> bool:
    return any(readings([text]).values())


def as_serial_numbers(texts: Iterable[str], moments: Iterable[Moment]) -> set[str]:
    """The texts that are one of these days as a spreadsheet counts it, if it is clear which."""
    serials = {str((moment.day - date(1899, 12, 30)).days) for moment in moments}
    return {text for text in texts if {text.partition(".")[0]} == serials}


def count_days(texts: Iterable[str]) -> int:
    """Each text that is no date counts as a day of its own, as Monday does."""
    # Texts that agree up to their first colon differ only in the minutes.
    hours = {text.partition(":")[0]: text for text in texts}.values()
    days = {_SERIAL_TIME.sub("", _CLOCK.sub("", tidy(text))) for text in hours} - {""}
    moments = next(iter(readings(days).values()))
    return len({moments.get(day) or name_key(day) for day in days})


def _without_clock(text: str) -> tuple[str, int | None]:
    found = _CLOCK.search(text)
    if found is None:
        return text, None
    hour, minute, second = (int(part or 0) for part in found.groups()[:3])
    if found[4]:
        hour = hour % 12 + 12 * (found[4] in "pP")
    return text[: found.start()], 3600 * hour + 60 * minute + second


def _day(text: str, doubtful_form: str) -> date | None:
    for form in (*_CLEAR_FORMS, doubtful_form):
        if found := re.fullmatch(_WEEKDAY + form, text, re.IGNORECASE):
            month = (
                int(found["m"])
                if found["m"].isdigit()
                else _MONTHS.get(name_key(found["m"])[:3], 0)
            )
            try:
                return date(int(found["y"]) + 2000 * (len(found["y"]) == 2), month, int(found["d"]))
            except ValueError:
                continue
    return None
