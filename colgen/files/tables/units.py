"""Units of time in titles, as in `Max time (h)`. None is converted, so all must agree."""

import re

from colgen.files.cells.row import Row
from colgen.files.cells.sheet import Sheet
from colgen.files.tables import vocabulary
from colgen.model.validation import quoted
from colgen.model.wall_clock import seconds_per

_UNITS = {1: "seconds", 60: "minutes", 3600: "hours"}
_RARE = {"ms": 0.001, "milliseconds": 0.001, "days": 86_400}
BRACKETS = re.compile(r"[(\[](.*?)[)\]]")


class TimeUnits:
    def __init__(self) -> None:
        self._first: tuple[str, str] | None = None  # a unit, and what was in it

    @property
    def unit(self) -> str | None:
        return self._first[0] if self._first else None

    def check(self, sheet: Sheet, row: Row, title: str, *stated: str) -> None:
        """The title of a time, and any other cells that give its unit."""
        for text in (*BRACKETS.findall(title), *stated):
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
    return next((_UNITS[size] for size in map(seconds_per, vocabulary.words(text)) if size), None)


def seconds_in_title(title: str, *stated: str) -> float | None:
    """The size of the unit in `Setup (in min)`, or in a cell beside it. `(h:mm)` is no unit."""
    texts = [text for text in (*BRACKETS.findall(title), *stated) if ":" not in text]
    sizes = (seconds_per(w) or _RARE.get(w) for text in texts for w in vocabulary.words(text))
    return next(filter(None, sizes), None)


def seconds_at_end(title: str) -> int | None:
    """The size of the unit in `arrival_h`. In Turkish, the word for hour also means time."""
    last = "".join(vocabulary.words(title)[1:][-1:])
    return None if last == "saat" else seconds_per(last)
