"""Fitting names into a given room. Lengths are in ems, so they hold at any size of type."""

import functools
from collections.abc import Iterable

from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.textpath import text_to_path

from colgen.report.wording import in_lines, natural, printable

# It comes with matplotlib, and is wider than what a browser would take in its place.
FONT = "DejaVu Sans"
LINE_HEIGHT = 1.2
_LONGEST_NAME = 14


@functools.lru_cache(maxsize=20_000)
def width(text: str, weight: str = "normal") -> float:
    return sum(_advance(character, weight) for character in text)


@functools.cache
def _advance(character: str, weight: str) -> float:
    font = FontProperties(family=[FONT], weight=weight, size=1)
    if not get_font(findfont(font)).get_char_index(ord(character)):
        return 1  # as Chinese has
    # Between two strokes, since a lone character is measured without the space around it.
    around, bare = (
        text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]
        for text in (f"|{character}|", "||")
    )
    return float(around - bare)


def shortened(name: str, room: float, weight: str = "normal") -> str:
    """The middle gives way, as it is often the end that tells two names apart."""
    text = printable(name)
    if width(text, weight) <= room:
        return text
    cuts = (f"{text[:kept]}…{text[-kept:]}" for kept in range(int(2 * room), 0, -1))
    return next((cut for cut in cuts if width(cut, weight) <= room), "…")


def short_names(names: Iterable[str], keeps_order: bool = False) -> list[str]:
    listed = names if keeps_order else sorted(names, key=natural)
    return [shortened(name, _LONGEST_NAME) for name in listed]


def block(names: list[str], most_lines: int, most_width: float) -> list[str]:
    """The narrowest lines that hold the names, or as many of them as there is room for."""
    for room in range(int(most_width) + 1):
        # No name is narrower than an em with its comma, so a long list need not be tried.
        if len(names) <= most_lines * max(room, 1):
            lines = in_lines(names, ", ", room, width)
            if len(lines) <= most_lines:
                return lines
    shown = min(len(names), int(most_lines * most_width))
    while True:
        shown -= 1
        lines = in_lines([*names[:shown], f"+{len(names) - shown} more"], ", ", most_width, width)
        if len(lines) <= most_lines:
            return lines
