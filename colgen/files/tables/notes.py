"""What was read, as a few short lines under headings."""

import textwrap
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from colgen.model.option_names import Wording, in_flags

WARNING = "Warning: "

_TOPICS = (
    *("Flows", "Freight", "Split", "Doors", "Limits", "Allowed", "Distances", "Transfer"),
    *("Settings", "Workers", "Rates", "Times", "Plan", "Not used"),
)
_INDENT = 13
_WIDTH = 80

_Entry = Callable[[Wording], list[str]]  # it gives its lines


class Notes:
    """They are laid out only at the end, when it is known how options are to be named."""

    def __init__(self) -> None:
        self._entries: dict[str, list[_Entry]] = {topic: [] for topic in _TOPICS}
        self._warnings: list[str] = []

    def add(self, topic: str, *phrases: str) -> None:
        """On a new line, and on further ones as needed. A phrase stays whole if it can."""
        self._entries[topic].append(lambda wording: _wrapped(map(wording, phrases)))

    def add_table(self, topic: str, rows: list[list[str]]) -> None:
        """The rows are no longer than the first. They name no option."""
        self._entries[topic].append(lambda _: _aligned([[*map(in_flags, row)] for row in rows]))

    def warn(self, text: str) -> None:
        self._warnings.append(text)

    def extend(self, other: "Notes") -> None:
        for topic, entries in other._entries.items():
            self._entries[topic] += entries
        self._warnings += other._warnings

    def lines(self, file: str, wording: Wording) -> Iterator[str]:
        body = [
            f"  {'' if number else topic}".ljust(_INDENT) + line
            for topic, entries in self._entries.items()
            for number, line in enumerate(line for entry in entries for line in entry(wording))
        ]
        if body:
            yield f"Read {wording(Path(file).name)}"
        yield from body
        # Each is one line, to be one record of a log.
        yield from (f"{WARNING}{wording(text)}." for text in self._warnings)


def _wrapped(phrases: Iterable[str]) -> list[str]:
    room = _WIDTH - _INDENT - 1
    lines: list[str] = []
    for phrase in (part for whole in phrases for part in _parts(whole, room)):
        if lines:
            lines[-1] += "" if lines[-1].endswith(":") else ","
        if lines and len(lines[-1]) + len(phrase) < room:
            lines[-1] += f" {phrase}"
        else:
            lines += textwrap.wrap(phrase, room, break_long_words=False)
    return lines


def _aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(len(row[n]) for row in rows if n < len(row)) for n in range(len(rows[0]))]
    lines = ([label.ljust(widths[0]), *map(str.rjust, cells, widths[1:])] for label, *cells in rows)
    return [" ".join(line).rstrip() for line in lines]


def _parts(phrase: str, room: int) -> list[str]:
    return phrase.split(", ") if len(phrase) > room else [phrase] if phrase else []
