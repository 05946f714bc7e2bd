"""The sheets of an Excel 97-2003 workbook, through xlrd, which keeps errors apart from blanks."""

import io
import re
import struct
from collections.abc import Iterator
from typing import Any

import xlrd

from colgen.files.cells.formats import Formats
from colgen.files.cells.grid import Grid
from colgen.files.cells.merges import Merge
from colgen.files.cells.row import UNCALCULATED, Cell, Fault
from colgen.files.cells.sheet import Sheet

# A formula's result may be blank text ([MS-XLS] 2.4.127 and 2.5.133). A program that cannot
# calculate stores that for every formula, and writes no RecalcId record to name its engine.
_RECALC_ID = re.compile(rb"\xc1\x01\x08\x00\xc1\x01")
_BLANK_FORMULA = re.compile(rb"\x06\x00..(....)..\x03.....\xff\xff", re.DOTALL)


def sheets(data: bytes, grid: Grid) -> Iterator[Sheet]:
    with xlrd.open_workbook(
        file_contents=data,
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        logfile=io.StringIO(),
    ) as book:
        formats = Formats(
            [style.format_key for style in book.xf_list],
            {key: code.format_str for key, code in book.format_map.items()},
            from_1904=bool(book.datemode),
        )
        places = [] if _RECALC_ID.search(book.mem) else _BLANK_FORMULA.findall(book.mem)
        uncalculated = {struct.unpack("<HH", place) for place in places}
        for sheet in book:
            if grid.wants(sheet.name, bool(sheet.visibility)):
                for n, row in enumerate(sheet.get_rows()):
                    cells = [
                        _value(cell, formats, (n, column) in uncalculated)
                        for column, cell in enumerate(row)
                    ]
                    grid.add(n + 1, cells, n in sheet.rowinfo_map and sheet.rowinfo_map[n].hidden)
                for top, below, left, beyond in sheet.merged_cells:
                    grid.merge(Merge(top + 1, left, below, beyond - 1))
            yield grid.sheet(sheet.name, bool(sheet.visibility))


def _value(cell: Any, formats: Formats, is_uncalculated: bool) -> Cell:
    match cell.ctype:
        case xlrd.XL_CELL_NUMBER | xlrd.XL_CELL_DATE:
            return formats.shown(float(cell.value), cell.xf_index)
        case xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        case xlrd.XL_CELL_ERROR:
            return Fault(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        case xlrd.XL_CELL_TEXT if is_uncalculated and not cell.value:
            return UNCALCULATED
    return str(cell.value)
