"""The sheets of an XLSX workbook, after ECMA-376, part 1, in its strict or transitional form.

openpyxl builds an object for every cell, and takes over two seconds for 10,000 rows. It cannot show
a formula's value and whether it was ever calculated in one pass, and it refuses a workbook for a
fault in its colours. Tags are matched by their endings, since the two forms differ in namespaces.
"""

import posixpath
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import IO
from urllib.parse import unquote
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from openpyxl.utils import column_index_from_string, range_boundaries

from colgen.files.cells.formats import Formats
from colgen.files.cells.grid import Grid
from colgen.files.cells.merges import Merge
from colgen.files.cells.row import UNCALCULATED, Cell, Fault
from colgen.files.cells.sheet import Sheet
from colgen.files.cells.stored_times import DAY_0, Abridged, counted, from_iso, shown

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_TRUE = ("1", "true")


def sheets(archive: ZipFile, grid: Grid) -> Iterator[Sheet]:
    main = dict(_parts(archive, "").values())["officeDocument"]
    book, parts = fromstring(archive.read(main)), _parts(archive, main)
    cells = _Cells(archive, book, dict(parts.values()))
    for entry in book.iterfind("{*}sheets/{*}sheet"):
        kind, part = parts.get(_relation_of(entry), ("", ""))
        if kind != "worksheet":
            continue
        name = _unescaped(entry.attrib["name"])
        is_hidden = entry.get("state", "visible") != "visible"
        if grid.wants(name, is_hidden):
            cells.read(archive.open(part), grid)
        yield grid.sheet(name, is_hidden)


def _relation_of(entry: Element) -> str:
    return next((value for key, value in entry.items() if key.endswith("}id")), "")


def _parts(archive: ZipFile, source: str) -> dict[str, tuple[str, str]]:
    """The kind and the name of each part that `source` refers to, by its id."""
    folder, file = posixpath.split(_part_key(source))
    members = {_part_key(name): name for name in archive.namelist()}
    relations = members[_part_key(posixpath.join(folder, "_rels", f"{file}.rels"))]
    parts = {}
    for link in fromstring(archive.read(relations)):
        path = posixpath.join("/", folder, _part_key(link.attrib["Target"]))
        target = posixpath.normpath(path)[1:]
        kind = link.attrib["Type"].rpartition("/")[2]
        if target in members or kind == "worksheet":
            parts[link.attrib["Id"]] = kind, members.get(target, target)
    return parts


def _part_key(name: str) -> str:
    """The names of parts ignore case, and some programs write them as Windows paths."""
    return unquote(name).lower().replace("\\", "/")


class _Cells:
    def __init__(self, archive: ZipFile, book: Element, parts: dict[str, str]):
        def is_set(tag: str, key: str, to: tuple[str, str] = _TRUE) -> bool:
            return any(element.get(key) in to for element in book.iterfind("{*}" + tag))

        # Then day 1 is 1899-12-31, and not 1900-01-01.
        self.has_iso_days = is_set("workbookPr", "dateCompatibility", ("0", "false"))
        # A program that cannot calculate stores 0 for each formula, and sets this.
        self.awaits_calculation = is_set("calcPr", "fullCalcOnLoad")
        self.strings: list[str] = []
        if "sharedStrings" in parts:
            items = _elements(archive.open(parts["sharedStrings"]), "}si")
            self.strings = [_text(item) for item in items]
        styles = fromstring(archive.read(parts["styles"]) if "styles" in parts else "<none/>")
        self.formats = Formats(
            [int(style.get("numFmtId") or 0) for style in styles.iterfind("{*}cellXfs/{*}xf")],
            {
                int(code.attrib["numFmtId"]): code.get("formatCode", "")
                for code in styles.iterfind("{*}numFmts/{*}numFmt")
            },
            is_set("workbookPr", "date1904"),
        )

    def read(self, xml: IO[bytes], grid: Grid) -> None:
        number = 0
        for element in _elements(xml, "}row", "}mergeCell"):
            if span := element.get("ref"):
                left, top, right, bottom = range_boundaries(span)
                grid.merge(Merge(top, left - 1, bottom, right - 1))
            elif element.tag.endswith("}row"):
                number = int(element.get("r") or number + 1)
                grid.add(number, self._row(element), element.get("hidden") in _TRUE)

    def _row(self, row: Element) -> list[Cell]:
        cells: list[Cell] = []
        column = 0  # from 1. A cell with no address follows the one before, even an empty one.
        for cell in row:
            letters = cell.get("r", "").rstrip("0123456789")
            column = column_index_from_string(letters) if letters else column + 1
            if not len(cell):
                continue
            if column == len(cells) + 1:
                cells.append(self._value(cell))
            else:
                cells += [""] * (column - len(cells))
                cells[column - 1] = self._value(cell)
        return cells

    def _value(self, cell: Element) -> Cell:
        kind, stored, is_formula = cell.get("t") or "n", None, False
        for part in cell:
            if part.tag.endswith("}v"):
                stored = part.text or ""
            elif part.tag.endswith("}is"):
                return _text(part)
            elif part.tag.endswith("}f"):
                is_formula = True
        if is_formula and self._is_placeholder(stored, kind):
            return UNCALCULATED
        if kind == "e":
            return Fault(stored or "#N/A")
        if not stored:
            return ""
        if kind == "s":
            return self.strings[int(stored)]
        if kind == "n":
            return self._number(stored, int(cell.get("s") or 0))
        if kind == "d":
            return self._time(stored.strip())
        return str(stored in _TRUE) if kind == "b" else _unescaped(stored)

    def _is_placeholder(self, stored: str | None, kind: str) -> bool:
        if self.awaits_calculation:
            return stored in (None, "", "0", "0.0")
        return stored is None or (not stored and kind != "str")

    def _time(self, stored: str) -> str:
        value = from_iso(stored)
        if self.has_iso_days and stored.startswith(("1899", "1900")) and value:
            value = datetime.fromisoformat(stored).replace(tzinfo=None) - DAY_0
        if isinstance(value, timedelta):
            return Abridged.of(shown(value), counted(value, DAY_0))
        return stored if value is None else shown(value)

    def _number(self, stored: str, style: int) -> Cell:
        number = float(stored)
        if len(stored) > 15:
            if stored.isdigit() and number > 2**53:
                return stored  # a name, whose last digits a float would lose
            # A spreadsheet shows 15 digits, so that 2.9999999999999996 is 3.
            number = number if number.is_integer() else float(f"{number:.15g}")
        return self.formats.shown(number, style)


def _elements(xml: IO[bytes], *endings: str) -> Iterator[Element]:
    for _, element in iterparse(xml):
        if element.tag.endswith(endings):
            yield element
            element.clear()


def _text(item: Element) -> str:
    """Plain or formatted text, without the reading aids that East Asian text may carry."""
    parts = (part for part in item if not part.tag.endswith("}rPh"))
    runs = (run for part in parts for run in part.iter() if run.tag.endswith("}t"))
    return _unescaped("".join(run.text or "" for run in runs))


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    # The escapes are units of UTF-16, so an emoji takes two.
    units = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
