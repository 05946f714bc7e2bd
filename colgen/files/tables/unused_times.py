"""Times that a table holds and no reader takes. A plan that ignores them may be no plan at all."""

from collections.abc import Collection
from itertools import islice

from colgen.files.cells.row import Row
from colgen.files.cells.sheet import Sheet
from colgen.files.cells.times import is_bare_date, spelling, time_in
from colgen.files.tables import time_words
from colgen.files.tables.header import Table, find_header
from colgen.files.tables.time_columns import ROLES

_SAMPLE = 20  # of a column's cells that hold anything


def warn_of_unused_times(
    table: Table, rows: list[Row], used: Collection[int | None], advice: str
) -> None:
    spare = [n for n in range(len(table.titles)) if n not in used]
    if timed := [n for n in spare if _holds_times(table.titles[n], rows, n)]:
        under = table.listing(timed) or "no title"
        table.sheet.warn(f"the times under {under} are not used; {advice}")


def holds_times(sheet: Sheet) -> bool:
    table = find_header(sheet, lambda titles: any(map(_is_title, titles)))
    titles = dict(enumerate(table.titles if table else ()))
    width = max((len(row.cells) for row in sheet.rows), default=0)
    rows = [row for row in sheet.rows if not table or row.number > table.header.number]
    return any(_holds_times(titles.get(n, ""), rows, n) for n in range(width))


def _holds_times(title: str, rows: list[Row], column: int) -> bool:
    """Clock times under any title, or figures under one such as Due."""
    texts = list(islice(filter(None, (spelling(row.cell(column)) for row in rows)), _SAMPLE))
    if any(map(time_in, texts)):
        return True
    return _is_title(title) and any(text[0].isdigit() and not is_bare_date(text) for text in texts)


def _is_title(title: str) -> bool:
    return any(time_words.columns_for(role, [title]) for role in ROLES)
