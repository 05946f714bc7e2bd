"""The cells of one XLSX sheet.

openpyxl builds an object for every cell, and takes over two seconds for 10,000 rows. It also
cannot show a formula's value and whether it was ever calculated in the same pass.
"""

import re
from collections.abc import Iterator
from typing import IO, NamedTuple
from xml.etree.ElementTree import Element, iterparse

from openpyxl.styles.stylesheet import Stylesheet
from openpyxl.utils import column_index_from_string
from openpyxl.utils.datetime import from_excel

from colgen.files.cells.sheet import Cell, Row

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")


class Formats(NamedTuple):
    """By style number, the formats that make a stored number something else."""

    dates: set[int]
    digits: dict[int, int]  # the number 7 shown as 007 is a name

    @classmethod
    def of(cls, styles: Stylesheet) -> "Formats":
        codes = [styles.custom_formats.get(style.numFmtId, "") for style in styles.cellXfs.xf]
        padded = {n: len(code) for n, code in enumerate(codes) if re.fullmatch("00+", code)}
        return cls(set(styles.date_formats), padded)


def shared_strings(xml: IO[bytes]) -> list[str]:
    return [_text(item) for item in _elements(xml, "si")]


def rows(xml: IO[bytes], strings: list[str], formats: Formats) -> Iterator[Row]:
    number = 0
    for row in _elements(xml, "row"):
        number = int(row.get("r") or number + 1)
        cells: list[Cell] = []
        for cell in row:
            if len(cell):
                letters = cell.get("r", "").rstrip("0123456789")
                if letters:
                    cells += [""] * (column_index_from_string(letters) - 1 - len(cells))
                cells.append(_value(cell, strings, formats))
            elif "r" not in cell.attrib:
                cells.append("")
        yield Row(number, cells)


def _elements(xml: IO[bytes], name: str) -> Iterator[Element]:
    ending = "}" + name
    for _, element in iterparse(xml):
        if element.tag.endswith(ending):
            yield element
            element.clear()


def _value(cell: Element, strings: list[str], formats: Formats) -> Cell:
    kind, stored, is_formula = cell.get("t", "n"), "", False
    for part in cell:
        if part.tag.endswith("}is"):
            return _text(part)
        is_formula |= part.tag.endswith("}f")
        stored = part.text or "" if part.tag.endswith("}v") else stored
    if not stored:
        # A formula that was never calculated must not pass for an empty cell.
        return "=..." if is_formula and kind != "str" else ""
    if kind == "s":
        return strings[int(stored)]
    if kind == "b":
        return str(stored == "1")
    if kind != "n":
        return _unescaped(stored)

    style, number = int(cell.get("s", 0)), float(stored)
    if style in formats.dates and 0 <= number < 2_900_000:
        return str(from_excel(number))
    if stored.isdigit() and (style in formats.digits or number > 2**53):
        return stored.zfill(formats.digits.get(style, 0))
    return number


def _text(item: Element) -> str:
    """Plain or formatted text, without the reading aids that East Asian text may carry."""
    parts = (part for part in item if not part.tag.endswith("}rPh"))
    runs = (run for part in parts for run in part.iter() if run.tag.endswith("}t"))
    return _unescaped("".join(run.text or "" for run in runs))


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text
