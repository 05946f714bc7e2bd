"""Times of day and lengths of time, as people and programs spell them."""

import functools
import re
import unicodedata
from datetime import timedelta
from typing import NamedTuple

from colgen.files.cells import dates, zones
from colgen.files.cells.row import Cell, tidy
from colgen.files.cells.stored_times import Abridged, iso_length
from colgen.model.wall_clock import seconds_per

HOUR, DAY = 3600, 86_400

_WORDS = {"noon": "12:00", "midday": "12:00", "midnight": "00:00", "gece yarısı": "00:00"}
_HALF = r"[ap]\.? ?m\.?|[ap]|ö\.?[ös]\.?"
_TIME = re.compile(
    r"(?:(?P<date>.{6,40}?)(?P<joint>T|,? (?:at |- )?))??"
    r"(?:(?P<days>[0-9]{1,3})(?: ?d(?:ays?)?,? (?=[0-9]+:)|\.(?=[0-2][0-9]:..:)))?"
    r"(?:(?P<before>ö[ös]) )?(?P<h>(?<!.)[0-9]{3}(?=:)|[0-9]{1,2})"
    r"(?:(?P<mark>[:.]| ?h ?|)(?P<m>[0-5][0-9])"
    r"(?:(?:(?<!\...):|\.|(?<=[0-9]{3}))(?P<s>[0-5][0-9](?:[.,][0-9]+)?))?)?"
    rf" ?(?:(?P<half>{_HALF})|(?P<hours>h|hrs?\.?|o'clock))?"
    rf"(?: ?(?P<zone>z|{zones.OFFSET}|(?-i:[A-Z]{{2,3}}T|MSK)))?"
    r"(?:(?:(?<![A-Z]{3})| ) ?\(?\+ ?(?P<later>[0-9]{1,3}(?= ?d)|[1-9])"
    r"(?P<unit> ?d(?:ays?)?)?\)?)?",
    re.IGNORECASE,
)
_LENGTH = re.compile(
    r"(?:([0-9]{1,3}) days?,? )?([0-9]{1,3}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))?(?: ?h)?"
)
_PART = re.compile(r" ?([0-9]{1,15}(?:\.[0-9]+|,[0-9]{1,2})?) ?([^\W\d]+\.?|$)")


class Time(NamedTuple):
    seconds: int  # since midnight, which may be more than a day
    date: str = ""  # as it is spelt
    zone: str = ""
    counts_days: bool = False  # as 07:00 +1d and 0 days 07:00 do

    @property
    def states_day(self) -> bool:
        return self.counts_days or self.seconds >= DAY


def exact(cell: Cell) -> Cell:
    """With what it holds of a time but does not show."""
    return cell.exact if isinstance(cell, Abridged) else cell


def spelling(cell: Cell) -> str:
    return tidy(exact(cell))


@functools.lru_cache(maxsize=4096)
def time_in(text: str) -> Time | None:
    """Only what can be nothing but a time of day, so not 6.30, 630, 6h or a date alone."""
    text = unicodedata.normalize("NFKC", _WORDS.get(text.lower(), text)).replace("−", "-")
    found = _TIME.fullmatch(text)
    if found is None or (found["date"] and not _is_day(found["date"])):
        return None
    hour, half, zone = int(found["h"]), found["half"] or found["before"], found["zone"] or ""
    has_mark = found["mark"] not in (None, ".", "") or (found["mark"] == "." and found["s"])
    is_military = found["mark"] == "" and found["hours"]
    is_fraction = found["mark"] == "." and found["h"] == "0"  # of a day, perhaps
    if not (half or has_mark or is_military or (found["m"] and found["date"] and not is_fraction)):
        return None
    is_stamp = found["s"] or found["joint"] == "T" or re.search(":.. -[0-9]{4}$", text)
    if zone.startswith("-") and not (found["date"] and is_stamp):
        return None  # 06:00-08:00 is a window
    if found["date"] and found["later"] and not found["unit"]:
        return None  # after a date, +1 could as well be an offset from UTC
    if half:
        is_late = half.lower().replace(".", "") == "ös" or half[0] in "pP"
        if hour > (23 if is_late else 12) or (is_late and not hour):
            return None
        hour = hour % 12 + 12 * is_late
    if hour >= 48 and found["mark"] != ":":
        return None
    days = int(found["days"] or 0) + int(found["later"] or 0)
    seconds = int(found["m"] or 0) * 60 + round(float((found["s"] or "0").replace(",", ".")))
    return Time(
        days * DAY + hour * HOUR + seconds,
        found["date"] or "",
        zones.zone_of(zone),
        counts_days=bool(found["days"] or found["later"]),
    )


@functools.lru_cache(maxsize=256)
def _is_day(text: str) -> bool:
    """With no time, or the window 2026-03-02 06:00 - 08:00 would pass for its end."""
    return ":" not in text and dates.is_date(text)


def is_bare_date(text: str) -> bool:
    return not time_in(text) and _is_day(text)


def length_in(text: str) -> float | None:
    """The seconds in 0:10, which is ten minutes, or in 10 min, 1h30, 1 h 30 min or PT10M."""
    if (length := iso_length(text)) is not None:
        return length.total_seconds()
    if found := _LENGTH.fullmatch(text):
        days, hours, minutes, seconds = (float(part or 0) for part in found.groups())
        return timedelta(days, seconds, minutes=minutes, hours=hours).total_seconds()
    total, position, last = 0.0, 0, DAY
    while part := _PART.match(text, position):
        is_minutes = part[2].lower() == "m" or (not part[2] and last == HOUR)
        size = 60 if is_minutes else seconds_per(part[2])
        if size is None or size >= last:
            return None
        total, position, last = total + float(part[1].replace(",", ".")) * size, part.end(), size
    return total if text and position == len(text) else None
