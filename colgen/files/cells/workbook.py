"""XLSX workbooks, through openpyxl."""

import io
import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from xml.etree.ElementTree import fromstring

from colgen.files.cells.sheet import Sheet, is_blank
from colgen.problem.limits import LARGEST_UNPACKED_WORKBOOK, MOST_CELLS
from colgen.problem.validation import InputError

_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def parse(data: bytes, also_hidden: str | None = None) -> list[Sheet]:
    """The visible sheets that hold anything."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            return _parse(data, also_hidden)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # zipfile, the XML parser and openpyxl each raise their own kinds
        raise InputError(f"not a whole XLSX workbook ({str(error)[:80]})") from None


def _parse(data: bytes, also_hidden: str | None) -> list[Sheet]:
    from openpyxl.reader.excel import ExcelReader
    from openpyxl.styles.stylesheet import Stylesheet
    from openpyxl.xml.constants import ARC_STYLE, SHARED_STRINGS

    from colgen.files.cells import worksheet

    book = ExcelReader(io.BytesIO(data), read_only=True, keep_links=False)
    archive = book.archive
    # zipfile never unpacks more than a member declares.
    if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED_WORKBOOK:
        limit = LARGEST_UNPACKED_WORKBOOK // 2**20
        raise InputError(f"unpacked, the workbook is over {limit} MB, which is the limit")
    book.read_manifest()
    book.read_workbook()
    strings, formats = [], worksheet.Formats(set(), {})
    if part := book.package.find(SHARED_STRINGS):
        strings = worksheet.shared_strings(archive.open(part.PartName[1:]))
    if ARC_STYLE in archive.namelist():
        formats = worksheet.Formats.of(Stylesheet.from_tree(fromstring(archive.read(ARC_STYLE))))

    sheets, n_cells = [], 0
    for entry, relation in book.parser.find_sheets():
        if entry.state not in (None, "visible") and entry.name != also_hidden:
            continue
        rows = []
        for row in worksheet.rows(archive.open(relation.target), strings, formats):
            n_cells += len(row.cells)
            if n_cells > MOST_CELLS:
                raise InputError(f"it has more than {MOST_CELLS:,} cells, which is the limit")
            if not is_blank(row.cells):
                rows.append(row)
        if rows:
            sheets.append(Sheet(entry.name, rows))
    if not sheets:
        raise InputError("the workbook is empty")
    return sheets


def dump(sheets: Mapping[str, Iterable[Sequence[object]]]) -> bytes:
    """A workbook in which the first row of each sheet is a header, and all text stays text."""
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook()
    book.remove(book.worksheets[0])
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        widths: dict[int, int] = {}
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                cell = sheet.cell(number, column)
                if isinstance(value, str):
                    cell.value = _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", value)
                    cell.data_type, cell.number_format = "s", "@"
                else:
                    cell.value = value
                if number == 1:
                    cell.font = Font(bold=True)
                widths[column] = max(widths.get(column, 8), len(str(value)))
        for column, width in widths.items():
            sheet.column_dimensions[get_column_letter(column)].width = min(width + 2, 100)
        sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()
