"""A file or a frame as sheets, and which of them is which.

Every sheet is read inside `Book.reading`, which notes what the reader left unused. `Book.close`
notes the sheets that were never read.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from colgen.files import storage
from colgen.files.cells import delimited, frames, workbook
from colgen.files.cells.frames import Frame
from colgen.files.cells.names import name_key
from colgen.files.cells.sheet import Sheet
from colgen.files.tables import template, time_words, vocabulary
from colgen.files.tables.doors import find_door_table
from colgen.files.tables.header import find_roles
from colgen.files.tables.notes import Notes
from colgen.files.tables.options import Origin, TableOptions
from colgen.files.tables.truck_table import find_truck_table
from colgen.files.tables.unused_times import holds_figures, holds_times
from colgen.model.option_names import verbatim
from colgen.model.validation import InputError, located, quoted

SUFFIXES = (".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xls", ".ods")
FORMATS = "a table as CSV, TSV, XLSX, XLS or ODS"


def load(origin: Origin, kind: str) -> tuple[str, bytes | Frame]:
    """What messages call it, and its content."""
    if not isinstance(origin, str):
        return kind, origin
    with located(label := verbatim(origin)):
        return label, storage.read_bytes(Path(origin))


class Book:
    """The sheets of one file or frame."""

    def __init__(
        self,
        label: str,
        content: bytes | Frame,
        options: TableOptions,
        notes: Notes,
        formats: str,
        is_main: bool = False,
        is_companion: bool = False,
    ):
        """The options are meant for the main file. In others they settle only what is in doubt."""
        self.label, self._notes = label, notes
        self._prefix = Path(label).name if is_companion else ""
        self._formats, self._is_main = formats, is_main
        self._is_foreign = isinstance(content, bytes) and _looks_foreign(label, content)
        with located(label), self._naming_formats(None):
            self.sheets = _sheets(content, options, is_main)
        for sheet in self.sheets:
            sheet.decimal, sheet.insists_on_decimal = options.decimal, is_main
        self.visible = [sheet for sheet in self.sheets if not sheet.is_hidden]
        self._unread = {sheet: "hidden" if sheet.is_hidden else "" for sheet in self.sheets}

    @contextmanager
    def reading(self, sheet: Sheet, topic: str) -> Iterator[Sheet]:
        self.dismiss(sheet)
        with located(self.place_of(sheet)), self._naming_formats(sheet):
            yield sheet

        title = self.title_of(sheet)
        heading = f"{title}:" if title else ""
        if sheet.notes:
            self._notes.add(topic, heading, *sheet.notes)
        if unused := sheet.unused():
            self._notes.add("Not used", heading, *unused)
        if hidden := sheet.used_though_hidden():
            advice = "; to plan for some rows only, use --where" * (topic == "Flows")
            sheet.warn(f"hidden rows were read too ({sheet.places(hidden)}){advice}")
        for warning in sheet.warnings:
            self._notes.warn(f"{heading} {warning}".lstrip())

    def place_of(self, sheet: Sheet) -> str:
        """For an error."""
        return f"{self.label}: sheet {quoted(sheet.name)}" if sheet.name else self.label

    def title_of(self, sheet: Sheet) -> str:
        """For a note."""
        name = f"sheet {quoted(sheet.name)}" if sheet.name else ""
        return ", ".join(filter(None, (self._prefix, name)))

    def dismiss(self, sheet: Sheet, reason: str | None = None) -> None:
        """Without a reason, it goes unmentioned."""
        if reason is None:
            self._unread.pop(sheet, None)
        elif sheet in self._unread:
            self._unread[sheet] = reason

    def close(self, wants_times: bool = False) -> None:
        for sheet, reason in self._unread.items():
            kind, name = kind_of(sheet), self.title_of(sheet)
            if not sheet.is_hidden and _is_empty_form(sheet):
                continue
            is_named = time_words.names_truck_sheet(sheet.name or "")
            if kind == "trucks" and self._is_main:
                reason = reason or "to use its times, call it Trucks"
            elif is_named and not kind:
                reason = reason or "it needs a column Truck, and Arrival, Departure or Setup"
            reason = reason or (f"not asked for {kind}" if kind else "no known name or header")
            reason = "remarks" if kind == "help" else reason
            self._notes.add("Not used", f"{name} ({reason})")
            if sheet.is_hidden and (kind not in (None, "help") or (is_named and wants_times)):
                self._notes.warn(f"{name} is hidden, so nothing in it counts; unhide it to use it")
            elif wants_times and holds_times(sheet):
                self._notes.warn(f"{name} holds times, but is not used ({reason})")
            elif wants_times and is_named and not kind and holds_figures(sheet):
                self._notes.warn(f"{name} may hold times, but is not used ({reason})")

    def flow_sheet(self, wanted: str | None) -> Sheet:
        with located(self.label):
            chosen = self._only_flows() if wanted is None else self._called(wanted)
        for sheet in self.visible:
            if kind_of(sheet) == "flows" or (
                not kind_of(sheet) and find_roles(sheet, "from", "to")
            ):
                self.dismiss(sheet, f"the flows are in {quoted(chosen.name)}; see --sheet")
        return chosen

    def sheets_of(self, *kinds: str | None) -> list[Sheet]:
        """Those that are still unread, and hold anything."""
        unread = (sheet for sheet in self.visible if sheet in self._unread)
        return [sheet for sheet in unread if kind_of(sheet) in kinds and not _is_empty_form(sheet)]

    def only_sheet(self, kind: str) -> Sheet | None:
        found = self.sheets_of(kind)
        if len(found) > 1:
            names = " and ".join(quoted(sheet.name) for sheet in found)
            raise InputError(
                f"{self.label}: the sheets {names} each hold {kind}; remove or hide all but one"
            )
        return found[0] if found else None

    def listing(self) -> str:
        return ", ".join(quoted(s.name) + " (hidden)" * s.is_hidden for s in self.sheets)

    def _called(self, wanted: str) -> Sheet:
        if self.sheets[0].name is None:
            raise InputError("--sheet is for a workbook")
        for sheet in self.visible:
            if name_key(sheet.name or "") == name_key(wanted):
                return sheet
        raise InputError(
            f"--sheet: nothing is in a sheet called {quoted(wanted)}; there are {self.listing()}"
        )

    def _only_flows(self) -> Sheet:
        sheets = self.visible
        if len(sheets) == 1:
            if kind_of(sheets[0]) == "doors":
                raise InputError("this is a table of doors; give it with --doors, beside the flows")
            return sheets[0]
        # A matrix may pass for a table of trucks, if one of its own is called Due.
        by_kind = ([s for s in sheets if kind_of(s) == kind] for kind in ("flows", None, "trucks"))
        found = next(filter(None, by_kind), [])
        if len(found) != 1:
            raise InputError(f"say with --sheet which of {self.listing()} holds the flows")
        return found[0]

    @contextmanager
    def _naming_formats(self, sheet: Sheet | None) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            if self._is_foreign and not (sheet and sheet.is_used):
                raise InputError(f"{self._formats}; tried as CSV, {error}") from None
            raise


def kind_of(sheet: Sheet) -> str | None:
    """By its name, or else by its header."""
    for kind, names in vocabulary.SHEETS.items():
        if vocabulary.phrase(sheet.name or "") in names:
            return kind
    is_named = time_words.names_truck_sheet(sheet.name or "")
    if is_named and not find_roles(sheet, "door") and find_truck_table(sheet):
        return "trucks"
    if find_roles(sheet, "from", "to") or find_roles(sheet, "lane"):
        table = find_roles(sheet, "from", "to", "distance")
        return (
            "distances"
            if table and not find_roles(sheet, "quantity") and len(table.titles) == 3
            else None
        )
    if find_roles(sheet, "truck", "door"):
        return "allowed"
    return "doors" if find_door_table(sheet) else "trucks" if find_truck_table(sheet) else None


def _sheets(content: bytes | Frame, options: TableOptions, insist: bool) -> list[Sheet]:
    if not isinstance(content, bytes):
        return [frames.parse(content, lambda title: vocabulary.recognised([title]) > 0)]
    if workbook.is_workbook(content):
        return workbook.parse(content, also_hidden=options.sheet if insist else None)
    return [delimited.parse(content, options.encoding, options.separator, insist, _is_header)]


def _is_header(titles: list[str]) -> bool:
    return vocabulary.recognised(titles) > 1


def _looks_foreign(path: str, data: bytes) -> bool:
    is_markup = data[:99].lstrip().startswith((b"{", b"<"))
    return is_markup or not (Path(path).suffix.lower() in SUFFIXES or workbook.is_workbook(data))


def _is_empty_form(sheet: Sheet) -> bool:
    """The template's help, or one of its optional sheets with nothing but the header."""
    titles = sheet.rows[0].texts()
    is_bare = len(sheet.rows) == 1 and _is_header(titles) and kind_of(sheet) != "settings"
    return is_bare or titles == template.HELP_TITLES
