"""Units of time in titles, as in `Max time (h)`. None is converted, so all must agree."""

import re

from colgen.files.cells.row import Row
from colgen.files.cells.sheet import Sheet
from colgen.files.tables import vocabulary
from colgen.problem.validation import quoted

_UNITS = {
    word: unit
    for unit, words in {
        "seconds": "s sec secs second seconds sn saniye",
        "minutes": "min mins minute minutes dk dakika",
        "hours": "h hr hrs hour hours saat",
    }.items()
    for word in words.split()
}
_BRACKETS = re.compile(r"[(\[](.*?)[)\]]")


class TimeUnits:
    def __init__(self) -> None:
        self._first: tuple[str, str] | None = None  # a unit, and what was in it

    def check(self, sheet: Sheet, row: Row, title: str, *stated: str) -> None:
        """The title of a time, and any other cells that give its unit."""
        for text in (*_BRACKETS.findall(title), *stated):
            above, *below = map(_unit_in, re.split(r"/|\bper\b", text, flags=re.IGNORECASE))
            if above is None and any(below):
                raise sheet.error(
                    row,
                    f"{quoted(title)} is in {quoted(text)}, but it must be the time for one unit; "
                    "for 30 an hour, write 2 minutes",
                )
            if above is None:
                continue
            unit, other = self._first = self._first or (above, title)
            if unit != above:
                raise sheet.error(
                    row,
                    f"{quoted(title)} is in {above}, but {quoted(other)} is in {unit}; "
                    "give all times in one unit",
                )


def _unit_in(text: str) -> str | None:
    return next((_UNITS[word] for word in vocabulary.words(text) if word in _UNITS), None)
