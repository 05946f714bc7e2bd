"""A grid of cells, whatever file it came from, and finding its header."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import attrs

from colgen.files.tables import vocabulary
from colgen.problem.validation import InputError, plain, quoted

Cell = str | float  # a float only where a workbook stores a number

# Title rows may come before a header, but not this many.
_HEADER_SEARCH = 50
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f"))


class Row(NamedTuple):
    number: int  # as the user's editor shows it
    cells: Sequence[Cell]

    def cell(self, column: int | None) -> Cell:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    def text(self, column: int | None) -> str:
        return tidy(self.cell(column))

    def texts(self) -> list[str]:
        return [tidy(cell) for cell in self.cells]


@attrs.define
class Sheet:
    name: str | None  # of a workbook's sheet
    rows: list[Row]  # none is empty
    separator: str | None = None
    decimal: str | None = None  # if the user has said
    insists_on_decimal: bool = False
    notes: list[str] = attrs.field(factory=list)

    def error(self, row: Row, cause: str) -> InputError:
        return InputError(f"{self.place(row)}: {cause}")

    def place(self, row: Row) -> str:
        return f"{'line' if self.name is None else 'row'} {row.number}"

    def find_header(self, is_header: Callable[[list[str]], bool]) -> "Table | None":
        for position, row in enumerate(self.rows[:_HEADER_SEARCH]):
            if is_header(row.texts()):
                return Table(self, row, self.rows[position + 1 :])
        return None

    def find_roles(self, *roles: str) -> "Table | None":
        """The table under the first row that has a column for each of these roles."""
        return self.find_header(
            lambda titles: all(vocabulary.columns_for(role, titles) for role in roles)
        )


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


def tidy(cell: Cell) -> str:
    """The cell as text, without stray spaces."""
    if not isinstance(cell, str):
        return str(plain(cell))
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).translate(_INVISIBLE)
    return " ".join(cell.split())


def name_key(name: str) -> str:
    """Equal for two spellings that differ only in spaces, letter case or a last full stop."""
    plain_width = unicodedata.normalize("NFKC", tidy(name))
    return re.sub("[İı]", "i", plain_width).casefold().removesuffix(".")


def is_blank(cells: Sequence[Cell]) -> bool:
    return not any(map(tidy, cells))


def is_remark(row: Row) -> bool:
    """A lone cell of prose or punctuation, which could hardly be a name."""
    texts = [text for text in row.texts() if text]
    is_prose = texts[0].count(" ") > 1 or texts[0].startswith("# ")
    return len(texts) == 1 and (is_prose or not any(map(str.isalnum, texts[0])))


class Names:
    """Looks up names as people retype them."""

    def __init__(self, names: Sequence[str]):
        self._exact = set(names)
        self._alike: dict[str, list[str]] = {}
        for name in names:
            for key in {name_key(name), _without_zeros(name)}:
                self._alike.setdefault(key, []).append(name)

    def find(self, typed: str) -> str | None:
        """The name that is meant, if just one can be."""
        if typed in self._exact:
            return typed
        alike = self._alike.get(name_key(typed), [])
        return alike[0] if len(alike) == 1 else None


def _without_zeros(name: str) -> str:
    """A spreadsheet that opens a CSV file turns 007 into 7."""
    key = name_key(name)
    return (key.lstrip("0") or "0") if key.isdigit() else key
