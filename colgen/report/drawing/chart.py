"""What a Gantt chart shows, at what size, and how it is shared among pages. Lengths are points."""

import math
import statistics

import attrs

from colgen.model.instance import Instance
from colgen.model.plan import Plan
from colgen.report.drawing import lettering
from colgen.report.roster import VERBS, rosters
from colgen.report.stays import Stay

TYPE_SIZE, LEAST_ROW_HEIGHT = 8, 23
_TALLEST_ROW = 40
_PAGE = (770, 498)  # what A4 on its side leaves, after the margins and a heading
_WIDEST = 1500
_RIGHT, _BELOW = 28, 68  # for the last mark; for the axis and the key
_LONGEST_DOOR = 14  # ems
_ROWS_PER_SCALE = 30
_MOST_NAMES = 1000  # more would take seconds to draw, and the sheets list them all


@attrs.frozen
class Row:
    """A door, or with no stays a side's heading, which repeats the scale of time."""

    side: str
    title: str
    stays: tuple[Stay, ...] = ()


@attrs.frozen(kw_only=True)
class Chart:
    instance: Instance
    rows: list[Row]
    span: tuple[float, float]  # of time
    width: float
    left: float  # for the doors' names
    names_trucks: bool

    @classmethod
    def whole(cls, instance: Instance, plan: Plan) -> "Chart":
        doors = [
            Row(
                roster.side,
                f"{lettering.shortened(work.door.name, _LONGEST_DOOR)}, crew {work.workers}",
                tuple(roster.stays[truck] for truck in work.trucks),
            )
            for roster in rosters(instance, plan, is_timed=True)
            for work in roster.in_use
        ]
        stays = [stay for door in doors for stay in door.stays]
        rows, span = _with_headings(doors), _span(stays)
        left = 12 + TYPE_SIZE * max(lettering.width(row.title, "bold") for row in rows)
        names_trucks = len(stays) <= _MOST_NAMES
        # Wide enough for the usual bar to hold the usual name.
        bar = statistics.median(stay.end - stay.start for stay in stays) / (span[1] - span[0])
        name = TYPE_SIZE * (statistics.median(lettering.width(stay.truck) for stay in stays) + 1)
        width = min(max(left + _RIGHT + name / bar if bar else 0, _PAGE[0]), _WIDEST)
        return cls(
            instance=instance,
            rows=rows,
            span=span,
            width=width,
            left=left,
            names_trucks=names_trucks,
        )

    def pages(self) -> list["Chart"]:
        """All have one scale. Each side starts a page of its own, unless both fit on one."""
        room = int((_PAGE[1] - _BELOW) / LEAST_ROW_HEIGHT)
        if len(self.rows) <= room:
            return [attrs.evolve(self, width=_PAGE[0])]
        pages = []
        for side in VERBS:
            doors = [row for row in self.rows if row.stays and row.side == side]
            for part in _evenly(doors, room - 1):
                pages.append(attrs.evolve(self, rows=_with_headings(part), width=_PAGE[0]))
        return pages

    @property
    def size(self) -> tuple[float, float]:
        rows = len(self.rows)
        height = min(max((_PAGE[1] - _BELOW) / rows, LEAST_ROW_HEIGHT), _TALLEST_ROW)
        return self.width, height * rows + _BELOW

    @property
    def inches(self) -> tuple[float, float]:
        return self.size[0] / 72, self.size[1] / 72

    @property
    def box(self) -> tuple[float, float, float, float]:
        """Where the axes lie in a figure of this size."""
        width, height = self.size
        across = 1 - (self.left + _RIGHT) / width
        return self.left / width, _BELOW / height, across, 1 - _BELOW / height


def _with_headings(doors: list[Row]) -> list[Row]:
    return [
        row
        for side, verb in VERBS.items()
        for part in _evenly([door for door in doors if door.side == side], _ROWS_PER_SCALE)
        for row in (Row(side, verb.capitalize()), *part)
    ]


def _evenly(rows: list[Row], most: int) -> list[list[Row]]:
    count = math.ceil(len(rows) / most)
    return [rows[len(rows) * n // count : len(rows) * (n + 1) // count] for n in range(count)]


def _span(stays: list[Stay]) -> tuple[float, float]:
    """A due time long after the finish is left off, as it would squeeze the day into a corner."""
    first = min(min(stay.start, stay.due, stay.arrival or math.inf) for stay in stays)
    finish = max(stay.end for stay in stays)
    length = finish - first or max(1, 1e-6 * finish)
    dues = (when for stay in stays for when in (stay.due, stay.departure or 0))
    last = max([first + length, *(when for when in dues if when <= finish + length)])
    return first - 0.025 * length, last + 0.015 * length
