"""The columns that hold trucks' times, in a table of trucks or in a list of lanes."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from colgen.files.cells import dates
from colgen.files.cells.names import name_key
from colgen.files.cells.numbers import Numbers, is_number
from colgen.files.cells.row import NOTHING, Cell, Row, column_cells, tidy
from colgen.files.cells.times import exact, is_bare_date, length_in, spelling, time_in
from colgen.files.tables import time_words, vocabulary
from colgen.files.tables.freight import Lane
from colgen.files.tables.header import Table
from colgen.files.tables.options import TableOptions
from colgen.files.tables.stated import Stated, on_day
from colgen.files.tables.time_digits import sure_time
from colgen.files.tables.time_qualifiers import warn_of_qualifiers
from colgen.files.tables.time_words import ROLES
from colgen.files.tables.units import seconds_in_title
from colgen.model.validation import quoted

_EMPTY = {*NOTHING, "NULL", "null", "NaN", "nan", "NaT", "None", "none", "N/A", "n/a", "NA", "\\N"}
_MIDNIGHT = re.compile(r"[ T](?:0?0:00(?::00(?:\.0+)?)?|12:00(?::00)? AM)$")
_SAMPLE = 200
# One time has fewer spellings. The limit spares reading a time stamp on each of many rows.
_MOST_SPELLINGS = 12


class TimeColumn(NamedTuple):
    role: str
    number: int
    side: int | None  # if the title says
    dates: int | None = None  # the column of its dates, if they stand apart
    # That column gives one day for whole rows. It may only name the shift, whose night runs on.
    is_one_day: bool = False


class LaneTimes(NamedTuple):
    table: Table
    columns: list[TimeColumn]
    lanes: list[Lane]
    if_unused: str | None  # a warning that holds only without the times

    def stated(self, where: str) -> Iterator[Stated]:
        rows = [lane.row for lane in self.lanes]
        sides = [c._replace(side=_side_in_list(c)) for c in self.columns]
        for column in one_each(self.table, sides):
            trucks = [(column.side, lane.ends[column.side or 0]) for lane in self.lanes]
            yield from stated_in(self.table, where, column, rows, trucks)


def _side_in_list(column: TimeColumn) -> int:
    return ROLES.index(column.role) if column.side is None else column.side


def in_list(
    table: Table, rows: list[Row], used: Collection[int | None], options: TableOptions
) -> list[TimeColumn]:
    """A title is not enough here, as Arrival may as well be a place or a day."""

    def holds_times(column: TimeColumn) -> bool:
        return any(map(may_be_time, sample(rows, column.number, tidy)))

    found = find_columns(table, rows, ROLES[:2], options) if options.times != "no" else []
    return [
        c for c in found if options.column_for(c.role) or (c.number not in used and holds_times(c))
    ]


def may_be_time(text: str) -> bool:
    """On the clock, or as a length or a number that counts from time 0."""
    is_amount = length_in(text) is not None or (is_number(text) and not dates.is_date(text))
    return is_amount or time_in(text) is not None


def titled(role: str, titles: list[str], options: TableOptions | None) -> list[int]:
    if name := options and options.column_for(role):
        return [n for n, title in enumerate(titles) if name_key(title) == name_key(name)]
    taken = {name_key(options.column_for(other) or "") for other in ROLES} if options else ()
    return [n for n in time_words.columns_for(role, titles) if name_key(titles[n]) not in taken]


def find_columns(
    table: Table, rows: list[Row], roles: Sequence[str], options: TableOptions
) -> list[TimeColumn]:
    found = []
    for role in roles:
        for n in titled(role, table.titles, options):
            if sample(rows, n) and (options.column_for(role) or not _holds_dates(table, rows, n)):
                side = time_words.side_in_title(table.titles[n])
                column = TimeColumn(role, n, side)
                is_dated = role != "setup" and not options.average_over
                found.append(_with_dates(table, rows, column) if is_dated else column)
    return found


def _with_dates(table: Table, rows: list[Row], column: TimeColumn) -> TimeColumn:
    """As Arrival date beside Arrival time, or else a column with the day of whole rows."""
    titles, role = table.titles, column.role
    own = time_words.day_columns_for(role, titles)
    for n in time_words.columns_for(role, titles) + own:
        if n != column.number and _holds_dates(table, rows, n):
            return column._replace(dates=n)
    taken = {column.number, *(n for each in ROLES for n in time_words.columns_for(each, titles))}
    days = own or [n for n in vocabulary.columns_for("day", titles) if n not in taken]
    several = [n for n in days if dates.count_days(sample(rows, n)) > 1]
    days = several or [n for n in days if sample(rows, n)]
    days = [n for n in days if _holds_dates(table, rows, n)] or days
    if len(days) == 1:
        return column._replace(dates=days[0], is_one_day=not several)
    if several:
        table.sheet.warn(
            f"{table.listing(days)} could each give the day of {quoted(titles[column.number])}, "
            f"so none is used; call the right one {role.capitalize()} date"
        )
    return column


def _holds_dates(table: Table, rows: list[Row], column: int) -> bool:
    """Midnights are only dates if the title says so."""
    texts = sample(rows, column)
    if time_words.names_date(table.titles[column]):
        texts = [_MIDNIGHT.sub("", text) for text in texts]
    return bool(texts) and all(map(is_bare_date, texts))


def sample(rows: list[Row], column: int, as_text: Callable[[Cell], str] = spelling) -> list[str]:
    cells = islice(dict.fromkeys(column_cells(rows, column)), _SAMPLE)
    return [text for text in map(as_text, cells) if text not in _EMPTY]


def one_each(table: Table, columns: list[TimeColumn]) -> list[TimeColumn]:
    for column in columns:
        rivals = [c.number for c in columns if (c.role, c.side) == (column.role, column.side)]
        if len(rivals) > 1:
            how = "rename all but one" if column.role == "setup" else f"see --{column.role}-column"
            cause = f"{table.listing(rivals)} could each be the {column.role} column; {how}"
            raise table.sheet.error(table.header, cause)
    return columns


def stated_in(
    table: Table,
    where: str,
    column: TimeColumn,
    rows: list[Row],
    trucks: Iterable[tuple[int | None, str]],
) -> Iterator[Stated]:
    """Each spelling of each truck's time, once."""
    sheet, title = table.sheet, table.titles[column.number]
    sheet.require_values(rows, [column.number])
    found: dict[tuple[int | None, str], dict[str, Row]] = {}
    for row, truck in zip(rows, trucks, strict=True):
        if (text := spelling(row.cell(column.number))) not in _EMPTY:
            if column.dates is not None and not column.is_one_day:
                text = on_day(dates.without_time(row.text(column.dates)), text)
            own = found.setdefault(truck, {})
            own.setdefault(text, row)
            if len(own) > _MOST_SPELLINGS:
                cause = f"truck {quoted(truck[1])} has many times under {quoted(title)}"
                raise sheet.error(row, f"{cause} ({sheet.places([*own.values()])}); give it one")

    cells = [
        (row, exact(row.cell(column.number))) for own in found.values() for row in own.values()
    ]
    numbers, unit = Numbers(sheet, cells), seconds_in_title(title)
    day = ""
    if column.is_one_day and column.dates is not None:
        day = dates.without_time(sample(rows, column.dates, tidy)[0])
    times = [time for own in found.values() for time in map(sure_time, own) if time]
    if times and column.role != "setup":
        warn_of_qualifiers(table, rows, column.number, not all(time.date for time in times))
    for (side, name), own in found.items():
        side = column.side if side is None else side
        if column.side not in (None, side):
            sheet.warn(f"{quoted(title)} is not used for {quoted(name)}, a truck of the other side")
            continue
        for text, row in own.items():
            cell = exact(row.cell(column.number))
            number = numbers.find(cell) if text == spelling(cell) else None
            yield Stated(
                column.role, text, number, where, sheet.place(row), title, unit, side, name, day
            )
