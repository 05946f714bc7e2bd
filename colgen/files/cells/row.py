"""Cells, and rows of them."""

import unicodedata
from collections.abc import Sequence
from typing import NamedTuple, cast

from colgen.model.validation import plain

Cell = str | float  # a float only where the source stores a number

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f"))


class Fault(str):
    """A workbook's cell that has no value: an error such as #N/A, or `UNCALCULATED`."""


NOTHING = ("", "-", "–", "—")
UNCALCULATED = Fault("=...")
# As text too, since that is all that a CSV file keeps of them. In the commoner languages.
ERRORS = frozenset(
    {
        *("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"),
        *("#YOK", "#BAŞV!", "#DEĞER!", "#AD?", "#SAYI/0!", "#SAYI!", "#BOŞ!", "#ERROR!"),
        *("#NV", "#BEZUG!", "#WERT!", "#ZAHL!", "#N/B", "#VERW!", "#WAARDE!", "#NAAM?"),
        *("#N/D", "#¡REF!", "#¡VALOR!", "#¿NOMBRE?", "#VALEUR!", "#NOM?", "#RIF!", "#VALORE!"),
        *("#VALOR!", "#NOME?", "#FIELD!", "#BLOCKED!", "#CONNECT!", "#BUSY!", "#UNKNOWN!"),
        *(f"Err:{code}" for code in range(501, 541)),
    }
)


class Row(NamedTuple):
    number: int  # as the user's editor shows it
    cells: list[Cell]

    def cell(self, column: int | None) -> Cell:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    def text(self, column: int | None) -> str:
        return tidy(self.cell(column))

    def texts(self) -> list[str]:
        return [tidy(cell) for cell in self.cells]


def tidy(cell: Cell) -> str:
    """The cell as text, without stray spaces."""
    if not isinstance(cell, str):
        return str(plain(cell))
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).translate(_INVISIBLE)
    return " ".join(cell.split())


def width(rows: Sequence[Row]) -> int:
    return max([len(row.cells) for row in rows], default=0)


def column_cells(rows: Sequence[Row], column: int) -> list[Cell]:
    try:
        return [row.cells[column] for row in rows]
    except IndexError:
        return [row.cell(column) for row in rows]


def column_texts(rows: Sequence[Row], column: int) -> list[str]:
    """Quick on a long table, where few cells differ."""
    cells = column_cells(rows, column)
    texts = {cell: tidy(cell) for cell in set(cells)}
    is_tidy = all(cell == text for cell, text in texts.items())
    return cast("list[str]", cells) if is_tidy else [texts[cell] for cell in cells]


def is_blank(cells: Sequence[Cell]) -> bool:
    for cell in cells:
        if not isinstance(cell, str) or cell[:1].isalnum() or tidy(cell):
            return False
    return True


def is_remark(row: Row) -> bool:
    """A lone cell of prose or punctuation, which could hardly be a name."""
    texts = [text for text in row.texts() if text]
    is_prose = texts[0].count(" ") > 1 or texts[0].startswith("# ")
    return len(texts) == 1 and (is_prose or not any(map(str.isalnum, texts[0])))
