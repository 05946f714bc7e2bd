"""The order of the trucks at each door of a plan's table."""

from itertools import pairwise

from colgen.files.cells.numbers import Numbers, is_number, value_of
from colgen.files.cells.row import Row
from colgen.files.cells.times import spelling, time_in
from colgen.files.tables import time_words
from colgen.files.tables.header import Table
from colgen.model import validation as valid
from colgen.model.validation import quoted


class Order:
    """By the column Order, or else by the rows. Times are only compared with that."""

    def __init__(self, table: Table, has_clock: bool):
        self.table, self.sheet = table, table.sheet
        orders, starts, ends = (
            time_words.columns_for(role, table.titles) for role in ("order", "start", "end")
        )
        # In a plan with no times, Order may be a customer's, and changes nothing.
        counts = has_clock or bool(orders and starts and ends)
        if counts and len(orders) > 1:
            cause = f"{table.listing(orders)} could each be the order; rename all but one"
            raise self.sheet.error(table.header, cause)
        self.column = orders[0] if counts and orders else None
        self.times = starts + ends if counts else []
        self._start = starts[0] if counts and starts else None

    def sorted(self, door: str, rows: list[Row]) -> list[Row]:
        """The rows of one door's trucks."""
        if self.times:
            self.sheet.note("times are worked out again from the order")
        if any(row.text(self.column) for row in rows) and len(rows) > 1:
            rows = self._by_column(door, rows)
        starts = [start for row in rows if (start := self._start_of(row)) is not None]
        if any(one > other for one, other in pairwise(starts)):
            basis = "the rows" if self.column is None else quoted(self.table.titles[self.column])
            self.sheet.warn(
                f"door {quoted(door)} serves its trucks in the order of {basis}, and not of "
                f"{quoted(self.table.header.text(self._start))}, which is worked out again"
            )
        return rows

    def _by_column(self, door: str, rows: list[Row]) -> list[Row]:
        cells = [(row, row.cell(self.column)) for row in rows]
        numbers, places = Numbers(self.sheet, cells), dict[float, Row]()
        title = self.table.header.text(self.column)
        for row, cell in cells:
            if not is_number(cell):
                raise self.sheet.error(
                    row,
                    f"{quoted(title)}: expected its turn at door {quoted(door)}, found "
                    f"{quoted(row.text(self.column))}; rename it if it is something else",
                )
            first = places.setdefault(numbers.read(row, cell, title, valid.coordinate), row)
            if first is not row:
                raise self.sheet.error(
                    row,
                    f"door {quoted(door)} has {row.text(self.column)} under {quoted(title)} here "
                    f"and in {self.sheet.place(first)}; to go between 1 and 2, write 1.5",
                )
        return [places[number] for number in sorted(places)]

    def _start_of(self, row: Row) -> float | None:
        cell = row.cell(self._start)
        if time := time_in(spelling(cell)):
            return None if time.date else time.seconds
        return value_of(cell, ".") or value_of(cell, ",")
