"""A table of doors."""

from collections.abc import Callable
from typing import NamedTuple

from colgen.files.cells.names import name_key
from colgen.files.cells.numbers import Numbers, is_number, number_list
from colgen.files.cells.row import NOTHING, Row, is_remark
from colgen.files.cells.sheet import Sheet, some
from colgen.files.tables import vocabulary
from colgen.files.tables.header import Table, find_roles, missing_columns
from colgen.files.tables.units import TimeUnits
from colgen.files.tables.unused_times import warn_of_unused_times
from colgen.model import validation as valid
from colgen.model.instance import SIDE_NAMES, Door
from colgen.model.limits import MOST_DOORS
from colgen.model.validation import InputError, located, quoted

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


def read_doors(sheet: Sheet, units: TimeUnits) -> list[list[PlacedDoor]]:
    """By side."""
    table = find_door_table(sheet)
    if table is None:
        raise missing_columns(sheet, "door", "side")
    roles = ("side", "closed", "open", "status", "rates", *_NUMBERS)
    columns = {role: table.column(role) for role in roles}
    columns["door"] = table.column("door" if find_roles(sheet, "door", "side") else "name")
    rate_columns = _rate_columns(table)
    rows = [row for row in table.body(rate_columns) if not _is_aside(row, columns)]
    # A first row with no door, side or number gives the columns' units.
    first = (
        rows[0] if rows and not any(rows[0].text(columns[n]) for n in ("door", "side")) else None
    )
    unit_row = rows.pop(0) if first and not any(map(is_number, first.cells)) else Row(0, [])
    for column in (columns["max time"], columns["rates"], *rate_columns):
        if any(row.text(column) for row in rows):
            units.check(sheet, table.header, table.header.text(column), unit_row.text(column))
    sheet.use(rows, used := [*columns.values(), *rate_columns])
    warn_of_unused_times(table, rows, used, "a door is open all day")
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
        rates = _rates(row, columns["rates"], rate_columns, numbers)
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
    _warn_of_shared_doors(sheet, *sides)
    return [list(doors.values()) for doors in sides]


def _warn_of_shared_doors(
    sheet: Sheet, inbound: dict[str, PlacedDoor], outbound: dict[str, PlacedDoor]
) -> None:
    """Facing walls may be numbered alike, so this is no error."""
    pairs = [
        (placed.door, outbound[key].door) for key, placed in inbound.items() if key in outbound
    ]
    shared = [
        quoted(one.name)
        for one, other in pairs
        if (one.x, one.y) == (other.x, other.y) != (None, None) and not (one.closed or other.closed)
    ]
    if shared:
        sheet.warn(
            f"both sides have {some(shared)} at the same position; each counts as two facing "
            "doors, so list a door that is really one on one side only"
        )


def read_side(sheet: Sheet, row: Row, column: int | None) -> int:
    side = vocabulary.side_of(row.text(column))
    if side is None:
        cause = f"side: expected inbound or outbound, found {quoted(row.text(column))}"
        if vocabulary.names_both_sides(row.text(column)):
            cause += "; a door serves one side in a plan, so choose which it serves today"
        raise sheet.error(row, cause)
    return side


def _is_aside(row: Row, columns: dict[str, int | None]) -> bool:
    if vocabulary.is_total(row.text(columns["door"])):
        return True
    is_aside = is_remark(row) or any(map(vocabulary.may_be_total, row.texts()))
    return is_aside and vocabulary.side_of(row.text(columns["side"])) is None


def _rate_columns(table: Table) -> list[int]:
    """The columns Rate 1, Rate 2 and so on, in that order."""
    crews = [(vocabulary.crew_of(title), column) for column, title in enumerate(table.titles)]
    by_crew = sorted((crew, column) for crew, column in crews if crew is not None)
    if [crew for crew, _ in by_crew] != list(range(1, len(by_crew) + 1)):
        raise table.sheet.error(table.header, "the rate columns must count 1, 2, ... with no gap")
    return [column for _, column in by_crew]


def _rates(row: Row, together: int | None, by_crew: list[int], numbers: Numbers) -> list[float]:
    filled = max(
        (crew for crew, n in enumerate(by_crew, 1) if row.text(n) not in NOTHING), default=0
    )
    if row.text(together) in NOTHING:
        cells = [row.cell(column) for column in by_crew[:filled]]
        return [numbers.read(row, cell, f"rate {crew}") for crew, cell in enumerate(cells, 1)]
    if filled:
        raise numbers.sheet.error(row, "it has rates both in one cell and by crew; keep one kind")
    return number_list(numbers.sheet, row, [row.cell(together)], "rates")


def _is_closed(sheet: Sheet, row: Row, columns: dict[str, int | None]) -> bool:
    """If any of the columns says so."""
    verdicts: list[bool] = []
    for role in ("closed", "open", "status"):
        text = row.text(columns[role])
        if text in NOTHING:
            # An Open column that ticks some doors leaves the others in doubt.
            if role == "open" and columns[role] is not None and not verdicts:
                raise sheet.error(row, "open: expected yes or no, but it is empty")
        elif vocabulary.has_role("closed", text) or vocabulary.has_role("open", text):
            verdicts.append(vocabulary.has_role("closed", text))
        elif role != "status" and (answer := vocabulary.answer(text)) is not None:
            verdicts.append(answer == (role == "closed"))
        else:
            expected = "open or closed" if role == "status" else "yes or no"
            raise sheet.error(row, f"{role}: expected {expected}, found {quoted(text)}")
    return any(verdicts)
