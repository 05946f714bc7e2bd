"""Finding a sheet's header, and the columns under it."""

from collections.abc import Callable, Collection, Sequence

from colgen.files.cells.names import name_key
from colgen.files.cells.row import Row, column_cells, column_texts, tidy, width
from colgen.files.cells.sheet import Sheet, some
from colgen.files.tables import vocabulary
from colgen.model.validation import InputError, quoted

# Title rows may come before a header, but not this many.
_MOST_TITLE_ROWS = 50


class Table:
    """The rows under a header."""

    def __init__(self, sheet: Sheet, header: Row, rows: list[Row]):
        self.sheet = sheet
        self.header = header
        self.titles = header.texts()
        while not self.titles[-1]:
            self.titles.pop()
        self.first_row = rows[0] if rows else header
        self.sample = rows[:20]
        self._rows = rows

    def body(self, across: Collection[int] = (), may_run_on: bool = False) -> list[Row]:
        """Take the header, and give the rows under it with their merged cells filled in.

        Printed reports repeat the header on every page. A range that is merged sideways counts for
        each of its columns that is among `across`.
        """
        sheet, titles = self.sheet, self.header.texts()
        first = next(column for column, title in enumerate(titles) if title)
        alike, title = column_cells(self._rows, first), self.header.cells[first]
        repeats = [
            row
            for row, cell in zip(self._rows, alike, strict=True)
            if cell == title and row.texts() == titles
        ]
        sheet.use_as_header([self.header, *repeats])
        skipped = {row.number for row in repeats}
        rows = [row for row in self._rows if row.number not in skipped] if repeats else self._rows
        for row in rows if sheet.separator and not may_run_on else ():
            if len(row.cells) > len(titles) and any(row.texts()[len(titles) :]):
                raise sheet.error(
                    row,
                    f"it has more cells than the header; put quotes round any name or number "
                    f"that holds {quoted(sheet.separator)}",
                )
        sheet.unmerge(rows, across)
        return rows

    def column(self, role: str, option: str = "") -> int | None:
        """The one column whose title has this role, if there is any."""
        found = vocabulary.columns_for(role, self.titles)
        if len(found) > 1:
            advice = f"choose one with {option}" if option else "rename or remove all but one"
            raise self.sheet.error(
                self.header, f"{self.listing(found)} could each be the {role} column; {advice}"
            )
        if found:
            self._require_own_title(found[0])
        return found[0] if found else None

    def _require_own_title(self, column: int) -> None:
        """A title that is merged over several columns is the title of each."""
        for merge in self.sheet.merged:
            if (merge.top, merge.left) == (self.header.number, column):
                beside = range(column + 1, min(merge.right + 1, width(self._rows)))
                if any(any(column_texts(self._rows, n)) for n in beside):
                    raise self.sheet.error(
                        self.header,
                        f"{quoted(self.titles[column])} is merged over several columns ({merge}); "
                        "give each its own title",
                    )

    def named(self, title: str, option: str) -> int:
        found = [n for n, own in enumerate(self.titles) if own == tidy(title)] or [
            n for n, own in enumerate(self.titles) if name_key(own) == name_key(title)
        ]
        if len(found) != 1:
            count = "more than one column" if found else "no column"
            raise self.sheet.error(
                self.header,
                f"{option}: {count} is called {quoted(title)}; there are {self.listing()}",
            )
        return found[0]

    def listing(self, columns: Sequence[int] | None = None) -> str:
        titles = [self.titles[n] for n in columns or range(len(self.titles)) if self.titles[n]]
        return some(map(quoted, titles), most=20)


def find_header(sheet: Sheet, is_header: Callable[[list[str]], bool]) -> Table | None:
    for position, row in enumerate(sheet.rows[:_MOST_TITLE_ROWS]):
        if is_header(row.texts()):
            return Table(sheet, row, sheet.rows[position + 1 :])
    return None


def find_roles(sheet: Sheet, *roles: str) -> Table | None:
    """The table under the first row that has a column for each of these roles."""
    return find_header(
        sheet, lambda titles: all(vocabulary.columns_for(role, titles) for role in roles)
    )


def widest(sheet: Sheet) -> Table:
    """The likeliest table, where no title is known."""
    rows = sheet.rows[:20]
    header = max(rows, key=lambda row: sum(map(bool, row.texts())))
    return Table(sheet, header, sheet.rows[rows.index(header) + 1 :])


def missing_columns(sheet: Sheet, *roles: str, otherwise: str = "") -> InputError:
    """Names the columns that the likeliest header lacks, and those that it has."""
    table = next(filter(None, (find_roles(sheet, role) for role in roles)), None) or widest(sheet)
    missing = [role.title() for role in roles if not vocabulary.columns_for(role, table.titles)]
    return sheet.error(
        table.header,
        f"no column is called {' or '.join(missing)}; there are {table.listing()}{otherwise}",
    )
