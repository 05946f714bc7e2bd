"""The sheets of an OpenDocument spreadsheet, after OpenDocument 1.3, part 3, chapter 9.

python-calamine shows errors and formulas without values as empty cells, which would pass for zero.
"""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from colgen.files.cells.grid import Grid
from colgen.files.cells.merges import Merge
from colgen.files.cells.row import UNCALCULATED, Cell, Fault
from colgen.files.cells.sheet import Sheet
from colgen.files.cells.stored_times import DAY_0, Abridged, counted, from_iso, iso_length, shown

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_WITH_COLON = re.compile("[0-9]{0,2}:[0-9]{2}")
_SPACES = {f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"}


def sheets(archive: ZipFile, grid: Grid) -> Iterator[Sheet]:
    hidden_styles, day_0 = set(), DAY_0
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
                _add_row(element, number, grid, day_0)
            number += _count(element, "rows-repeated")
            element.clear()
        elif event == "end" and element.tag == f"{_STYLE}style" and _hides(element):
            hidden_styles.add(element.get(f"{_STYLE}name"))
        elif element.tag == f"{_TABLE}null-date":
            day_0 = datetime.fromisoformat(element.get(f"{_TABLE}date-value", str(DAY_0))[:10])


def _hides(style: Element) -> bool:
    return any(part.get(f"{_TABLE}display") == "false" for part in style)


def _add_row(row: Element, number: int, grid: Grid, day_0: datetime) -> None:
    cells: list[Cell] = []
    column = 0
    for cell in row:
        value, repeats = _value(cell, day_0), _count(cell, "columns-repeated")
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


def _value(cell: Element, day_0: datetime) -> Cell:
    kind, paragraphs = cell.get(f"{_OFFICE}value-type"), cell.findall(f"{_TEXT}p")
    text = "\n".join(map(_text, paragraphs))
    if cell.get(f"{_CALC}value-type") == "error":
        return Fault(text or "#N/A")
    if f"{_TABLE}formula" in cell.attrib and not paragraphs:
        stored = (cell.get(f"{_OFFICE}{key}value") for key in ("", "date-", "time-", "boolean-"))
        has_text = kind == "string" and f"{_OFFICE}string-value" in cell.attrib
        if not has_text and all(value in (None, "", "0") for value in stored):
            return UNCALCULATED
    match kind:
        case "float" if text.startswith("0") and text.isdigit() and int(text) == _number(cell) != 0:
            return text  # 7 shown as 007 is a name
        case "float" if _WITH_COLON.fullmatch(text) and int(text.replace(":", "")) == _number(cell):
            return Abridged.of(f"{_number(cell):.0f}", text.zfill(5))  # 130 shown as 01:30
        case "float" | "percentage" | "currency":
            return _number(cell)
        case "date" if day := cell.get(f"{_OFFICE}date-value"):
            return _date(day, day_0, shows_clock=":" in text)
        case "time" if length := cell.get(f"{_OFFICE}time-value"):
            exact = _time(length, day_0)
            return Abridged.of(text or exact, exact)
        case "boolean":
            return str(cell.get(f"{_OFFICE}boolean-value") == "true")
    return text or cell.get(f"{_OFFICE}string-value", "")


def _date(stored: str, day_0: datetime, shows_clock: bool) -> str:
    value = from_iso(stored)
    if value is None:
        return stored
    if stored.startswith(("1899", "1900", "1904")):  # a time of day in the format of a date
        since = datetime.fromisoformat(stored).replace(tzinfo=None) - day_0
        return Abridged.of(shown(value), counted(since, day_0))
    # LibreOffice stores a midnight as a date alone.
    return shown(datetime.fromisoformat(stored) if shows_clock else value)


def _time(stored: str, day_0: datetime) -> str:
    # LibreOffice may round a large one to PT1106014H0-1M59.999S.
    length = iso_length(stored.replace("H0-1M", "H").replace("H-1M", "H"))
    if length is None or length > datetime.max - day_0:
        return stored
    return counted(length - timedelta(minutes="-1M" in stored), day_0)


def _number(cell: Element) -> float:
    return float(cell.attrib[f"{_OFFICE}value"])


def _text(element: Element) -> str:
    parts = ((" " if part.tag in _SPACES else _text(part)) + (part.tail or "") for part in element)
    return (element.text or "") + "".join(parts)
