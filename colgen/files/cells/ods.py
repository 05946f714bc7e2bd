"""The sheets of an OpenDocument spreadsheet, after OpenDocument 1.3, part 3, chapter 9.

python-calamine shows errors and formulas without values as empty cells, which would pass for zero.
"""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from colgen.files.cells import dates
from colgen.files.cells.grid import Grid
from colgen.files.cells.merges import Merge
from colgen.files.cells.row import UNCALCULATED, Cell, Fault
from colgen.files.cells.sheet import Sheet

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
# LibreOffice may round a large one to 1106014H0-1M59.999S.
_DURATION = re.compile(r"PT([0-9]{1,7})H0?(-?[0-9]{1,2})M([0-9]{1,2}(?:\.[0-9]+)?)S")
_SPACES = {f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"}


def sheets(archive: ZipFile, grid: Grid) -> Iterator[Sheet]:
    hidden_styles = set()
    name, is_hidden, number = "", False, 1
    for event, element in iterparse(archive.open("content.xml"), ("start", "end")):
        if element.tag == f"{_TABLE}table":
            if event == "start":
                name, number = element.attrib[f"{_TABLE}name"], 1
                is_hidden = element.get(f"{_TABLE}style-name") in hidden_styles
            else:
                yield grid.sheet(name, is_hidden)
        elif event == "end" and element.tag == f"{_TABLE}table-row":
            if grid.wants(name, is_hidden):
                _add_row(element, number, grid)
            number += _count(element, "rows-repeated")
            element.clear()
        elif event == "end" and element.tag == f"{_STYLE}style" and _hides(element):
            hidden_styles.add(element.get(f"{_STYLE}name"))


def _hides(style: Element) -> bool:
    return any(part.get(f"{_TABLE}display") == "false" for part in style)


def _add_row(row: Element, number: int, grid: Grid) -> None:
    cells: list[Cell] = []
    column = 0
    for cell in row:
        value, repeats = _value(cell), _count(cell, "columns-repeated")
        height, width = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
        if height * width > 1:
            grid.merge(Merge(number, column, number + height - 1, column + width - 1))
        if value != "":
            grid.require_room(column + repeats)
            cells += [""] * (column - len(cells)) + [value] * repeats
        column += repeats

    # Empty rows are repeated to the end of the sheet, a million times.
    repeats = _count(row, "rows-repeated") if cells else 0
    grid.require_room(repeats * len(cells))
    for repeat in range(repeats):
        grid.add(number + repeat, [*cells], row.get(f"{_TABLE}visibility", "visible") != "visible")


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _value(cell: Element) -> Cell:
    kind, paragraphs = cell.get(f"{_OFFICE}value-type"), cell.findall(f"{_TEXT}p")
    text = "\n".join(map(_text, paragraphs))
    if cell.get(f"{_CALC}value-type") == "error":
        return Fault(text or "#N/A")
    if f"{_TABLE}formula" in cell.attrib and not paragraphs:
        stored = (cell.get(f"{_OFFICE}{key}value") for key in ("", "string-", "date-", "boolean-"))
        if all(value in (None, "", "0") for value in stored):
            return UNCALCULATED
    match kind:
        case "float" if text.startswith("0") and text.isdigit() and int(text) == _number(cell) != 0:
            return text  # 7 shown as 007 is a name
        case "float" | "percentage" | "currency":
            return _number(cell)
        case "date":
            return dates.shown(datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"]))
        case "time" if parts := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", "")):
            return dates.Abridged.of(text or parts[0], _time(*map(float, parts.groups())))
        case "boolean":
            return str(cell.get(f"{_OFFICE}boolean-value") == "true")
    return text or cell.get(f"{_OFFICE}string-value") or cell.get(f"{_OFFICE}time-value", "")


def _time(hours: float, minutes: float, seconds: float) -> str:
    """A date that is shown as a time is stored as the hours since the spreadsheet's day 0."""
    length = timedelta(hours=hours, minutes=minutes, seconds=round(seconds))
    return str(datetime(1899, 12, 30) + length if length.days > 999 else length)


def _number(cell: Element) -> float:
    return float(cell.attrib[f"{_OFFICE}value"])


def _text(element: Element) -> str:
    parts = ((" " if part.tag in _SPACES else _text(part)) + (part.tail or "") for part in element)
    return (element.text or "") + "".join(parts)
