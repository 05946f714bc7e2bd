"""Reading a workbook of any format, and writing one as XLSX."""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence

from colgen.files.cells.grid import Grid
from colgen.files.cells.sheet import Sheet
from colgen.model.limits import LARGEST_UNPACKED_WORKBOOK
from colgen.model.validation import InputError
from colgen.system.extras import require_extra

_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def parse(data: bytes, also_hidden: str | None = None) -> list[Sheet]:
    """The sheets that hold anything, and the hidden ones without their rows."""
    try:
        sheets = list(_sheets(data, Grid(also_hidden)))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # zipfile, the XML parser and xlrd each raise their own kinds
        kind = "XLSX workbook or ODS spreadsheet" if data.startswith(_ZIP) else "XLS workbook"
        raise InputError(f"not a whole {kind} ({str(error)[:80]})") from None
    if not any(sheet.rows for sheet in sheets):
        has_hidden = any(sheet.is_hidden for sheet in sheets)
        raise InputError("the workbook is empty" + ", but for hidden sheets" * has_hidden)
    return [sheet for sheet in sheets if sheet.rows or sheet.is_hidden]


def _sheets(data: bytes, grid: Grid) -> Iterator[Sheet]:
    if data.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise InputError("this workbook is password-protected; save it without the password")
        require_extra("unless it is saved as .xlsx, an .xls workbook", "xlrd", "xls")
        from colgen.files.cells import xls

        return xls.sheets(data, grid)

    archive = zipfile.ZipFile(io.BytesIO(data))
    # zipfile never unpacks more than a member declares.
    if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED_WORKBOOK:
        limit = LARGEST_UNPACKED_WORKBOOK // 2**20
        raise InputError(f"unpacked, the workbook is over {limit} MB, which is the limit")
    if "xl/workbook.bin" in archive.namelist():
        raise InputError("this is a binary workbook (.xlsb); save it as .xlsx")
    from colgen.files.cells import ods, xlsx

    return (ods.sheets if "content.xml" in archive.namelist() else xlsx.sheets)(archive, grid)


def dump(sheets: Mapping[str, Iterable[Sequence[object]]]) -> bytes:
    """All text stays text. The first row of a sheet is a header, as is one after an empty row."""
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    from colgen.files.cells.xlsx_saving import saved

    book = Workbook()
    book.remove(book.worksheets[0])
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        widths: dict[int, int] = {}
        is_header = True
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                cell = sheet.cell(number, column)
                if isinstance(value, str):
                    cell.value = _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", value)
                    cell.data_type, cell.number_format = "s", "@"
                else:
                    cell.value = value
                if is_header:
                    cell.font = Font(bold=True)
                widths[column] = max(widths.get(column, 8), len(str(value)))
            is_header = not row
        for column, width in widths.items():
            sheet.column_dimensions[get_column_letter(column)].width = min(width + 2, 100)
        sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
    return saved(book)
