"""What stands beside a clock time and may change what it means. It is not read, so it is named."""

import re
from itertools import pairwise

from colgen.files.cells import dates, zones
from colgen.files.cells.row import Row, column_texts, tidy
from colgen.files.tables import time_words
from colgen.files.tables.header import Table
from colgen.files.tables.units import BRACKETS
from colgen.files.tables.vocabulary import phrase, phrases, words
from colgen.model.validation import quoted

_TITLES = phrases("offset tz timezone time_zone am_pm ampm next_day overnight saat_dilimi")
_LATER = re.compile(r"[dj]? ?\+ ?[0-9] ?(?:d|days?)?|next day|ertesi gün", re.IGNORECASE)
_HALF = re.compile(r"[ap]\.?m\.?|ö\.?[ös]\.?", re.IGNORECASE)
_WEEKDAYS = phrases(
    "monday tuesday wednesday thursday friday saturday sunday mon tue wed thu fri sat sun "
    "pazartesi sali carsamba persembe cuma cumartesi pazar"
)
_FORMAT = re.compile(r"\b(?:[ymdhs]+|(?:12|24) ?h\w*|am/pm|iso ?8601)\b", re.IGNORECASE)


def warn_of_qualifiers(table: Table, rows: list[Row], column: int, lacks_day: bool) -> None:
    """In this column's own title, in the other columns, and in headings among the rows."""

    def qualifies(text: str) -> bool:
        is_day = lacks_day and (phrase(text) in _WEEKDAYS or dates.is_date(text))
        return is_day or any(form.fullmatch(text) for form in (_LATER, _HALF, zones.IN_TITLE))

    own = table.titles[column]
    found = [f"{quoted(text)} in {quoted(own)}" for text in BRACKETS.findall(own) if _adds(text)]
    for n, title in enumerate(table.header.texts()):
        texts = set(column_texts(rows, n))
        is_stamp = time_words.is_paperwork(title) or time_words.is_time_title(title)
        if n == column or is_stamp or not (len(texts) > 1 or any(map(_LATER.fullmatch, texts))):
            continue
        if _has_title(title, lacks_day) or all(map(qualifies, texts - {""})):
            found.append(quoted(title) if title else f"column {n + 1}")
    lone = (cells for row in table.sheet.rows if len(cells := [*filter(None, row.cells)]) == 1)
    headings = [*filter(qualifies, dict.fromkeys(tidy(cells[0]) for cells in lone))]
    found += [f"the heading {quoted(text)}" for text in headings[1:2]]
    for each in found:
        table.sheet.warn(
            f"{each} is not used; if it changes what a time means, write that with the time, "
            "as in 07:00 +1d, 7:00 pm or 07:00+01:00"
        )


def _has_title(title: str, lacks_day: bool) -> bool:
    pairs = map(" ".join, pairwise(used := words(title)))
    return (lacks_day and time_words.names_date(title)) or not _TITLES.isdisjoint([*used, *pairs])


def _adds(remark: str) -> bool:
    """Whether a title's brackets hold more than a zone, a format or a word such as planned."""
    return not time_words.is_filler(_FORMAT.sub("", zones.IN_TITLE.sub("", remark)))
