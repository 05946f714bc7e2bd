"""Opening a table file, and telling which of a workbook's sheets is which."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import NamedTuple

from colgen.files import storage
from colgen.files.cells import delimited, workbook
from colgen.files.cells.sheet import Sheet, name_key
from colgen.files.tables import vocabulary
from colgen.files.tables.doors import find_door_table
from colgen.files.tables.header import find_roles
from colgen.files.tables.options import TableOptions
from colgen.problem.validation import InputError, located, quoted

SUFFIXES = (".csv", ".tsv", ".tab", ".xlsx", ".xlsm")
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"


class Source(NamedTuple):
    path: str
    sheet: Sheet

    @contextmanager
    def reading(self) -> Iterator[Sheet]:
        name = self.sheet.name
        with located(self.path), located(f"sheet {quoted(name)}") if name else nullcontext():
            yield self.sheet


def open_sheets(data: bytes, options: TableOptions, is_main: bool) -> list[Sheet]:
    """The options are meant for the main file. In the others they settle only what is in doubt."""
    if data.startswith(_OLD_WORKBOOK):
        raise InputError("this is an old or a password-protected workbook; save it as plain .xlsx")
    if workbook.is_workbook(data):
        sheets = workbook.parse(data, also_hidden=options.sheet)
    else:
        encoding, separator = options.encoding, options.separator
        sheets = [delimited.parse(data, encoding, separator, is_main, _is_header)]
    for sheet in sheets:
        sheet.decimal, sheet.insists_on_decimal = options.decimal, is_main
    return sheets


def _is_header(titles: list[str]) -> bool:
    return vocabulary.recognised(titles) > 1


def open_companion(path: str, kind: str, options: TableOptions) -> Source:
    with located(path):
        sheets = open_sheets(storage.read_bytes(Path(path)), options, is_main=False)
        found = sheets[0] if len(sheets) == 1 else only_sheet(sheets, kind)
        if found is None:
            raise InputError(f"none of its sheets is called {kind.title()}")
    return Source(path, found)


def flow_sheet(sheets: list[Sheet], wanted: str | None) -> Sheet:
    names = ", ".join(quoted(sheet.name) for sheet in sheets)
    if wanted is not None:
        if sheets[0].name is None:
            raise InputError("--sheet is for a workbook")
        for sheet in sheets:
            if name_key(sheet.name or "") == name_key(wanted):
                return sheet
        raise InputError(
            f"--sheet: nothing is in a sheet called {quoted(wanted)}; there are {names}"
        )
    if len(sheets) == 1:
        if kind_of(sheets[0]) == "doors":
            raise InputError("this is a table of doors; give it with --doors, beside the flows")
        return sheets[0]
    found = [s for s in sheets if kind_of(s) == "flows"] or [s for s in sheets if not kind_of(s)]
    if len(found) != 1:
        raise InputError(f"say with --sheet which of {names} holds the flows")
    return found[0]


def only_sheet(sheets: list[Sheet], kind: str) -> Sheet | None:
    found = [sheet for sheet in sheets if kind_of(sheet) == kind]
    if len(found) > 1:
        names = " and ".join(quoted(sheet.name) for sheet in found)
        raise InputError(f"the sheets {names} each hold {kind}; remove or hide all but one")
    return found[0] if found else None


def kind_of(sheet: Sheet) -> str | None:
    """By its name, or else by its header."""
    for kind, names in vocabulary.SHEETS.items():
        if vocabulary.phrase(sheet.name or "") in names:
            return kind
    if find_roles(sheet, "from", "to") or find_roles(sheet, "lane"):
        table = find_roles(sheet, "from", "to", "distance")
        return (
            "distances"
            if table and not find_roles(sheet, "quantity") and len(table.titles) == 3
            else None
        )
    if find_roles(sheet, "truck", "door"):
        return "allowed"
    return "doors" if find_door_table(sheet) else None
