"""A table of trucks and their times."""

from itertools import compress

from colgen.files.cells.row import Row, column_texts, is_remark
from colgen.files.cells.sheet import Sheet
from colgen.files.tables import vocabulary
from colgen.files.tables.doors import read_side
from colgen.files.tables.header import Table, find_header, widest
from colgen.files.tables.options import TableOptions
from colgen.files.tables.stated import Stated
from colgen.files.tables.time_columns import find_columns, one_each, sample, stated_in, titled
from colgen.files.tables.time_words import ROLES
from colgen.files.tables.truck_names import KnownTrucks, name_columns
from colgen.files.tables.unused_times import warn_of_unused_times
from colgen.model.validation import quoted


def find_truck_table(sheet: Sheet, options: TableOptions | None = None) -> Table | None:
    return find_header(sheet, lambda titles: _is_header(titles, options))


def _is_header(titles: list[str], options: TableOptions | None) -> bool:
    timed = [n for role in ROLES for n in titled(role, titles, options)]
    return bool(timed) and bool(name_columns(titles, timed, options))


def read_truck_table(
    sheet: Sheet, where: str, options: TableOptions, known: KnownTrucks
) -> list[Stated]:
    table = find_truck_table(sheet, options)
    if table is None:
        table = widest(sheet)
        raise sheet.error(
            table.header,
            "expected a column called Truck, and Arrival, Departure or Setup (or see "
            f"--arrival-column and --departure-column); there are {table.listing()}",
        )
    rows = table.body()
    columns = one_each(table, find_columns(table, rows, ROLES, options))
    timed = [n for role in ROLES for n in titled(role, table.titles, options)]
    for row in rows:
        if not _has_figures(row, timed) and _is_header(row.texts(), options):
            raise sheet.error(row, "it looks like a second header; give each table its own sheet")
    used = [n for column in columns for n in (column.number, column.dates)]
    for n in set(timed).difference(used):
        if any(column_texts(rows, n)):
            sheet.warn(f"{quoted(table.titles[n])} gives no time of day, so it is not used")

    side = _side_column(table, rows)
    naming = name_columns(table.titles, timed, options)
    rows = [row for row in rows if not _is_aside(row, next(iter(naming)), timed)]
    usual = vocabulary.side_of(sheet.name or "")
    sides = [read_side(sheet, row, side) if row.text(side) else usual for row in rows]
    chosen = {
        own: known.column_in(table, naming, timed, own, compress(rows, (s == own for s in sides)))
        for own in dict.fromkeys(sides)
    }
    used += [side, *chosen.values()]
    sheet.use(rows, used)
    warn_of_unused_times(
        table, rows, [*used, *timed], "see --arrival-column and --departure-column"
    )

    trucks = []
    for row, own in zip(rows, sides, strict=True):
        if not (name := row.text(chosen[own])) and any(map(row.text, timed)):
            raise sheet.error(row, "it has times, but no truck")
        trucks.append((naming[chosen[own]] if own is None else own, name))
    return [each for column in columns for each in stated_in(table, where, column, rows, trucks)]


def _side_column(table: Table, rows: list[Row]) -> int | None:
    """A truck's Type may be its side, or its build."""
    for column in vocabulary.columns_for("side", table.titles):
        is_plain = vocabulary.phrase(table.titles[column]) in ("side", "direction", "taraf", "yon")
        if is_plain or any(vocabulary.side_of(text) is not None for text in sample(rows, column)):
            return column
    return None


def _is_aside(row: Row, truck: int, timed: list[int]) -> bool:
    """A remark, or a row of units. Total may be a truck's name, which only the flows can tell."""
    if not row.text(truck):
        return not _has_figures(row, timed)
    return is_remark(row)


def _has_figures(row: Row, columns: list[int]) -> bool:
    return any(map(str.isdigit, "".join(map(row.text, columns))))
