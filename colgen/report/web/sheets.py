"""The largest type in which a side's sheet stays on one page. Lengths follow `print.css`."""

import math
from collections.abc import Iterable

from colgen.report.drawing.lettering import width
from colgen.report.roster import Roster
from colgen.report.wording import in_lines

_SIZES = (20, 18, 16, 15, 14, 13, 12, 11, 10, 9)  # points
_PAGE_WIDTH, _PAGE_HEIGHT = 524, 720  # points, below the heading
# These are in ems.
_LINE, _PADDING = 1.25, 0.3
_SMALL = 0.8  # of the type, for titles and figures
_GAP = 0.8
_PADDED = 1  # around a column of figures
_WIDEST_COLUMN, _NARROWEST_COLUMN = 26, 8


def type_size(roster: Roster) -> int:
    """With the list of trucks too if it can be, or else with that on a page of its own."""
    for has_index in (True, False):
        for size in _SIZES[:-1] if has_index else _SIZES:
            room = _PAGE_WIDTH / size
            height = _table_height(roster, room) + has_index * _index_height(roster, room)
            if height * size <= _PAGE_HEIGHT:
                return size
    return _SIZES[-1]


def index_width(roster: Roster) -> float:
    """Of a column in the list of trucks. A rare long name wraps."""
    truck = max(map(width, roster.door_of))
    return round(min(truck + _door_width(roster) + _GAP, _WIDEST_COLUMN), 1)


def _table_height(roster: Roster, room: float) -> float:
    titles, rows = roster.figures()
    room -= max(_door_width(roster), _SMALL * width("Door", "bold")) + 2 * _GAP
    columns = list(zip(titles, *rows, strict=True))
    if roster.stays:
        titles, times = roster.times()
        columns += zip(titles, *times.values(), strict=True)
    for title, *cells in columns:
        words = title.replace("-", "- ").split()
        room -= _SMALL * max(*(width(word, "bold") for word in words), *map(width, cells)) + _PADDED
    if room < _NARROWEST_COLUMN:
        return math.inf
    if roster.stays:  # a row for each truck
        n_lines = _wrapped([*roster.stays, *roster.idle], room)
        return (n_lines + 4) * _LINE + (len(roster.stays) + 1) * _PADDING
    lines = [line for work in roster.in_use for line in in_lines(work.trucks, ", ", room, width)]
    return (_wrapped([*lines, *roster.idle], room) + 3) * _LINE + (len(rows) + 1) * _PADDING


def _index_height(roster: Roster, room: float) -> float:
    columns = max(1, (room + 2 * _GAP) // (index_width(roster) + 2 * _GAP))
    for_name = max(room / columns - _door_width(roster) - _GAP, _GAP)
    return (math.ceil(_wrapped(roster.door_of, for_name) / columns) + 3) * (_LINE + 0.1)


def _door_width(roster: Roster) -> float:
    return max(width(work.door.name, "bold") for work in roster.in_use)


def _wrapped(texts: Iterable[str], room: float) -> int:
    """How many lines they take, if each begins a new one."""
    lines = (line for text in texts for line in in_lines(text.split(" "), " ", room, width))
    return sum(math.ceil(width(line) / room) for line in lines)
