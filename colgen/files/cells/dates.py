"""The many ways in which dates are spelt."""

import re
from collections.abc import Iterable
from datetime import date

from colgen.files.cells.names import name_key
from colgen.files.cells.row import tidy
from colgen.files.cells.stored_times import DAY_0

_MONTHS = {
    name: number
    for names in (
        "jan feb mar apr may jun jul aug sep oct nov dec",
        "oca şub mar nis may haz tem ağu eyl eki kas ara",
    )
    for number, name in enumerate(names.split(), 1)
}
# Also of a date that has lost its format, as 46083.25 for six in the morning.
_TIME_OF_DAY = re.compile(r"[ T,]+[0-9]{1,2}:[0-9]{2}.*|(?<=^[3-6][0-9]{4})[.,][0-9]+$")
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


def readings(texts: Iterable[str]) -> dict[str, dict[str, date]]:
    """The dates among these texts, by each order of day and month that makes sense of the most."""
    days = {text: without_time(text) for text in texts}
    found = {
        order: {text: day for text in set(days.values()) if (day := _day(text, form))}
        for order, form in (("day first", _DAY_FIRST), ("month first", _MONTH_FIRST))
    }
    most = max(map(len, found.values()))
    return {
        order: {text: known[day] for text, day in days.items() if day in known}
        for order, known in found.items()
        if len(known) == most
    }


def is_date(text: str) -> bool:
    return any(readings([text]).values())


def shows_order(text: str) -> bool:
    """Whether a date's form tells its day from its month, whatever their values."""
    return any(re.fullmatch(_WEEKDAY + form, text, re.IGNORECASE) for form in _CLEAR_FORMS)


def as_serial_numbers(texts: Iterable[str], days: Iterable[date]) -> set[str]:
    """The texts that are one of these days as a spreadsheet counts it, if it is clear which."""
    serials = {str((day - DAY_0.date()).days) for day in days}
    return {text for text in texts if {text.partition(".")[0]} == serials}


def without_time(text: str) -> str:
    return _TIME_OF_DAY.sub("", text)


def days_of(texts: Iterable[str]) -> dict[str, str]:
    """The day of each text, as it was first spelt. One that is no date is a day, as Monday is."""
    days = {text: without_time(tidy(text)) for text in texts}
    known = next(iter(readings(set(days.values())).values()))
    first: dict[object, str] = {}
    return {
        text: first.setdefault(known.get(day) or name_key(day), day) for text, day in days.items()
    }


def count_days(texts: Iterable[str]) -> int:
    # Texts that agree up to their first colon differ only in the minutes.
    hours = {text.partition(":")[0]: text for text in texts}.values()
    return len(set(days_of(hours).values()) - {""})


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
