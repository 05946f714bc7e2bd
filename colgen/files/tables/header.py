"""Finding a sheet's header, and the columns under it."""

from collections.abc import Callable, Iterator, Sequence

from colgen.files.cells.sheet import Row, Sheet, name_key, tidy
from colgen.files.tables import vocabulary
from colgen.problem.validation import quoted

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
        self._rows = rows

    def rows(self) -> Iterator[Row]:
        """Without the header's repeats, which printed reports have on every page."""
        width, first = len(self.header.cells), self.header.cells[0]
        for row in self._rows:
            if row.cells[0] == first and row.texts() == self.header.texts():
                continue
            if self.sheet.separator and len(row.cells) > width and any(row.texts()[width:]):
                raise self.sheet.error(
                    row,
                    f"it has more cells than the header; put quotes round any name or number "
                    f"that holds {quoted(self.sheet.separator)}",
                )
            yield row

    def column(self, role: str, option: str = "") -> int | None:
        """The one column whose title has this role, if there is any."""
        found = vocabulary.columns_for(role, self.titles)
        if len(found) > 1:
            advice = f"choose one with {option}" if option else "rename or remove all but one"
            raise self.sheet.error(
                self.header, f"{self.listing(found)} could each be the {role} column; {advice}"
            )
        return found[0] if found else None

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
        return ", ".join(map(quoted, titles[:12])) + (", ..." if len(titles) > 12 else "")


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
