"""A table of doors."""

import re
from collections.abc import Callable
from typing import NamedTuple

from colgen.files.cells.numbers import Numbers, number_list
from colgen.files.cells.sheet import Row, Sheet, is_remark, name_key
from colgen.files.tables import vocabulary
from colgen.files.tables.header import Table, find_roles
from colgen.files.tables.matrix import NOTHING
from colgen.problem import validation as valid
from colgen.problem.instance import SIDE_NAMES, Door
from colgen.problem.limits import MOST_DOORS
from colgen.problem.validation import InputError, located, quoted

_NUMBERS: dict[str, Callable[[float], float]] = {
    "capacity": valid.amount,
    "position": valid.coordinate,
    "x": valid.coordinate,
    "y": valid.coordinate,
    "crew": valid.count(least=1),
    "most trucks": valid.count(),
    "max time": valid.amount,
}


class PlacedDoor(NamedTuple):
    door: Door
    position: float | None  # along the dock


def find_door_table(sheet: Sheet) -> Table | None:
    return find_roles(sheet, "door", "side") or find_roles(sheet, "name", "side")


def read_doors(sheet: Sheet) -> list[list[PlacedDoor]]:
    """By side."""
    table = find_door_table(sheet)
    if table is None:
        raise InputError("a door table needs a header with the columns Door and Side")
    roles = ("side", "closed", "open", "status", "rates", *_NUMBERS)
    columns = {role: table.column(role) for role in roles}
    columns["door"] = table.column("door" if find_roles(sheet, "door", "side") else "name")
    rate_columns = _rate_columns(table)
    ignored = [
        n
        for n, title in enumerate(table.titles)
        if title and n not in {*columns.values(), *rate_columns}
    ]
    if ignored:
        sheet.notes.append(f"ignoring {table.listing(ignored)}")

    rows = [row for row in table.rows() if not _is_total_or_remark(row, columns["side"])]
    numeric = [*(columns[role] for role in _NUMBERS), *rate_columns]
    numbers = Numbers(sheet, [(row, row.cell(column)) for row in rows for column in numeric])
    sides: list[dict[str, PlacedDoor]] = [{}, {}]
    for row in rows:
        side, name = read_side(sheet, row, columns["side"]), row.text(columns["door"])
        if name_key(name) in sides[side]:
            raise sheet.error(row, f"the {SIDE_NAMES[side]} door {quoted(name)} is repeated")
        if len(sides[side]) == MOST_DOORS:
            raise sheet.error(row, f"the limit is {MOST_DOORS:,} doors a side")
        values = {
            role: numbers.read(row, row.cell(columns[role]), role, convert)
            for role, convert in _NUMBERS.items()
            if row.text(columns[role]) not in NOTHING
        }
        rates = number_list(sheet, row, [row.cell(columns["rates"])], "rates") or _rates_by_column(
            row, rate_columns, numbers
        )
        closed = _is_closed(sheet, row, columns)
        with located(sheet.place(row)):
            door = Door(
                name,
                capacity=values.get("capacity"),
                max_trucks=values.get("most trucks"),
                max_time=values.get("max time"),
                rates=rates or None,
                workers=values.get("crew"),
                closed=closed,
                x=values.get("x", values.get("position")),
                y=values.get("y"),
            )
        sides[side][name_key(name)] = PlacedDoor(door, values.get("position"))
    for label, doors in zip(SIDE_NAMES, sides, strict=True):
        if not doors:
            raise InputError(f"it has no {label} door")
    return [list(doors.values()) for doors in sides]


def read_side(sheet: Sheet, row: Row, column: int | None) -> int:
    side = vocabulary.side_of(row.text(column))
    if side is None:
        raise sheet.error(
            row, f"side: expected inbound or outbound, found {quoted(row.text(column))}"
        )
    return side


def _is_total_or_remark(row: Row, side_column: int | None) -> bool:
    is_aside = is_remark(row) or any(map(vocabulary.mentions_total, row.texts()))
    return is_aside and vocabulary.side_of(row.text(side_column)) is None


def _rate_columns(table: Table) -> list[int]:
    """The columns Rate 1, Rate 2 and so on, in that order."""
    by_crew = {}
    for column, title in enumerate(table.titles):
        found = re.fullmatch(r"(\D+?) ?([0-9]{1,3})( workers?| isci)?", vocabulary.phrase(title))
        if found and vocabulary.has_role("rates", found[1]):
            by_crew[int(found[2])] = column
    if sorted(by_crew) != list(range(1, len(by_crew) + 1)):
        raise table.sheet.error(table.header, "the rate columns must count 1, 2, ... with no gap")
    return [by_crew[crew] for crew in sorted(by_crew)]


def _rates_by_column(row: Row, columns: list[int], numbers: Numbers) -> list[float]:
    filled = max((crew for crew, column in enumerate(columns, 1) if row.text(column)), default=0)
    return [
        numbers.read(row, row.cell(n), f"rate {crew}") for crew, n in enumerate(columns[:filled], 1)
    ]


def _is_closed(sheet: Sheet, row: Row, columns: dict[str, int | None]) -> bool:
    for role in ("closed", "open", "status"):
        text = row.text(columns[role])
        word = vocabulary.phrase(text)
        if text in NOTHING:
            # An Open column that ticks some doors leaves the others in doubt.
            if role == "open" and columns[role] is not None:
                raise sheet.error(row, "open: expected yes or no, but it is empty")
        elif vocabulary.has_role("closed", text) or vocabulary.has_role("open", text):
            return vocabulary.has_role("closed", text)
        elif role != "status" and word and word in vocabulary.YES | vocabulary.NO:
            return (word in vocabulary.YES) == (role == "closed")
        else:
            expected = "open or closed" if role == "status" else "yes or no"
            raise sheet.error(row, f"{role}: expected {expected}, found {quoted(text)}")
    return False
