"""The largest type in which a side's sheet stays on one page. Lengths follow `print.css`."""

import math

from colgen.report.drawing.lettering import width
from colgen.report.roster import Roster
from colgen.report.wording import in_lines

_SIZES = (18, 16, 14, 12, 11, 10, 9)  # points
_PAGE_WIDTH, _PAGE_HEIGHT = 524, 720  # points, below the heading
# These are in ems.
_LINE, _PADDING = 1.25, 0.3
_SMALL = 0.8  # of the type, for titles and figures
_GAP = 0.8


def type_size(roster: Roster) -> int:
    """With the list of trucks too if it can be, or else with that on a page of its own."""
    for has_index in (True, False):
        for size in _SIZES[: -2 if has_index else None]:
            room = _PAGE_WIDTH / size
            height = _table_height(roster, room) + has_index * _index_height(roster, room)
            if height * size <= _PAGE_HEIGHT:
                return size
    return _SIZES[-1]


def index_width(roster: Roster) -> float:
    """Of a column in the list of trucks. A rare long name wraps."""
    door = max(width(work.door.name, "bold") for work in roster.in_use)
    truck = max(width(truck) for work in roster.in_use for truck in work.trucks)
    return round(min(truck + door + _GAP, 18), 1)


def _table_height(roster: Roster, room: float) -> float:
    titles, rows = roster.figures()
    room -= max(width(name, "bold") for name in ["Door", *(w.door.name for w in roster.in_use)])
    for title, *cells in zip(titles, *rows, strict=True):
        room -= _SMALL * max(width(title, "bold"), *map(width, cells)) + _GAP
    if room < 8:
        return math.inf
    lines = sum(len(in_lines(work.trucks, ", ", room - _GAP, width)) for work in roster.in_use)
    idle = sum(math.ceil(width(line) / room) for line in roster.idle)
    return (lines + idle + 2) * _LINE + (len(rows) + 1) * _PADDING


def _index_height(roster: Roster, room: float) -> float:
    columns = max(1, (room + 2 * _GAP) // (index_width(roster) + 2 * _GAP))
    trucks = sum(len(work.trucks) for work in roster.in_use)
    return (math.ceil(trucks / columns) + 3) * (_LINE + 0.1)
