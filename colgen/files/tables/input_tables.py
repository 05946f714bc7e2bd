"""The tables of one instance: that of its flows, and those that the options name."""

from contextlib import AbstractContextManager

from colgen.files.cells.frames import Frame
from colgen.files.cells.sheet import Sheet
from colgen.files.tables.book import FORMATS, Book, load
from colgen.files.tables.notes import Notes
from colgen.files.tables.options import Origin, TableOptions
from colgen.model.validation import InputError


class InputTables:
    def __init__(self, options: TableOptions, notes: Notes):
        self.options, self.notes = options, notes
        self.main: Book | None = None
        self._books: dict[str, Book] = {}

    def open_main(self, label: str, content: bytes | Frame) -> Book:
        formats = f"colgen reads JSON, benchmark text, or {FORMATS}"
        self.main = Book(label, content, self.options, self.notes, formats, is_main=True)
        self._books[label] = self.main
        return self.main

    def reading(self, kind: str, origin: Origin | None) -> AbstractContextManager[Sheet] | None:
        """The table that an option names, or else the main workbook's sheet of this kind."""
        if origin is None:
            sheet = self.main and self.main.only_sheet(kind)
            return self.main.reading(sheet, kind.title()) if self.main and sheet else None

        book = self.companion(kind, origin)
        sheet = book.visible[0] if len(book.visible) == 1 else book.only_sheet(kind)
        if sheet is None:
            raise InputError(f"{book.label}: no sheet holds {kind}; there are {book.listing()}")
        self.replace(kind)
        return book.reading(sheet, kind.title())

    def companion(self, kind: str, origin: Origin, number: int = 1) -> Book:
        """The number tells frames of one kind apart."""
        label, content = load(origin, kind if number == 1 else f"{kind} {number}")
        book = self._books.get(label)
        if book is None or len(book.sheets) == 1:
            formats = f"--{kind} takes {FORMATS}"
            book = Book(label, content, self.options, self.notes, formats, is_companion=True)
            self._books[label] = book
        return book

    def replace(self, kind: str) -> None:
        """An option stands in for the main workbook's sheet of this kind."""
        if self.main is not None:
            for sheet in self.main.sheets_of(kind):
                self.main.dismiss(sheet, f"--{kind} replaces it")

    def close(self) -> None:
        for book in self._books.values():
            book.close(wants_times=self.options.times != "no")
