"""A grid of cells, whatever it came from, and the account of which of them were used.

A reader says what it uses. Whatever else holds anything is named by `unused`, so no reader can drop
data in silence by forgetting it.
"""

from collections.abc import Collection, Iterable, Sequence

import attrs

from colgen.files.cells import merges
from colgen.files.cells.merges import Merge, letters
from colgen.files.cells.row import ERRORS, UNCALCULATED, Fault, Row, column_cells, width
from colgen.model.limits import MOST_CELLS
from colgen.model.validation import InputError, quoted


@attrs.define(eq=False)
class Sheet:
    name: str | None  # of a workbook's sheet
    rows: list[Row]  # none is empty
    separator: str | None = None  # of a text file
    is_hidden: bool = False
    hidden_rows: Collection[int] = ()
    merged: Sequence[Merge] = ()
    decimal: str | None = None  # if the user has said
    insists_on_decimal: bool = False
    may_have_faults: bool = True

    notes: list[str] = attrs.field(factory=list)  # how it was read
    warnings: list[str] = attrs.field(factory=list)  # what may not be as the user means it
    copies: dict[tuple[int, int], Merge] = attrs.field(factory=dict)  # by row number and column
    _titles: Sequence[str] = ()
    _headers: set[int] = attrs.field(factory=set)
    _used: list[tuple[Sequence[Row], frozenset[int]]] = attrs.field(factory=list)  # with columns
    _left_out: dict[str, list[Row]] = attrs.field(factory=dict)  # by the reason
    _sound: dict[int, bool] = attrs.field(factory=dict)  # by column: whether it has no fault

    def error(self, row: Row, cause: str) -> InputError:
        return InputError(f"{self.place(row)}: {cause}")

    def place(self, row: Row) -> str:
        return f"{self._noun} {row.number}" if row.number else "the header"

    def places(self, rows: Sequence[Row]) -> str:
        if len(rows) == 1:
            return self.place(rows[0])
        numbers = [str(row.number) for row in rows[:4]]
        if len(rows) > len(numbers):
            return f"{len(rows):,} {self._noun}s from {self.place(rows[0])} on"
        return f"{self._noun}s {', '.join(numbers)}"

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def unmerge(self, rows: Sequence[Row], across: Collection[int] = ()) -> None:
        self.copies |= merges.spread(rows, self.merged, across)
        self._sound.clear()

    def use(
        self,
        rows: Sequence[Row],
        columns: Iterable[int | None],
        verbatim: bool = False,
        ignoring: Iterable[int] = (),
    ) -> None:
        """Account for these cells, which must have values. Each row is used at most once.

        The columns in `ignoring` are known to change nothing, and go unmentioned.
        """
        used = frozenset(column for column in columns if column is not None)
        self.require_values(rows, used, verbatim)
        self._used.append((rows, used.union(ignoring)))

    def use_as_header(self, rows: Sequence[Row]) -> None:
        self._titles = rows[0].texts()
        self._headers |= {row.number for row in rows}

    def leave_out(self, rows: Sequence[Row], reason: str) -> None:
        if rows:
            self._left_out.setdefault(reason, []).extend(rows)

    @property
    def is_used(self) -> bool:
        return bool(self._used)

    def require_values(
        self, rows: Sequence[Row], columns: Collection[int], verbatim: bool = False
    ) -> None:
        """Text that only looks like an error passes if it is `verbatim`."""
        errors = frozenset() if verbatim else ERRORS
        for column in sorted(columns) if self.may_have_faults else ():
            for row in () if self._is_sound(column) else rows:
                if isinstance(cell := row.cell(column), Fault) or cell in errors:
                    raise self.error(row, f"{self._cell(row, column)}: {_complaint(str(cell))}")

    def _is_sound(self, column: int) -> bool:
        if column not in self._sound:
            cells = column_cells(self.rows, column)
            self._sound[column] = Fault not in map(type, cells) and ERRORS.isdisjoint(cells)
        return self._sound[column]

    def unused(self) -> list[str]:
        """Phrases that cover each cell that holds anything and was not used."""
        spare: dict[int, Row] = {}  # a column's first row with such a cell
        for rows, used in self._used:
            for column in set(range(width(rows))) - used:
                if row := next((row for row in rows if row.text(column)), None):
                    spare.setdefault(column, row)
        partly_used = {column for _, used in self._used for column in used}
        titles = [
            self._title(n) if self._title(n) and n not in partly_used else self._sample(spare[n], n)
            for n in sorted(spare)
        ]
        phrases = [f"column{'s' * (len(titles) > 1)} {some(titles, most=40)}"] if titles else []

        groups = [*(rows for rows, _ in self._used), *self._left_out.values()]
        known = self._headers.union([row.number for rows in groups for row in rows])
        if others := [row for row in self.rows if row.number not in known]:
            sample = quoted(", ".join(filter(None, others[0].texts())))
            phrases.append(f"{self.places(others)} ({sample}{', ...' * (len(others) > 1)})")
        return phrases + [f"{self.places(rows)} ({why})" for why, rows in self._left_out.items()]

    def used_though_hidden(self) -> list[Row]:
        blocks = self._used if self.hidden_rows else ()
        return [row for rows, _ in blocks for row in rows if row.number in self.hidden_rows]

    @property
    def _noun(self) -> str:
        return "line" if self.separator else "row"

    def _cell(self, row: Row, column: int) -> str:
        return f"cell {letters(column)}{row.number}" if self.name else f"column {column + 1}"

    def _title(self, column: int) -> str:
        title = self._titles[column] if column < len(self._titles) else ""
        return title and quoted(title)

    def _sample(self, row: Row, column: int) -> str:
        name = letters(column) if self.name else column + 1
        return f"{name} ({quoted(row.text(column))} in {self.place(row)})"


def require_room(n_cells: int) -> None:
    if n_cells > MOST_CELLS:
        raise InputError(f"it has more than {MOST_CELLS:,} cells, which is the limit")


def some(items: Iterable[str], most: int = 5) -> str:
    listed = list(items)
    rest = f" and {len(listed) - most:,} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + rest


def _complaint(fault: str) -> str:
    if fault == UNCALCULATED:
        # Merely opening and saving, LibreOffice keeps a stored 0, and it then passes for a value.
        return (
            "its formula has no saved value; recalculate it in a spreadsheet (in LibreOffice, "
            "with Ctrl+Shift+F9), and save as .xlsx"
        )
    return f"it holds the error {fault}; mend its formula, or type the value"
