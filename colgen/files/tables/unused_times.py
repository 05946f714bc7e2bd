"""Times that a table holds and no reader takes. A plan that ignores them may be no plan at all."""

import re
from collections.abc import Collection, Iterable
from itertools import islice

from colgen.files.cells.row import Cell, Row, column_cells, width
from colgen.files.cells.sheet import Sheet
from colgen.files.cells.times import is_bare_date, spelling, time_in
from colgen.files.tables import vocabulary
from colgen.files.tables.header import Table, find_header
from colgen.files.tables.time_columns import may_be_time
from colgen.files.tables.time_words import is_time_title
from colgen.files.tables.units import seconds_at_end

_SAMPLE = 200  # of a column's different cells
_CLOCK_IN_TEXT = re.compile(r"(?<![\w:])[0-2]?[0-9]:[0-5][0-9]\b")  # as in 08:00-09:00, or by 9:00


def warn_of_unused_times(
    table: Table, rows: list[Row], used: Collection[int | None], advice: str
) -> None:
    spare = [n for n in range(len(table.titles)) if n not in used]
    if timed := [n for n in spare if _holds_times(table.titles[n], column_cells(rows, n))]:
        under = table.listing(timed) or "no title"
        table.sheet.warn(f"the times under {under} are not used; {advice}")


def holds_times(sheet: Sheet) -> bool:
    """In a column, or in a row after its label. The sheet's name may stand in for a title."""
    table = find_header(sheet, lambda titles: any(map(is_time_title, titles)))
    titles = dict(enumerate(table.titles if table else ()))
    rows = [row for row in sheet.rows if not table or row.number > table.header.number]
    name = sheet.name or ""
    return any(
        _holds_times(titles.get(n, name), column_cells(rows, n)) for n in range(width(sheet.rows))
    ) or any(
        _holds_times(row.text(0), row.cells[1:])
        for row in sheet.rows[:_SAMPLE]
        if is_time_title(row.text(0))
    )


def holds_figures(sheet: Sheet) -> bool:
    """Such as 0900 or 9h, which are times if the sheet's name says so."""
    return any(text[:1].isdigit() for row in sheet.rows[:_SAMPLE] for text in row.texts()[1:])


def _holds_times(title: str, cells: Iterable[Cell]) -> bool:
    """Clock times under any title, or figures under one such as Due."""
    texts = [*filter(None, map(spelling, islice(dict.fromkeys(cells), _SAMPLE)))]
    if any(time_in(t) or _CLOCK_IN_TEXT.search(t) for t in texts):
        return True
    if seconds_at_end(title):
        title = " ".join(vocabulary.words(title)[:-1])
    return is_time_title(title) and any(
        may_be_time(t) or (t[0].isdigit() and not is_bare_date(t)) for t in texts
    )
