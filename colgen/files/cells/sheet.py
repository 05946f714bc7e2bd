"""A grid of cells, whatever file it came from."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import attrs

from colgen.problem.validation import InputError, plain

Cell = str | float  # a float only where a workbook stores a number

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
