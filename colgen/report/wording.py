"""Numbers and names as every report shows them."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

from colgen.model.instance import Instance

T = TypeVar("T")

_DIGITS = re.compile(r"(\d+)")
_LAST_NUMBER = re.compile(r"\d+(?=\D*$)")


def printable(text: str) -> str:
    """The text with each control character spelt out, as in `\\x1b`."""
    if text.isprintable():
        return text
    return "".join(
        character if character.isprintable() else character.encode("unicode_escape").decode()
        for character in text
    )


def number(value: float | None) -> str:
    if value is None:
        return "-"
    decimals = 2 if abs(value) >= 1000 else 4
    return f"{value:.{decimals}f}".rstrip("0").rstrip(".") if abs(value) >= 0.01 else f"{value:.3g}"


def percent(share: float | None) -> str:
    if share is None:
        return "-"
    return "<0.01%" if 0 < share < 5e-5 else f"{share:.2%}"


def percent_at_most(share: float) -> str:
    """Rounded up, so that "at most" stays true."""
    return percent(math.ceil(round(share * 1e4, 6)) / 1e4)


def with_unit(instance: Instance, time: float | None) -> str:
    has_unit = instance.time_unit and time is not None
    return f"{number(time)} {instance.time_unit}" if has_unit else number(time)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def natural(name: str) -> list[str | int]:
    """A key that sorts door 2 before door 10, and Århus among the other A's."""
    parts = _DIGITS.split(unicodedata.normalize("NFD", name).casefold())
    return [int(part) if place % 2 else part for place, part in enumerate(parts)]


def in_natural_order(by_name: Mapping[str, T]) -> dict[str, T]:
    return {name: by_name[name] for name in sorted(by_name, key=natural)}


def in_ranges(names: Iterable[str]) -> str:
    """In natural order, with names that count up run together: "1 to 4, 7, 8"."""
    runs: list[list[str]] = []
    for name in sorted(names, key=natural):
        if runs and name == _next_name(runs[-1][-1]):
            runs[-1].append(name)
        else:
            runs.append([name])
    return ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 2 else ", ".join(run) for run in runs)


def _next_name(name: str) -> str:
    return _LAST_NUMBER.sub(lambda digits: str(int(digits[0]) + 1).zfill(len(digits[0])), name)


def in_lines(
    items: Iterable[str], separator: str, room: float, width: Callable[[str], float]
) -> list[str]:
    """Lines that break only between items, so that a name stays whole."""
    lines: list[str] = []
    mark, left = separator.rstrip(), -math.inf
    for item in items:
        left -= width(separator) + width(item)
        if left >= 0:
            lines[-1] += separator + item
        else:
            lines.append(item)
            left = room - width(item) - width(mark)
    return [line + mark for line in lines[:-1]] + lines[-1:]
