"""What was read, as a few short lines under headings."""

import textwrap
from collections.abc import Iterator
from pathlib import Path

WARNING = "Warning: "

_TOPICS = (
    *("Flows", "Freight", "Split", "Doors", "Limits", "Allowed", "Distances", "Transfer"),
    *("Settings", "Workers", "Rates", "Times", "Plan", "Not used"),
)
_INDENT = 13
_WIDTH = 80


class Notes:
    def __init__(self) -> None:
        self._lines: dict[str, list[str]] = {topic: [] for topic in _TOPICS}
        self._warnings: list[str] = []

    def add(self, topic: str, *phrases: str) -> None:
        """On a new line, and on further ones as needed. A phrase stays whole if it can."""
        room = _WIDTH - _INDENT - 1
        lines: list[str] = []
        for phrase in (part for whole in phrases for part in _parts(whole, room)):
            if lines:
                lines[-1] += "" if lines[-1].endswith(":") else ","
            if lines and len(lines[-1]) + len(phrase) < room:
                lines[-1] += f" {phrase}"
            else:
                lines += textwrap.wrap(phrase, room, break_long_words=False)
        self._lines[topic] += lines

    def add_table(self, topic: str, rows: list[list[str]]) -> None:
        """The rows are no longer than the first."""
        widths = [max(len(row[n]) for row in rows if n < len(row)) for n in range(len(rows[0]))]
        for label, *cells in rows:
            line = [label.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]
            self._lines[topic].append(" ".join(line).rstrip())

    def warn(self, text: str) -> None:
        self._warnings.append(text)

    def extend(self, other: "Notes") -> None:
        for topic, lines in other._lines.items():
            self._lines[topic] += lines
        self._warnings += other._warnings

    def lines(self, file: str) -> Iterator[str]:
        if any(self._lines.values()):
            yield f"Read {Path(file).name}"
        for topic, lines in self._lines.items():
            for number, line in enumerate(lines):
                yield f"  {'' if number else topic}".ljust(_INDENT) + line
        # Each is one line, to be one record of a log.
        yield from (f"{WARNING}{text}." for text in self._warnings)


def _parts(phrase: str, room: int) -> list[str]:
    return phrase.split(", ") if len(phrase) > room else [phrase] if phrase else []
